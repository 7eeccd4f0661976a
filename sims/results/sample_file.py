"""Writing every board of a run to a file, which appears whole or not at all."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from chipdb.core.errors import ChipdbError
from chipdb.expressions import Node
from chipdb.files.disk import written_whole
from chipdb.files.targets import SAMPLES, FilePath, target_format
from chipdb.sims.results.counting import Progress
from chipdb.sims.sampling.program import blocks, compile_program
from chipdb.sims.study.cases import Case
from chipdb.sims.study.plan import Plan

if TYPE_CHECKING:
    import polars

_NUMBERS_IN_A_BLOCK = 4_000_000


@contextmanager
def _writing(path: FilePath) -> Iterator[tuple[Path, Path]]:
    """The file to write, and a folder beside it for pieces, since /tmp may be held in memory."""
    import polars as pl

    with written_whole(path) as scratch, tempfile.TemporaryDirectory(dir=scratch.parent) as folder:
        try:
            yield scratch, Path(folder)
        except pl.exceptions.ComputeError as error:  # a full disk, among others
            raise OSError(str(error)) from error


def write_samples(path: FilePath, plan: Plan, progress: Progress) -> None:
    """The very boards that the run counted, drawn again a block at a time."""
    import polars as pl

    target_format(path, SAMPLES)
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
