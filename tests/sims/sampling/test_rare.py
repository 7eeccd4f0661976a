"""Failing regions that are too thin for a pilot, and estimates that the plain count refutes."""

import math

import pytest
from scipy.stats import norm

NORMAL = {"distribution": "normal", "rare": True, "samples": 300_000}


def test_a_thin_region_beside_a_tail(run):
    """2 Hz of a 50 kHz sigma, one sigma out; and five sigma of the supply."""
    board = {"f": "1 MHz ±15%", "v": "5 V ±3%"}
    found = run("abs(f - 1.05 MHz) > 1 Hz and v < 5.25 V", board=board, **NORMAL).fields()[0]
    assert found["method"] == "importance_sampling"
    assert found["ppm"] == pytest.approx(1e6 * (norm.pdf(1) * 2 / 50e3 + norm.sf(5)), rel=0.03)


def test_a_slanting_one_that_no_plain_board_hits(run):
    board = {"x": "-3 to 3", "y": "-3 to 3"}
    found = run("abs(x - y - 2) > 1e-8", board=board, **NORMAL).fields()[0]
    expected = 2e-8 * norm.pdf(2, scale=math.sqrt(2))
    assert (found["failures"], found["ppm"]) == (0, pytest.approx(1e6 * expected, rel=0.03))


def test_the_plain_count_stands_where_it_refutes_the_estimate(run):
    """Two slivers in one comparison: neither the pilot nor the descent finds them."""
    board = {"x": "-3 to 3", "y": "-3 to 3"}
    keys = NORMAL | {"samples": 3e6}
    found = run("abs(abs(x) - 1) > 3e-6 and y < 5.5", board=board, **keys).fields()[0]
    assert found["method"] == "monte_carlo"
    assert found["ppm_low"] < 1e6 * 4 * 3e-6 * norm.pdf(1) < found["ppm_high"]
