import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from pytest import approx

CHARGE = ("simulate", "charge", "--part", "charger=sum6066", "--set", "r_prog=2k")


def test_charge_as_json_with_waveforms_and_a_plot(cli):
    Path("cell.csv").write_text("soc,voltage\n0,3.0\n1,4.2\n")
    cell = ("--set", "cell.ocv=cell.csv", "--set", "cell.soc=5%")
    done = cli(*CHARGE, *cell, "--format", "json", "--out", "w.parquet", "--plot", "w.png")
    last = done.rows[-1]
    assert (last["event"], last["time"], last["voltage"]) == (
        "terminated",
        approx(7023, abs=1),
        approx(4.2),
    )
    assert "theta_ja = 65 °C/W" in done.stderr
    assert pl.read_parquet("w.parquet")["time"].max() == approx(last["time"])
    assert Path("w.png").read_bytes().startswith(b"\x89PNG")


def test_replay(cli):
    Path("t.csv").write_text("time (ms),voltage,current\n0,3.7,50\n0.1,3.6,45\n1,3.7,45\n")
    done = cli(
        "simulate", "replay", "--part", "protector=9012PB", "--trace", "t.csv", "--format", "json"
    )
    assert [(r["time"], r["event"], r["voltage"], r["current"]) for r in done.rows] == [
        (160e-6, "short", 3.6, 45)
    ]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (" ".join(CHARGE), "generic Li-ion"),
        ("simulate discharge --part protector=MX3540 --set load=1A", "on overdischarge"),
        ("simulate boost --part boost=M9060 --set load=0.5A --corner max", "5.25 V"),
        ("design r-prog SUM6066 500mA", "2 kΩ"),
        ("design thermistor SUM6066 --cold 0 --hot 45 --r25 10k --beta 3435", "5.67 kΩ"),
    ],
)
def test_tables_fit_80_columns(cli, command, words):
    printed = cli(*command.split()).stdout
    assert words in printed
    assert "…" not in printed
    assert max(map(len, printed.splitlines())) <= 80


def test_outcomes_for_programs(cli):
    rows = cli(*CHARGE, "--set", "load=0.2A", "--outcomes", "--format", "json").rows
    assert {r["outcome"]: r["value"] for r in rows}["charge_time"] is None


@pytest.mark.parametrize(
    ("more", "message"),
    [("--set load", "NAME=VALUE"), ("--set r_prog=3k", "twice"), ("--plot p.bmp", ".png")],
)
def test_bad_usage(cli, more, message):
    assert message in cli(*CHARGE, *more.split(), status=2).stderr


def test_a_single_run_needs_no_compiler():
    code = "import sys, chipdb.api.simulation; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
