"""An English name for a row that has no vocabulary key."""

import re
from functools import cache

from chipdb.core.text import CHINESE
from chipdb.core.traditional import simplified
from chipdb.data import word_list


def english_name(name: str) -> str:
    """`name` put into English term by term; empty if the glossary does not cover all of it."""
    if not CHINESE.search(name):
        return name
    glossary, terms = _glossary()
    english = " ".join(terms.sub(lambda term: f" {glossary[term[0]]} ", simplified(name)).split())
    english = re.sub(r"(?<=\() | (?=[),:])", "", english.replace("、", ", "))
    return "" if CHINESE.search(english) else english[0].upper() + english[1:]


@cache
def _glossary() -> tuple[dict[str, str], re.Pattern[str]]:
    glossary = word_list("glossary")
    return glossary, re.compile("|".join(sorted(glossary, key=len, reverse=True)))
