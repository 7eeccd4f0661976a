"""`correct` and `history`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

import chipdb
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

if TYPE_CHECKING:
    from chipdb.api.history import Change

commands = typer.Typer()

_VALUE = "With its unit, or - for absent."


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
      chipdb correct tp4056 --row 5aa2a2 --confirm --reason 'checked the page'
      chipdb correct sum6066 theta_ja --add --typ '80 C/W' --reason measured
    """
    if sum((confirm, revert, add or any((low, typ, high, key)))) > 1:
        raise ChipdbError("give new values, --confirm or --revert, but only one of these")
    if add and (parameter is None or key or row):
        raise ChipdbError("--add takes a key or a name as PARAMETER, and no --key or --row")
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
            part, parameter, reason=reason, conditions=conditions, row=row, key=key, **values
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
        stale = any(change.status == "needs_another_look" for change in own)
        yield Table(
            ("When", "Event", "What", "Change"),
            [_line(change) for change in own],
            title=part,
            whole=("When", "Event"),
            notes=["Settle it with chipdb correct: new values, --confirm or --revert."] * stale,
        )


def _line(change: "Change") -> tuple[str, str, str, str]:
    row, document = change.after or change.before, change.document
    day = f"{change.time.astimezone():%Y-%m-%d}"
    status = change.status.replace("_", " ")
    if row is None:
        return day, change.event, " ".join((document.name, document.revision or "")), status
    sides = (change.before, change.after)
    moved = all(sides) and len({side.conditions for side in sides if side}) > 1
    rekeyed = all(sides) and len({side.key for side in sides if side}) > 1
    values = "\n→ ".join(dict.fromkeys(_side(side, moved, rekeyed) for side in sides))
    why = f"{change.reason} ({change.author})" if change.author else change.reason
    told = (values, why, "" if status == "current" else status.upper())
    what = (short_name(row), "" if moved else row.own_conditions)
    return day, change.event, "\n".join(filter(None, what)), "\n".join(filter(None, told))


def _side(row: Row | None, with_conditions: bool, with_key: bool) -> str:
    if row is None:
        return "absent"
    at = f" at {row.conditions or 'no stated conditions'}" if with_conditions else ""
    return format_values(row) + at + (f" as {row.key or 'no key'}" if with_key else "")
