"""Walks through a document and reads its parameter tables and lists, section by section."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from chipdb.core import limits
from chipdb.core.conditions import parse_conditions
from chipdb.core.records import Flag, Problem, Row, Section
from chipdb.core.units import parse_unit
from chipdb.ingest.headings import LIMITS, Role, role_of, section_of
from chipdb.ingest.layout import Doubt, Grid, GridRow, Line
from chipdb.ingest.tables.body import ParameterTable
from chipdb.ingest.tables.dimensions import is_dimension_table
from chipdb.ingest.tables.findings import Context, Findings
from chipdb.ingest.tables.footnotes import NOTE, with_footnotes
from chipdb.ingest.tables.header import Header, guessed_header, header_height, parse_header
from chipdb.ingest.tables.lists import list_rows
from chipdb.ingest.tables.packed import with_columns_unpacked
from chipdb.ingest.tables.part_names import PART_NAME
from chipdb.ingest.tables.values import parse_value

__all__ = ["Findings", "read_tables"]

_LISTED = (Section.ABSOLUTE_MAXIMUM, Section.RECOMMENDED, Section.THERMAL)
_CAPTION_LINES = 4
_GUESSED = Doubt(Flag.UNREAD_CELL, "no readable header; the columns are taken as min, typ, max")


def read_tables(blocks: Sequence[Line | Grid]) -> Findings:
    printed = sum(len(block.rows) for block in blocks if isinstance(block, Grid))
    limits.check_limit(printed, limits.DATASHEET_ROWS, "rows")
    margins = Counter(b.text for b in blocks if isinstance(b, Line) and b.running)
    walk = _Walk({text for text, count in margins.items() if count > 1})
    for block in blocks:
        if isinstance(block, Line):
            walk.line(block)
        else:
            walk.grid(block)
    walk.end_list()
    walk.found.rows = with_footnotes(walk.found.rows, [b for b in blocks if isinstance(b, Line)])
    return walk.found


class _Walk:
    def __init__(self, furniture: set[str]) -> None:
        self._furniture = furniture  # headers and footers that come again
        self._heading, self._tables = "", 0
        self.found = Findings()
        self._section: Section | None = None
        self._listed_as: Section | None = None  # the section of a list here; none after a table
        self._tables_in_section = 0
        self._conditions = ""
        self._lines: list[Line] = []  # since the last heading or table
        self._searched, self._has_entries = 1, False  # how many of them, and with what result
        self._open: ParameterTable | None = None

    def line(self, line: Line) -> None:
        section = section_of(line.text)
        # "Electrical specifications: unless noted ..." under a heading only states the conditions.
        is_preamble = self._section and len(self._lines) == 1 and re.search(r": \w", line.text)
        if section and not (is_preamble and not self._tables_in_section):
            self._begin(None if section == "other" else Section(section), line)
        self._lines.append(line)

    def _begin(self, section: Section | None, heading: Line) -> None:
        self.end_list()
        self._heading = heading.text
        # "Thermal resistance" within a list of ratings heads only the next few entries.
        in_ratings = self._listed_as == Section.ABSOLUTE_MAXIMUM and section == Section.THERMAL
        self._listed_as = self._listed_as if in_ratings else section
        if section != self._section or not re.search(r"(?i)cont|续|續", heading.text):
            self._conditions = ""
        self._section, self._tables_in_section, self._open = section, 0, None

    def end_list(self) -> None:
        if self._listed_as and self._listed_as in _LISTED:
            entries = list_rows(self._lines[1:], self._listed_as)
            self._add(self._counted((row, Context()) for row in entries))
        self._forget_lines()

    def _forget_lines(self) -> None:
        self._lines, self._searched, self._has_entries = [], 1, False

    def _add(self, found: Sequence[tuple[Row, Context]]) -> None:
        self.found.rows += [row for row, _ in found]
        self.found.contexts += [context for _, context in found]

    def _counted(self, found: Iterable[tuple[Row, Context]]) -> list[tuple[Row, Context]]:
        room = limits.DATASHEET_ROWS - len(self.found.rows)
        rows = list(islice(found, room + 1))
        limits.check_limit(len(self.found.rows) + len(rows), limits.DATASHEET_ROWS, "rows")
        return rows

    def _follows_a_list(self) -> bool:
        """Whether entries of a list stand between the heading and here."""
        unseen, self._searched = self._lines[self._searched :], max(len(self._lines), 1)
        self._has_entries = self._has_entries or any(list_rows(unseen, Section.THERMAL))
        return self._has_entries

    def grid(self, grid: Grid) -> None:
        if is_dimension_table(grid):
            self.found.other_tables.append(grid)
            return
        for head, body in _split_at_headers(with_columns_unpacked(grid).rows):
            if head:
                self._table(parse_header(head, body), head, body)
            else:
                self._headless(body, whole=len(body) == len(grid.rows))

    def _table(self, header: Header, head: Sequence[GridRow], body: Sequence[GridRow]) -> None:
        section = self._section_for(header)
        if section is None or not header.groups:
            self.found.other_tables.append(Grid((*head, *body)))
            return
        caption = self._caption()
        stated = parse_conditions(" ".join(line.text for line in caption))
        self._conditions = ", ".join(dict.fromkeys(c.text for c in stated)) or self._conditions
        page = head[0].place.page
        own = [
            line.text
            for line in caption
            if not (line.running and (line.text in self._furniture or line.place.page != page))
        ]
        variant = "\n".join(x.text for x in caption[-2:] if len(x.text) < 80 and x.text in own)
        if self._open and not PART_NAME.search(variant):
            variant = self._open.variant
        self.end_list()
        self._section, self._listed_as = section, None
        self._tables_in_section += 1
        self._tables += 1
        context = Context(self._tables, self._heading, "\n".join(own))
        self._open = ParameterTable(header, section, self._conditions, variant, context)
        found = self._counted(self._open.read(body))
        rows = [row for row, _ in found]
        if Role.UNIT not in header.roles and 3 * sum(bool(row.unit) for row in rows) <= len(rows):
            self._open = None  # numbers without units are no parameters
            return
        self._add(found)
        if body and not any(row.has_values or Flag.RELATIVE in row.flags for row in rows):
            self._report(head[0])

    def _caption(self) -> list[Line]:
        """The lines that may give the next table's conditions or variant."""
        if self._tables_in_section:  # what stands first is then the foot of the table before
            return [line for line in self._lines[-2:] if not NOTE.match(line.text)]
        return self._lines[:1] + self._lines[1:][-_CAPTION_LINES:]

    def _section_for(self, header: Header) -> Section | None:
        """A full table is electrical unless a heading of its own says otherwise."""
        full = Role.TYP in header.roles and Role.CONDITIONS in header.roles and header.has_limits
        is_first = not self._tables_in_section and not self._follows_a_list()
        if self._section is None or (full and not is_first and self._section != Section.THERMAL):
            return Section.ELECTRICAL if header.has_limits else None
        is_named = Role.NAME in header.roles or Role.SYMBOL in header.roles
        is_alike = self._open is not None and self._open.header.roles == header.roles
        may_follow = is_first or is_alike or self._section != Section.ELECTRICAL
        return self._section if header.has_limits or (is_named and may_follow) else None

    def _headless(self, rows: Sequence[GridRow], *, whole: bool) -> None:
        """The rest of the table before, a title above a header, a list, or some other table."""
        if self._open and _continues(self._open.header, rows):
            self._add(self._counted(self._open.read(rows)))
            self._forget_lines()
            return
        if self._section == Section.ELECTRICAL and (head := guessed_header(rows)):
            body = [replace(r, doubts=(*r.doubts, _GUESSED)) for r in rows if _has_number(r)]
            self._table(parse_header([head], body), [head], body)
            return
        titles = not whole and all(len(row.texts) <= 2 for row in rows)
        if not titles:
            self.found.other_tables.append(Grid(tuple(rows)))
        if titles or self._listed_as in _LISTED:
            for row in rows:
                self.line(Line(_as_entry(row), row.place, doubts=row.doubts))
        elif _looks_electrical(rows):
            self._report(rows[0])

    def _report(self, first: GridRow) -> None:
        message = "a table that looks electrical gave no rows"
        self.found.problems.append(Problem(message, first.place))


def _split_at_headers(
    rows: Sequence[GridRow],
) -> Iterator[tuple[Sequence[GridRow], Sequence[GridRow]]]:
    """Each header with the rows below it; first, with no header, what stands above them all."""
    head: Sequence[GridRow] = ()
    start = at = 0
    while at < len(rows):
        height = header_height(rows[at : at + 5])
        if height:
            labels = at > start and not head and _labels_groups(rows[at - 1], rows[at])
            if head or at - labels > start:
                yield head, rows[start : at - labels]
            head, start = rows[at - labels : at + height], at + height
        at += height or 1
    yield head, rows[start:]


def _labels_groups(above: GridRow, header: GridRow) -> bool:
    """A row of variant names that stands over several sets of min, typ and max."""
    limits = [role for role in map(role_of, header.texts) if role in LIMITS]
    return len(limits) > len(set(limits)) and len(above.texts) > 1


def _continues(header: Header, rows: Sequence[GridRow]) -> bool:
    """Whether rows without a header have the columns of the table before them."""
    if len(rows[0].cells) != len(header.roles):
        return False
    if units := header.columns(Role.UNIT):
        cells = [row.cells[units[0]].plain for row in rows if len(set(row.texts)) > 1]
        filled = [cell for cell in cells if cell]
        return bool(filled) and 2 * sum(map(_is_unit_like, filled)) >= len(filled)
    columns = [at for group in header.groups for found in group.columns.values() for at in found]
    return all(
        any(re.match(r"[-+±]?\d.*[VAWC]$", row.cells[at].plain) for at in columns) for row in rows
    )


def _is_unit_like(text: str) -> bool:
    return bool((parse_unit(text) and text not in "HFS") or re.match(r"dB|[nµu]V", text))


def _as_entry(row: GridRow) -> str:
    """A row as the line of a list, with a unit in a cell of its own joined to its value."""
    *texts, last = row.texts or [""]
    return "\t".join(texts) + (" " if parse_unit(last) else "\t") + last if texts else last


def _looks_electrical(rows: Sequence[GridRow]) -> bool:
    return sum(map(_states_a_value, rows)) >= max(2, len(rows) / 3)


def _states_a_value(row: GridRow) -> bool:
    return _has_number(row) and any(_is_unit_like(text) for text in row.texts[1:])


def _has_number(row: GridRow) -> bool:
    return any(parse_value(text).number is not None for text in row.texts)
