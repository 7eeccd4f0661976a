"""Inputs that break tools of this kind, from the command line.

Cases that need a drawn PDF are in `ingest/test_pdf_layouts.py` and `ingest/test_pdf_failures.py`;
those of seeds, bounds and NaN in `yields/`; a load above the termination current in `models/`.
"""

from pathlib import Path

import pytest

HEADER = "Parameter|Min|Typ|Max|Unit"
SHEET = "part,parameter,min,typ,max,unit\n"


@pytest.fixture
def run(cli):
    cli("init", "--empty", "--db", "a.db")
    return lambda *args, **options: cli(*args, "--db", "a.db", **options)


def saved(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def extracted(cli, *lines, heading="Electrical characteristics"):
    text = "\n".join(["ZZ1234", heading, *lines]).replace("|", "\t")
    return cli("extract", saved("a.txt", text), "--format", "json").rows


def numbers(row):
    return row["min"], row["typ"], row["max"], row["unit"]


@pytest.mark.parametrize(
    ("line", "expected", "flags"),
    [
        ("Resistance||45||mΩ", (None, 0.045, None, "Ω"), []),
        ("Resistance||45||MΩ", (None, 4.5e7, None, "Ω"), []),
        *((f"Bias||3||{micro}A", (None, 3e-6, None, "A"), []) for micro in "u\u00b5\u03bc\uf06d"),
        *(
            (f"Resistance||2||{unit}", (None, 0.002, None, "Ω"), [])
            for unit in ("m\u2126", "m\u03a9", "m Ω", "mohm", "m\uf057")
        ),
        ("Resistance||2||KΩ", (None, 2000, None, "Ω"), []),
        ("Level||2KV||", (None, 2000, None, "V"), []),
        ("Delay||80||mS", (None, 0.08, None, "s"), ["unit_repaired"]),
        ("Transconductance||80||mS", (None, 0.08, None, "S"), []),
        *((f"Level||{t}||", (None, 25, None, "°C"), []) for t in ("25℃", "25 °C", "25oC")),
        ("Thermal hysteresis||20||℃", (None, 20, None, "°C"), []),
        *((f"Level|{dash}|0||V", (None, 0, None, "V"), []) for dash in ("-", "--", "—", "/", "")),
        ("Level|\u221240|４２||V", (-40, 42, None, "V"), []),
        ("Level|-0.12|-0.15|-0.18|V", (-0.12, -0.15, -0.18, "V"), []),
        ("Level|4.35|4.30|4.25|V", (4.35, 4.3, 4.25, "V"), ["out_of_order", "needs_review"]),
        ("Level||4.2¹|4.3(1)|V", (None, 4.2, 4.3, "V"), []),
    ],
)
def test_a_datasheets_cells(cli, line, expected, flags):
    (row,) = extracted(cli, HEADER, line)
    assert (numbers(row), row["flags"]) == (expected, flags)
    assert row["footnotes"] == (["1"] if "¹" in line else [])


@pytest.mark.parametrize("text", ["nan", "NaN", "inf", "-Infinity", "1e999"])
def test_what_is_no_finite_number(cli, run, text):
    (row,) = extracted(cli, HEADER, f"Level|1|{text}||V")
    assert (row["typ"], "needs_review" in row["flags"]) == (None, True)
    refusal = run("ingest", saved("a.csv", f"{SHEET}A1,v_float,,{text},,V"), status=2)
    assert "a.csv, row 2, cell D2" in refusal.stderr


def test_ranges(cli):
    lines = ["VDD: 2.7V~5.5V", "VCC: 4～8V", "Temperature: -40~+85℃", "OUT: GND-0.3 to VCC+0.3"]
    rows = extracted(cli, *lines, heading="Absolute maximum ratings")
    assert [(r["min"], r["max"]) for r in rows] == [(2.7, 5.5), (4, 8), (-40, 85), (None, None)]
    assert (rows[-1]["flags"], rows[-1]["printed_max"]) == (["relative"], "VCC+0.3")


def test_resistor_codes(run):
    rows = "".join(f"A{n},r_vms,,{code},,\n" for n, code in enumerate(["10R", "1R2", "4k7"]))
    run("ingest", saved("a.csv", SHEET + rows))
    found = [run("get", f"A{n}", "r_vms", "--format", "json").rows[0]["typ"] for n in range(3)]
    assert found == [10, 1.2, 4700]
    assert "4k7" in run("ingest", saved("b.csv", f"{SHEET}B1,v_float,,4k7,,"), status=2).stderr


def test_no_digit_is_lost_and_units_compare_exactly(run):
    run("ingest", saved("a.csv", f"{SHEET}A1,r_vms,,1.05,,kΩ\nA1,v_overcharge,4275,,4350,mV"))
    printed = run("get", "A1").stdout.split()
    assert {"1.05", "kΩ", "4.275", "4.35"} <= set(printed)
    constraints = ["v_overcharge <= 4.35V", "v_overcharge >= 4.275V and 4350mV <= 4.35V"]
    assert [row["verdict"] for row in run("find", *constraints, "--format", "json").rows] == [
        "pass"
    ]


def test_a_filter_goes_by_value_and_an_absent_value_is_unknown(run):
    rows = "A1,i_charge,,,500mA,\nA2,i_charge,,,1A,\nA3,i_charge,,,2.1A,\nA4,v_float,,4.2,,V"
    run("ingest", saved("a.csv", SHEET + rows))
    found = run("find", "i_charge < 2 A", "--format", "json").rows
    assert {row["part"]: row["verdict"] for row in found} == {
        "A1": "pass",
        "A2": "pass",
        "A4": "unknown",
    }


@pytest.mark.parametrize("constraint", ["v_float < < 3", "v_float < 2 A"])
def test_a_bad_constraint_is_pointed_at(run, constraint):
    assert "^" in run("find", constraint, status=2).stderr


def test_two_values_in_a_cell_store_nothing(run):
    sheet = saved("a.csv", f"{SHEET}A1,v_float,,4.2,,V\nA2,Inductance,,11.5uH;12.5uH,,")
    assert "a.csv, row 3, cell D3" in run("ingest", sheet, status=2).stderr
    assert run("parts", "--format", "json").rows == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
@pytest.mark.parametrize("name", ["A.TXT", "A.CSV"])
def test_any_encoding_in_any_folder(cli, name, encoding):
    Path("数据 手册").mkdir()
    text = "型号\t参数\t最小值\t最大值\t单位\r\nZZ1234\t工作电流\t3\t6\tμA\r\n"
    (row,) = cli("extract", saved(f"数据 手册/{name}", text, encoding), "--format", "json").rows
    assert (row["name"], numbers(row)) == ("工作电流", (3e-6, None, 6e-6, "A"))


def test_a_charger_has_no_overdischarge_threshold(cli):
    cli("init", "--db", "a.db")
    done = cli("get", "SUM6066", "v_overdischarge", "--db", "a.db", status=2)
    assert "not specified" in done.stderr
    assert not done.stdout


def test_a_name_stays_text(run):
    run("ingest", saved("a.csv", f"{SHEET}=1+1,v_float,,4.2,,V\n<b>x</b>,v_float,,4.2,,V"))
    assert {"=1+1", "<b>x</b>"} <= set(run("parts").stdout.split())
    run("export", "out.csv")
    assert "'=1+1" in Path("out.csv").read_text("utf-8")
    run("compare", "=1+1", "<b>x</b>", "--report", "out.html")
    assert "<b>x" not in Path("out.html").read_text("utf-8")
