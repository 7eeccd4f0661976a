"""A point at which the chip cannot be in the mode that a row is about.

No table says that a regulator needs more than its output, or that a flat cell gets only a trickle.
"""

from collections.abc import Callable, Iterator

from chipdb.core.quantities import format_quantity
from chipdb.core.records import Part
from chipdb.core.rows import by_size
from chipdb.spec.choice import Spans
from chipdb.spec.scope import Scope, output_of, scope_of
from chipdb.spec.statements import rows_stating

MODE_KEYS = ("v_dropout", "v_gs_threshold", "v_uvlo", "v_uvlo_falling", "v_overdischarge")

CELL_SIDE = 3.5
"""In a chip that both charges and boosts, a lockout below this many volts is the boost's."""

_ONE_CELL = 5.0
"""A charger for more volts than this may step its supply up."""
_USUAL_TRICKLE = 3.0
"""Lithium chargers leave their trickle by this many volts."""


def out_of_mode(part: Part, key: str, scope: Scope, point: Spans) -> list[str]:
    """A phrase for each way in which the point keeps a row of `key` from holding."""
    if point.keys() <= {"temp"}:
        return []
    return [reason for rule in _RULES.get(key, ()) for reason in rule(part, scope, point)]


def _steps_down(part: Part, _: Scope, point: Spans) -> Iterator[str]:
    """The dropout at a smaller load is the least that it needs at this one."""
    if "v_in" not in point or not {*part.kinds} & {"ldo", "buck"} or "boost" in part.kinds:
        return
    if (volts := output_of(part)) is None:
        return
    load = point["i_out"].high if "i_out" in point else 0.0
    drops = [
        row.max or row.typ or 0
        for row in rows_stating(part, "v_dropout")
        if (tested := scope_of(part, row).extents.get("i_out")) and tested.about.high <= load
        if row.unit == "V" and not row.needs_review and _is_for(scope_of(part, row), volts, point)
    ]
    needed = round(volts + max(drops, default=0), 9)
    if point["v_in"].low < needed or point["v_in"].low <= volts:
        yield f"it regulates only with v_in above {_volts(needed)}"


def _steps_up(part: Part, _: Scope, point: Spans) -> Iterator[str]:
    """A boost beside a charger is fed by the cell, and `v_in` is the charger's."""
    if "boost" not in part.kinds or "buck" in part.kinds:
        return
    if "charger" in part.kinds:
        lockouts = _highest(part, "v_uvlo_falling") or [
            *_highest(part, "v_uvlo"),
            *_highest(part, "v_overdischarge"),
        ]
        least = max((volts for volts in lockouts if volts < CELL_SIDE), default=0)
        if "v_cell" in point and point["v_cell"].low < least:
            yield f"it may be off with v_cell below {_volts(least)}"
    elif "v_in" in point and (volts := output_of(part)) and point["v_in"].high > volts:
        yield f"it regulates only with v_in below {_volts(volts)}"


def _can_fill(part: Part, _: Scope, point: Spans) -> Iterator[str]:
    volts = output_of(part, "v_float")
    if "v_in" in point and volts and point["v_in"].low <= volts < _ONE_CELL:
        yield f"it fills the cell only with v_in above {_volts(volts)}"


def _at_full_current(part: Part, _: Scope, point: Spans) -> Iterator[str]:
    if cell := point.get("v_cell"):
        least = max(_highest(part, "v_trickle"), default=_USUAL_TRICKLE)
        if cell.low < least:
            yield f"it may only trickle with v_cell below {_volts(least)}"
        if (full := output_of(part, "v_float")) and cell.high > full:
            yield f"it does not charge with v_cell above {_volts(full)}"
        if "v_in" in point and point["v_in"].low <= cell.high < _ONE_CELL:
            yield "it charges only with v_in above v_cell"


def _trickles(part: Part, _: Scope, point: Spans) -> Iterator[str]:
    most = max(_highest(part, "v_trickle"), default=_USUAL_TRICKLE)
    if "v_cell" in point and point["v_cell"].high > most:
        yield f"it trickles only with v_cell below {_volts(most)}"


def _conducts(part: Part, scope: Scope, point: Spans) -> Iterator[str]:
    """Resistance rises with the drain current, so a row speaks for no more than its own."""
    threshold = max(_highest(part, "v_gs_threshold"), default=0)
    if "v_gs" in point and point["v_gs"].low <= threshold:
        yield f"it may be off with v_gs up to its threshold of {_volts(threshold)}"
    tested = scope.others.get("ID") or scope.others.get("IDS")
    if tested and "i_out" in point and point["i_out"].high > (most := tested.about.by_size().high):
        yield f"stated for i_out up to {format_quantity(most, 'A')} only"


def _is_for(scope: Scope, output: float, point: Spans) -> bool:
    band, warmth = scope.others.get("VOUT"), scope.extents["temp"]
    in_band = band is None or band.about.low <= output <= band.about.high
    return in_band and warmth.about.meets(point["temp"])


def _highest(part: Part, key: str) -> list[float]:
    """The largest voltage of each row that can be trusted."""
    rows = [by_size(row) for row in rows_stating(part, key) if row.unit == "V"]
    trusted = (row for row in rows if row.has_values and not row.needs_review)
    return [max(row.min or 0, row.typ or 0, row.max or 0) for row in trusted]


def _volts(value: float) -> str:
    return format_quantity(value, "V")


_RULES: dict[str, tuple[Callable[[Part, Scope, Spans], Iterator[str]], ...]] = {
    "v_out": (_steps_down, _steps_up),
    "v_out_accuracy": (_steps_down, _steps_up),
    "i_out_max": (_steps_down, _steps_up),
    "v_float": (_can_fill,),
    "i_charge": (_at_full_current,),
    "i_trickle": (_trickles,),
    "r_ds_on": (_conducts,),
}
