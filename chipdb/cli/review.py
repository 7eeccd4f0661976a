"""`review`, `correct` and `history`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

import chipdb
from chipdb.cli.loading import say_if_stale
from chipdb.cli.lookup import (
    ConditionsOption,
    ParameterArgument,
    PartArgument,
    RowOption,
)
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, say
from chipdb.cli.row_view import row_tables, short_name
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Row, Section
from chipdb.core.rows import format_values
from chipdb.reports.words import counted

if TYPE_CHECKING:
    from chipdb.api.history import Change

commands = typer.Typer()

_VALUE = "With its unit, or - for absent."


@commands.command()
def review(
    part: Annotated[str | None, typer.Argument(metavar="PART", help="Default: all parts.")] = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Show the rows in doubt, and the corrections that need another look.

    Example: chipdb review xr9012
    """
    from chipdb.api.history import parts_waiting

    database = chipdb.connect(db)
    rows = database.in_doubt(part)
    emit(rows.fields(), output, lambda: _doubts(rows))
    if waiting := parts_waiting(database._store, part):
        named = ", ".join(waiting) if len(waiting) <= 4 else counted(len(waiting), "part")
        say(f"Changes to {named} need another look; see chipdb history.")
    if rows:
        say("Settle one with: chipdb correct PART --row ID --confirm --reason TEXT")
    elif not waiting:
        say("Nothing is in doubt.")
    say_if_stale(database)


def _doubts(rows: Sequence["chipdb.StoredRow"]) -> Iterator[Table]:
    from chipdb.api.results import by_printed_line

    lines = [first for first, *_ in by_printed_line(rows)]
    for document in dict.fromkeys(row.document for row in lines):
        own = [row for row in lines if row.document == document]
        names = {row.qualified for row in own}
        title = f"{names.pop()} ({document.name})" if len(names) == 1 else document.name
        yield from row_tables(title, own, ids=True)


@commands.command()
def correct(
    part: PartArgument,
    parameter: ParameterArgument = None,
    *,
    reason: Annotated[str, typer.Option(help="Why. It stays in the history.")],
    low: Annotated[str | None, typer.Option("--min", metavar="VALUE", help=_VALUE)] = None,
    typ: Annotated[str | None, typer.Option("--typ", metavar="VALUE", help=_VALUE)] = None,
    high: Annotated[str | None, typer.Option("--max", metavar="VALUE", help=_VALUE)] = None,
    key: Annotated[str | None, typer.Option(help="The right vocabulary key, or -.")] = None,
    new_conditions: Annotated[
        str | None, typer.Option(metavar="TEXT", help="All the row's conditions, or -.")
    ] = None,
    conditions: ConditionsOption = "",
    row: RowOption = None,
    confirm: Annotated[bool, typer.Option("--confirm", help="A row in doubt is right.")] = False,
    revert: Annotated[bool, typer.Option("--revert", help="Go back to the row as read.")] = False,
    add: Annotated[bool, typer.Option("--add", help="Add a row that was missed.")] = False,
    section: Annotated[
        Section, typer.Option(metavar="NAME", help="With --add: the table of the row.")
    ] = Section.ELECTRICAL,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Supersede a value, confirm a row in doubt, or add a row.

    Prints the rows that changed, with those derived or inherited from them.

    \b
    Examples:
      chipdb correct mx3540 i_operating --max '8 uA' --reason 'vendor mail'
      chipdb correct sum6066 theta_ja --add --typ '80 C/W' --reason measured
    """
    if sum((confirm, revert, add or any((low, typ, high, key, new_conditions)))) > 1:
        raise ChipdbError("give new values, --confirm or --revert, but only one of these")
    if add and (parameter is None or key or row or new_conditions):
        raise ChipdbError(
            "--add takes a key or a name as PARAMETER, and no --key, --row or --new-conditions"
        )
    database = chipdb.connect(db)
    values: dict[str, Any] = {"min": low, "typ": typ, "max": high}
    if add and parameter:
        changed = database.add_row(
            part, parameter, reason=reason, conditions=conditions, section=section, **values
        )
    elif confirm or revert:
        act = database.confirm if confirm else database.revert
        changed = act(part, parameter, reason=reason, conditions=conditions, row=row)
    else:
        changed = database.correct(
            part,
            parameter,
            reason=reason,
            conditions=conditions,
            row=row,
            key=key,
            new_conditions=new_conditions,
            **values,
        )
    emit(changed.fields(), output, lambda: row_tables("Now", changed) if changed else ["Done."])


@commands.command()
def history(
    part: Annotated[
        str | None, typer.Argument(metavar="PART", help="Default: every part that has changed.")
    ] = None,
    parameter: ParameterArgument = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Show corrections, and what changed between revisions.

    Example: chipdb history xr9012p-b
    """
    changes = chipdb.connect(db).history(part, parameter)
    if not changes:
        say("Nothing has been corrected or revised.")
    emit(changes.fields(), output, lambda: _tables(changes))


def _tables(changes: Sequence["Change"]) -> Iterator[Table]:
    for part in dict.fromkeys(change.part for change in changes):
        own = [change for change in changes if change.part == part]
        waiting = [change for change in own if change.status == "needs_another_look"]
        yield Table(
            ("When", "Event", "What", "Change"),
            [_line(change) for change in own],
            title=part,
            whole=("When", "Event"),
            notes=list(dict.fromkeys(map(_advice, waiting))),
        )


def _advice(change: "Change") -> str:
    if change.topic:
        return "Settle it by saying it again, with chipdb amend, rename or remove."
    return "Settle it with chipdb correct: new values, --confirm or --revert."


def _line(change: "Change") -> tuple[str, str, str, str]:
    row, document = change.after or change.before, change.document
    day = f"{change.time.astimezone():%Y-%m-%d}"
    status = change.status.replace("_", " ")
    why = f"{change.reason} ({change.author})" if change.author else change.reason
    remarks = (why, "" if status == "current" else status.upper())
    if change.topic:
        is_whole = change.event in ("removed", "restored")
        subject = document.name if is_whole and change.topic == "document" else change.topic
        words = "" if is_whole else f"{change.old or 'none'}\n→ {change.new or 'none'}"
        return day, change.event, subject, "\n".join(filter(None, (words, *remarks)))
    if row is None:
        return day, change.event, " ".join((document.name, document.revision or "")), status
    sides = (change.before, change.after)
    moved = all(sides) and len({side.conditions for side in sides if side}) > 1
    rekeyed = all(sides) and len({side.key for side in sides if side}) > 1
    values = "\n→ ".join(dict.fromkeys(_side(side, moved, rekeyed) for side in sides))
    told = (values, *remarks)
    what = (short_name(row), "" if moved else row.own_conditions)
    return day, change.event, "\n".join(filter(None, what)), "\n".join(filter(None, told))


def _side(row: Row | None, with_conditions: bool, with_key: bool) -> str:
    if row is None:
        return "absent"
    at = f" at {row.conditions or 'no stated conditions'}" if with_conditions else ""
    return format_values(row) + at + (f" as {row.key or 'no key'}" if with_key else "")
