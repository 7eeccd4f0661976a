"""Exported tables, opened with readers other than ours."""

import csv
import json
import subprocess
import sys

import duckdb
import polars as pl
import pytest
from python_calamine import CalamineWorkbook

from chipdb.api.database import init
from chipdb.api.exchange import export, views
from chipdb.core.errors import ChipdbError

FORMATS = ["csv", "xlsx", "json", "parquet", "duckdb"]


def opened(path):
    match path.suffix:
        case ".csv":
            return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        case ".json":
            return json.loads(path.read_text("utf-8"))
        case ".parquet":
            return pl.read_parquet(path.read_bytes()).to_dicts()
        case ".xlsx":
            header, *lines = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
        case ".duckdb":
            with duckdb.connect(path, read_only=True) as duck:
                tables = {name for (name,) in duck.sql("SHOW TABLES").fetchall()}
                table = duck.table("parameters" if len(tables) > 1 else tables.pop())
                header, lines = table.columns, table.fetchall()
    return [dict(zip(header, line, strict=True)) for line in lines]


@pytest.mark.parametrize("ending", FORMATS)
def test_every_row_with_si_numbers_and_text_as_text(db, tmp_path, ending):
    folder = tmp_path / "导出 it's [new]"
    folder.mkdir()
    rows = opened(export(db, folder / f"out.{ending}").path)
    assert len(rows) == sum(len(part.rows) for part in db.parts())
    (row,) = (r for r in rows if (r["part"], r["key"]) == ("XR9012P-B", "r_on"))
    assert (float(row["max"]), row["unit"], row["basis"]) == (0.015, "Ω", "corrected")
    guard = "'" if ending == "csv" else ""
    assert [(r["part"], r["name"]) for r in rows[:2]] == [
        (f"{guard}=1+1", "<b>x</b>"),
        (f"{guard}=1+1", "<r>x</r>"),
    ]
    assert [file.name for file in folder.iterdir()] == [f"out.{ending}"]


def facts(db):
    return {
        (part.name, part.family, part.vendor, part.kinds, part.packages): [
            (
                (r.section, r.key, r.symbol, r.name, r.conditions, r.unit, r.basis, r.flags),
                [v and float(f"{v:.15g}") for v in (r.min, r.typ, r.max)],
                r.printed if "relative" in r.flags else None,
            )
            for r in part.rows
        ]
        for part in db.parts()
    }


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_exported_sheet_reads_back_with_its_bases_and_doubts(db, empty, tmp_path, ending):
    report = empty.ingest(export(db, tmp_path / f"out.{ending}").path)
    assert (report.failures, report.stored[0].problems) == ((), ())
    assert facts(empty) == facts(db)
    assert empty.get("XR9012P-C", "v_overcharge")[0].basis == "inherited"
    assert empty.get("M9060", "i_overcurrent")[0].basis == "derived"
    assert empty.get("AB100", "t_overcharge")[0].needs_review


def test_namesakes_stay_apart(empty, tmp_path):
    with init(tmp_path / "two.db", empty=True) as db:
        for vendor, volts in (("Acme", 4.2), ("Best", 4.35)):
            text = f"part,parameter,typ,unit,vendor\nC1,v_float,{volts},V,{vendor}"
            db.ingest_bytes(f"{vendor}.csv", text.encode())
        empty.ingest(export(db, tmp_path / "two.csv").path)
    found = [(row.qualified, row.typ) for row in empty.get("C1")]
    assert found == [("C1@acme", 4.2), ("C1@best", 4.35)]


@pytest.mark.parametrize("ending", FORMATS)
def test_the_result_of_a_query(db, tmp_path, ending):
    query = "SELECT '=A1' AS \"=f\", 4611686018427387905 AS seed, now() AS t, {'a': [1]} AS s"
    (row,) = opened(export(db, tmp_path / f"q.{ending}", query=query).path)
    assert int(row["seed"]) == 4611686018427387905


@pytest.mark.parametrize("ending", FORMATS)
def test_an_empty_database(empty, tmp_path, ending):
    assert opened(export(empty, tmp_path / f"none.{ending}").path) == []


def test_a_duckdb_file_has_every_view(db, tmp_path):
    with duckdb.connect(export(db, tmp_path / "all.DuckDB").path) as duck:
        for view in views():
            assert duck.table(view.name).columns == [column.name for column in view.columns]


def test_one_view_in_a_named_format(cli, db, tmp_path):
    done = cli("export", "wide.txt", "--view", "wide", "--format", "json", "--db", db)
    assert (done.stdout, done.stderr) == ("", "Wrote wide.txt: wide 10.\n")
    assert len(json.loads((tmp_path / "wide.txt").read_text("utf-8"))) == 10


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("out.txt", {}, "one of .csv, .xlsx, .json, .parquet, .duckdb, .chipdb"),
        ("missing/out.csv", {}, "cannot write"),
        (".", {"format": "csv"}, "is a folder"),
        ("empty.db", {"format": "duckdb"}, "the database itself"),
        ("out.csv", {"view": "wdie"}, "Did you mean wide"),
        ("out.csv", {"view": "wide", "query": "SELECT 1"}, "not both"),
        ("out.chipdb", {"view": "wide"}, "the whole database"),
        ("out.xlsx", {"query": "SELECT repeat('x', 40000) AS note"}, "note is too long for XLSX"),
        ("out.xlsx", {"query": "FROM range(1100000)"}, "too many for a worksheet"),
    ],
)
def test_refusals_leave_no_file(empty, tmp_path, name, options, message):
    with pytest.raises(ChipdbError, match=message):
        export(empty, tmp_path / name, **options)
    assert not list(tmp_path.glob("*out*"))


FULL_DISK = """
import resource, signal, sys
from chipdb.api.database import connect
from chipdb.api.exchange import export
from chipdb.core.errors import ChipdbError

db = connect(sys.argv[1])
db.parts()
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))
for path in sys.argv[2:]:
    try:
        export(db, path)
    except ChipdbError as error:
        print(error)
"""


def test_a_disk_that_fills_leaves_the_old_file(db, tmp_path):
    pytest.importorskip("resource")
    paths = [tmp_path / f"old.{ending}" for ending in (*FORMATS, "chipdb")]
    for path in paths:
        path.write_text("old")
    command = [sys.executable, "-c", FULL_DISK, str(db), *paths]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.stdout.count("cannot write"), done.stderr) == (len(paths), "")
    assert {file: file.read_text() for file in tmp_path.iterdir()} == dict.fromkeys(paths, "old")


def test_an_export_that_is_read_back_into_its_database_changes_no_part(tmp_path):
    with init(tmp_path / "own.db") as own:
        before = own.parts()
        (stored,) = own.ingest(export(own, tmp_path / "parts.csv").path).stored
        assert own.parts() == before
    assert "a parameter sheet does not supersede a datasheet" in stored.notices[0]
