"""How `spec` looks to people."""

import pytest
from builders import make_part, make_row

from chipdb.api.answers import answers_of
from chipdb.cli.selection_summary import summary
from chipdb.core.records import Section
from chipdb.spec import Point

CHARGER = make_part(
    "C1",
    "charger",
    make_row("prog_gain", None, 1200, section=Section.PROSE),
    make_row("v_float", 4.158, 4.2, 4.242),
    make_row("i_trickle", 0.12, 0.13, 0.14, own_conditions="RPROG=1.2K"),
)


def shown(at=None):
    table, *notes = summary([CHARGER], answers_of([CHARGER], (), Point.parse(at)))
    return [row[0] for row in table.rows], notes


def test_the_tables_lead_and_a_gain_in_volts_is_explained():
    keys, notes = shown()
    assert (keys[0], keys[-1]) == ("v_float", "prog_gain")
    assert "prog_gain: the charge current is this divided by r_prog" in notes


@pytest.mark.parametrize(
    ("at", "label"), [(None, "i_trickle @ r_prog=1.2 kΩ"), ({"r_prog": "2k"}, "i_trickle")]
)
def test_a_current_that_a_resistor_sets_names_it(at, label):
    assert label in shown(at)[0]
