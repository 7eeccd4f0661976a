"""A failing corner fails when it is run, and names only what matters."""

import re

import pytest
from builders import make_part, make_row

from chipdb.api.simulation import simulate
from chipdb.api.studies import run_yield

OVERLAPPING = make_part(
    "P",
    "protector",
    make_row("v_overdischarge", 2.85, 2.9, 2.95),
    make_row("v_overdischarge_release", 2.9, 3.0, 3.1),
)
HYSTERESIS = "protector.v_overdischarge_release - protector.v_overdischarge"
PARTS = {"charger": "SUM6066", "protector": "XR9012P-A"}


def test_no_die_releases_before_it_detects(run):
    asked = f"{HYSTERESIS} >= 0 V", f"{HYSTERESIS} > 20 mV"
    never, seldom, _ = run(*asked, protector=[OVERLAPPING], distribution="uniform").fields()
    assert (never["worst_case"], never["failures"]) == ("pass", 0)
    assert (seldom["worst_case"], seldom["margin"]) == ("fail", -0.02)
    release, detection = (found["value"] for found in seldom["corner"])
    assert release >= detection


def test_a_simulated_corner_is_two_values_and_fails_when_it_is_run(catalogue):
    found = run_yield(catalogue, "charge", parts=PARTS, seed=0, samples=20).fields()[0]
    corner = {each["parameter"]: each["value"] for each in found["corner"]}
    assert corner == {"charger.v_float": 4.242, "protector.v_overcharge": 4.2}
    alone = simulate(catalogue, "charge", PARTS, {"r_prog": "3.3k", **corner})
    assert "overcharge" in [event["event"] for event in alone.fields()]


def test_a_margin_that_the_chip_holds_level_has_no_cause(catalogue):
    """At 1 A and 60 °C, every die folds back to its regulation temperature."""
    board = {"r_prog": "1k ±1%", "ambient": "60 °C"}
    asked = {"hot": "charge.peak_temperature < 100 °C"}
    result = run_yield(
        catalogue, "charge", parts=PARTS, board=board, requirements=asked, samples=20
    )
    found = next(row for row in result.fields() if row["name"] == "hot")
    assert (found["worst_case"], found["corner"], found["sensitivity"]) == ("fail", [], [])
    page = result.report()
    assert "even with every value typical" in page
    assert not re.search(r"\de-\d", re.sub(r"base64,[^\"]+", "", page))


def test_rounding_is_no_cause(run):
    board = {"x": "1 to 2", "y": "1 to 2"}
    assert run("x / y * y - x < 1", board=board).fields()[0]["sensitivity"] == []


@pytest.mark.parametrize(
    ("requirement", "said"),
    [
        ("x > 1.2 and y < 5", "fails at x = 1, all else typical"),
        ("abs(x - 1.2345678) > 1e-9", "fails at x = 1.2345678"),
    ],
)
def test_a_corner_has_the_values_and_the_digits_that_it_needs(catalogue, cli, requirement, said):
    board = ("--set", "x=1 to 2", "--set", "y=1 to 2")
    assert said in cli("yield", *board, "--require", requirement, "--samples", 10).stdout
