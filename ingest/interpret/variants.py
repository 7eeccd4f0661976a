"""Which variants a datasheet covers, and which of its rows hold for each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from chipdb.core.records import Basis, Row, Section
from chipdb.ingest.interpret.identity import PART_NAME, packages_in
from chipdb.ingest.interpret.nominals import applies_to, at_nominal

Owned = tuple[Row, tuple[str, ...]]
"""A row and the variants that it was printed for; none if it holds for all."""


def with_owners(rows: Sequence[Row], family: str, listed: Sequence[str]) -> list[Owned]:
    """Find whom each row is for: named by its table's caption, else by its own conditions."""
    captions = [_names_in(row.part, family, listed) for row in rows]
    own = [
        _names_in(f"{row.name} {row.own_conditions}", family, listed, whole_cell=row.own_conditions)
        for row in rows
    ]
    # One name alone, repeated in a caption or a condition, is only the part's own.
    in_captions = _distinct(captions) > 1 or len(listed) > 1
    in_rows = _distinct(own) > 1 and _distinct(captions) <= 1
    return [
        (row, (row.part,))
        if row.section == Section.VARIANT
        else (row, (by_row if in_rows else ()) or (by_caption if in_captions else ()))
        for row, by_caption, by_row in zip(rows, captions, own, strict=True)
    ]


def _distinct(names: Sequence[tuple[str, ...]]) -> int:
    return len({name for found in names for name in found})


def _names_in(
    text: str, family: str, listed: Sequence[str], whole_cell: str = ""
) -> tuple[str, ...]:
    """The variants that `text` names. `CH224Q/A` is two, and a short form means its listed ones."""
    names: list[str] = []
    text = re.sub(r"(?m)^\d+(\.\d+)+", "", text)  # the number of a heading
    for match in PART_NAME.finditer(text):
        endings = re.match(r"(?:/[A-Z](?![A-Za-z\d]))*", text[match.end() :])
        others = [
            match[0][:-1] + ending for ending in (endings[0] if endings else "").split("/")[1:]
        ]
        names += [match[0], *others]
    kin = re.match(r"[A-Za-z]+\d{1,2}", family)
    names = [
        n for n in names if kin and n.upper().startswith(kin[0].upper()) and not packages_in(n)
    ]
    names = [n for n in names if (n != family or n in listed) and not re.search("[xX]{2}$|x$", n)]
    if whole_cell and not listed:  # in a row, a name counts only where it is a condition by itself
        pieces = [piece.strip() for piece in re.split("[,;/]| or ", whole_cell)]
        names = [name for name in names if name in pieces]
    if family[-1:].isdigit():  # MCP7383X-2 in the datasheet of the MCP73831
        names = [re.sub(f"^{re.escape(family[:-1])}[xX]", family, name) for name in names]
    longer = (
        [one for one in listed if one.startswith(name)] if name not in listed else []
        for name in names
    )
    return tuple(
        dict.fromkeys(
            one for name, found in zip(names, longer, strict=True) for one in found or [name]
        )
    )


def rows_of(variant: str, owned: Sequence[Owned], kinds: Sequence[str]) -> Iterator[Row]:
    """The rows that hold for `variant`, with its own nominal values worked in."""
    nominals = [
        row for row, owners in owned if row.section == Section.VARIANT and variant in owners
    ]
    used: set[Row] = set()
    for row, donor in _table_rows(variant, owned):
        if not applies_to(row, nominals):
            continue
        found, nominal = at_nominal(row, nominals, kinds, donor)
        if donor:
            note = f"printed for {donor} only ({row.place})"
            found = replace(found, basis=Basis.INHERITED, notes=(*found.notes, note))
        used.update([nominal] if nominal else [])
        yield replace(found, part=variant)
    yield from (row for row in nominals if row not in used)


def _table_rows(variant: str, owned: Sequence[Owned]) -> Iterator[tuple[Row, str | None]]:
    """Rows printed for `variant` or for all; and a sibling's, if it has the only electrical table."""
    tables = {o for row, o in owned if o and row.section == Section.ELECTRICAL}
    lends = len(tables) == 1 and variant not in next(iter(tables))
    for row, owners in owned:
        if row.section == Section.VARIANT:
            continue
        if not owners or variant in owners:
            yield row, None
        elif lends and owners in tables:
            yield row, owners[0]
