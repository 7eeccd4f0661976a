import pytest
from builders import make_part, make_row

from chipdb.core.records import Section
from chipdb.spec import Point, keys_needed, resolve_one

LDO = (
    make_row("v_out", 3.2, 3.3, 3.4, table_conditions="VIN = 2 V to 6 V"),
    make_row("v_dropout", None, 0.1, 0.2, own_conditions="IOUT = 50 mA"),
    make_row("v_dropout", None, 0.4, 0.6, own_conditions="IOUT = 200 mA"),
)
BOOST = (
    make_row("v_out", 4.9, 5, 5.1),
    make_row("v_start", None, None, 0.9),
    make_row("v_in_max", -0.3, None, 10, section=Section.ABSOLUTE_MAXIMUM),
)
BANK = (make_row("v_out", 4.9, 5, 5.1), make_row("v_uvlo", None, 3), make_row("v_uvlo", None, 4.3))
CHARGER = (
    make_row("v_float", 4.15, 4.2, 4.25),
    make_row("v_trickle", 2.7, 2.8, 2.9),
    make_row("i_charge", 0.45, 0.5, 0.55),
    make_row("i_trickle", 0.04, 0.05, 0.06),
    make_row("r_prog_range", 2e3, None, 67e3),
)
FET = (
    make_row("r_ds_on", None, 0.05, 0.07, own_conditions="ID = -3 A"),
    make_row("v_gs_threshold", -0.5, None, -1.2),
)


@pytest.mark.parametrize(
    ("kind", "rows", "key", "inside", "outside", "reason"),
    [
        ("ldo", LDO, "v_out", "v_in=3.4", "v_in=3..4.2", "above 3.3 V"),
        ("ldo", LDO, "v_out", "v_in=3.5, i_out=100m", "v_in=3.5, i_out=200m", "above 3.9 V"),
        ("buck", LDO[:1], "v_out", "v_in=5", "v_in=2.5", "above 3.3 V"),
        ("boost", BOOST, "v_out", "v_in=1..4.2", "v_in=6", "below 5 V"),
        ("boost", BOOST, "v_out", "v_in=0.9", "v_in=0.2", "from 900 mV"),
        ("boost", BOOST, "v_out", "v_in=3", "v_in=12", "up to 10 V"),
        ("boost charger", BANK, "v_out", "v_cell=3.3, v_in=5.5", "v_cell=2.5", "below 3 V"),
        ("charger", CHARGER, "v_float", "v_in=5, v_cell=2", "v_in=4", "above 4.2 V"),
        ("charger", CHARGER, "i_charge", "v_cell=2.9..4.2", "v_cell=2.85", "below 2.9 V"),
        ("charger", CHARGER[2:], "i_charge", "v_cell=3", "v_cell=2", "only trickle"),
        ("charger", CHARGER, "i_charge", "v_cell=4", "v_cell=4.3", "above 4.2 V"),
        ("charger", CHARGER, "i_charge", "v_cell=4, v_in=5", "v_cell=4, v_in=3.9", "above v_cell"),
        ("charger", CHARGER, "i_trickle", "v_cell=2.5", "v_cell=3.7", "below 2.9 V"),
        ("charger", CHARGER[2:], "i_trickle", "r_prog=10k", "r_prog=100k", "up to 67 kΩ"),
        ("mosfet", FET, "r_ds_on", "v_gs=-2.5", "v_gs=-1", "may be off"),
        ("mosfet", FET, "r_ds_on", "i_out=2", "i_out=30", "up to 3 A"),
    ],
)
def test_a_row_holds_only_where_the_chip_can_work_so(kind, rows, key, inside, outside, reason):
    """Also with only the rows that a search loads."""
    loaded = [row for row in rows if row.key in keys_needed([key], Point.parse(outside))]
    part = make_part("P", kind, *loaded)
    assert resolve_one(part, key, Point.parse(inside)).is_stated
    answer = resolve_one(part, key, Point.parse(outside))
    assert answer.standing == "assumed"
    assert reason in "; ".join(answer.reasons)
