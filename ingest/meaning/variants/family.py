"""A datasheet's rows, shared out among its variants."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from chipdb.core import limits
from chipdb.core.records import Basis, Place, Row
from chipdb.ingest.layout import Layout
from chipdb.ingest.meaning.doubts import checked
from chipdb.ingest.meaning.keys import with_key
from chipdb.ingest.meaning.variants import voltages
from chipdb.ingest.meaning.variants.bands import Bands, bands_in
from chipdb.ingest.meaning.variants.codes import with_codes
from chipdb.ingest.meaning.variants.kin import Kin, has_placeholder
from chipdb.ingest.meaning.variants.members import Variant, listed_variants, merged, with_named
from chipdb.ingest.meaning.variants.nominals import Nominals, subject_of
from chipdb.ingest.meaning.variants.owners import Owners, forms_of
from chipdb.ingest.meaning.variants.settings import Setting, setting_of
from chipdb.ingest.meaning.variants.spelled import with_voltages
from chipdb.ingest.tables.findings import Findings
from chipdb.ingest.tables.order_key import HEADING, read_order_key
from chipdb.ingest.tables.ordering import Listing, read_listings


class Family:
    """`rows` are those of `found`, with their keys."""

    def __init__(
        self, layout: Layout, found: Findings, rows: Sequence[Row], kin: Kin, kinds: Sequence[str]
    ) -> None:
        self._layout, self._found, self._rows, self._kin = layout, found, rows, kin
        self._codes = kin.codes_in(layout.text)
        self._key = read_order_key(layout.blocks)
        self._setting = setting_of(kinds, rows)
        self._subjects = [subject_of(row, kinds, self._setting) for row in rows]
        self._forms = forms_of(rows, kin, self._codes)
        self._owners = Owners(rows, self._forms)
        self._listings = self._keyed(list(read_listings(found.other_tables, kin.is_member)), kinds)
        self.variants = self._variants()

    def _keyed(self, listings: list[Listing], kinds: Sequence[str]) -> list[Listing]:
        """`listings` with their values' keys, and without the values that mean nothing known."""
        limits.check_limit(
            len({one.name for one in listings if one.rows}), limits.VARIANTS, "variants"
        )
        keyed = [[self._with_key(row, kinds) for row in one.rows] for one in listings]
        nominals = Nominals(self._rows, self._subjects, (row for rows in keyed for row in rows))
        return [
            replace(one, rows=tuple(rows) if any(map(nominals.matters, rows)) else ())
            for one, rows in zip(listings, keyed, strict=True)
        ]

    def _with_key(self, row: Row, kinds: Sequence[str]) -> Row:
        """A column of voltages may be headed just "Output" or "Volts"."""
        row, setting = with_key(row, kinds), self._setting
        if setting and not row.key and row.unit == "V" and setting.heads(row.name):
            row = with_key(replace(row, key=setting.key), kinds)
        return checked(row)

    def _variants(self) -> dict[str, Variant]:
        ordered = [code for listing in self._listings for code in listing.order_codes]
        variants = listed_variants(self._listings, self._kin)
        variants = with_named(variants, self._owners, self._kin, ordered)
        limits.check_limit(len(variants), limits.VARIANTS, "variants")
        if self._setting:
            variants = self._with_voltages(variants, self._setting)
        names, variants = map(list, zip(*merged(variants, self._owners, self._kin), strict=True))
        is_picture = not ordered and HEADING.search(self._layout.text)
        has_key = bool(self._key.is_read or is_picture)
        coded = with_codes(variants, self._kin, self._codes, self._listings, has_key=has_key)
        return dict(zip(names, coded, strict=True))

    def _with_voltages(self, variants: list[Variant], setting: Setting) -> list[Variant]:
        numbers = [n for n, subject in enumerate(self._subjects) if subject == setting.key]
        about = [self._rows[n] for n in numbers]
        offer = voltages.offer_of(setting, self._key, about)
        offered = {choice.value: choice.place for choice in offer.key.voltages}
        if sum(one.value(setting.key) is not None for one in variants) < 2:
            unnamed = [self._rows[n] for n in numbers if not self._forms[n]]
            offered = dict(self._offered(offer, unnamed, has_tolerance=bool(about))) | offered
        if len(offer.printed) == 1 and offered and not variants:
            offered |= offer.printed  # the table's is the family's own, and others are options
        found = with_voltages(variants, offer, offered, self._kin, self._codes)
        if variants or not found or offer.printed:
            return found
        if plain := self._without_voltage(offer):
            return [*found, Variant(name=self._kin.family, codes=tuple(plain))]
        return found + [Variant(name=f"{self._kin.heads[0]}-ADJ")] * self._is_adjustable()

    def _without_voltage(self, offer: voltages.Offer) -> list[str]:
        """Whole order codes that spell no voltage: those of the standard or adjustable version."""
        tails = {code: code[len(self._kin.head(code)) :] for code in self._codes}
        return [
            code
            for code, tail in tails.items()
            if re.fullmatch(r"[-_]?[A-Z]{3}\D*", tail) and not has_placeholder(tail)
            if not offer.spelled(tail)
            and not any(c.startswith(code) and offer.spelled(t) for c, t in tails.items())
        ]

    def _is_adjustable(self) -> bool:
        return any(row.key == "v_feedback" for row in self._rows)

    def _offered(
        self, offer: voltages.Offer, about: list[Row], *, has_tolerance: bool
    ) -> Iterator[tuple[Decimal, Place]]:
        """The voltages in the tables' rows, in the order codes and, if no row has one, the prose."""
        setting, typical = offer.setting, [float(volts) for volts in offer.printed]
        texts = (f"{row.name}, {row.own_conditions}, {row.part}" for row in about)
        has_band = [bool(bands_in(text, setting, typical)) for text in texts]
        yield from voltages.options_in(about, has_band).items()
        if offer.is_open and (has_tolerance or not self._is_adjustable()):
            cells = dict(voltages.in_cells(self._found.other_tables, setting))
            yield from (voltages.in_prose(self._layout.blocks, setting) | cells).items()
        tails = [code[len(self._kin.head(code)) :] for code in self._codes]
        coded = {found.volts: tail for tail in tails if (found := offer.spelled(tail))}
        for volts, tail in coded.items():
            if not re.search("123", tail) and (len(coded) > 1 or re.search(r"\dV", tail)):
                yield volts, offer.printed.get(volts, Place())

    def printed_rows(self, family: str) -> Iterator[Row]:
        """Each row once, with the names of the variants that it was printed for."""
        for row, forms in zip(self._rows, self._forms, strict=True):
            yield replace(row, part=", ".join(forms if len(self.variants) > 1 else ()) or family)
        yield from (row for listing in self._listings for row in listing.rows)

    def shared_out(self) -> Iterator[tuple[str, Variant, list[Row]]]:
        """Each variant with its name, and the rows that hold for it."""
        variants, setting = self.variants.values(), self._setting
        chosen = [self._table_rows(one) for one in variants]
        count = sum(
            len(rows) + len(one.nominals) for rows, one in zip(chosen, variants, strict=True)
        )
        limits.check_limit(count, limits.DATASHEET_ROWS, "rows over all variants")
        nominals = Nominals(
            self._rows, self._subjects, (r for one in variants for r in one.nominals)
        )
        offered = {volts for one in variants if setting and (volts := one.value(setting.key))}
        bands = setting and Bands(self._rows, self._found.contexts, setting, offered)
        for (name, one), rows in zip(self.variants.items(), chosen, strict=True):
            named = set(rows) if len(variants) == 1 else set(self._owners.own(one.name))
            if bands and setting and len(variants) > 1 and (volts := one.value(setting.key)):
                rows = bands.holding(rows, volts, named)
            yield name, one, nominals.worked_in(rows, named, one.nominals, one.grade)

    def _table_rows(self, variant: Variant) -> dict[int, Row]:
        if len(self.variants) == 1:
            return dict(enumerate(self._rows))
        rows = {n: self._rows[n] for n in (*self._owners.common, *self._owners.own(variant.name))}
        for number in self._owners.lent(variant.name):
            row = self._rows[number]
            note = f"printed for {self._owners.lender} only ({row.place})"
            rows[number] = replace(row, basis=Basis.INHERITED, notes=(*row.notes, note))
        return dict(sorted(rows.items()))
