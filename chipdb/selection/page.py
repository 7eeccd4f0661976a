"""A comparison as an offline page: a min-typ-max bar for each part and parameter."""

from dataclasses import dataclass

from chipdb.core.quantities import format_number
from chipdb.core.records import Row
from chipdb.reports.pages import render
from chipdb.selection.compare import MARKS, Comparison, Line
from chipdb.selection.stated import numbers, same_unit

_MARGIN = 4  # per cent of the track on either side: room to show that a side has no limit


@dataclass(frozen=True, slots=True)
class Bar:
    """Positions in per cent of the track. A side without a limit is open."""

    left: float
    right: float
    typ: float | None
    open_left: bool
    open_right: bool


@dataclass(frozen=True, slots=True)
class Scale:
    """The track that the bars of one line share."""

    low: float
    high: float
    unit: str

    @classmethod
    def of(cls, line: Line) -> "Scale":
        values = [v for row in line.rows if line.converts(row) for v in numbers(row)]
        return cls(min(values), max(values), line.rows[0].unit)

    def at(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low) if self.high > self.low else 0.5
        return round(_MARGIN + share * (100 - 2 * _MARGIN), 2)

    def bar(self, row: Row) -> Bar | None:
        if not same_unit(row.unit, self.unit):
            return None
        low, high = row.interval
        typical = None if row.typ is None else self.at(row.typ)
        ends = self.at(min(numbers(row))), self.at(max(numbers(row)))
        return Bar(*ends, typical, open_left=low is None, open_right=high is None)


def comparison_page(comparison: Comparison) -> str:
    lines = [(line, Scale.of(line)) for line in comparison.lines]
    return render(
        "comparison.html",
        parts=comparison.parts,
        at=comparison.at,
        lines=lines,
        marks=MARKS,
        number=format_number,
    )
