"""One row of a parameter sheet: which parameter it states, and on what basis."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import cache, lru_cache
from typing import TypeVar

from chipdb.core.errors import did_you_mean
from chipdb.core.records import Basis, Flag, Place, Printed, Problem, Row, Section
from chipdb.core.text import fold, tidy
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.data import word_list
from chipdb.files.saved_tables import Cell, Table
from chipdb.ingest.layout import Layout
from chipdb.ingest.meaning.doubts import checked
from chipdb.ingest.meaning.keys import with_key
from chipdb.ingest.meaning.kinds import kinds_of
from chipdb.ingest.sheets.line_values import VALUES, with_values

Line = Mapping[str, Cell]
_Choice = TypeVar("_Choice", bound=StrEnum)

_SYMBOL = re.compile(r"(?!.*[a-z]{6})[A-Za-zθΔη][A-Za-z0-9θ_()+-]{0,15}")
_KEY_LIKE = re.compile(r"[a-z]+(?:_[a-z0-9]+)+")
_LONGEST_NAME = 1_000


def text_of(line: Line, column: str) -> str:
    return tidy(line[column].text) if column in line and line[column].text else ""


def kinds_implied(lines: Sequence[Line]) -> tuple[str, ...]:
    """The kinds that a part's parameters show, by the rules for datasheets."""
    cells = ((text_of(line, "parameter"), text_of(line, "unit")) for line in lines)
    return _kinds_shown_by(frozenset(cells))


@lru_cache(maxsize=256)
def _kinds_shown_by(parameters: frozenset[tuple[str, str]]) -> tuple[str, ...]:
    rows = []
    for name, printed_unit in parameters:
        term, unit = _term_named(name), parse_unit(printed_unit)
        rows.append(
            Row(key=term.key if term else None, name=name, unit=unit.stored if unit else "")
        )
    return kinds_of(Layout(), rows)


def read_row(line: Line, table: Table, kinds: Sequence[str]) -> tuple[Row | None, Problem | None]:
    """The row, unless the line is a mere heading, and what the user should know about it."""
    exported = bool(text_of(line, "basis"))
    named = _exported(line) if exported else _typed(line, kinds)
    row = with_values(replace(named, place=_place(line)), line, table)
    if row.printed == Printed(unit=row.printed.unit) and not exported:
        stub = Problem(f"{row.key or row.name} has no value", line["parameter"].place)
        return None, stub if row.name and (row.key or row.printed.unit) else None
    if exported:
        return checked(_with_printed_formulas(row, line)), None
    if not row.name:
        raise line["parameter"].error("the parameter is missing")
    # Matched by its words, `v_overcharge_relase` would pass for v_overcharge.
    if not row.key and (meant := _misspelt_key(row.name)):
        message = f"'{row.name}' is stored without a key. Did you mean {meant}?"
        return checked(row), Problem(message, line["parameter"].place)
    row = checked(with_key(row, kinds))
    return replace(row, name=row.name_en) if row.key and row.name == row.symbol else row, None


def _typed(line: Line, kinds: Sequence[str]) -> Row:
    """A key always counts. A key's name counts unless the kind or the section speaks against it."""
    row, name = _labelled(line), text_of(line, "parameter")
    term = _stated_term(line)
    if row.notes:  # marked, so that it cannot pass for one of the reader's own notes
        row = replace(row, notes=(f"the sheet notes: {text_of(line, 'notes')}",))
    if not term and (named := _term_named(name)):
        of_kind = not (kinds and named.kinds) or set(kinds) & set(named.kinds)
        term = named if of_kind and row.section in named.sections else None
    if term and name.casefold() == term.key:
        return replace(row, key=term.key, name=term.en)
    symbol = row.symbol or (name if _SYMBOL.fullmatch(name) else "")
    return replace(row, key=term.key if term else None, name=name, symbol=symbol)


def _exported(line: Line) -> Row:
    """Nothing is looked up anew: a row that had no key must not gain one."""
    row, parameter = _labelled(line), text_of(line, "parameter")
    term = _stated_term(line)
    name = text_of(line, "name") or ("" if row.symbol or term else parameter)
    return replace(row, key=term.key if term else None, name=name)


def _labelled(line: Line) -> Row:
    for column in ("parameter", "symbol", "name"):
        if len(text_of(line, column)) > _LONGEST_NAME:
            raise line[column].error(f"the {column} is over {_LONGEST_NAME:,} characters long")
    flags = (flag for flag in re.split("[;, ]+", text_of(line, "flags")) if flag)
    section, basis = text_of(line, "section"), text_of(line, "basis")
    return Row(
        section=_choice(Section, section, line["section"]) if section else Section.ELECTRICAL,
        symbol=text_of(line, "symbol"),
        name_en=text_of(line, "name_en"),
        own_conditions=text_of(line, "conditions"),
        basis=_choice(Basis, basis, line["basis"]) if basis else Basis.PRINTED,
        flags=tuple(_choice(Flag, flag, line["flags"]) for flag in flags),
        notes=tuple(filter(None, text_of(line, "notes").split("; "))),
        footnotes=tuple(filter(None, text_of(line, "footnotes").split("; "))),
    )


def _choice(kind: type[_Choice], text: str, cell: Cell) -> _Choice:
    if (found := _spellings(kind).get(fold(text))) is None:
        raise cell.error(f"'{text}' is none of {', '.join(kind)}")
    return kind(found)


@cache
def _spellings(kind: type[StrEnum]) -> Mapping[str, str]:
    others = word_list("sheet")["sections"] if kind is Section else {}
    return {fold(word): member for member in kind for word in (member, *others.get(member, ()))}


def _stated_term(line: Line) -> Term | None:
    """The term whose key stands in the key column, or in the parameter column."""
    terms, key = vocabulary().terms, text_of(line, "key").casefold()
    parameter = text_of(line, "parameter")
    if key and key not in terms:
        raise line["key"].error(f"'{key}' is no vocabulary key.{did_you_mean(key, terms)}")
    if key and parameter in terms and parameter != key:
        raise line["key"].error(f"the key is {key}, but the parameter is {parameter}")
    # Where a row has no key, an export repeats its symbol or name, which may look like one.
    keyless = "key" in line and parameter in (text_of(line, "symbol"), text_of(line, "name"))
    return terms.get(key or ("" if keyless else parameter.casefold()))


@lru_cache(maxsize=4096)
def _term_named(name: str) -> Term | None:
    return vocabulary().terms.get(vocabulary().key_named(name) or "")


@lru_cache(maxsize=4096)
def _misspelt_key(name: str) -> str | None:
    key = name.casefold()
    near = _KEY_LIKE.fullmatch(key) and difflib.get_close_matches(key, vocabulary().terms, 1, 0.85)
    return near[0] if near else None


def _with_printed_formulas(row: Row, line: Line) -> Row:
    """An export's value columns hold numbers only, so `VCC + 0.3` stands in a column apart."""
    if Flag.RELATIVE not in row.flags and Flag.UNREAD_CELL not in row.flags:
        return row
    printed = Printed(*(text_of(line, f"printed_{name}") for name in (*VALUES, "unit")))
    return replace(row, printed=printed) if printed != Printed() else row


def _place(line: Line) -> Place:
    """The cells that hold the values: `D7`, or `C7:E7`."""
    cells = [line[name] for name in VALUES if text_of(line, name)] or [line["parameter"]]
    first, last = (end(cells, key=lambda cell: cell.column) for end in (min, max))
    return (
        replace(first.place, cell=f"{first.place.cell}:{last.address}")
        if last != first
        else first.place
    )
