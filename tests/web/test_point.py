"""The operating point over HTTP and on the pages. Expected values are the datasheets' own."""

import pytest


def test_spec_over_http(http):
    query = {"key": "v_overcharge", "at": ["temp=60", "v_cell=3.6"]}
    [answer] = http.get("/api/parts/XR9012P-B/spec", params=query).json()
    assert (answer["min"], answer["max"], answer["standing"]) == (4.25, 4.35, "assumed")
    assert answer["at"] == "temp=60 °C, v_cell=3.6 V"


def test_heat_takes_a_pass_away(http):
    def verdict(**query):
        found = http.get("/api/find", params={"constraint": "i_overcurrent >= 5.5 A", **query})
        return {match["part"]: match["verdict"] for match in found.json()}["XR9012P-B"]

    assert (verdict(), verdict(at="temp=25"), verdict(at="temp=60")) == ("pass", "pass", "unknown")


@pytest.mark.parametrize(
    "address",
    [
        "/parts/XR9012P-B/spec?",
        "/parts/XR9012P-B/alternatives?",
        "/compare?part=XR9012P-B&part=MW9608&",
        "/?where=r_on<1Ω&",
    ],
)
def test_a_page_says_at_which_point_it_holds(http, address):
    assert "temp=0..60 °C" in http.get(f"{address}at=temp=0..60").text
    refused = http.get(f"{address}at=temp=hot")
    assert refused.is_client_error
    assert 'value="temp=hot"' in refused.text
