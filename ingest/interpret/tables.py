"""Walks through a document and reads its parameter tables and lists, section by section."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from chipdb.core.conditions import parse_conditions
from chipdb.core.records import Flag, Problem, Row, Section
from chipdb.core.rows import flagged
from chipdb.core.units import parse_unit
from chipdb.ingest.headings import LIMITS, Role, patterns, role_of, section_of, squeezed
from chipdb.ingest.interpret.header import Header, header_height, parse_header
from chipdb.ingest.interpret.lists import list_rows
from chipdb.ingest.interpret.mechanical import is_dimension_table
from chipdb.ingest.interpret.parameters import ParameterTable
from chipdb.ingest.interpret.values import parse_value
from chipdb.ingest.layout import Grid, GridRow, Line

_LISTED = (Section.ABSOLUTE_MAXIMUM, Section.RECOMMENDED, Section.THERMAL)
_CAPTION_LINES = 4
_NOTE = re.compile(r"(?i)^(?:notes? ?:?|备?注)? ?\(?(\d{1,2}|[a-h](?=\.))\)?[.:)]? ")


@dataclass(slots=True)
class Findings:
    """What the parameter tables hold. `Row.part` is the caption that may name a variant."""

    rows: list[Row] = field(default_factory=list)
    other_tables: list[Grid] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def read_tables(blocks: Sequence[Line | Grid]) -> Findings:
    walk = _Walk()
    for block in blocks:
        if isinstance(block, Line):
            walk.line(block)
        else:
            walk.grid(block)
    walk.end_list()
    notes = [b for b in blocks if isinstance(b, Line) and _says_by_design(b.text)]
    walk.found.rows = [_with_design_note(row, notes) for row in walk.found.rows]
    return walk.found


class _Walk:
    def __init__(self) -> None:
        self.found = Findings()
        self._section: Section | None = None
        self._tables_in_section = 0
        self._conditions = ""
        self._lines: list[Line] = []  # since the last heading or table
        self._open: ParameterTable | None = None

    def line(self, line: Line) -> None:
        section = section_of(line.text)
        # "Electrical specifications: unless noted ..." under a heading only states the conditions.
        is_preamble = self._section and len(self._lines) == 1 and re.search(r": \w", line.text)
        if section and not (is_preamble and not self._tables_in_section):
            self.end_list()
            continued = section == self._section and re.search(r"(?i)cont|续", line.text)
            self._conditions = self._conditions if continued else ""
            self._section = None if section == "other" else Section(section)
            self._tables_in_section, self._open = 0, None
        self._lines.append(line)

    def end_list(self) -> None:
        if self._section in _LISTED and self._section and not self._tables_in_section:
            self.found.rows += list_rows(self._lines[1:], self._section)
        self._lines = []

    def grid(self, grid: Grid) -> None:
        if is_dimension_table(grid):
            self.found.other_tables.append(grid)
            return
        for head, body in _split_at_headers(grid.rows):
            if head:
                self._table(parse_header(head, body), head, body)
            else:
                self._headless(body, whole=len(body) == len(grid.rows))

    def _table(self, header: Header, head: Sequence[GridRow], body: Sequence[GridRow]) -> None:
        section = self._section_for(header)
        if section is None or not header.groups:
            self.found.other_tables.append(Grid((*head, *body)))
            return
        caption = self._lines[:1] + self._lines[1:][-_CAPTION_LINES:]
        if self._tables_in_section:  # what stands first is then the foot of the table before
            caption = [line for line in self._lines[-2:] if not _NOTE.match(line.text)]
        text = " ".join(line.text for line in caption)
        stated = ", ".join(dict.fromkeys(condition.text for condition in parse_conditions(text)))
        self._conditions = stated or self._conditions
        self.end_list()
        self._section = section
        self._tables_in_section += 1
        short = "\n".join(
            line.text for line in caption[-2:] if len(line.text) < 80 and not line.running
        )
        variant = short if not self._open or re.search(r"[A-Z]\d\d", short) else self._open.variant
        self._open = ParameterTable(header, section, self._conditions, variant)
        rows = list(self._open.read(body))
        if Role.UNIT not in header.roles and not any(row.unit for row in rows):
            self._open = None  # numbers without units are no parameters
            return
        self.found.rows += rows
        if body and not any(row.has_values or Flag.RELATIVE in row.flags for row in rows):
            self._report(head[0])

    def _section_for(self, header: Header) -> Section | None:
        """A full table is electrical unless a heading of its own says otherwise."""
        full = Role.TYP in header.roles and Role.CONDITIONS in header.roles and header.has_limits
        is_first = not self._tables_in_section and not any(
            list_rows(self._lines[1:], Section.THERMAL)
        )
        if self._section is None or (full and not is_first and self._section != Section.THERMAL):
            return Section.ELECTRICAL if header.has_limits else None
        is_named = Role.NAME in header.roles or Role.SYMBOL in header.roles
        is_alike = self._open is not None and self._open.header.roles == header.roles
        may_follow = is_first or is_alike or self._section != Section.ELECTRICAL
        return self._section if header.has_limits or (is_named and may_follow) else None

    def _headless(self, rows: Sequence[GridRow], *, whole: bool) -> None:
        """The rest of the table before, a title above a header, a list, or another kind of table."""
        if self._open and _continues(self._open.header, rows):
            self.found.rows += self._open.read(rows)
            self._lines = []
            return
        titles = not whole and all(len(row.texts) <= 2 for row in rows)
        if not titles:
            self.found.other_tables.append(Grid(tuple(rows)))
        if titles or (self._section in _LISTED and not self._tables_in_section):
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
        return any(cells) and 2 * sum(bool(c and _is_unit_like(c)) for c in cells) >= sum(
            map(bool, cells)
        )
    columns = [at for group in header.groups for found in group.columns.values() for at in found]
    return all(
        any(re.match(r"[-+±]?\d.*[VAWC]$", row.cells[at].plain) for at in columns) for row in rows
    )


def _is_unit_like(text: str) -> bool:
    return bool(parse_unit(text) or re.match(r"dB|[nµu]V", text))


def _as_entry(row: GridRow) -> str:
    """A row as the line of a list, with a unit in a cell of its own joined to its value."""
    *texts, last = row.texts or [""]
    return "\t".join(texts) + (" " if parse_unit(last) else "\t") + last if texts else last


def _looks_electrical(rows: Sequence[GridRow]) -> bool:
    def states_a_value(row: GridRow) -> bool:
        has_unit = any(
            text in ("V", "mV", "A", "mA", "µA", "uA", "ms", "mΩ") for text in row.texts[1:]
        )
        return has_unit and any(parse_value(text).number is not None for text in row.texts)

    return sum(map(states_a_value, rows)) >= max(2, len(rows) / 3)


def _says_by_design(text: str) -> bool:
    return bool(patterns("phrases")["by_design"].search(squeezed(text)))


def _with_design_note(row: Row, notes: Sequence[Line]) -> Row:
    """Flag a row whose footnote says that it is not tested. Numbers start anew at each table."""
    for note in notes if row.footnotes else ():
        number = _NOTE.match(note.text)
        mark = "*" if "*" in note.text else number[1] if number else None
        pages, lines = (
            (note.place.page or 0) - (row.place.page or 0),
            (note.place.line or 0) - (row.place.line or 0),
        )
        if mark in row.footnotes and 0 <= pages <= 2 and 0 <= lines <= 100:
            return flagged(row, Flag.BY_DESIGN)
    return row
