"""What a list says of a part besides its values: its kinds and its packages."""

import re
from collections.abc import Iterable

from chipdb.ingest.sheets.line_meaning import Line, text_of
from chipdb.ingest.sheets.line_values import is_absent
from chipdb.ingest.sheets.lists.headings import Heading, list_words

_NAMING_A_KIND = ("topology", "function", "category", "description")
_BODY_WIDTH = re.compile(r' ?\([^()]*"[^()]*\)')  # 8-SOIC (0.154", 3.90mm Width)
_BETWEEN_PACKAGES = re.compile(r" ?[,;、] ?(?![^()]*\))")


def fact(line: Line, column: str) -> str:
    text = text_of(line, column)
    return "" if is_absent(text) else text


def kinds_named(line: Line) -> tuple[str, ...]:
    words = list_words()["kinds"]
    for text in (fact(line, column) for column in _NAMING_A_KIND):
        if kinds := [kind for kind in words if text == kind or re.search(words[kind], text)]:
            return tuple(kind for kind in kinds if kind != "mosfet" or len(kinds) == 1)
    return ()


def kinds_shown(headings: Iterable[Heading]) -> tuple[str, ...]:
    """The kind for which alone some of these headings are used, if there is just one."""
    users = ({kind for m in h.meanings for kind in m.kinds or ("",)} for h in headings)
    shown = {kind for kinds in users if len(kinds) == 1 for kind in kinds if kind}
    return tuple(shown) if len(shown) == 1 else ()


def packages_of(line: Line) -> tuple[str, ...]:
    """The maker's own name for the package, or else the names of its case."""
    for text in (fact(line, "package"), fact(line, "case")):
        if text and not re.search(list_words()["trade"]["shipping"], text):
            return tuple(filter(None, _BETWEEN_PACKAGES.split(_BODY_WIDTH.sub("", text[:200]))))
    return ()


def is_adjustable(line: Line) -> bool:
    said = fact(line, "output_type") or fact(line, "description")
    return bool(re.search(list_words()["trade"]["adjustable"], said))


def is_p_channel(line: Line) -> bool:
    """Not a pair of both kinds, whose values may be either's."""
    said = fact(line, "channel") or f"{fact(line, 'category')} {fact(line, 'description')}"
    words = list_words()["channels"]
    return bool(re.search(words["p"], said)) and not re.search(words["n"], said)
