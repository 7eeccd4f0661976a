"""Finding a part's rows by name or key, and writing a row down."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from chipdb.core.quantities import display_unit, format_number
from chipdb.core.records import Basis, Flag, Printed, Row, Section
from chipdb.core.text import fold, tidy
from chipdb.core.units import NUMBER, parse_unit
from chipdb.core.vocabulary import vocabulary

CHANNEL_KEYS = ("v_ds_breakdown", "v_gs_threshold")
RANGE_KEYS = ("v_in", "v_in_charge", "temp_operating", "temp_junction")

_PERCENT = Decimal("0.01")
_SHOWN_AS_PRINTED = {Flag.RELATIVE, Flag.UNREAD_CELL, Flag.IMPLAUSIBLE}


def rows_named(rows: Iterable[Row], name: str) -> list[Row]:
    """The rows that `name` means: a key, a printed symbol or name, or a key's own name.

    The most literal reading that matches anything wins, so `VCU` never brings `tCU` along and
    `tCU` is not `TCU` where a datasheet prints both.
    """
    rows, wanted = list(rows), fold(name)
    key = vocabulary().key_named(name)
    for same in (
        lambda row: row.key == name,
        lambda row: row.symbol == tidy(name),
        lambda row: fold(row.symbol) == wanted,
        lambda row: key is not None and row.key == key,
        lambda row: wanted in (fold(row.name), fold(row.name_en)),
    ):
        if wanted and (found := [row for row in rows if same(row)]):
            return found
    return []


def is_unread(row: Row) -> bool:
    """Whether the row states something, but not as numbers of the quantity itself."""
    if Flag.TOLERANCE in row.flags:
        return True
    return (Flag.RELATIVE in row.flags or Flag.UNREAD_CELL in row.flags) and not row.has_values


def in_unit_of(row: Row, key: str) -> bool:
    """Whether the row's numbers can stand for `key`. A share such as `%VIN` is a percentage."""
    wanted = vocabulary().terms[key].unit
    if wanted == "%" and (unit := parse_unit(row.unit)):
        return (unit.dimension, unit.scale) == (NUMBER, _PERCENT)
    return row.unit == wanted


def is_range(row: Row) -> bool:
    """Whether min and max are what every die accepts, and not how far dies spread."""
    return row.key in RANGE_KEYS or row.section in (Section.RECOMMENDED, Section.ABSOLUTE_MAXIMUM)


def is_drain(key: str | None) -> bool:
    """Whether only the size counts: one vendor prints 2 µA from the cell, and the next -2 µA."""
    term = vocabulary().terms.get(key or "")
    return term is not None and term.better == "lower" and min(term.plausible, default=0) < 0


def channel_of(rows: Iterable[Row]) -> str | None:
    """`N` or `P`, by the signs of a FET's voltages. None for a pair of both, or for no FET."""
    values = (v for row in rows if row.key in CHANNEL_KEYS for v in (row.min, row.typ, row.max))
    channels = {"P" if value < 0 else "N" for value in values if value}
    return channels.pop() if len(channels) == 1 else None


def line_of(row: Row) -> tuple[object, ...]:
    """What is equal in the rows that one printed line gives to several variants.

    A tolerance gives each its own values, and a first note on the nominal value that it took.
    """
    if row.basis == Basis.DERIVED and row.printed != Printed():
        return row.place, row.printed, row.flags, row.notes[1:]
    return row.place, row.min, row.typ, row.max


def by_size(row: Row) -> Row:
    """Without a sign that only tells a direction, so that -6 µA is not taken for less than 1 µA."""
    if min(row.min or 0, row.typ or 0, row.max or 0) >= 0:
        return row
    low, high = row.interval
    term = vocabulary().terms.get(row.key or "")
    is_size = is_drain(row.key) or (term is not None and min(term.plausible, default=-1) >= 0)
    if is_size and max(row.min or 0, row.typ or 0, row.max or 0) <= 0:
        low, high = (None if limit is None else abs(limit) for limit in (high, low))
    elif is_drain(row.key):  # it flows either way
        low, high = 0.0, None if low is None or high is None else max(-low, high)
    else:
        return row
    return replace(row, min=low, typ=None if row.typ is None else abs(row.typ), max=high)


def value_cells(row: Row, unit: str | None = None) -> tuple[str, str, str, str]:
    """Min, typ, max and unit for people. A limit that is a formula shows as printed."""
    values = (row.min, row.typ, row.max)
    printed = (row.printed.min, row.printed.typ, row.printed.max)
    as_printed = any(printed) and not _SHOWN_AS_PRINTED.isdisjoint(row.flags)
    if as_printed and unit is None:
        said = all(cell.endswith(row.printed.unit) for cell in printed if cell)
        return (*printed, "" if said else row.printed.unit)
    unit = unit or display_unit(values, row.unit)
    low, typical, high = (
        format_number(value, unit) if value is not None else text if as_printed else ""
        for value, text in zip(values, printed, strict=True)
    )
    return low, typical, high, unit


def format_values(row: Row) -> str:
    """`4.25 / 4.3 / 4.35 V`, with a dash for what is absent."""
    *cells, unit = value_cells(row)
    return f"{' / '.join(cell or '-' for cell in cells)} {unit}".rstrip()


def flagged(row: Row, flag: Flag, note: str = "", *, doubt: bool = False) -> Row:
    """`row` with one more flag and its explanation; a doubt also asks for review."""
    flags = (*row.flags, flag, *([Flag.NEEDS_REVIEW] if doubt else []))
    notes = (*row.notes, note) if note else row.notes
    return replace(row, flags=tuple(dict.fromkeys(flags)), notes=tuple(dict.fromkeys(notes)))


def row_fields(row: Row) -> dict[str, object]:
    """A row as JSON, CSV, frames and the HTTP API give it."""
    return {
        "part": row.part,
        "section": row.section.value,
        "key": row.key,
        "symbol": row.symbol or None,
        "name": row.name or None,
        "name_en": row.name_en or None,
        "conditions": row.conditions or None,
        "min": row.min,
        "typ": row.typ,
        "max": row.max,
        "unit": row.unit or None,
        "page": row.place.page,
        "line": row.place.line,
        "cell": row.place.cell,
        "basis": row.basis.value,
        "flags": [flag.value for flag in row.flags],
        "notes": list(row.notes),
        "footnotes": list(row.footnotes),
        "printed_min": row.printed.min or None,
        "printed_typ": row.printed.typ or None,
        "printed_max": row.printed.max or None,
        "printed_unit": row.printed.unit or None,
    }
