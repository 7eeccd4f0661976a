"""The table of package dimensions."""

import re
from collections.abc import Iterable, Iterator

from chipdb.core.records import PackageDimension
from chipdb.ingest.headings import LIMITS, Role, role_of
from chipdb.ingest.layout import Grid, GridRow
from chipdb.ingest.roles import holds_units
from chipdb.ingest.tables.values import parse_value

_LENGTHS = re.compile(r"(?i)\bmm\b|millimet|inch|毫米|英寸")
_LETTER = re.compile(r"(?:Symbol )?([A-Za-zθ]{1,2}\d?)")
_REFERENCE = re.compile(r"(?i) ?\(?(BSC|REF|TYP)\.?\)?")


def is_dimension_table(grid: Grid) -> bool:
    head = [text for row in grid.rows[:3] for text in row.texts]
    if not any(role_of(text) in LIMITS for text in head) or _has_other_units(grid):
        return False
    lettered = sum(bool(row.texts and _LETTER.fullmatch(row.texts[0])) for row in grid.rows)
    return any(map(_LENGTHS.search, head)) or lettered > max(3, len(grid.rows) / 2)


def _has_other_units(grid: Grid) -> bool:
    """A column of units that are no lengths. "Unit" may also stand over the letters."""
    columns = {
        at
        for row in grid.rows[:3]
        for at, c in enumerate(row.cells)
        if at and role_of(c.text) == Role.UNIT
    }
    units = [row.cells[at].plain for row in grid.rows[1:] for at in columns]
    return holds_units([text for text in units if not (_LENGTHS.search(text) or role_of(text))])


def read_dimensions(tables: Iterable[Grid]) -> tuple[PackageDimension, ...]:
    """The dimensions in millimetres; none if there are several drawings to tell apart."""
    found = [list(_dimensions(grid)) for grid in tables if is_dimension_table(grid)]
    return tuple(found[0]) if len(found) == 1 else ()


def _dimensions(grid: Grid) -> Iterator[PackageDimension]:
    last = max(
        n for n, row in enumerate(grid.rows[:3]) if any(role_of(t) in LIMITS for t in row.texts)
    )
    sets: dict[int, dict[Role, int]] = {}  # for each column of letters, its columns of limits
    letters, unit = 0, ""
    for at, cell in enumerate(grid.rows[last].cells):
        above = _LENGTHS.search(" ".join(row.cells[at].plain for row in grid.rows[: last + 1]))
        unit = above[0].lower() if above else unit
        if (role := role_of(cell.text)) not in LIMITS or role is None:
            letters = at
        elif unit in ("mm", "millimet", "毫米"):
            sets.setdefault(letters, {}).setdefault(role, at)
    for letters, columns in sets.items():
        for row in grid.rows[last + 1 :]:
            if symbol := _LETTER.fullmatch(row.cells[letters].plain):
                yield from _dimension(symbol[1], row, columns)


def _dimension(symbol: str, row: GridRow, columns: dict[Role, int]) -> Iterator[PackageDimension]:
    texts = {role: row.cells[at].plain for role, at in columns.items()}
    if nominal := next((text for text in texts.values() if _REFERENCE.search(text)), None):
        texts = {Role.TYP: _REFERENCE.sub("", nominal)}
    is_angle = symbol == "θ" or any("°" in text for text in texts.values())
    numbers = (parse_value(texts.get(role, "")).number for role in LIMITS)
    low, typical, high = (
        None if n is None else float(n if is_angle else n / 1000) for n in numbers
    )
    if (low, typical, high) != (None, None, None):
        unit = "°" if is_angle else "m"
        yield PackageDimension(
            symbol=symbol, min=low, typ=typical, max=high, unit=unit, place=row.place
        )
