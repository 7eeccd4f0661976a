"""`chipdb yield`, its files and its report."""

import csv
import re

import duckdb
import polars as pl
import pytest
from builders import make_part, make_row

FULL_CELL = "protector.v_overcharge > charger.v_float"
MAIN = ("yield", "--part", "charger=SUM6066", "--require", FULL_CELL, "--seed", "0", "--part")
FIELDS = (
    "parts requirement distribution samples seed failures yield yield_low yield_high ppm "
    "worst_case margin assumptions"
)
pytestmark = pytest.mark.usefixtures("catalogue")


def test_the_table_tells_the_story(cli):
    lines = cli(*MAIN, "protector=XR9012").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    ranked = [line.split() for line in lines if line.startswith("XR9012")]
    assert [words[:2] for words in ranked[:2]] == [["XR9012P-B", "pass"], ["XR9012P-D", "unknown"]]
    assert re.fullmatch(r"XR9012P-A fail -42 mV 99\.0[3-7]%", " ".join(ranked[3][:5]))
    assert "inherited" in lines[lines.index("Assumptions") + 1]


def test_json_has_a_row_for_each_requirement_and_for_all(cli):
    rows = cli(*MAIN, "protector=*", "--samples", "1e3", "--format", "json").rows
    assert [row["requirement"] for row in rows] == [FULL_CELL, "all"] * 7
    assert all(set(FIELDS.split()) <= set(row) for row in rows)


def test_no_failures_is_a_bound_and_not_a_hundred_percent(cli):
    shown = cli(*MAIN, "protector=XR9012P-B", "--samples", "10000").stdout
    assert "100%" not in shown and "100.0" not in shown
    assert f"< {(1 - 0.025 ** (1 / 10_000)) * 1e6:.0f}" in shown and "> 99.963%" in shown


@pytest.mark.parametrize("text", ["sqrt(x) >= 0", "not sqrt(x) < 0", "max(0, log(x)) >= 0"])
def test_a_board_with_no_value_fails_with_a_warning(cli, text):
    done = cli(
        "yield",
        "--set",
        "x=-1 to 1",
        "--require",
        text,
        "--samples",
        "1e4",
        "--seed",
        0,
        "--format",
        "json",
    )
    row = done.rows[0]
    assert row["failures"] == row["undefined"] == pytest.approx(5000, abs=200)
    assert row["worst_case"] == "fail" and "NaN" in done.stderr


def test_a_parameter_that_a_charger_lacks(cli):
    shown = cli("yield", "--part", "charger=SUM6066", "--require", "charger.v_overdischarge > 2 V")
    assert "v_overdischarge is not specified for SUM6066" in shown.stdout


@pytest.mark.parametrize(
    ("part", "least", "samples", "status"),
    [
        ("XR9012P-A", "0.99", "1e6", 0),
        ("XR9012P-A", "99.9%", "1e6", 1),
        ("XR9012P-B", "99.9%", "1000", 1),  # no board fails, but 1000 cannot show it
        ("XR9012P-B,SUM6066", "0.5", "1000", 1),
        ("XR9012P-B", "99.9", "1000", 2),
    ],
)
def test_min_yield_gates_on_the_lower_bound(cli, part, least, samples, status):
    done = cli(
        *MAIN, f"protector={part}", "--min-yield", least, "--samples", samples, status=status
    )
    assert ("misses" in done.stderr) == (status == 1)


def test_options_set_up_a_study(cli):
    rows = cli(
        *("yield", "--part", "charger=M9060", "--require", "charger.i_charge < limit"),
        *("--conditions", "charger.i_charge=RPROG = 3.3k", "--assume", "charger.i_charge=±10%"),
        *("--sweep", "limit=650 mA,700 mA", "--samples", "100", "--format", "json"),
    ).rows
    assert [(r["worst_case"], r["margin"]) for r in rows[::2]] == [
        ("fail", -0.01),
        ("unknown", 0.04),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "nothing to check"),
        (["nosuch"], "bundled studies are charge, load"),
        (["--part", "SUM6066"], "--part ROLE=PART"),
        (["--part", "motor=*", "--require", "1 > 0"], "no part is a motor"),
        (["load", "--samples", "many"], "1e8"),
        (["load", "--distribution", "flat"], "triangular"),
        (["load", "--out", "x.xls"], ".parquet, .duckdb"),
        (["load", "--report", "no/such/x.html"], "cannot write"),
        (["load", "--workers", "0"], "workers"),
        (["load", "--repeat", "1"], "takes no study"),
        (["--repeat", "99999"], "no run"),
    ],
)
def test_bad_usage(cli, arguments, message):
    assert message in cli("yield", *arguments, status=2).stderr


def test_every_kind_of_output_holds_the_same_counts(cli):
    command = (*MAIN, "protector=XR9012P-A,XR9012P-B", "--samples", "30000")
    failures = [row["failures"] for row in cli(*command, "--format", "json").rows]
    cli(*command, "--out", "y.parquet", "--samples-out", "boards [1].parquet")
    cli(*command, "--out", "y.csv")
    cli(*command, "--out", "y.duckdb")
    assert pl.read_parquet("y.parquet")["failures"].to_list() == failures
    with open("y.csv", encoding="utf-8-sig") as file:
        assert [int(row["failures"]) for row in csv.DictReader(file)] == failures
    with duckdb.connect("y.duckdb") as saved:
        assert [
            count for (count,) in saved.sql("SELECT failures FROM summary").fetchall()
        ] == failures
    boards = pl.read_parquet("boards [1].parquet", glob=False)
    broken = boards.filter(pl.col("protector.v_overcharge") <= pl.col("charger.v_float"))
    assert len(boards) == 60_000 and len(broken) == (~boards["passes all"]).sum() == failures[-1]


def test_runs_are_listed_shown_repeated_and_queried(cli):
    rows = cli(*MAIN, "protector=XR9012P-A", "--samples", "5000", "--format", "json").rows
    number = cli("runs", "--format", "json").rows[0]["run"]
    assert cli("runs", number, "--format", "json").rows == rows
    assert cli("yield", "--repeat", number, "--format", "json").rows == rows
    assert f"{rows[0]['failures']} of 5,000" in cli("runs", number).stdout
    assert "done" in cli("runs").stdout
    query = f"SELECT failures FROM results WHERE run = {number} AND requirement = 'all'"
    assert cli("sql", query, "--format", "json").rows == [{"failures": rows[0]["failures"]}]


def test_a_bundled_study_prints_as_a_file_to_start_from(cli, tmp_path):
    assert "shelf-life" in cli("studies").stdout
    (tmp_path / "mine.toml").write_text(cli("studies", "load").stdout, "utf-8")
    same = ("--samples", "100", "--seed", "1", "--format", "json")
    assert cli("yield", "mine.toml", *same).rows == cli("yield", "load", *same).rows


def test_the_report_is_one_offline_page_in_which_text_stays_text(run):
    names = ["<b>x</b>", "=1+1 $\\x$ 芯"]
    parts = [
        make_part(name, "protector", make_row("v_overcharge", 4.2, 4.3, 4.4)) for name in names
    ]
    parts.append(make_part("lacking", "protector"))
    page = run("4.25 V < protector.v_overcharge < 5 V", protector=parts, title="<script>").report()
    assert "<b>x" not in page and "<script>" not in page and "&lt;b&gt;x&lt;/b&gt;" in page
    assert {address[:5] for address in re.findall(r'(?:src|href)="([^"#]+)', page)} == {"data:"}
    order = [
        "Worst case of 3",
        "What limits it",
        "Ranking",
        "must lie",
        "Sensitivity",
        "Assumptions<",
        "Sources",
    ]
    assert [page.index(words) for words in order] == sorted(page.index(words) for words in order)
    assert parts[0].document.sha256 in page
