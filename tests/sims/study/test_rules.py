"""What is drawn, proved and assumed when a datasheet gives less than three numbers."""

import pytest
from builders import make_part, make_row

from chipdb.core.errors import AmbiguousError
from chipdb.core.records import Basis, Flag, Row

TRIP = "protector.i_overcurrent"


def tripping(name, *limits, **fields):
    return make_part(name, "protector", make_row("i_overcurrent", *limits, **fields))


def drawn(result):
    row = result.statistics.row(0, named=True)
    return pytest.approx((row["min"], row["median"], row["max"]), abs=0.08)


@pytest.mark.parametrize(
    ("limits", "sampled", "above_4", "below_13", "assumption"),
    [
        ((6, 9, 12), (6, 9, 12), "pass", "pass", None),
        ((6, None, 12), (6, 9, 12), "pass", "pass", None),
        ((6, 9, None), (6, 9, 12), "pass", "unknown", "mirrored: i_overcurrent up to 12 A"),
        ((None, 5, 12), (0, 5, 12), "unknown", "pass", "mirrored: i_overcurrent down to 0 A"),
        ((None, 9, None), (9, 9, 9), "unknown", "unknown", "typical value only, held"),
        ((None, 3, None), (3, 3, 3), "fail", "unknown", "typical value only, held"),
        ((6, None, None), (6, 6, 6), "pass", "unknown", "one limit only, held"),
        ((None, None, 14), (14, 14, 14), "unknown", "fail", "one limit only, held"),
    ],
)
def test_missing_limits(run, limits, sampled, above_4, below_13, assumption):
    result = run(f"{TRIP} > 4 A", f"{TRIP} < 13 A", protector=[tripping("P", *limits)], samples=1e5)
    first, second, both = result.fields()
    assert (first["worst_case"], second["worst_case"]) == (above_4, below_13)
    assert sampled == drawn(result)
    assert [assumption in said for said in both["assumptions"]] == [True] * bool(assumption)


@pytest.mark.parametrize("doubt", [{"basis": Basis.INHERITED}, {"flags": (Flag.NEEDS_REVIEW,)}])
def test_a_row_in_doubt_can_fail_but_never_pass(run, doubt):
    rows = run(
        f"{TRIP} > 4 A", f"{TRIP} > 7 A", protector=[tripping("P", 6, 9, 12, **doubt)]
    ).fields()
    assert [(row["worst_case"], len(row["assumptions"])) for row in rows] == [
        ("unknown", 1),
        ("fail", 1),
        ("fail", 1),
    ]


def test_negative_limits_ordered_by_magnitude(run):
    part = make_part("P", "protector", make_row("v_charger_detect", -0.12, -0.15, -0.18))
    result = run("protector.v_charger_detect > -0.2 V", protector=[part])
    assert (result.fields()[0]["worst_case"], result.fields()[0]["margin"]) == ("pass", 0.02)


def test_rows_are_scaled_by_their_unit(run):
    gate = Row(symbol="Qg", min=8, typ=10, max=12, unit="nC")
    part = make_part("C", "charger", make_row("ntc_low", 43, 45, 47), gate)
    rows = run("charger.ntc_low < 50%", "charger.QG * 1 MHz < 15 mA", charger=[part]).fields()
    assert [(row["margin"], row["failures"]) for row in rows[:2]] == [(0.03, 0), (0.003, 0)]


def test_a_promise_outranks_a_typical_value_and_a_lack_stops_nothing(run):
    parts = [
        make_part("lacks", "protector"),
        tripping("fails", 4, 9, 12),
        tripping("silent", None, 50),
        tripping("promises", 5.1, 6, 7),
    ]
    rows = run(f"{TRIP} > 5 A", protector=parts).fields()[1::2]
    assert [row["parts"]["protector"] for row in rows] == ["promises", "silent", "fails", "lacks"]
    assert (rows[3]["yield"], rows[3]["problems"]) == (
        None,
        ["i_overcurrent is not specified for lacks"],
    )


def test_an_assumed_spread_fills_only_what_the_datasheet_leaves_open(run):
    parts = [
        tripping("printed", 8, 9, 12),
        tripping("typical", None, 10),
        make_part("none", "protector"),
    ]
    result = run(f"{TRIP} > 7.5 A", protector=parts, parameters={TRIP: {"assume": "±30%"}})
    found = {
        row["parts"]["protector"]: (row["worst_case"], row["margin"]) for row in result.fields()
    }
    assert found == {"printed": ("pass", 0.5), "typical": ("fail", -0.5), "none": ("unknown", None)}
    assert "printed prints limits" in result.warnings[0]
    whole = run(f"{TRIP} > 5 A", protector=parts[2:], parameters={TRIP: {"assume": "10 A ±30%"}})
    assert (whole.fields()[0]["worst_case"], whole.fields()[0]["margin"]) == ("unknown", 2)


def test_a_choice_of_rows_is_the_users(run):
    rows = [
        make_row("i_charge", None, amps, own_conditions=f"RPROG = {r}")
        for amps, r in ((1, "1k"), (0.5, "2k"))
    ]
    study = {"charger": [make_part("C", "charger", *rows)]}
    with pytest.raises(AmbiguousError, match=r"(?s)RPROG = 1k.*RPROG = 2k.*--conditions"):
        run("charger.i_charge > 0.1 A", **study)
    choice = {"charger.i_charge": {"conditions": ["RPROG = 5k", "RPROG = 2 kΩ"]}}
    assert run("charger.i_charge > 0.1 A", **study, parameters=choice).fields()[0]["margin"] == 0.4


def test_a_quantity_is_drawn_once_however_it_is_written(run):
    part = tripping("P", 6, 9, 12, symbol="IIOV")
    row = run(
        f"{TRIP} - Protector.IIOV + protector.过电流检测电流 == {TRIP}", protector=[part]
    ).fields()[0]
    assert (row["worst_case"], row["failures"]) == ("pass", 0)


def test_a_tie_falls_the_same_way_in_the_sample_as_in_the_proof(run):
    rows = run("x + y <= 0.3 V", "x + y < 0.3 V", board={"x": "0.1 V", "y": "200 mV"}).fields()
    assert [(row["worst_case"], row["yield"]) for row in rows[:2]] == [("pass", 1), ("fail", 0)]


def test_a_sweep_keeps_the_boards_tolerance(run):
    sweep = {"r": ["1k", "2 kΩ", "4k ±10%"]}
    rows = run("r < 5 kΩ", board={"r": "1 kΩ ±1%"}, sweep=sweep).fields()[::2]
    assert [(row["sweep"]["r"], row["margin"]) for row in rows] == [
        ("1k", 3990),
        ("2 kΩ", 2980),
        ("4k ±10%", 600),
    ]


def test_mixed_units_do_not_decide_what_drives_the_failures(run):
    board = {"t": "0 to 2 ms", "i": "0 to 2 A"}
    drivers = run("t > 1 ms or i > 1 A", board=board).fields()[0]["sensitivity"]
    assert [driver["total"] for driver in drivers] == pytest.approx([2 / 3, 2 / 3], abs=0.03)


def test_one_input_may_have_its_own_distribution(run):
    own = {"x": {"distribution": "Uniform"}}
    row = run("x < 0.9", board={"x": "0 to 1"}, parameters=own).fields()[0]
    assert row["yield"] == row["yield_normal"] == pytest.approx(0.9, abs=0.01)
