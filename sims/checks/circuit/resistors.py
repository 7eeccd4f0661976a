"""A resistor's value as designers write it: `4k7`, `22k1R 1%`, `8.25k/1%/R0402`."""

import re
from dataclasses import dataclass
from decimal import Decimal

from chipdb.core.board import Component
from chipdb.core.text import tidy

_PREFIXES = {"m": -3, "R": 0, "r": 0, "E": 0, "": 0, "k": 3, "K": 3, "M": 6, "Meg": 6, "meg": 6}
_OHMS = r"(?:Ω|(?i:ohms?)|[Rr]|欧)"
_VALUE = re.compile(
    rf"(?P<whole>\d{{1,9}}(?:\.\d{{1,9}})?|\.\d{{1,9}})(?P<prefix>[Mm]eg|[mkKM]?){_OHMS}?"
    rf"|(?P<before>\d{{0,4}})(?P<point>[mkKMRrE])(?P<after>\d{{1,3}}){_OHMS}?"
)
_TOLERANCE = re.compile(r"(?:±|\+/?-)? ?(\d{1,2}(?:[.,]\d{1,3})?) ?%")
_SIZE = re.compile(r"R?(?:0201|0402|0603|0805|1206|1210|2010|2512)")
_MARKING = re.compile(r"[1-9]\d\d?[1-6]")  # `103` is printed on 10 kΩ, and may mean either
_RATING = re.compile(r"(?:1/)?[\d.]+ ?(?:m?W|V|ppm)\b")


@dataclass(frozen=True, slots=True)
class Resistance:
    """`tolerance` is a share, or None where none is printed."""

    ohms: float
    tolerance: float | None


def resistance_of(resistor: Component) -> Resistance | None:
    """None unless the value names exactly one resistance: `1k/2k` is a choice, and `TBD` none."""
    text = tidy(resistor.value)
    fields = (text for name, text in resistor.fields if name.lower().startswith("tol"))
    tolerance = next(filter(None, map(_TOLERANCE.search, (text, *fields))), None)
    text = re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", _RATING.sub(" ", _TOLERANCE.sub(" ", text)))
    text = re.sub(rf"(?<=\d) (?=(?:[mkKM] ?{_OHMS}?|{_OHMS})(?!\w))", "", text)
    if re.search(r"\d,\d", text):  # 4,700 is either
        return None
    words = [w for w in re.split(r"[\s/_,;()]+|(?<=\w)-", text) if not _SIZE.fullmatch(w)]
    found = {ohms for w in words if (ohms := _ohms(w)) is not None}
    if len(found) != 1:
        return None
    return Resistance(found.pop(), tolerance and float(tolerance[1].replace(",", ".")) / 100)


def _ohms(text: str) -> float | None:
    if not (match := _VALUE.fullmatch(text)) or _MARKING.fullmatch(text):
        return None
    digits = match["whole"] or f"{match['before'] or 0}.{match['after']}"
    return float(Decimal(digits).scaleb(_PREFIXES[match["prefix"] or match["point"] or ""]))
