import numpy as np
import pytest
from pytest import approx

from chipdb.core.errors import ChipdbError


@pytest.fixture
def boost(run):
    def boost(load, given=None):
        given = {"load": load, "v_supply": "3.7V"} | (given or {})
        return run("boost", given, ocv=None, boost="M9060")

    return boost


def test_an_ideal_converter(boost):
    ideal = dict.fromkeys(("r_on", "boost.r_on_low", "boost.r_on_high", "boost.i_quiescent"), 0)
    figures = boost(0.5, ideal | {"inductance": "10uH", "c_out": "22uF"}).outcomes
    duty = 1 - 3.7 / 5
    assert (figures["v_out"], figures["efficiency"]) == approx((5, 100))
    assert figures["duty"] == approx(100 * duty)
    assert figures["peak_current"] == approx(0.5 / (1 - duty) + 3.7 * duty / (10e-6 * 1e6) / 2)
    assert figures["ripple"] == approx(0.5 * duty / (22e-6 * 1e6))


@pytest.mark.parametrize("load", [0.1, 0.5, 1.0])
def test_power_is_conserved(boost, load):
    figures = boost(load, {"r_inductor": "50mΩ"}).outcomes
    current, duty = figures["input_current"] - 8e-6, figures["duty"] / 100
    loss = current**2 * (0.05 + 0.2 * duty + 0.4 * (1 - duty))
    assert figures["conduction_loss"] == approx(loss)
    assert 3.7 * current == approx(5 * load + loss + current**2 * 0.08)
    assert figures["efficiency"] == approx(100 * 5 * load / (5 * load + loss), rel=1e-4)


def test_the_ripple_of_a_small_inductor_matches_its_waveform(boost):
    figures = boost(0.3, {"inductance": "1.5uH"}).outcomes
    off, mean, peak = 1 - figures["duty"] / 100, figures["input_current"], figures["peak_current"]
    t = np.linspace(0, 1, 200_000)
    rectified = np.where(t < off, peak - 2 * (peak - mean) * t / off, 0)
    voltage = np.cumsum(rectified - 0.3) * 1e-6 / len(t) / 10e-6
    assert figures["ripple"] == approx(np.ptp(voltage), rel=1e-3)


def test_its_own_protector_trips_at_the_load_that_draws_its_trip_current(boost):
    trip = 0.15 / 0.08
    load = trip * (3.7 - trip * (0.08 + 0.2)) / (5 + trip * (0.4 - 0.2))
    below, above = boost(load * 0.999), boost(load * 1.001)
    assert below.outcomes["trip_load"] == approx(load)
    assert not below.outcomes["tripped"]
    assert [(e.event, e.time) for e in above.events] == [("regulating", 0), ("overcurrent", 0.009)]


def test_at_the_duty_limit_the_output_sags(boost):
    low = {"v_supply": "0.6V", "protector.v_overdischarge": "0.1V"}
    most = 0.1 * (0.6 - 0.1 * 5) / (0.08 + 0.9 * 0.2 + 0.1 * 0.4)
    assert boost(most * 0.99, low).outcomes["v_out"] == 5
    result = boost(most * 1.5, low)
    assert result.outcomes["max_load"] == approx(most)
    assert (result.events[0].event, result.outcomes["duty"]) == ("duty_limit", approx(90))
    assert result.outcomes["v_out"] == approx(0.6 / 0.1 / (1 + 0.3 / (0.01 * 5 / (most * 1.5))))


def test_regulation_ends_at_the_largest_load(boost):
    most = boost(0.1).outcomes["max_load"]
    assert [boost(most * share).events[0].event for share in (0.999, 1.001)] == [
        *("regulating", "duty_limit")
    ]


def test_a_supply_above_the_output_passes_through(boost):
    result = boost(0.1, {"boost.v_out": "3.3V"})
    assert result.events[0].event == "pass_through"
    assert result.outcomes["v_out"] == approx(3.7 - 0.1 * (0.08 + 0.4))


def test_the_cells_energy_gives_the_run_time(run):
    ideal = ("cell.resistance", "r_on", "boost.r_on_low", "boost.r_on_high", "boost.i_quiescent")
    result = run("boost", dict.fromkeys(ideal, 0) | {"load": "200mA"}, boost="M9060")
    assert result.events[-1].event == "empty"
    assert result.outcomes["run_time"] == approx(3600 * 3.6 / (5 * 0.2), rel=1e-5)


def test_a_supply_and_a_cell_exclude_each_other(boost):
    with pytest.raises(ChipdbError, match="in the cell's place"):
        boost(0.1, {"cell.soc": 0.5})
