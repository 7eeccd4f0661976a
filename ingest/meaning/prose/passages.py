"""A document's text outside its tables, line by line."""

import re
from bisect import bisect_right
from itertools import accumulate

from chipdb.core.records import Place
from chipdb.core.text import CHINESE
from chipdb.core.traditional import simplified
from chipdb.ingest.layout import Layout, Line, without_superscripts

Lines = list[tuple[str, Place]]
_UNFINISHED = re.compile(r"(?: (?:to|of|is|from|an?|the)|[的至为达])$")
_BROKEN = "\ufffe"  # where PDFium joined a word that a hyphen broke


def laid_lines(layout: Layout) -> Lines:
    """The lines as they stand on the pages that were laid out."""
    lines = (block for block in layout.blocks if isinstance(block, Line))
    return [(simplified(without_superscripts(line.text)), line.place) for line in lines]


def plain_lines(layout: Layout) -> Lines:
    """The lines of every page of a PDF as they were written, in which a column runs on unbroken."""
    pages = enumerate((simplified(page).replace(_BROKEN, "") for page in layout.pages), 1)
    return [(line, Place(page=n)) for n, text in pages for line in text.splitlines() if line]


class Passage:
    """Lines as one text, in which a line break stays only where it may end a sentence."""

    def __init__(self, lines: Lines) -> None:
        pieces = [_joint(lines[n - 1][0], text) + text for n, (text, _) in enumerate(lines)]
        self.text = "".join(pieces)
        self._lines, self._ends = lines, list(accumulate(map(len, pieces)))

    def line_at(self, offset: int) -> tuple[str, Place]:
        return self._lines[bisect_right(self._ends, offset)]


def _joint(previous: str, line: str) -> str:
    if "\t" in previous + line:  # two columns: the sentence does not run on at the line's start
        return "\n"
    if line[:1].islower() or _UNFINISHED.search(previous[-8:]):
        return " "
    runs_on = len(previous) > 16 and CHINESE.match(previous[-1]) and CHINESE.match(line)
    return "" if runs_on else "\n"
