"""The rows that show, in a part's tables, what the vocabulary's formulas give."""

from dataclasses import replace

from chipdb.core.records import Part
from chipdb.core.vocabulary import vocabulary
from chipdb.spec.point import ROOM
from chipdb.spec.resolver import answers_at
from chipdb.spec.statements import from_formula, is_hearsay

__all__ = ["from_formula", "with_derived"]


def with_derived(part: Part) -> Part:
    """`part` with a row for each key that it lacks, and that a formula gives once at 25 °C.

    Rows from an earlier call are made anew, so a corrected input carries through.
    """
    stated = replace(part, rows=tuple(row for row in part.rows if not from_formula(row)))
    keys = [key for key, term in vocabulary().terms.items() if term.derive]
    found = (answers_at(stated, key, ROOM) for key in keys)
    derived = [
        answers[0].rows[0]
        for answers in found
        if len(answers) == 1 and from_formula(answers[0].rows[0])
        if not any(map(is_hearsay, answers[0].rows))
    ]
    return replace(part, rows=(*stated.rows, *derived))
