"""From a document's layout to its rows and its parts."""

import re
from collections.abc import Iterable
from dataclasses import replace

from chipdb.core.derive import with_derived
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Document, Part, Problem
from chipdb.ingest.checks import checked
from chipdb.ingest.claims import find_claims
from chipdb.ingest.interpret import identity
from chipdb.ingest.interpret.lookups import read_lookups
from chipdb.ingest.interpret.mechanical import read_dimensions
from chipdb.ingest.interpret.ordering import Listing, read_listings
from chipdb.ingest.interpret.pins import read_pins
from chipdb.ingest.interpret.tables import Findings
from chipdb.ingest.interpret.variants import rows_of, with_owners
from chipdb.ingest.keys import with_keys
from chipdb.ingest.layout import Layout, Line, without_superscripts


def interpret(
    layout: Layout, found: Findings, document: Document, family: str | None = None
) -> Datasheet:
    """Read everything from `layout`. Without a name for the family there are rows but no parts."""
    problems = [*layout.problems, *found.problems]
    if not found.rows:
        reasons = "".join(f"\n  {problem}" for problem in problems)
        raise ChipdbError(f"{document.name}: found no table of parameters{reasons}")
    document = replace(document, revision=identity.revision(layout))
    printed_name = identity.family_name(layout)
    family = family or printed_name
    kinds = identity.kinds_of(layout, found.rows)
    listings = list(
        read_listings(found.other_tables, identity.relatives(layout, printed_name or ""))
    )
    nominals = [row for listing in listings for row in listing.rows]
    rows = [checked(row) for row in with_keys([*found.rows, *nominals], kinds)]
    listed = _once(row.part for row in rows[len(found.rows) :] if row.key)
    owned = with_owners(rows, printed_name or "", listed)
    owned = [
        (row, owners) for row, owners in owned if row.section != "variant" or row.part in listed
    ]
    names = _once([*listed, *(name for _, owners in owned for name in owners)])
    rows = [replace(row, part=", ".join(owners) or family or "") for row, owners in owned]
    if family is None:
        problems.append(Problem("found no part number; name the part with --part"))
        return Datasheet(document=document, rows=tuple(rows), problems=tuple(problems))

    lines = [(without_superscripts(b.text), b.place) for b in layout.blocks if isinstance(b, Line)]
    common = Part(
        name=family,
        family=family,
        document=document,
        vendor=identity.vendor_name(layout),
        kinds=kinds,
        packages=identity.packages_of(layout),
        pins=read_pins(found.other_tables, lines),
        dimensions=read_dimensions(found.other_tables),
        lookups=tuple(read_lookups(found.other_tables)),
        claims=find_claims(lines, rows, kinds),
    )
    parts = []
    for name in names or [family]:
        own = tuple(rows_of(name, owned, kinds))
        if len(names) == 1:  # a family of one goes by the family's name
            name, own = family, tuple(replace(row, part=family) for row in own)
        mine = [one for one in listings if len(names) <= 1 or _is_form_of(one.name, name)]
        parts.append(with_derived(_as_listed(replace(common, name=name, rows=own), mine)))
    return Datasheet(
        document=document, rows=tuple(rows), parts=tuple(parts), problems=tuple(problems)
    )


def _is_form_of(code: str, name: str) -> bool:
    """Whether an order code is one of the variant `name`, in which `xxx` stands for any letters."""
    return bool(re.match(re.sub("x{2,}", r"\\w{0,4}", re.escape(name)), code))


def _as_listed(part: Part, listings: list[Listing]) -> Part:
    codes = (code for one in listings for code in one.order_codes)
    return replace(
        part,
        order_codes=_once(code for code in codes if code not in (part.name, part.family)),
        markings=_once(marking for one in listings for marking in one.markings),
        packages=_once(package for one in listings for package in one.packages) or part.packages,
    )


def _once(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
