"""The ordering key: what each place in an order code stands for, as a table or a drawing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from chipdb.core.records import Place
from chipdb.core.traditional import simplified
from chipdb.ingest.headings import section_of
from chipdb.ingest.layout import Grid, GridRow, Line

HEADING = re.compile(
    r"(?im)^.{0,24}(order(ing)?\s*(and\s*\w+\s*)?(info|code|guide|number)|selection\s*guide"
    r"|product\s*(classification|identification|name\s*structure)|part\s*number(ing|\s*info)"
    r"|[订定][购货单]|选型|选择指南|命名|型号(选择|说明|的?构成)|产品(型号|信息|分类))"
)
_REACH = 150  # lines and tables after the heading
_CODE = r"(\d\.\d{1,2}|[A-Z\d]{1,3})"
_VOLTS = r"(\d{1,2}(?:\.\d{1,3})?)"
_ENTRY = re.compile(
    rf"(?<![\w.=-])-?[\"“]?{_CODE}[\"”]?\s*(?:[:=→]|-+>?|\t|表示|代表|for|means)\s*"
    rf"(?:V[A-Za-z]{{1,4}} ?= ?)?{_VOLTS} ?V(?![A-Za-z\d/])",
    re.ASCII,
)
_REVERSED = re.compile(rf"{_VOLTS} ?V\s*(?:[:=→]|-+>)\s*(\d{{2,3}})(?![\d.])")
_ANY_ENTRY = re.compile(r"(?:^|\t)(?:[A-Z][A-Z\d]{0,3}|Blank) ?[:=] ?\S")
_DESIGNATOR = re.compile("(?i)designator|数字项目|代号|标识符?")
_HALF = re.compile(r"(?i)\.[\dx○]5 ?V|(?<![\d.])50 ?mV (step|incr)")
_PINS = re.compile(r"(?i)\bpin\b|[引管]脚")
_MARKING = re.compile(r"(?i)\W*(marking rule|打印|丝印|印章)")
_GAP = re.compile(r"[:.…~⋮┇|\s]+")
_CODE_RANGE = re.compile(r"(\d\d) ?(?:~|-|to) ?(\d\d)")
_ABOUT_VOLTAGE = re.compile(r"(?i)volt|电压|vout")
_ABOUT_ACCURACY = re.compile(r"(?i)accura|toleran|精度|^±")
_DRAWN_ACCURACY = re.compile(r"(?<![\w.])(\d)\s*[:=]\s*±?(\d(?:\.\d+)?) ?%", re.ASCII)
_PERCENT = re.compile(r"(\d(?:\.\d+)?) ?%")


@dataclass(frozen=True, slots=True)
class Choice:
    """A code and the number that it stands for. `after` places come before it, if that is known."""

    code: str
    value: Decimal
    place: Place
    after: int | None = None


@dataclass(frozen=True, slots=True)
class OrderKey:
    """`accuracies` are in percent; their code follows the voltage's.

    So do the letters of `halves`, which add 0.05 V. Each has an accuracy too, or else 0.
    """

    voltages: tuple[Choice, ...] = ()
    accuracies: tuple[Choice, ...] = ()
    halves: tuple[Choice, ...] = ()
    is_read: bool = False
    """Whether there is a key that is text, whatever its places stand for."""


def spells(code: str, volts: Decimal) -> bool:
    """Whether `code` is the voltage's own digits, as `33`, `330` and `3.3` are for 3.3 V."""
    if not re.fullmatch(r"\d{2,3}|\d+\.\d+", code):
        return False
    return Decimal(code) in (volts, volts * 10, volts * 100)


def read_order_key(blocks: Sequence[Line | Grid]) -> OrderKey:
    under = list(_under_headings(blocks))
    grids = [
        b for b in under if isinstance(b, Grid) and not _PINS.search(" ".join(b.rows[0].texts))
    ]
    lines = [block for block in under if isinstance(block, Line)]
    rows = [row for grid in grids for row in grid.rows]
    voltages = [*(choice for row in rows for choice in _voltages_on(row)), *_drawn(lines)]
    texts = [
        *((text, row.place) for row in rows for text in row.texts),
        *((x.text, x.place) for x in lines),
    ]
    accuracies = [
        *(choice for row in rows for choice in _accuracy_on(row)),
        *(
            Choice(c, Decimal(p), place)
            for t, place in texts
            for c, p in _DRAWN_ACCURACY.findall(t)
        ),
    ]
    entries = sum(bool(_ANY_ENTRY.search(line.text)) for line in lines)
    entries += sum(bool(re.fullmatch(r"[1-9]{1,3}", row.cells[0].plain)) for row in rows)
    by_code = {choice.code: choice for choice in reversed(voltages)}
    by_value = tuple(sorted(by_code.values(), key=lambda choice: choice.value))
    grades = tuple({choice.code: choice for choice in accuracies}.values())
    halves = tuple(choice for row in rows for choice in _half_on(row))
    return OrderKey(by_value, grades, halves, is_read=entries > 1)


def _under_headings(blocks: Sequence[Line | Grid]) -> Iterator[Line | Grid]:
    """What follows an ordering heading on its page, up to the key to the package's marking."""
    reach, page = 0, None
    for block in blocks:
        own_page = (block if isinstance(block, Line) else block.rows[0]).place.page
        text = simplified(block.text) if isinstance(block, Line) else ""
        if HEADING.match(text):
            reach, page = _REACH, own_page
        elif isinstance(block, Grid) and _DESIGNATOR.fullmatch(block.rows[0].cells[0].plain):
            yield block  # it may stand far from its heading, or on the next page
        elif own_page != page or _MARKING.match(text) or (page is None and section_of(text)):
            reach = 0
        elif reach:
            reach -= 1
            yield block


def _voltages_on(row: GridRow) -> Iterator[Choice]:
    """The codes on a line such as `①② | Output voltage | 12~50 | e.g. 30 for 3.0 V`."""
    texts = [simplified(text) for text in row.texts]
    is_about = bool(_ABOUT_VOLTAGE.search(" ".join(texts)))
    designator = re.fullmatch(r"([1-9])\d{0,2}", texts[0]) if len(texts) > 1 else None
    after = int(designator[1]) - 1 if designator else None
    for text in texts[1:] if is_about else ():
        if span := _CODE_RANGE.fullmatch(text):
            for tenths in range(int(span[1]), int(span[2]) + 1):
                yield Choice(f"{tenths:02}", Decimal(tenths) / 10, row.place, after)
    for cell in dict.fromkeys(row.cells):
        yield from _entries(cell.text, row.place, after)
    for at, (code, text) in enumerate(pairwise(texts)):
        volts = re.fullmatch(rf"(?:\D{{0,16}}[ :=])?{_VOLTS} ?(V?)(?:(?<=V) ?\D{{1,20}})?", text)
        if volts and re.fullmatch(_CODE, code) and (volts[2] or is_about):
            choice = Choice(code, Decimal(volts[1]), row.place, after if at else None)
            yield from [choice] if _is_placed(choice) and volts[1] != code else []


def _accuracy_on(row: GridRow) -> Iterator[Choice]:
    if any(_ABOUT_ACCURACY.search(simplified(text)) for text in row.texts):
        for code, text in pairwise(row.texts[1:]):
            digit = re.fullmatch(r"(?:\d ?/ ?)?(\d)(?: ?\(\*\d\))?", code)
            if digit and (percent := _PERCENT.search(text)):
                yield Choice(digit[1], Decimal(percent[1]), row.place)


def _half_on(row: GridRow) -> Iterator[Choice]:
    """A line such as `④ | Accuracy | A | ±2%, e.g. 2.85V`."""
    if len(row.texts) > 2 and any(re.search("(?i)accura|decimal|精度|小数", t) for t in row.texts):
        code, text = row.texts[-2:]
        if re.fullmatch(r"[A-Z](?: ?\(\*\d\))?", code) and _HALF.search(text):
            percent = _PERCENT.search(text)
            yield Choice(code[0], Decimal(percent[1] if percent else 0), row.place)


def _entries(text: str, place: Place, after: int | None = None) -> list[Choice]:
    found = [(code, volts) for code, volts in _ENTRY.findall(simplified(text))]
    found += [(code, volts) for volts, code in _REVERSED.findall(text) if not found]
    choices = [Choice(code, Decimal(volts), place, after) for code, volts in found]
    return [choice for choice in choices if _is_placed(choice) or _is_alone(choice, text)]


def _is_placed(choice: Choice) -> bool:
    """A letter could be found anywhere in a code, so it counts only where its place is known."""
    return spells(choice.code, choice.value) or choice.after is not None


def _is_alone(choice: Choice, text: str) -> bool:
    """`1H : 1.85V` on a line of its own."""
    return choice.code[0].isdigit() and bool(_ENTRY.fullmatch(text))


def _drawn(lines: Sequence[Line]) -> list[Choice]:
    """The entries beside the lines of a drawing. Dots between two stand for each 0.1 V between."""
    choices: list[Choice] = []
    is_gap = False
    for line in lines:
        found = _entries(line.text, line.place)
        if found and is_gap and all(len(c.code) == 2 and c.code.isdigit() for c in choices[-1:]):
            between = range(int(choices[-1].code) + 1, int(found[0].value * 10))
            choices += [Choice(f"{n:02}", Decimal(n) / 10, line.place) for n in between]
        choices += found
        is_gap = bool(choices and _GAP.fullmatch(line.text))
    return choices
