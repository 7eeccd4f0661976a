"""A field as the text of one spreadsheet cell."""

import json
import re

_FORMULA = re.compile(r"'*(?:[=@\t\r]|[-+](?![0-9.]*$))")
_STRING = r'"((?:[^"]|"")*)"'
_CONSTANT = re.compile(rf"(?i)=(?:{_STRING}|HYPERLINK\( ?{_STRING} ?[,;] ?{_STRING} ?\))")


def cell_text(value: object) -> str:
    """Absent is empty, a list is joined by `; `, and a mapping is JSON."""
    if value is None:
        return ""
    if isinstance(value, list | tuple):
        return "; ".join(cell_text(item) for item in value)
    if isinstance(value, dict | bool):
        return json.dumps(value, ensure_ascii=False)
    return str(value)


def csv_cell(value: object) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = cell_text(value)
    return f"'{text}" if not isinstance(value, int | float) and _FORMULA.match(text) else text


def constant_of(formula: str) -> str | None:
    """What `="0603"` or `=HYPERLINK("https://…", "AB100")` shows. None for any other formula."""
    match = _CONSTANT.fullmatch(formula)
    return (match[1] or match[3] or "").replace('""', '"').strip() if match else None


def from_csv_cell(text: str) -> str:
    """Undo `csv_cell`, and read a formula that only wraps a text."""
    if text.startswith("=") and (constant := constant_of(text)) is not None:
        return constant
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
