import math
import subprocess
import sys
from decimal import Decimal
from itertools import product

import pytest
from builders import make_row
from hypothesis import given, settings
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError, LimitError
from chipdb.core.records import Basis, Flag
from chipdb.core.units import CURRENT, NUMBER, RESISTANCE, TIME, VOLTAGE
from chipdb.expressions import (
    Bounds,
    ExpressionError,
    Interval,
    Name,
    Verdict,
    check_condition,
    dimension_of,
    enclose,
    parse_expression,
    truth,
    verdict,
    worst_case,
)

DIMENSIONS = {"v": VOLTAGE, "i": CURRENT, "r": RESISTANCE, "t": TIME}


def lookup(name):
    return DIMENSIONS.get(name.key[0], NUMBER)


def condition(text):
    expression = parse_expression(text)
    check_condition(expression, lookup)
    return expression.root


def box(**ranges):
    return {Name(k): Interval(Decimal(str(a)), Decimal(str(b))) for k, (a, b) in ranges.items()}


def worst(text, **ranges):
    return worst_case(condition(text), {n: Bounds.exactly(i) for n, i in box(**ranges).items()})


@pytest.mark.parametrize(
    "text",
    [
        "4350mV <= 4.35V and 4350mV >= 4.35V",
        "4.3 V - 0.1 V == 4.2 V",
        "0.15 V / 80 mΩ = 1.875 A",
        "45mΩ == 45 m Ω == 45 mohm == 0.045 \u2126 < 45MΩ",
        "3uA == 3 \u00b5A == 3 \u03bcA",
        "4k7 == 4700 Ω and 1R2 == 1.2 Ω and 10R == 10 Ω and 1.2k == 1200 Ω and 2K Ω == 2 kΩ",
        "25℃ == 25 °C == 25oC",
        "90 °C/W * 2 W == 180 °C",
        "1 Ah / 1 mA == 1000 h",
        "５０％ == 0.5 AND −40 °C < 0",
        "-2^2 == -4 and 2^3^2 == 512 and 2**-1 == 0.5 and (3 A)² × 1 Ω ≥ 9 W",
        "1 - 2 - 3 == -4 and 8 / 4 / 2 == 1 and 1 + 2 * 3 == 7",
        "not 1 > 2 and 1 > 2 or 2 != 1",
        "min(3 V, 1 V, 2 V) == abs(-1 V) and max(5 min, 1 s) == 300 s",
        "sqrt((3 V)^2 + (4 V)^2) == 5 V and 0.999 < log(exp(1)) < 1.001",
    ],
)
def test_true_by_exact_arithmetic(text):
    assert truth(condition(text), {}) is True
    assert truth(condition(f"not ({text})"), {}) is False


def test_names_have_a_role_a_key_and_a_column():
    names = parse_expression("a.b + b.MAX + a.b.min + 保护.过充电压 + a.b").names
    assert names == (Name("b", "a"), Name("b", None, "max"), Name("b", "a", "min"), names[3])
    assert str(names[3]) == "保护.过充电压"


def test_dimensions_follow_the_arithmetic():
    assert dimension_of(parse_expression("sqrt(i^2 * r * r)"), lookup) == VOLTAGE
    assert dimension_of(parse_expression("1000 V/r"), lookup) == CURRENT
    assert dimension_of(parse_expression("max(0, (t^3)^(1/3))"), lookup) == TIME


@pytest.mark.parametrize(
    ("text", "marked", "message"),
    [
        ("v > 5 A", "5 A", "cannot compare V and A"),
        ("v > 4.2", "4.2", "give the number a unit"),
        ("v > 4k7", "4k7", "V and Ω"),
        ("t > 80 mS", "80 mS", "siemens"),
        ("v + i * 2 > 0", "i * 2", "cannot add"),
        ("v > 4 Vx", "Vx", "unknown unit"),
        ("v > 1e999 V", "1e999 V", "too large"),
        ("v > > 1 V", ">", "missing"),
        ("v > 4,2 V", ",", "operator is missing"),
        ("(v > 1 V", "", "closing bracket"),
        ("v - 1 V", "v - 1 V", "compare it"),
        ("(v > 0) + 1 > 0", "(v > 0)", "true or false"),
        ("exp(v) > 1", "v", "plain number"),
        ("v^x > 1", "x", "fixed exponent"),
        ("3 A^2 * r > 1 W", "3 A", "write (3 A)"),
        ("sqr(x) > 1", "sqr", "Did you mean sqrt"),
        ("min(x) > 1", "min(x)", "two values"),
        ("__import__('os')", "'", "no meaning"),
        ("", "", "missing"),
    ],
)
def test_errors_point_at_the_place(text, marked, message):
    with pytest.raises(ExpressionError) as error:
        condition(text)
    said, shown, marks = str(error.value).split("\n")
    assert message in said
    assert shown[marks.index("^") : len(marks)] == marked


@pytest.mark.parametrize(
    "text", ["(" * 4000 + "1" + ")" * 4000, "-" * 9000 + "1", "1+" * 4000 + "1", "1" * 10_001]
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse_expression(text)


PIECES = [*"()+-*/^<>=,. xv01²", "1e300", "1e-999", " V", "k", "min", "exp(", " and ", "not "]


@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_judged_or_refused(text):
    try:
        root = condition(text)
    except ChipdbError:
        return
    span = Bounds.exactly(Interval(Decimal(-1), Decimal(2)))
    assert (
        verdict(root, dict.fromkeys(parse_expression(text).names, span))
        in Verdict.__members__.values()
    )


def test_the_corner_that_fails():
    found = worst("v1 > v2", v1=(4.2, 4.3), v2=(4.158, 4.242))
    assert (found.verdict, found.margin) == ("fail", Decimal("-0.042"))
    assert found.corner == {Name("v1"): Decimal("4.2"), Name("v2"): Decimal("4.242")}


@pytest.mark.parametrize(
    ("text", "expected", "margin"),
    [
        ("x >= 0", "pass", 0),
        ("x > 0", "fail", 0),
        ("x - x >= 0", "pass", 0),
        ("x * (1 - x) < 0.2", "fail", -0.05),  # holds at both corners
        ("x * (1 - x) < 0.2501", "pass", 0.0001),  # plain intervals cannot show it
        ("abs(x - 0.3137) > 0.00001", "fail", -0.00001),
        ("x < 0.4 or x > 0.6", "fail", -0.1),
        ("x < 0.6 or x > 0.4", "pass", 0.1),
        ("x < 0.6 or sqrt(x - 0.5) > 0", "pass", None),
        ("x * exp(-3 * x) < 0.13", "pass", 0.13 - 1 / (3 * math.e)),
        ("not sqrt(x - 0.5) > 2", "fail", None),
        ("1 / (x - 0.3) < 1000", "fail", None),
    ],
)
def test_worst_case_is_sought_inside_the_box_too(text, expected, margin):
    found = worst(text, x=(0, 1))
    assert found.verdict == expected
    if margin is not None:
        assert float(found.margin) == pytest.approx(margin, rel=1e-5)


def combined(inner):
    return st.one_of(
        st.tuples(inner, st.sampled_from("+-*/"), inner).map("({0[0]} {0[1]} {0[2]})".format),
        st.tuples(st.sampled_from(["min", "max"]), inner, inner).map("%s(%s, %s)".__mod__),
        st.tuples(st.sampled_from(["abs", "sqrt", "log", "-"]), inner).map("%s(%s)".__mod__),
        st.tuples(inner, st.sampled_from(["2", "3", "-1", "0.5"])).map("(%s)^%s".__mod__),
    )


FORMULAS = st.recursive(st.sampled_from(["x", "y", "0.7", "2"]), combined, max_leaves=6)


def in_floats(formula, x, y):
    functions = {"sqrt": math.sqrt, "log": math.log, "x": x, "y": y}
    try:
        return float(eval(formula.replace("^", "**"), functions))
    except (ArithmeticError, ValueError, TypeError):
        return math.nan


@settings(max_examples=50)
@given(FORMULAS, st.sampled_from([-3.01, -0.51, 0.013, 0.41]))
def test_sound_against_python_on_a_grid(formula, limit):
    ranges = {"x": (-1, 1.5), "y": (0.25, 3)}
    grid = product([-1 + n / 4 for n in range(11)], [0.25 + n / 4 for n in range(12)])
    values = [in_floats(formula, x, y) for x, y in grid]
    if whole := enclose(parse_expression(formula).root, box(**ranges)):
        assert all(float(whole.low) - 1e-9 <= v <= float(whole.high) + 1e-9 for v in values)
    bounds = {name: Bounds.exactly(span) for name, span in box(**ranges).items()}
    passes = verdict(condition(f"{formula} > {limit}"), bounds) == "pass"
    assert not passes or all(v > limit for v in values)


DOUBT = {"flags": (Flag.NEEDS_REVIEW,)}


@pytest.mark.parametrize(
    ("row", "text", "expected"),
    [
        (make_row("i_overcurrent", 6, 9, 12), "i >= 6 A", "pass"),
        (make_row("i_overcurrent", 5, 8, 12), "i >= 5.5 A", "fail"),
        (make_row("i_overcurrent", None, 20), "i > 7 A", "unknown"),
        (make_row("i_overcurrent", None, 20), "i > 21 A", "fail"),
        (make_row("i_overcurrent", None, 20), "i.typ > 7 A", "pass"),
        (make_row("i_overcurrent", 6, 9, 12, basis=Basis.INHERITED), "i > 5 A", "unknown"),
        (make_row("i_overcurrent", 6, 9, 12, basis=Basis.INHERITED), "i > 7 A", "fail"),
        (make_row("i_overcurrent", 6, 9, 12, **DOUBT), "i.min > 5 A", "unknown"),
        (make_row("i_operating", None, 3e-6, 6e-6), "i <= 6 uA", "pass"),
        (make_row("i_operating", None, 3e-6, 6e-6), "i > 1 uA", "unknown"),
        (make_row("i_operating", None, 3e-6, 6e-6), "1 Ah / i > 10 years", "pass"),
        (make_row("i_operating", None, None, 6e-6), "i < 5 uA", "fail"),
        (make_row("i_battery_standby", None, -3.5e-6, -8e-6), "i >= -8 uA", "pass"),
        (make_row("i_battery_standby", None, -3.5e-6, -8e-6), "i < 0", "unknown"),
        (make_row("ntc_low", 43, 45, 47), "0.42 < x < 48 %", "pass"),
    ],
)
def test_what_a_row_promises(row, text, expected):
    bounds = {name: Bounds.of(row, name.column) for name in parse_expression(text).names}
    assert verdict(condition(text), bounds) == expected
    assert worst_case(condition(text), bounds).verdict == expected


def test_a_column_that_is_absent_has_no_bounds():
    assert Bounds.of(make_row("i_overcurrent", None, 20), "min") is None


def test_numpy_stays_unloaded():
    code = "import sys, chipdb.expressions; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
