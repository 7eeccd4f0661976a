"""The four commands on the bundled catalogue. Expected values are the datasheets' own."""

import csv
import io

import pytest

from chipdb.api import selection
from chipdb.api.database import init


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("selection") / "parts.db"
    init(path).close()
    return path


@pytest.fixture
def run(cli, path):
    return lambda *args, **options: cli(*args, "--db", path, **options)


def test_find_lists_what_passes_and_then_what_might(run):
    rows = run("find", "i_overcurrent >= 5.5 A", "--kind", "protector", "--format", "json").rows
    assert [(row["part"], row["verdict"]) for row in rows] == [
        ("XR9012P-B", "pass"),
        ("MX3540", "unknown"),
        ("XR9012P-A", "unknown"),
        ("XR9012P-C", "unknown"),
        ("XR9012P-D", "unknown"),
    ]
    assert rows[0]["i_overcurrent.min"] == 6


def test_find_explains_the_parts_that_fail(run):
    text = run("find", "i_overcurrent >= 5.5 A", "--kind", "protector", "--explain").stdout
    assert "MW9608: fails i_overcurrent >= 5.5 A: i_overcurrent is 5/6/7 A" in text
    assert "M9060: fails i_overcurrent >= 5.5 A: i_overcurrent is typ 1.875 A" in text


def test_find_sorts_and_limits(run):
    done = run("find", "--kind", "protector", "--sort", "-r_on", "--limit", 2, "--format", "json")
    assert [row["part"] for row in done.rows] == ["M9060", "MW9608"]
    assert "2 of 7" in done.stderr


def test_a_charger_has_no_overdischarge_threshold(run):
    rows = run("find", "v_overdischarge > 2 V", "--package", "DFN", "--format", "json").rows
    assert [(row["part"], row["reasons"]) for row in rows] == [
        ("SUM6066", ["v_overdischarge is not specified"])
    ]


def test_a_bad_constraint_is_never_dropped(run):
    done = run("find", "r_on < 1 Ω", "v_overcharge > 4 A", status=2)
    assert (done.stdout, "^^^" in done.stderr) == ("", True)


def test_alternatives(run):
    rows = run("alternatives", "XR9012P-B", "--format", "json").rows
    assert (rows[0]["part"], rows[0]["pin_compatible"]) == ("MW9608", True)
    assert rows[0]["worse"] == [
        "i_overcurrent: may trip at 5 A where XR9012P-B holds to 6 A",
        "r_on: typ 22 mΩ against 12 mΩ, and no limit",
    ]
    fits = {row["part"]: row["pin_compatible"] for row in rows}
    assert fits["MX3540"] is False
    assert "SUM6066" not in fits


def test_lint(run):
    rows = run("lint", "--format", "json").rows
    assert {(row["part"], row["rule"], *row["places"]) for row in rows} == {
        ("M9060", "prose_disagrees", "line 102", "line 280"),
        ("MX3540", "prose_disagrees", "line 80", "line 12"),
        ("MX3540", "prose_disagrees", "line 81", "line 13"),
        ("SUM6066", "wrong_column", "line 74"),
        ("SUM6066", "wrong_column", "line 75"),
        ("SUM6066", "wrong_column", "line 78"),
        ("SUM6066", "prose_disagrees", "line 104", "line 118", "line 152"),
        ("SUM6066", "prose_disagrees", "line 105", "line 164"),
        ("SUM6066", "prose_disagrees", "line 106", "line 164"),
    }


def test_strict_lint_fails_only_on_a_finding(run):
    assert "130 °C" in run("lint", "SUM6066", "--strict", status=1).stdout
    assert run("lint", "XR9012", "--strict", "--format", "json").rows == []


def test_compare_gives_a_record_for_each_part_and_line(run):
    text = run("compare", "XR9012P-C", "M9060", "SUM6066", "--format", "csv").stdout
    rows = [row for row in csv.DictReader(io.StringIO(text)) if row["key"] == "i_overcurrent"]
    assert [(row["part"], row["typ"], row["basis"], row["typ_only"]) for row in rows] == [
        ("XR9012P-C", "9.0", "inherited", "false"),
        ("M9060", "1.875", "derived", "true"),
        ("SUM6066", "", "", "false"),
    ]


def test_the_variants_of_a_family_differ_in_one_line(run):
    rows = run("compare", "XR9012", "--diff", "--format", "json").rows
    assert [(row["key"], row["typ"]) for row in rows] == [
        ("v_overcharge", typ) for typ in (4.25, 4.3, 4.425, 4.475)
    ]


def test_compare_keeps_values_whole_at_80_columns_and_writes_a_page(run, tmp_path):
    text = run("compare", "XR9012", "MW9608", "M9060", "SUM6066", "--report", "报告 1.html").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert all(cell in text for cell in ("4.375/4.425/4.475 i", "135 t!", "@RPROG"))
    assert "4.375/4.425/4.475" in (tmp_path / "报告 1.html").read_text("utf-8")


def test_compare_in_markdown_is_side_by_side(run):
    text = run("compare", "XR9012P-B", "MW9608", "--format", "markdown").stdout
    assert "| r_on | mΩ | yes | 9/12/18 (guaranteed by design) | 22 (typical only) |" in text


def test_a_correction_reaches_find_and_lint(tmp_path):
    with init(tmp_path / "own.db") as db:
        db.correct("MW9608", "i_overcurrent", min="5.5 A", reason="measured")
        db.correct("SUM6066", "temp_regulation", typ="130 °C", reason="the vendor says so")
        passing = selection.find(db, "i_overcurrent >= 5.5 A").frame().filter(verdict="pass")
        assert passing["part"].to_list() == ["MW9608", "XR9012P-B"]
        assert "temp_regulation" not in [found.row.key for found in selection.lint(db)]
