import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import format_quantity, parse_quantity
from chipdb.core.units import RESISTANCE, TIME, VOLTAGE


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("45mΩ", 0.045, "Ω"),
        ("45MΩ", 4.5e7, "Ω"),
        ("3uA", 3e-6, "A"),
        ("3\u00b5A", 3e-6, "A"),
        ("3\u03bcA", 3e-6, "A"),
        ("2 \u2126", 2, "Ω"),
        ("2 \u03a9", 2, "Ω"),
        ("5.5 m Ω", 0.0055, "Ω"),
        ("80 mohm", 0.08, "Ω"),
        ("20KΩ", 2e4, "Ω"),
        ("2KV", 2000, "V"),
        ("80 mS", 0.08, "S"),
        ("25℃", 25, "°C"),
        ("25 °C", 25, "°C"),
        ("25oC", 25, "°C"),
        ("\u221240 °C", -40, "°C"),
        ("４．２Ｖ", 4.2, "V"),
        ("4350mV", 4.35, "V"),
        ("0 V", 0, "V"),
        ("45 %", 45, "%"),
        ("5.8 nC", 5.8, "nC"),
        ("2 h", 7200, "s"),
    ],
)
def test_spellings(text, value, unit):
    quantity = parse_quantity(text)
    assert (quantity.stored, quantity.unit.stored) == (value, unit)


@pytest.mark.parametrize(("text", "ohms"), [("10R", 10), ("1R2", 1.2), ("4k7", 4700), ("1M", 1e6)])
def test_resistor_codes_are_resistances_only(text, ohms):
    assert parse_quantity(text, RESISTANCE).si == ohms
    with pytest.raises(ChipdbError):
        parse_quantity(text, VOLTAGE)


def test_siemens_are_seconds_where_a_time_is_expected():
    assert parse_quantity("80 mS", TIME).si == 0.08


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "5 MA", "1 mhz", "", "4.2¹ V", "1 2 V"])
def test_refused(text):
    with pytest.raises(ChipdbError, match="'"):
        parse_quantity(text)


def test_a_million_digits_are_refused():
    with pytest.raises(ChipdbError, match="too large"):
        parse_quantity("9" * 1_100_000 + " mV")


def test_arithmetic_is_in_coherent_si():
    assert [parse_quantity(text).si for text in ("5 %", "1 Ah", "2 mV/°C")] == [0.05, 3600, 0.002]


@pytest.mark.parametrize("text", ["1.05 kΩ", "4.275 V", "-3.5 µA", "100 nA", "145 °C"])
def test_printed_as_read(text):
    quantity = parse_quantity(text)
    assert format_quantity(quantity.stored, quantity.unit.stored) == text


@given(st.integers(-999_999, 999_999), st.integers(-15, 6), st.sampled_from("VAΩs"))
def test_no_digit_is_lost(digits, power, unit):
    value = float(f"{digits}e{power}")
    assert parse_quantity(format_quantity(value, unit)).stored == value


@given(
    st.text("0123456789.,eE+- kKmMuµRVAΩSs%°C/²", max_size=12), st.sampled_from([None, RESISTANCE])
)
def test_any_text_is_a_finite_number_or_a_clear_error(text, expect):
    try:
        value = parse_quantity(text, expect).si
    except ChipdbError as error:
        assert text in str(error)
    else:
        assert abs(value) < float("inf")
