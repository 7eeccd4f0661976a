import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.conditions import parse_conditions, read_conditions, with_defaults
from chipdb.core.records import Row
from chipdb.core.wanted import COVERED, EXACT, NO, parse_wanted


def parsed(text):
    return [(c.name, c.low, c.high, c.unit) for c in parse_conditions(text)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("VDD =3.6V VM=0", [("VDD", 3.6, 3.6, "V"), ("VM", 0, 0, "V")]),
        ("RPROG = 1.2k, 电流模式", [("RPROG", 1200, 1200, "Ω")]),
        ("R_PROG=1 K", [("RPROG", 1000, 1000, "Ω")]),
        ("RPROG Floating", [("RPROG", None, None, "")]),
        ("TA = -40..85 °C", [("TA", -40, 85, "°C")]),
        ("0℃≤TA≤85℃", [("TA", 0, 85, "°C")]),
        ("T=25°C", [("TA", 25, 25, "°C")]),
        ("IOUT = 1 to 50mA", [("IOUT", 0.001, 0.05, "A")]),
        ("VDD = 3,6 V", [("VDD", 3.6, 3.6, "V")]),
        ("VDD=3V,25°C", [("VDD", 3, 3, "V"), ("TA", 25, 25, "°C")]),
        ("RL = 1,000 Ω", []),
        ("VIN > 3V", [("VIN", 3, None, "V")]),
        ("5 V > VIN > 1.5 V", [("VIN", 1.5, 5, "V")]),
        ("TA=-25C", [("TA", -25, -25, "°C")]),
        ("Enabled, -40°C to +125°C", [("TA", -40, 125, "°C")]),
        ("TJ up to 85°C", [("TJ", None, 85, "°C")]),
        ("Hys=20°C", [("HYS", 20, 20, "°C")]),
        ("VIN = VEN = 1.2 V", [("VIN", 1.2, 1.2, "V"), ("VEN", 1.2, 1.2, "V")]),
        ("VIN=4.75-5.25V", [("VIN", 4.75, 5.25, "V")]),
        ("RPROG=10K VBAT上升", [("RPROG", 10000, 10000, "Ω")]),
        ("輸入電壓>4.5V, 常溫", [("VIN", 4.5, None, "V"), ("TA", 25, 25, "°C")]),
        ("ΔVIN = 1 V", []),
        ("VIN - VBAT = 1 V", []),
    ],
)
def test_structure(text, expected):
    assert parsed(text) == expected


@pytest.mark.parametrize(
    "text", ["VOUT = 0.95VO", "VOUT = 1.05*VO", "VIN = 1V + VOUT", "VIN-VBAT=1V", "VBAT < VTRKL"]
)
def test_a_formula_is_not_taken_for_a_value(text):
    assert parsed(text) == []


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("VIN = VOUT + 1 V", 4, 4),
        ("Vin=1V+Vout", 4, 4),
        ("VIN = (VOUT(T)+500mV) to 6 V", 3.5, 6),
        ("VOUT+1V ≤ VIN ≤ 6V", 4, 6),
        ("VIN = 1.1 × VOUT", 3.3, 3.3),
        ("VIN = VOUT + 0.5 V or 2 V, whichever is greater", None, None),
    ],
)
def test_a_quantity_that_follows_another(text, low, high):
    [relation] = read_conditions(text).relations
    assert [end and end.value(3) for end in (relation.low, relation.high)] == [low, high]


@pytest.mark.parametrize(
    ("own", "table", "both"),
    [
        ("VCC = 0V", "VCC = 5V, TA = 25°C", "VCC = 0V; TA = 25°C"),
        ("TJ = 125°C", "TA = 25°C, VIN = VOUT + 1V", "TJ = 125°C; VIN = VOUT + 1V"),
        ("VIN = VOUT + 1V", "VIN = 5V, 全温度范围", "VIN = VOUT + 1V; full temperature range"),
    ],
)
def test_a_row_overrides_its_table(own, table, both):
    assert with_defaults(own, table) == both


@pytest.mark.parametrize(
    ("wanted", "grade"),
    [
        ("RPROG=2000", EXACT),
        ("TA = 25 °C", COVERED),
        ("RPROG=1k", NO),
        ("standby", EXACT),
        ("sleep", NO),
        ("2k", EXACT),
        ("2.2k", NO),
        ("0 mA", NO),
    ],
)
def test_fit(wanted, grade):
    row = Row(own_conditions="Standby, RPROG = 2k, TA = 0 to 85°C")
    assert parse_wanted(wanted).fit(row) == grade


@given(
    st.integers(-999, 999), st.sampled_from(["=", " = "]), st.sampled_from(".,"), st.text("aV1=, ")
)
def test_a_stated_value_is_read_whole(tenths, equals, mark, rest):
    value = f"{tenths / 10:.1f}".replace(".", mark)
    assert parsed(f"IO{equals}{value} mA; {rest}")[0] == ("IO", *[float(f"{tenths}e-4")] * 2, "A")


@given(
    st.lists(st.sampled_from([*"VTR=<≤~-., 019ek", "to", "°C", "mA", "open", "e999"])).map("".join)
)
def test_any_text_gives_ordered_ranges(text):
    for _, low, high, _ in parsed(text):
        assert low is None or high is None or low <= high
