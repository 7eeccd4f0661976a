"""Drawings in which the numbers 1, 2, 3 ... go along or around a body, each with a name by it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from chipdb.ingest.layout import Figure
from chipdb.ingest.pdf.geometry import Box, Page, Word

_NUMERAL = re.compile(r"-?([1-9]\d?)-?")  # a lead beside a number looks like a minus
_MOST_NUMERALS = 400  # on a page; more are a table of data or a plot
_FEWEST, _LONGEST_ROW = 3, 7
_SHORT = 24  # characters; longer text beside a figure belongs to another column
# In points:
_LONGEST_STEP = 220.0  # from one number to the next
_IN_LINE = 5.0
_NAME_REACH = 60.0
_CAPTION_REACH = 75.0


@dataclass(frozen=True, slots=True, eq=False)
class _Label:
    text: str
    box: Box

    def centre(self, axis: int) -> float:
        return (self.box[axis] + self.box[axis + 2]) / 2


@dataclass(frozen=True, slots=True)
class _Side:
    """Numbers in a row (`axis` 0) or in a column (1)."""

    numerals: Sequence[_Label]
    axis: int

    @property
    def places(self) -> list[float]:
        return [numeral.centre(self.axis) for numeral in self.numerals]

    @property
    def level(self) -> float:
        return self.numerals[0].centre(1 - self.axis)


def read_figures(page: Page, sideways: Iterable[tuple[str, Box]]) -> list[Figure]:
    """A figure's caption is the text around it, a phrase to a line, the nearest first."""
    labels = [
        _label(word) for phrase in page.phrases for word in _with_slashes_joined(phrase.words)
    ]
    labels += [_Label(text, box) for text, box in sideways]
    numerals: dict[int, list[_Label]] = {}
    for label in labels:
        if match := _NUMERAL.fullmatch(label.text):
            numerals.setdefault(int(match[1]), []).append(label)
    if sum(map(len, numerals.values())) > _MOST_NUMERALS:
        return []
    found = [named for one in numerals.get(1, ()) if (named := _figure(one, numerals, labels))]
    boxes = [_around([*named, *named.values()]) for named in found]
    return [
        Figure(
            tuple((str(number), name.text) for number, name in enumerate(named.values(), 1)),
            _caption(box, boxes, map(_label, page.phrases)),
            page.place(box),
        )
        for named, box in zip(found, boxes, strict=True)
    ]


def _label(word: Word) -> _Label:
    return _Label(
        word.text, (word.left, word.baseline - 0.7 * word.size, word.right, word.baseline)
    )


def _with_slashes_joined(words: Sequence[Word]) -> list[Word]:
    """`LED1 / SCK` is one name."""
    joined: list[Word] = []
    for word in words:
        if joined and (word.text == "/" or joined[-1].text.endswith("/")):
            last = joined.pop()
            word = Word(last.text + word.text, last.left, word.right, word.baseline, word.size)
        joined.append(word)
    return joined


def _figure(
    one: _Label, numerals: dict[int, list[_Label]], labels: Sequence[_Label]
) -> dict[_Label, _Label]:
    """The names of the longest count from `one` that has the shape of a body."""
    count = [one]
    while following := numerals.get(len(count) + 1):
        nearest = min(following, key=lambda label: _step(count, label))
        if _gap(count[-1].box, nearest.box) > _LONGEST_STEP:
            break
        count.append(nearest)
    shapes = (_shape(count[:length]) for length in range(len(count), _FEWEST - 1, -1))
    sides = next(filter(None, shapes), None)
    if not sides or (len(sides) == 1 and len(sides[0].numerals) > _LONGEST_ROW):
        return {}
    ways = [named for outwards in (1, -1) if (named := _names(sides, labels, outwards))]
    return min(ways, key=lambda way: sum(_gap(n.box, way[n].box) for n in way), default={})


def _step(count: Sequence[_Label], label: _Label) -> float:
    """How far `label` is from the last of `count`. One in line with it is much the likelier."""
    across, down = (abs(label.centre(axis) - count[-1].centre(axis)) for axis in (0, 1))
    return math.hypot(across, down) + 2 * min(across, down)


def _shape(count: Sequence[_Label]) -> list[_Side] | None:
    """One side, two that face each other, or four."""
    for axis in (0, 1):
        first = _side(count, axis)
        rest = count[len(first.numerals) :]
        if not rest and _is_even(first):
            return [first]
        second = _side(rest, axis)
        if rest and len(second.numerals) == len(rest) and _face(first, second):
            return [first, second]
        sides = [first]
        while rest and len(sides) < 4:
            sides.append(_side(rest, 1 - sides[-1].axis))
            rest = rest[len(sides[-1].numerals) :]
        if len(sides) == 4 and not rest and _face(*sides[::2]) and _face(*sides[1::2]):
            return sides
    return None


def _side(count: Sequence[_Label], axis: int) -> _Side:
    """As many of `count` as go one way in one line."""
    length = 1
    for before, after in pairwise(count):
        way = count[1].centre(axis) - count[0].centre(axis)
        is_onward = (after.centre(axis) - before.centre(axis)) * way > 0
        if not is_onward or abs(after.centre(1 - axis) - before.centre(1 - axis)) > _IN_LINE:
            break
        length += 1
    return _Side(count[:length], axis)


def _is_even(side: _Side) -> bool:
    steps = [abs(after - before) for before, after in pairwise(side.places)]
    return max(steps) < 1.4 * min(steps)


def _face(first: _Side, second: _Side) -> bool:
    """Whether the count comes back along `second` the way that it went along `first`."""
    going, coming = first.places, second.places
    is_back = (going[-1] - going[0]) * (coming[-1] - coming[0]) <= 0
    is_opposite = abs(min(going) + max(going) - min(coming) - max(coming)) / 2 < 2 * _IN_LINE
    return is_back and is_opposite and abs(first.level - second.level) > _IN_LINE


def _names(sides: Sequence[_Side], labels: Sequence[_Label], outwards: int) -> dict[_Label, _Label]:
    """A name of its own for every number, all outside the body or all inside; or nothing."""
    numerals = [numeral for side in sides for numeral in side.numerals]
    body = _around(numerals)
    near = [x for x in labels if x not in numerals and _gap(x.box, body) < _NAME_REACH]
    named: dict[_Label, _Label] = {}
    for side in sides:
        middle = (body[1 - side.axis] + body[3 - side.axis]) / 2
        way = outwards if len(sides) == 1 or side.level > middle else -outwards
        for numeral in side.numerals:
            name = _beside(numeral, side, way, near)
            if name is None or name in named.values() or _NUMERAL.fullmatch(name.text):
                return {}
            named[numeral] = name
    return {} if len(sides) == 1 and _is_tabled(sides[0], named, outwards, labels) else named


def _is_tabled(
    side: _Side, named: dict[_Label, _Label], way: int, labels: Sequence[_Label]
) -> bool:
    """In a table or a list, more follows each name or goes before each number."""
    after = all(_beside(name, side, way, labels) for name in named.values())
    return after or all(_beside(numeral, side, -way, labels) for numeral in named)


def _beside(numeral: _Label, side: _Side, way: int, labels: Sequence[_Label]) -> _Label | None:
    """The nearest label off the side, in line with `numeral` and with no other number of it."""
    along, across = side.axis, 1 - side.axis
    pitch = min((abs(b - a) for a, b in pairwise(side.places)), default=math.inf)
    found = []
    for label in labels:
        askew = abs(label.centre(along) - numeral.centre(along))
        reach = min(pitch / 2, (label.box[along + 2] - label.box[along]) / 2 + _IN_LINE)
        is_off = (label.centre(across) - numeral.centre(across)) * way > 2
        if is_off and askew < reach and (gap := _gap(label.box, numeral.box)) < _NAME_REACH:
            found.append((gap + askew, label))
    return min(found, key=lambda one: one[0])[1] if found else None


def _caption(box: Box, figures: Sequence[Box], phrases: Iterable[_Label]) -> str:
    def distance(phrase: _Label, figure: Box) -> float:
        return _gap(phrase.box, figure) + abs(phrase.centre(0) - (figure[0] + figure[2]) / 2) / 4

    own = (
        phrase
        for phrase in phrases
        if _gap(phrase.box, box) < _CAPTION_REACH
        if len(phrase.text) <= _SHORT or (phrase.box[0] < box[2] and box[0] < phrase.box[2])
        if distance(phrase, box) <= min(distance(phrase, other) for other in figures)
    )
    return "\n".join(phrase.text for phrase in sorted(own, key=lambda p: distance(p, box)))


def _around(labels: Iterable[_Label]) -> Box:
    lefts, tops, rights, bottoms = zip(*(label.box for label in labels), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _gap(a: Box, b: Box) -> float:
    return math.hypot(max(a[0] - b[2], b[0] - a[2], 0), max(a[1] - b[3], b[1] - a[3], 0))
