from builders import make_part, make_row

from chipdb.core.records import Datasheet, Flag


def test_counts_kinds_and_rows_in_doubt(db):
    doubt = make_row("v_float", typ=4.2, flags=(Flag.NEEDS_REVIEW,))
    sure = make_row("r_on", typ=0.05, flags=(Flag.BY_DESIGN,))
    for part in (make_part("C1", "charger boost", doubt, sure), make_part("P1", "protector", sure)):
        db.add(Datasheet(document=part.document, parts=(part,)))
    assert (db.count(), db.count("c1"), db.count("c1", kind="protector")) == (2, 1, 0)
    assert db.kinds() == ["boost", "charger", "protector"]
    assert [(row.part, row.key) for row in db.in_doubt()] == [("C1", "v_float")]
    assert db.in_doubt("P1") == []
    db.confirm("C1", "v_float", reason="checked")
    assert db.in_doubt() == []
