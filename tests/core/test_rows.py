import pytest
from builders import make_part, make_row

from chipdb.core.records import Basis, Flag, Row, Section
from chipdb.core.rows import rows_named
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import vocabulary
from chipdb.data import word_list
from chipdb.spec.derived import with_derived


@pytest.mark.parametrize(
    ("values", "interval"),
    [
        ((4.25, 4.3, 4.35), (4.25, 4.35)),
        ((-0.12, -0.15, -0.18), (-0.18, -0.12)),
        ((-1.0, -0.7, -0.4), (-1.0, -0.4)),
        ((None, -3.5, -8), (-8, None)),
        ((None, None, -0.1), (-0.1, None)),
        ((-20, None, None), (None, -20)),
        ((None, 5, None), (None, None)),
    ],
)
def test_interval_is_in_numeric_order(values, interval):
    assert Row(min=values[0], typ=values[1], max=values[2], unit="V").interval == interval


def test_a_ratings_lone_negative_min_is_a_floor():
    assert Row(section=Section.ABSOLUTE_MAXIMUM, min=-0.3, unit="V").interval == (-0.3, None)


def test_a_symbol_in_another_case_is_another_parameter():
    rows = [make_row("r_on", symbol="Ron"), make_row("r_on_charger", symbol="RON")]
    assert [row.key for row in rows_named(rows, "RON")] == ["r_on_charger"]
    assert len(rows_named(rows, "r_ON ")) == 2


def derived(*rows):
    return with_derived(make_part("P", "protector", *rows)).rows[len(rows) :]


def test_derived_limits_are_the_extremes():
    (row,) = derived(
        make_row("v_overcurrent", 0.12, 0.15, 0.18), make_row("r_on", 0.04, 0.05, 0.06)
    )
    assert (row.key, row.min, row.typ, row.max) == ("i_overcurrent", 2, 3, 4.5)
    assert row.basis == Basis.DERIVED


def test_a_typical_input_gives_no_limits():
    threshold = make_row("v_overcharge", 4.275, 4.3, 4.325)
    (row,) = derived(threshold, make_row("v_overcharge_hysteresis", typ=0.1))
    assert (row.min, row.typ, row.max) == (None, 4.2, None)


def test_doubt_and_inheritance_carry_into_what_is_derived():
    voltage = make_row("v_short", typ=1.2, flags=(Flag.NEEDS_REVIEW,))
    (row,) = derived(voltage, make_row("r_on", typ=0.08, basis=Basis.INHERITED))
    assert row.needs_review
    assert row.basis == Basis.INHERITED


def test_the_vocabulary_names_only_what_exists():
    terms = vocabulary().terms
    for term in terms.values():
        assert parse_unit(term.unit).stored == term.unit
        assert set(term.kinds) <= set(word_list("kinds")), term.key
        assert {*term.below, term.other_edge or term.key} <= set(terms)
        assert {name for formula in term.derive for name in formula.split()[::2]} <= set(terms)
        assert vocabulary().key_named(term.zh) == vocabulary().key_named(term.en) == term.key
