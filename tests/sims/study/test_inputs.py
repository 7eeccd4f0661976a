"""How a datasheet's row becomes an input: the cases in which a plain reading would mislead."""

import pytest
from builders import make_part, make_row
from scipy import integrate, stats

from chipdb.core.records import Basis, Flag, Row
from chipdb.reports import fonts
from chipdb.sims.results import sentences
from chipdb.spec.derived import with_derived


def first(run, requirement, *rows, **keys):
    return run(requirement, charger=[make_part("C", "charger", *rows)], **keys).fields()[0]


def test_a_drain_that_is_printed_negative_counts_by_its_size(run):
    row = make_row("i_battery_standby", 0, -2.5e-6, -6e-6)
    found = first(run, "charger.i_battery_standby < 2.5 uA", row)
    assert (found["worst_case"], found["margin"]) == ("fail", pytest.approx(-3.5e-6))
    assert found["yield_low"] < 0.5 < found["yield_high"]


def test_a_row_without_numbers_stops_a_proof(run):
    rows = (
        make_row("v_float", 4.16, 4.2, 4.23, own_conditions="IBAT = 40 mA"),
        make_row("v_float", own_conditions="IBAT = 1 A", flags=(Flag.RELATIVE,)),
    )
    found = first(run, "charger.v_float > 4.15 V", *rows)
    assert found["worst_case"] == "unknown"
    assert "another of its rows has no numbers" in found["assumptions"][0]
    chosen = {"charger.v_float": {"conditions": "IBAT = 40 mA"}}
    assert first(run, "charger.v_float > 4.15 V", *rows, parameters=chosen)["worst_case"] == "pass"


@pytest.mark.parametrize("unit", ["%C", ""])
def test_a_share_in_a_strange_unit_is_not_taken_for_a_number(run, unit):
    row = make_row("trickle_ratio", 8, 10, 12, unit=unit)
    found = first(run, "charger.trickle_ratio > 50 %", row)
    assert (found["worst_case"], found["yield"]) == ("unknown", None)
    assert f"in '{unit}', not in %" in found["problems"][0]


def test_a_range_and_an_unknown_unit_are_named_as_assumptions(run):
    supply, rejection = make_row("v_in", 4.5, None, 6), Row(symbol="PSRR", min=1, max=2, unit="dB")
    assert "a range" in first(run, "charger.v_in > 5 V", supply)["assumptions"][0]
    assert first(run, "charger.v_in.max > 5 V", supply)["assumptions"] == []
    assert "in dB" in first(run, "charger.PSRR > 0", rejection)["assumptions"][0]


def test_only_a_row_from_two_others_is_drawn_apart_from_them(run):
    resolved = make_row("v_overcharge", 4.275, 4.3, 4.325, basis=Basis.DERIVED)
    hysteresis = make_row("v_overcharge_hysteresis", 0.1, 0.2, 0.3)
    part = with_derived(make_part("P", "protector", resolved, hysteresis))
    own, derived, _ = run(
        "protector.v_overcharge > 4 V", "protector.v_overcharge_release > 3 V", protector=[part]
    ).fields()
    assert own["assumptions"] == []
    assert "drawn apart from its inputs" in derived["assumptions"][0]


def test_a_ratio_is_shown_in_per_cent_and_stored_as_a_fraction(run):
    part = make_part("C", "charger", make_row("ntc_low", None, 45, unit="%VIN"))
    result = run("charger.ntc_low > 0.4", charger=[part])
    assert result.fields()[0]["margin"] == pytest.approx(0.05)
    assert result.fields()[0]["assumptions"] == ["C: typical value only, held: ntc_low at 45 %"]
    assert sentences.margin(result._candidates[0].overall) == "+5 %"


def test_limits_ordered_by_magnitude_against_an_integral(run):
    """-0.12 / -0.15 / -0.2 V against a flat -0.19 to -0.14 V, with a name that is used twice."""
    below = stats.truncnorm(-3, 3, -0.15, 0.05 / 3).cdf
    above = stats.truncnorm(-3, 3, -0.15, 0.01).cdf
    failing, _ = integrate.quad(
        lambda v: (below(v) if v < -0.15 else above(v)) / 0.05, -0.19, -0.14, points=[-0.15]
    )
    part = make_part("P", "protector", make_row("v_charger_detect", -0.12, -0.15, -0.2))
    text = "2 * protector.v_charger_detect > v + protector.v_charger_detect"
    keys = {"board": {"v": "-0.19 to -0.14 V"}, "parameters": {"v": {"distribution": "uniform"}}}
    found = run(text, protector=[part], samples=400_000, **keys).fields()[0]
    assert found["yield_low"] < 1 - failing < found["yield_high"]
    assert (found["worst_case"], found["margin"]) == ("fail", pytest.approx(-0.06))


def test_a_scenario_names_each_inherited_row_once(catalogue, cli):
    arguments = ("yield", "charge", "--samples", 50, "--part", "charger=SUM6066")
    rows = cli(*arguments, "--part", "protector=XR9012P-C", "--format", "json").rows
    inherited = [a for a in rows[-1]["assumptions"] if "inherited" in a and "t_overcharge" in a]
    assert inherited == ["XR9012P-C: inherited from another variant: t_overcharge"]
    table = cli(*arguments, "--part", "protector=XR9012P-C,MW9608,M9060").stdout
    assert len(table.partition("Assumptions")[2].splitlines()) < 25


@pytest.mark.filterwarnings("error:Glyph")
def test_a_chinese_name_is_drawn_if_a_font_has_it(run):
    parts = [make_part(n, "charger", make_row("v_float", 4.1, 4.2, 4.3)) for n in ("充电", "C")]
    assert "充电" in run("charger.v_float > 4.15 V", charger=parts).report()
    assert fonts.drawable("充电 A") == ("充电 A" if len(fonts.families()) > 1 else "?? A")
