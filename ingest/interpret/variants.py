"""Which variants a datasheet covers, and which of its rows hold for each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

from chipdb.core.records import Basis, Row, Section
from chipdb.ingest.interpret.identity import PART_NAME, packages_in
from chipdb.ingest.interpret.nominals import at_nominal, for_variant

_NAMES = re.compile(rf"{PART_NAME.pattern}(?:/(?:[A-Z](?![A-Za-z\d])|-[\d.]*\d))*", re.ASCII)

Owned = tuple[Row, tuple[str, ...]]
"""A row and the variants that it was printed for; none if it holds for all."""


def with_owners(rows: Sequence[Row], family: str, listed: Sequence[str]) -> list[Owned]:
    """Find whom each row is for: named by its table's caption, else by its own conditions."""
    captions = [
        _meant([n for n in _names_in(row.part, family) if n != family or n in listed], listed)
        for row in rows
    ]
    own = [_meant(_names_as_conditions(row.own_conditions, family), listed) for row in rows]
    # One name alone, repeated in a caption or a condition, is only the part's own.
    in_captions = _distinct(captions) > 1 or len(listed) > 1
    in_rows = _distinct(own) > 1 and _distinct(captions) <= 1
    return [
        (row, (by_row if in_rows else ()) or (by_caption if in_captions else ()))
        for row, by_caption, by_row in zip(rows, captions, own, strict=True)
    ]


def _distinct(names: Sequence[tuple[str, ...]]) -> int:
    return len({name for found in names for name in found})


def _names_as_conditions(conditions: str, family: str) -> list[str]:
    """In a row, a name counts only where it is a condition by itself."""
    pieces = (piece.strip() for piece in re.split("[,;]| or ", conditions))
    return [
        name for piece in pieces if _NAMES.fullmatch(piece) for name in _names_in(piece, family)
    ]


def _names_in(text: str, family: str) -> list[str]:
    """The family's members that `text` names. `AB12Q/A` is two, and so is `AB12-1.8/-3.3`."""
    names = []
    for match in _NAMES.finditer(re.sub(r"(?m)^\d+(\.\d+)+", "", text)):  # a heading's number
        first, *endings = match[0].split("/")
        names.append(first)
        names += [first[: first.rfind("-") if end[0] == "-" else -1] + end for end in endings]
    kin = re.match(r"[A-Z]+\d{1,2}", family.upper())
    if family[-1:].isdigit():  # AB123X-2 in the datasheet of the AB1231
        names = [re.sub(f"^{re.escape(family[:-1])}[xX](?=-)", family, name) for name in names]
    return [
        name
        for name in names
        if kin and name.upper().startswith(kin[0])
        if not packages_in(name) and not re.search("(XX|x)$", name)
    ]


def _meant(names: Sequence[str], listed: Sequence[str]) -> tuple[str, ...]:
    """A short form stands for the listed variants that start with it."""
    meant: list[str] = []
    for name in names:
        longer = [one for one in listed if one.startswith(name)]
        meant += longer if longer and name not in listed else [name]
    return tuple(dict.fromkeys(meant))


def rows_of(variant: str, owned: Sequence[Owned], kinds: Sequence[str]) -> Iterator[Row]:
    """The rows that hold for `variant`, with its own nominal values worked in."""
    nominals = [
        row for row, owners in owned if row.section == Section.VARIANT and variant in owners
    ]
    used: set[Row] = set()
    table = list(_table_rows(variant, owned))
    for row, donor in compress(table, for_variant([row for row, _ in table], nominals)):
        found, nominal = at_nominal(row, nominals, kinds, donor)
        if donor:
            note = f"printed for {donor} only ({row.place})"
            found = replace(found, basis=Basis.INHERITED, notes=(*found.notes, note))
        used.update([nominal] if nominal else [])
        yield found
    yield from (row for row in nominals if row not in used)


def _table_rows(variant: str, owned: Sequence[Owned]) -> Iterator[tuple[Row, str | None]]:
    """Rows printed for `variant` or for all; and a sibling's, if that has the only table."""
    tables = {o for row, o in owned if o and row.section == Section.ELECTRICAL}
    lends = len(tables) == 1 and variant not in next(iter(tables))
    for row, owners in owned:
        if row.section == Section.VARIANT:
            continue
        if not owners or variant in owners:
            yield row, None
        elif lends and owners in tables:
            yield row, owners[0]
