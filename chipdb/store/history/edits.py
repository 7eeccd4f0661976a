"""A user's values, checked and made into a row."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.core.quantities import DIGITS, parse_quantity
from chipdb.core.records import Basis, Flag, Row
from chipdb.core.rows import format_values
from chipdb.core.text import tidy
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import Term, vocabulary

Value = str | float | None
"""Text with a unit, `-` for absent, a number in the row's stored unit, or None for no change."""

COLUMNS = ("min", "typ", "max")
_ABSENT = ("-", "none")


def term_named(name: str) -> Term:
    key = vocabulary().key_named(name)
    if key is None:
        near = did_you_mean(name, vocabulary().terms)
        raise NotFoundError(f"'{name}' is not a vocabulary key.{near}")
    return vocabulary().terms[key]


def edited(row: Row, values: Mapping[str, Value], key: str | None, note: str) -> Row:
    """`row` with the columns in `values` and the vocabulary `key` as the user gives them.

    The user vouches for the whole row, so the reader's doubts about it go.
    """
    if key:
        row = replace(row, key=None if key.casefold() in _ABSENT else term_named(key).key)
    term = vocabulary().terms.get(row.key or "")
    measured = {
        column: _measured(values[column], row, term)
        if values.get(column) not in (None, "")
        else (getattr(row, column), row.unit)
        for column in COLUMNS
    }
    low, typical, high = (number for number, _ in measured.values())
    units = {unit for number, unit in measured.values() if number is not None}
    if len(units) > 1:
        raise ChipdbError(f"this would mix {' and '.join(sorted(units))}; give min, typ and max")
    kept = (Flag.BY_DESIGN,) if key else (Flag.BY_DESIGN, Flag.TOLERANCE)
    new = replace(
        row,
        min=low,
        typ=typical,
        max=high,
        unit=units.pop() if units else row.unit,
        basis=Basis.CORRECTED,
        flags=tuple(flag for flag in row.flags if flag in kept),
        notes=(note,),
    )
    _check(new, term)
    return new


def _measured(value: Value, row: Row, term: Term | None) -> tuple[float | None, str]:
    if not isinstance(value, str):
        if value is None or not math.isfinite(value):
            raise ChipdbError(f"{value} is not a finite number")
        return float(value), row.unit
    text = tidy(value)
    if text.casefold() in _ABSENT:
        return None, row.unit
    if parse_unit(row.unit) is None and text.endswith(row.unit):  # kept as printed, such as dB
        return parse_quantity(text.removesuffix(row.unit)).stored, row.unit
    if row.unit and re.fullmatch(f"[-+]?{DIGITS}", text):
        # Tables show µA and mΩ, so a bare number could be out by a factor of a million.
        example = f"{text} {row.printed.unit or row.unit}"
        raise ChipdbError(f"'{value}' needs its unit, such as '{example}'")
    quantity = parse_quantity(text, term.dimension if term else None)
    return quantity.stored, quantity.unit.stored


def _check(row: Row, term: Term | None) -> None:
    unit = parse_unit(row.unit)
    if term and row.has_values and (unit is None or unit.dimension != term.dimension):
        raise ChipdbError(f"{term.key} is in {term.unit}, not {row.unit}; give min, typ and max")
    numbers = [number for number in (row.min, row.typ, row.max) if number is not None]
    by_magnitude = all(number <= 0 for number in numbers) and numbers[::-1] == sorted(numbers)
    if numbers != sorted(numbers) and not by_magnitude:
        raise ChipdbError(f"min, typ and max would be out of order: {format_values(row)}")
