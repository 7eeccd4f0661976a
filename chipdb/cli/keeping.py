"""`remove`, `restore`, `rename` and `amend`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

import chipdb
from chipdb.cli.lookup import PartArgument
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import emit, say
from chipdb.core.errors import ChipdbError
from chipdb.reports.words import counted

if TYPE_CHECKING:
    from chipdb.api.history import Change

commands = typer.Typer()

NameArgument = Annotated[
    str, typer.Argument(metavar="NAME", help="A part, a family, or a document's file name or hash.")
]
ReasonOption = Annotated[str, typer.Option(metavar="TEXT", help="Why. It stays in the history.")]


@commands.command()
def remove(
    name: NameArgument,
    reason: ReasonOption = "",
    purge: Annotated[
        bool, typer.Option("--purge", help="Erase the whole document, for good. Asks first.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="With --purge: do not ask.")] = False,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Take a part, a family or a document out of use.

    Without its latest document, a part goes back to the revision before.

    Example: chipdb remove mx3540 --reason 'not for new designs'
    """
    database = chipdb.connect(db)
    if not purge:
        return _told(database.remove(name, reason=reason), output)
    from chipdb.api.keeping import document_of

    document, parts = document_of(database._store, name)
    shown = ", ".join(parts) if len(parts) <= 4 else counted(len(parts), "part")
    if not (yes or _agrees(f"Erase {document.name} ({shown}) and its corrections, for good?")):
        raise ChipdbError("nothing was erased; answer y, or add --yes")
    database.purge(document.sha256)
    return say(f"Erased {document.name}. Archives and backups that were made before still hold it.")


def _agrees(question: str) -> bool:
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    return bool(sys.stdin) and sys.stdin.readline().strip().casefold() in ("y", "yes")


@commands.command()
def restore(
    name: NameArgument,
    reason: ReasonOption = "restored",
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Bring back what was removed.

    Example: chipdb restore mx3540
    """
    _told(chipdb.connect(db).restore(name, reason=reason), output)


@commands.command()
def rename(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A part or a family.")],
    new: Annotated[str, typer.Argument(metavar="NEW")],
    reason: ReasonOption,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Rename a part or a family. The old name still finds it.

    Example: chipdb rename xr9012p-b XR9012B --reason 'as in our stock list'
    """
    _told(chipdb.connect(db).rename(old, new, reason=reason), output)


@commands.command()
def amend(
    part: PartArgument,
    reason: ReasonOption,
    vendor: Annotated[str | None, typer.Option(metavar="NAME", help="Or - for none.")] = None,
    kinds: Annotated[str | None, typer.Option(metavar="LIST", help="As charger,boost.")] = None,
    package: Annotated[str | None, typer.Option(metavar="LIST", help="As SOT-23-5.")] = None,
    pins: Annotated[str | None, typer.Option(metavar="LIST", help="All, as 1=VDD,2=GND.")] = None,
    document: Annotated[
        str | None, typer.Option(metavar="FILE", help="Which of its documents is in force.")
    ] = None,
    revert: Annotated[
        list[str] | None, typer.Option(metavar="FACT", help="Go back to it as read: vendor, ...")
    ] = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Correct a part's vendor, kinds, package or pins, or choose its document.

    Example: chipdb amend mx3540 --package SOT-23-5 --reason 'as drawn'
    """
    changes = chipdb.connect(db).amend(
        part,
        reason=reason,
        vendor=vendor,
        kinds=kinds,
        package=package,
        pins=pins,
        document=document,
        revert=revert or (),
    )
    _told(changes, output)


def _told(changes: "chipdb.Records[Change]", output: Format) -> None:
    emit(changes.fields(), output, lambda: map(_sentence, changes))


def _sentence(change: "Change") -> str:
    if change.event in ("removed", "restored"):
        whole = change.topic == "document"
        return f"{change.document.name if whole else change.part} is {change.event}."
    return f"{change.part}: {change.topic} {change.old or 'none'} → {change.new or 'none'}"
