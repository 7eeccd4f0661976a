"""A list's values are assumed, and never take the place of a datasheet's."""

import json
from importlib.resources import files

import pytest

import chipdb

LIST = """\
Mfr Part #,Mfr,Drain to Source Voltage (Vdss),"Rds On (Max) @ Id, Vgs",Battery Pack Voltage
QZ2301,Example Semi,20 V,"28mOhm @ 4A, 4.5V",-
QZ2302,Example Semi,20 V,"40mOhm @ 4A, 4.5V",-
QZ2302,Other Semi,30 V,"55mOhm @ 4A, 4.5V",-
EX4100,Example Semi,-,-,4.35V
"""


@pytest.fixture
def db(tmp_path):
    with chipdb.init(tmp_path / "chips.db", empty=True) as db:
        yield db


@pytest.fixture
def export(tmp_path):
    (path := tmp_path / "export.csv").write_text(LIST)
    return path


def test_a_listed_value_proves_nothing(db, export):
    assert db.ingest(export).failures == ()
    (answer,) = db.spec("QZ2301", "r_ds_on")
    assert (answer.max, answer.standing) == (0.028, "assumed")


def test_a_study_of_a_listed_part_does_not_pass(db, export, cli):
    db.ingest(export)
    study = ["--part", "fet=QZ2301", "--require", "fet.r_ds_on < 30 mΩ", "--samples", "100"]
    printed = cli("yield", *study, "--format", "json", "--db", export.with_name("chips.db"))
    assert {result["worst_case"] for result in json.loads(printed.stdout)} == {"unknown"}


def test_second_sources_of_one_name_stay_apart(db, export):
    db.ingest(export)
    found = [db.spec(f"QZ2302@{vendor}", "r_ds_on")[0].max for vendor in ("example", "other")]
    assert found == [0.04, 0.055]


@pytest.mark.parametrize("order", [1, -1])
def test_the_datasheet_wins_whichever_comes_first(db, export, order):
    for path in [export, str(files("chipdb.data") / "examples/ex4100.md")][::order]:
        db.ingest(path)
    bases = {row.basis for row in db.get("EX4100")}
    assert "printed" in bases and "listed" not in bases
