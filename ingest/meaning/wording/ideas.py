"""The words of a cell, and the ideas that they stand for in `synonyms.toml`."""

import re
from collections.abc import Sequence
from functools import cache

from chipdb.core.traditional import simplified
from chipdb.data import word_list

LONGEST = 160
"""Characters of a cell that are read. What names a row stands at the start."""

_PREFIX = re.compile(r"\b(over|under|pre|re|dis|shut|stand|drop|lock|soft|start|time|feed)[- ]+")
_TOKEN = re.compile(r"[a-zθψηδ]+|[\u3400-\u9fff]|(?<![\d.])[0-3](?![\d.])")


def tokens_of(text: str) -> list[str]:
    """Latin words, Chinese characters, and the small numbers that count a stage."""
    return _TOKEN.findall(_PREFIX.sub(r"\1", simplified(text[:LONGEST]).casefold()))


def ideas_in(tokens: Sequence[str]) -> frozenset[str]:
    meanings, pattern = _synonyms()
    return frozenset(idea for word in pattern.findall(" ".join(tokens)) for idea in meanings[word])


def unexplained(tokens: Sequence[str]) -> int:
    """How many words stand for no idea. Two characters make a word; "of" and "the" do not."""
    rest = _synonyms()[1].sub("", " ".join(tokens)).split()
    return sum(2 * (len(token) > 3) if token.isascii() else 1 for token in rest) // 2


@cache
def _synonyms() -> tuple[dict[str, list[str]], re.Pattern[str]]:
    meanings = {
        " ".join(tokens_of(word)): ideas.split("+")
        for ideas, words in word_list("synonyms").items()
        for word in words.split()
    }
    longest_first = sorted(meanings, key=len, reverse=True)
    words = (word + r"\b" * (len(word.rpartition(" ")[2]) <= 3) for word in longest_first)
    return meanings, re.compile(rf"\b({'|'.join(words)})[a-z]*")
