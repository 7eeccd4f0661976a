"""Results to files. Each appears whole or not at all."""

import csv
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from chipdb.core.cells import csv_cell
from chipdb.core.errors import ChipdbError
from chipdb.core.expressions import Node
from chipdb.core.files import written_whole
from chipdb.sims.yields.cases import Case
from chipdb.sims.yields.engine import Progress
from chipdb.sims.yields.plan import Plan
from chipdb.sims.yields.program import blocks, compile_program
from chipdb.sims.yields.tables import Fields

if TYPE_CHECKING:
    import polars

FilePath = str | os.PathLike[str]
TABLE_FILES, SAMPLE_FILES, REPORT_FILES = (
    (".parquet", ".csv", ".duckdb"),
    (".parquet",),
    (".html", ".htm"),
)
_NUMBERS_IN_A_BLOCK = 4_000_000


def check_target(path: FilePath, suffixes: Sequence[str]) -> None:
    """Refuse now what would else be refused after a long run."""
    target = Path(path)
    if target.suffix.lower() not in suffixes:
        raise ChipdbError(f"cannot write {target}: the name must end in {' or '.join(suffixes)}")
    if os.path.isdir(target) or not os.access(target.parent, os.W_OK):
        raise ChipdbError(
            f"cannot write {target}: it must be a file in a folder that you may write to"
        )


@contextmanager
def _writing(path: FilePath) -> Iterator[tuple[Path, Path]]:
    """The file to write, and a folder beside it for pieces, since /tmp may be held in memory."""
    import polars as pl

    with written_whole(path) as scratch, tempfile.TemporaryDirectory(dir=scratch.parent) as folder:
        try:
            yield scratch, Path(folder)
        except pl.exceptions.ComputeError as error:  # a full disk, among others
            raise OSError(str(error)) from error


def write_csv(path: FilePath, rows: Sequence[Fields]) -> None:
    with written_whole(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([list(rows[0]), *(map(csv_cell, row.values()) for row in rows)])


def write_parquet(path: FilePath, table: "polars.DataFrame") -> None:
    with _writing(path) as (scratch, _):
        table.write_parquet(scratch)


def write_duckdb(path: FilePath, tables: Mapping[str, "polars.DataFrame"]) -> None:
    """By way of Parquet, because DuckDB reads a Polars frame only with PyArrow installed."""
    import duckdb

    with _writing(path) as (scratch, folder):
        try:
            with duckdb.connect(scratch) as connection:
                for name, table in tables.items():
                    table.write_parquet(piece := folder / name)
                    connection.execute(f"CREATE TABLE {name} AS FROM read_parquet(?)", [str(piece)])
        except duckdb.IOException as error:
            raise OSError(str(error)) from error


def write_samples(path: FilePath, plan: Plan, progress: Progress) -> None:
    """The very boards that the run counted, drawn again a block at a time."""
    import polars as pl

    cases = [case for case in plan.cases if case.runnable]
    if not cases:
        raise ChipdbError("there are no samples: no candidate has the parameters that are needed")
    with _writing(path) as (scratch, folder):
        pieces: list[Path] = []
        schema, done = pl.Schema(), 0
        for table in (table for case in cases for table in _samples(case, plan)):
            table.write_parquet(piece := folder / str(len(pieces)), compression="uncompressed")
            pieces.append(piece)
            progress(done := done + len(table), len(cases) * plan.sampling.samples)
            schema.update(table.schema)
        whole = pl.scan_parquet(pieces, schema=schema, missing_columns="insert", glob=False)
        whole.sink_parquet(scratch)


def _samples(case: Case, plan: Plan) -> Iterator["polars.DataFrame"]:
    import polars as pl

    columns: dict[str, Node] = {str(name): name for name, i in case.inputs.items() if i.varies}
    columns |= {label: node for label, (node, _) in case.quantities.items()}
    checks = {f"passes {r.name}": r.condition for r in case.runnable}
    program = compile_program(case, plan.sampling, [*columns.values(), *checks.values()])
    heads = [
        pl.struct(pl.lit(value).alias(axis) for axis, value in axes.items()).alias(name)
        for name, axes in (("parts", case.parts), ("sweep", case.sweep))
        if axes
    ]
    for first, size in blocks(plan.sampling.samples, _NUMBERS_IN_A_BLOCK // len(program.outputs)):
        values = program.evaluate(program.draw(first, size))
        passes = values[len(columns) :] > 0
        table = dict(zip([*columns, *checks], [*values[: len(columns)], *passes], strict=True))
        if not case.missing:
            table["passes all"] = passes.all(axis=0)
        number = pl.int_range(first, first + size).alias("board number")
        yield pl.DataFrame(table).select(*heads, number, pl.all())
