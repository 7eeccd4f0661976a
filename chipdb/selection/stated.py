"""What a part states for a key, in the forms that selection works with."""

import math
import re

from chipdb.core.quantities import format_quantity
from chipdb.core.records import Basis, Part, Row, Section
from chipdb.core.rows import format_values, rows_for


def stated_rows(part: Part, key: str, conditions: str = "", *, unread: bool = False) -> list[Row]:
    """The rows for `key`, each statement once. Recommended conditions win over a rating."""
    rows = rows_for(part, key, conditions, unread=unread)
    if len(rows) < 2:
        return rows
    distinct: dict[object, Row] = {}
    for row in [row for row in rows if row.section != Section.ABSOLUTE_MAXIMUM] or rows:
        said = (row.min, row.typ, row.max, row.unit, row.conditions)
        distinct.setdefault((said, row.needs_review, row.basis == Basis.INHERITED), row)
    return list(distinct.values())


def stated_by_key(part: Part) -> dict[str, list[Row]]:
    """`stated_rows` of every key. Most keys have one plain row, which leaves nothing to choose."""
    found: dict[str, list[Row]] = {}
    for row in part.rows:
        if row.key:
            plain = row.key not in found and not row.flags and row.has_values
            found[row.key] = [row] if plain else stated_rows(part, row.key)
    return found


def same_unit(first: str, second: str) -> bool:
    """`%`, `%VIN` and `%VCC` are one unit."""
    return first == second or all(re.fullmatch(r"%[^/]*", unit) for unit in (first, second))


def numbers(row: Row) -> list[float]:
    return [value for value in (row.min, row.typ, row.max) if value is not None]


def window(row: Row) -> tuple[float, float]:
    """The limits in numeric order, open where there is none."""
    low, high = row.interval
    return -math.inf if low is None else low, math.inf if high is None else high


def spread(row: Row) -> str:
    """`6/9/12 A`, or `typ 20 A`."""
    if row.typ is not None and row.min is None and row.max is None:
        return f"typ {format_quantity(row.typ, row.unit)}"
    return format_values(row).replace(" / ", "/")
