"""From what a user typed to rows, and from a row to its place in the document."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar, cast

from chipdb.api.results import Fields, StoredRow
from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.core.records import Row
from chipdb.core.rows import rows_named
from chipdb.core.vocabulary import vocabulary
from chipdb.core.wanted import best_fitting
from chipdb.files.disk import decode

_Row = TypeVar("_Row", bound=Row)
_LINES_AROUND = 2


def matching(rows: Sequence[_Row], parameter: str | None, conditions: str = "") -> list[_Row]:
    """One part's rows of a parameter, narrowed to those that fit `conditions` best."""
    found = list(rows) if parameter is None else cast(list[_Row], rows_named(rows, parameter))
    return best_fitting(found, conditions)


def no_such_row(
    rows: Sequence[Row], part: str, parameter: str | None, conditions: str = ""
) -> NotFoundError:
    """Why `matching` found nothing, and what there is instead."""
    if conditions and (others := matching(rows, parameter)):
        there = "\n  ".join(dict.fromkeys(r.conditions or "no stated conditions" for r in others))
        return NotFoundError(
            f"{part} has no {parameter or 'row'} at {conditions}, only at:\n  {there}"
        )
    if parameter is None:
        return NotFoundError(f"{part} has no rows")
    if key := vocabulary().key_named(parameter):
        return NotFoundError(f"{key} is not specified for {part}")
    known = (name for row in rows for name in (row.key, row.symbol, row.name, row.name_en) if name)
    near = did_you_mean(parameter, known) or did_you_mean(parameter, vocabulary().terms)
    remedy = near or f" List them with: chipdb get {part}"
    return NotFoundError(f"{part} has no parameter '{parameter}'.{remedy}")


def no_such_id(part: str, row_id: str) -> NotFoundError:
    return NotFoundError(f"{part} has no row '{row_id}'; list them with: chipdb get {part} --ids")


@dataclass(frozen=True, slots=True)
class Source:
    """A row and its document. `content` is None for a bundled datasheet: it ships as facts only."""

    row: StoredRow
    content: bytes | None = field(repr=False)

    @property
    def lines(self) -> tuple[tuple[int, str], ...]:
        """The numbered lines around the row, if the document is text."""
        number = self.row.place.line
        if self.content is None or number is None or self.row.place.page:
            return ()
        try:
            lines = decode(self.content, self.row.document.name).rstrip("\n").split("\n")
        except ChipdbError:  # a workbook has row numbers too
            return ()
        first = max(number - _LINES_AROUND, 1)
        return tuple(enumerate(lines[first - 1 : number + _LINES_AROUND], first))

    def picture(self, *, close: bool = False) -> bytes:
        """A PNG of the row's page in a PDF, with the row marked; if `close`, only a band of it."""
        from chipdb.api.close_up import close_up
        from chipdb.ingest.pdf.picture import marked_page

        name = self.row.document.name
        if self.row.place.page is None:
            raise ChipdbError(f"there is no page to draw: this row is not from a PDF page ({name})")
        if self.content is None:
            raise ChipdbError(f"the database does not hold {name} itself; ingest that file first")
        return (close_up if close else marked_page)(self.content, self.row.place)

    def fields(self) -> Fields:
        return self.row.fields() | {
            "file": self.row.document.name,
            "revision": self.row.document.revision,
            "box": self.row.place.box,
            "text": dict(self.lines).get(self.row.place.line or 0),
        }
