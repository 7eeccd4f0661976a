"""Parts as the reader leaves them, with no overlay; and what is said about each gap."""

from dataclasses import replace

import pytest
from builders import make_part, make_row
from pytest import approx

from chipdb.api.reading import extract
from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Flag, Lookup, Row, Section
from chipdb.sims.models.building import build_scenario


def at(r_prog, key, *values):
    return make_row(key, *values, own_conditions=f"RPROG = {r_prog}")


def charger(*rows, **fields):
    return make_part("C1", "charger", make_row("v_float", 4.15, 4.2, 4.25), *rows, **fields)


PRINTED = (
    at("2.4k", "i_charge", 0.45, 0.5, 0.55),
    at("1.2k", "i_charge", 0.95, 1.0, 1.05),
    at("2.4k", "i_termination", 0.06, 0.07, 0.08),
    at("1.2k", "i_termination", 0.12, 0.13, 0.14),
)


def currents(result):
    return [event.current for event in result.events if event.event != "constant_voltage"]


@pytest.mark.parametrize(
    ("r_prog", "expected"), [("2.4k", [0.5, 0.07]), ("1.2k", [1, 0.13]), ("2k", [0.6, 0.084])]
)
def test_the_law_and_the_shares_come_from_the_rows(run, r_prog, expected):
    result = run("charge", {"r_prog": r_prog}, charger=charger(*PRINTED))
    assert currents(result) == approx(expected)
    assert any(
        "its current is 1200 V / r_prog, fitted" in sentence for sentence in result.assumptions
    )


def test_a_corner_gives_the_printed_limits(run):
    result = run("charge", {"r_prog": "2.4k"}, charger=charger(*PRINTED), corner="max")
    assert result.events[0].current == approx(0.55)


def test_a_look_up_table_serves_where_no_row_does(run):
    table = Lookup(
        x_symbol="RPROG", x_unit="Ω", y_symbol="IBAT", y_unit="A", points=((1e4, 0.13), (2e3, 0.58))
    )
    part = charger(*PRINTED, lookups=(table,))
    firsts = [run("charge", {"r_prog": r}, charger=part).events[0].current for r in ("10k", "2k")]
    assert firsts == approx([0.13, 0.58])


@pytest.mark.parametrize(
    ("name", "r_prog", "expected"),
    [
        ("M9060", "open", [0.3, 0.03]),
        ("M9060", "3.3k", [0.6, 0.06]),
        ("SUM6066", "900", [0.8, 0.16]),
    ],
)
def test_the_tables_alone_give_the_printed_currents(run, parts, name, r_prog, expected):
    rows = tuple(row for row in parts[name].rows if row.section != Section.PROSE)
    bare = replace(parts[name], rows=rows, traits=())
    assert currents(run("charge", {"r_prog": r_prog}, charger=bare)) == approx(expected, rel=1e-4)


def test_a_share_that_is_only_named(run):
    named = Row(name="C/10 Termination Current Threshold", typ=0.1, unit="mA/mA")
    result = run("charge", {"r_prog": "2.4k"}, charger=charger(*PRINTED[:2], named))
    assert currents(result) == approx([0.5, 0.05])


def test_a_threshold_printed_falling_is_met_higher_when_rising(run):
    falling = make_row("v_uvlo", typ=3.7, own_conditions="VIN falling")
    part = charger(*PRINTED, falling, make_row("v_uvlo_hysteresis", typ=0.1))
    given = {"r_prog": "2k", "v_supply": "3.79, 3.81 at 1s, 3.71 at 2s, 3.69 at 3s"}
    events = run("charge", given, charger=part).events
    assert [e.time for e in events if e.event.startswith("undervoltage")] == [0, 1, 3]


def test_a_protector_without_any_threshold_is_not_said_to_hold(run):
    with pytest.raises(NotFoundError, match="v_overdischarge"):
        run("discharge", {"load": 50}, protector=make_part("P1", "protector"))


def test_what_is_missing_is_asked_for_by_name(run):
    with pytest.raises(NotFoundError, match=r"--set charger\.v_float="):
        run("charge", {"r_prog": "2k"}, charger=make_part("C1", "charger", *PRINTED))
    with pytest.raises(ChipdbError, match="--set r_prog="):
        run("charge", charger=charger(*PRINTED))


def test_a_programmable_range_is_not_taken_for_a_current(run):
    part = charger(make_row("i_charge", 0.01, None, 0.8), make_row("termination_ratio", typ=10))
    with pytest.raises(NotFoundError, match="prog_gain"):
        run("charge", {"r_prog": "1k"}, charger=part)
    with pytest.raises(NotFoundError, match="i_charge"):
        run("charge", charger=part)
    given = {"r_prog": "1k", "charger.prog_gain": "540V"}
    assert currents(run("charge", given, charger=part)) == approx([0.54, 0.054])


def test_an_open_choice_of_rows_is_listed_and_can_be_made(run):
    part = charger(*PRINTED, make_row("v_float", 4.3, 4.35, 4.4, own_conditions="option HV"))
    with pytest.raises(AmbiguousError, match="option HV"):
        run("charge", {"r_prog": "2k"}, charger=part)
    result = run("charge", {"r_prog": "2k", "charger.v_float": "at option HV"}, charger=part)
    assert result.outcomes["peak_voltage"] == approx(4.35)
    assert any("last segment is extended" in sentence for sentence in result.assumptions)


@pytest.mark.parametrize(("ambient", "lowest"), [(25, 4.275), (60, 4.25)])
def test_the_row_for_the_ambient_is_chosen(ambient, lowest):
    narrow = make_row("v_overcharge", 4.275, 4.3, 4.325, table_conditions="TA = 25 °C")
    wide = make_row("v_overcharge", 4.25, 4.3, 4.35, table_conditions="TA = -40 to 85 °C")
    cast = {"protector": make_part("P1", "protector", wide, narrow)}
    scenario = build_scenario("discharge", cast, {"load": 1, "ambient": ambient}, corner="min")
    assert scenario.filled["protector.v_overcharge"] == lowest


def test_doubt_inheritance_and_idle_settings_are_listed(run):
    doubtful = charger(*PRINTED[1:], replace(PRINTED[0], flags=(Flag.NEEDS_REVIEW,)))
    given = {"r_prog": "2.4k", "charger.v_feedback": 1}
    said = "\n".join(run("charge", given, charger=doubtful, protector="XR9012P-C").assumptions)
    assert "C1: read with doubt; check in the datasheet: prog_gain" in said
    assert "XR9012P-C: inherited from another variant: v_overcharge" in said
    assert "C1: set, but without effect on this run: v_feedback" in said


def test_one_package_has_one_theta(parts):
    cast = dict.fromkeys(("charger", "protector"), parts["M9060"])
    filled = build_scenario("charge", cast, {"theta_ja": 40}).filled
    assert filled["charger.theta_ja"] == filled["protector.theta_ja"] == 40


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"rprog": "2k"}, "Did you mean r_prog"),
        ({"charger.v_flaot": 4}, "charger.v_float"),
        ({"r_prog": "2V"}, "a value in Ω"),
        ({"r_prog": 0}, "above 0"),
        ({"r_prog": "nan"}, "not a number"),
        ({"cell.capacity": 1000}, "give the unit"),
        ({"cell.soc": 50}, "at most"),
        ({"cell.soc": 1.2}, "the curve has"),
        ({"cell.r1": "30m"}, "cell.c1"),
        ({"load": "1A at 5s"}, "value at time 0"),
        ({"load": "0, 1A at 5s, 2A at 4s"}, "later than"),
        ({"charger.termination_ratio": 10}, "cannot be 1000 %"),
        ({"charger.t_termination": "-1ms"}, "cannot be"),
        ({"r_on": "50m"}, "has no protector"),
        ({"inductance": "1uH"}, "no setting of charge"),
        ({"enable": "maybe"}, "yes or no"),
    ],
)
def test_bad_settings_are_refused(run, given, message):
    with pytest.raises(ChipdbError, match=message):
        run("charge", {"r_prog": "2k"} | given, charger="SUM6066")


def test_a_part_in_the_wrong_role_is_refused(run):
    with pytest.raises(ChipdbError, match="SUM6066 is no protector"):
        run("discharge", {"load": 1}, protector="SUM6066")


def test_vendor_pdfs_run_as_they_are_read(run, datasheets):
    tp4056, dw01a = (
        extract(datasheets / "field" / name).parts[0]
        for name in ("tp4056-zh.pdf", "dw01a-fortune.pdf")
    )
    result = run("charge", {"r_prog": "1.2k"}, charger=tp4056, protector=dw01a)
    assert currents(result) == approx([1.0, 0.13], rel=1e-4)
    given = {"load": "3.1A", "r_on": "50mΩ"}
    assert run("discharge", given, protector=dw01a).outcomes["run_time"] == approx(0.01)
