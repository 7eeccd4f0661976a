"""`yield`, `runs` and `studies`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, progress, say
from chipdb.cli.settings import pairs
from chipdb.core.errors import ChipdbError
from chipdb.reports.targets import PAGES, SAMPLES, TABLES, target_format

if TYPE_CHECKING:
    from chipdb.api.studies import YieldResult

commands = typer.Typer()


def _option(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=meaning)


_Many = list[str] | None
_Study = Annotated[
    str | None, typer.Argument(metavar="STUDY", help="A study file, or a bundled study's name.")
]
_Parts = Annotated[_Many, _option("--part", "ROLE=PART", "A part, a family, a list A,B or '*'.")]
_Require = Annotated[_Many, _option("--require", "EXPR", "A condition that a board must meet.")]
_Set = Annotated[_Many, _option("--set", "NAME=VALUE", "A board value: 'r_prog=2k ±1%'.")]
_Sweep = Annotated[_Many, _option("--sweep", "NAME=A,B", "Run once for each board value.")]
_Assume = Annotated[
    _Many, _option("--assume", "ROLE.KEY=±30%", "A spread or a value, where a datasheet has none.")
]
_Conditions = Annotated[
    _Many, _option("--conditions", "ROLE.KEY=TEXT", "Choose among a key's rows: RPROG = 1k.")
]
_Samples = Annotated[str | None, _option("--samples", "N", "Boards to draw. Default: 1e6.")]
_Seed = Annotated[int | None, _option("--seed", "N", "Default: chosen at random, and printed.")]
_Distribution = Annotated[
    str | None,
    _option("--distribution", "NAME", "truncated (default), normal, uniform, triangular."),
]
_Rare = Annotated[bool, typer.Option("--rare", help="Estimate small rates by importance sampling.")]
_MinYield = Annotated[
    str | None, _option("--min-yield", "99.9%", "Exit with 1 if any lower bound is below this.")
]
_Repeat = Annotated[int | None, _option("--repeat", "RUN", "Repeat a recorded run exactly.")]
_Out = Annotated[Path | None, _option("--out", "FILE", "Write .parquet, .csv, .duckdb or .xlsx.")]
_SamplesOut = Annotated[
    Path | None, _option("--samples-out", "FILE", "Write every board, as .parquet.")
]
_Report = Annotated[Path | None, _option("--report", "FILE", "Write an offline .html page.")]
_Workers = Annotated[int | None, _option("--workers", "N", "Threads. Default: one for each core.")]
_Scheduler = Annotated[str | None, _option("--scheduler", "ADDRESS", "Run on a Dask cluster.")]


@commands.command("yield")
def yield_(
    study: _Study = None,
    part: _Parts = None,
    require: _Require = None,
    board: _Set = None,
    sweep: _Sweep = None,
    assume: _Assume = None,
    conditions: _Conditions = None,
    samples: _Samples = None,
    seed: _Seed = None,
    distribution: _Distribution = None,
    rare: _Rare = False,
    min_yield: _MinYield = None,
    repeat: _Repeat = None,
    out: _Out = None,
    samples_out: _SamplesOut = None,
    report: _Report = None,
    workers: _Workers = None,
    scheduler: _Scheduler = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Tell the worst case, and how many boards will work.

    \b
    Examples:
      chipdb yield --part charger=SUM6066 --part protector=XR9012 \\
          --require 'protector.v_overcharge > charger.v_float'
      chipdb yield thresholds --report yield.html
    """
    from chipdb.api.database import connect
    from chipdb.api.studies import Study, YieldJob
    from chipdb.cli.yield_view import view

    changes = {
        "parts": pairs("--part ROLE=PART", part, joined=True) or None,
        "requirements": require,
        "board": pairs("--set NAME=VALUE", board) or None,
        "sweep": {k: v.split(",") for k, v in pairs("--sweep NAME=A,B", sweep).items()} or None,
        "parameters": _parameters(assume, conditions),
        "samples": samples,
        "seed": seed,
        "distribution": distribution,
        "rare": rare or None,
        "min_yield": min_yield,
    }
    if repeat is not None and (study or any(value is not None for value in changes.values())):
        raise ChipdbError("--repeat runs a study as it was; it takes no study and no changes")
    _check_targets(out, samples_out, report)
    with connect(db) as database:
        if repeat is None:
            job = YieldJob(database, (Study.load(study) if study else Study()).updated(**changes))
        else:
            job = YieldJob.repeating(database, repeat)
        with progress("Drawing boards") as advance:
            result = job.run(workers=workers, scheduler=scheduler, progress=advance)
    _write(result, out, samples_out, report)
    emit(result.fields(), output, lambda: view(result))
    _conclude(result)


def _parameters(assume: _Many, conditions: _Many) -> dict[str, dict[str, str]] | None:
    tables: dict[str, dict[str, str]] = {}
    for key, given in (("assume", assume), ("conditions", conditions)):
        for name, value in pairs(f"--{key} ROLE.KEY=VALUE", given).items():
            tables.setdefault(name, {})[key] = value
    return tables or None


def _check_targets(out: Path | None, samples: Path | None, report: Path | None) -> None:
    """Refuse now what would else be refused after a long run."""
    for path, formats in ((out, TABLES), (samples, SAMPLES), (report, PAGES)):
        if path:
            target_format(path, formats)


def _write(
    result: "YieldResult", out: Path | None, samples: Path | None, report: Path | None
) -> None:
    if out:
        result.write(out)
    if samples:
        with progress("Writing samples") as advance:
            result.write_samples(samples, advance)
    if report:
        result.write_report(report)


def _conclude(result: "YieldResult") -> None:
    from chipdb.cli.yield_view import shortfalls

    for warning in result.warnings:
        say(f"warning: {warning}")
    say(
        f"Recorded as run {result.run}, seed {result.seed}."
        if result.run
        else f"Seed {result.seed}."
    )
    for line in shortfalls(result):
        say(line)
    if not result.meets_min_yield:
        raise typer.Exit(1)


@commands.command()
def runs(
    run: Annotated[int | None, typer.Argument(help="Print the summary of this run.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10**9, help="List at most this many.")] = 20,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """List the recorded yield runs, newest first, or print one.

    \b
    Examples:
      chipdb runs
      chipdb runs 3 --format json
      chipdb yield --repeat 3
    """
    from chipdb.api.database import connect
    from chipdb.api.runs import get_run, list_runs
    from chipdb.cli.runs_view import listing, recorded

    with connect(db) as database:
        if run is None:
            found = list_runs(database, limit=limit).fields()
            emit(found, output, lambda: listing(found))
        else:
            one = get_run(database, run)
            emit(one.summary, output, lambda: recorded(one))


@commands.command()
def studies(
    name: Annotated[str | None, typer.Argument(help="Print this study's file.")] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """List the bundled studies, or print one to start from.

    \b
    Example:
      chipdb studies thresholds > my-board.toml
    """
    from chipdb.sims.yields.study import Study

    if name:
        typer.echo(Study.load(name).source.text.encode(), nl=False)  # TOML is UTF-8 on any console
        return
    found = [
        {"name": label, "title": study.title, "description": study.description}
        for label, study in Study.bundled().items()
    ]

    def view() -> Iterable[Table]:
        return [
            Table(["Study", "Title"], [[f["name"], f["title"]] for f in found], whole=["Study"])
        ]

    emit(found, output, view)
