"""Correlated parameters, by a Gaussian copula: each keeps its own distribution."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

from chipdb.core import limits
from chipdb.core.errors import ChipdbError

Mixing = Mapping[str, Mapping[str, float]]
"""For each correlated name, the weights of the independent normal streams that make it."""

_ROUNDING = 1e-9


def mixing(groups: Sequence[tuple[Sequence[str], float]]) -> Mixing:
    """The Cholesky factor of the coefficients. A pair that no group names is uncorrelated.

    Unlike LAPACK's, it allows a coefficient of 1, and its zeros are exact, so that one group of
    parameters does not disturb the draws of another.
    """
    names = sorted({name for members, _ in groups for name in members})
    limits.check_limit(len(names), limits.CORRELATED_INPUTS, "correlated parameters")
    wanted = {(name, name): 1.0 for name in names}
    for members, coefficient in groups:
        for first, second in combinations(sorted(members), 2):
            if wanted.setdefault((first, second), coefficient) != coefficient:
                raise ChipdbError(f"{first} and {second} are given two coefficients")
    weights: dict[str, dict[str, float]] = {}
    for name in names:
        own = weights[name] = {}
        for other, theirs in weights.items():
            shared = sum(weight * theirs.get(stream, 0) for stream, weight in own.items())
            rest = wanted.get((other, name), 0) - shared
            if abs(rest) < _ROUNDING:
                continue
            if (rest < 0) if other == name else (other not in theirs):
                raise ChipdbError(
                    f"the correlations of {name} cannot all hold; "
                    "a pair that is not listed counts as uncorrelated"
                )
            own[other] = math.sqrt(rest) if other == name else rest / theirs[other]
    return weights
