"""A point at which the part may not be used: no row holds there, unless it says so itself."""

import math
from collections.abc import Iterable

from chipdb.core.quantities import format_quantity
from chipdb.core.records import Part
from chipdb.spec.choice import Spans
from chipdb.spec.names import PROGRAMMED, cell_names, quantity_named, swept_by
from chipdb.spec.point import OPEN, UNITS
from chipdb.spec.statements import rows_stating

_SUPPLY = ("v_in", "v_in_charge")
_FLOORS = {"v_in": (_SUPPLY, ("v_start",)), "r_prog": (("r_prog_min",), ("r_prog_range",))}
_CEILINGS = {
    "v_in": (_SUPPLY, ("v_in_max",)),
    "r_prog": (("r_prog_max",), ("r_prog_range",)),
    "i_out": (("i_out_max",),),
}
"""For each quantity, groups of keys. The first group that the part has counts."""

_RANGES = (*_SUPPLY, "v_in_max", "r_prog_range")
LIMIT_KEYS = tuple(
    dict.fromkeys(k for t in (_FLOORS, _CEILINGS) for gs in t.values() for ks in gs for k in ks)
)


def beyond_use(part: Part, key: str, point: Spans) -> dict[str, str]:
    """A phrase for each quantity of the point that leaves what the part allows."""
    found = {}
    for name in _CEILINGS:
        span = point.get(name)
        if span is None or span == OPEN or not _concerns(part, key, name):
            continue
        least, most = _allowed(part, name)
        if span.high > most:
            found[name] = f"the part allows {name} up to {format_quantity(most, UNITS[name])}"
        elif span.low < least:
            found[name] = f"the part allows {name} from {format_quantity(least, UNITS[name])}"
    return found


def _allowed(part: Part, name: str) -> tuple[float, float]:
    """The least and the most that the part allows of a quantity."""
    floors = ([*_ends(part, keys, "min")] for keys in _FLOORS.get(name, ()))
    ceilings = ([*_ends(part, keys, "max")] for keys in _CEILINGS[name])
    return min(next(filter(None, floors), [-math.inf])), max(
        next(filter(None, ceilings), [math.inf])
    )


def _concerns(part: Part, key: str, name: str) -> bool:
    if name in swept_by(key) or "temp" in swept_by(key) or key in LIMIT_KEYS:
        return False
    if name == "r_prog":
        return key in PROGRAMMED
    fed_by_cell = quantity_named("VDD", "V", key, cell_names(part, key)) == ("v_cell", 1)
    return not fed_by_cell


def _ends(part: Part, keys: Iterable[str], side: str) -> Iterable[float]:
    """A range has its own ends. Any other limit is one number, in whichever column."""
    for key in keys:
        for row in rows_stating(part, key):
            cells = [getattr(row, side)] if key in _RANGES else [row.min, row.typ, row.max]
            if not row.needs_review:
                yield from (
                    abs(cell) for cell in cells if cell is not None and (cell > 0 or side == "max")
                )
