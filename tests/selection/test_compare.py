import pytest
from builders import make_part, make_row

from chipdb.core.records import Basis, Claim, Flag
from chipdb.selection.compare import compare_parts
from chipdb.selection.conditions import conditions_differ
from chipdb.selection.page import Scale, comparison_page


def texts(line):
    return [entry and line.text(entry) for entry in line.entries]


def test_a_line_has_one_unit():
    slow = make_part("A", "protector", make_row("t_overcharge", 0.96, 1.2, 1.4))
    quick = make_part("B", "protector", make_row("t_overcharge", None, 0.128, 0.2))
    [line] = compare_parts([slow, quick]).lines
    assert (line.unit, texts(line)) == ("s", ["0.96/1.2/1.4", "-/0.128/0.2"])


def test_a_value_in_another_unit_keeps_it():
    wrong = make_part("B", "protector", make_row("t_short", typ=0.005, unit="V"))
    [line] = compare_parts([make_part("A", "", make_row("t_short", typ=0.005)), wrong]).lines
    assert (line.unit, texts(line), line.differs) == ("ms", ["5", "5 mV"], True)


def test_diff_keeps_other_values_other_conditions_and_absence():
    same = make_row("v_overcharge", 4.25, 4.3, 4.35)
    a = make_part(
        "A",
        "protector",
        same,
        make_row("v_charger_detect", -0.12, -0.15, -0.18),
        make_row("r_on", typ=0.02),
        make_row("i_operating", typ=3e-6, own_conditions="VDD = 3.6 V"),
        make_row("i_short", typ=20),
    )
    b = make_part(
        "B",
        "protector",
        same,
        make_row("v_charger_detect", -0.18, -0.15, -0.12),
        make_row("r_on", typ=0.03),
        make_row("i_operating", typ=3e-6, own_conditions="VCC = 3.9 V"),
    )
    lines = {line.key: line for line in compare_parts([a, b], diff=True).lines}
    assert set(lines) == {"r_on", "i_operating", "i_short"}
    assert lines["i_operating"].conditions_differ and not lines["i_operating"].differs


@pytest.mark.parametrize(
    ("first", "second", "differ"),
    [
        ("VDD = 3.6 V", "VCC=3600mV", False),
        ("VDD = 3.6 V", "VDD = 3.6 V, VM = 0 V", False),
        ("VDD = 3.6 V", "", False),
        ("VDD = 3.6 V", "VDD = 2 V", True),
        ("RPROG = 2k", "RPROG floating", True),
        ("IOUT = 1 A", "VGS = 4.5 V", True),
    ],
)
def test_conditions_differ(first, second, differ):
    rows = [make_row("r_on", own_conditions=text) for text in (first, second)]
    assert conditions_differ(rows) is differ


def test_rows_of_one_key_are_aligned_by_conditions():
    def charger(name, **currents):
        rows = (
            make_row("i_charge", typ=i, own_conditions=f"RPROG={r[1:]}")
            for r, i in currents.items()
        )
        return make_part(name, "charger", *rows)

    parts = [
        charger("A", r2k=0.51),
        charger("B", r10k=0.1, r2k=0.5),
        charger("C", r2k=0.49, r10k=0.09),
    ]
    lines = compare_parts(parts).lines
    assert [texts(line) for line in lines] == [[None, "100", "90"], ["510", "500", "490"]]
    assert not any(line.conditions_differ for line in lines)


def test_marks():
    part = make_part(
        "A",
        "protector",
        make_row("v_overcharge", 4.2, 4.25, 4.3, basis=Basis.INHERITED),
        make_row("i_overcurrent", typ=1.875, basis=Basis.DERIVED),
        make_row("i_operating", 2e-6, 5e-6, 1e-5),
        make_row("r_on", None, 0.01, 0.02, flags=(Flag.BY_DESIGN, Flag.NEEDS_REVIEW)),
        claims=(Claim(key="i_operating", value=2.5e-6),),
    )
    assert [line.entries[0].marks for line in compare_parts([part]).lines] == ["i", "td", "!", "*?"]


def test_bars_share_a_scale_and_show_open_sides():
    limited, typical = make_row("r_on", 0.01, 0.02, 0.03), make_row("r_on", None, 0.05)
    parts = [make_part("A", "protector", limited), make_part("B", "protector", typical)]
    scale = Scale.of(compare_parts(parts).lines[0])
    first, second = scale.bar(limited), scale.bar(typical)
    assert (first.left, first.typ, first.right, second.typ) == (4, 27, 50, 96)
    assert (first.open_right, second.open_left, second.open_right) == (False, True, True)


def test_the_page_keeps_a_name_as_text_and_loads_nothing():
    part = make_part("<b>x</b>", "protector", make_row("r_on", typ=0.02, own_conditions="<i>"))
    page = comparison_page(compare_parts([part]))
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert not any(text in page for text in ("<b>x", "<i>", "http:", "https:", "<script"))


def test_only_the_conditions_that_set_a_value_apart_are_shown():
    def shown(*conditions):
        rows = (make_row("i_charge", typ=1, own_conditions=text) for text in conditions)
        lines = compare_parts([make_part("A", "charger", *rows)]).lines
        return [line.entries[0].conditions for line in lines]

    assert shown("VCC = 5 V") == [""]
    assert shown("VCC = 5 V, RPROG = 1k", "VCC = 5 V, RPROG = 2k") == ["RPROG = 1k", "RPROG = 2k"]
    assert shown("VCC = 5 V, fast", "VCC = 5 V, slow") == ["VCC = 5 V, fast", "VCC = 5 V, slow"]
