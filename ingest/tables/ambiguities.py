"""What no cell can settle alone, but the whole document can: decimal commas, and capitals."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from chipdb.core.records import Flag
from chipdb.ingest.headings import VALUES, is_column, role_of
from chipdb.ingest.layout import Doubt, Grid, Layout, Line, rewritten, with_doubts

_AFTER = r"(?![.,]?\d)"
_COMMA_PROVED = re.compile(rf"[-+±]?(?:0,\d+|\d+,(?:\d\d?|\d{{4,}})){_AFTER} ?\D{{0,3}}")
_POINT_PROVED = re.compile(rf"[-+±]?(?:0\.\d+|\d+\.(?:\d\d?|\d{{4,}})){_AFTER} ?\D{{0,3}}")
_COMMA = re.compile(rf"(?<![\d.,])(\d+),(\d+){_AFTER}")
_EITHER = {mark: re.compile(rf"(?<![\d.,])[1-9]\d{{0,2}}[{mark}]\d{{3}}{_AFTER}") for mark in ",."}
_MILLI_OR_MEGA = re.compile(r"(?<![A-Z])M ?(?:Ω|OHM)")


def settled(layout: Layout) -> Layout:
    """`4,280` is 4.28 among decimal commas and 4280 among decimal points; else it is in doubt."""
    cells = set(_figures(layout))
    commas = sum(bool(_COMMA_PROVED.fullmatch(text)) for text in cells)
    points = sum(bool(_POINT_PROVED.fullmatch(text)) for text in cells)
    if commas > 1 and not points:  # one alone may be a misprint, or the notes `1,2`
        layout = _doubting(layout, _EITHER["."], "may have a decimal point or a thousands mark")
        layout = _changing(layout, lambda text: _COMMA.sub(r"\1.\2", text))
    elif commas or not points:
        layout = _doubting(layout, _EITHER[","], "may have a decimal comma or a thousands mark")
    if not re.search("[a-z]", layout.text):
        layout = _doubting(layout, _MILLI_OR_MEGA, "may be milli or mega: all text is in capitals")
    return layout


def _figures(layout: Layout) -> Iterator[str]:
    for block in layout.blocks:
        if isinstance(block, Grid) and not _lists_pins(block):
            yield from (text for row in block.rows for text in row.texts)


def _lists_pins(block: Line | Grid) -> bool:
    """There `2,3` is two pins."""
    head = [text for row in block.rows[:2] for text in row.texts] if isinstance(block, Grid) else []
    is_numbered = any(
        is_column(text, "pin_number") and not is_column(text, "part") for text in head
    )
    return is_numbered and not any(role_of(text) in VALUES for text in head)


def _changing(layout: Layout, change: Callable[[str], str]) -> Layout:
    blocks = [block if _lists_pins(block) else rewritten(block, change) for block in layout.blocks]
    return replace(layout, blocks=blocks)


def _doubting(layout: Layout, pattern: re.Pattern[str], why: str) -> Layout:
    def doubts(text: str) -> list[Doubt]:
        found = pattern.search(text)
        return [Doubt(Flag.UNREAD_CELL, f"'{found[0]}' {why}")] if found else []

    return replace(layout, blocks=[with_doubts(block, doubts) for block in layout.blocks])
