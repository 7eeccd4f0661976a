"""A failure rate with its 95% interval."""

from dataclasses import dataclass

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


def counted(samples: int, failures: int, undefined: int = 0) -> Estimate:
    """With the exact two-sided interval of Clopper and Pearson."""
    working = samples - failures
    return Estimate(
        samples=samples,
        failures=failures,
        undefined=undefined,
        rate=failures / samples,
        low=float(betaincinv(failures, working + 1, 0.025)) if failures else 0.0,
        high=float(betainccinv(failures + 1, working, 0.025)) if working else 1.0,
    )
