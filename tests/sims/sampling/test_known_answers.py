"""The sampler against answers that SciPy integrates from the definitions of the distributions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from builders import make_part, make_row
from scipy import integrate, special, stats

from chipdb.api.studies import run_yield
from chipdb.sims.sampling.estimates import counted
from chipdb.sims.sampling.program import compile_program, draw
from chipdb.sims.sampling.rare import importance_sampled

FLOAT, A, B = (4.158, 4.2, 4.242), (4.2, 4.25, 4.3), (4.25, 4.3, 4.35)
FULL_CELL = "protector.v_overcharge > charger.v_float"
CHARGER = [make_part("C", "charger", make_row("v_float", *FLOAT))]


def protector(limits):
    return [make_part("P", "protector", make_row("v_overcharge", *limits))]


def law(distribution, low, typ, high):
    """For limits that lie evenly about the typical value."""
    return {
        "truncated": stats.truncnorm(-3, 3, typ, (high - typ) / 3),
        "normal": stats.norm(typ, (high - typ) / 3),
        "uniform": stats.uniform(low, high - low),
        "triangular": stats.triang(0.5, low, high - low),
    }[distribution]


def failure_rate(distribution, limits):
    charger, trip = law(distribution, *FLOAT), law(distribution, *limits)
    kinks = sorted({*FLOAT, *limits})
    return integrate.quad(lambda v: charger.pdf(v) * trip.cdf(v), 4, 4.5, points=kinks)[0]


def within_noise(row, rate):
    return abs(row["ppm"] / 1e6 - rate) <= 4 * math.sqrt(rate * (1 - rate) / row["samples"])


@pytest.mark.parametrize(
    ("distribution", "published"),
    [("truncated", 0.990531), ("normal", 0.989194), ("uniform", 0.895), ("triangular", 0.9706)],
)
def test_xr9012_against_sum6066(catalogue, distribution, published):
    rate = failure_rate(distribution, A)
    assert 1 - rate == pytest.approx(published, abs=1e-6)
    parts = {"charger": "SUM6066", "protector": "XR9012P-A,XR9012P-B"}
    result = run_yield(
        catalogue,
        parts=parts,
        requirements=[FULL_CELL],
        distribution=distribution,
        seed=1,
        samples=2e7,
    )
    b, _, a, _ = result.fields()
    assert (a["worst_case"], a["margin"], b["worst_case"], b["margin"]) == (
        "fail",
        -0.042,
        "pass",
        0.008,
    )
    assert within_noise(a, rate)
    assert within_noise(b, failure_rate(distribution, B))


def test_limits_that_are_not_even(catalogue):
    below = stats.truncnorm(-3, 3).cdf((100 - 128) / ((128 - 80) / 3))
    assert 1 - below == pytest.approx(0.961186, abs=1e-6)
    needs = ["protector.t_overcharge > 100 ms", "protector.t_overcharge < 170 ms"]
    result = run_yield(catalogue, parts={"protector": "XR9012P-B"}, requirements=needs, seed=0)
    long_enough, short_enough, both = result.fields()
    above = stats.truncnorm(-3, 3).sf((170 - 128) / ((200 - 128) / 3))
    assert within_noise(long_enough, below) and within_noise(short_enough, above)
    assert both["failures"] == long_enough["failures"] + short_enough["failures"]
    triangle = stats.triang(48 / 120, 80, 120)
    assert both["yield_triangular"] == pytest.approx(
        triangle.cdf(170) - triangle.cdf(100), abs=2e-3
    )


def test_a_typical_value_is_no_promise(catalogue):
    study = {"parts": {"protector": "MX3540"}, "requirements": ["protector.i_overcurrent > 7 A"]}
    row = run_yield(catalogue, **study, samples=1000).fields()[0]
    assert (row["worst_case"], len(row["assumptions"])) == ("unknown", 1)
    assert [(s["low"], s["spread_low"], s["high"]) for s in row["spreads"]] == [(7, -0.65, None)]


def test_two_ppm_by_a_plain_run_and_by_importance_sampling(run):
    rate = stats.norm.cdf(-0.1 / math.hypot(0.05 / 3, 0.042 / 3))
    assert rate * 1e6 == pytest.approx(2.17, abs=0.005)
    study = {"charger": CHARGER, "protector": protector(B), "distribution": "normal"}
    plain = run(FULL_CELL, **study, samples=1e8).fields()[0]
    assert plain["ppm_low"] < rate * 1e6 < plain["ppm_high"]
    rare = run(FULL_CELL, **study, samples=1e6, rare=True).fields()[0]
    assert rare["method"] == "importance_sampling"
    assert rare["ppm"] == pytest.approx(rate * 1e6, rel=0.02)


def program_of(result):
    case = result._plan.cases[0]
    conditions = [requirement.condition for requirement in case.requirements]
    return compile_program(case, result._plan.sampling, conditions, and_all=True)


def covers_as_claimed(estimates, rate, *, exact):
    """An exact interval may cover more often than 95%; none may cover less."""
    hits = sum(estimate.low <= rate <= estimate.high for estimate in estimates)
    fewest, most = stats.binom(len(estimates), 0.95).interval(0.999)
    return fewest <= hits <= most + exact * 0.01 * len(estimates)


@pytest.mark.parametrize("distribution", ["truncated", "normal", "uniform", "triangular"])
def test_plain_intervals_cover(run, distribution):
    study = {"charger": CHARGER, "protector": protector(A), "distribution": distribution}
    program = program_of(run(FULL_CELL, **study))
    failures = (replace(program, seed=seed).count(0, 20_000)[0, 0] for seed in range(1000))
    estimates = [counted(20_000, int(count)) for count in failures]
    assert covers_as_claimed(estimates, failure_rate(distribution, A), exact=True)


STANDARD = dict.fromkeys("abcdefgh", "0 ±3")


@pytest.mark.parametrize(
    ("requirements", "rate"),
    [
        (["a + b < 6.5"], stats.norm.sf(6.5 / 2**0.5)),
        (["abs(a) < 5", "b < 4.9"], 2 * stats.norm.sf(5) + stats.norm.sf(4.9)),
        (["a + b + c + d + e + f + g + h < 20"], stats.norm.sf(20 / 8**0.5)),
        (["a^2 + b^2 < 28"], math.exp(-14)),
        (["max(a, b, c, d, e, f, g, h) < 5"], 8 * stats.norm.sf(5)),
    ],
)
def test_importance_intervals_cover_whatever_the_region(run, requirements, rate):
    program = program_of(run(*requirements, board=STANDARD, distribution="normal"))
    plain = counted(1, 0)
    estimates = [importance_sampled(replace(program, seed=s), plain, 20_000) for s in range(60)]
    assert {estimate.method for estimate in estimates} == {"importance_sampling"}
    assert covers_as_claimed(estimates, rate, exact=False)
    assert np.mean([estimate.rate for estimate in estimates]) == pytest.approx(rate, rel=0.02)


def test_the_interval_is_clopper_pearson():
    for failures in (0, 1, 37, 1000):
        ours, theirs = counted(1000, failures), stats.binomtest(failures, 1000).proportion_ci()
        assert (ours.low, ours.high) == pytest.approx(tuple(theirs), abs=1e-9)


def test_the_tabulated_quantile_is_as_exact_in_the_tails(run):
    plan = run("a > 0", board={"a": "0 ±3"}, distribution="normal")._plan
    case = plan.cases[0]
    tails = np.geomspace(1e-19, 0.5, 20_001)
    program = compile_program(case, plan.sampling, list(case.inputs))
    values = program.evaluate(np.concatenate([-tails, tails])[None])[0]
    assert (
        np.abs(values - np.concatenate([special.ndtri(tails), -special.ndtri(tails)])).max()
        < 1.5e-7
    )


def test_streams_are_uniform_and_independent():
    first, second = draw(0, ["a", "b"], 0, 200_000)
    other_seed = draw(1, ["a"], 0, 200_000)[0]
    assert stats.kstest(first, stats.uniform(-0.5, 1).cdf).pvalue > 0.001
    assert (
        np.abs(np.corrcoef([first, second, other_seed, np.roll(first, 1)]) - np.eye(4)).max() < 0.01
    )


def sine(x):
    """Its Taylor series, good to 1e-6 within pi."""
    terms = (f"({(-1) ** n}) * {x}^{2 * n + 1} / {math.factorial(2 * n + 1)}" for n in range(8))
    return " + ".join(terms)


def test_sensitivity_of_the_ishigami_function(run):
    result = run(
        "s1 + 7 * s2^2 + 0.1 * x3^4 * s1 > -100",
        board=dict.fromkeys(("x1", "x2", "x3"), f"0 ±{math.pi}"),
        quantities={"s1": sine("x1"), "s2": sine("x2")},
        distribution="uniform",
    )
    v1, v2, v13 = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * math.pi**8 / 225
    expected = np.array([[v1, v1 + v13], [v2, v2], [0, v13]]) / (v1 + v2 + v13)
    found = result.sensitivity.sort("parameter").select("first_order", "total").to_numpy()
    assert found == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("coefficient", [-0.5, 0.8, 1])
def test_correlation(run, coefficient):
    together = [{"between": ["a", "b"], "coefficient": coefficient}]
    study = {"board": STANDARD, "distribution": "normal", "samples": 400_000}
    result = run("a - b + c < 2", "b < 1", correlations=together, **study)
    difference, alone, _ = result.fields()
    assert within_noise(difference, stats.norm.sf(2 / math.sqrt(3 - 2 * coefficient)))
    assert within_noise(alone, stats.norm.sf(1))
    assert difference["margin"] == 2 - 9  # the worst case takes no credit for it
    shares = {driver["parameter"]: driver["total"] for driver in difference["sensitivity"]}
    assert shares["c"] == pytest.approx(1 / (3 - 2 * coefficient), abs=0.03)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("-x^2 + x^3 / y", lambda x, y: -(x**2) + x**3 / y),
        (
            "min(x, y) - max(x, 1) * abs(x)",
            lambda x, y: np.minimum(x, y) - np.maximum(x, 1) * abs(x),
        ),
        ("sqrt(y) + exp(x) * log(y) + y^x", lambda x, y: y**0.5 + np.exp(x) * np.log(y) + y**x),
    ],
)
def test_the_kernel_computes_as_numpy_does(run, text, function):
    board = {"x": "-2 to 2", "y": "0.5 to 3"}
    plan = run("x < y + 9", board=board, quantities={"q": text})._plan
    nodes = [plan.cases[0].quantities[name][0] for name in "xyq"]
    program = compile_program(plan.cases[0], plan.sampling, nodes)
    x, y, q = program.evaluate(program.draw(0, 5000))
    assert q == pytest.approx(function(x, y), rel=1e-12, abs=1e-12)
