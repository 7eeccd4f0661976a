"""A datasheet without its vendor's sentences: what may be bundled in the library."""

import re
from collections.abc import Iterable
from dataclasses import astuple, replace

from chipdb.core.conditions import parse_conditions
from chipdb.core.records import Datasheet, Part, Printed, Row
from chipdb.core.text import fold
from chipdb.core.vocabulary import vocabulary

_WORD = r"[A-Za-z][a-z]+(?:-[a-z]+)?"
_LONG_RUN = re.compile(rf"(?:\b(?:{_WORD}|a)\b[ ()/]+){{8}}{_WORD}|[一-鿿]{{17}}")
_VERB = re.compile(
    r"\bis\b(?! open(?:,|$))"  # the state of a pin is a condition
    r"|\b(?:are|was|be|will|may|can|must|should|shall|has|have|remains?|takes?|occurs?)\b"
    r"|\b(?i:showing|indicates|restricts|latches|causes|turns|goes|becomes)\b"
    r"|\b(?:Add|Apply|Connect|Measure|Clear|Cycle(?= power))\b"  # an instruction
    r"|\bwhen (?:the|a)\b|[。]|可以|将会|必须|应该|建议|请"
)
_CLAUSE = re.compile(r"(?<=[,;，；。])(?!\d{3})|(?<=[a-z]\.) ")
_SHORT = 30  # characters; `CE is low` is a condition
_QUOTED = 40  # characters that a note of ours may share with the document


def facts_only(sheet: Datasheet, text: str) -> Datasheet:
    """`text` is the document's own, by which a note that quotes it is told."""
    folded = fold(text)
    rows = tuple(_row(row, folded) for row in sheet.rows)
    parts = tuple(_part(part, folded) for part in sheet.parts)
    return Datasheet(document=sheet.document, rows=rows, parts=parts)


def is_sentence(text: str) -> bool:
    """A long run of plain words, or more than a few words around a verb."""
    width = len(text.encode("gbk", "replace"))  # a Chinese character counts twice
    return bool(_LONG_RUN.search(text) or (width > _SHORT and _VERB.search(text)))


def _part(part: Part, document: str) -> Part:
    return replace(
        part,
        rows=tuple(_row(row, document) for row in part.rows),
        pins=tuple(pin for pin in part.pins if not is_sentence(pin.name)),
        traits=tuple(trait for trait in part.traits if not is_sentence(trait.value)),
    )


def _row(row: Row, document: str) -> Row:
    term = vocabulary().terms.get(row.key or "")
    name = _without_sentences(row.name) or (term.en if term and row.name else "")
    is_ours = term is not None and row.name_en == term.en
    return replace(
        row,
        symbol=_without_sentences(row.symbol),
        name=name,
        name_en=row.name_en
        if is_ours or (name == row.name and not is_sentence(row.name_en))
        else "",
        own_conditions=_without_sentences(row.own_conditions),
        table_conditions=_without_sentences(row.table_conditions),
        printed=Printed(*map(_without_sentences, astuple(row.printed))),
        notes=tuple(note for note in row.notes if not _quotes(note, document)),
        footnotes=tuple(mark for mark in row.footnotes if not is_sentence(mark)),
    )


def _without_sentences(text: str) -> str:
    """Clause by clause. Of a sentence, only the conditions that it states are kept."""
    if not is_sentence(text):
        return text
    return ", ".join(fact for clause in _CLAUSE.split(text) for fact in _facts(clause) if fact)


def _facts(clause: str) -> Iterable[str]:
    if _LONG_RUN.search(clause) or _VERB.search(clause):
        return (condition.text for condition in parse_conditions(clause))
    return [clause.strip(" ,;.，；")]


def _quotes(note: str, document: str) -> bool:
    folded = fold(note)
    size = _QUOTED if note.isascii() else _QUOTED // 2
    return any(folded[start : start + size] in document for start in range(len(folded) - size + 1))
