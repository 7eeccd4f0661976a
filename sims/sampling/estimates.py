"""A failure rate with its 95% interval."""

from dataclasses import dataclass, replace

from scipy.special import betainccinv, betaincinv

PLAIN, IMPORTANCE = "monte_carlo", "importance_sampling"


@dataclass(frozen=True, slots=True, kw_only=True)
class Estimate:
    samples: int
    failures: int
    """Among `samples` plainly drawn boards, whichever method gave the rate."""
    undefined: int
    rate: float
    low: float
    high: float
    method: str = PLAIN
    refuted: bool = False
    """Importance sampling gave a rate that the plain count rules out, so the count stands."""


def counted(samples: int, failures: int, undefined: int = 0) -> Estimate:
    low, high = _exact_interval(samples, failures, 0.025)
    rate = failures / samples
    return Estimate(
        samples=samples, failures=failures, undefined=undefined, rate=rate, low=low, high=high
    )


def unless_refuted(estimate: Estimate, plain: Estimate) -> Estimate:
    """`estimate`, if it reaches into the 99% interval of the plain count."""
    low, high = _exact_interval(plain.samples, plain.failures, 0.005)
    agrees = estimate.low <= high and estimate.high >= low
    return estimate if agrees else replace(plain, refuted=True)


def _exact_interval(samples: int, failures: int, tail: float) -> tuple[float, float]:
    """That of Clopper and Pearson, with this chance on each side."""
    working = samples - failures
    return (
        float(betaincinv(failures, working + 1, tail)) if failures else 0.0,
        float(betainccinv(failures + 1, working, tail)) if working else 1.0,
    )
