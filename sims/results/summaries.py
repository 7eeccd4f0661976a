"""The results as rows of plain data: the same for JSON, Polars, files and the record of a run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from chipdb.sims.results.findings import Candidate, Finding
from chipdb.sims.results.headroom import Headroom
from chipdb.sims.sampling.estimates import Estimate
from chipdb.sims.study.cases import Sampling
from chipdb.sims.study.definition import Distribution

if TYPE_CHECKING:
    import polars

Fields = dict[str, Any]

_ESTIMATE = {"samples": int, "failures": int, "undefined": int, "method": str} | dict.fromkeys(
    ("yield", "yield_low", "yield_high", "ppm", "ppm_low", "ppm_high"), float
)
_DRIVER = {"parameter": str, "first_order": float, "total": float}
_SPREAD = {"parameter": str, "part": str, "unit": str} | dict.fromkeys(
    ("typ", "low", "high", "spread_low", "spread_high"), float
)
_STATISTICS = ("mean", "std", "min", "p0_1", "p1", "median", "p99", "p99_9", "max")

# The columns after `parts` and `sweep`. A list holds the type of its items.
SUMMARY: Mapping[str, Any] = {
    "rank": int,
    "requirement": str,
    "name": str,
    "at": str,
    "worst_case": str,
    "margin": float,
    "margin_unit": str,
    "worst_case_method": str,
    "distribution": str,
    "seed": int,
    **_ESTIMATE,
    **{f"yield_{distribution}": float for distribution in Distribution},
    "assumptions": [str],
    "problems": [str],
    "corner": [{"parameter": str, "value": float}],
    "sensitivity": [_DRIVER],
    "spreads": [_SPREAD],
}
STATISTICS: Mapping[str, Any] = {"quantity": str, "unit": str, "boards": int} | dict.fromkeys(
    _STATISTICS, float
)
DISTRIBUTIONS: Mapping[str, Any] = {"requirement": str, "distribution": str, **_ESTIMATE}
SENSITIVITY: Mapping[str, Any] = {"requirement": str, **_DRIVER}
SPREADS: Mapping[str, Any] = {"requirement": str, **_SPREAD}


def _findings(candidates: Sequence[Candidate]) -> Iterator[tuple[Fields, Candidate, Finding]]:
    for candidate in candidates:
        for finding in (*candidate.findings, candidate.overall):
            yield _case(candidate) | {"requirement": finding.requirement}, candidate, finding


def _case(candidate: Candidate) -> Fields:
    return {"parts": dict(candidate.case.parts), "sweep": dict(candidate.case.sweep)}


def summary(candidates: Sequence[Candidate], sampling: Sampling) -> list[Fields]:
    return [
        {
            **head,
            "rank": candidate.rank,
            "name": finding.name,
            "at": ", ".join(f"{c.label}={c.text}" for c in candidate.case.at) or None,
            "worst_case": finding.verdict.value,
            "margin": finding.margin,
            "margin_unit": finding.unit or None,
            "worst_case_method": "search" if finding.searched else "intervals",
            "distribution": sampling.distribution.value,
            "seed": sampling.seed,
            **_estimate(finding.estimates.get(sampling.distribution)),
            **{f"yield_{d}": _estimate(finding.estimates.get(d))["yield"] for d in Distribution},
            "assumptions": [str(assumption) for assumption in finding.assumptions],
            "problems": list(finding.problems),
            "corner": [{"parameter": str(n), "value": v} for n, v in finding.corner.items()],
            "sensitivity": _drivers(finding),
            "spreads": [_spread(headroom) for headroom in finding.headrooms],
        }
        for head, candidate, finding in _findings(candidates)
    ]


def statistics(candidates: Sequence[Candidate]) -> list[Fields]:
    return [
        _case(c) | asdict(s) | {"unit": s.unit or None} for c in candidates for s in c.statistics
    ]


def distributions(candidates: Sequence[Candidate]) -> list[Fields]:
    return [
        head | {"distribution": distribution.value} | _estimate(estimate)
        for head, _, finding in _findings(candidates)
        for distribution, estimate in finding.estimates.items()
    ]


def sensitivity(candidates: Sequence[Candidate]) -> list[Fields]:
    return [head | row for head, _, finding in _findings(candidates) for row in _drivers(finding)]


def spreads(candidates: Sequence[Candidate]) -> list[Fields]:
    return [head | _spread(h) for head, _, f in _findings(candidates) for h in f.headrooms]


def _estimate(estimate: Estimate | None) -> Fields:
    if estimate is None:
        return dict.fromkeys(_ESTIMATE)
    return {
        "samples": estimate.samples,
        "failures": estimate.failures,
        "undefined": estimate.undefined,
        "method": estimate.method,
        "yield": 1 - estimate.rate,
        "yield_low": 1 - estimate.high,
        "yield_high": 1 - estimate.low,
        "ppm": float(f"{estimate.rate * 1e6:.12g}"),
        "ppm_low": estimate.low * 1e6,
        "ppm_high": estimate.high * 1e6,
    }


def _drivers(finding: Finding) -> list[Fields]:
    return [
        {"parameter": d.name, "first_order": round(d.first_order, 4), "total": round(d.total, 4)}
        for d in finding.drivers
    ]


def _spread(headroom: Headroom) -> Fields:
    return {
        "parameter": str(headroom.name),
        "part": headroom.part,
        "unit": headroom.unit or None,
        "typ": headroom.typical,
        "low": headroom.low,
        "high": headroom.high,
        "spread_low": headroom.share(headroom.low),
        "spread_high": headroom.share(headroom.high),
    }


def frame(rows: list[Fields], columns: Mapping[str, Any], like: Candidate) -> "polars.DataFrame":
    """Typed even where every value is absent. Parquet has no struct without fields."""
    import polars as pl

    def typed(kind: Any) -> Any:
        if isinstance(kind, dict):
            return pl.Struct({name: typed(inner) for name, inner in kind.items()})
        return pl.List(typed(kind[0])) if isinstance(kind, list) else pl.DataType.from_python(kind)

    heads = {name: dict.fromkeys(axes, str) for name, axes in _case(like).items() if axes}
    schema = {name: typed(kind) for name, kind in {**heads, **columns}.items()}
    return pl.DataFrame({name: [row[name] for row in rows] for name in schema}, schema)
