import io
from dataclasses import replace

import pytest
from builders import make_row
from store.samples import family, part, protector_rows, sheet

from chipdb.api.database import init
from chipdb.api.exchange import export, sql
from chipdb.api.loading import store_read
from chipdb.api.results import by_printed_line
from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Basis, Flag, Printed
from chipdb.store.history.placing import Placing

REVISED = protector_rows((4.27, 4.3, 4.33))
FACTS = {
    "vendor": "Acme, Inc.",
    "kinds": "charger, boost",
    "package": "SOP8",
    "pins": "1=VDD,2=GND",
}


def names(db, *wanted):
    return [part.name for part in db.parts(*wanted)]


def decisions(db, name=None):
    return [(c.event, c.topic, c.status) for c in db.history(name) if c.topic]


def test_a_part_or_a_family_is_removed_and_restored(db):
    db.add(family())
    before = db.parts()
    db.remove("F1-C", reason="not for new designs")
    assert names(db) == names(db, "F1") == ["F1-B"]
    assert set(sql(db, "SELECT part FROM parameters")["part"]) == {"F1-B"}
    with pytest.raises(NotFoundError, match="chipdb restore F1-C"):
        db.get("F1-C")
    assert decisions(db, "F1-C") == decisions(db) == [("removed", "part", "current")]
    db.remove("F1", reason="neither")
    assert [change.part for change in db.restore("F1")] == ["F1-B", "F1-C"]
    assert db.parts() == before


def test_without_its_latest_document_a_part_goes_back_a_revision(db):
    db.add(sheet("v1.md"))
    db.add(second := sheet("v2.md", rows=REVISED))
    db.remove("v2.md", reason="a draft")
    assert db.get("P1", "VCU")[0].max == 4.35
    assert "chipdb restore" in db.add(second).notices[0]
    db.remove("v1.md", reason="too")
    with pytest.raises(ChipdbError, match=r"went with v2\.md"):
        db.restore("P1")
    db.restore(second.document.sha256[:8])
    assert db.get("P1", "VCU")[0].max == 4.33


def test_a_shared_name_removes_neither(db):
    db.add(sheet("a.md", vendor="Fortune"))
    db.add(sheet("b.md", vendor="Puolop"))
    with pytest.raises(AmbiguousError):
        db.remove("P1", reason="which?")
    db.remove("P1@puolop", reason="this one")
    assert names(db) == ["P1"]
    db.restore("P1@puolop")
    assert names(db) == ["P1@fortune", "P1@puolop"]


def test_a_renamed_part_answers_to_every_name_that_it_had(db):
    db.add(sheet())
    db.correct("P1", "VDL", max="2.55 V", reason="erratum")
    db.rename("P1", "Q2", reason="misread")
    db.rename("Q2", "R3", reason="again")
    assert names(db, "P1") == names(db, "q2") == names(db) == ["R3"]
    assert [(row.part, row.max) for row in db.get("R3", "VDL")] == [("R3", 2.55)]
    for number, name in enumerate(("P1", "R3")):  # a revision may be read under either name
        db.add(sheet(f"v{number}.md", name))
        assert [(p.name, p.document.name) for p in db.parts()] == [("R3", f"v{number}.md")]


def test_a_family_is_renamed_and_a_siblings_name_refused(db):
    db.add(family())
    db.rename("F1", "G1", reason="misread")
    assert {part.family for part in db.parts("F1")} == {"G1"}
    db.correct("F1-B", "VDD", max="8 V", reason="misread")
    assert [row.max for row in db.get("G1", "VDD")] == [8, 8]
    for new, message in (("f1-c", "already"), ("a@b", "cannot be a name"), ("F1-B", "nothing")):
        with pytest.raises(ChipdbError, match=message):
            db.rename("F1-B", new, reason="try")


def test_facts_are_amended_and_reverted(db):
    db.add(sheet(packages=("SOT23",)))
    before = db.part("P1")
    db.amend("P1", reason="the drawing", **FACTS)
    (part,) = db.parts(kind="boost")
    assert (part.vendor, part.kinds, part.package) == ("Acme, Inc.", ("charger", "boost"), "SOP8")
    assert [(pin.number, pin.name) for pin in part.pins] == [("1", "VDD"), ("2", "GND")]
    assert db.parts(kind="protector") == []
    assert db._dump().readings[0].datasheet.parts == (before,)
    db.amend("P1", reason="it was right", revert=FACTS)
    assert db.part("P1") == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({}, "give what to change"),
        ({"kinds": "chargr"}, "Did you mean charger"),
        ({"pins": "VDD"}, "1=VDD,2=GND"),
        ({"pins": "1=A,1=B"}, "twice"),
        ({"document": "x.md"}, r"(?s)it has:.*p1\.md"),
        ({"revert": ["colour"]}, "cannot be amended"),
        ({"revert": ["vendor"]}, "change nothing"),
        ({"vendor": "A", "reason": ""}, "needs a reason"),
    ],
)
def test_a_bad_amendment_leaves_no_trace(empty, change, message):
    empty.add(sheet())
    with pytest.raises(ChipdbError, match=message):
        empty.amend("P1", **{"reason": "why"} | change)
    assert empty._dump().decisions == ()


def test_the_user_chooses_the_document_in_force(db):
    db.add(sheet("v1.md", vendor="V"))
    db.add(sheet("v2.md", rows=REVISED[:2], vendor="V"))
    with pytest.raises(NotFoundError, match=r"v1.md, which is not in force, has VDL: 2.3 / 2.4"):
        db.get("P1", "VDL")
    db.amend("P1", document="v1.md", reason="our stock is older")
    third = sheet("v3.md", vendor="V")
    assert "you chose another document" in db.add(third).notices[0]
    assert db.part("P1").document.name == "v1.md"
    store_read(db._store, [third], Placing(supersedes="P1"))
    assert db.part("P1").document.name == "v3.md"


def test_a_rows_conditions_are_corrected_and_reverted(db):
    db.add(sheet())
    (row,) = db.correct("P1", "IOPE", conditions="VDD=4.2V", new_conditions="VDD=4.5V", reason="x")
    db.correct("P1", row=row.id, max="9 uA", reason="and its limit")
    assert [(r.conditions, r.max) for r in db.get("P1", "IOPE")] == [
        ("VDD=3.6V", 6e-6),
        ("VDD=4.5V", 9e-6),
    ]
    db.revert("P1", "IOPE", conditions="VDD=4.5V", reason="it was right")
    assert db.part("P1") == sheet().parts[0]


def test_decisions_survive_a_new_reading_and_the_archive(db, new_address, tmp_path):
    db.add(sheet())
    db.add(family())
    db.rename("P1", "Q2", reason="ours")
    db.amend("Q2", reason="the drawing", **FACTS)
    db.correct("Q2", "VDL", new_conditions="TA=60°C", reason="the footnote")
    db.remove("F1-C", reason="obsolete")
    before = replace(db.part("Q2"), document=None)
    db.add(sheet(name="P1A", family="P1", extractor="test 2"))
    assert replace(db.part("P1"), document=None) == before
    with init(new_address(), empty=True) as copy:
        for _ in range(2):
            copy.ingest(export(db, tmp_path / "all.chipdb").path)
            assert (copy.parts(), copy.history()) == (db.parts(), db.history())
        assert names(copy) == ["F1-B", "Q2"]


def test_purge_asks_first_and_leaves_nothing(cli, empty, monkeypatch):
    empty.add(sheet("v1.md"))
    empty.add(replace(sheet("secret.md", rows=REVISED), content=b"under an NDA"))
    empty.correct("P1", "VDL", max="2.55 V", reason="under an NDA too")
    monkeypatch.setattr("sys.stdin", io.StringIO("\ny\n"))
    refused = cli("remove", "secret.md", "--purge", "--db", empty, status=2)
    assert "Erase secret.md (P1)" in refused.stderr
    assert empty.part("P1").document.name == "secret.md"
    cli("remove", "secret.md", "--purge", "--db", empty)
    assert empty.parts() == list(sheet("v1.md").parts)
    path = empty._store.location.path
    assert not any(b"an NDA" in file.read_bytes() for file in path.parent.glob(f"{path.name}*"))


def test_the_commands(cli, empty):
    empty.add(sheet())

    def run(*arguments, status=0):
        return cli(*arguments, "--db", empty, status=status)

    assert [row["symbol"] for row in run("review", "--format", "json").rows] == ["tCU"]
    assert "--reason" in run("remove", "P1", status=2).stderr
    assert run("remove", "P1", "--reason", "obsolete").stdout == "P1 is removed.\n"
    run("restore", "P1")
    run("rename", "P1", "Q2", "--reason", "ours")
    assert (
        run("amend", "Q2", "--vendor", "Acme", "--reason", "logo").stdout
        == "Q2: vendor none → Acme\n"
    )
    assert run("get", "P1", "VCU").stderr == "note: P1 is now Q2\n"
    shown = run("history", "Q2").stdout
    assert all(word in shown for word in ("removed", "restored", "renamed", "→ Acme"))
    slip = run("correct", "Q2", "VCU", "--max", "43.6 V", "--reason", "x", "--format", "json")
    assert "warning: 4.25 / 4.3 / 43.6 V is implausible" in slip.stderr
    assert "implausible" in slip.rows[0]["notes"][-1]


def test_a_document_that_was_never_used_revises_nothing(db):
    db.add(sheet("p1.md", vendor="V"))
    db.add(sheet("p1.csv", rows=REVISED, vendor="V", extractor="sheet 1"))
    events = [(change.event, change.document.name) for change in db.history("P1")]
    assert events == [("ingested", "p1.md"), ("ingested", "p1.csv")]


def test_one_tolerance_is_reviewed_and_confirmed_once_for_all_its_variants(db):
    def variant(name, volts):
        fields = {"printed": Printed("-2", "", "+2"), "flags": (Flag.NEEDS_REVIEW,)}
        notes = (f"this variant's {volts} V, with -2% to +2%", "may be something else")
        row = make_row("v_out", 0.98 * volts, volts, 1.02 * volts, notes=notes, **fields)
        return part(name, blank.document, [replace(row, basis=Basis.DERIVED)], family="L")

    blank = sheet()
    db.add(replace(blank, parts=(variant("L-15", 1.5), variant("L-33", 3.3))))
    assert len(by_printed_line(db.in_doubt("L"))) == 1
    db.confirm("L-15", "v_out", reason="seen")
    assert [(row.typ, row.needs_review) for row in db.get("L")] == [(1.5, False), (3.3, False)]
    db.correct("L-15", "v_out", max="1.6 V", reason="this one only")
    assert [row.needs_review for row in db.get("L")] == [False, True]
