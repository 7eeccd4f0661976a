"""The table of pins."""

import re
from collections.abc import Iterable, Iterator

from chipdb.core.records import Pin, Place
from chipdb.ingest.headings import is_column
from chipdb.ingest.layout import Grid
from chipdb.ingest.tables.part_names import packages_in

_NUMBERS = re.compile(r"\d{1,3}(?: ?[,、/&~ -] ?\d{1,3})*")
_IN_PROSE = re.compile(r"([A-Za-z]\w{0,9}) ?\((?i:pin|引脚) ?(\d{1,2})\)")
_LONGEST_RUN = 64
_NAME = re.compile(r"[A-Za-z/][\w/+#()., -]{0,19}", re.ASCII)


def read_pins(tables: Iterable[Grid], lines: Iterable[tuple[str, Place]]) -> tuple[Pin, ...]:
    """The pins from a table, else from paragraphs that start `PROG (Pin 2):`.

    A pin-out with a gap, or with two names for one number, is left out as unknown.
    """
    pins = [pin for grid in tables for pin in _pins(grid)] or [
        Pin(number=match[2], name=match[1], place=place)
        for text, place in lines
        if (match := _IN_PROSE.match(text))
    ]
    by_package: dict[str | None, dict[tuple[str, str], Pin]] = {}
    for pin in pins:
        by_package.setdefault(pin.package, {}).setdefault((pin.number, pin.name), pin)
    whole = (
        sorted(found.values(), key=lambda pin: int(pin.number)) for found in by_package.values()
    )
    return tuple(pin for found in whole if _is_complete(found) for pin in found)


def _is_complete(pins: list[Pin]) -> bool:
    numbers = [int(pin.number) for pin in pins if int(pin.number)]  # some number the pad 0
    return len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))


def _pins(grid: Grid) -> Iterator[Pin]:
    first = next(
        (n for n, r in enumerate(grid.rows[:4]) if any(map(_NUMBERS.fullmatch, r.texts))), 0
    )
    head, body = grid.rows[:first], grid.rows[first:]
    titles = [
        " ".join(dict.fromkeys(row.cells[at].plain for row in head)) for at in range(grid.width)
    ]
    names = next((at for at, title in enumerate(titles) if is_column(title, "pin_name")), None)
    if names is None:
        return
    numbered = [
        at
        for at, title in enumerate(titles)
        if at != names
        and (
            is_column(title, "pin_number")
            or packages_in(title)
            or re.match("(?i)pin|[引管]脚", title)
        )
        if 2 * sum(bool(_NUMBERS.fullmatch(row.cells[at].plain)) for row in body) >= len(body)
    ]
    for at in numbered:
        package = (
            next(iter(packages_in(titles[at])), titles[at].split()[-1])
            if len(numbered) > 1
            else None
        )
        for row in body:
            name, numbers = row.cells[names].plain, _NUMBERS.match(row.cells[at].plain)
            if numbers and _NAME.fullmatch(name):
                for number in _each(numbers[0]):
                    yield Pin(number=number, name=name, package=package, place=row.place)


def _each(numbers: str) -> Iterator[str]:
    """`1, 3-5` is 1, 3, 4 and 5."""
    for first, last in re.findall(r"(\d+)(?: ?[-~] ?(\d+))?", numbers):
        pins = range(int(first), int(last or first) + 1)
        yield from map(str, pins if len(pins) <= _LONGEST_RUN else ())
