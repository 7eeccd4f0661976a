"""Small failure rates, by importance sampling from an adapted mixture of normals.

Every stream is taken as a standard normal. A pilot with inflated spreads finds the regions that
fail, the mixture's means are fitted to them (population Monte Carlo: Cappé et al., 2008), and
fresh boards from the finished mixture give the estimate, which is therefore unbiased.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, ndtr, ndtri

from chipdb.sims.yields.estimates import IMPORTANCE, Estimate
from chipdb.sims.yields.kernel import Floats
from chipdb.sims.yields.program import Program, blocks, draw

_PILOT_SPREADS = (1.5, 2.5, 4, 8)
_ROUNDS = 6
_MOST_REGIONS = 16
_UNSHIFTED = 0.1  # this share bounds every weight by 10, whatever the pilot overlooked
_FEWEST_HITS = 100  # below this, the normal approximation behind the interval is poor
_BLOCK = 16_384


@dataclass(frozen=True, slots=True)
class _Mixture:
    means: Floats
    shares: Floats

    def log_ratios(self, points: Floats) -> Floats:
        """Each component's share of the density at each point, over the standard normal's."""
        offsets = np.log(self.shares) - (self.means**2).sum(axis=1) / 2
        ratios: Floats = np.einsum("cs,sb->cb", self.means, points) + offsets[:, None]
        return ratios


def importance_sampled(program: Program, plain: Estimate, evaluations: int) -> Estimate:
    """For the program's last output, a condition. `plain` stands if no failure is found."""
    step = evaluations // 50
    if not program.streams or step < _FEWEST_HITS or not (mixture := _adapted(program, step)):
        return plain
    count = evaluations - step * (len(_PILOT_SPREADS) + _ROUNDS)
    total = squares = hits = 0.0
    for first, size in blocks(count, _BLOCK):
        failing = _failing(program, _sample(program, mixture, "final", first, size))
        weights = np.exp(-logsumexp(mixture.log_ratios(failing), axis=0))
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


def _adapted(program: Program, step: int) -> _Mixture | None:
    pilots = (
        spread * _normals(program.draw(0, step, f"pilot {spread}")) for spread in _PILOT_SPREADS
    )
    means = _regions(np.hstack([_failing(program, pilot) for pilot in pilots]))
    if not len(means):
        return None
    masses = np.zeros(len(means))
    for number in range(_ROUNDS):
        mixture = _Mixture(means, np.full(len(means), 1 / len(means)))
        failing = _failing(program, _sample(program, mixture, f"round {number}", 0, step))
        if not failing.size:
            break
        ratios = mixture.log_ratios(failing)
        # A point's weight is 1 over the sum of the ratios; each component takes its share of that.
        weights = ratios - 2 * logsumexp(ratios, axis=0)
        masses = logsumexp(weights, axis=1)
        means = np.einsum("cb,sb->cs", np.exp(weights - masses[:, None]), failing)
    shares = 0.8 * np.exp(masses - logsumexp(masses)) + 0.2 / len(means)
    return _Mixture(
        np.vstack([means, np.zeros(means.shape[1])]),
        np.append(shares * (1 - _UNSHIFTED), _UNSHIFTED),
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
    shifts: Floats = mixture.means[component].T
    return _normals(program.draw(first, size, salt)) + shifts


def _normals(tails: Floats) -> Floats:
    normals: Floats = np.copysign(ndtri(np.abs(tails)), tails)
    return normals


def _failing(program: Program, points: Floats) -> Floats:
    tails = np.copysign(np.maximum(ndtr(-np.abs(points)), 1e-300), points)
    return points[:, program.evaluate(tails)[-1] <= 0]
