"""Files and databases in states that nobody meant them to be in."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import duckdb
import pytest
import xlsxwriter
from store.samples import sheet

from chipdb.api.database import connect, init
from chipdb.api.exchange import export
from chipdb.core.errors import ChipdbError


def parameters_in(path):
    with duckdb.connect(path) as exported:
        return exported.sql("SELECT count(*) FROM parameters").fetchall()[0][0]


def test_a_stale_duckdb_log_is_not_replayed_onto_an_export(empty, tmp_path):
    empty.add(sheet())
    target, log = export(empty, tmp_path / "x.duckdb").path, tmp_path / "x.duckdb.wal"
    with duckdb.connect(target) as killed:
        killed.execute("DELETE FROM parameters WHERE position < 3")
        shutil.copy(log, tmp_path / "left")
    shutil.copy(tmp_path / "left", log)
    assert export(empty, target).counts["parameters"] == parameters_in(target) == 7
    target.write_text("no database")
    assert export(empty, target).counts["parameters"] == parameters_in(target)


def test_an_export_over_an_open_duckdb_file_is_refused(empty, tmp_path):
    target = export(empty, tmp_path / "x.duckdb").path
    with duckdb.connect(target), pytest.raises(ChipdbError, match="is open in a program"):
        export(empty, target)
    holder = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", holder, target], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(ChipdbError, match="is open in a program"):
            export(empty, target)
        other.communicate(b"\n")


def test_a_read_only_file_is_read_without_leaving_others_beside_it(tmp_path, monkeypatch):
    with init(path := tmp_path / "x.db", empty=True) as db:
        db.add(sheet())
    monkeypatch.setattr(os, "access", lambda name, mode: name != path)  # root may write anywhere
    with connect(path) as db, db._store.reading() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM parts").scalar() == 1
        assert list(tmp_path.iterdir()) == [path]


def test_a_read_only_file_of_an_older_format_is_read_and_left_alone(tmp_path, monkeypatch):
    old = Path(__file__).with_name("fixtures") / "chipdb_0001.db"
    path = Path(shutil.copy(old, tmp_path))
    monkeypatch.setattr(os, "access", lambda name, mode: name != path)
    with connect(path) as db, pytest.raises(ChipdbError, match="read-only"):
        db.remove(db.parts()[0].name, reason="try")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [old.read_bytes()]


def test_side_files_that_were_left_read_only_become_writable(tmp_path):
    init(path := tmp_path / "x.db", empty=True).close()
    with closing(sqlite3.connect(path)) as reader:
        reader.execute("SELECT * FROM parts")
        (shared := Path(f"{path}-shm")).chmod(0o444)
        with connect(path):
            assert shared.stat().st_mode == path.stat().st_mode


def test_a_nul_gives_the_same_on_both_engines(db, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "nul.xlsx") as book:
        cells = book.add_worksheet()
        cells.write_row(0, 0, ["part", "parameter", "typ", "unit", "conditions"])
        cells.write_row(1, 0, ["A1", "v_float", 4.2, "V", "a\0b"])
    assert db.ingest(path).failures == ()
    assert "\0" not in db.get("A1")[0].conditions
    with pytest.raises(ChipdbError, match="holds a NUL"):
        db.add(sheet(vendor="a\0b"))


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_writer_says_that_it_waits_and_stops_at_ctrl_c(db, address):
    start = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from chipdb.store import connections; connections._UNNOTICED = 0;"
        "from chipdb.cli.main import main; main()"
    )
    command = [sys.executable, "-c", start, "remove", "P1", "--reason", "x", "--db", address]
    with db._store.writing(), subprocess.Popen(command, stderr=subprocess.PIPE) as waiting:
        assert b"waiting for another program" in waiting.stderr.readline()
        waiting.send_signal(signal.SIGINT)
        assert waiting.wait(60) == 130


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("DATE 'infinity'", "infinity"),
        ("TIMESTAMP '-infinity'", "-infinity"),
        ("'infinity'::TIMESTAMP_NS", "infinity"),
        ("'infinity'::TIMESTAMP_S", "infinity"),
        ("'infinity'::TIMESTAMPTZ", "infinity"),
        ("DATE '12000-01-01'", "12000-01-01"),
        ("TIME '24:00:00'", "24:00:00"),
        ("[{'a': DATE 'infinity', 'b': 1}]", [{"a": "infinity", "b": 1}]),
        ("TIMESTAMP '2024-02-29 12:00:00'", "2024-02-29T12:00:00"),
    ],
)
def test_times_that_python_lacks_come_as_text(cli, empty, value, shown):
    assert cli("sql", f"SELECT {value} AS x", "--format", "json", "--db", empty).rows == [
        {"x": shown}
    ]
