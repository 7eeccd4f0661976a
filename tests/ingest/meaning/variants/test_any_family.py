"""Whatever is printed about variants, reading ends well, and each part has a name of its own."""

import random

import pytest
from families import DROPOUT, HEADER, ordered, parts_of, table

TITLES = ["ZZ6206 regulator", "ZZ62XX LDO", "ZZ809/10 reset supervisor", "8205A", "ZZ7R charger"]
CELLS = [
    *("", "-", "A", "L/M", "1", "(1)", "12~50", "33", "3.3", "0", "0V", "3.3V", "1.8V, 3.3V", "2%"),
    *("4.3±0.05V", "±2%", "×0.98", "VOUT(T)", "E-1", "Min", "Max", "VOUT < 1.8V", "SOT-23", "ADJ"),
    *(
        "ZZ6206",
        "ZZ6206A33",
        "ZZ6206-1.8/-3.3",
        "ZZ6233",
        "ZZ6206xx",
        "ZZ809L",
        "ZZ809L/M",
        "ZZ7RA",
    ),
    *("Part number", "Output voltage", "Accuracy", "Designator", "Suffix", "Delay code", "Package"),
    *(
        "A version",
        "adjustable version",
        "15 : 1.5V",
        ":",
        "Ordering information",
        "ZZ6206N15 to 39",
    ),
]
NAMES = ["Output voltage|VOUT", "Output voltage accuracy|", "Reset threshold|VTH", "Float voltage|"]


@pytest.mark.parametrize("seed", range(20))
def test_any_mixture_of_lists_keys_and_rows(seed):
    dice = random.Random(seed)

    def cells(count):
        return "|".join(dice.choices(CELLS, k=count))

    def block():
        width = dice.randint(2, 4)
        rows = (f"{dice.choice(NAMES)}|{cells(4)}|{dice.choice('V%')}" for _ in range(3))
        return dice.choice(
            [
                cells(1),
                table(*(cells(width) for _ in range(dice.randint(2, 5)))),
                table(HEADER, *rows, DROPOUT),
            ]
        )

    blocks = [block() for _ in range(10)]
    parts = parts_of(dice.choice(TITLES), *blocks, table(HEADER, DROPOUT))
    assert len({part.name for part in parts}) == len(parts) > 0
    assert all(part in ordered(parts, part.name) for part in parts)
