import pytest
from builders import make_part, make_row

from chipdb.core.records import Section
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.roles.programming import find_law
from chipdb.spec import Point, resolve_one


def at(resistor, *values):
    return make_row("i_charge", *values, own_conditions=f"RPROG = {resistor}")


def prose(key, *values):
    return make_row(key, *values, section=Section.PROSE)


def answer(rows, r_prog, key="i_charge"):
    return resolve_one(make_part("P", "charger", *rows), key, Point.parse({"r_prog": r_prog}))


TABLE = [at("2k", 0.45, 0.5, 0.55), at("10k", 0.09, 0.1, 0.11)]
LEVEL = [at("2k", None, 0.5), at("1.25k", None, 0.8), at("1k", None, 0.8)]


@pytest.mark.parametrize(
    ("rows", "r_prog", "current"),
    [
        (TABLE, 4000, 1000 / 4000),
        ([*TABLE, prose("prog_gain", None, 1100)], 4000, 1000 / 4000),
        ([at("2k", None, 0.5), prose("prog_gain", None, 1020)], 4000, 1020 / 4000),
        ([at("2k", None, 0.5), prose("prog_gain", None, 1200)], 4000, 1000 / 4000),
        (LEVEL, 1100, 0.8),
        (LEVEL, 500, 0.8),
        ([at("open", None, 0.25), at("4k", None, 0.5)], 2000, 1000 / 2000 + 1000 / 4000),
    ],
)
def test_the_resolver_and_the_model_follow_one_law(rows, r_prog, current):
    assert answer(rows, r_prog).typ == pytest.approx(current)
    chip = Chip("charger", make_part("P", "charger", *rows), {})
    assert find_law(chip).current(r_prog) == pytest.approx(current)


@pytest.mark.parametrize("rows", [TABLE, [prose("prog_gain", None, 1000)]])
def test_a_resistor_far_out_of_reach_gives_no_current(rows):
    found = answer([*rows, prose("i_charge_max", None, None, 0.5)], 100)
    assert not (found.has_values or found.row.has_values or found.is_stated)
    assert found.reasons == ("r_prog asks for 10 A, more than the 500 mA that the part allows",)
    assert not answer(rows, 10).has_values


def test_a_gain_that_is_not_printed_is_fitted():
    found = answer(TABLE, 100, "prog_gain")
    assert (found.typ, found.standing) == (1000, "assumed")


@pytest.mark.parametrize(
    ("r_prog", "current"), [(1e3, (0.45, 0.5, 0.55)), (2e4, (0.02, 0.024, 0.03))]
)
def test_a_gain_for_its_band_gives_the_current_and_not_the_range_that_can_be_set(r_prog, current):
    rows = [
        at("700 Ω to 50 kΩ", 0.01, None, 0.7),
        make_row("prog_gain", 450, 500, 550, own_conditions="50 mA < I < 700 mA"),
        make_row("prog_gain", 400, 480, 600, own_conditions="10 mA < I < 50 mA"),
    ]
    found = answer(rows, r_prog)
    assert (found.min, found.typ, found.max, found.standing) == (*current, "assumed")
