"""Well-formed expressions with extreme numbers get a verdict or a message, and nothing else."""

from contextlib import suppress
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.core.units import NUMBER
from chipdb.expressions import Bounds, Interval, check_condition, parse_expression, verdict

ATOMS = "x y x.max 0 1 2 -1 0.5 1e308 1e-308 1e-9999 999999999 50% 3V (-0.5) (1/3)"
OPERATORS = st.sampled_from("+-*/^")
FUNCTIONS = st.sampled_from(["abs", "sqrt", "exp", "ln", "log10", "-"])
TERMS = st.recursive(
    st.sampled_from(ATOMS.split()),
    lambda term: (
        st.builds("({} {} {})".format, term, OPERATORS, term)
        | st.builds("{}({})".format, FUNCTIONS, term)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), term, term)
    ),
    max_leaves=6,
)
COMPARISONS = st.builds("{} {} {}".format, TERMS, st.sampled_from(["<", ">=", "=="]), TERMS)


@settings(max_examples=settings.default.max_examples // 5)
@given(COMPARISONS | st.builds("not {} or {}".format, COMPARISONS, COMPARISONS))
def test_any_formula_is_judged_or_refused(text):
    with suppress(ChipdbError):
        expression = parse_expression(text)
        check_condition(expression, lambda name: NUMBER)
        span = Bounds.exactly(Interval(Decimal(-1), Decimal(2)))
        found = verdict(expression.root, dict.fromkeys(expression.names, span))
        assert found in ("pass", "unknown", "fail")
