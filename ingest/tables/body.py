"""The rows of a parameter table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from chipdb.core.records import Flag, Printed, Row, Section
from chipdb.core.rows import flagged
from chipdb.core.text import CHINESE
from chipdb.core.units import parse_unit
from chipdb.ingest.headings import LIMITS, VALUES, Role, section_of
from chipdb.ingest.layout import Cell, Doubt, GridRow
from chipdb.ingest.tables.expected_units import expected_unit
from chipdb.ingest.tables.findings import Context
from chipdb.ingest.tables.header import Header, ValueGroup
from chipdb.ingest.tables.numbers import spread_out, with_numbers
from chipdb.ingest.tables.packed import lines_unpacked
from chipdb.ingest.tables.values import NUMBER, parse_range, parse_value, split_notes

_THERMAL_SYMBOL = re.compile(r"(?:R?[θΘ]|[Ψψ]|Rth) ?(?:J-?[A-Z]|\(J-?[A-Z]\))")
_BRACKETED_SYMBOL = re.compile(r"(?:\(|, )([VITRft][A-Za-z]{1,4})\)?$")
_LABELLED_VALUE = re.compile(rf"([A-Za-z]\S+) ({NUMBER} ?\S{{0,4}})")
_CONDITION = re.compile(r"\(?[-+\w.°()]{1,12} ?[=≤<>≥]", re.ASCII)
_NO_SPACE = re.compile(rf"(?<={CHINESE.pattern})\s(?={CHINESE.pattern})|(?<=[\w/]-)\n")


class ParameterTable:
    """Reads the body of a table row by row, remembering what a blank cell continues."""

    def __init__(
        self, header: Header, section: Section, conditions: str, variant: str, context: Context
    ) -> None:
        self._context = context
        self.header = header
        self._template = Row(section=section, table_conditions=conditions, part=variant)
        self._above = Row()
        self._group = ""

    @property
    def variant(self) -> str:
        return self._template.part

    def read(self, body: Iterable[GridRow]) -> Iterator[tuple[Row, Context]]:
        values = [at for at, role in enumerate(self.header.roles) if role in VALUES]
        units = self.header.columns(Role.UNIT)
        for line in (one for row in body for one in lines_unpacked(row, values, units)):
            if not line.texts:
                continue
            if len(set(line.texts)) == 1 and not self._is_lone_value(line):
                self._begin_group(line.texts[0])
                continue
            line = self._realigned(line)
            described = self._described(line)
            for group in self.header.groups:
                context = replace(self._context, column=group.label)
                yield from ((row, context) for row in self._rows(line, described, group))

    def _is_lone_value(self, line: GridRow) -> bool:
        return parse_value(line.texts[0]).number is not None and not line.cells[0].text

    def _begin_group(self, title: str) -> None:
        """A title across the table may start another section, or head the rows below it."""
        section = section_of(title)
        if section and section != "other":
            self._template = replace(self._template, section=Section(section))
        self._above = Row(name=title)
        self._context = replace(self._context, group=title)
        # A title such as `3.3V version` or `TA = 85°C` tells the rows below from those above.
        self._group = (
            title if re.search(r"\d ?(V|°C)|[A-Z]{2}\d{3}", title) and len(title) < 60 else ""
        )

    def _realigned(self, line: GridRow) -> GridRow:
        """A lost tab or a miscounted merged cell moves the values, as the unit's place shows."""
        units, roles = self.header.columns(Role.UNIT), self.header.roles
        if len(units) != 1 or _is_unit(line.cells[units[0]]):
            return line
        found = next((at for at in reversed(range(len(roles))) if self._is_stray_unit(line, at)), 0)
        if not found:
            return line
        shift, cells = units[0] - found, line.cells
        if shift < 0:
            first = min(at for at, role in enumerate(roles) if role in (*VALUES, Role.UNIT))
            cells = cells[:first] + cells[first - shift :] + (Cell(),) * -shift
        else:
            first = found
            while first > 1 and parse_value(cells[first - 1].plain).number is not None:
                first -= 1
            cells = cells[:first] + (Cell(),) * shift + cells[first:-shift]
        why = f"the row has {'more' if shift < 0 else 'fewer'} cells than the header"
        doubt = Doubt(Flag.UNREAD_CELL, f"{why}; aligned by its unit")
        return replace(line, cells=cells, doubts=(*line.doubts, doubt))

    def _is_stray_unit(self, line: GridRow, at: int) -> bool:
        """A unit in the wrong column; but a symbol or a test circuit may be called `A`."""
        text, role = line.cells[at].plain, self.header.roles[at]
        if not _is_unit(line.cells[at]) or (role == Role.NOTES and text in "AFHS"):
            return False
        before = (cell.plain for cell in line.cells[max(at - 3, 0) : at])
        is_outside = not any(self.header.roles[at:])
        return (
            role in VALUES
            or is_outside
            or any(parse_value(text).number is not None for text in before)
        )

    def _described(self, line: GridRow) -> Row:
        """The row without its values: symbol, name, conditions, unit and footnotes."""
        taken: set[Cell] = set()
        marks: list[str] = []

        def texts(role: Role) -> list[str]:
            cells = dict.fromkeys(line.cells[at] for at in self.header.columns(role))
            found = []
            for cell in (cell for cell in cells if cell not in taken):
                text, notes = split_notes(_NO_SPACE.sub("", cell.text), bare_marks=False)
                marks.extend(notes)
                found += (
                    [text] if parse_value(text).text or (role, text) == (Role.UNIT, "NA") else []
                )
            taken.update(cells)
            return found

        names = texts(Role.NAME)
        symbol, conditions = " ".join(texts(Role.SYMBOL)), texts(Role.CONDITIONS)
        taken.clear()
        unit = "".join(texts(Role.UNIT))
        marks += ["●" for cell in line.cells if set(cell.plain) in ({"●"}, {"•"})]
        marks += ["bold"] if line.bold_values else []
        conditions = [*filter(_CONDITION.match, names), *conditions, *filter(None, [self._group])]
        name = " ".join(dict.fromkeys(name for name in names if not _CONDITION.match(name)))
        row = replace(
            self._template,
            own_conditions=", ".join(_temperature_named(c.rstrip(",;")) for c in conditions),
            printed=Printed(unit=unit),
            place=line.place,
        )
        row = named(row, name, symbol, marks)
        for doubt in line.doubts:
            row = flagged(row, doubt.flag, doubt.note, doubt=True)
        self._above = row = self._continued(row)
        return row

    def _continued(self, row: Row) -> Row:
        """Fill in what a lost merged cell held. A value is never taken from above."""
        above, roles = self._above, self.header.roles
        symbol_first = Role.SYMBOL in roles and Role.NAME not in roles[: roles.index(Role.SYMBOL)]
        if not row.name and not (row.symbol and symbol_first):
            row = replace(row, name=above.name, symbol=row.symbol or above.symbol)
            row = replace(row, footnotes=row.footnotes or above.footnotes)
        spilled = parse_value(row.printed.unit).number is not None  # the max, copied rightwards
        if Role.UNIT in roles and (spilled or not row.printed.unit):
            unit, expected = parse_unit(above.printed.unit), expected_unit(row.name, row.symbol)
            fits = row.name == above.name or (unit is not None and unit.stored == expected)
            row = replace(row, printed=Printed(unit=above.printed.unit if fits else ""))
            if row.printed.unit:
                # Another parameter may well have another prefix.
                doubt = row.name != above.name and _stored(row) != row.printed.unit
                row = flagged(
                    row, Flag.UNIT_REPAIRED, "the unit is that of the row above", doubt=doubt
                )
        if symbol_first and not row.symbol and _stored(row) == _stored(above):
            row = replace(row, symbol=above.symbol)
        return row

    def _rows(self, line: GridRow, row: Row, group: ValueGroup) -> Iterator[Row]:
        """One row, or one for each line where the value cells hold several."""
        cells = {role: _filled(line, columns) for role, columns in group.columns.items()}
        if len(self.header.groups) > 1 and group.label:
            row = replace(
                row, own_conditions=", ".join(filter(None, (row.own_conditions, group.label)))
            )
        stacks = {role: _stacked(found[-1].text) for role, found in cells.items() if found}
        for found in cells.values():  # a value column split in two: `SOT-23 | 250`
            labels = [cell.plain for cell in found[:-1]]
            row = replace(
                row, own_conditions=", ".join(filter(None, (row.own_conditions, *labels)))
            )
        if len({id(found[-1]) for found in cells.values() if found}) == 1 and len(stacks) > 1:
            stacks = {Role.VALUE: next(iter(stacks.values()))}  # one cell across min, typ and max
        count = max(map(len, stacks.values()), default=0)
        # A limit in percent can serve every line; a lone number may belong to any one of them.
        if any(len(stack) != count and not stack[0].endswith("%") for stack in stacks.values()):
            row = flagged(
                row, Flag.UNREAD_CELL, "its cells hold unequal numbers of values", doubt=True
            )
        for number in range(count):
            texts = {role: stack[min(number, len(stack) - 1)] for role, stack in stacks.items()}
            found_row = _with_values(self._line_of(line, row, number, count), texts, group.unit)
            if self._is_variant_label(found_row):
                self._template = replace(self._template, part=" ".join(line.texts))
            elif found_row.has_values or self._says_something(line, found_row):
                yield found_row

    def _line_of(self, line: GridRow, row: Row, number: int, count: int) -> Row:
        """The conditions and unit of one value line, where their cells have a line for each."""
        for role in (Role.CONDITIONS, Role.UNIT) if count > 1 else ():
            cells = _filled(line, self.header.columns(role))
            if len(cells) == 1 and len(lines := cells[0].text.split("\n")) == count:
                text = split_notes(lines[number], bare_marks=False)[0]
                own = replace(row, own_conditions=text)
                row = replace(row, printed=Printed(unit=text)) if role == Role.UNIT else own
        return row

    def _says_something(self, line: GridRow, row: Row) -> bool:
        """A formula or a word is a value only on a line that has something else on it too."""
        beside = (
            c.text
            for c, role in zip(line.cells, self.header.roles, strict=True)
            if role not in VALUES
        )
        return row.printed != Printed(unit=row.printed.unit) and any(beside)

    @staticmethod
    def _is_variant_label(row: Row) -> bool:
        """A part's name above the values says whose they are."""
        cells = (row.printed.min, row.printed.typ, row.printed.max)
        is_name = any(re.fullmatch(r"[A-Z]{1,5}\d{3}[\w+-]*", cell) for cell in cells)
        return (
            is_name
            and not row.has_values
            and not row.own_conditions
            and len(set(cells) - {""}) == 1
        )


def named(row: Row, name: str, symbol: str = "", marks: Sequence[str] = ()) -> Row:
    """`row` with its name and symbol, cleared of the marks that stand on them."""
    marks = [*marks, *re.findall(r"\*+\d?", f"{symbol} {name}")]
    name, symbol = (re.sub(r"\*+\d?", "", text).strip(" :") for text in (name, symbol))
    if not symbol and (found := _THERMAL_SYMBOL.search(name)):
        symbol = found[0]
        name = re.sub(r"^\S+ (?=[A-Z])", "", name) if found.start() == 0 else name
    elif not symbol and re.fullmatch("[VI][A-Z]{1,4}", name):
        symbol = name
    elif not symbol and (found := _BRACKETED_SYMBOL.search(name)) and _is_symbol(found[1], name):
        symbol = found[1]
    marks += re.findall(r" \((\d)\)$", name)
    return replace(row, name=name, symbol=symbol, footnotes=tuple(dict.fromkeys(marks)))


def _is_symbol(letters: str, name: str) -> bool:
    """`(VIN)` after a voltage is its symbol; `(PWM)` after a current is not."""
    return bool(expected_unit(name, letters)) and not letters.istitle()


def _with_values(row: Row, cells: dict[Role, str], header_unit: str) -> Row:
    texts, marks = {}, list(row.footnotes)
    for role, cell in cells.items():
        text, notes = split_notes(cell)
        texts[role] = parse_value(text).text
        marks += notes
    unit = row.printed.unit or header_unit
    given = [text for text in texts.values() if text]
    if len(given) == 1 and (labelled := _LABELLED_VALUE.fullmatch(given[0])):
        row, given = (
            replace(row, own_conditions=f"{row.own_conditions} {labelled[1]}".strip()),
            [labelled[2]],
        )
        texts = {role: text and labelled[2] for role, text in texts.items()}
    if len(given) == 1 and (texts.get(Role.VALUE) or parse_range(given[0])):
        printed = spread_out(given[0], unit, row.section)
    else:
        low, typical, high = (texts.get(role, "") for role in LIMITS)
        printed = Printed(low, typical, high, unit)
    return with_numbers(replace(row, printed=printed, footnotes=tuple(dict.fromkeys(marks))))


def _is_unit(cell: Cell) -> bool:
    return bool(cell.plain and parse_unit(cell.plain))


def _filled(line: GridRow, columns: Iterable[int]) -> list[Cell]:
    return [cell for cell in dict.fromkeys(line.cells[at] for at in columns) if cell.text]


def _stacked(text: str) -> list[str]:
    """The values of a cell that lists several, one to a line; otherwise the cell as one."""
    lines = text.split("\n")
    values = [parse_value(split_notes(line)[0]) for line in lines]
    return lines if all(v.number is not None or not v.text for v in values) else [text]


def _stored(row: Row) -> str | None:
    unit = parse_unit(row.printed.unit)
    return unit.stored if unit else None


def _temperature_named(condition: str) -> str:
    """A temperature alone in its cell is the ambient."""
    return (
        f"TA = {condition}"
        if re.fullmatch(r"[-+]?\d+ ?°C( ?(to|~) ?\+?\d+ ?°C)?", condition)
        else condition
    )
