"""Text to tokens: numbers with their units, names and operators."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import DIGITS, parse_quantity
from chipdb.core.units import RESISTANCE, parse_unit
from chipdb.expressions.tree import COLUMNS, LOGIC, Name, Number, Span, error_at

_WORD = r"[^\W\d²³][^\W²³]*"
_NAME = re.compile(rf"{_WORD}(?:\.{_WORD})*")
_DIGITS = re.compile(DIGITS)
_RESISTOR = re.compile(r"(?:[0-9]+[RkKM][0-9]+|[0-9.]+[RkKM])(?![\w.]| (?:Ω|ohm|V|Hz|W))")
_UNIT_WORD = r"(?:%|°?[^\W\d_²³]+)(?![^\W²³]|\.)"
# Longest first: `°C/W`, then `m Ω`, then `V`. With spaces around it, a slash divides.
_UNITS = [
    re.compile(rf" ?({form})")
    for form in (f"{_UNIT_WORD}/{_UNIT_WORD}", f"[pnµumkKM] {_UNIT_WORD}", _UNIT_WORD)
]
_OPERATOR = re.compile(r"\*\*|[<>=!]=|&&|\|\||[-+*/^(),<>=≤≥≠×·÷²³]")
_SPELLINGS = {"**": "^", "=": "==", "≤": "<=", "≥": ">=", "≠": "!=", "&&": "and", "||": "or"}
_SPELLINGS |= {"×": "*", "·": "*", "÷": "/"}


@dataclass(frozen=True, slots=True)
class Symbol:
    """An operator or a bracket. The end of the text is the empty symbol."""

    text: str
    span: Span


Token = Number | Name | Symbol


def tokens(text: str) -> Iterator[Token]:
    at = 0
    while at < len(text):
        token = _token(text, at)
        yield token
        at = token.span[1] + text.startswith(" ", token.span[1])
    yield Symbol("", (len(text), len(text)))


def _token(text: str, at: int) -> Token:
    if digits := _DIGITS.match(text, at):
        return _number(text, digits)
    if match := _OPERATOR.match(text, at):
        return Symbol(_SPELLINGS.get(match[0], match[0]), match.span())
    if match := _NAME.match(text, at):
        word = match[0].lower()
        return Symbol(word, match.span()) if word in LOGIC else _name(text, match)
    raise error_at(text, (at, at + 1), f"'{text[at]}' has no meaning in an expression")


def _number(text: str, digits: re.Match[str]) -> Number:
    start, end = digits.span()
    units = (form.match(text, end) for form in _UNITS)
    if resistor := _RESISTOR.match(text, start):
        end = resistor.end()
    elif unit := next((match for match in units if match and parse_unit(match[1])), None):
        end = unit.end()
    elif (word := _NAME.match(text, end + text.startswith(" ", end))) and (
        word[0].lower() not in LOGIC
    ):
        raise error_at(text, word.span(), f"unknown unit '{word[0]}'; to multiply, write *")
    try:
        quantity = parse_quantity(text[start:end], RESISTANCE if resistor else None)
    except ChipdbError as error:
        raise error_at(text, (start, end), str(error)) from None
    return Number(quantity.number * quantity.unit.scale, quantity.unit.dimension, (start, end))


def _name(text: str, match: re.Match[str]) -> Name:
    pieces = match[0].split(".")
    column = pieces.pop().lower() if len(pieces) > 1 and pieces[-1].lower() in COLUMNS else None
    if len(pieces) > 2:
        raise error_at(text, match.span(), "a name is role.key, and may end in .min, .typ or .max")
    return Name(pieces[-1], pieces[0] if len(pieces) == 2 else None, column, match.span())
