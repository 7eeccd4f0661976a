"""The unit that a row's name leads one to expect."""

import re
from functools import lru_cache

from chipdb.core.records import Row
from chipdb.core.traditional import simplified

NOUNS = {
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


@lru_cache(maxsize=4096)
def expected_unit(name: str, symbol: str = "") -> str | None:
    """The unit of the quantity that a name ends in, unless the symbol's initial says otherwise."""
    name = simplified(name)
    subject = re.sub(r"(?i)\([^()]*\)|\b(range|threshold)\b|范围|门限|阈值", "", name).strip(" :")
    subject = re.split(r"(?i) (?:at|for|in|of|from|with|during|after|between|vs\.?) |,", subject)[0]
    by_name = next((u for u, nouns in NOUNS.items() if re.search(f"(?i)({nouns})$", subject)), None)
    if re.search("(?i)thermal res|热电?阻", name):
        return None
    by_symbol = _INITIALS.get(symbol.lstrip("Δ")[:1])
    return by_name if by_symbol in (None, by_name) else None


def is_conductance(row: Row) -> bool:
    """Whether `mS` means what it says here. Everywhere else it is a misprint of `ms`."""
    return bool(_CONDUCTANCE.search(simplified(f"{row.name} {row.symbol}")))
