"""How a title counts the cells in series: "single-cell", "3/4/5 节", "2- to 4-series"."""

import re
from collections.abc import Iterable

from chipdb.core.records import Trait
from chipdb.core.traditional import simplified

_WORDS = ("single one 单 一", "dual two 双 两 二", "three 三", "four 四", "five 五", "six 六")
_NUMERALS = {word: count for count, words in enumerate(_WORDS, 1) for word in words.split()}
_COUNT = rf"(?<![a-z\d.])(?:1\d|[1-9])|(?<![a-z])(?:{'|'.join(_NUMERALS)})"
_CELLS = r"[- ]?(?:series|serial|cells?)|s(?= (?:li|batt|cell))| ?[节串]"
_BETWEEN = r"[- ]*(?:,? ?(?:to|or|and)|[,/~、至到或-]) ?"
_PHRASE = re.compile(rf"(?:(?:{_COUNT})(?:{_CELLS})?{_BETWEEN}){{0,6}}(?:{_COUNT})(?:{_CELLS})")


def cell_counts(text: str) -> list[int]:
    """The numbers in the first phrase that counts cells, in rising order."""
    phrase = _PHRASE.search(simplified(text).casefold())
    words = re.findall(_COUNT, phrase[0]) if phrase else []
    return sorted({_NUMERALS.get(word) or int(word) for word in words})


def most_cells(traits: Iterable[Trait]) -> int:
    """The most cells that a chip with these traits is for."""
    return next((int(one.value.split("-")[-1]) for one in traits if one.name == "cells"), 1)
