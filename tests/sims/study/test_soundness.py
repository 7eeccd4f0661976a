"""Over random parts, rows and points, a `pass` never has a die and a point inside that fails.

The truth is a made-up chip whose limits depend on the temperature and the resistor. Its datasheet
prints some rows about it, each true under its own conditions, and is silent on the rest.
"""

import random
from collections import Counter
from itertools import product

from builders import make_part, make_row

from chipdb.core.errors import AmbiguousError
from chipdb.core.records import Basis, Flag
from chipdb.expressions import Verdict
from chipdb.sims.study.definition import Study
from chipdb.sims.study.plan import make_plan
from chipdb.sims.study.proof import proved_worst_case

TEMPERATURES, RESISTORS = (-40, -20, 0, 25, 60, 85), (1000, 2000, 5000)
KEYS = ("i_charge", "i_trickle")
FORMULAS = {
    "{0}": lambda a, _: a,
    "-{1}": lambda _, b: -b,
    "{} + {}": lambda a, b: a + b,
    "{} - {}": lambda a, b: a - b,
    "max({}, {})": max,
    "{} * {} / 1 A": lambda a, b: a * b,
}


def stretch(rng, values):
    first, last = sorted(rng.choices(range(len(values)), k=2))
    return values[first : last + 1]


def true_limits(rng):
    """In amperes, at every temperature and resistor."""
    centres = {point: rng.randint(20, 80) for point in product(TEMPERATURES, RESISTORS)}
    return {point: ((c - rng.randint(1, 9)) / 100, (c + 5) / 100) for point, c in centres.items()}


def printed_row(rng, key, truth):
    temperatures = rng.choice([None, TEMPERATURES, stretch(rng, TEMPERATURES)])
    resistor = rng.choice([*RESISTORS, None])
    points = product(temperatures or [25], [resistor] if resistor else RESISTORS)
    lows, highs = zip(*(truth[point] for point in points), strict=True)
    said = [f"TA = {temperatures[0]} to {temperatures[-1]} °C"] if temperatures else []
    said += [f"RPROG = {resistor // 1000}k"] if resistor else []
    numbers, doubt = [min(lows), (min(lows) + max(highs)) / 2, max(highs)], {}
    if rng.random() < 0.2:  # a sibling's row, or a misread one, says nothing of this chip
        numbers = [0.49, 0.5, 0.51]
        doubt = rng.choice([{"basis": Basis.INHERITED}, {"flags": (Flag.NEEDS_REVIEW,)}])
    if rng.random() < 0.3:
        numbers[rng.randrange(3)] = None
    return make_row(key, *numbers, own_conditions=", ".join(said), **doubt)


def point_of(rng, temperatures, resistors):
    """In one of the ways that a study can give it."""
    temp = f"{temperatures[0]} to {temperatures[-1]} °C"
    r_prog = f"{resistors[0]} to {resistors[-1]} Ω"
    return rng.choice(
        [
            {"at": {"temp": temp, "r_prog": r_prog}},
            {"board": {"ambient": temp, "r_prog": r_prog}},
            {"board": {"ambient": temp, "R1": r_prog}, "at": {"u1.r_prog": "R1"}},
            {"at": {"temp": 25, "r_prog": "1k", "u1": {"temp": temp, "r_prog": r_prog}}},
        ]
    )


def test_a_pass_has_no_failing_die_at_any_point():
    rng, seen = random.Random(13), Counter()
    for _ in range(600):
        truths = [true_limits(rng) for _ in KEYS]
        pairs = zip(KEYS, truths, strict=True)
        rows = [printed_row(rng, *pair) for pair in pairs for _ in range(rng.randint(1, 4))]
        temperatures = stretch(rng, TEMPERATURES) if rng.random() < 0.5 else [25]
        resistors = stretch(rng, RESISTORS) if rng.random() < 0.3 else [rng.choice(RESISTORS)]
        text, formula = rng.choice(list(FORMULAS.items()))
        values = [
            formula(*die)
            for point in product(temperatures, resistors)
            for die in product(*(truth[point] for truth in truths))
        ]
        # Close to the true extreme, on either side of it: where an unsound pass would show.
        sign, extreme = rng.choice([(">", min(values)), ("<", max(values))])
        limit = round(extreme + rng.choice([-0.8, -0.005, 0.005, 0.8]), 4)
        requirement = f"{text.format(*(f'u1.{key}' for key in KEYS))} {sign} {limit} A"
        keys = point_of(rng, temperatures, resistors)
        study = Study.from_data({"parts": {"u1": "C"}, "requirements": [requirement], **keys})
        try:
            (case,) = make_plan(study, {"u1": [make_part("C", "charger", *rows)]}).cases
        except AmbiguousError:
            continue
        holds = extreme > limit if sign == ">" else extreme < limit
        for asked in case.runnable:
            verdict = proved_worst_case(case, asked).verdict
            assert holds or verdict != Verdict.PASS, (requirement, keys, rows)
            seen[verdict] += 1
    assert min(seen[verdict] for verdict in Verdict) >= 20, seen
