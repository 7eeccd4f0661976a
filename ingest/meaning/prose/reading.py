"""What the text says becomes a claim where a table has the key, and a row where none has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from chipdb.core.records import Claim, Flag, Part, Place, Printed, Row, Section
from chipdb.core.rows import flagged
from chipdb.core.text import fold
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.ingest.layout import Doubt, Layout, Line
from chipdb.ingest.meaning.prose.formula import find_gains
from chipdb.ingest.meaning.prose.passages import Lines, Passage, laid_lines, plain_lines
from chipdb.ingest.meaning.prose.statements import Statement, find_statements
from chipdb.ingest.meaning.prose.wording import entries, entry_of

_COVER = 400  # characters; a first page with fewer is only a cover
_FRONT_LINES = 80  # of a text file


@dataclass(frozen=True, slots=True)
class Prose:
    claims: tuple[Claim, ...]
    """For `lint` to hold against the tables."""
    rows: tuple[Row, ...]

    def added_to(self, part: Part) -> Part:
        """`part` with the rows for keys that it has no other value of."""
        held = _keys_of(part.rows)
        rows = (replace(row, part=part.name) for row in self.rows if row.key not in held)
        return replace(part, rows=(*part.rows, *rows), claims=self.claims)


def read_prose(layout: Layout, rows: Sequence[Row], kinds: Sequence[str]) -> Prose:
    """`rows` are those of the tables, with their keys and parts."""
    laid = laid_lines(layout)
    lines = plain_lines(layout) or laid
    printed = (block for block in layout.blocks if isinstance(block, Line))
    doubts = {line.place.page: line.doubts for line in printed if line.doubts and line.place.page}
    found = (
        _doubted(row, doubts.get(row.place.page or 0, ())) for row in find_rows(lines, rows, kinds)
    )
    return Prose(find_claims(laid, rows, kinds), tuple(found))


def find_claims(lines: Lines, rows: Sequence[Row], kinds: Sequence[str]) -> tuple[Claim, ...]:
    """The values that `lines` give for the keys of `rows`."""
    terms = _terms_to_check(rows, kinds)
    claims = (
        Claim(key=statement.key, value=value, place=statement.place)
        for statement in find_statements(Passage(lines), terms, _symbols(rows, terms))
        if not statement.is_bound
        for value in (statement.values if statement.typ is None else [statement.typ])
    )
    return tuple(dict.fromkeys(claims))


def find_rows(lines: Lines, rows: Sequence[Row], kinds: Sequence[str]) -> Iterator[Row]:
    """A row for each key that `rows` lack and on which `lines` agree."""
    held, has_variants = _keys_of(rows), len({row.part for row in rows}) > 1
    terms = [t for t in map(vocabulary().terms.__getitem__, entries()) if _applies(t, kinds)]
    wanted = [
        t for t in terms if t.key not in held and not (has_variants and entry_of(t.key).varies)
    ]
    front, keys = _front(lines), {term.key for term in wanted}
    statements = [
        *(s for s in find_statements(Passage(lines[:front]), terms, {}) if s.key in keys),
        *find_statements(
            Passage(lines[front:]), [t for t in wanted if entry_of(t.key).anywhere], {}
        ),
        *(find_gains(lines, rows) if "charger" in kinds and "prog_gain" not in held else ()),
    ]
    by_key: dict[tuple[str, str], list[Statement]] = {}
    for one in statements:
        if one.key == "prog_gain" or not (_echoes_a_row(one, rows) or _is_a_trigger(one)):
            by_key.setdefault((one.key, one.conditions), []).append(one)
    return filter(None, map(_agreed, by_key.values()))


def _doubted(row: Row, doubts: Sequence[Doubt]) -> Row:
    """With the doubt of a page that was read by OCR."""
    for doubt in (doubt for doubt in doubts if doubt.flag == Flag.OCR):
        row = flagged(row, doubt.flag, doubt.note, doubt=True)
    return row


def _keys_of(rows: Sequence[Row]) -> set[str | None]:
    return {row.key for row in rows if row.section != Section.ABSOLUTE_MAXIMUM}


def _front(lines: Lines) -> int:
    """How many lines the description and the features take, at most."""
    first = [text for text, place in lines if place.page == 1]
    if not any(place.page for _, place in lines):
        return _FRONT_LINES
    last = 1 if sum(map(len, first)) > _COVER else 2
    return sum(1 for _, place in lines if place.page and place.page <= last)


def _echoes_a_row(statement: Statement, rows: Sequence[Row]) -> bool:
    """The plain text of a page holds its tables and its list of ratings too."""
    line = fold(statement.line)
    return any(
        _is_beside(row.place, statement.place)
        and statement.values[-1] in (row.min, row.typ, row.max)
        and any(name and fold(name) in line for name in (row.name, row.symbol))
        for row in rows
    )


def _is_a_trigger(statement: Statement) -> bool:
    """`Below 1 µA` bounds a current; `below 4 V` says when something happens."""
    is_value = entry_of(statement.key).form == "value"
    return statement.is_bound and is_value and vocabulary().terms[statement.key].unit != "A"


def _is_beside(first: Place, second: Place) -> bool:
    return (first.page, first.line) == (second.page, second.line)


def _agreed(statements: Sequence[Statement]) -> Row | None:
    """One row, unless they differ. "Up to 2 A" outranks a mere mention of 1 A."""
    key = statements[0].key
    if entry_of(key).form == "ceiling":
        statements = [one for one in statements if one.is_bound] or statements
    elif entry_of(key).form == "range":
        statements = [one for one in statements if not one.is_bound] or statements
    columns = [{getattr(s, name) for s in statements} - {None} for name in ("min", "typ", "max")]
    if any(len(values) > 1 for values in columns):
        return None
    low, typical, high = (next(iter(values), None) for values in columns)
    if [v for v in (low, typical, high) if v is not None] != sorted(set().union(*columns)):
        return None
    first, term = statements[0], vocabulary().terms[key]
    return Row(
        section=Section.PROSE,
        key=key,
        name=term.en,
        name_en=term.en,
        own_conditions=first.conditions,
        min=low,
        typ=typical,
        max=high,
        unit=term.unit,
        printed=Printed(max=first.printed) if first.typ is None else Printed(typ=first.printed),
        place=first.place,
    )


def _terms_to_check(rows: Sequence[Row], kinds: Sequence[str]) -> list[Term]:
    """Prose does not say which variant it means, so a key that sets them apart is left out."""
    stated: dict[str, dict[str, set[object]]] = {}
    for row in rows:
        if row.key and entry_of(row.key).lint:
            stated.setdefault(row.key, {}).setdefault(row.part, set()).add(row.typ)
    varying = {row.key for row in rows if row.section == Section.VARIANT}
    return [
        term
        for key, by_part in stated.items()
        if key not in varying and len({frozenset(values) for values in by_part.values()}) == 1
        if (term := vocabulary().terms.get(key)) and _applies(term, kinds)
    ]


def _symbols(rows: Sequence[Row], terms: Sequence[Term]) -> dict[str, Term]:
    """The printed symbols that stand for one of `terms` and for nothing else."""
    keys_of: dict[str, set[str | None]] = {}
    for row in rows:
        keys_of.setdefault(row.symbol, set()).add(row.key)
    return {symbol: t for t in terms for symbol, keys in keys_of.items() if keys == {t.key}}


def _applies(term: Term, kinds: Sequence[str]) -> bool:
    own = entry_of(term.key).kinds or term.kinds
    return not own or not {*own}.isdisjoint(kinds)
