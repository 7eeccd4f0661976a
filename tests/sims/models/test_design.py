from math import exp

import pytest
from pytest import approx

from chipdb.api.simulation import design_r_prog, design_thermistor
from chipdb.core.errors import ChipdbError
from chipdb.sims.models.design import neighbours


def share(r1, r2, thermistor):
    below = 1 / (1 / thermistor + (1 / r2 if r2 else 0))
    return below / (r1 + below)


def ntc(temperature):
    return 10e3 * exp(3435 * (1 / (temperature + 273.15) - 1 / 298.15))


@pytest.mark.parametrize(
    ("series", "value", "expected"),
    [
        ("E6", 4000, [3300, 4700]),
        ("E12", 0.9, [0.82, 1]),
        ("E24", 2800, [2700, 3000]),
        ("E48", 2000, [1960, 2050]),
        ("E96", 2000, [2000]),
        ("E96", 9900, [9760, 10_000]),
        ("E192", 9190, [9090, 9200]),
    ],
)
def test_standard_values(series, value, expected):
    assert neighbours(value, series) == expected


def test_r_prog_with_its_error(catalogue):
    exact, best, other = design_r_prog(catalogue, "SUM6066", "450mA", series="e24").choices
    assert (exact.r_prog, best.r_prog, other.r_prog) == (approx(1000 / 0.45), 2200, 2400)
    assert best.error == approx(100 * (1000 / 2200 / 0.45 - 1))


def test_r_prog_beside_an_internal_resistor(catalogue):
    exact = design_r_prog(catalogue, "M9060", 0.5).choices[0]
    assert exact.r_prog == approx(1 / (0.5 / 1000 - 1 / 3300))
    assert (exact.current_min, exact.current_max) == approx((0.45, 0.55))  # V_PROG is 1 V ± 10 %
    assert design_r_prog(catalogue, "M9060", "300mA").choices[1].r_prog is None


@pytest.mark.parametrize(
    ("part", "current"), [("SUM6066", "1A"), ("M9060", "100mA"), ("SUM6066", 0)]
)
def test_a_current_out_of_reach_is_refused(catalogue, part, current):
    with pytest.raises(ChipdbError, match=r"charges at|above 0"):
        design_r_prog(catalogue, part, current)


def test_the_ntc_divider(catalogue):
    exact, best, *_ = design_thermistor(
        catalogue, "SUM6066", cold=0, hot=45, r25="10k", beta=3435
    ).choices
    assert (exact.r1, exact.r2) == approx((5670, 108_000), rel=3e-4)
    assert (best.r1, best.r2) == (5620, 107_000)
    assert [share(5620, 107e3, ntc(t)) for t in (best.cold, best.hot)] == approx([0.8, 0.45])
    assert best.hot_error == approx(best.hot - 45)


def test_a_ptc_swaps_the_thresholds(catalogue):
    exact = design_thermistor(
        catalogue, "SUM6066", cold=0, hot=45, r_cold="1k", r_hot="8k"
    ).choices[0]
    assert min(exact.r1, exact.r2) > 0
    assert [share(exact.r1, exact.r2, r) for r in (1e3, 8e3)] == approx([0.45, 0.8])


def test_a_hot_limit_alone_needs_no_r2(catalogue):
    exact = design_thermistor(catalogue, "SUM6066", hot=50, r25="10k", beta=3435).choices[0]
    assert exact.r2 is None
    assert [share(exact.r1, None, ntc(t)) for t in (exact.cold, 50)] == approx([0.8, 0.45])


def test_impossible_windows_are_refused(catalogue):
    with pytest.raises(ChipdbError, match="so narrow"):
        design_thermistor(catalogue, "SUM6066", cold=20, hot=30, r25="10k", beta=3435)
    with pytest.raises(ChipdbError, match="ntc_low"):
        design_thermistor(catalogue, "M9060", cold=0, hot=45, r25="10k", beta=3435)
