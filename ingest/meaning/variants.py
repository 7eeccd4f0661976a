"""Which variants a datasheet covers, and which of its rows hold for each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

from chipdb.core.records import Basis, Row, Section
from chipdb.ingest.meaning.nominals import at_nominal, for_variant
from chipdb.ingest.tables.part_names import PART_NAME, packages_in

_NAMES = re.compile(rf"{PART_NAME.pattern}(?:/(?:[A-Z](?![A-Za-z\d])|-[\d.]*\d))*", re.ASCII)

Owned = tuple[Row, tuple[str, ...]]
"""A row and the variants that it was printed for; none if it holds for all."""


def with_owners(rows: Sequence[Row], family: str, listed: Sequence[str]) -> list[Owned]:
    """Find whom each row is for: named by its table's caption, else by its own conditions."""
    by_caption = {
        caption: _meant(
            [n for n in _names_in(caption, family) if n != family or n in listed], listed
        )
        for caption in {row.part for row in rows}
    }
    captions = [by_caption[row.part] for row in rows]
    own = [_meant(_names_as_conditions(row.own_conditions, family), listed) for row in rows]
    # One name alone, repeated in a caption or a condition, is only the part's own.
    in_captions = _distinct(captions) > 1 or len(listed) > 1
    in_rows = _distinct(own) > 1 and _distinct(captions) <= 1
    return [
        (row, (by_row if in_rows else ()) or (captioned if in_captions else ()))
        for row, captioned, by_row in zip(rows, captions, own, strict=True)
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
        longer = [] if name in listed else [one for one in listed if one.startswith(name)]
        meant += longer or [name]
    return tuple(dict.fromkeys(meant))


class RowsByOwner:
    """A datasheet's rows, filed so that finding one variant's does not pass those of the others."""

    def __init__(self, owned: Sequence[Owned]) -> None:
        self._nominals: dict[str, list[Row]] = defaultdict(list)
        self._numbers: dict[str | None, list[int]] = defaultdict(list)  # None: printed for all
        self._owned = owned
        for number, (row, owners) in enumerate(owned):
            for owner in owners or (None,):
                if row.section != Section.VARIANT:
                    self._numbers[owner].append(number)
                elif owner:
                    self._nominals[owner].append(row)
        tables = {owners for row, owners in owned if owners and row.section == Section.ELECTRICAL}
        self._lenders = tables.pop() if len(tables) == 1 else ()
        self._lent = [
            n for n, (_, owners) in enumerate(owned) if owners and owners == self._lenders
        ]

    def count(self, variant: str) -> int:
        """How many rows `variant` can have at most."""
        lent = 0 if variant in self._lenders else len(self._lent)
        return len(self._numbers[None]) + len(self._numbers[variant]) + lent

    def rows_of(self, variant: str, kinds: Sequence[str]) -> Iterator[Row]:
        """The rows that hold for `variant`, with its own nominal values worked in."""
        nominals = self._nominals[variant]
        used: set[Row] = set()
        table = list(self._table_rows(variant))
        for row, donor in compress(table, for_variant([row for row, _ in table], nominals)):
            found, nominal = at_nominal(row, nominals, kinds, donor)
            if donor:
                note = f"printed for {donor} only ({row.place})"
                found = replace(found, basis=Basis.INHERITED, notes=(*found.notes, note))
            used.update([nominal] if nominal else [])
            yield found
        yield from (row for row in nominals if row not in used)

    def _table_rows(self, variant: str) -> Iterator[tuple[Row, str | None]]:
        """Rows printed for `variant` or for all; and a sibling's, if that has the only table."""
        lent = [] if variant in self._lenders else self._lent
        for number in sorted([*self._numbers[None], *self._numbers[variant], *lent]):
            row, owners = self._owned[number]
            if row.section != Section.VARIANT:
                yield row, owners[0] if owners and variant not in owners else None
