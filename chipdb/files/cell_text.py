"""A field as the text of one spreadsheet cell."""

import json
import re

_FORMULA = re.compile(r"'*(?:[=@\t\r]|[-+](?![0-9.]*$))")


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


def from_csv_cell(text: str) -> str:
    """Undo `csv_cell`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
