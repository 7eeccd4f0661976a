"""Datasheets for the store's tests, built without a reader."""

import hashlib
from dataclasses import replace

from builders import make_row

from chipdb.core.records import (
    Basis,
    Claim,
    Datasheet,
    Document,
    Flag,
    Lookup,
    PackageDimension,
    Part,
    Pin,
    Place,
    Printed,
    Problem,
    Row,
    Section,
    Trait,
)
from chipdb.spec.derived import with_derived


def protector_rows(overcharge=(4.25, 4.3, 4.35)):
    return (
        make_row("v_overcharge", *overcharge, symbol="VCU", name="过充电检测电压"),
        make_row("v_overcharge_hysteresis", 0.15, 0.2, 0.25, symbol="VHC"),
        make_row("v_overdischarge", 2.3, 2.4, 2.5, symbol="VDL"),
        make_row("i_operating", None, 3e-6, 6e-6, symbol="IOPE", own_conditions="VDD=3.6V"),
        make_row("i_operating", None, 4e-6, 8e-6, symbol="IOPE", own_conditions="VDD=4.2V"),
        make_row("t_overcharge", 0.08, 0.128, 0.2, symbol="tCU", flags=(Flag.NEEDS_REVIEW,)),
    )


def document(file, revision=None, extractor="test 1"):
    digest = hashlib.sha256(file.encode()).hexdigest()
    return Document(sha256=digest, name=file, revision=revision, extractor=extractor)


def part(name, source, rows, **fields):
    fields = {"family": name, "kinds": ("protector",)} | fields
    rows = tuple(replace(row, part=name) for row in rows)
    return with_derived(Part(name=name, document=source, rows=rows, **fields))


def sheet(file="p1.md", name="P1", rows=None, revision=None, extractor="test 1", **fields):
    """A document with one part. Its bytes are its file name."""
    source, rows = document(file, revision, extractor), rows or protector_rows()
    parts = (part(name, source, rows, **fields),)
    return Datasheet(document=source, rows=tuple(rows), parts=parts, content=file.encode())


def family():
    """F1-B has the table. F1-C has its own typical overcharge voltage, and inherits the rest."""
    source, table = document("f1.md"), protector_rows()
    rating = Row(section=Section.ABSOLUTE_MAXIMUM, symbol="VDD", min=-0.3, max=6.0, unit="V")
    inherited = [replace(r, basis=Basis.INHERITED) for r in protector_rows((4.375, 4.425, 4.475))]
    parts = (
        part("F1-B", source, (*table, rating), family="F1", markings=("1B",)),
        part("F1-C", source, (*inherited, rating), family="F1", order_codes=("F1C-TR",)),
    )
    return Datasheet(document=source, rows=(*table, rating), parts=parts)


PLACE = Place(page=2, line=7, cell="B7", box=(1.5, 2.0, 300.25, 14.0))


def full_sheet(file="数据 sheet.pdf"):
    """No field of any record is left at its default."""
    source = document(file, "V1.2")
    row = Row(
        part="Ä1",
        section=Section.THERMAL,
        key="theta_ja",
        symbol="θJA",
        name="热阻",
        name_en="Thermal resistance",
        own_conditions="VDD = 2.7 to 5.5 V, RPROG floating",
        table_conditions="TA = 25 °C",
        min=0.0,
        typ=0.1 + 0.2,
        max=1e-300,
        unit="°C/W",
        printed=Printed("0", "0.3", "VCC+0.3", "℃/W"),
        place=PLACE,
        basis=Basis.INHERITED,
        flags=(Flag.OCR, Flag.NEEDS_REVIEW),
        notes=("one", 'two "quoted"'),
        footnotes=("1", "*"),
    )
    units = {"x_symbol": "RPROG", "x_unit": "Ω", "y_symbol": "IBAT", "y_unit": "A"}
    whole = Part(
        name="Ä1",
        family="Ä",
        document=source,
        vendor="富满",
        kinds=("charger", "boost"),
        packages=("SOP8", "DFN2×2-8"),
        order_codes=("A1-TR",),
        markings=("A1x",),
        rows=(row, Row(), row),
        pins=(Pin(number="EP", name="GND", package="SOP8", place=PLACE),),
        dimensions=(
            PackageDimension(symbol="θ", min=0.0, typ=4.0, max=8.0, unit="°", place=PLACE),
        ),
        lookups=(Lookup(**units, points=((None, 0.3), (3300.0, 0.6)), place=PLACE),),
        claims=(Claim(key="v_float", value=4.2, place=PLACE),),
        traits=(Trait(name="zero_volt_charging", value="allowed", place=PLACE),),
    )
    problems = (Problem("a table gave no rows", PLACE),)
    return Datasheet(
        document=source, rows=(row,), parts=(whole,), problems=problems, content=b"%PDF\0\xff"
    )


def values(row):
    return row.min, row.typ, row.max
