import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.spec import Point, Span


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("temp=60", 60, 60),
        ("temp=-20..60", -20, 60),
        ("temp = 60 to -20 °C", -20, 60),
        ("temp=-25C", -25, -25),
        ("r_prog=2k", 2000, 2000),
        ("r_prog=4k7", 4700, 4700),
        ("r_prog=1.98..2.02k", 1980, 2020),
        ("r_prog=open", math.inf, math.inf),
        ("i_out=100m", 0.1, 0.1),
        ("i_out=500u", 0.0005, 0.0005),
        ("i_out=0..300 mA", 0, 0.3),
        ("v_in=4.5 V", 4.5, 4.5),
        ("v_gs=-4.5", 4.5, 4.5),
        ("v_gs=-10..-4.5", 4.5, 10),
    ],
)
def test_values_and_ranges(text, low, high):
    assert list(Point.parse([text]).spans().values()) == [Span(low, high)]


def test_a_mapping_a_list_and_a_text_are_alike():
    point = Point(temp=Span(0, 60), r_prog=Span(1200, 1200))
    assert Point.parse({"temp": (0, 60), "r_prog": 1200}) == point
    assert Point.parse(["r_prog=1.2k", "temp=0..60"]) == Point.parse("temp=0..60,r_prog=1200")
    assert str(point) == "temp=0..60 °C, r_prog=1.2 kΩ"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("tmp=60", "Did you mean temp"),
        ("60", "not NAME=VALUE"),
        ("temp=hot", "temp: 'hot' is not a number"),
        ("temp=", "is not a number"),
        ("v_in=5 A", "a value in V is needed"),
        ("temp=-300", "cannot be below"),
        ("r_prog=0", "more than 0"),
        ("temp=1..2..3", "two ends"),
        ("temp=0, temp=60", "given twice"),
        ({"v_in": math.nan}, "not a value in V"),
        ({"v_in": True}, "not a value in V"),
    ],
)
def test_what_cannot_be_read_is_an_error(given, message):
    with pytest.raises(ChipdbError, match=message):
        Point.parse(given)


@given(
    st.lists(st.integers(1, 10**7), min_size=2, max_size=2), st.sampled_from(["i_out", "r_prog"])
)
def test_a_point_reads_back(ends, name):
    point = Point.parse({name: [end / 10**4 for end in ends], "temp": "-5..5"})
    assert Point.parse(str(point)) == Point.parse(point.texts()) == point
