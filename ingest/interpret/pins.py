"""The table of pins."""

import re
from collections.abc import Iterable, Iterator

from chipdb.core.records import Pin
from chipdb.ingest.headings import is_column
from chipdb.ingest.interpret.identity import packages_in
from chipdb.ingest.layout import Grid

_NUMBERS = re.compile(r"\d{1,3}(?: ?[,、/&~ -] ?\d{1,3})*")
_NAME = re.compile(r"[A-Za-z/][\w/+#()., -]{0,19}", re.ASCII)


def read_pins(tables: Iterable[Grid]) -> tuple[Pin, ...]:
    """The pins, or none if the tables give one number two names and no package to tell them by."""
    pins = [pin for grid in tables for pin in _pins(grid)]
    unique = {(pin.package, pin.number): pin for pin in pins}
    return tuple(unique.values()) if all(unique[p.package, p.number].name == p.name for p in pins) else ()


def _pins(grid: Grid) -> Iterator[Pin]:
    first = next((n for n, r in enumerate(grid.rows[:4]) if any(map(_NUMBERS.fullmatch, r.texts))), 0)
    head, body = grid.rows[:first], grid.rows[first:]
    titles = [" ".join(dict.fromkeys(row.cells[at].plain for row in head)) for at in range(grid.width)]
    names = next((at for at, title in enumerate(titles) if is_column(title, "pin_name")), None)
    if names is None:
        return
    numbered = [
        at
        for at, title in enumerate(titles)
        if at != names and (is_column(title, "pin_number") or packages_in(title) or re.match("(?i)pin|[引管]脚", title))
        if 2 * sum(bool(_NUMBERS.fullmatch(row.cells[at].plain)) for row in body) >= len(body)
    ]
    for at in numbered:
        package = next(iter(packages_in(titles[at])), titles[at]) if len(numbered) > 1 else None
        for row in body:
            name, numbers = row.cells[names].plain, _NUMBERS.match(row.cells[at].plain)
            if numbers and _NAME.fullmatch(name):
                for number in _each(numbers[0]):
                    yield Pin(number=number, name=name, package=package, place=row.place)


def _each(numbers: str) -> Iterator[str]:
    """`1, 3-5` is 1, 3, 4 and 5."""
    for first, last in re.findall(r"(\d+)(?: ?[-~] ?(\d+))?", numbers):
        yield from map(str, range(int(first), int(last or first) + 1))
