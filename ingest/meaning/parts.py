"""From a document's layout to its rows and its parts."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import exact
from chipdb.core.records import Datasheet, Document, Part, Problem, Row, Section
from chipdb.core.traditional import simplified
from chipdb.ingest.layout import Layout, Line, without_superscripts
from chipdb.ingest.meaning import identity
from chipdb.ingest.meaning.claims import find_claims
from chipdb.ingest.meaning.doubts import checked
from chipdb.ingest.meaning.keys import with_key, with_keys
from chipdb.ingest.meaning.variants import Owned, RowsByOwner, with_owners
from chipdb.ingest.tables.dimensions import read_dimensions
from chipdb.ingest.tables.lookups import read_lookups
from chipdb.ingest.tables.ordering import Listing, read_listings
from chipdb.ingest.tables.pins import read_pins
from chipdb.ingest.tables.sections import Findings
from chipdb.spec.derived import with_derived


def interpret(
    layout: Layout, found: Findings, document: Document, family: str | None = None
) -> Datasheet:
    """Read everything from `layout`. Without a name for the family there are rows but no parts."""
    problems = (*layout.problems, *found.problems)
    if not found.rows:
        reasons = "".join(f"\n  {problem}" for problem in problems)
        raise ChipdbError(f"{document.name}: found no table of parameters{reasons}")
    if not problems and not any(row.section == Section.ELECTRICAL for row in found.rows):
        problems = (Problem("found no table of electrical characteristics"),)
    document = replace(document, revision=identity.revision(layout))
    printed_name = identity.family_name(layout) or ""
    family = family or printed_name
    kinds = identity.kinds_of(layout, found.rows)
    listings = list(read_listings(found.other_tables, identity.relatives(layout, printed_name)))
    owned = _owned_rows(found.rows, listings, kinds, printed_name)
    rows = tuple(replace(row, part=", ".join(owners) or family) for row, owners in owned)
    if not family:
        nameless = Problem("found no part number; name the part with --part")
        return Datasheet(document=document, rows=rows, problems=(*problems, nameless))

    prose = (block for block in layout.blocks if isinstance(block, Line))
    lines = [(simplified(without_superscripts(line.text)), line.place) for line in prose]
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
    parts = tuple(_variants(common, owned, listings))
    return Datasheet(document=document, rows=rows, parts=parts, problems=problems)


def _owned_rows(
    rows: list[Row], listings: list[Listing], kinds: tuple[str, ...], family: str
) -> list[Owned]:
    """The keyed rows of the tables, then those of the listings that set a variant apart."""
    nominals = [checked(with_key(row, kinds)) for listing in listings for row in listing.rows]
    listed = _once(row.part for row in nominals if row.key)
    limits.check_limit(len(listed), limits.VARIANTS, "variants")
    owned = with_owners([checked(row) for row in with_keys(rows, kinds)], family, listed)
    known = set(listed)
    return owned + [(row, (row.part,)) for row in nominals if row.part in known]


def _variants(common: Part, owned: list[Owned], listings: list[Listing]) -> Iterator[Part]:
    """A part for each variant. A family of one goes by the family's name."""
    listed_first = sorted(owned, key=lambda one: one[0].section != Section.VARIANT)
    variants = _once(name for _, owners in listed_first for name in owners)
    limits.check_limit(len(variants), limits.VARIANTS, "variants")
    by_owner = RowsByOwner(owned)
    count = sum(map(by_owner.count, variants))
    limits.check_limit(count, limits.DATASHEET_ROWS, "rows over all variants")
    for variant in variants or [common.family]:
        name = variant if len(variants) > 1 else common.family
        rows = (_in_percent(row, common.kinds) for row in by_owner.rows_of(variant, common.kinds))
        part = replace(common, name=name, rows=tuple(replace(row, part=name) for row in rows))
        own = _forms_of(name, listings) if len(variants) > 1 else listings
        yield with_derived(_as_listed(part, own))


def _in_percent(row: Row, kinds: tuple[str, ...]) -> Row:
    """A ratio printed in mA/mA, if in percent it is one that the vocabulary knows."""
    if not re.fullmatch(r"(\w+)/\1", row.unit):
        return row
    low, typ, high = (v and float(exact(v) * 100) for v in (row.min, row.typ, row.max))
    share = with_key(replace(row, min=low, typ=typ, max=high, unit="%", name_en=""), kinds)
    return share if share.key else row


def _forms_of(name: str, listings: list[Listing]) -> list[Listing]:
    """The lines that list the variant `name`, in which `xxx` stands for any letters."""
    form = re.compile(re.sub("x{2,}", r"\\w{0,4}", re.escape(name)))
    return [listing for listing in listings if form.match(listing.name)]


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
