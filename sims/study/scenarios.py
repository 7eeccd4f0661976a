"""Scenarios in a study: which part plays which role, and which board value feeds which setting."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from chipdb.core.errors import ChipdbError, NotFoundError
from chipdb.core.records import Part, Row
from chipdb.core.units import NUMBER, Dimension, Unit
from chipdb.expressions import Name
from chipdb.files.disk import read_bytes
from chipdb.sims.assumptions import Assumption
from chipdb.sims.models.building import EDITION, ROLES, build_scenario
from chipdb.sims.models.inputs import Given, known_unit
from chipdb.sims.models.recordings import read_curve
from chipdb.sims.models.scenario import Scenario
from chipdb.sims.study.definition import AMBIENT, Study
from chipdb.sims.study.tolerances import Tolerance, parse_tolerance
from chipdb.spec import Point, Span

_CURVE = "cell.ocv"


@dataclass(frozen=True, slots=True)
class Built:
    """A scenario for one combination of parts, and where each of its inputs comes from."""

    scenario: Scenario
    settings: Mapping[str, Name]
    rows: Mapping[str, tuple[str, Row]]
    """With the role that the part has in the study."""


@dataclass(frozen=True, slots=True)
class Simulation:
    scenario: Scenario
    feeds: Mapping[str, Name]
    """For each input of the scenario that the study draws, its name in the study."""

    def assumptions(self, label: str) -> Iterator[Assumption]:
        """Not those on a row: a study draws its rows in its own way, and says so itself."""
        for note in self.scenario.assumptions:
            if not note.key:
                yield replace(note, subject=note.subject or label)


def with_curves_inside(study: Study) -> Study:
    """Put each cell curve's text in place of its path, so that the study stands by itself."""
    for label, table in study.scenarios.items():
        path = table.settings.get(_CURVE, "generic")
        if path == "generic" or "\n" in path:
            continue
        with study.source.at("scenarios", label, _CURVE):
            if study.source.folder is None:
                raise ChipdbError(f"this study can name no file; give {_CURVE} as the CSV's text")
            curve = read_curve(path, read_bytes(study.source.folder / path))
        text = "soc,voltage" + "".join(f"\n{soc},{v}" for soc, v in zip(*curve, strict=True))
        study = study.updated(scenarios={label: {"settings": {_CURVE: text}}})
    return study


def _fits(value: Tolerance, unit: Unit) -> bool:
    """A bare number is in SI, as in `simulate`; but a capacity must not be taken for coulombs."""
    return value.dimension == unit.dimension or (value.dimension == NUMBER and unit.scale == 1)


class Scenarios:
    def __init__(self, study: Study, edition: int) -> None:
        self.study, self.edition = study, edition
        self.board: dict[str, Tolerance] = {}
        """Settings with a tolerance of their own become board values, named `scenario.setting`."""
        self.curves = {}
        for label, table in study.scenarios.items():
            with study.source.at("scenarios", label):
                self._check(label)
                if "\n" in (text := table.settings.get(_CURVE, "")):
                    self.curves[label] = read_curve(_CURVE, text.encode())
            for setting, text in table.settings.items():
                with suppress(ChipdbError):  # `open` or `yes` is for the model to read
                    if (value := parse_tolerance(text)).has_spread and value.nominal is not None:
                        self.board[f"{label}.{setting}"] = value

    def build(
        self, parts: Mapping[str, Part], board: Mapping[str, Tolerance]
    ) -> dict[str, Built | ChipdbError]:
        """A failure is kept, not raised: other parts may have what these lack."""
        built: dict[str, Built | ChipdbError] = {}
        for label in self.study.scenarios:
            try:
                built[label] = self._build(label, parts, board)
            except ChipdbError as error:
                built[label] = error
        return built

    def outcomes(
        self, built: Sequence[Mapping[str, Built | ChipdbError]]
    ) -> dict[str, dict[str, Dimension]]:
        """Of each scenario, for any of the parts. Raises if it runs for none."""
        known = {}
        for label in self.study.scenarios:
            attempts = [each[label] for each in built]
            working = [attempt.scenario for attempt in attempts if isinstance(attempt, Built)]
            if not working:
                raise self.study.source.error(("scenarios", label), f"{label}: {attempts[0]}")
            known[label] = {
                o.name: known_unit(o.unit).dimension for s in working for o in s.outcomes
            }
        return known

    def _check(self, label: str) -> None:
        kinds = [kind for kind in ROLES if kind != "replay"]
        if self.study.kind_of(label) not in kinds:
            raise NotFoundError(f"the kind of scenario {label} must be one of {', '.join(kinds)}")
        if label.lower() in (*self.study.parts, "board") or not label.isidentifier():
            raise ChipdbError(f"give scenario {label} a one-word name that no role has, and a kind")
        for role in self.study.scenarios[label].roles.values():
            if role.lower() not in self.study.parts:
                raise NotFoundError(f"scenario {label} uses the role {role}, which has no part")

    def _point(self, ambient: Name | None, board: Mapping[str, Tolerance]) -> Point:
        """Where the ambient varies from board to board, the limits must hold over all of it."""
        value = board[ambient.key] if ambient and self.edition == EDITION else None
        if value is None or value.nominal is None:
            return Point()
        limits = value.around(value.nominal)
        return Point(temp=Span(float(limits.low), float(limits.high)))

    def _build(
        self, label: str, parts: Mapping[str, Part], board: Mapping[str, Tolerance]
    ) -> Built:
        table, kind = self.study.scenarios[label], self.study.kind_of(label)
        roles = table.roles or {role: role for role in ROLES[kind] if role in parts}
        given: dict[str, Given] = {k: text for k, text in table.settings.items() if k != _CURVE}
        fed = {}
        for setting, text in given.items():
            source = str(text).removeprefix("board.")
            if (source := source if source in board else f"{label}.{setting}") in board:
                fed[setting], given[setting] = Name(source), float(board[source].nominal or 0)
        cast = {role: parts[ours.lower()] for role, ours in roles.items()}
        at, curve = self._point(fed.get(AMBIENT), board), self.curves.get(label)
        scenario = build_scenario(kind, cast, given, curve=curve, at=at, edition=self.edition)
        units = {found.name: known_unit(found.unit) for found in scenario.inputs}
        for setting, name in fed.items():
            if setting in units and not _fits(board[name.key], units[setting]):
                needed = units[setting].symbol or "no unit"
                raise ChipdbError(f"{setting} needs {needed}, which {name} does not have")
            if setting not in units and board[name.key].has_spread:
                raise ChipdbError(f"{setting} cannot vary in this scenario; give it one value")
        # A converter's own protector is cast by the model, and has the converter's role here.
        hosts = {cast[role].name: ours for role, ours in roles.items()}
        owners = {role: roles.get(role, hosts[part]) for role, part in scenario.parts.items()}
        rows = {
            found.name: (owners[found.name.partition(".")[0]].lower(), found.row)
            for found in scenario.inputs
            if found.row
        }
        return Built(scenario, {k: name for k, name in fed.items() if k in units}, rows)
