"""A trace's times: numbers, a stopwatch's `1:02:03.5`, or dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from chipdb.core.text import fold, tidy
from chipdb.core.units import TIME
from chipdb.data import word_list
from chipdb.files.saved_tables import Cell, Table

_SECONDS = r"([0-5]?[0-9](?:[.,][0-9]{1,9})?)"
_STOPWATCH = re.compile(rf"(?:([0-9]{{1,5}})(?:d ?|[-. ]))?([0-9]{{1,6}}):([0-5]?[0-9]):{_SECONDS}")
_MINUTES = re.compile(r"([0-9]{1,6}):([0-5][0-9][.,][0-9]{1,9})")  # `1:30` may be hours or minutes
_DATE = re.compile(
    r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})(?:[ T]([0-9]{1,2})(:.*?)(?: ?([AP]M))?)?"
)
_SPREADSHEET_DAYS = (36_526, 73_050)
"""The years 2000 to 2099."""
_NO_SECONDS = 1e11
"""Seconds since 1970 stay below this."""


def read_times(table: Table, column: str) -> list[float]:
    """In seconds. Dates count from the first row."""
    cells = [row[column] for row in table.rows]
    first = tidy(cells[0].text)
    if date := _DATE.fullmatch(first):
        return _elapsed(cells, ("ymd",) if len(date[1]) == 4 else ("dmy", "mdy"))
    if ":" in first:
        return [_stopwatch(cell) for cell in cells]
    times, heading = table.values(column, TIME), table.headings[column]
    is_date = re.search(word_list("trace")["date_heading"], fold(heading.text))
    in_days = is_date and _SPREADSHEET_DAYS[0] <= times[0] <= _SPREADSHEET_DAYS[1]
    if not table.units[column] and (in_days or times[0] > _NO_SECONDS):
        named = f"time={heading.text} ({'days' if in_days else 'ms'})"
        raise heading.error(f"these may be no seconds; give the unit, as in --column '{named}'")
    return times


def _stopwatch(cell: Cell) -> float:
    text = tidy(cell.text)
    match = _STOPWATCH.fullmatch(text) or _MINUTES.fullmatch(text)
    if not match:
        raise cell.error(
            f"'{text}' is no time that has one meaning; write seconds, 1:02:03.5 "
            "or 2025-01-31 13:02:03, or name another column with --column time=HEADING"
        )
    counts = (Decimal((count or "0").replace(",", ".")) for count in reversed(match.groups()))
    return float(sum(n * size for n, size in zip(counts, (1, 60, 3600, 86_400), strict=False)))


def _elapsed(cells: Sequence[Cell], orders: Sequence[str]) -> list[float]:
    """Whether day or month comes first need not be known if it changes no span between rows."""
    readings = [[_moment(cell.text, order) for cell in cells] for order in orders]
    whole = [[moment for moment in each if moment] for each in readings if None not in each]
    spans = [[(moment - each[0]).total_seconds() for moment in each] for each in whole]
    if not spans:
        cell = cells[max(each.index(None) for each in readings)]
        raise cell.error(f"'{cell.text}' is no date and time such as 2025-01-31 13:02:03")
    if spans[0] != spans[-1]:
        raise cells[0].error("either the day or the month comes first; write it as 2025-01-31")
    return spans[0]


def _moment(text: str, order: str) -> datetime | None:
    if match := _DATE.fullmatch(tidy(text)):
        year, month, day = (match[1 + order.index(letter)] for letter in "ymd")
        hour = int(match[4] or 0) % 12 if match[6] else int(match[4] or 0)
        with suppress(ValueError, OverflowError):
            found = datetime.fromisoformat(
                f"{year}-{month:0>2}-{day:0>2}T{hour:02}{match[5] or ''}"
            )
            found += timedelta(hours=12 * (match[6] == "PM"))
            return found if found.tzinfo else found.replace(tzinfo=UTC)
    return None
