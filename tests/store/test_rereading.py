"""A newer reader gives the same file other parts, names, keys and conditions."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from builders import make_row
from store.samples import document, part, values

from chipdb.api.database import connect, init
from chipdb.api.loading import store_read
from chipdb.core.errors import AmbiguousError
from chipdb.core.records import Datasheet, Flag, Place
from chipdb.store.bundled import bundled_datasheets


def line(number, key, *limits, **fields):
    place = Place(page=2, box=(50, 20.0 * number, 500, 20.0 * number + 12))
    return make_row(key, *limits, place=place, **fields)


OUTPUT = line(1, "v_out", 2.94, 3.0, 3.06, symbol="VOUT")
DRAIN = line(2, "i_quiescent", None, 7e-6, 9e-6, symbol="IQ", own_conditions="VIN=4V")
HOT = line(3, "i_quiescent", None, 7e-6, 9e-6, symbol="IQ", own_conditions="VIN=6V")
OUTPUT_33 = replace(OUTPUT, min=3.234, typ=3.3, max=3.366)


def reading(version, parts, file="a.pdf", **fields):
    source = document(file, extractor=f"test {version}")
    made = tuple(part(name, source, rows, **fields) for name, rows in parts.items())
    return Datasheet(document=source, parts=made, content=file.encode())


def waiting(db):
    return [change.part for change in db.history() if change.status == "needs_another_look"]


def test_a_correction_follows_its_line_and_not_its_wording(db):
    db.add(reading(1, {"L1": [DRAIN, HOT]}))
    db.correct("L1", "IQ", conditions="VIN=4V", max="10 uA", reason="erratum")
    # The line below now has the label, and so the id, that the corrected one had.
    first = replace(DRAIN, symbol="ISS", name="supply", own_conditions="", key="i_operating")
    db.add(reading(2, {"L1": [first, replace(HOT, own_conditions="VIN=4V")]}))
    assert [(r.key, r.max) for r in db.get("L1")] == [("i_operating", 1e-5), ("i_quiescent", 9e-6)]
    assert waiting(db) == []


def test_a_lost_row_shows_in_doubt_and_touches_no_other(db):
    db.add(reading(1, {"L1": [DRAIN, HOT]}))
    db.correct("L1", "IQ", conditions="VIN=4V", max="10 uA", reason="erratum")
    stored = db.add(reading(2, {"L1": [replace(HOT, own_conditions="VIN=4V")]}))
    assert "needs another look" in stored.notices[0]
    assert [(r.max, r.needs_review) for r in db.get("L1")] == [(9e-6, False), (1e-5, True)]
    db.confirm("L1", row=db.in_doubt()[0].id, reason="it is on the page")
    assert [(r.max, r.needs_review) for r in db.get("L1")] == [(9e-6, False), (1e-5, False)]
    db.revert("L1", row=db.get("L1")[1].id, reason="no, it is not")
    assert ([row.max for row in db.get("L1")], waiting(db)) == ([9e-6], [])


def test_a_column_that_the_reader_now_reads_otherwise_is_pointed_out(db):
    db.add(reading(1, {"L1": [OUTPUT]}))
    db.correct("L1", "VOUT", max="3.1 V", reason="erratum")
    db.add(reading(2, {"L1": [replace(OUTPUT, min=2.9)]}))
    assert [(values(r), r.needs_review) for r in db.get("L1")] == [((2.94, 3.0, 3.1), True)]
    db.confirm("L1", "VOUT", reason="mine is right")
    assert [(values(r), r.needs_review) for r in db.get("L1")] == [((2.94, 3.0, 3.1), False)]


def test_a_confirmation_does_not_vouch_for_a_new_key_in_doubt(db):
    doubted = replace(DRAIN, flags=(Flag.NEEDS_REVIEW,))
    db.add(reading(1, {"L1": [doubted]}))
    db.confirm("L1", "IQ", reason="checked")
    db.add(reading(2, {"L1": [replace(doubted, key="i_shutdown")]}))
    assert db.get("L1")[0].needs_review


def test_one_part_becomes_many(db):
    db.add(reading(1, {"L1": [OUTPUT, DRAIN]}, vendor="acme corp"))
    db.correct("L1", "IQ", max="10 uA", reason="erratum")
    db.correct("L1", "VOUT", max="3.1 V", reason="of the one that we buy")
    db.add_row("L1", "theta_ja", typ="200 °C/W", reason="measured")
    variants = {"L1P30": [OUTPUT, DRAIN], "L1P33": [OUTPUT_33, DRAIN]}
    db.add(reading(2, variants, family="L1X", vendor="Brand"))
    assert [(r.max, r.needs_review) for r in db.get("L1@acme", "IQ")] == [(1e-5, False)] * 2
    assert [(r.max, r.needs_review) for r in db.get("L1", "VOUT")] == [(3.06, True), (3.366, True)]
    assert [(r.typ, r.needs_review) for r in db.get("L1", "theta_ja")] == [(200, True)] * 2
    with pytest.raises(AmbiguousError, match="L1P30"):
        db.part("L1")


def test_a_sibling_keeps_a_correction_that_it_only_shared(db):
    db.add(reading(1, {"L30": [DRAIN], "L33": [DRAIN]}, family="L"))
    db.correct("L30", "IQ", max="10 uA", reason="erratum")
    worded_apart = replace(DRAIN, own_conditions="VIN=4.3V")
    db.add(reading(2, {"L30": [DRAIN], "L33": [worded_apart]}, family="L"))
    assert [(r.max, r.needs_review) for r in db.get("L", "IQ")] == [(1e-5, False)] * 2


def test_many_parts_become_one(db):
    db.add(reading(1, {name: [OUTPUT, DRAIN] for name in ("L1DCK", "L1DRV", "L1DBV")}))
    db.correct("L1DCK", "IQ", max="10 uA", reason="erratum")
    db.correct("L1DRV", "IQ", max="11 uA", reason="a slip")
    db.revert("L1DRV", "IQ", reason="a slip")
    db.correct("L1DCK", "VOUT", max="3.1 V", reason="one")
    db.correct("L1DRV", "VOUT", max="3.2 V", reason="another")
    db.remove("L1DBV", reason="too large")
    db.add(reading(2, {"L1": [OUTPUT, DRAIN]}, order_codes=("L1DCK",)))
    assert [(r.max, r.needs_review) for r in db.get("L1DRV")] == [(3.06, True), (1e-5, False)]
    assert waiting(db) == ["L1", "L1"]
    assert len(db._dump().corrections) == 5
    db.restore("L1")
    db.revert("L1", "VOUT", reason="neither")
    assert waiting(db) == []


def test_a_line_that_goes_to_another_part_takes_no_value_along(db):
    stray = replace(OUTPUT_33, place=HOT.place)
    db.add(reading(1, {"L30": [OUTPUT, stray], "L33": [DRAIN]}))
    db.correct("L30", row=db.get("L30")[1].id, max="3.4 V", reason="erratum")
    db.add(reading(2, {"L30": [OUTPUT], "L33": [DRAIN, stray]}))
    assert [(r.max, r.needs_review) for r in db.get("L30")] == [(3.06, False), (3.4, True)]
    assert [(r.max, r.needs_review) for r in db.get("L33", "VOUT")] == [(3.366, True)]


def test_old_names_outlast_further_readings_and_revisions(db):
    db.add(reading(1, {"SOT23": [OUTPUT]}, vendor="富满"))
    db.add(reading(1, {"SOT23": [OUTPUT_33]}, "b.pdf", vendor="Other"))
    old = [f"SOT23@{document('a.pdf').sha256[:6]}", "SOT23@富满"]
    db.add(reading(2, {"L1": [OUTPUT]}, vendor="Fuman"))
    db.add(reading(3, {"L1A": [OUTPUT]}, vendor="Fuman"))
    db.add(reading(3, {"L1A": [OUTPUT]}, "a2.pdf", vendor="Fuman"))
    for name in (*old, "L1", "L1@fuman"):
        assert db.part(name).document.name == "a2.pdf"
    assert db.part("SOT23").document == db.part("SOT23@other").document


@pytest.mark.parametrize("order", [("v1.pdf", "v2.pdf"), ("v2.pdf", "v1.pdf")])
def test_revisions_that_are_renamed_keep_their_order_and_their_log(db, order):
    db.add(reading(1, {"L1": [DRAIN]}, "v1.pdf", vendor="V"))
    db.correct("L1", "IQ", max="10 uA", reason="erratum")
    db.add(reading(1, {"L1": [OUTPUT, DRAIN]}, "v2.pdf", vendor="V"))
    for file in order:
        db.add(reading(2, {"L1A": [OUTPUT, DRAIN]}, file))
    assert [(p.name, p.document.name) for p in db.parts()] == [("L1A", "v2.pdf")]
    assert db.get("L1", "IQ")[0].max == 1e-5


@pytest.mark.parametrize("newer_is_here", [True, False])
def test_an_archive_meets_another_reading_of_its_file(db, new_address, newer_is_here):
    db.add(reading(1, {"OLD": [DRAIN]}))
    db.correct("OLD", "IQ", max="10 uA", reason="erratum")
    with init(new_address(), empty=True) as other:
        other.add(reading(2, {"L1": [replace(DRAIN, symbol="ISS")]}))
        here, there = (other, db) if newer_is_here else (db, other)
        for _ in range(2):
            store_read(here._store, there._dump())
        assert [(r.part, r.symbol, r.max) for r in here.get("OLD")] == [("L1", "ISS", 1e-5)]
        assert len(here._dump().corrections) == 1


def test_stored_files_are_read_anew_without_the_files(cli, empty, monkeypatch):
    content = b"parameter,typ,unit\nv_float,4.2,V\n"
    empty.ingest_bytes("a.csv", b"part,parameter,typ,unit\na1,v_float,4.2,V\n")
    empty.ingest_bytes("b.csv", content, part="MINE")
    empty.correct("MINE", "v_float", typ="4.35 V", reason="erratum")
    assert "up to date" in cli("ingest", "--stored", "--db", empty).stderr
    monkeypatch.setattr("chipdb.ingest.sheets.parameter_sheet.EXTRACTOR", "sheet 998")
    assert "read 2 stored files" in cli("init", "--empty", "--db", empty).stderr
    done = cli("ingest", "--stored", "--format", "json", "--db", empty)
    assert [(row["outcome"], row["parts"]) for row in done.rows] == [
        ("reread", ["a1"]),
        ("reread", ["MINE"]),
    ]
    assert (empty.stale(), empty.get("MINE")[0].typ) == ([], 4.35)
    monkeypatch.setattr("chipdb.ingest.sheets.parameter_sheet.EXTRACTOR", "sheet 999")
    (again,) = empty.ingest_bytes("b.csv", content).stored
    assert (again.outcome, again.parts) == ("reread", ("MINE",))
    monkeypatch.setattr("chipdb.ingest.formats.read_file", None)
    assert "old reading is kept" in empty.reread().failures[0].message


def test_init_brings_a_released_database_up_to_date(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "released/9a593a1/parts.db", tmp_path)
    with connect(path) as old:
        names = {part.name: part.document.sha256 for part in old.parts()}
        made = {(change.time, change.status) for change in old.history() if change.reason}
    with init(path) as db:
        db.reread()
        latest = {r.datasheet.document.sha256: r.datasheet for r in db._dump().readings}
        assert all(latest[s.document.sha256].parts == s.parts for s in bundled_datasheets())
        assert {name: db.parts(name)[0].document.sha256 for name in names} == names
        assert {(change.time, change.status) for change in db.history() if change.reason} == made
