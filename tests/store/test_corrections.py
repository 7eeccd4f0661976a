from dataclasses import replace

import pytest
from builders import make_row
from store.samples import family, full_sheet, protector_rows, sheet, values

from chipdb.api.database import init
from chipdb.api.loading import store_read
from chipdb.core.errors import AmbiguousError, ChipdbError


def one(db, part, parameter, **choice):
    (row,) = db.get(part, parameter, **choice)
    return row


def statuses(db, part="P1"):
    return [(change.event, change.status) for change in db.history(part) if change.reason]


def test_a_correction_supersedes_and_can_be_reverted(db):
    db.add(sheet())
    before = one(db, "P1", "VCU")
    db.correct("P1", "VCU", max="4360 mV", reason="misprint", author="li")
    db.correct("P1", row=before.id, min="-", reason="no minimum")
    row = one(db, "P1", "VCU")
    assert (values(row), row.basis, row.id) == ((None, 4.3, 4.36), "corrected", before.id)
    assert row.notes == ("corrected from 4.25 / 4.3 / 4.35 V: no minimum",)
    first = db.history("P1", "VCU").fields()[0]
    assert (first["old_max"], first["max"], first["author"]) == (4.35, 4.36, "li")
    assert statuses(db) == [("corrected", "superseded"), ("corrected", "current")]
    db.revert("P1", "VCU", reason="the page was right")
    assert db.part("P1") == sheet().parts[0]


def test_derived_and_inherited_rows_follow(db):
    db.add(family())
    changed = db.correct("F1-B", "VCU", min="4.275 V", max="4.325 V", reason="tighter")
    assert [(row.part, row.key, values(row), row.basis) for row in changed] == [
        ("F1-B", "v_overcharge", (4.275, 4.3, 4.325), "corrected"),
        ("F1-B", "v_overcharge_release", (4.025, 4.1, 4.175), "derived"),
        ("F1-C", "v_overcharge", (4.4, 4.425, 4.45), "inherited"),
        ("F1-C", "v_overcharge_release", (4.15, 4.225, 4.3), "inherited"),
    ]
    db.correct("F1-B", "VDL", typ="2.45 V", reason="misread")
    assert values(one(db, "F1-C", "VDL")) == (2.3, 2.45, 2.5)


def test_a_siblings_own_correction_stands(db):
    db.add(family())
    db.correct("F1-C", "VDL", max="2.6 V", reason="measured")
    assert one(db, "F1-B", "VDL").max == 2.5
    db.correct("F1-B", "VDL", max="2.7 V", reason="misread")
    assert one(db, "F1-C", "VDL").max == 2.6


def test_a_printed_line_that_parts_share_is_corrected_for_all(db):
    db.add(family())
    db.correct("F1-C", "VDD", max="8 V", reason="misread")
    assert [row.max for row in db.get("F1", "VDD")] == [8, 8]
    db.correct("F1-B", "VDD", max="6 V", reason="the vendor says that only -C takes 8 V")
    assert [row.max for row in db.get("F1", "VDD")] == [6, 8]


def test_confirming_ends_the_doubt_and_keeps_the_basis(db):
    db.add(family())
    db.confirm("F1-B", "tCU", reason="checked the page")
    found = [(row.needs_review, row.basis) for row in db.get("F1", "tCU")]
    assert found == [(False, "printed"), (False, "inherited")]
    with pytest.raises(ChipdbError, match="not in doubt"):
        db.confirm("F1-B", "tCU", reason="again")


def test_added_rows_feed_derived_ones(db):
    db.add(sheet())
    db.add_row("P1", "v_overcurrent", typ="150 mV", reason="missed")
    db.add_row("P1", "r_on", typ="80 mΩ", conditions="VDD = 3.6 V", reason="missed")
    assert one(db, "P1", "i_overcurrent").typ == 1.875
    db.correct("P1", "r_on", typ="50 mΩ", reason="typed wrongly")
    assert one(db, "P1", "i_overcurrent").typ == 3
    db.revert("P1", "r_on", reason="another part's")
    with pytest.raises(ChipdbError, match="not specified"):
        db.get("P1", "i_overcurrent")


def test_a_derived_row_can_be_superseded(db):
    db.add(sheet())
    db.correct("P1", "v_overcharge_release", typ="4.05 V", reason="measured")
    db.correct("P1", "VHC", typ="0.16 V", reason="misread")
    assert one(db, "P1", "v_overcharge_release").typ == 4.05


def test_an_open_choice_lists_the_rows(db):
    db.add(sheet())
    with pytest.raises(AmbiguousError, match=r"(?s)--row \w{6} .*VDD=3.6V.*--row \w{6} .*VDD=4.2V"):
        db.correct("P1", "IOPE", max="9 uA", reason="which?")
    db.correct("P1", "IOPE", conditions="VDD = 4200 mV", max="9 uA", reason="this one")
    assert [row.max for row in db.get("P1", "IOPE")] == [6e-6, 9e-6]


def test_bad_values_are_refused_and_leave_no_trace(db):
    db.add(sheet())
    before = db._dump()
    for change, message in [
        ({"max": "4.4"}, "needs its unit"),
        ({"max": "4.4 A"}, "a value in V is needed"),
        ({"max": "4.2 V"}, "out of order"),
        ({"max": float("inf")}, "not a finite number"),
        ({"max": "nan"}, "not a number"),
        ({"max": ""}, "give what to change"),
        ({"key": "i_short"}, "i_short is in A, not V"),
        ({"key": "v_overchage"}, "Did you mean v_overcharge"),
        ({"max": "4.4 V", "reason": " "}, "needs a reason"),
        ({"max": "4.4 V", "row": "zz"}, "has no row 'zz'"),
    ]:
        with pytest.raises(ChipdbError, match=message):
            db.correct("P1", "VCU", **{"reason": "why"} | change)
    with pytest.raises(ChipdbError, match="has that row already"):
        db.add_row("P1", "v_overcharge", typ="4.2 V", reason="twice")
    assert db._dump() == before


def test_corrections_survive_another_reading_of_the_document(db):
    db.add(sheet())
    db.correct("P1", "VCU", max="4.4 V", reason="misprint")
    db.add_row("P1", "r_on", typ="20 mΩ", reason="missed")
    first, *rest = protector_rows((4.2, 4.3, 4.35))
    found = make_row("r_on", None, 0.021, symbol="RON")
    db.add(sheet(rows=[replace(first, name="过充电压"), *rest, found], extractor="test 2"))
    assert values(one(db, "P1", "VCU")) == (4.25, 4.3, 4.4)
    assert one(db, "P1", "r_on").typ == 0.02


def test_a_revision_keeps_corrections_of_rows_that_it_leaves_alone(db):
    db.add(sheet())
    db.correct("P1", "VDL", max="2.55 V", reason="misprint")
    db.add(sheet("p1-v2.md", rows=protector_rows((4.27, 4.3, 4.33))))
    assert one(db, "P1", "VDL").max == 2.55
    revised = [
        (c.after.key, c.before.max, c.after.max) for c in db.history() if c.event == "revised"
    ]
    assert revised == [("v_overcharge", 4.35, 4.33), ("v_overcharge_release", 4.2, 4.18)]


def test_a_revision_that_changes_the_row_asks_for_another_look(db):
    db.add(sheet())
    db.correct("P1", "VCU", max="4.4 V", reason="misprint")
    stored = db.add(sheet("p1-v2.md", rows=protector_rows((4.27, 4.3, 4.33))))
    assert "v_overcharge has changed since it was corrected" in stored.notices[0]
    row = one(db, "P1", "VCU")
    assert (row.max, row.needs_review) == (4.33, True)
    assert one(db, "P1", "v_overcharge_release").needs_review
    assert statuses(db) == [("corrected", "needs_another_look")]
    db.confirm("P1", "VCU", reason="the new value is right")
    row = one(db, "P1", "VCU")
    assert (row.max, row.needs_review, row.basis) == (4.33, False, "printed")
    assert statuses(db) == [("corrected", "superseded"), ("confirmed", "current")]


def test_a_revision_that_adopts_the_correction_asks_nothing(db):
    db.add(sheet())
    db.correct("P1", "VCU", max="4.4 V", reason="misprint")
    db.add(sheet("p1-v2.md", rows=protector_rows((4.25, 4.3, 4.4))))
    row = one(db, "P1", "VCU")
    assert (row.max, row.needs_review, row.basis) == (4.4, False, "printed")


def test_a_revision_that_drops_the_row_does_not_get_it_back(db):
    db.add(sheet(vendor="V"))
    db.correct("P1", "VDL", max="2.55 V", reason="misprint")
    db.add(sheet("p1-v2.md", rows=protector_rows()[:2], vendor="V"))
    assert "v_overdischarge" not in [row.key for row in db.get("P1")]
    assert statuses(db) == [("corrected", "needs_another_look")]
    db.revert("P1", "VDL", reason="gone")
    assert statuses(db) == [("corrected", "superseded"), ("reverted", "")]


def test_dump_and_load_lose_nothing(db, new_address):
    for datasheet in (full_sheet(), family(), sheet(), sheet(extractor="test 2")):
        db.add(datasheet)
    db.correct("P1", "VCU", max="4.4 V", reason="misprint")
    db.correct("F1-B", "VDL", max="2.55 V", reason="misprint")
    db.add(sheet("p1-v2.md", rows=protector_rows((4.27, 4.3, 4.33)), vendor="Fortune"))
    db.add(sheet("other.md", vendor="Puolop"))
    with init(new_address(), empty=True) as copy:
        store_read(copy._store, db._dump())
        assert {stored.outcome for stored in store_read(copy._store, db._dump())} == {"unchanged"}
        assert copy._dump() == db._dump()
        assert copy.parts() == db.parts()
        assert copy.history() == db.history()


def test_load_merges_by_common_document_and_replaces_nothing_else(db, new_address):
    db.add(sheet())
    db.add(sheet("p1-v2.md", rows=protector_rows((4.27, 4.3, 4.33))))
    db.correct("P1", "VDL", max="2.55 V", reason="misprint")
    db.add(sheet("theirs.md", "Q2", vendor="Fortune"))
    with init(new_address(), empty=True) as other:
        other.add(sheet())
        other.add(sheet("mine.md", "Q2", vendor="Fortune"))
        store_read(other._store, db._dump())
        assert other.part("P1") == db.part("P1")
        assert {part.document.name for part in other.parts("Q2")} == {"mine.md", "theirs.md"}
