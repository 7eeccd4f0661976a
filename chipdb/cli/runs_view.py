"""Recorded runs, for people."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from chipdb.api.runs import Run
from chipdb.cli.output import Table
from chipdb.core.quantities import format_quantity


def listing(runs: Sequence[Mapping[str, Any]]) -> Iterator[Table | str]:
    rows = [
        [
            str(run["run"]),
            f"{datetime.fromisoformat(run['started']).astimezone():%Y-%m-%d %H:%M}",
            run["status"],
            str(run["seed"]),
            run["title"] or "; ".join(run["requirements"]),
        ]
        for run in runs
    ]
    columns = ["Run", "Started", "Status", "Seed", "Study"]
    empty = "No run is recorded yet; chipdb yield makes one."
    yield (
        Table(columns, rows, numeric=["Run", "Seed"], whole=["Started", "Status"])
        if rows
        else empty
    )


def recorded(run: Run) -> Iterator[Table | str]:
    status = f"{run.status}: {run.message}" if run.message else run.status
    yield f"Run {run.id} ({status}), seed {run.seed}, chipdb {run.version}"
    rows = [
        [
            ", ".join([*row["sweep"].values(), *row["parts"].values()]),
            row.get("at") or "",
            row["worst_case"],
            ""
            if row["margin"] is None
            else format_quantity(row["margin"], row["margin_unit"] or "", 3),
            "" if row["failures"] is None else f"{row['failures']:,} of {row['samples']:,}",
        ]
        for row in run.summary
        if row["requirement"] == "all"
    ]
    columns = ["Candidate", "At", "Worst case", "Margin", "Failing boards"]
    yield Table(
        columns,
        rows,
        title=run.study["title"] or "; ".join(run.study["requirements"].values()),
        numeric=columns[3:],
    )
    yield f"\nFor the whole result: chipdb yield --repeat {run.id}"
