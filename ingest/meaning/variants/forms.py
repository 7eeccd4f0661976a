"""Whom each row was printed for, by the names in its caption, its conditions or its own name."""

import re
from collections import defaultdict
from collections.abc import Sequence

from chipdb.core.records import Row, Section
from chipdb.core.text import fold
from chipdb.core.traditional import simplified
from chipdb.ingest.meaning.variants.kin import Kin, covers
from chipdb.ingest.tables.findings import Context

Forms = tuple[str, ...]
"""The names of variants, or the starts of their names. A row that has none holds for all."""

_LETTERS = r"[A-Z](?: ?(?:[/,、&]|and|or) ?[A-Z])*"
_SURELY = r"(?i:devices?|versions?|grades?|suffix)\b|档|版本?"
_PERHAPS = r"(?i:types?|options?|series)\b|[型级]|系列"  # as in USB Type C
_LISTED = re.compile(r"(?:^|[,;(] ?)([A-Z](?:/[A-Z])*)(?=$|[,;)])")
_BLANKED = re.compile(r"\b[A-Z]{2,5}\d+_{1,3}([A-Z](?:/[A-Z])*)\b")  # AB8__L/M
_CLIPPED = re.compile(r"(?<!\w)['’‘](\d{2,4})\b")  # '75 for AB24075
_EXCEPT = re.compile(r"(?i)(?:except|excluding|other than|除).*")


def quantity(row: Row) -> str:
    """What rows of one parameter have in common, whichever variant each is for."""
    return row.key or fold(re.sub(r"\S*\d{3}\S*", "", row.name)) or row.symbol


def without_settings(text: str) -> str:
    """`VIN = 24 V for the 12 V version` tells how that one is tested, not whose the row is."""
    return re.sub(r"(?i)(= ?[\d.]+ ?[mµ]?[VA],? ?)\(?(?:for|对于?)[^=]*?(?=\w+ ?=|$)", r"\1 ", text)


def forms_of(
    rows: Sequence[Row], contexts: Sequence[Context], kin: Kin, codes: Sequence[str]
) -> list[Forms]:
    """For each row, the variants that it names, else those of its table's caption."""
    printed = {kin.tail(code).lstrip("-")[:1] for code in codes}
    texts = [_EXCEPT.sub("", _BLANKED.sub(r"\1 devices", row.own_conditions)) for row in rows]
    worded = {letter for text in set(texts) for letter in _suffixes(text, printed)}
    worded |= {kin.tail(name) for text in set(texts) for name in kin.named_in(text)}

    numbered = [code for code in codes if len(code) == len(kin.family)]

    def named(text: str, conditions: str = "") -> Forms:
        letters = [*_suffixes(text, printed), *_listed(conditions, worded, printed)]
        heads = [head for head in kin.heads if head[-1:].isdigit()]
        names = [whole for name in kin.named_in(text) for whole in _spelled_out(name, kin)]
        names += [c for end in _CLIPPED.findall(conditions) for c in numbered if c.endswith(end)]
        return tuple(dict.fromkeys(names or (h + letter for h in heads for letter in letters)))

    own = [named(f"{text}, {row.name}", text) for row, text in zip(rows, texts, strict=True)]
    above = [
        (without_settings(r.part), _first_words(c.caption), c.heading)
        for r, c in zip(rows, contexts, strict=True)
    ]
    by_text = {texts: next(filter(None, map(named, texts)), ()) for texts in set(above)}
    captions = _telling([by_text[texts] for texts in above], rows, kin)
    has_tables = len(set(captions) - {()}) > 1
    return [
        caption
        if has_tables and len(caption) == 1 and not _narrows(by_row, caption)
        else by_row or caption
        for by_row, caption in zip(own, captions, strict=True)
    ]


def _first_words(caption: str) -> str:
    """A long line names a table's part at its start; further on, it may name any."""
    return " ".join(re.findall(r"(?m)^\W*([\w./+-]+)", caption, re.ASCII))


def _telling(captions: list[Forms], rows: Sequence[Row], kin: Kin) -> list[Forms]:
    """A name over a table of ratings, or a stranger's, counts only if another has the like table.

    Otherwise it is an example, or left over from the datasheet that this one was copied from.
    """
    stating = defaultdict(set)
    for forms, row in zip(captions, rows, strict=True):
        stating[row.section, quantity(row)].update([forms] if forms else [])
    paired = {
        (section, f) for (section, _), found in stating.items() if len(found) > 1 for f in found
    }
    return [
        forms
        if (row.section, forms) in paired
        or (row.section == Section.ELECTRICAL and all(map(kin.is_member, forms)))
        else ()
        for forms, row in zip(captions, rows, strict=True)
    ]


def _narrows(forms: Forms, captioned: Forms) -> bool:
    return bool(forms) and all(covers(captioned[0], form) for form in forms)


def _suffixes(text: str, printed: set[str]) -> list[str]:
    """The letters of "L devices" and "version A/B"; of "type C" only if a code has that suffix."""
    return [*_letters(text, _SURELY), *(c for c in _letters(text, _PERHAPS) if c in printed)]


def _letters(text: str, kind: str) -> list[str]:
    before = rf"(?<![\w.°=/])(?<!\w-)(?<!\d )({_LETTERS})[\"”]?[ -]?(?:{kind})(?! ?[Pp]ack|封装)"
    after = rf"(?:{kind}) ?({_LETTERS})(?![\w=.(]| [=<>])"
    found = re.findall(f"{before}|{after}", simplified(text), re.ASCII)
    return re.findall("[A-Z]", "".join(map("".join, found)))


def _listed(conditions: str, worded: set[str], printed: set[str]) -> list[str]:
    """`L/M/J` as a condition by itself, where those are known to be suffixes."""
    lists = (found.split("/") for found in _LISTED.findall(conditions))
    known = (f for f in lists if set(f) <= (worded | printed if len(f) > 1 else worded))
    return [letter for letters in known for letter in letters]


def _spelled_out(name: str, kin: Kin) -> list[str]:
    """`AB123X-2` is AB1231-2 and AB1232-2, if the title has those two."""
    generic = re.fullmatch(r"(.*\d)[xX](-.+)", name)
    heads = [head for head in kin.heads if generic and head[:-1] == generic[1]]
    return [head + generic[2] for head in heads] if generic and heads else [name]
