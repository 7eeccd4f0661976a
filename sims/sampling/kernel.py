"""The compiled loop: a small register machine whose every register is a row of boards.

A study is data to this machine, so it is compiled once for all studies. Each instruction is a
plain loop over a few hundred boards, which stays in the cache and which LLVM vectorises.

A random number is held as a signed tail probability: -0.001 is the quantile 0.001, and +0.001 is
the quantile 0.999. Unlike a number from 0 to 1, this is as fine in the upper tail as in the lower.
"""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from chipdb.sims.jit import cached

Floats = NDArray[np.float64]
_Function = TypeVar("_Function", bound=Callable[..., Any])

DRAW, TAIL, NORMAL, TRIANGULAR, UNIFORM, COUNT, ABOVE, AT_LEAST = range(8)
ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, MINIMUM, MAXIMUM, ABS, SQRT, EXP, LOG = range(8, 19)
INSTRUCTION = np.dtype(
    [
        ("operation", np.uint64),
        ("target", np.uint64),
        ("left", np.uint64),  # for DRAW, the key of the stream
        ("right", np.uint64),
        ("low", np.float64),
        ("centre", np.float64),
        ("high", np.float64),
        ("cut", np.float64),  # the probability cut off each tail of a normal
    ]
)

# SplitMix64 (Steele, Lea and Flood, 2014): its n-th number needs none of those before it.
_GAMMA, _MIX_1, _MIX_2 = map(
    np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
)
_ONE, _SHIFT_1, _SHIFT_2, _SHIFT_3 = map(np.uint64, (1, 30, 27, 31))

# The quantile table is indexed by a probability's exponent and leading bits, so its knots are as
# dense at 1e-15 as at 0.1. Linear interpolation is then within 1.5e-7 sigma everywhere.
_OCTAVES, _KNOT_BITS = 64, 10
_SMALLEST = 2.0 ** -(_OCTAVES + 1)
_KNOT_SHIFT = np.uint64(52 - _KNOT_BITS)
_FIRST_KNOT = np.float64(_SMALLEST).view(np.uint64) >> _KNOT_SHIFT
_LAST_KNOT = np.uint64(_OCTAVES << _KNOT_BITS)
_BETWEEN_KNOTS = (_ONE << _KNOT_SHIFT) - _ONE
_KNOT_STEP = 2.0 ** (_KNOT_BITS - 52)


def _quantile_table() -> Floats:
    """How many times three sigma lie between the mean and each tail probability."""
    bits = (_FIRST_KNOT + np.arange(_LAST_KNOT + _ONE, dtype=np.uint64)) << _KNOT_SHIFT
    sigmas = map(NormalDist().inv_cdf, bits.view(np.float64).tolist())
    return np.array([sigma / -3 for sigma in sigmas] + [0.0])


# Numba compiles a global in as a constant. Passed as an argument, the table might overlap the
# registers for all that LLVM knows, and the loop that reads it would not be vectorised.
_TABLE = _quantile_table()


def _compiled(function: _Function) -> _Function:
    return cached(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)


@_compiled
def execute(
    code: NDArray[Any],
    rows: Floats,
    tally: NDArray[np.int64],
    first: int,
    count: int,
) -> None:
    """Run `code` on `count` boards from board `first`. `rows` keeps the values of the last ones.

    A comparison gives 1 where it holds, 0 where not, and -1 where a side is NaN. COUNT adds the
    last two to `tally[target, 0]`, and the NaN alone to `tally[target, 1]`.
    """
    for start in range(first, first + count, rows.shape[1]):
        boards = range(np.uint64(min(rows.shape[1], first + count - start)))
        for step in code:
            operation, to, a, b = step["operation"], step["target"], step["left"], step["right"]
            low, centre, high, cut = step["low"], step["centre"], step["high"], step["cut"]
            if operation == DRAW:
                state = a + np.uint64(start) * _GAMMA
                for i in boards:
                    state += _GAMMA
                    z = (state ^ (state >> _SHIFT_1)) * _MIX_1
                    z = (z ^ (z >> _SHIFT_2)) * _MIX_2
                    rows[to, i] = np.int64(z ^ (z >> _SHIFT_3) | _ONE) * 2.0**-64
            elif operation == NORMAL:
                for i in boards:
                    bits = np.float64(cut + (1 - 2 * cut) * abs(rows[a, i])).view(np.uint64)
                    knot = min((bits >> _KNOT_SHIFT) - _FIRST_KNOT, _LAST_KNOT)
                    share = np.int64(bits & _BETWEEN_KNOTS) * _KNOT_STEP
                    reach = _TABLE[knot] + share * (_TABLE[knot + _ONE] - _TABLE[knot])
                    rows[to, i] = centre + reach * ((low if rows[a, i] < 0 else high) - centre)
            elif operation == UNIFORM:
                for i in boards:
                    rows[to, i] = (low if rows[a, i] < 0 else high) - rows[a, i] * (high - low)
            elif operation == TRIANGULAR:
                for i in boards:
                    tail = rows[a, i]
                    under, over = (-tail, 1 + tail) if tail < 0 else (1 - tail, tail)
                    rising = under * (high - low) < centre - low
                    area = under * (centre - low) if rising else over * (high - centre)
                    reach = math.sqrt(area * (high - low))
                    rows[to, i] = low + reach if rising else high - reach
            elif operation == TAIL:
                for i in boards:
                    tail = max(math.erfc(abs(rows[a, i]) * 0.5**0.5) / 2, _SMALLEST)
                    rows[to, i] = -tail if rows[a, i] < 0 else tail
            elif operation == COUNT:
                failed = undefined = 0
                for i in boards:
                    failed += rows[a, i] <= 0
                    undefined += rows[a, i] < 0
                tally[to, 0] += failed
                tally[to, 1] += undefined
            elif operation == ABOVE:
                for i in boards:
                    x, y = rows[a, i], rows[b, i]
                    rows[to, i] = 1.0 if x > y else 0.0 if x <= y else -1.0
            elif operation == AT_LEAST:
                for i in boards:
                    x, y = rows[a, i], rows[b, i]
                    rows[to, i] = 1.0 if x >= y else 0.0 if x < y else -1.0
            elif operation == ADD:
                for i in boards:
                    rows[to, i] = rows[a, i] + rows[b, i]
            elif operation == SUBTRACT:
                for i in boards:
                    rows[to, i] = rows[a, i] - rows[b, i]
            elif operation == MULTIPLY:
                for i in boards:
                    rows[to, i] = rows[a, i] * rows[b, i]
            elif operation == DIVIDE:
                for i in boards:
                    ratio = rows[a, i] / rows[b, i]
                    rows[to, i] = ratio if rows[b, i] != 0 else math.nan
            elif operation == POWER:
                for i in boards:
                    x, y = rows[a, i], rows[b, i]
                    rows[to, i] = x**y if x != 0 or y >= 0 else math.nan
            elif operation == MINIMUM:
                for i in boards:
                    x, y = rows[a, i], rows[b, i]
                    rows[to, i] = x if (x < y) | (x != x) else y
            elif operation == MAXIMUM:
                for i in boards:
                    x, y = rows[a, i], rows[b, i]
                    rows[to, i] = x if (x > y) | (x != x) else y
            elif operation == ABS:
                for i in boards:
                    rows[to, i] = abs(rows[a, i])
            elif operation == SQRT:
                for i in boards:
                    rows[to, i] = math.sqrt(rows[a, i])
            elif operation == EXP:
                for i in boards:
                    rows[to, i] = math.exp(rows[a, i])
            elif operation == LOG:
                for i in boards:
                    rows[to, i] = math.log(rows[a, i]) if rows[a, i] > 0 else math.nan
