from dataclasses import replace

import pytest
from builders import make_row
from sqlalchemy import select
from store.samples import family, full_sheet, protector_rows, sheet

from chipdb.api.loading import store_read
from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.store import sql_tables
from chipdb.store.history.lineages import precedes, same_vendor
from chipdb.store.history.placing import Placing

REVISED = protector_rows((4.27, 4.3, 4.33))
OTHER_WORDING = [replace(row, symbol=f"{row.symbol}X") for row in protector_rows()]


def add(db, datasheet, **placing):
    return store_read(db._store, [datasheet], Placing(**placing))[0]


def names(db, *wanted):
    return [part.name for part in db.parts(*wanted)]


def test_every_field_comes_back(db):
    db.add(full_sheet())
    assert db.part("ä1") == full_sheet().parts[0]
    assert db._dump().readings[0].datasheet == full_sheet()


def test_conditions_are_stored_with_their_structure(db):
    db.add(full_sheet())
    c = sql_tables.conditions.c
    with db._store.reading() as connection:
        query = select(c.name, c.low, c.high, c.unit).where(c.position == 0).order_by(c.number)
        found = connection.execute(query).all()
    assert found == [("VDD", 2.7, 5.5, "V"), ("RPROG", None, None, ""), ("TA", 25, 25, "°C")]


def test_the_same_file_twice_changes_nothing(db):
    first = db.add(sheet())
    before = db._dump()
    again = db.add(sheet())
    assert (first.outcome, first.rows, first.rows_in_doubt) == ("stored", 6, 1)
    assert (again.outcome, again.rows, again.parts) == ("unchanged", 0, ("P1",))
    assert db._dump() == before


def test_only_a_newer_extractor_reads_a_file_again(db):
    db.add(sheet(extractor="test 9"))
    assert db.add(sheet(rows=REVISED, extractor="test 10")).outcome == "reread"
    assert db.add(sheet(extractor="test 9")).outcome == "unchanged"
    assert [row.max for row in db.get("P1", "VCU")] == [4.33]


def test_another_name_replaces_the_first_and_takes_its_corrections(db):
    db.add(sheet())
    db.correct("P1", "VCU", max="4.4 V", reason="misread")
    assert add(db, sheet(name="Q2"), part="Q2").notices == ("this file no longer gives P1",)
    assert db.add(sheet()).outcome == "unchanged"
    assert names(db) == ["Q2"]
    assert db.get("Q2", "VCU")[0].max == 4.4


def test_the_bytes_are_attached_when_they_come(db):
    db.add(replace(sheet(), content=None))
    assert db.add(sheet()).outcome == "attached"
    assert db.source("P1", "VCU")[0].lines == ((1, "p1.md"),)


@pytest.mark.parametrize(
    ("old", "new", "rows"),
    [
        ("Fortune", "FORTUNE Semiconductor Corp.", OTHER_WORDING),
        (None, None, REVISED),
        ("Fortune", None, REVISED),
        (None, "Fortune", REVISED),
    ],
)
def test_a_new_revision_supersedes_and_says_so(db, old, new, rows):
    db.add(sheet("old.md", vendor=old))
    stored = db.add(sheet("new.md", rows=rows, vendor=new))
    assert stored.notices[0].startswith("P1: supersedes old.md")
    assert db.add(sheet("old.md", vendor=old)).outcome == "unchanged"
    assert db.part("P1").document.name == "new.md"
    assert len(db._dump().readings) == 2


@pytest.mark.parametrize(
    ("old", "new", "rows"),
    [
        ("Fortune", "Puolop", protector_rows()),
        (None, None, OTHER_WORDING),
        ("Fortune", None, OTHER_WORDING),
        (None, None, [make_row("r_on", 0.01, 0.02, 0.03)]),
    ],
)
def test_another_vendors_part_stays_apart(db, old, new, rows):
    db.add(sheet("a.md", vendor=old))
    assert "kept apart from P1@" in db.add(sheet("b.md", rows=rows, vendor=new)).notices[0]
    assert {db.part(name).document.name for name in names(db, "p1")} == {"a.md", "b.md"}


def test_a_shared_name_lists_both_and_offers_qualified_names(db):
    db.add(sheet("a.md", "DW01A", vendor="Fortune Semiconductor"))
    db.add(sheet("b.md", "DW01A", vendor="富满"))
    by_hash = f"DW01A@{sheet('b.md').document.sha256[:6]}"
    found = {(row.part, row.qualified) for row in db.get("dw01a", "VCU")}
    assert found == {("DW01A", "DW01A@fortune"), ("DW01A", by_hash)}
    with pytest.raises(AmbiguousError, match=r"DW01A@fortune +\(Fortune Semiconductor, a.md\)"):
        db.correct("DW01A", "VCU", max="4.4 V", reason="which?")
    assert db.part("dw01a@富满") == db.part(by_hash)
    db.correct("dw01a@FORT", "VCU", max="4.4 V", reason="this one")
    assert [db.get(name, "VCU")[0].max for name in ("DW01A@fortune", by_hash)] == [4.4, 4.35]


def test_a_qualified_name_outlasts_a_revision(db):
    db.add(sheet("a.md"))
    name = f"P1@{sheet('a.md').document.sha256[:6]}"
    db.add(sheet("b.md", rows=REVISED))
    assert db.part(name).document.name == "b.md"


def test_an_older_revision_that_comes_later_does_not_supersede(db):
    db.add(sheet("new.md", revision="V1.10"))
    stored = db.add(sheet("old.md", rows=REVISED, revision="Rev 1.9"))
    assert "kept as a revision older than new.md, V1.10" in stored.notices[0]
    assert db.part("P1").document.name == "new.md"


def test_a_bundled_document_does_not_supersede_the_users(db):
    db.add(sheet("mine.md"))
    add(db, sheet("bundled.md", rows=REVISED), bundled=True)
    assert db.part("P1").document.name == "mine.md"


def test_the_user_can_overrule_either_way_afterwards(db):
    db.add(sheet("a.md", vendor="Fortune"))
    second = sheet("b.md", rows=REVISED)
    db.add(second)
    db.correct("P1", "VDL", max="2.6 V", reason="made on the second")
    add(db, second, separate=True)
    assert add(db, second, separate=True).outcome == "unchanged"
    assert sorted(row.max for row in db.get("P1", "VCU")) == [4.33, 4.35]
    assert {r.document.name: r.max for r in db.get("P1", "VDL")} == {"a.md": 2.5, "b.md": 2.6}
    add(db, second, supersedes="P1@fortune")
    assert add(db, second, supersedes="P1@fortune").outcome == "unchanged"
    assert [row.max for row in db.get("P1", "VCU")] == [4.33]
    with pytest.raises(ChipdbError, match="has no part named P1"):
        add(db, sheet("c.md", "Q2"), supersedes="P1")


def test_names_families_order_codes_and_markings(db):
    db.add(family())
    db.add(sheet(name="50%_x", kinds=("charger",)))
    assert names(db, "f1") == ["F1-B", "F1-C"]
    assert names(db, "f1c-tr", "1b", "Ｆ１－Ｃ") == ["F1-C", "F1-B"]
    assert [part.name for part in db.parts(kind="Charger")] == ["50%_x"]
    assert [part.name for part in db.listing("%")] == ["50%_x"]
    assert [part.name for part in db.listing(offset=1, limit=1)] == ["F1-B"]
    with pytest.raises(NotFoundError, match="Did you mean F1-"):
        db.part("F1-X")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("Rev 1.9", "V1.10", True),
        ("Rev. B", "Rev. C", True),
        ("V2", "V1.5", False),
        ("V1.0", "2019-03", False),
        (None, "V1", False),
    ],
)
def test_the_order_of_revisions(first, second, expected):
    assert precedes(first, second) is expected


def test_a_common_first_word_does_not_make_one_vendor():
    assert same_vendor("Shenzhen Fuman", "Shenzhen Puolop") is False
    assert same_vendor("Shenzhen Fuman", "Fuman Electronics") is True


def test_a_parameter_sheet_supersedes_a_datasheet_only_when_told_to(db):
    db.add(sheet("p1.pdf", vendor="Fortune"))
    exported = sheet("parts.csv", rows=REVISED, vendor="Fortune", extractor="sheet 1")
    assert "not in force, as a parameter sheet does not supersede" in db.add(exported).notices[0]
    assert db.part("P1").document.name == "p1.pdf"
    add(db, exported, supersedes="P1")
    assert db.get("P1", "VCU")[0].max == 4.33


def test_a_translation_supersedes_only_with_a_higher_revision(db):
    chinese = [replace(row, name="电压") for row in REVISED]
    db.add(sheet("en.pdf", vendor="Top Power", revision="1.0"))
    notice = db.add(sheet("zh.pdf", rows=chinese, vendor="Top Power")).notices[0]
    assert "not in force" in notice and "another language" in notice
    assert db.part("P1").document.name == "en.pdf"
    db.add(sheet("zh2.pdf", rows=chinese, vendor="Top Power", revision="1.1"))
    assert db.part("P1").document.name == "zh2.pdf"


def test_an_older_revision_stays_behind_an_unnumbered_one_that_followed_a_newer(db):
    for file, revision in (("v2.md", "V2"), ("plain.md", None), ("v1.md", "V1")):
        db.add(sheet(file, revision=revision, vendor="Fortune"))
    assert db.part("P1").document.name == "plain.md"


def test_a_stored_file_is_not_read_again(db, tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    path.write_text("part,parameter,typ,unit\nA1,v_float,4.2,V\n")
    db.ingest(path)
    with monkeypatch.context() as patch:
        patch.setattr("chipdb.ingest.formats.read_file", None)
        for report in (db.ingest(path), db.ingest_bytes("b.csv", path.read_bytes())):
            assert [(s.outcome, s.parts) for s in report.stored] == [("unchanged", ("A1",))]
    monkeypatch.setattr("chipdb.ingest.sheets.parameter_sheet.EXTRACTOR", "sheet 999")
    assert db.ingest(path).stored[0].outcome == "reread"
