"""Operating ranges, and the absolute maximum ratings that belong to them."""

import re

from chipdb.core.records import Part, Row, Section
from chipdb.core.rows import is_range
from chipdb.core.text import fold


def is_operating_range(row: Row) -> bool:
    return is_range(row) and row.section != Section.ABSOLUTE_MAXIMUM


def ratings_of(part: Part, row: Row) -> list[Row]:
    """The ratings for the quantity of `row`: by key or symbol, else by name."""
    ratings = [r for r in part.rows if r.section == Section.ABSOLUTE_MAXIMUM and r.unit == row.unit]
    symbol, names = fold(row.symbol), {fold(row.name), fold(row.name_en)} - {""}
    by_symbol = [
        rating
        for rating in ratings
        if (row.key and rating.key == row.key) or (len(symbol) > 1 and symbol in _symbols(rating))
    ]
    return by_symbol or [r for r in ratings if names & {fold(r.name), fold(r.name_en)}]


def _symbols(rating: Row) -> set[str]:
    """A rating often lists its pins in its name: `Voltage on VIN, EN and SW`."""
    return {fold(word) for word in re.findall(r"[\w-]+", f"{rating.symbol} {rating.name}", re.A)}
