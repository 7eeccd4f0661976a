"""`sql` and `export`."""

import re
import shutil
from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import chipdb
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Fields, Table, emit, ended_by_ctrl_c, say
from chipdb.files.cell_text import cell_text

if TYPE_CHECKING:
    from chipdb.api.exchange import View

commands = typer.Typer()

_ROWS_SHOWN = 500
_SHORT = 20
_HASH = re.compile(r"\b([0-9a-f]{12})[0-9a-f]{52}\b")


class FileFormat(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"
    JSON = "json"
    PARQUET = "parquet"
    DUCKDB = "duckdb"
    CHIPDB = "chipdb"


@commands.command()
def export(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="Ends in .csv, .xlsx, .json, .parquet, .duckdb or .chipdb."
        ),
    ],
    view: Annotated[
        str | None, typer.Option(metavar="NAME", help="Write this view, such as wide.")
    ] = None,
    query: Annotated[
        str | None, typer.Option(metavar="SQL", help="Write the result of this query.")
    ] = None,
    file_format: Annotated[
        FileFormat | None, typer.Option("--format", help="In place of the file's ending.")
    ] = None,
    db: DbOption = None,
) -> None:
    """Write the parameters, or the whole database, to a file.

    A .duckdb file gets every view. A .chipdb archive holds the documents, their earlier revisions,
    your changes and the yield runs, for ingest to read back.

    Example: chipdb export parts.xlsx
    """
    database = chipdb.connect(db)
    done = chipdb.export(database, file, format=file_format, view=view, query=query)
    say(f"Wrote {file}: {', '.join(f'{name} {count:,}' for name, count in done.counts.items())}.")


@commands.command()
def sql(
    query: Annotated[
        str | None,
        typer.Argument(metavar="[QUERY]", help="DuckDB SQL; with --views, the name of a view."),
    ] = None,
    list_views: Annotated[
        bool, typer.Option("--views", help="List the views, or one view's columns.")
    ] = False,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Query the parts and the recorded yield runs. A query only reads.

    \b
    Example:
      chipdb sql "SELECT part, r_on_typ FROM wide WHERE r_on_typ < 0.02"
    """
    if list_views or query is None:
        _describe(chipdb.views(*filter(None, [query])), output)
        return
    from chipdb.files.frames import plain_rows

    with ended_by_ctrl_c():
        frame = chipdb.sql(chipdb.connect(db), query)
    rows = list(plain_rows(frame.head(_ROWS_SHOWN) if output == Format.TABLE else frame))
    numeric = [name for name, kind in frame.schema.items() if kind.is_numeric()]
    emit(rows, output, lambda: _result_tables(rows, numeric))
    if not rows:
        say("No rows.")
    elif len(rows) < frame.height:
        say(f"The first {len(rows)} of {frame.height:,} rows; --format csv gives them all.")


def _describe(views: Sequence["View"], output: Format) -> None:
    if len(views) > 1:
        emit(({"view": view.name, "about": view.about} for view in views), output)
        say("The columns of one: chipdb sql --views parameters")
    else:
        columns = views[0].columns
        emit(({"column": c.name, "type": c.type, "about": c.about} for c in columns), output)


def _result_tables(rows: Sequence[Fields], numeric: Sequence[str]) -> Iterator[Table]:
    """One table, or where that would break words, a small one for each row."""
    texts = [{name: _shown(value) for name, value in row.items()} for row in rows]
    columns = {name: [name, *(row[name] for row in texts)] for name in next(iter(texts), {})}
    whole = [name for name, cells in columns.items() if max(map(len, cells)) <= _SHORT]
    needed = sum(min(max(map(len, cells)), _SHORT) + 2 for cells in columns.values())
    if needed - 2 <= shutil.get_terminal_size().columns:
        # A column that was asked for stays, also if it is NULL throughout.
        lines = [[text or "-" for text in row.values()] for row in texts]
        yield Table(list(columns), lines, numeric=numeric, whole=whole)
        return
    for row in texts:
        first, *rest = row.items()
        yield Table(first, [pair for pair in rest if pair[1]] or [first], whole=first[:1])


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.9g}"
    return _HASH.sub(r"\1…", cell_text(value))
