"""Commands for choosing a part: compare, find, alternatives and lint."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, TypeVar

import typer

import chipdb
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import emit, say
from chipdb.cli.selection_options import AtOption

commands = typer.Typer()

_Found = TypeVar("_Found")
LimitOption = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="The most parts to print; 0 for all. Tables stop early."),
]


@commands.command()
def spec(
    part: Annotated[str, typer.Argument(metavar="PART", help="A part, family or order code.")],
    keys: Annotated[
        list[str] | None, typer.Argument(metavar="[KEY...]", help="Default: all that it has.")
    ] = None,
    at: AtOption = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Show what a part promises at an operating point: one value for each key.

    \b
    Example:
      chipdb spec TP4056 --at r_prog=1.2k --at temp=0..60
    """
    from chipdb.api.answers import values_at

    with chipdb.connect(db) as database:
        answers = values_at(database, part, *keys or (), at=at)
    emit(answers.fields(), output)


@commands.command()
def compare(
    parts: Annotated[list[str], typer.Argument(metavar="PART...", help="Parts or families.")],
    diff: Annotated[bool, typer.Option("--diff", help="Only what differs.")] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an offline HTML page with bars.")
    ] = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Put parts side by side, aligned by parameter.

    \b
    Example:
      chipdb compare XR9012P-B MW9608 MX3540 --diff --report protectors.html
    """
    from chipdb.cli import selection_views as views

    with chipdb.connect(db) as database:
        comparison = chipdb.compare(database, *parts, diff=diff)
    if report:
        chipdb.comparison_report(comparison, report)
        say(f"Wrote {report}.")
    records = views.side_by_side(comparison) if output == Format.MARKDOWN else comparison.fields()
    emit(records, output, lambda: views.comparison(comparison))


@commands.command()
def find(
    constraints: Annotated[
        list[str] | None,
        typer.Argument(metavar="CONSTRAINT...", help="A bare key must hold for every die."),
    ] = None,
    kind: Annotated[str | None, typer.Option(help="Such as protector or charger.")] = None,
    package: Annotated[str | None, typer.Option(help="Such as SOT-23-6, or just DFN.")] = None,
    vendor: Annotated[str | None, typer.Option(help="The vendor's name, or part of it.")] = None,
    conditions: Annotated[
        str, typer.Option(help="Use only rows at these, such as 'VDD = 3.6 V'.", show_default=False)
    ] = "",
    sort: Annotated[
        str | None, typer.Option(metavar="KEY", help="r_on, r_on.max, or -r_on for largest first.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show failing parts too.")] = False,
    limit: LimitOption = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """List the parts that meet constraints, then those that might.

    \b
    Examples:
      chipdb find 'i_overcurrent >= 5.5 A' --kind protector --sort r_on
      chipdb find 'i_charge.typ >= 500 mA @ RPROG = 3.3k' 'v_float < 4.25 V' --explain
    """
    from chipdb.cli import selection_views as views
    from chipdb.selection.constraints import parse_constraint

    with chipdb.connect(db) as database:
        matches = chipdb.find(
            database,
            *constraints or (),
            kind=kind,
            package=package,
            vendor=vendor,
            conditions=conditions,
            sort=sort,
            explain=explain,
        )
    shown = _first(matches, limit, 50 if output == Format.TABLE else 0)
    emit((match.fields() for match in shown), output, lambda: views.matches(shown))
    _say_rest(len(shown), len(matches))
    for text in constraints or ():
        for caution in parse_constraint(text).cautions:
            say(f"warning: {caution}")
    if not matches:
        say("No part matches." + ("" if explain else " With --explain, those that fail are shown."))


@commands.command()
def alternatives(
    part: Annotated[str, typer.Argument(metavar="PART", help="The part to replace.")],
    limit: LimitOption = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Rank second sources for a part, and say where each is worse.

    \b
    Example:
      chipdb alternatives XR9012P-B
    """
    from chipdb.cli import selection_views as views

    with chipdb.connect(db) as database:
        ranked = chipdb.alternatives(database, part)
    shown = _first(ranked, limit, 10 if output == Format.TABLE else 0)
    emit((found.fields() for found in shown), output, lambda: views.alternatives(shown))
    _say_rest(len(shown), len(ranked))
    if not ranked:
        say(f"No other part in the database does the job of {part}.")


@commands.command()
def lint(
    parts: Annotated[
        list[str] | None, typer.Argument(metavar="[PART...]", help="Default: every part.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on a finding.")] = False,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Show where a datasheet contradicts itself.

    \b
    Example:
      chipdb lint MX3540 SUM6066
    """
    from chipdb.cli import selection_views as views

    with chipdb.connect(db) as database:
        findings = chipdb.lint(database, *parts or ())
    emit(findings.fields(), output, lambda: views.findings(findings))
    if not findings:
        say("No contradiction found.")
    elif strict:
        raise typer.Exit(1)


def _first(found: Sequence[_Found], limit: int | None, default: int) -> Sequence[_Found]:
    return found[: (default if limit is None else limit) or None]


def _say_rest(shown: int, total: int) -> None:
    if shown < total:
        say(f"{shown:,} of {total:,} parts shown; --limit 0 shows all.")
