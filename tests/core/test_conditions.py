import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.conditions import parse_conditions, with_defaults
from chipdb.core.records import Row
from chipdb.core.wanted import parse_wanted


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
    ],
)
def test_structure(text, expected):
    assert parsed(text) == expected


@pytest.mark.parametrize(
    "text", ["VOUT = 0.95VO", "VOUT = 1.05*VO", "VIN = 1V + VOUT", "VIN-VBAT=1V", "VBAT < VTRKL"]
)
def test_a_formula_is_not_taken_for_a_value(text):
    assert parsed(text) == []


def test_a_row_overrides_its_table():
    assert with_defaults("VCC = 0V", "VCC = 5V, TA = 25°C") == "VCC = 0V; TA = 25°C"


@pytest.mark.parametrize(
    ("wanted", "grade"),
    [("RPROG=2000", 2), ("TA = 25 °C", 1), ("RPROG=1k", 0), ("standby", 2), ("sleep", 0)],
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
