"""One cell of a list: `28mOhm @ 4A, 4.5V`, `-55°C ~ 150°C (TJ)`, `140ms Minimum`.

A cell that could mean two things raises an error, whose message says why.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import DIGITS, parse_quantity
from chipdb.core.text import tidy
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.ingest.sheets.lists.headings import LIMIT, Heading, Meaning, unit_named

Speller = Callable[[str], str]
"""Writes the number that a text starts with as `1234.5`."""

_MARK = re.compile(r" ?@? ?\((T[A-Za-z])\)$")
_LAST_WORD = re.compile(r"(?i)\((?:min|typ|max)\)$")  # 1.7V @ 40mA (Typ)
_UP_TO = re.compile("(?i)^(?:up to|≤|<=?) ?")
_DASH = "(?<=[0-9A-Za-z])(?<![0-9][eE])-(?=[0-9])| - (?=[0-9+])"  # but no sign or exponent
_RANGE = re.compile(rf" ?(?:~|\.\.+|\bto\b|至) ?|{_DASH}")
_NUMBER = re.compile(rf"([-+]?) ?({DIGITS}) ?([^\d,;/]*)")
_CONDITION = re.compile(r"(?:([A-Za-z_]+) ?= ?)?(.*)")
_BETWEEN_CONDITIONS = re.compile(r", |(?<![0-9]),|,(?![0-9])|、")


@dataclass(frozen=True, slots=True)
class Figure:
    value: float
    """In the key's unit."""
    printed: str


@dataclass(frozen=True, slots=True)
class Statement:
    key: str
    conditions: str
    figures: Mapping[str, Figure]
    """By column: min, typ or max."""


def read_cell(text: str, heading: Heading, meaning: Meaning, spell: Speller) -> list[Statement]:
    """Several values in a cell are read only where their conditions tell them apart."""
    if len(text) > limits.CELL_LENGTH:
        raise ChipdbError("is too long")
    pieces = [piece.strip() for piece in tidy(text).split(";") if piece.strip()] or [text]
    found = [_statement(piece, heading, meaning, spell) for piece in dict.fromkeys(pieces)]
    conditions = {statement.conditions for statement in found}
    if len(found) > 1 and (len(conditions) < len(found) or not all("@" in p for p in pieces)):
        raise ChipdbError("holds several values")
    return found


def _statement(text: str, heading: Heading, meaning: Meaning, spell: Speller) -> Statement:
    key = meaning.key
    if mark := _MARK.search(text):
        key, text = meaning.marked.get(mark[1].upper(), ""), text[: mark.start()]
        if not key:
            raise ChipdbError(f"is marked {mark[1]}, which is another quantity")
    values, _, conditions = text.partition("@")
    if "@" in conditions:
        raise ChipdbError("holds several values")
    if last := _LAST_WORD.search(conditions):
        values, conditions = values + last[0], conditions[: last.start()]
    values, column = _without_limit(values, heading.column)
    ends = _figures(values, heading.unit, vocabulary().terms[key], spell)
    stated = _conditions(f"{heading.conditions}, {conditions.strip(' ()')}", meaning, spell)
    return Statement(key, stated, _by_column(ends, column, meaning))


def _without_limit(text: str, of_heading: str) -> tuple[str, str]:
    """The values without a word such as `(Max)`, and the column that they belong in.

    A cell's own word overrides the heading's, as in `1V (Typ)` under `Vgs(th) (Max)`.
    """
    text = _UP_TO.sub("max ", text)
    columns = {match.lastgroup or "" for match in LIMIT.finditer(text)}
    if len(columns) > 1:
        raise ChipdbError("holds several values")
    return LIMIT.sub("", text).replace("()", "").strip(), "".join(columns) or of_heading


def _figures(text: str, of_heading: str, term: Term, spell: Speller) -> list[Figure]:
    """One value, or the two ends of a range. The first end may borrow the second's unit."""
    ends = [_NUMBER.fullmatch(spell(end)) for end in _RANGE.split(text)]
    numbers = [end for end in ends if end]
    if len(numbers) < len(ends) or len(ends) > 2:
        raise ChipdbError("is not one value or one range")
    figures = []
    for sign, digits, own in (number.groups() for number in numbers):
        unit = own.strip() or numbers[-1][3].strip() or of_heading
        printed = f"{sign}{digits} {unit_named(unit) or unit}"
        figures.append(Figure(_in_unit_of(term, printed, unit), printed))
    return figures


def _in_unit_of(term: Term, printed: str, unit: str) -> float:
    stored = parse_unit(term.unit)
    if not unit or stored is None:
        raise ChipdbError("has no unit")
    try:
        quantity = parse_quantity(printed, term.dimension)
    except ChipdbError as error:
        raise ChipdbError(f"is no value in {term.unit}") from error
    return float(quantity.number * quantity.unit.scale / stored.scale)


def _by_column(ends: list[Figure], column: str, meaning: Meaning) -> dict[str, Figure]:
    first, last = ends[0], ends[-1]
    if first.value != last.value:
        if meaning.shape == "value":
            raise ChipdbError("is a range, where one value belongs")
        return {"min": first, "max": last}
    if meaning.shape == "range" and column not in ("min", "max"):
        raise ChipdbError("does not say which end of the range it is")
    return {column or meaning.column: first}


def _conditions(text: str, meaning: Meaning, spell: Speller) -> str:
    """`4A, 4.5V` as `ID = 4 A, VGS = 4.5 V`. The unit tells which is which, not the order."""
    named: dict[str, str] = {}
    for piece in filter(None, map(str.strip, _BETWEEN_CONDITIONS.split(text))):
        name, value = _condition(piece, meaning, spell)
        if named.setdefault(name, value) != value:
            raise ChipdbError(f"gives {name} twice")
    return ", ".join(f"{name} = {value}" for name, value in sorted(named.items()))


def _condition(text: str, meaning: Meaning, spell: Speller) -> tuple[str, str]:
    match = _CONDITION.fullmatch(text)
    number = match and _NUMBER.fullmatch(spell(match[2]))
    unit = parse_unit(number[3]) if number and number[3] else None
    name = match and unit and (match[1] or {"°C": "TA", **meaning.at}.get(unit.stored))
    if not (name and number and unit):
        raise ChipdbError("has a condition that is not understood")
    return name.upper(), f"{number[1]}{number[2]} {unit.symbol}"
