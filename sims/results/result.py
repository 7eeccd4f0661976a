"""The result of a run."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from chipdb.files.targets import FilePath, write_page
from chipdb.sims.results import sample_file, summaries
from chipdb.sims.results.counting import Progress
from chipdb.sims.results.findings import Candidate
from chipdb.sims.results.summaries import Fields
from chipdb.sims.study.plan import Plan

if TYPE_CHECKING:
    from polars import DataFrame


@dataclass(frozen=True, repr=False)
class YieldResult:
    """The tables are Polars frames, best candidate first; `docs/studies.md` lists their columns."""

    _plan: Plan
    _candidates: tuple[Candidate, ...]
    warnings: tuple[str, ...] = ()
    run: int | None = None
    """Its number in the database, unless that is read-only."""

    @property
    def seed(self) -> int:
        return self._plan.sampling.seed

    def fields(self) -> list[Fields]:
        """The summary, as `--format json` prints it."""
        return summaries.summary(self._candidates, self._plan.sampling)

    @cached_property
    def summary(self) -> "DataFrame":
        return summaries.frame(self.fields(), summaries.SUMMARY, self._candidates[0])

    @cached_property
    def statistics(self) -> "DataFrame":
        rows = summaries.statistics(self._candidates)
        return summaries.frame(rows, summaries.STATISTICS, self._candidates[0])

    @cached_property
    def distributions(self) -> "DataFrame":
        rows = summaries.distributions(self._candidates)
        return summaries.frame(rows, summaries.DISTRIBUTIONS, self._candidates[0])

    @cached_property
    def sensitivity(self) -> "DataFrame":
        rows = summaries.sensitivity(self._candidates)
        return summaries.frame(rows, summaries.SENSITIVITY, self._candidates[0])

    @cached_property
    def spreads(self) -> "DataFrame":
        return summaries.frame(
            summaries.spreads(self._candidates), summaries.SPREADS, self._candidates[0]
        )

    @property
    def meets_min_yield(self) -> bool:
        """Whether every candidate's lower bound reaches the study's `min_yield`, if it has one."""
        return not self._below_min_yield

    @property
    def _below_min_yield(self) -> list[Candidate]:
        """Those whose lower bound misses the study's `min_yield`, or that have no yield at all."""
        least, chosen = self._plan.study.min_yield, self._plan.sampling.distribution
        return [
            c
            for c in self._candidates
            if least is not None
            and (not c.overall.estimates or 1 - c.overall.estimates[chosen].high < least)
        ]

    def report(self) -> str:
        """One HTML page that needs nothing else."""
        return self._page("yield.html")

    def _page(self, template: str, **values: object) -> str:
        """`template` is `yield.html`, or extends it with `values` of its own."""
        from chipdb.reports.pages import render
        from chipdb.sims.results.report import report

        own = report(self._plan, self._candidates, self.warnings, self.run, self._below_min_yield)
        return render(template, **own | values)

    def write_report(self, path: FilePath) -> None:
        write_page(path, self.report())

    def write(self, path: FilePath) -> None:
        """The summary to `.parquet`, `.csv` or `.json`; every table to `.duckdb` or `.xlsx`."""
        from chipdb.files.frames import write_tables

        names = ("summary", "statistics", "distributions", "sensitivity", "spreads")
        write_tables(path, {name: getattr(self, name) for name in names})

    def write_samples(self, path: FilePath, progress: Progress | None = None) -> None:
        """Every board of every candidate, streamed to Parquet."""
        sample_file.write_samples(path, self._plan, progress or (lambda done, total: None))
