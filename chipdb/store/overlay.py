"""Facts that stand only in a datasheet's prose, from `data/overlay/`, joined to what was read."""

import hashlib
import tomllib
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

from chipdb.core.errors import ChipdbError, did_you_mean
from chipdb.core.quantities import parse_quantity
from chipdb.core.records import Datasheet, Part, Place, Printed, Row, Section, Trait
from chipdb.core.serial import from_data
from chipdb.core.vocabulary import vocabulary
from chipdb.files.disk import decode
from chipdb.spec.derived import with_derived


@dataclass(frozen=True, slots=True, kw_only=True)
class _Vendor:
    name: str
    line: int


@dataclass(frozen=True, slots=True, kw_only=True)
class _Value:
    key: str
    line: int
    min: str = ""
    typ: str = ""
    max: str = ""
    symbol: str = ""
    conditions: str = ""
    parts: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class _Behaviour:
    name: str
    value: str
    line: int
    parts: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Overlay:
    """One file. A fact with no `parts` holds for every part of the document."""

    sha256: str
    vendor: _Vendor | None = None
    rows: tuple[_Value, ...] = ()
    traits: tuple[_Behaviour, ...] = ()


def parse_overlay(text: str, name: str) -> Overlay:
    try:
        return from_data(Overlay, tomllib.loads(text), name)
    except tomllib.TOMLDecodeError as error:
        raise ChipdbError(f"{name}: {error}") from error


@cache
def overlays() -> dict[str, Overlay]:
    """The bundled overlays, by the SHA-256 of their documents."""
    found = (
        parse_overlay(file.read_text("utf-8"), file.name)
        for file in (files("chipdb.data") / "overlay").iterdir()
        if file.name.endswith(".toml")
    )
    return {overlay.sha256: overlay for overlay in found}


def overlay_for(sheet: Datasheet) -> Overlay | None:
    """The same text in another encoding, or with other line ends, has the same overlay."""
    found = overlays().get(sheet.document.sha256)
    if found is None and sheet.content and any(row.place.line for row in sheet.rows[:1]):
        with suppress(ChipdbError):  # a workbook has line numbers, but is no text
            text = decode(sheet.content, sheet.document.name)
            return overlays().get(hashlib.sha256(text.encode()).hexdigest())
    return found


def with_overlay(sheet: Datasheet, overlay: Overlay | None) -> Datasheet:
    if overlay is None:
        return sheet
    return replace(sheet, parts=tuple(_overlaid(part, overlay) for part in sheet.parts))


def _overlaid(part: Part, overlay: Overlay) -> Part:
    rows = [_row(fact, part) for fact in overlay.rows if part.name in (fact.parts or [part.name])]
    traits = [
        Trait(name=fact.name, value=fact.value, place=Place(line=fact.line))
        for fact in overlay.traits
        if part.name in (fact.parts or [part.name])
    ]
    stated = {row.key for row in rows}
    kept = [r for r in part.rows if r.section != Section.PROSE or r.key not in stated]
    return with_derived(
        replace(
            part,
            vendor=overlay.vendor.name if overlay.vendor else part.vendor,
            rows=(*kept, *rows),
            traits=tuple(dict.fromkeys((*part.traits, *traits))),
        )
    )


def _row(fact: _Value, part: Part) -> Row:
    terms = vocabulary().terms
    if fact.key not in terms:
        raise ChipdbError(
            f"the overlay of {part.document.name} has the unknown key '{fact.key}'."
            + did_you_mean(fact.key, terms)
        )
    term = terms[fact.key]
    cells = (fact.min, fact.typ, fact.max)
    values = [parse_quantity(cell, term.dimension) if cell else None for cell in cells]
    low, typical, high = (value.stored if value else None for value in values)
    return Row(
        part=part.name,
        section=Section.PROSE,
        key=term.key,
        symbol=fact.symbol,
        name=term.en,
        name_en=term.en,
        own_conditions=fact.conditions,
        min=low,
        typ=typical,
        max=high,
        unit=next((value.unit.stored for value in values if value), term.unit),
        printed=Printed(*cells),
        place=Place(line=fact.line),
    )
