"""Reasons to doubt a row that was read without trouble."""

from chipdb.core.quantities import format_quantity
from chipdb.core.records import Flag, Row
from chipdb.core.rows import flagged
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.ingest.meaning.wording.clues import measure_of
from chipdb.ingest.tables.expected_units import NOUNS, expected_unit

_SUBSTANTIAL = {*NOUNS, "W", "S", "H", "m"}


def checked(row: Row, cells: int = 1) -> Row:
    """`row`, flagged for review if its order, its unit or its size is not what it should be."""
    if not _in_order(row):
        row = flagged(row, Flag.OUT_OF_ORDER, "min, typ and max are out of order", doubt=True)
    expected = expected_unit(row.name, row.symbol)
    if expected and row.unit in _SUBSTANTIAL and row.unit != expected:
        note = f"the name suggests {expected}, but the unit is {row.printed.unit or row.unit}"
        row = flagged(row, Flag.UNIT_MISMATCH, note, doubt=True)
    term = vocabulary().terms.get(row.key or "")
    if term and not is_plausible(row, term, cells):
        low, high = (format_quantity(end, term.unit) for end in term.plausible)
        row = flagged(row, Flag.IMPLAUSIBLE, f"{term.key} is usually {low} to {high}", doubt=True)
    return row


def _in_order(row: Row) -> bool:
    """Rising, or for values that are not positive, rising in magnitude."""
    values = [v for v in (row.min, row.typ, row.max) if v is not None]
    return values == sorted(values) or (max(values) <= 0 and values == sorted(values, key=abs))


def is_plausible(row: Row, term: Term, cells: int = 1) -> bool:
    """Whether the values are of a size that `term` can have. The sign is the vendor's choice.

    A chip for several `cells` may state a cell's threshold for the whole pack.
    """
    if not term.plausible:
        return True
    low, high = term.plausible
    values = [v * measure_of(row.unit)[1] for v in (row.min, row.typ, row.max) if v]
    return any(
        all(low <= v / count <= high or low <= -v / count <= high for v in values)
        for count in range(1, cells + 1 if term.per_cell else 2)
    )
