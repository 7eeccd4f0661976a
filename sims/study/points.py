"""The operating point at which each parameter of a study is read."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from chipdb.core.errors import ChipdbError, did_you_mean
from chipdb.core.units import NUMBER
from chipdb.expressions import Name
from chipdb.sims.study.definition import AMBIENT, Study, point_name
from chipdb.sims.study.names import Names
from chipdb.sims.study.tolerances import Tolerance, parse_tolerance
from chipdb.spec import ROOM, Point, Span
from chipdb.spec.point import UNITS

Board = Mapping[str, Tolerance]


@dataclass(frozen=True, slots=True)
class Coordinate:
    """One quantity of the point. Its `scope` is `role.key`, a role, or nothing for every part."""

    scope: str
    name: str
    span: Span
    source: str = field(default="", compare=False)
    """The board value that it comes from."""

    @property
    def label(self) -> str:
        return f"{self.scope}.{self.name}" if self.scope else self.name

    @property
    def text(self) -> str:
        return self.span.text(UNITS[self.name])


@dataclass(frozen=True, slots=True)
class Points:
    """The coordinates of one board. Of those in scope, the last of each name holds."""

    coordinates: tuple[Coordinate, ...]

    @property
    def temperature(self) -> Coordinate:
        """That of every part that has none of its own."""
        assert ROOM.temp is not None
        return self._holding("").get("temp", Coordinate("", "temp", ROOM.temp))

    def of(self, parameter: Name) -> Point:
        return Point(**{name: c.span for name, c in self._holding(*_scopes(parameter)).items()})

    def behind(self, parameter: Name, name: str, span: Span) -> Coordinate:
        """Where a parameter's `span` comes from. Its own conditions may have set it."""
        scopes = _scopes(parameter)
        known = (self.temperature, self._holding("").get(name), self._holding(*scopes).get(name))
        same = (c for c in known if c and (c.name, c.span) == (name, span))
        return next(same, Coordinate(scopes[-1], name, span))

    def _holding(self, *scopes: str) -> dict[str, Coordinate]:
        return {c.name: c for c in self.coordinates if c.scope in scopes}


def _scopes(parameter: Name) -> tuple[str, str, str]:
    return "", parameter.role or "", f"{parameter.role}.{parameter.key}"


@dataclass(frozen=True, slots=True)
class Given:
    """A coordinate as the study writes it, and where."""

    scope: str
    name: str
    text: str
    path: tuple[str, ...]


def given_in(names: Names) -> list[Given]:
    """What `[at]` and the parameters' own `at` say, from the widest scope to the narrowest."""
    study, given = names.study, []
    for label, text in study.at.items():
        scope, _, name = label.rpartition(".")
        with study.source.at("at", label):
            given.append(Given(_scope(names, scope), name, text, ("at", label)))
    for label, table in study.parameters.items():
        path = ("parameters", label)
        given += (Given(str(names.input(label)), *pair, path) for pair in table.at.items())
    return sorted(given, key=lambda found: (bool(found.scope), "." in found.scope))


def _scope(names: Names, written: str) -> str:
    """A role or a parameter, in its one spelling."""
    if "." in written:
        return str(names.input(written))
    if written and written.lower() not in names.candidates:
        hint = did_you_mean(written, names.candidates)
        raise ChipdbError(f"a point is set for '{written}', but no part has that role.{hint}")
    return written.lower()


def points_of(study: Study, board: Board, given: Sequence[Given]) -> Points:
    """What the board implies, then what is given."""
    coordinates = [*_of_scenarios(study, board, AMBIENT), *_of_board(study, board)]
    for found in given:
        with study.source.at(*found.path):
            coordinates.append(coordinate(found.scope, found.name, found.text, board))
    return Points(tuple(coordinates))


def coordinate(scope: str, name: str, text: str, board: Board) -> Coordinate:
    """`text` is a value, a range, a value with a tolerance, or the name of a board value."""
    if (source := text.removeprefix("board.")) in board:
        return Coordinate(scope, name, _span(name, board[source], source), source)
    try:
        return Coordinate(scope, name, Point.parse({name: text}).spans()[name])
    except ChipdbError:
        with suppress(ChipdbError):
            return Coordinate(scope, name, _span(name, parse_tolerance(text), text))
        raise


def _span(name: str, value: Tolerance, written: str) -> Span:
    fits = value.dimension == NUMBER or str(value.dimension) == UNITS.get(name)
    if value.nominal is None or not fits:
        raise ChipdbError(f"{name} needs a value in {UNITS.get(name)}, which {written} is not")
    limits = value.around(value.nominal)
    return Point.parse({name: (float(limits.low), float(limits.high))}).spans()[name]


def _of_board(study: Study, board: Board) -> Iterator[Coordinate]:
    """A board value that is named like a coordinate, and has no other unit, is that coordinate."""
    for label in sorted(board, key=lambda label: label.lower() == AMBIENT):
        with suppress(ChipdbError):
            if (name := point_name(label)) in UNITS:
                yield coordinate("", name, label, board)
    yield from _of_scenarios(study, board, "r_prog")


def _of_scenarios(study: Study, board: Board, setting: str) -> Iterator[Coordinate]:
    """A scenario's resistor is its charger's. Its temperature is that of every part."""
    found: dict[str, Coordinate] = {}
    for label, table in study.scenarios.items():
        scope = "" if setting == AMBIENT else table.roles.get("charger", "charger").lower()
        if own := setting_of(study, label, setting, board):
            spans = (own.span, found.get(scope, own).span)
            span = Span(min(s.low for s in spans), max(s.high for s in spans))
            found[scope] = Coordinate(scope, own.name, span, own.source)
    yield from found.values()


def setting_of(study: Study, scenario: str, setting: str, board: Board) -> Coordinate | None:
    """None if the scenario leaves it open, or gives it as a word that only the model reads."""
    with suppress(ChipdbError, KeyError):
        text = study.scenarios[scenario].settings[setting]
        return coordinate(scenario, point_name(setting), text, board)
    return None
