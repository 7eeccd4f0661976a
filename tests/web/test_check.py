"""A board that is sent to a read-only server."""

from importlib.resources import files
from pathlib import Path

import pytest

LAMP = ("lamp.kicad_pcb", (files("chipdb.data") / "examples" / "lamp.kicad_pcb").read_bytes())


@pytest.fixture(scope="module")
def reader(start):
    return start("--read-only")


def test_the_checks_and_the_chips(reader):
    before = Path(reader.db).read_bytes()
    form = {"part": "U1=SUM6066", "set": ["cell.capacity=100 mAh"], "at": "temp=25"}
    checks = reader.http.post("/api/check", files={"file": LAMP}, data=form).json()
    (current,) = (check for check in checks if check["check"] == "cell_current")
    assert (current["refs"], current["worst_case"]) == (["U1", "R1"], "fail")  # 1000 V / 2.4 kΩ
    chips = reader.http.post("/api/check", files={"file": LAMP}, data=form | {"show": "chips"})
    assert [chips.json()[0][name] for name in ("part", "r_prog")] == ["SUM6066", 2400]
    assert Path(reader.db).read_bytes() == before


def test_a_board_may_be_larger_than_other_requests(reader):
    padded = (LAMP[0], LAMP[1] + b" " * 2_000_000)
    assert reader.http.post("/api/check", files={"file": padded}).status_code == 200


def test_the_report_has_its_own_policy_and_its_text_stays_text(reader):
    page = reader.http.post("/check", files={"file": ("<img src=x>.kicad_pcb", LAMP[1])})
    assert "Power check of &lt;img src=x&gt;" in page.text and "<img src=x" not in page.text
    assert page.headers["content-security-policy"].endswith("sandbox")


@pytest.mark.parametrize(
    ("file", "typed", "cause"),
    [
        (("notes.txt", b"hello"), {}, "notes.txt is no KiCad board"),
        (LAMP, {"settings": "cell.capasity = 1 Ah"}, "Did you mean cell.capacity"),
        (LAMP, {"parts": "U9 = SUM6066"}, "no fitted U9"),
        (LAMP, {"parts": "SUM6066"}, "as NAME = VALUE"),
        (LAMP, {"temp": "warm"}, "temp"),
    ],
)
def test_a_refused_form_names_the_cause_and_keeps_what_was_typed(reader, file, typed, cause):
    page = reader.http.post("/check", files={"file": file}, data=typed)
    problem, _, form = page.text.partition('role="alert">')[2].partition("</pre>")
    assert page.is_client_error and cause in problem
    assert all(text in form for text in typed.values())
