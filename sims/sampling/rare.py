"""Small failure rates, by importance sampling from an adapted mixture of normals.

Every stream is taken as a standard normal. A pilot with inflated spreads finds the regions that
fail, the mixture's means are fitted to them (population Monte Carlo: Cappé et al., 2008), and
fresh boards from the finished mixture give the estimate, which is therefore unbiased. A region
that is too thin for the pilot to hit gets a flat component of its own, from `slivers`.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, ndtri

from chipdb.sims.sampling.estimates import IMPORTANCE, Estimate
from chipdb.sims.sampling.kernel import Floats
from chipdb.sims.sampling.program import Program, blocks, draw
from chipdb.sims.sampling.slivers import Sliver, find_slivers, to_normals, to_tails

_PILOT_SPREADS = (1.5, 2.5, 4, 8)
_ROUNDS = 6
_MOST_REGIONS = 24
_UNSHIFTED = 0.05  # this share bounds every weight by 20, whatever the pilot overlooked
_FEWEST_HITS = 100  # below this, the normal approximation behind the interval is poor
_BLOCK = 16_384
_IN_SLIVERS = 0.5


@dataclass(frozen=True, slots=True)
class _Mixture:
    """Normals that are round, each with a mean, a standard deviation and a share."""

    means: Floats
    spreads: Floats
    shares: Floats

    def log_ratios(self, points: Floats) -> Floats:
        """Each component's part of the density at each point, over the standard normal's."""
        squares = (points**2).sum(axis=0)
        products = np.einsum("cs,sb->cb", self.means, points)
        distances = squares - 2 * products + (self.means**2).sum(axis=1)[:, None]
        heights = np.log(self.shares) - len(points) * np.log(self.spreads)
        ratios: Floats = heights[:, None] + (squares - distances / self.spreads[:, None] ** 2) / 2
        return ratios


def importance_sampled(program: Program, plain: Estimate, evaluations: int) -> Estimate:
    """For the program's last output, a condition; those before it are margins that lead to failure.

    `plain` stands if no failure is found.
    """
    step = max(evaluations // 50, min(evaluations // 15, 4000))  # a small pilot misses regions
    if not program.streams or step < _FEWEST_HITS:
        return plain
    mixture, slivers = _adapted(program, step), find_slivers(program, step)
    if not (mixture or slivers):
        return plain
    mixture = mixture or _Mixture(np.zeros((1, len(program.streams))), np.ones(1), np.ones(1))
    count = evaluations - step * (len(_PILOT_SPREADS) + _ROUNDS)
    total = squares = hits = 0.0
    for first, size in blocks(count, _BLOCK):
        weights = _failing_weights(program, mixture, slivers, first, size)
        total, squares, hits = (
            total + weights.sum(),
            squares + (weights**2).sum(),
            hits + len(weights),
        )
    if hits < _FEWEST_HITS or not squares:
        return plain
    rate = float(total / count)
    reach = float(ndtri(0.975) * np.sqrt(max(squares / count - rate**2, 0) / (count - 1)))
    low, rate, high = (min(max(bound, 0.0), 1.0) for bound in (rate - reach, rate, rate + reach))
    return replace(plain, rate=rate, low=low, high=high, method=IMPORTANCE)


def _failing_weights(
    program: Program, mixture: _Mixture, slivers: list[Sliver], first: int, size: int
) -> Floats:
    """Of those that fail among a block of boards from the mixture and the slivers together."""
    points = _sample(program, mixture, "final", first, size)
    share = _IN_SLIVERS / max(len(slivers), 1)
    turn = (draw(program.seed, ["sliver"], first, size, "final")[0] + 0.5) // share
    for number, sliver in enumerate(slivers):
        normals = to_normals(program.draw(first, size, "final")[:, turn == number])
        points[:, turn == number] = sliver.squeezed(normals)
    failing = _failing(program, points)
    ratios = [
        mixture.log_ratios(failing) + np.log1p(-share * len(slivers)),
        *(sliver.log_ratio(failing) + np.log(share) for sliver in slivers),
    ]
    weights: Floats = np.exp(-logsumexp(np.vstack(ratios), axis=0))
    return weights


def _adapted(program: Program, step: int) -> _Mixture | None:
    pilots = (
        spread * to_normals(program.draw(0, step, f"pilot {spread}")) for spread in _PILOT_SPREADS
    )
    scouted = np.hstack([_failing(program, pilot) for pilot in pilots])
    if not len(means := _regions(scouted)):
        return None
    mixture = _around(means, np.zeros(len(means) + 1))
    for number in range(_ROUNDS):
        failing = _failing(program, _sample(program, mixture, f"round {number}", 0, step))
        if not failing.size:
            break
        ratios = mixture.log_ratios(failing)
        # A point's weight is 1 over the sum of the ratios; each component takes its part of that.
        weights = (ratios - 2 * logsumexp(ratios, axis=0))[:-1]
        masses = logsumexp(weights, axis=1)
        means = np.einsum("cb,sb->cs", np.exp(weights - masses[:, None])[:-1], failing)
        if number < _ROUNDS - 2:  # means that have met make room for regions that none is near
            means = _regions(np.hstack([means.T, scouted]))
            masses = np.zeros(len(means) + 1)
        mixture = _around(means, masses)
    return mixture


def _around(means: Floats, log_masses: Floats) -> _Mixture:
    """A component at each mean; then a wide one, and the standard normal itself.

    The wide one reaches as far as the nearest mean, in every direction. Without it, a failing
    region that curves round the origin has gaps with huge weights, and the interval is too narrow.
    """
    count, streams = means.shape
    wide = np.sqrt(max(1, (means**2).sum(axis=1).min() / streams))
    fitted = 0.7 * np.exp(log_masses - logsumexp(log_masses)) + 0.1 / (count + 1)
    fitted[-1] += 0.2 - _UNSHIFTED
    return _Mixture(
        np.vstack([means, np.zeros((2, streams))]),
        np.array([*[1] * count, wide, 1]),
        np.append(fitted, _UNSHIFTED),
    )


def _regions(failing: Floats) -> Floats:
    """The likeliest failing point; then the likeliest that does not lie behind it; and so on."""
    found: list[Floats] = []
    while failing.size and len(found) < _MOST_REGIONS:
        nearest = failing[:, (failing**2).sum(axis=0).argmin()]
        found.append(nearest)
        failing = failing[:, np.einsum("s,sb->b", nearest, failing) < 0.7 * (nearest**2).sum()]
    return np.array(found)


def _sample(program: Program, mixture: _Mixture, salt: str, first: int, size: int) -> Floats:
    chance = draw(program.seed, ["component"], first, size, salt)[0] + 0.5
    component = np.searchsorted(np.cumsum(mixture.shares)[:-1], chance)
    normals = to_normals(program.draw(first, size, salt))
    points: Floats = mixture.means[component].T + mixture.spreads[component] * normals
    return points


def _failing(program: Program, points: Floats) -> Floats:
    return points[:, program.evaluate(to_tails(points))[-1] <= 0]
