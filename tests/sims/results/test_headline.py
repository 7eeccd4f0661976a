"""The first lines of a result, and the plots below them."""

import base64
import re

import pytest
from builders import make_part, make_row

from chipdb.api.studies import run_yield
from chipdb.reports import plots
from chipdb.sims.results.headline import headline

FULL_CELL = "protector.v_overcharge > charger.v_float"
CHARGER = [make_part("C", "charger", make_row("v_float", 4.16, 4.2, 4.26))]
LOW, HIGH, SILENT = (
    make_part(name, "protector", make_row("v_overcharge", *limits))
    for name, limits in [("L", (4.2, 4.25, 4.3)), ("H", (4.3, 4.35, 4.4)), ("S", (None, 4.4))]
)


def said(result):
    return headline(result._candidates, result._plan.sampling, obstacles=1)


@pytest.mark.parametrize(
    ("part", "says", "limit", "mend"),
    [
        (HIGH, "holds at 25 °C", "40 mV to spare", ""),
        (LOW, "fails at 25 °C", "missed by 60 mV when", "float voltage is at most 4.199 V"),
        (SILENT, "is not proved at 25 °C", "of S (typical value only", "stays above 4.26 V"),
        (make_part("N", "protector"), "cannot be judged at 25 °C", "not specified", "--assume"),
    ],
)
def test_whether_where_what_limits_and_what_mends(run, part, says, limit, mend):
    found = said(run(FULL_CELL, charger=CHARGER, protector=[part]))
    (obstacle,) = found.obstacles
    assert found.says == f"The design {says}."
    assert limit in obstacle.limit and mend in obstacle.mend


def test_the_remedy_works_when_it_is_followed(run):
    asked = "i^2 * r < 1 W"
    mend = said(run(asked, board={"i": "2 to 3 A", "r": "100 to 300 mΩ"})).obstacles[0].mend
    assert mend.startswith("Make i at most 1.825 A (not 3 A); or make r at most 111.1 mΩ")
    followed = run(asked, board={"i": "1.825 A", "r": "100 to 300 mΩ"})
    assert followed.fields()[0]["worst_case"] == "pass"


def test_no_remedy_is_offered_that_leaves_another_corner_failing(run):
    found = said(run("x < 1.5 and y < 1.5", board={"x": "1 to 2", "y": "1 to 1.8"}))
    assert found.obstacles[0].mend.startswith("No single value")


def test_of_several_parts_it_speaks_for_the_best(run):
    found = said(run(FULL_CELL, charger=CHARGER, protector=[LOW, SILENT, HIGH]))
    assert found.says == "With H, the design holds at 25 °C."
    assert found.choice.endswith("1 pass, 1 unknown, 1 fail.")


def test_an_axis_of_ppm_ends_at_a_million():
    address = plots.intervals([("a", "fail", 9.9e5, 1e6, 1e6), ("b", "fail", 4e5, 5e5, 6e5)], "ppm")
    labels = re.findall("<!-- ([0-9,]+) -->", base64.b64decode(address.partition(",")[2]).decode())
    assert max(int(label.replace(",", "")) for label in labels) == 10**6


def test_a_yes_or_no_has_no_histogram(catalogue):
    parts = {"charger": "SUM6066", "protector": "XR9012P-A"}
    page = run_yield(catalogue, "charge", parts=parts, seed=0, samples=200).report()
    assert re.findall(r"distribution of the limit against ([\w.]+)", page) == [
        "charge.charge_time",
        "charge.peak_temperature",
    ]
    assert page.count("<img") == 2
