"""`chipdb check`."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import chipdb
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, say
from chipdb.cli.phrases import assumed, hanging, quantity_cell
from chipdb.cli.selection_options import AtOption
from chipdb.cli.settings import pairs
from chipdb.files.targets import PAGES, target_format

if TYPE_CHECKING:
    from chipdb.api.boards import BoardCheck

commands = typer.Typer()

_HEADINGS = {"fail": "Fails", "unknown": "Not proved", "pass": "Holds for every die"}
_RESISTORS = ("r_prog", "r_top", "r_bottom")


@commands.command()
def check(
    board: Annotated[
        Path, typer.Argument(metavar="BOARD", help="A .kicad_pcb, a netlist or a project.")
    ],
    part: Annotated[
        list[str] | None, typer.Option(metavar="REF=PART", help="Say which part a chip is.")
    ] = None,
    setting: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="What the file does not tell."),
    ] = None,
    at: AtOption = None,
    chips: Annotated[bool, typer.Option("--chips", help="List what was found instead.")] = False,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a page.")] = None,
    study: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the checks as a study to edit.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on a failure.")] = False,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Check the power circuits of a KiCad board.

    \b
    Example:
      chipdb check board.kicad_pcb --set cell.capacity=500mAh --at temp=0..60
    """
    parts, settings = pairs("--part REF=PART", part), pairs("--set NAME=VALUE", setting, lower=True)
    for path, endings in (report, PAGES), (study, ("toml",)):
        if path:
            target_format(path, endings)
    with chipdb.connect(db) as database:
        result = chipdb.check_board(database, board, parts=parts, settings=settings, at=at)
    # Files come first: printing ends the command if the reader of a pipe has left.
    for path, write in (study, result.write_study), (report, result.write_report):
        if path:
            write(path)
            say(f"Wrote {path}.")
    if chips:
        emit(result.chips(), output, lambda: _chips_view(result.chips()))
    else:
        emit(result.fields(), output, lambda: _view(result))
    if not result.outcomes and (chips or output != Format.TABLE):
        say(result.summary)
    if strict and (result.failed or not result.outcomes):
        raise typer.Exit(1)


def _view(result: "BoardCheck") -> Iterator[str]:
    yield hanging("", result.summary)
    width = max((len(outcome.refs[0]) for outcome in result.outcomes), default=0)
    for verdict, outcomes in groupby(result.outcomes, lambda outcome: outcome.worst_case):
        yield f"\n{_HEADINGS[verdict]}"
        for outcome in outcomes:
            said = f"{outcome.check.replace('_', ' ')}: {outcome.message}"
            yield hanging(f"  {outcome.refs[0]:{width}}  ", said)
    yield from assumed(result.assumptions)


def _chips_view(chips: Sequence[dict[str, Any]]) -> Iterator[Table]:
    rows = [
        [
            chip["ref"],
            chip["value"],
            chip["part"] or "not in the catalogue",
            ", ".join(chip["kinds"]),
            *(quantity_cell(chip[name], "Ω") for name in _RESISTORS),
        ]
        for chip in chips
    ]
    notes = [f"{c['ref']}: a resistance is unknown: {c['note']}" for c in chips if c["note"]]
    several = (chip for chip in chips if len(chip["candidates"]) > 1)
    notes += [f"{chip['ref']} may be {', '.join(chip['candidates'])}" for chip in several]
    columns = ["Ref", "Value", "Part", "Kinds", *_RESISTORS]
    yield Table(columns, rows, numeric=_RESISTORS, notes=[hanging("", note) for note in notes])
