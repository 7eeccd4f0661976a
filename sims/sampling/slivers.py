"""Failing regions too thin to be hit by chance, such as a frequency that must miss another.

Each comparison's margin is followed downhill by the cross-entropy method (Rubinstein, 1997): the
lowest tenth of the boards shapes the normal from which the next are drawn.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from chipdb.sims.sampling.kernel import Floats
from chipdb.sims.sampling.program import Program

_BOARDS, _LEVELS = 1000, 14
_NARROWING = 0.5  # the lowest tenth of a plain slope has a spread of 0.41
_THIN = 0.05  # beyond a plain threshold, the failing boards spread further than this
_SLACK = 2.0  # so that the component is wider than the region


@dataclass(frozen=True, slots=True)
class Sliver:
    """The standard normal, moved and narrowed along a few orthogonal axes."""

    axes: Floats
    centres: Floats
    spreads: Floats

    def squeezed(self, normals: Floats) -> Floats:
        along = self.axes @ normals
        points: Floats = normals + self.axes.T @ (self.centres + (self.spreads - 1) * along)
        return points

    def log_ratio(self, points: Floats) -> Floats:
        """Its density over the standard normal's."""
        along = self.axes @ points
        own = (along - self.centres) / self.spreads
        ratio: Floats = ((along**2 - own**2) / 2 - np.log(self.spreads)).sum(axis=0)
        return ratio


def find_slivers(program: Program, boards: int) -> list[Sliver]:
    """At most one for each of the program's margins, which are all its outputs but the last."""
    margins = range(len(program.outputs) - 1)
    found = (_followed(program, margin, min(boards, _BOARDS)) for margin in margins)
    return [sliver for sliver in found if sliver and sliver.spreads.min(initial=1) < _THIN]


def _followed(program: Program, margin: int, boards: int) -> Sliver | None:
    points, lowest = to_normals(program.draw(0, boards, "sliver")), np.inf
    for level in range(_LEVELS):
        margins = np.nan_to_num(program.evaluate(to_tails(points))[margin], nan=-1.0)
        cut = max(np.sort(margins)[boards // 10], 0.0)
        if cut >= lowest:
            break
        sliver, lowest = _around(points[:, margins <= cut]), cut
        if not cut:
            return sliver
        points = sliver.squeezed(to_normals(program.draw(0, boards, f"sliver {level}")))
    return None


def _around(points: Floats) -> Sliver:
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(points)))
    spreads = np.sqrt(np.maximum(variances, 1e-28))
    narrow = axes.T[spreads < _NARROWING]
    centres = narrow @ points.mean(axis=1)
    return Sliver(narrow, centres[:, None], _SLACK * spreads[spreads < _NARROWING, None])


def to_normals(tails: Floats) -> Floats:
    normals: Floats = np.copysign(ndtri(np.abs(tails)), tails)
    return normals


def to_tails(normals: Floats) -> Floats:
    tails: Floats = np.copysign(np.maximum(ndtr(-np.abs(normals)), 1e-300), normals)
    return tails
