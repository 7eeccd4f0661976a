"""`spec` and `--at`, from a file to the verdict."""

from pathlib import Path

import pytest

import chipdb

INPUTS = Path(__file__).parent / "inputs"
CHARGER = """part,parameter,min,typ,max,unit,conditions,kind
QA1,i_charge,950,1000,1050,mA,RPROG = 1.2k,charger
QA1,i_charge,570,600,630,mA,RPROG = 2k,
QA1,v_float,4.16,4.2,4.24,V,TA = +25°C,
QA1,v_float,4.1,4.2,4.3,V,TA = 0 to 85°C,
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("point")
    (folder / "charger.csv").write_text(CHARGER, "utf-8")
    with chipdb.init(folder / "parts.db", empty=True) as db:
        assert db.ingest(folder / "charger.csv", *sorted(INPUTS.iterdir())).failures == ()
    return folder / "parts.db"


@pytest.fixture
def run(cli, path):
    return lambda *args, **options: cli(*args, "--db", path, **options)


@pytest.fixture
def db(path):
    with chipdb.connect(path) as database:
        yield database


def test_spec_gives_each_key_once(run):
    point = ("--at", "r_prog=1.2k", "--at", "temp=0..60")
    rows = run("spec", "qa1", *point, "--format", "json").rows
    assert [(r["key"], r["min"], r["max"], r["standing"], r["reasons"]) for r in rows] == [
        ("v_float", 4.1, 4.3, "stated", []),
        ("i_charge", 0.95, 1.05, "assumed", ["stated for 25 °C only"]),
    ]
    assert {row["at"] for row in rows} == {"temp=0..60 °C, r_prog=1.2 kΩ"}
    assert "at temp=0..60 °C, r_prog=1.2 kΩ" in run("spec", "QA1", *point).stdout


def test_spec_says_what_would_choose(run):
    assert "i_charge @ r_prog=2 kΩ" in run("spec", "QA1", "i_charge").stdout
    assert "i_quiescent @ 'option B'" in run("spec", "QL2").stdout
    rows = run("spec", "QL2", "--conditions", "option B", "--format", "json").rows
    assert {row["key"]: row["max"] for row in rows} == {"v_dropout": 0.2, "i_quiescent": 0.0004}


def test_a_key_that_the_part_lacks_has_no_record_and_a_typo_is_an_error(run):
    done = run("spec", "QA1", "r_on", "--format", "json")
    assert (done.rows, "r_on is not specified for QA1" in done.stderr) == ([], True)
    assert "Did you mean v_float" in run("spec", "QA1", "v_flaot", status=2).stderr


@pytest.mark.parametrize("command", ["spec", "compare", "alternatives"])
def test_a_point_that_cannot_be_read_is_an_error(run, command):
    assert "temp: 'hot'" in run(command, "QA1", "--at", "temp=hot", status=2).stderr


@pytest.mark.parametrize(
    ("part", "constraint", "at", "verdict"),
    [
        ("QA1", "i_charge >= 900 mA @ 2k", "", "fail"),
        ("QA1", "i_charge >= 900 mA @ 1200 Ω", "", "pass"),
        ("QA1", "i_charge >= 900 mA", "", "unknown"),
        ("QA1", "i_charge >= 900 mA", "r_prog=1.2k", "pass"),
        ("QA1", "i_charge >= 900 mA", "r_prog=1.1k", "unknown"),
        ("QA1", "i_charge >= 900 mA", "r_prog=4k", "fail"),
        ("QA1", "i_charge >= 900 mA @ RPROG = 1.2k", "temp=60", "unknown"),
        ("QA1", "v_float < 4.25 V @ TA=-25C", "", "unknown"),
        ("QA1", "v_float < 4.25 V @ TA=25C", "", "pass"),
        ("QA1", "v_float < 4.25 V", "", "unknown"),
        ("QA1", "v_float < 4.25 V", "temp=25", "pass"),
        ("QA1", "v_float < 4.25 V", "temp=20..30", "fail"),
        ("QD1", "i_overcurrent >= 5.5 A", "", "pass"),
        ("QD1", "i_overcurrent >= 5.5 A @ TA = 25 °C", "", "pass"),
        ("QD1", "i_overcurrent >= 5.5 A @ TA = 85 °C", "", "unknown"),
        ("QD1", "i_overcurrent >= 5.5 A", "temp=85", "unknown"),
        ("QD1", "i_overcurrent >= 5.5 A @ VDD = 3 V", "", "unknown"),
    ],
)
def test_conditions_compare_as_quantities(db, part, constraint, at, verdict):
    found = chipdb.find(db, constraint, at=at, explain=True)
    assert {match.part: match.verdict for match in found}[part] == verdict


@pytest.mark.parametrize("wanted", ["TA=hot", "RPROG = 2 V", "TA =", "= 3 V", "?"])
def test_a_condition_that_cannot_be_read_is_an_error(run, wanted):
    assert "condition" in run("find", f"v_float < 5 V @ {wanted}", status=2).stderr
    assert "condition" in run("find", "--conditions", wanted, status=2).stderr


def test_compare_at_a_point(run):
    rows = run("compare", "QL1", "QL2", "--at", "i_out=300m", "--format", "json").rows
    drops = [(row["part"], row["standing"]) for row in rows if row["key"] == "v_dropout"]
    assert drops == [("QL1", "stated"), ("QL2", "assumed")]
    assert (
        "QL2: v_dropout: stated for IOUT = 10 mA only"
        in run("compare", "QL1", "QL2", "--at", "i_out=300m").stdout
    )


def test_alternatives_compare_at_like_conditions_and_for_each_option(db):
    found = {other.part: other.fields() for other in chipdb.alternatives(db, "QL1")}["QL2"]
    assert found["worse"] == ["i_quiescent: max 400 µA against 4 µA (at option B)"]
    assert found["unknown"] == [
        "v_dropout: cannot be compared: stated at i_out = 10 mA, not 300 mA"
    ]


def test_pins_that_are_printed_for_another_package_prove_nothing(db):
    fits = {other.part: other.pin_compatible for other in chipdb.alternatives(db, "QC300")}
    assert fits["QN300"] is None


def test_a_limit_gives_the_first_of_all(db):
    names = [other.part for other in chipdb.alternatives(db, "QL1")]
    assert [other.part for other in chipdb.alternatives(db, "QL1", limit=2)] == names[:2]
