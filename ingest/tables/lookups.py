"""Small tables of one quantity against another, such as charge current against RPROG."""

import re
from collections.abc import Iterable, Iterator

from chipdb.core.records import Lookup
from chipdb.core.units import Unit, parse_unit
from chipdb.ingest.headings import unit_in
from chipdb.ingest.layout import Grid
from chipdb.ingest.tables.values import parse_value

_OPEN = re.compile("(?i)floating|open|nc|悬空|浮空")


def read_lookups(tables: Iterable[Grid]) -> Iterator[Lookup]:
    for grid in tables:
        if len(grid.rows) < 4 or any(len(row.texts) != 2 for row in grid.rows):
            continue
        x_title, y_title = grid.rows[0].texts
        x_unit, y_unit = _unit(x_title), _unit(y_title)
        if not (x_unit and y_unit):
            continue
        points = [_point(row.texts, x_unit, y_unit) for row in grid.rows[1:]]
        if all(points):
            yield Lookup(
                x_symbol=x_title.partition("(")[0].strip(),
                x_unit=x_unit.stored,
                y_symbol=y_title.partition("(")[0].strip(),
                y_unit=y_unit.stored,
                points=tuple(point for point in points if point),
                place=grid.rows[0].place,
            )


def _unit(title: str) -> Unit | None:
    spelled = unit_in(title)
    return parse_unit("kΩ" if spelled in ("k", "K") else spelled) if spelled else None


def _point(texts: list[str], x_unit: Unit, y_unit: Unit) -> tuple[float | None, float] | None:
    x, y = map(parse_value, texts)
    if y.number is None or x.unit or y.unit or (x.number is None and not _OPEN.fullmatch(x.text)):
        return None
    return None if x.number is None else x_unit.to_stored(x.number), y_unit.to_stored(y.number)
