"""Resistances at a pin, against Ohm's law by hand and against nodal analysis in NumPy."""

import numpy as np
import pytest
from boards import board, footprint, two_pins
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.board import Component
from chipdb.sims.checks.circuit.nets import Circuit
from chipdb.sims.checks.circuit.networks import settings_at
from chipdb.sims.checks.circuit.resistors import resistance_of

OPEN, BRIDGED = "Jumper:SolderJumper-2_P1.3mm_Open", "Jumper:SolderJumper-2_P1.3mm_Bridged"


def settings(*footprints, rails=("GND",)):
    drawn = board(footprint("U1", "chip", "1=PIN 2=GND 3=OUT"), *footprints)
    ends = {rail: frozenset([rail]) for rail in rails}
    return settings_at(Circuit(drawn), drawn.components[0], "PIN", ends)


def ohms(found, rail="GND"):
    return {one.name: one.to[rail].ohms if rail in one.to else None for one in found}


@pytest.mark.parametrize(
    ("value", "expected", "tolerance"),
    [
        ("4k7", 4700, None), ("4K99", 4990, None), ("22k1R 1%", 22100, 0.01),
        ("8.25k/1%/R0402", 8250, 0.01), ("0R4", 0.4, None), ("R10", 0.1, None),
        ("330Ω", 330, None), ("1M6", 1.6e6, None), ("50m", 0.05, None), ("1.2 kOhm", 1200, None),
        ("4,7k", 4700, None), ("10k ±5% 1/10W", 1e4, 0.05), ("2k_0603", 2000, None),
        ("100", 100, None), ("0", 0, None), ("10k 0.1%", 1e4, 0.001), ("470R", 470, None),
    ],
)  # fmt: skip
def test_values_as_designers_write_them(value, expected, tolerance):
    found = resistance_of(Component(ref="R1", value=value))
    assert (found.ohms, found.tolerance) == (expected, tolerance)


@pytest.mark.parametrize(
    "value", ["PROG", "R", "", "1k/2k", "103", "1002", "4,700", "2512 package"]
)
def test_a_value_that_is_not_one_resistance_is_unknown(value):
    assert resistance_of(Component(ref="R1", value=value)) is None


def test_series_and_parallel_with_their_tolerances():
    (found,) = settings(
        two_pins("R1", "1k 5%", "PIN", "A"),
        two_pins("R2", "2k 5%", "A", "GND"),
        two_pins("R3", "2k 5%", "A", "GND"),
        two_pins("C1", "100n", "A", "GND"),
        two_pins("R4", "1k", "PIN", "NOWHERE"),
    )
    network = found.to["GND"]
    assert (network.low, network.ohms, network.high) == (1900, 2000, 2100)
    assert (set(network.refs), network.assumed) == ({"R1", "R2", "R3"}, ())


@pytest.mark.parametrize(
    ("value", "extra"),
    [
        ("NA/R0603", ""), ("NA(1k/R0603)", ""), ("DNP", ""), ("1k DNP", ""), ("1k(NC)", ""),
        ("1k", "(attr smd dnp)"), ("1k", '(property "DNP" "yes")'),
        ("1k", '(property "Config" "DNF")'),
    ],
)  # fmt: skip
def test_an_unpopulated_resistor_is_left_out(value, extra):
    spare = two_pins("R2", value, "PIN", "GND", extra=extra)
    assert ohms(settings(two_pins("R1", "2k", "PIN", "GND"), spare)) == {"": 2000}


def test_a_net_tie_and_a_zero_ohm_link_are_wires():
    tie = two_pins("NT1", "tie", "B", "GND", extra='(net_tie_pad_groups "1, 2")')
    found = settings(two_pins("R1", "0R", "PIN", "A"), two_pins("R2", "3k", "A", "B"), tie)
    assert ohms(found) == {"": 3000}


def test_each_jumper_gives_a_setting():
    found = settings(
        two_pins("JP1", "slow", "PIN", "A", BRIDGED),
        two_pins("R1", "6k", "A", "GND"),
        two_pins("R2", "3k", "PIN", "B"),
        two_pins("JP2", "fast", "B", "GND", OPEN),
    )
    assert ohms(found) == {"": 6000, "JP2 closed": 2000}


@pytest.mark.parametrize("name", [OPEN, "Jumper", "PinHeader_1x02", "Button_Switch_SMD:SW_SPST"])
def test_where_a_jumper_or_a_switch_decides_it_is_unknown(name):
    ref = "SW1" if "SW" in name else "JP1"
    found = settings(two_pins(ref, "x", "PIN", "A", name), two_pins("R1", "2k", "A", "GND"))
    assert ohms(found) == {"": None, f"{ref} closed": 2000}
    assert ref in found[0].unknown


def test_a_switch_beside_a_fixed_resistor_leaves_both_settings_and_no_value():
    found = settings(
        two_pins("R1", "2k", "PIN", "GND"),
        two_pins("R2", "2k", "PIN", "A"),
        two_pins("SW1", "fast", "A", "GND"),
    )
    assert ohms(found) == {"": None, "SW1 open": 2000, "SW1 closed": 1000}


@pytest.mark.parametrize(
    "other",
    [
        footprint("Q1", "FET", "1=GATE 2=GND 3=A"),
        footprint("U2", "MCU", "1=A 2=GND 3=X"),
        two_pins("J1", "header", "A", "GND"),
        two_pins("D1", "diode", "A", "GND"),
        footprint("RV1", "10k", "1=A 2=GND 3=GND"),
        two_pins("R3", "TBD", "A", "GND"),
    ],
)
def test_where_another_part_decides_it_is_unknown(other):
    fixed = two_pins("R1", "10k", "PIN", "GND"), two_pins("R2", "2k", "PIN", "A")
    assert ohms(settings(*fixed, other)) == {"": None}


def test_a_divider_with_a_feed_forward_branch():
    found = settings(
        two_pins("R1", "100k", "OUT", "A"),
        two_pins("R2", "200k", "A", "PIN"),
        two_pins("R3", "47k", "PIN", "GND"),
        two_pins("R4", "1k", "PIN", "B"),
        two_pins("C1", "22p", "B", "OUT"),
        rails=("OUT", "GND"),
    )
    assert (ohms(found, "OUT"), ohms(found)) == ({"": 300_000}, {"": 47_000})


def test_a_tee_is_no_plain_divider():
    found = settings(
        two_pins("R1", "1k", "PIN", "A"),
        two_pins("R2", "100k", "A", "OUT"),
        two_pins("R3", "47k", "A", "GND"),
        rails=("OUT", "GND"),
    )
    assert ohms(found) == {"": None}


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(1, 99)), max_size=9))
def test_any_mesh_agrees_with_nodal_analysis(resistors):
    resistors = [(a, b, r) for a, b, r in [(0, 1, 50), *resistors] if a != b]
    nets = ["PIN", "GND", "A", "B", "C", "D"]
    laplacian = np.zeros((6, 6))
    for a, b, r in resistors:
        laplacian[np.ix_([a, b], [a, b])] += np.array([[1, -1], [-1, 1]]) / r
    inverse = np.linalg.pinv(laplacian, rcond=1e-10)
    drawn = (two_pins(f"R{n}", f"{r}R", nets[a], nets[b]) for n, (a, b, r) in enumerate(resistors))
    expected = inverse[0, 0] + inverse[1, 1] - 2 * inverse[0, 1]
    assert ohms(settings(*drawn))[""] == pytest.approx(expected)
