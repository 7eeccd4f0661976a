"""The result of checking a board."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from chipdb.expressions import Verdict
from chipdb.files.disk import written_whole
from chipdb.files.targets import write_page
from chipdb.reports.words import counted
from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.networks import Setting
from chipdb.sims.checks.outcomes import Outcome
from chipdb.sims.checks.study_file import study_text
from chipdb.sims.checks.survey import Survey

Fields = dict[str, object]


@dataclass(frozen=True)
class BoardCheck:
    name: str
    outcomes: tuple[Outcome, ...]
    """Failures first."""
    _survey: Survey
    _at: Mapping[str, str]
    _temperature: str

    @property
    def failed(self) -> bool:
        return any(outcome.worst_case == Verdict.FAIL for outcome in self.outcomes)

    @property
    def summary(self) -> str:
        if not self.outcomes:
            return f"{self.name}: no power chip was found, so nothing was checked."
        counts = Counter(outcome.worst_case for outcome in self.outcomes)
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in reversed(Verdict))
        return (
            f"{self.name} at {self._temperature}: {counted(len(self.outcomes), 'check')}; {tally}."
        )

    @property
    def assumptions(self) -> list[str]:
        """What was taken for values that neither the board nor a setting gives."""
        trials = (one.trial for one in self.outcomes if one.trial and one.margin is not None)
        values = (value for trial in trials for value in trial.question.requirement.board.values())
        return list(dict.fromkeys(value.note for value in values if value.note))

    def fields(self) -> list[Fields]:
        """As `--format json` prints them."""
        return [outcome.fields() | {"at": self._temperature} for outcome in self.outcomes]

    def chips(self) -> list[Fields]:
        """What was found on the board as it is made. What the file does not settle is None."""
        return [self._chip_fields(chip) for chip in self._survey.chips]

    def _chip_fields(self, chip: Chip) -> Fields:
        programming, divider = self._survey.programming(chip), self._survey.divider(chip)
        names, families = [p.name for p in chip.parts], {p.family for p in chip.parts}
        notes = (setting.unknown for setting in (*programming[:1], *divider[:1]))
        return {
            "ref": chip.ref,
            "value": chip.component.value,
            "part": names[0] if len(names) == 1 else min(families, key=len, default=None),
            "candidates": names,
            "kinds": list(chip.kinds),
            "r_prog": _ohms(programming, "ground"),
            "r_top": _ohms(divider, "output"),
            "r_bottom": _ohms(divider, "ground"),
            "note": "; ".join(filter(None, notes)) or None,
        }

    def study(self) -> str:
        """The checks as the text of a study file."""
        return study_text(f"Checks of {self.name}", self.outcomes, self._at)

    def write_study(self, path: str | os.PathLike[str]) -> None:
        with written_whole(Path(path)) as scratch:
            scratch.write_text(self.study(), "utf-8")

    def report(self) -> str:
        """One HTML page that needs nothing else. This draws boards, to give each check's yield."""
        from chipdb.sims.checks.report import page

        return page(self.name, self.summary, self._survey, self.outcomes, self.study())

    def write_report(self, path: str | os.PathLike[str]) -> None:
        write_page(path, self.report())


def _ohms(settings: list[Setting], rail: str) -> float | None:
    return settings[0].to[rail].ohms if settings and rail in settings[0].to else None
