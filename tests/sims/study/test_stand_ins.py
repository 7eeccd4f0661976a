"""What takes the place of a parameter that a part lacks; and the bundled study that needs it."""

from threading import Event

import pytest
from builders import make_part, make_row

from chipdb.core.errors import ChipdbError
from chipdb.sims.results.counting import run_plan
from chipdb.sims.sampling.workers import threads
from chipdb.sims.study.definition import Study
from chipdb.sims.study.plan import make_plan

SENSING = make_part(
    "P",
    "protector",
    make_row("v_overcurrent", 0.12, 0.15, 0.18),
    make_row("v_short", 1, 1.35, 1.7),
    make_row("t_overcurrent", 0.005, 0.01, 0.02),
)
FET = make_part(
    "F",
    "mosfet",
    make_row("r_ds_on", 0.008, 0.01, 0.012, own_conditions="VGS = 4.5 V"),
    make_row("r_ds_on", 0.012, 0.016, 0.02, own_conditions="VGS = 2.5 V"),
)
AT_3V = 0.02 + (0.012 - 0.02) * (3 - 2.5) / (4.5 - 2.5)  # on the line between its two maxima
TRIP = "protector.i_overcurrent"


@pytest.mark.parametrize(
    ("fet", "board", "r_on"),
    [({"fet": [FET]}, {}, 2 * AT_3V), ({}, {"r_on": "30 mΩ"}, 0.03), ({}, {}, 0.065)],
)
def test_the_load_study_runs_with_external_fets(fet, board, r_on):
    parts = {"protector": [SENSING], **fet}
    names = {role: found[0].name for role, found in parts.items()}
    plan = make_plan(Study.load("load").updated(parts=names, board=board, samples=100), parts)
    with threads(1, Event()) as workers:
        (candidate,) = run_plan(plan, workers, lambda *_: None)
    assert candidate.findings[0].margin == pytest.approx(0.12 / r_on - 3.3)
    assert (bool(candidate.overall.estimates), plan.warnings) == (True, ())


def test_a_formula_can_pass_but_a_plain_value_is_assumed(run):
    def verdict(otherwise, part=SENSING):
        keys = {"parameters": {TRIP: {"otherwise": otherwise}}, "board": {"r": "20 mΩ"}}
        found = run(f"{TRIP} > 5 A", protector=[part], **keys).fields()[0]
        return found["worst_case"], found["margin"]

    assert verdict("protector.v_overcurrent / r") == ("pass", 1)
    assert verdict(["protector.v_overcurrent / protector.r_on", "7 A"]) == ("unknown", 2)
    assert verdict(f"2 * {TRIP}") == ("unknown", None)
    own = make_part("P", "protector", make_row("i_overcurrent", 4, 5, 6))
    assert verdict("7 A", own) == ("fail", -1)
    with pytest.raises(ChipdbError, match="does not have the unit"):
        verdict("protector.v_overcurrent")


def test_a_gap_names_the_options_that_fill_it(run):
    keys = {"parameters": {"protector.r_on": {"otherwise": ["r_on", "2 * fet.r_ds_on"]}}}
    (problem,) = run("protector.r_on < 1 Ω", protector=[SENSING], **keys).fields()[0]["problems"]
    assert problem.endswith("give --set r_on=VALUE or --part fet=PART")
