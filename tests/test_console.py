"""What is printed survives any console, a closed pipe, a full disk and Ctrl-C."""

import os
import signal
import subprocess
import sys
from importlib.resources import files

import pytest

import chipdb

EXAMPLE = str(files("chipdb.data") / "examples/ex4100.md")
PRINTERS = {  # one for each way of printing
    "help": ["yield", "--help"],
    "version": ["--version"],
    "table": ["extract", EXAMPLE],
    "csv": ["extract", EXAMPLE, "--format", "csv"],
    "bytes": ["studies", "load"],
}


def run(args, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **environment):
    command = [sys.executable, "-m", "chipdb", *args]
    return subprocess.run(command, stdout=stdout, stderr=stderr, env=os.environ | environment)


@pytest.mark.parametrize(
    ("encoding", "units"),
    [("ascii", ["uA", "mohm", "degC/W"]), ("cp1252", ["µA", "mohm"]), ("gbk", ["uA", "mΩ"])],
)
def test_units_are_spelled_out_and_columns_stay_straight(encoding, units):
    printed = run(PRINTERS["table"], PYTHONIOENCODING=encoding, COLUMNS="120").stdout.decode(
        encoding
    )
    assert set(units) <= set(printed.replace("|", " ").split())
    if encoding == "ascii":
        rows = [line for line in printed.splitlines() if line.startswith(("RON", "IOPE"))]
        assert len(rows) == 2
        assert len(rows[0]) == len(rows[1])


def test_help_is_spelled_out_too():
    assert b"r_prog=2k +/-1%" in run(PRINTERS["help"], PYTHONIOENCODING="ascii").stdout


def test_programs_get_utf8_on_any_console():
    assert "过充电检测电压" in run(PRINTERS["csv"], PYTHONIOENCODING="ascii").stdout.decode()


def test_a_message_keeps_its_meaning(tmp_path):
    chipdb.init(tmp_path / "a.db")
    done = run(["find", "r_on < 4.2¹ µΩ", "--db", tmp_path / "a.db"], PYTHONIOENCODING="ascii")
    assert (done.returncode, b"4.2^1 uohm" in done.stderr) == (2, True)


@pytest.mark.skipif(os.name == "nt", reason="needs /dev/full")
@pytest.mark.parametrize("printer", PRINTERS)
def test_a_closed_pipe_is_silent_and_a_full_disk_is_named(printer):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = run(PRINTERS[printer], stdout=pipe)
    assert (done.returncode, done.stderr) == (141, b"")
    if os.path.exists("/dev/full"):
        with open("/dev/full", "wb") as full:
            done = run(PRINTERS[printer], stdout=full)
        message = b"error: cannot write the output: No space left on device\n"
        assert (done.returncode, done.stderr) == (2, message)


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_ctrl_c(tmp_path):
    os.mkfifo(slow := tmp_path / "slow.txt")
    command = [sys.executable, "-m", "chipdb", "extract", slow]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process, slow.open("wb"):
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (130, b"")


def test_a_fault_of_ours_is_not_a_failed_check(cli, monkeypatch):
    monkeypatch.setattr("chipdb.ingest.datasheet.settled", lambda layout: 1 / 0)
    assert "ZeroDivisionError" in cli("extract", EXAMPLE, status=70).stderr
