"""A `pass` never has a die and a point inside the limits that fails.

The oracle knows each row's conditions as numbers, before they are spelled, and tries every point
of a grid. It shares no code with the resolver.
"""

import random
from functools import cache
from itertools import product
from typing import NamedTuple

from builders import make_part, make_row

from chipdb.core.records import Basis, Flag, Section
from chipdb.selection.constraints import parse_constraint
from chipdb.selection.judge import Judge
from chipdb.spec import Point
from chipdb.spec.derived import with_derived

TEMPERATURES = [(25, 25), (85, 85), (0, 60), (-20, 25), (25, 85), (-40, 85)]
SUPPLIES = [(3, 3), (4, 4), (2, 4), (3, 5)]
FULL = (-20, 60)
SPELLINGS = [
    "{n} = {a} to {b} {u}",
    "{a}{u} ≤ {n} ≤ {b}{u}",
    "{n}={a}~{b}{u}",
    "{n}={a}{u}至{b}{u}",
]


class Truth(NamedTuple):
    temp: tuple
    cell: tuple | None
    option: str
    low: int | None
    high: int | None
    promise: bool

    def covers(self, temp, cell):
        in_cell = cell is None or self.cell is None or self.cell[0] <= cell <= self.cell[1]
        return self.temp[0] <= temp <= self.temp[1] and in_cell


def spelled(rng, names, span, unit):
    form = "{n} = {a} {u}" if span[0] == span[1] else rng.choice(SPELLINGS)
    return form.format(n=rng.choice(names), a=span[0], b=span[1], u=unit)


def random_row(rng, key, option):
    own, table = [option], []
    temp = rng.choice([None, FULL, *TEMPERATURES])
    cell = rng.choice([None, None, *SUPPLIES])
    if temp == FULL:
        own.append("full temperature range")
    elif temp:
        own.append(spelled(rng, ["TA", "Ta", "Topr"], temp, "°C"))
    if rng.random() < 0.3:  # the heading, which counts only where the row is silent
        heading = rng.choice(TEMPERATURES)
        table.append(spelled(rng, ["TA"], heading, "℃"))
        temp = temp or heading
    if cell:
        rng.choice([own, table]).append(spelled(rng, ["VDD", "VCC", "VBAT"], cell, "V"))
    low, high = rng.choice([None, 1, 2, 3, 3]), rng.choice([None, 5, 5, 6, 7])
    weak = [{"basis": Basis.INHERITED}, {"flags": (Flag.NEEDS_REVIEW,)}, {"section": Section.PROSE}]
    fields = rng.choice([{}] * 12 + weak)
    texts = {"own_conditions": ", ".join(filter(None, own)), "table_conditions": ", ".join(table)}
    row = make_row(key, low, 4, high, **texts, **fields)
    return row, Truth(temp or (25, 25), cell, option, low, high, promise=not fields)


@cache
def judge(text, temp, cell=None):
    return Judge(
        parse_constraint(text), Point.parse({"temp": temp} | ({"v_cell": cell} if cell else {}))
    )


def dies(made, option, temp, cell):
    """Every value that no promise which covers the point rules out."""
    values = [0.5, *range(1, 9), 1000]
    for _, truth in made:
        if truth.promise and truth.option == option and truth.covers(temp, cell):
            values = [v for v in values if (truth.low or 0) <= v <= (truth.high or 1000)]
    return tuple(values)


def grid(span, step):
    return [span[0] + step * n for n in range(int((span[1] - span[0]) / step) + 1)]


CHECKS = {
    "r_on <= 6 Ω": lambda v, r: r <= 6,
    "r_on >= 2 Ω": lambda v, r: r >= 2,
    "2 Ω <= r_on <= 7 Ω or v_overcurrent >= 3 V": lambda v, r: 2 <= r <= 7 or v >= 3,
    "i_overcurrent >= 0.3 A": lambda v, r: v / r >= 0.3,
    "i_overcurrent <= 3 A": lambda v, r: v / r <= 3,
}


def test_no_pass_is_false():
    rng, passes = random.Random(13), dict.fromkeys(CHECKS, 0)
    for _ in range(600):
        volts = [random_row(rng, "v_overcurrent", "") for _ in range(rng.randint(1, 3))]
        ohms = [random_row(rng, "r_on", "") for _ in range(rng.randint(1, 4))]
        rows = [row for row, _ in volts + ohms] + [
            make_row("temp_operating", FULL[0], None, FULL[1])
        ]
        part = with_derived(make_part("P", "protector", *rows))
        temp, cell = rng.choice([*TEMPERATURES, (40, 40), (25, 25)]), rng.choice([*SUPPLIES, None])
        passed = [text for text in CHECKS if judge(text, temp, cell)(part).verdict == "pass"]
        points = product(grid(temp, 2.5), grid(cell, 0.5) if cell else [None]) if passed else ()
        limits = {(dies(volts, "", *point), dies(ohms, "", *point)) for point in points}
        for text in passed:
            passes[text] += 1
            allowed = (die for values in limits for die in product(*values))
            assert all(CHECKS[text](*die) for die in allowed), (text, temp, cell, rows)
    assert min(passes.values()) >= 25, "too few passes to show anything"


def test_a_pass_holds_for_every_option():
    rng, passes = random.Random(14), 0
    for _ in range(600):
        made = [random_row(rng, "r_on", rng.choice(["grade A", "grade B"])) for _ in range(3)]
        part = make_part(
            "P",
            "protector",
            *(row for row, _ in made),
            make_row("temp_operating", FULL[0], None, FULL[1]),
        )
        temp = rng.choice(TEMPERATURES)
        if judge("r_on <= 6 Ω", temp)(part).verdict == "pass":
            passes += 1
            truths = [truth for row, truth in made if row.section != Section.PROSE]
            for option, degrees in product({truth.option for truth in truths}, grid(temp, 2.5)):
                assert max(dies(made, option, degrees, None)) <= 6, (temp, part.rows)
    assert passes >= 25, "too few passes to show anything"
