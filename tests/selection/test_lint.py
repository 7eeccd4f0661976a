from dataclasses import replace

import pytest
from builders import make_part, make_row

from chipdb.core.records import Basis, Claim, Flag, Place, Printed, Row, Section
from chipdb.selection.lint import findings_by_row, lint_part


def rules(*rows, **fields):
    return [finding.rule for finding in lint_part(make_part("P", "protector", *rows, **fields))]


def rating(low, high, **fields):
    defaults = {"section": Section.ABSOLUTE_MAXIMUM, "unit": "V", "place": Place(line=9)}
    return Row(min=low, max=high, **defaults | fields)


@pytest.mark.parametrize(
    ("values", "found"),
    [
        ((4.25, 4.3, 4.35), []),
        ((-0.12, -0.15, -0.18), []),
        ((-1.0, -0.7, -0.4), []),
        ((4.35, 4.30, 4.25), ["out_of_order"]),
        ((None, 5, 4), ["out_of_order"]),
        ((-0.12, -0.2, -0.18), ["out_of_order"]),
        ((None, None, None), []),
    ],
)
def test_limits_out_of_order(values, found):
    assert rules(make_row("v_overcharge", *values)) == found


def test_a_maximum_under_min_and_a_unit_that_does_not_fit():
    moved = rating(None, 0.8, flags=(Flag.WRONG_COLUMN,), printed=Printed("800", unit="mA"))
    wrong = make_row("t_short", typ=5, flags=(Flag.UNIT_MISMATCH,), printed=Printed(unit="V"))
    unit, column = lint_part(make_part("P", "protector", moved, wrong))
    assert "the unit V does not fit (line 1)" in unit.message
    assert "800 mA is a maximum, printed under min (line 9)" in column.message


@pytest.mark.parametrize("excuse", [{"flags": (Flag.OCR,)}, {"basis": Basis.CORRECTED}])
def test_what_may_be_misread_or_was_corrected_is_not_the_datasheets_fault(excuse):
    assert rules(make_row("v_overcharge", 4.35, 4.3, 4.25, **excuse)) == []


@pytest.mark.parametrize(
    ("ratings", "found"),
    [
        ([rating(-0.3, 6, symbol="V_DD")], ["beyond_rating"]),
        ([rating(-0.3, 6, name="Voltage on VDD and EN")], ["beyond_rating"]),
        ([rating(-0.3, 6, name="电源电压", name_en="Supply voltage")], ["beyond_rating"]),
        ([rating(-0.3, 7, symbol="VDD")], []),
        ([rating(-0.3, 6, symbol="VM")], []),
        ([rating(-0.3, 6, name="VDD-VM")], []),
        ([rating(-0.3, 6, symbol="VDD"), rating(None, 12, symbol="VDD", name="for 1 ms")], []),
        ([rating(-0.3, 6, symbol="VDD", flags=(Flag.NEEDS_REVIEW,))], []),
    ],
)
def test_an_operating_range_beyond_its_rating(ratings, found):
    assert rules(make_row("v_in", 2, None, 7, symbol="VDD"), *ratings) == found


def test_a_protection_threshold_is_no_operating_range():
    assert rules(make_row("v_ovp", typ=7, symbol="VDD"), rating(-0.3, 6, symbol="VDD")) == []


@pytest.mark.parametrize(
    ("key", "values", "claim", "disagrees"),
    [
        ("i_operating", (2e-6, 5e-6, 1e-5), 2.5e-6, True),
        ("i_operating", (2e-6, 5e-6, 1e-5), 5e-6, False),
        ("i_operating", (2e-6, 5e-6, 1e-5), 1e-5, False),
        ("i_powerdown", (None, None, 1e-7), 1e-8, False),
        ("i_powerdown", (None, None, 1e-7), 2e-7, True),
        ("temp_regulation", (None, 135, None), 130, True),
        ("temp_regulation", (None, 140, None), 100, True),
        ("t_termination", (None, 0.0016, None), 0.00158, False),
        ("v_overcharge", (None, 4.3, None), 4.25, True),
        ("v_in", (4.5, 5, 13), 6, False),
        ("v_in", (4.5, 5, 13), 14, True),
    ],
)
def test_prose_against_the_table(key, values, claim, disagrees):
    found = rules(make_row(key, *values), claims=(Claim(key=key, value=claim),))
    assert found == ["prose_disagrees"] * disagrees


def test_prose_may_quote_any_row_of_its_key():
    rows = make_row("f_switch", typ=7e5), make_row("f_switch", typ=3e5)
    assert rules(*rows, claims=(Claim(key="f_switch", value=3e5),)) == []


def test_a_finding_cites_every_place_and_marks_its_row():
    claims = tuple(Claim(key="temp_regulation", value=130, place=Place(line=n)) for n in (20, 30))
    rows = make_row("temp_regulation", typ=135, place=Place(line=10)), make_row("v_float", typ=4.2)
    part = make_part("P", "charger", *rows, claims=claims)
    [(row, [finding])] = findings_by_row(part).items()
    assert row == part.rows[0]
    assert finding.fields()["places"] == ["line 10", "line 20", "line 30"]
    assert "130 °C (line 20, line 30), the table typ 135 °C (line 10)" in finding.message


@pytest.mark.parametrize(
    ("key", "detect", "release", "crosses"),
    [
        ("v_overcharge", (4.25, 4.3, 4.35), (4.05, 4.1, 4.15), False),
        ("v_overcharge", (4.25, 4.3, 4.35), (4.15, 4.2, 4.25), False),
        ("v_overcharge", (4.25, 4.3, 4.35), (4.15, 4.22, 4.29), True),
        ("v_overcharge", (4.25, 4.3, 4.35), (4.25, 4.3, 4.35), False),
        ("v_overdischarge", (2.3, 2.4, 2.5), (2.9, 3.0, 3.1), False),
        ("v_overdischarge", (2.3, 2.4, 2.5), (2.4, 2.5, 2.6), True),
        ("temp_shutdown", (None, 100, None), (None, 140, None), True),
    ],
)
def test_a_release_that_can_cross_its_threshold(key, detect, release, crosses):
    rows = make_row(key, *detect), make_row(f"{key}_release", *release)
    assert rules(*rows) == ["release_crosses_detect"] * crosses
    assert rules(rows[0], replace(rows[1], basis=Basis.DERIVED)) == []


def test_a_release_is_held_only_against_the_threshold_at_its_own_temperature():
    assert not rules(
        make_row("v_overcharge", 4.2, 4.3, 4.4, table_conditions="TA = -40 to 85 °C"),
        make_row("v_overcharge_release", 4.17, 4.2, 4.23, table_conditions="TA = 25 °C"),
    )


@pytest.mark.parametrize("unit", ["", "furlong"])
def test_an_absent_or_unknown_unit_is_no_contradiction(unit):
    assert not rules(rating(None, 5, flags=(Flag.UNIT_MISMATCH,), printed=Printed(unit=unit)))
