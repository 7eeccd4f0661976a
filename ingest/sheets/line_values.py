"""The min, typ and max of a parameter sheet's row.

A datasheet's odd cell is flagged, because nobody can mend it. A sheet's is refused.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from unicodedata import normalize

from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import DIGITS, Quantity, parse_quantity
from chipdb.core.records import Flag, Printed, Row
from chipdb.core.rows import flagged
from chipdb.core.text import tidy
from chipdb.core.units import NUMBER, RESISTANCE, TIME, Dimension, Unit, parse_unit
from chipdb.core.vocabulary import vocabulary
from chipdb.files.saved_tables import Cell, Table
from chipdb.ingest.tables.expected_units import expected_unit, is_conductance
from chipdb.ingest.tables.values import parse_formula, parse_range

VALUES = ("min", "typ", "max")

_Written = dict[str, tuple[Cell, str]]

_ABSENT = re.compile(r"[-—―/]*|(?i:n/a|n\.a\.)|NA|无")  # nA is a unit
_NUMBER = re.compile(rf"([-+]? ?{DIGITS}) ?(.*)")
_RESISTOR_CODE = re.compile(r"R[0-9]*|[kKM][0-9]+")
_WORD = re.compile(r"[^\W\d]+[0-9]*")
_MISPRINT = re.compile("M[AaVvWwSs]|mhz|mHZ")  # milli or mega?
_FOOTNOTE = re.compile(r"(?<=[^\s(])(?<!10)(?: ?\(([0-9]{1,2})\)|([¹²³⁴⁵⁶⁷⁸⁹]))$")


def with_values(row: Row, cells: Mapping[str, Cell], table: Table) -> Row:
    """`row` with its numbers in the stored unit, which fits its key if it has one."""
    written, footnotes = _written(cells, table)
    stated = {column: _stated_unit(column, cells, table) for column in VALUES}
    units: list[Unit] = []
    numbers: dict[str, float] = {}
    spread = _range_spread(written)
    for column, (cell, text) in spread.items():
        try:
            row, quantity = _quantity(row, text, stated[column])
        except ChipdbError as error:
            if not _is_relative(text):
                raise cell.error(error) from error
            row = flagged(row, Flag.RELATIVE)
            continue
        if units and quantity.unit.stored != units[0].stored:
            other = f"in {units[0].symbol}" if units[0].symbol else "without a unit"
            raise cell.error(f"'{cell.text}' does not go with the row's other value, {other}")
        units.append(quantity.unit)
        numbers[column] = quantity.stored
    as_typed = {column: tidy(cell.text) for column, (cell, _) in written.items()}
    shown = as_typed if spread is written else {c: text for c, (_, text) in spread.items()}
    unit = next(filter(None, stated.values()), "")
    printed = [*(shown.get(column, "") for column in VALUES), unit]
    return replace(
        row,
        min=numbers.get("min"),
        typ=numbers.get("typ"),
        max=numbers.get("max"),
        unit=(units[0] if units else _unit(unit)).stored,
        printed=Printed(*printed),
        footnotes=(*row.footnotes, *footnotes),
    )


def is_absent(text: str) -> bool:
    return bool(_ABSENT.fullmatch(tidy(text)))


def _written(cells: Mapping[str, Cell], table: Table) -> tuple[_Written, list[str]]:
    """The cells that say something, each with its text, and apart from them the footnote marks."""
    written, footnotes = {}, []
    for column in (column for column in VALUES if column in cells):
        text = table.spelled(cells[column])
        if mark := _FOOTNOTE.search(text):
            footnotes.append(mark[1] or normalize("NFKC", mark[2]))
            text = text[: mark.start()]
        if not _ABSENT.fullmatch(text):
            written[column] = cells[column], text
    return written, footnotes


def _stated_unit(column: str, cells: Mapping[str, Cell], table: Table) -> str:
    """The unit of a bare number: from the unit column or from the heading."""
    own = tidy(cells["unit"].text) if "unit" in cells else ""
    own, heading = "" if _ABSENT.fullmatch(own) else own, table.units.get(column, "")
    if own and heading and _unit(own) != _unit(heading):
        raise cells["unit"].error(f"the unit is {own}, but the heading of {column} says {heading}")
    return own or heading


def _range_spread(written: _Written) -> _Written:
    """`2.7~5.5 V` as the only limit is both limits. Under typ it promises nothing, so it stays."""
    limits = [written[column] for column in ("min", "max") if column in written]
    if len(limits) != 1 or not (ends := parse_range(limits[0][1])):
        return written
    low, high = ends
    lent = high.unit if low.number is not None and not low.unit else ""
    return written | {"min": (limits[0][0], low.text + lent), "max": (limits[0][0], high.text)}


def _quantity(row: Row, text: str, stated: str) -> tuple[Row, Quantity]:
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ChipdbError(f"'{text}' is not a number; leave the cell empty if there is no value")
    number, own = match.groups()
    if parse_unit(own) is None and own != stated and not _WORD.fullmatch(own):
        raise ChipdbError(f"'{text}' is not one number, such as -0.15 or 4.2 V")
    spelled = own or stated
    expect = _dimension(row, spelled, stated)
    if not spelled and not row.needs_review and (needed := _usual_unit(row)):
        raise ChipdbError(f"'{text}' has no unit; give one such as {needed}")
    is_foreign = parse_unit(stated) is None and not _MISPRINT.fullmatch(stated)
    if expect is None and spelled == stated and is_foreign:
        return row, replace(parse_quantity(number), unit=_unit(stated))
    try:
        quantity = parse_quantity(text if own else f"{number} {stated}".rstrip(), expect)
    except ChipdbError as error:
        raise ChipdbError(f"{error} ({row.key})" if row.key else str(error)) from error
    if own and stated not in ("", own) and quantity.unit.stored != _unit(stated).stored:
        raise ChipdbError(f"'{text}' does not go with the unit {stated}")
    if expect == TIME and spelled.endswith("S"):
        row = flagged(row, Flag.UNIT_REPAIRED, f"{spelled} read as {quantity.unit.symbol}")
    return row, quantity


def _usual_unit(row: Row) -> str | None:
    return vocabulary().terms[row.key].unit if row.key else expected_unit(row.name, row.symbol)


def _dimension(row: Row, spelled: str, stated: str) -> Dimension | None:
    """The dimension that a value must have, or that makes sense of `80 mS`, `4k7` or `1.2k`."""
    if row.needs_review:  # from an export, whose flags already say what is wrong with it
        return None
    if row.key:
        return vocabulary().terms[row.key].dimension
    if re.fullmatch("[pnµum]?S", spelled):
        return None if is_conductance(row) else TIME
    in_ohms = _usual_unit(row) == "Ω" or _unit(stated).dimension == RESISTANCE
    if _RESISTOR_CODE.fullmatch(spelled) and not _usual_unit(row):
        return RESISTANCE
    return RESISTANCE if in_ohms and parse_unit(spelled) in (None, parse_unit("m")) else None


def _unit(text: str) -> Unit:
    """A unit that is not known, such as dB, stays as it is written."""
    return parse_unit(text) or Unit(text, NUMBER, Decimal(1), text)


def _is_relative(text: str) -> bool:
    """A limit that follows a voltage, as `VCC + 0.3` or `0.7 × VDD` does."""
    formula = (
        None if _NUMBER.fullmatch(text) and not re.search("[×*]", text) else parse_formula(text)
    )
    return formula is not None and bool(re.match("V[A-Za-z_]|GND|BAT", formula.reference))
