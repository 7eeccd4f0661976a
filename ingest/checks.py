"""Reasons to doubt a row that was read without trouble."""

import re
from functools import lru_cache

from chipdb.core.quantities import format_quantity
from chipdb.core.records import Flag, Row
from chipdb.core.rows import flagged
from chipdb.core.traditional import simplified
from chipdb.core.vocabulary import Term, vocabulary

_NOUNS = {
    "V": "voltage|电压",
    "A": "current|电流",
    "Ω": "resistance|impedance|电阻|阻抗|内阻|阻值",
    "s": "time|delay|period|时间|延时|延迟|周期",
    "Hz": "frequency|频率",
    "°C": "temperature|温度|结温",
    "F": "capacitance|电容",
}
_INITIALS = {"V": "V", "I": "A", "R": "Ω", "r": "Ω", "t": "s", "f": "Hz", "C": "F"}
_CONDUCTANCE = re.compile(r"(?i)conductance|admittance|跨导|电导|\b(g_?m|g_?fs|y_?fs)")
_SUBSTANTIAL = {*_NOUNS, "W", "S", "H", "m"}


def checked(row: Row) -> Row:
    """`row`, flagged for review if its order, its unit or its size is not what it should be."""
    if not _in_order(row):
        row = flagged(row, Flag.OUT_OF_ORDER, "min, typ and max are out of order", doubt=True)
    expected = expected_unit(row.name, row.symbol)
    if expected and row.unit in _SUBSTANTIAL and row.unit != expected:
        note = f"the name suggests {expected}, but the unit is {row.printed.unit or row.unit}"
        row = flagged(row, Flag.UNIT_MISMATCH, note, doubt=True)
    term = vocabulary().terms.get(row.key or "")
    if term and not is_plausible(row, term):
        low, high = (format_quantity(end, term.unit) for end in term.plausible)
        row = flagged(row, Flag.IMPLAUSIBLE, f"{term.key} is usually {low} to {high}", doubt=True)
    return row


def _in_order(row: Row) -> bool:
    """Rising, or for values that are not positive, rising in magnitude."""
    values = [v for v in (row.min, row.typ, row.max) if v is not None]
    return values == sorted(values) or (max(values) <= 0 and values == sorted(values, key=abs))


def is_plausible(row: Row, term: Term) -> bool:
    """Whether the values are of a size that `term` can have. The sign is the vendor's choice."""
    if not term.plausible:
        return True
    low, high = term.plausible
    values = (v for v in (row.min, row.typ, row.max) if v)
    return all(low <= v <= high or low <= -v <= high for v in values)


@lru_cache(maxsize=4096)
def expected_unit(name: str, symbol: str = "") -> str | None:
    """The unit of the quantity that a name ends in, unless the symbol's initial says otherwise."""
    name = simplified(name)
    subject = re.sub(r"(?i)\([^()]*\)|\b(range|threshold)\b|范围|门限|阈值", "", name).strip(" :")
    subject = re.split(r"(?i) (?:at|for|in|of|from|with|during|after|between|vs\.?) |,", subject)[0]
    by_name = next(
        (u for u, nouns in _NOUNS.items() if re.search(f"(?i)({nouns})$", subject)), None
    )
    if re.search("(?i)thermal res|热电?阻", name):
        return None
    by_symbol = _INITIALS.get(symbol.lstrip("Δ")[:1])
    return by_name if by_symbol in (None, by_name) else None


def is_conductance(row: Row) -> bool:
    """Whether `mS` means what it says here. Everywhere else it is a misprint of `ms`."""
    return bool(_CONDUCTANCE.search(simplified(f"{row.name} {row.symbol}")))
