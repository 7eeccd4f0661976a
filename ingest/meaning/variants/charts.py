"""A chart with a line for each nominal voltage, to which the table of parameters refers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from chipdb.core.records import Flag, Row
from chipdb.core.rows import is_unread
from chipdb.core.traditional import simplified
from chipdb.ingest.layout import Grid
from chipdb.ingest.meaning.doubts import checked
from chipdb.ingest.meaning.variants.bands import Band, bands_in
from chipdb.ingest.meaning.variants.settings import Setting
from chipdb.ingest.tables.listed_values import Column, columns_of, values_in

_NOMINAL = re.compile(r"(\d{1,2}\.\d{1,3}) ?V?(?: ?(?:~|-|to) ?(\d{1,2}\.\d{1,3}) ?V?)?")
_REFERENCE = re.compile(r"\b[A-Z]-\d{1,2}\b")
_GRADE = re.compile(r"(\d(?:\.\d)?) ?%")
_FEWEST_LINES = 3


@dataclass(frozen=True, slots=True)
class ChartLine:
    band: Band
    rows: tuple[Row, ...]


def read_charts(tables: Sequence[Grid], setting: Setting) -> Iterator[ChartLine]:
    """The lines of each table whose first column is the nominal voltage."""
    columns: list[Column] = []
    for grid in tables:
        bands = [_band(row.cells[0].plain, setting) for row in grid.rows]
        if sum(map(bool, bands)) < _FEWEST_LINES:
            continue
        first = next(n for n, band in enumerate(bands) if band)
        if first or len(columns) != grid.width:  # else it goes on from the page before
            columns = columns_of(grid.rows[:first], grid.width)
        title = simplified(columns[0].title)
        if setting.is_named_in(title) or re.search("(?i)nominal|setting|设定", title):
            for row, band in zip(grid.rows, bands, strict=True):
                values = values_in(replace(row, cells=row.cells[1:]), columns[1:])
                yield from [ChartLine(band, tuple(values))] if band else []


def _band(text: str, setting: Setting) -> Band | None:
    if nominal := _NOMINAL.fullmatch(text):
        return Band(float(nominal[1]), float(nominal[2] or nominal[1]))
    return next(iter(bands_in(text, setting)), None)


def line_for(chart: Sequence[ChartLine], volts: float, grade: Decimal | None) -> list[Row]:
    """The chart's values for a variant. Of columns by accuracy, it has its own, or the first."""
    rows = [r for line in chart if line.band.distance(volts) == (0, False) for r in line.rows]
    own = grade or next(filter(None, map(_grade, rows)), None)
    return [row for row in rows if _grade(row) in (None, own)]


def is_charted(chart: Sequence[ChartLine], volts: float, grade: Decimal | None) -> bool:
    """False for an accuracy that the chart gives at other voltages only."""

    def has_grade(rows: Iterable[Row]) -> bool:
        return any(_grade(row) == grade for row in rows)

    is_column = grade is not None and any(has_grade(line.rows) for line in chart)
    return not is_column or has_grade(line_for(chart, volts, grade))


def _grade(value: Row) -> Decimal | None:
    percent = _GRADE.search(value.name)
    return Decimal(percent[1]) if percent else None


def filled_in(rows: dict[int, Row], values: Sequence[Row]) -> tuple[dict[int, Row], list[Row]]:
    """`rows` with the chart's numbers in place of formulas and references; and the other values."""
    filled, used = dict(rows), set()
    for number, row in rows.items():
        found = [value for value in values if is_unread(row) and _refers(row, value)]
        if len(found) > 1:  # a column for each mode, say
            found = [value for value in found if _aside(value.name) & _aside(row.own_conditions)]
        if len(found) == 1:
            filled[number] = _with_numbers_of(row, found[0])
            used.add(found[0])
    return filled, [value for value in values if value not in used]


def _aside(text: str) -> set[str]:
    return set(re.findall(r"\(([A-Z]{2,3})\b", text))


def _refers(row: Row, value: Row) -> bool:
    """By a mark such as `E-4`, else by the symbol."""
    marks = _REFERENCE.findall(f"{row.printed.min} {row.printed.typ} {row.printed.max}")
    words = re.split(r"\s+|(?=\([^()]*\)$)", value.name.upper())
    return bool(marks and marks[0] in words) or (bool(row.symbol) and row.symbol.upper() in words)


def _with_numbers_of(row: Row, value: Row) -> Row:
    kept = tuple(flag for flag in row.flags if flag == Flag.BY_DESIGN)
    found = replace(
        row,
        min=value.min,
        typ=value.typ,
        max=value.max,
        unit=value.unit,
        printed=value.printed,
        place=value.place,
        flags=(*kept, *value.flags),
        notes=value.notes,
    )
    return checked(found)
