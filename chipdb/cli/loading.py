"""`init`, `extract` and `ingest`."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import chipdb
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, progress, say
from chipdb.cli.row_view import row_tables
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet
from chipdb.core.rows import row_fields
from chipdb.reports.words import counted

if TYPE_CHECKING:
    from chipdb.api.loading import IngestReport

commands = typer.Typer()

_NOTICES_SHOWN = 10

PartOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="The part's name, if the reader gets it wrong.")
]


@commands.command()
def init(
    empty: Annotated[
        bool, typer.Option("--empty", help="Leave out the five core families.")
    ] = False,
    library: Annotated[
        bool, typer.Option("--library", help="Add the library of real parts, or update it.")
    ] = False,
    db: DbOption = None,
) -> None:
    """Create or upgrade the database, and load or update the bundled parts.

    Nothing that it holds is removed, and corrections stay.

    Example: chipdb init --library --db chips.db
    """
    from chipdb.api import database

    opened = database.init(db, empty=empty, library=library)
    say(f"{opened} is ready, with {counted(opened.count(), 'part')}.")
    say_if_stale(opened)


def say_if_stale(database: "chipdb.Database") -> None:
    if stale := database.stale():
        say(
            f"note: an older chipdb read {counted(len(stale), 'stored file')}. To read anew, "
            "keeping corrections: chipdb ingest --stored"
        )


@commands.command()
def extract(
    file: Annotated[Path, typer.Argument(readable=False, help="A datasheet or parameter sheet.")],
    part: PartOption = None,
    output: FormatOption = Format.TABLE,
    db: Annotated[str | None, typer.Option(hidden=True)] = None,  # scripts pass it to every command
) -> None:
    """Print the rows of a datasheet, without storing them.

    Example: chipdb extract datasheets/zz1234.pdf --format csv
    """
    sheet = chipdb.extract(file, part=part)
    emit(map(row_fields, sheet.rows), output, lambda: _printed_tables(sheet))
    for problem in sheet.problems:
        say(f"warning: {file.name}: {problem}")


def _printed_tables(sheet: Datasheet) -> Iterator[Table]:
    for name in dict.fromkeys(row.part for row in sheet.rows):
        rows = [row for row in sheet.rows if row.part == name]
        yield from row_tables(name or sheet.document.name, rows)


@commands.command()
def ingest(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(readable=False, help="Datasheets, parameter sheets, exports or folders."),
    ] = None,
    stored: Annotated[
        bool, typer.Option("--stored", help="Read anew the stored files that an older chipdb read.")
    ] = False,
    part: PartOption = None,
    supersedes: Annotated[
        str | None, typer.Option(metavar="PART", help="The file is a new revision of this part.")
    ] = None,
    separate: Annotated[
        bool, typer.Option("--separate", help="The file is another vendor's part of a known name.")
    ] = False,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Processes that read. Default: one for each core.")
    ] = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Store datasheets, folders of them, or parameter sheets.

    A file that cannot be read is reported and the others go in; the exit status is then 2.

    Example: chipdb ingest datasheets/
    """
    if stored == bool(paths) or (stored and (part or supersedes or separate)):
        raise ChipdbError("name the files to ingest, or give --stored by itself")
    database = chipdb.connect(db)
    with progress("Reading") as advance:
        report = (
            database.reread(progress=advance)
            if stored
            else database.ingest(
                *paths or (),
                part=part,
                supersedes=supersedes,
                separate=separate,
                workers=workers or os.cpu_count() or 1,
                progress=advance,
            )
        )
    emit(report.fields(), output, lambda: _summary(report) if report.stored else [])
    for failure in report.failures:
        named = Path(failure.file).name in failure.message
        say(f"error: {failure.message}" if named else f"error: {failure.file}: {failure.message}")
    if not stored:
        say_if_stale(database)
    elif not report.stored and not report.failures:
        say("Every stored file is up to date.")
    if report.failures:
        raise typer.Exit(2)


def _summary(report: "IngestReport") -> Iterator[Table | str]:
    results = {"reread": "read again", "attached": "known; file attached"}
    lines = [
        (
            s.document.name,
            ", ".join(s.parts) if len(s.parts) <= 4 else counted(len(s.parts), "part"),
            str(s.rows or ""),
            str(s.rows_in_doubt or ""),
            results.get(s.outcome, s.outcome),
        )
        for s in report.stored
    ]
    yield Table(
        ("File", "Parts", "Rows", "In doubt", "Result"), lines, numeric=("Rows", "In doubt")
    )
    yield ""
    for stored in report.stored:
        remarks = [*map(str, stored.problems), *stored.notices[:_NOTICES_SHOWN]]
        if len(stored.notices) > _NOTICES_SHOWN:
            remarks.append(
                f"{len(stored.notices) - _NOTICES_SHOWN:,} more notices in --format json"
            )
        yield from (f"{stored.document.name}: {remark}" for remark in remarks)
    rows = sum(stored.rows for stored in report.stored)
    doubts = sum(stored.rows_in_doubt for stored in report.stored)
    # The problems of a sheet are columns and cells, which the lines above have named.
    datasheets = (s for s in report.stored if not s.document.extractor.startswith("sheet"))
    unread = sum(len(stored.problems) for stored in datasheets)
    failed = f"; {counted(len(report.failures), 'file')} failed" if report.failures else ""
    yield (
        f"{counted(rows, 'row')} stored, {doubts:,} in doubt, "
        f"{counted(unread, 'table')} not read{failed}."
    )
