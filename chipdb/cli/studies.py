"""`yield`, `runs` and `studies`."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import chipdb
from chipdb.cli.option_groups import GroupedHelp, with_groups
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, progress, say
from chipdb.cli.settings import pairs
from chipdb.core.errors import ChipdbError
from chipdb.files.targets import PAGES, SAMPLES, TABLES, target_format

if TYPE_CHECKING:
    from chipdb.api.studies import YieldResult

commands = typer.Typer()


def _option(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=meaning)


_Many = list[str] | None


@dataclass(frozen=True)
class _Question:
    """What is asked."""

    study: Annotated[
        str | None, typer.Argument(metavar="STUDY", help="A study file, or a bundled study's name.")
    ] = None
    part: Annotated[_Many, _option("--part", "ROLE=PART", "A part, a family, A,B or '*'.")] = None
    require: Annotated[_Many, _option("--require", "EXPR", "What a board must meet.")] = None
    board: Annotated[_Many, _option("--set", "NAME=VALUE", "A value: 'r_prog=2k ±1%'.")] = None
    at: Annotated[
        _Many, _option("--at", "NAME=VALUE", "The point: temp=0..60, or charger.r_prog=2k.")
    ] = None
    sweep: Annotated[_Many, _option("--sweep", "NAME=A,B", "Run for each board value.")] = None
    assume: Annotated[
        _Many, _option("--assume", "ROLE.KEY=±30%", "A spread or value that a datasheet lacks.")
    ] = None
    conditions: Annotated[
        _Many, _option("--conditions", "ROLE.KEY=TEXT", "Choose among a key's rows: RPROG = 1k.")
    ] = None
    min_yield: Annotated[
        str | None, _option("--min-yield", "99.9%", "Exit with 1 if a lower bound is below this.")
    ] = None


@dataclass(frozen=True)
class _Sampling:
    """How boards are drawn."""

    samples: Annotated[str | None, _option("--samples", "N", "How many. Default: 1e6.")] = None
    seed: Annotated[int | None, _option("--seed", "N", "Default: random, and printed.")] = None
    distribution: Annotated[
        str | None,
        _option("--distribution", "NAME", "truncated (default), normal, uniform, triangular."),
    ] = None
    rare: Annotated[
        bool, typer.Option("--rare", help="Estimate small rates by importance sampling.")
    ] = False


@dataclass(frozen=True)
class _Running:
    """How it runs."""

    repeat: Annotated[int | None, _option("--repeat", "RUN", "Repeat a recorded run.")] = None
    workers: Annotated[int | None, _option("--workers", "N", "Threads. Default: all cores.")] = None
    scheduler: Annotated[str | None, _option("--scheduler", "ADDRESS", "A Dask cluster.")] = None


@dataclass(frozen=True)
class _Files:
    """Files to write."""

    out: Annotated[
        Path | None, _option("--out", "FILE", "The results: .parquet, .csv, .duckdb or .xlsx.")
    ] = None
    samples_out: Annotated[
        Path | None, _option("--samples-out", "FILE", "Every board, as .parquet.")
    ] = None
    report: Annotated[Path | None, _option("--report", "FILE", "An offline .html page.")] = None

    def check(self) -> None:
        """Refuse now what would else be refused after a long run."""
        for path, formats in (self.out, TABLES), (self.samples_out, SAMPLES), (self.report, PAGES):
            if path:
                target_format(path, formats)

    def write(self, result: "YieldResult") -> None:
        if self.out:
            result.write(self.out)
        if self.samples_out:
            with progress("Writing samples") as advance:
                result.write_samples(self.samples_out, advance)
        if self.report:
            result.write_report(self.report)


@commands.command("yield", cls=GroupedHelp)
@with_groups
def yield_(
    asked: _Question,
    sampling: _Sampling,
    running: _Running,
    files: _Files,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Tell the worst case, and how many boards will work.

    \b
    Examples:
      chipdb yield --part charger=SUM6066 --part protector=XR9012 \\
          --require 'protector.v_overcharge > charger.v_float'
      chipdb yield thresholds --at temp=0..45 --report yield.html
    """
    from chipdb.cli.yield_view import view

    changes = _changes(asked) | asdict(sampling) | {"rare": sampling.rare or None}
    is_changed = asked.study or any(value is not None for value in changes.values())
    if running.repeat is not None and is_changed:
        raise ChipdbError("--repeat runs a study as it was; it takes no study and no changes")
    files.check()
    with chipdb.connect(db) as database:
        if running.repeat is None:
            study = chipdb.Study.load(asked.study) if asked.study else chipdb.Study()
            job = chipdb.YieldJob(database, study.updated(**changes))
        else:
            job = chipdb.YieldJob.repeating(database, running.repeat)
        with progress("Drawing boards") as advance:
            result = job.run(workers=running.workers, scheduler=running.scheduler, progress=advance)
    files.write(result)
    emit(result.fields(), output, lambda: view(result))
    _conclude(result)


def _changes(asked: _Question) -> dict[str, Any]:
    """The options as the keys of a study file; None where one is not given."""
    parameters: dict[str, dict[str, str]] = {}
    for key, given in (("assume", asked.assume), ("conditions", asked.conditions)):
        for name, value in pairs(f"--{key} ROLE.KEY=VALUE", given).items():
            parameters.setdefault(name, {})[key] = value
    sweeps = pairs("--sweep NAME=A,B", asked.sweep)
    return {
        "parts": pairs("--part ROLE=PART", asked.part, joined=True) or None,
        "requirements": asked.require,
        "board": pairs("--set NAME=VALUE", asked.board) or None,
        "at": _point(asked.at) or None,
        "sweep": {name: values.split(",") for name, values in sweeps.items()} or None,
        "parameters": parameters or None,
        "min_yield": asked.min_yield,
    }


def _point(options: _Many) -> dict[str, str]:
    """One option may hold several, as in `temp=60, v_in=5`."""
    pieces = [piece for text in options or () for piece in re.split(r"[,;](?=[^=,;]+=)", text)]
    return pairs("--at NAME=VALUE", pieces)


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
      chipdb runs 1 --format json
      chipdb yield --repeat 1
    """
    from chipdb.cli.runs_view import listing, recorded

    with chipdb.connect(db) as database:
        if run is None:
            found = chipdb.list_runs(database, limit=limit).fields()
            emit(found, output, lambda: listing(found))
        else:
            one = chipdb.get_run(database, run)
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
    from chipdb.sims.study.definition import Study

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
