import pytest
from families import DROPOUT, LDO, electrical

import chipdb
from chipdb.core.errors import NotFoundError
from chipdb.core.order_codes import fit


@pytest.mark.parametrize(
    "typed", ["ab1234-3.3", "AB1234 3.3", "AB1234-3.3/TR", "AB1234-3.3#TRPBF", "AB1234-3.3-SOT23-5"]
)
def test_case_separators_and_packing_do_not_count(typed):
    assert fit(typed, "AB1234", ["AB1234-3.3"], [])[0]


@pytest.mark.parametrize("typed", ["AB1234-3", "AB1234-3.35", "AB1234-3.3X", "AB123", "AB1234-33"])
def test_another_number_or_letter_is_another_part(typed):
    assert fit(typed, "AB1234", ["AB1234-3.3"], []) is None


def test_a_star_is_no_voltage():
    assert fit("AB1234YN5G/TR", "AB1234", [], ["AB1234*"])
    assert fit("AB1234A18M", "AB1234", [], ["AB1234*"]) is None


def test_many_wildcards_do_not_hang():
    assert fit("A" * 40 + "!", "A", [], ["A" + "*A" * 20 + "B"]) is None


def test_a_spelled_code_finds_its_stored_part(tmp_path):
    rows = electrical("Output voltage accuracy|||-2||2|%", DROPOUT)
    (tmp_path / "a.md").write_text(f"# {LDO}\n\nOutput voltages: 1.8V, 3.3V\n\n{rows}", "utf-8")
    with chipdb.init(tmp_path / "parts.db", empty=True) as db:
        db.ingest(tmp_path / "a.md")
        assert db.part("ZZ6206A33M5G").name == "ZZ6206-3.3V"
        with pytest.raises(NotFoundError):
            db.part("ZZ6206A25M5G")
