from dataclasses import replace

import pytest
from builders import make_part, make_row
from hypothesis import assume, given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Basis, Flag, Section
from chipdb.selection.constraints import parse_constraint, parse_name
from chipdb.selection.find import Query, find_parts
from chipdb.selection.judge import Judge


def outcome(constraint, *rows, conditions=""):
    return Judge(parse_constraint(constraint, conditions))(make_part("P", "protector", *rows))


def found(parts, *constraints, **query):
    parsed = tuple(map(parse_constraint, constraints))
    matches = find_parts(parts, Query(constraints=parsed, explain=True, **query))
    return [(match.part, match.verdict) for match in matches]


@pytest.mark.parametrize(
    ("constraint", "values", "verdict"),
    [
        ("i_overcurrent >= 6 A", (6, 9, 12), "pass"),
        ("i_overcurrent > 6 A", (6, 9, 12), "fail"),
        ("i_overcurrent <= 12000 mA", (6, 9, 12), "pass"),
        ("i_overcurrent < 10 A", (6, 9, 12), "fail"),
        ("5 A < i_overcurrent < 13 A", (6, 9, 12), "pass"),
        ("i_overcurrent.typ > 8 A", (6, 9, 12), "pass"),
        ("i_overcurrent > 7 A", (None, 20), "unknown"),
        ("i_overcurrent > 25 A", (None, 20), "fail"),
        ("i_overcurrent.typ > 7 A", (None, 20), "pass"),
        ("i_overcurrent.min > 7 A", (None, 20), "unknown"),
        ("i_overcurrent > 7 A", (None, 9, 12), "unknown"),
        ("i_overcurrent < 13 A", (None, 9, 12), "pass"),
        ("IIOV1 >= 6 A", (6, 9, 12), "pass"),
        ("过电流检测电流 >= 6 A", (6, 9, 12), "pass"),
        ("i_overcurrent > 5 A or r_on < 1 Ω", (6, 9, 12), "pass"),
        ("i_overcurrent > 7 A or r_on < 1 Ω", (6, 9, 12), "unknown"),
        ("i_overcurrent > 5 A and r_on < 1 Ω", (6, 9, 12), "unknown"),
        ("i_overcurrent > 7 A and r_on < 1 Ω", (6, 9, 12), "fail"),
        ("not (i_overcurrent < 7 A or r_on > 1 Ω)", (6, 9, 12), "fail"),
        ("i_overcurrent * r_on < 1 V", (6, 9, 12), "unknown"),
    ],
)
def test_a_bare_key_means_every_die(constraint, values, verdict):
    assert outcome(constraint, make_row("i_overcurrent", *values)).verdict == verdict


def test_scales_are_exact_and_negative_limits_go_by_value():
    assert (
        outcome("v_overcharge <= 4350mV", make_row("v_overcharge", 4.25, 4.3, 4.35)).verdict
        == "pass"
    )
    row = make_row("v_charger_detect", -0.12, -0.15, -0.18)
    assert outcome("v_charger_detect >= -0.18 V", row).verdict == "pass"
    assert outcome("v_charger_detect >= -0.16 V", row).verdict == "fail"
    assert outcome("efficiency >= 85 %", make_row("efficiency", 85)).verdict == "pass"


def test_prefixes_do_not_sort_as_text():
    currents = {"500mA": 0.5, "1A": 1, "2.1A": 2.1}
    parts = [make_part(n, "charger", make_row("i_charge", i, i, i)) for n, i in currents.items()]
    assert found(
        [make_part("absent", "charger"), *parts], "i_charge < 2 A", sort=parse_name("i_charge")
    ) == [
        ("500mA", "pass"),
        ("1A", "pass"),
        ("absent", "unknown"),
        ("2.1A", "fail"),
    ]


def test_an_inherited_limit_can_fail_but_not_pass():
    row = make_row("v_overcharge", 4.375, 4.425, 4.475, basis=Basis.INHERITED)
    assert outcome("v_overcharge > 4.3 V", row).verdict == "unknown"
    assert "inherited" in outcome("v_overcharge > 4.3 V", row).reason
    assert outcome("v_overcharge > 4.4 V", row).verdict == "fail"


@pytest.mark.parametrize("constraint", ["r_on < 1 Ω", "r_on > 1 Ω"])
def test_a_reading_in_doubt_decides_nothing(constraint):
    result = outcome(constraint, make_row("r_on", 0.01, 0.02, 0.03, flags=(Flag.NEEDS_REVIEW,)))
    assert (result.verdict, "in doubt" in result.reason) == ("unknown", True)


CURRENTS = (
    make_row("i_charge", 0.09, 0.1, 0.11, own_conditions="RPROG = 10k"),
    make_row("i_charge", 0.45, 0.5, 0.55, own_conditions="RPROG = 2k"),
)


@pytest.mark.parametrize(
    ("constraint", "conditions", "verdict", "reason"),
    [
        ("i_charge > 50 mA", "", "pass", ""),
        ("i_charge > 1 A", "", "fail", "fails i_charge > 1 A"),
        ("i_charge > 400 mA", "", "unknown", "depends on conditions"),
        ("i_charge > 400 mA", "RPROG = 2 kΩ", "pass", ""),
        ("i_charge > 400 mA @ RPROG=10k", "", "fail", "90/100/110 mA"),
        ("i_charge > 400 mA @ RPROG=1k", "", "unknown", "not specified at RPROG=1k"),
    ],
)
def test_several_rows_of_one_key(constraint, conditions, verdict, reason):
    result = outcome(constraint, *CURRENTS, conditions=conditions)
    assert result.verdict == verdict
    assert reason in result.reason


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        ("v_overcharge > 4 A", "cannot compare V and A\n  v_overcharge > 4 A\n" + " " * 17 + "^^^"),
        ("v_overcharge > 4", "give the number a unit"),
        ("v_overcharge >", "is missing"),
        ("v_overcharge", "compare it with something"),
        ("v_overchrge > 4 V", "Did you mean v_overcharge"),
        ("protector.r_on < 1 Ω", "write the parameter alone"),
        ("1 V > 0 V", "needs a parameter"),
        ("r_on < 1 Ω @", "conditions must follow"),
        ("", "is missing"),
    ],
)
def test_a_bad_constraint_is_an_error_that_points_at_the_place(constraint, message):
    with pytest.raises(ChipdbError) as error:
        parse_constraint(constraint)
    assert message in str(error.value)


PARTS = [
    make_part(
        "A",
        "protector",
        make_row("r_on", None, 0.03, 0.04),
        packages=("SOT26",),
        vendor="Acme Semi",
    ),
    make_part("B", "protector boost", make_row("r_on", None, 0.02, 0.05), packages=("SOP8",)),
    make_part("C", "charger"),
]


def test_filters():
    assert found(PARTS, kind="Protector") == [("A", "pass"), ("B", "pass")]
    assert found(PARTS, vendor="acme") == [("A", "pass")]
    assert found(PARTS, package="SOT-23-6") == [("A", "pass"), ("C", "unknown")]
    with pytest.raises(ChipdbError, match="Did you mean protector"):
        found(PARTS, kind="protecter")


@pytest.mark.parametrize(
    ("sort", "descending", "order"),
    [("r_on", False, "BAC"), ("r_on", True, "ABC"), ("r_on.max", False, "ABC")],
)
def test_sorting_puts_the_absent_last(sort, descending, order):
    ranked = found(PARTS, sort=parse_name(sort), descending=descending)
    assert "".join(name for name, _ in ranked) == order


@given(
    st.lists(st.integers(1, 9), min_size=3, max_size=3).map(sorted),
    st.integers(1, 9),
    st.booleans(),
)
def test_the_verdict_follows_from_the_min_alone(values, wanted, has_min):
    low, typical, high = values
    row = make_row("i_short", low if has_min else None, typical, high)
    least = low if has_min else typical
    expected = "fail" if least < wanted else "pass" if has_min else "unknown"
    assert outcome(f"i_short >= {wanted} A", row).verdict == expected


CELL = st.none() | st.sampled_from([-3.0, -2.0, -1.5, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0])
ROW = st.builds(
    make_row,
    st.just("v_charge_overcurrent"),
    CELL,
    CELL,
    CELL,
    basis=st.sampled_from([Basis.PRINTED, Basis.INHERITED]),
    section=st.sampled_from([Section.ELECTRICAL, Section.RECOMMENDED]),
)


@given(
    st.lists(ROW, min_size=8, max_size=20),
    st.sampled_from(
        ["X > 1 V", "-2 V <= X < 2000 mV", "X.max >= 2 V", "not X <= 0", "abs(X) < 2 V"]
    ),
)
def test_a_verdict_does_not_depend_on_the_parts_judged_before(rows, text):
    constraint = parse_constraint(text.replace("X", "v_charge_overcurrent"))
    parts = [make_part("P", "protector", row) for row in rows]
    assert list(map(Judge(constraint), parts)) == [Judge(constraint)(part) for part in parts]


def test_a_row_without_the_column_stops_a_pass():
    rows = (
        make_row("r_on", None, 0.02, 0.025, own_conditions="VDD = 4.2 V"),
        make_row("r_on", None, 0.04, own_conditions="VDD = 2.5 V"),
    )
    assert outcome("r_on.max < 30 mΩ", *rows).verdict == "unknown"
    assert outcome("r_on.max < 30 mΩ @ VDD = 4.2 V", *rows).verdict == "pass"


@pytest.mark.parametrize("flag", [Flag.RELATIVE, Flag.UNREAD_CELL])
def test_a_row_without_numbers_stops_a_pass(flag):
    rows = (
        make_row("v_float", 4.16, 4.2, 4.23, own_conditions="TA = 25 °C"),
        make_row("v_float", own_conditions="TA = 55 °C", flags=(flag,)),
    )
    assert outcome("v_float > 4.15 V", *rows).verdict == "unknown"
    assert outcome("v_float > 4.15 V @ TA = 25 °C", *rows).verdict == "pass"


@pytest.mark.parametrize(
    ("values", "limit", "verdict"),
    [
        ((0, -2.5e-6, -6e-6), "2 uA", "fail"),
        ((0, -2.5e-6, -6e-6), "7 uA", "pass"),
        ((None, -3.5e-6, -8e-6), "5 uA", "fail"),
        ((None, -3.5e-6, -8e-6), "9 uA", "pass"),
        ((None, None, -1e-7), "50 nA", "fail"),
        ((None, -3.5e-6), "9 uA", "unknown"),
        ((-3e-6, 1e-6, 2e-6), "2.5 uA", "fail"),
        ((None, 1e-6, 2e-6), "2.5 uA", "pass"),
    ],
)
def test_a_drain_counts_by_its_size(values, limit, verdict):
    row = make_row("i_battery_sleep", *values)
    assert outcome(f"i_battery_sleep < {limit}", row).verdict == verdict
    assert outcome(f"abs(i_battery_sleep) < {limit}", row).verdict == verdict
    with pytest.raises(ChipdbError, match="by its size"):
        parse_constraint(f"i_battery_sleep > -{limit}")


@pytest.mark.parametrize(
    ("unit", "above_5", "above_50"),
    [("%", "pass", "fail"), ("%VIN", "pass", "fail"), ("%C", "unknown", "unknown")],
)
def test_a_share_is_never_taken_a_hundred_times_too_large(unit, above_5, above_50):
    row = make_row("trickle_ratio", 8, 10, 12, unit=unit)
    assert outcome("trickle_ratio > 5 %", row).verdict == above_5
    assert outcome("trickle_ratio > 50 %", row).verdict == above_50


def test_a_bare_range_gets_a_caution():
    assert "v_in.max" in parse_constraint("v_in >= 5 V").cautions[0]
    assert parse_constraint("v_in.max >= 5 V and r_on < 1 Ω").cautions == []


SIZES = st.lists(st.integers(1, 4), min_size=3, max_size=3).map(sorted)
FORMULAS = {
    "X > 1 V": lambda x, y: x > 1,
    "-3 V <= Y <= -1 V": lambda x, y: -3 <= y <= -1,
    "X * X < 5 V * 1 V": lambda x, y: x * x < 5,
    "X * (5 V - X) <= 6 V * 1 V": lambda x, y: x * (5 - x) <= 6,
    "X + Y + X >= 0 V": lambda x, y: 2 * x + y >= 0,
    "abs(Y) >= 2 V or X < 3 V": lambda x, y: abs(y) >= 2 or x < 3,
    "not (X > 2 V and Y > -2 V)": lambda x, y: not (x > 2 and y > -2),
}


@given(SIZES, SIZES, st.sets(st.integers(0, 5), max_size=2), st.sampled_from(sorted(FORMULAS)))
def test_no_die_that_the_datasheet_allows_breaks_a_pass(first, second, hidden, text):
    """The dies are tried one by one. On a side whose limit is not printed, they go far out.

    Y is negative, and printed in the order of its magnitude.
    """
    assume(len(set(second)) == 3)
    rows, dies = [], []
    for start, key, sign, sizes in ((0, "v_short", 1, first), (3, "v_charger_detect", -1, second)):
        shown = [None if start + i in hidden else size for i, size in enumerate(sizes)]
        rows.append(make_row(key, *(size and sign * size for size in shown)))
        quarters = range(4 * shown[0] if shown[0] else 1, 4 * (shown[2] or 20) + 1)
        dies.append([sign * quarter / 4 for quarter in quarters])
    constraint = text.replace("X", "v_short").replace("Y", "v_charger_detect")
    all_work = all(FORMULAS[text](x, y) for x in dies[0] for y in dies[1])
    verdict = outcome(constraint, *rows).verdict
    assert verdict != ("fail" if all_work else "pass")
    assert verdict != "unknown" or hidden


def test_a_drop_that_is_printed_as_an_offset_counts_by_its_size():
    row = make_row("v_recharge_drop", -0.12, -0.1, -0.08)
    assert outcome("v_recharge_drop < 50 mV", row).verdict == "fail"
    assert outcome("80 mV <= v_recharge_drop <= 120 mV", row).verdict == "pass"


@pytest.mark.parametrize(
    ("constraint", "values", "verdict"),
    [
        ("v_out.typ == 3.3 V", (4.9, None, 5.1), "fail"),
        ("v_out.typ == 3.3 V", (0.8, None, 5.1), "unknown"),
        ("v_out.max < 3.4 V", (None, 5), "fail"),
        ("v_out.max < 3.4 V", (None, 3.3), "unknown"),
    ],
)
def test_a_column_that_is_not_printed_can_still_clearly_miss(constraint, values, verdict):
    assert outcome(constraint, make_row("v_out", *values)).verdict == verdict


def test_unknown_parts_go_by_how_near_they_come_and_by_family():
    def ldo(name, *typical, **fields):
        rows = (make_row("i_quiescent", None, value, **fields) for value in typical)
        return make_part(name, "ldo", *rows)

    doubt, best = {"flags": (Flag.NEEDS_REVIEW,)}, ldo("G", 1e-6)
    ranked = [
        best,
        replace(ldo("H", 9e-6), family="G", document=best.document),
        ldo("F", 8e-6),
        ldo("E", 1e-6, 1e-3),
        ldo("D"),
        ldo("C", 2e-5, **doubt),
        ldo("B", 5e-3, **doubt),
    ]
    assert found(ranked[::-1], "i_quiescent < 10 uA") == [(p.name, "unknown") for p in ranked]


def test_a_size_is_not_compared_with_a_negative_number():
    with pytest.raises(ChipdbError, match="v_gs_threshold counts by its size"):
        parse_constraint("v_gs_threshold > -1.5 V")
    parse_constraint("v_charge_overcurrent < -50 mV and temp_operating.min <= -40 °C")


def test_a_part_of_another_kind_comes_after_one_that_might_do():
    parts = [make_part("A", "ldo"), make_part("Z", "charger")]
    assert found(parts, "i_charge > 1 A") == [("Z", "unknown"), ("A", "unknown")]


def test_rows_at_other_conditions_are_not_shown_as_the_value():
    part = make_part("P", "charger", make_row("i_charge", 1, 2, 3, own_conditions="RPROG = 1k"))
    query = Query(constraints=(parse_constraint("i_charge > 900 mA @ RPROG = 2k"),))
    [match] = find_parts([part], query)
    assert (match.verdict, match.values) == ("unknown", {"i_charge": ()})
