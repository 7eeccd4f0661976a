"""Decimal and thousands marks: `4,25`, `1,234.5`, `1.234,5`, `1 234,5`."""

import re
from collections.abc import Collection

from chipdb.core.errors import ChipdbError

_NUMERAL = re.compile(r"([-+±]? ?)([0-9](?:[0-9.,]|[ '’](?=[0-9]{3}(?![0-9])))*)(.*)", re.DOTALL)
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_FORMS = {
    mark: re.compile(
        rf"(?:[0-9]+|[1-9][0-9]{{0,2}}([{other} '’])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_EXPONENT = re.compile("[eE][-+]?[0-9]")


def decimal_mark(text: str) -> str | None:
    """The decimal mark that the number at the start of `text` proves its writer to use."""
    match = _NUMERAL.match(text)
    marks = _possible_marks(match) if match else ""
    return marks if len(marks) == 1 else None


def with_point(text: str, used: Collection[str]) -> str:
    """`text` with its number written as `1234.5`. `used` are the decimal marks of its neighbours.

    Text that starts with no well-formed number comes back as it is, for its parser to refuse.
    """
    match = _NUMERAL.match(text)
    if not match or not (marks := _possible_marks(match)):
        return text
    sign, digits, rest = match.groups()
    mark = marks[0]
    if len(marks) == 2 and (either := _EITHER.fullmatch(digits)):
        # Points are pasted into sheets of any language, so commas nearby do not settle `1.234`.
        settled = len(used) == 1 if either[1] == "," else "," not in used
        if not settled:
            raise ChipdbError(_two_readings(text, digits, either[1]))
        mark = next(iter(used), ".")
    return sign + re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".") + rest


def _possible_marks(match: re.Match[str]) -> str:
    _, digits, rest = match.groups()
    if _EXPONENT.match(rest) and (either := _EITHER.fullmatch(digits)):
        return either[1]
    return "".join(mark for mark, form in _FORMS.items() if form.fullmatch(digits))


def _two_readings(text: str, digits: str, mark: str) -> str:
    whole, fraction = digits.split(mark)
    because = ", since other cells have decimal commas" if mark == "." else ""
    return (
        f"'{text}' could be {whole}.{fraction} or {whole}{fraction}{because}; "
        f"write {whole}{mark}{fraction}0 or {whole}{fraction}"
    )
