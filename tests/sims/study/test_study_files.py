import re
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipdb.api.studies import Study, YieldJob, run_yield
from chipdb.core.errors import ChipdbError, LimitError
from chipdb.sims.study.tolerances import parse_tolerance

STUDY = """\
title = "充电器与锂电池保护芯片的过充电检测电压"
seed = 3
samples = 1e4

[parts]
protector = ["XR9012P-B", "mx3540"]

[board]
r_sense = "20 mΩ ±1%"
cell.voltage = "4.1 to 4.2 V"

[quantities]
drop = "r_sense * 2 A"

[requirements]
full = "protector.v_overcharge > cell.voltage + drop"

[parameters.protector.v_overcharge]
distribution = "uniform"
"""


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("2 kΩ ±1%", "1980 2000 2020"),
        ("4k7 +/-10 %", "4230 4700 5170"),
        ("5V+-250mV", "4.75 5 5.25"),
        ("4.2 ± 0.05 V", "4.15 4.2 4.25"),
        ("10 µF +80% -20%", "8e-6 1e-5 1.8e-5"),
        ("1e-3 A -10%/+20%", "0.0009 0.001 0.0012"),
        ("-0.15 V ±20%", "-0.18 -0.15 -0.12"),
        ("-40~+85℃", "-40 22.5 85"),
        ("-40 to -10 °C", "-40 -25 -10"),
        ("4.1 / 4.15 / 4.3 V", "4.1 4.15 4.3"),
        ("500 mA..1 A", "0.5 0.75 1"),
        ("40 to 50%", "0.4 0.45 0.5"),
        ("1 +80/-20%", "0.8 1 1.8"),
        ("-1 / 0 / +2 V", "-1 0 2"),
        ("90 °C/W", "90 90 90"),
    ],
)
def test_toleranced_values(text, limits):
    value = parse_tolerance(text)
    span = value.around(Decimal(0))
    assert [span.low, value.nominal, span.high] == [Decimal(number) for number in limits.split()]


@pytest.mark.parametrize(
    "text",
    [
        "45% ±2%",
        "4.2 ± 50 mV",
        "5 V ±1 A",
        "1 / 5 / 3 V",
        "2,2 kΩ",
        "nan",
        "1 V to 2 A",
        "",
        "4-5 V",
    ],
)
def test_values_that_are_not_clear(text):
    with pytest.raises(ChipdbError):
        parse_tolerance(text)


@given(st.lists(st.sampled_from([*"±+-/~%. 12kV", "to", "e999", "mΩ"]), max_size=9).map("".join))
def test_any_value_is_read_in_order_or_refused(text):
    try:
        span = parse_tolerance(text).around(Decimal(1))
    except ChipdbError:
        return
    assert span.low <= span.high


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030"])
def test_a_file_however_it_was_saved(catalogue, tmp_path, encoding):
    path = tmp_path / "我的 study.toml"
    path.write_bytes(STUDY.replace("\n", "\r\n").encode(encoding))
    assert Study.load(path).data() == Study.from_toml(STUDY).data()
    row = run_yield(catalogue, path).fields()[0]
    assert (row["name"], row["margin"]) == ("full", pytest.approx(4.25 - 4.2 - 0.0404))


def test_data_and_text_make_the_same_study():
    study = Study.from_toml(STUDY)
    assert Study.from_data(study.data()).data() == study.data()
    changed = study.updated(
        seed=0, parts={"protector": "*"}, requirements=["drop < 1 V"], rare=None
    )
    assert (changed.seed, changed.parts, len(changed.requirements)) == (0, {"protector": ("*",)}, 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[board]", "[boards]", r"line 8: boards: unknown key. Did you mean board"),
        ("distribution =", "distributon =", r"line 19: .*unknown key. Did you mean distribution"),
        ('"uniform"', '"flat"', r"line 19: .*'truncated', 'normal'"),
        ("1e4", "0.5", r"line 3: samples"),
        ("[quantities]", "seed = 4\n[quantities]", r"'seed' belongs at the top"),
        ('"20 mΩ ±1%"', "20 mΩ", r"not valid TOML.*line 9"),
        ("20 mΩ ±1%", "±1%", r"line 9: r_sense.*nominal"),
        ("mx3540", "MX3504", r"line 6: .*MX3540"),
        ("* 2 A", "* 2 V", r"(?s)line 16: cannot add.*\^\^\^\^"),
        ("* 2 A", "* drop", r"line 13: the quantity drop is defined by itself"),
        ("r.v_overcharge >", "r.v_overcharg >", r"line 16: unknown parameter.*v_overcharge"),
        ("protector.v_overcharge >", "v_overcharge >", r"Did you mean protector.v_overcharge"),
        ("protector.v_overcharge >", "charger.v_float >", r"unknown role 'charger'"),
        ('distribution = "uniform"', 'assume = "±1 A"', r"line 18: .*has A, but needs V"),
        ("full =", "all =", r"line 16: 'all' names"),
        (
            '"uniform"',
            '"uniform"\n[[correlations]]\nbetween = ["r_sense", "x"]\ncoefficient = 1',
            r"line 20: unknown name 'x'",
        ),
    ],
)
def test_errors_name_the_place(catalogue, old, new, message):
    with pytest.raises(ChipdbError, match=message):
        YieldJob(catalogue, Study.from_toml(STUDY.replace(old, new), "my.toml"))


def test_an_option_is_not_blamed_on_the_file(catalogue):
    with pytest.raises(ChipdbError) as error:
        run_yield(catalogue, Study.from_toml(STUDY), parts={"protector": "MX3504"})
    assert "line" not in str(error.value)


def test_the_examples_in_the_manual_run(catalogue):
    manual = (Path(__file__).parents[3] / "docs/studies.md").read_text("utf-8")
    examples = re.findall(r"(?s)```toml\n(.*?)```", manual)
    results = [run_yield(catalogue, Study.from_toml(text), samples=100) for text in examples]
    assert len(results) == 2 and all(r.summary["yield"].null_count() == 0 for r in results)


def test_correlations_that_cannot_all_hold(run):
    pairs = [{"between": pair, "coefficient": 0.9} for pair in (["a", "b"], ["b", "c"])]
    with pytest.raises(ChipdbError, match="cannot all hold"):
        run("a < b + c", board=dict.fromkeys("abc", "0 to 1"), correlations=pairs)


def test_limits(run):
    with pytest.raises(LimitError, match="combinations"):
        run("a < b", sweep={name: list(range(400)) for name in "ab"})
    doubling = {"q0": "x"} | {f"q{n + 1}": f"q{n} + q{n}" for n in range(60)}
    with pytest.raises(LimitError, match="operations"):
        run("q60 > 0", board={"x": "1"}, quantities=doubling)


@pytest.mark.parametrize(
    ("name", "parts", "requirement", "margin"),
    [
        (
            "thresholds",
            {"charger": "SUM6066", "protector": "MW9608"},
            "no_trip_when_full",
            4.27 - 4.242 - 0.005,
        ),
        ("load", {"protector": "XR9012P-B"}, "stays_cool", 140 - 10 - 45 - 3.3**2 * 0.018 * 250),
        (
            "shelf-life",
            {"charger": "M9060", "protector": "MX3540"},
            "lasts",
            0.285 * 3600 * 0.4 / (21e-6 + 0.285 * 0.16 / 8766) - 270 * 86_400,
        ),
    ],
)
def test_bundled_studies(catalogue, name, parts, requirement, margin):
    rows = run_yield(catalogue, name, samples=1000).fields()
    (row,) = (row for row in rows if (row["parts"], row["name"]) == (parts, requirement))
    assert row["margin"] == pytest.approx(margin)
