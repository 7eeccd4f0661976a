"""The words of a line in which spaces part the columns, and where each stands."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from chipdb.core import limits
from chipdb.ingest.headings import LIMITS, VALUES, Role, role_of
from chipdb.ingest.text.markup import plain_text

_WORD = re.compile(r"\S+")
PHRASE = re.compile(r"\S+(?:\s\S+)*")
FIGURE = re.compile(r"[-+±−–－<>≤≥]?[.\d][\d.,．]*%?|[-—–－/]+")

Width = Callable[[str], int]


@dataclass(frozen=True, slots=True)
class Piece:
    text: str
    left: int
    right: int

    def distance(self, other: "Piece") -> float:
        """How far the two are from being flush left, flush right or centred."""
        left, right = self.left - other.left, self.right - other.right
        return min(abs(left), abs(right), abs(left + right) / 2)


def is_aligned_header(line: str) -> bool:
    if len(line) > limits.CELL_LENGTH or not re.search(r"(?i)m[ai][xn]|typ|unit|最|[单單]位", line):
        return False
    roles = [role_of(label.text) for label in _labels(line, len)]
    has_limits = len(set(roles).intersection(LIMITS)) >= 2
    has_values = has_limits or (Role.UNIT in roles and not set(roles).isdisjoint(VALUES))
    return has_values and len(roles) > 2 and 3 * roles.count(None) <= len(roles)


def header_labels(lines: Sequence[str], at: int, width: Width) -> list[Piece]:
    """The labels of the header's line, and those that stand a line higher or lower."""
    labels = _labels(lines[at], width)
    for line in (*lines[max(at - 1, 0) : at], *lines[at + 1 : at + 2]):
        for other in _labels(line[: limits.CELL_LENGTH], width):
            is_free = all(other.right < one.left or other.left > one.right for one in labels)
            if is_free and role_of(other.text) in (
                Role.UNIT,
                Role.NAME,
                Role.SYMBOL,
                Role.CONDITIONS,
            ):
                labels.append(other)
    return sorted(labels, key=lambda label: label.left)


def _labels(line: str, width: Width) -> list[Piece]:
    """The header's words. `Test Conditions Min Typ` is three, though one space parts them."""
    labels = []
    for phrase in PHRASE.finditer(line):
        words = [word.span() for word in _WORD.finditer(line, *phrase.span())]
        while words:
            spans = [(words[0][0], end) for _, end in reversed(words[:3])]
            named = (span for span in spans if role_of(plain_text(line[slice(*span)])))
            start, end = next(named, words[0])
            labels.append(_piece(line, start, end, width))
            words = [word for word in words if word[0] >= end]
    return labels


def pieces_of(line: str, width: Width) -> Iterator[Piece]:
    """What two spaces part; and what one does, in a run of numbers such as `4.25 4.30 4.35 V`."""
    for phrase in PHRASE.finditer(line):
        words = list(_WORD.finditer(line, *phrase.span()))
        figures = [bool(FIGURE.fullmatch(word[0])) for word in words]
        is_run = sum(figures) > 1 and all(figures[:-1]) and "-" not in (w[0] for w in words[1:2])
        for match in words if is_run else [phrase]:
            yield _piece(line, *match.span(), width)


def _piece(line: str, start: int, end: int, width: Width) -> Piece:
    return Piece(line[start:end], width(line[:start]), width(line[:end]))


def shown_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
