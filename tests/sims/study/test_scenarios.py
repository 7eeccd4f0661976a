"""Simulated outcomes as quantities of a study."""

import math

import polars as pl
import pytest

from chipdb.api.studies import Study, YieldJob, run_yield
from chipdb.core.errors import ChipdbError

STUDY = """\
seed = 0
samples = 2000
parts = { charger = "SUM6066", protector = "XR9012P-A" }
board = { r = "2 kΩ ±1%" }
requirements = ["charge.terminated > 0.5", "protector.v_overcharge > charger.v_float"]

[scenarios.charge.settings]
r_prog = "r"
cell = { capacity = "1 Ah ±5%", resistance = "100 mΩ", soc = "5%", ocv = "line.csv" }
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "line.csv").write_text("soc,voltage\n0,3.0\n1.25,4.5\n")
    (tmp_path / "study.toml").write_text(STUDY, "utf-8")
    return Study.load(tmp_path / "study.toml")


def test_a_simulated_board_is_the_board_of_the_expressions(catalogue, study, tmp_path):
    result = run_yield(catalogue, study)
    simulated, computed, _ = result.fields()
    assert (simulated["worst_case"], simulated["worst_case_method"]) == ("fail", "search")
    result.write_samples(tmp_path / "boards.parquet")
    boards = pl.read_parquet(tmp_path / "boards.parquet")
    gap = boards["protector.v_overcharge"] - boards["charger.v_float"]
    ended = boards["charge.terminated"] == 1
    assert ((gap < 0).sum(), (~ended).sum()) == (computed["failures"], simulated["failures"])
    # The cell stays below the float voltage by the drop in the FET, at most 18 mΩ times 0.1 A.
    assert ended.filter(gap > 0).all() and ended.filter(gap < -0.002).unique().to_list() == [False]


def test_the_search_finds_the_slowest_charge_but_proves_nothing(catalogue, study):
    alone = study.updated(
        parts={"protector": "XR9012P-B"}, requirements=["charge.charge_time < 3 h"]
    )
    row = run_yield(catalogue, alone).fields()[2]
    current, farads = 1000 / 2020, 1.05 * 3600 / 1.2
    slowest = farads * (4.242 - 0.1 * current - 3.06) / current + 0.1 * farads * math.log(5)
    assert row["worst_case"] == "unknown"
    assert 3 * 3600 - row["margin"] == pytest.approx(slowest, rel=0.005)


def test_a_repeat_needs_no_files(catalogue, study, tmp_path):
    first = run_yield(catalogue, study)
    (tmp_path / "line.csv").unlink()
    assert YieldJob.repeating(catalogue, first.run).run().fields() == first.fields()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("", "", "line 9: this study can name no file"),
        ("2 kΩ ±1%", "2 V ±1%", "r_prog needs Ω"),
        ("charge.terminated", "charge.done", "the outcomes of charge are .*charge_time"),
        ("r_prog =", "rprog =", "Did you mean r_prog"),
    ],
)
def test_errors(catalogue, old, new, message):
    text = STUDY.replace(old, new).replace("line.csv", "generic") if old else STUDY
    with pytest.raises(ChipdbError, match=message):
        YieldJob(catalogue, Study.from_toml(text))


def test_an_option_sets_a_scenario_as_the_models_advise(catalogue, study):
    """`--set charger.KEY=VALUE` is what a model asks for when a datasheet lacks the key."""
    lower = run_yield(catalogue, study, board={"charger.v_float": "4.1 V"}, samples=200)
    assert (lower.fields()[0]["worst_case"], lower.fields()[0]["failures"]) == ("unknown", 0)
    assert "charger.v_float is set for the scenario charge only" in lower.warnings[0]
    assert YieldJob.repeating(catalogue, lower.run).run().fields() == lower.fields()


def test_a_broken_rating_leads_the_result(catalogue, cli):
    parts = ("--part", "charger=SUM6066", "--part", "protector=XR9012P-B")
    done = cli("yield", "charge", *parts, "--at", "temp=110", "--samples", 10)
    assert "110 °C" in done.stdout.partition("Rating: ")[2].partition("Limit: ")[0]


def test_the_bundled_study_runs_on_a_charger_that_states_no_termination(empty, datasheets):
    empty.ingest(datasheets / "field/tp4056-en.pdf", datasheets / "field/dw01a-fortune.pdf")
    together = run_yield(empty, "charge", seed=0, samples=20).fields()[-1]
    assert (together["parts"], together["problems"]) == (
        {"charger": "TP4056", "protector": "DW01A"},
        [],
    )
    assert any("termination_ratio" in said for said in together["assumptions"])


def test_the_bundled_study_has_both_chargers_and_every_protector(catalogue):
    rows = run_yield(catalogue, "charge", seed=0, samples=200).fields()
    ends = {
        tuple(r["parts"].values()): r["worst_case"] for r in rows if r["name"] == "ends_on_charger"
    }
    assert len(ends) == 2 * 7
    failing = {parts for parts, verdict in ends.items() if verdict != "unknown"}
    assert failing == {("SUM6066", "XR9012P-A"), ("M9060", "XR9012P-A")}
