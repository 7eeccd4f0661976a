"""Polars frames written as files, whole or not at all."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date, time
from pathlib import Path
from typing import Any

import polars as pl

from chipdb.core.errors import ChipdbError
from chipdb.files.cell_text import cell_text, csv_cell
from chipdb.files.disk import written_whole
from chipdb.files.targets import TABLES, FilePath, target_format

Tables = Mapping[str, pl.DataFrame]

_XLSX_ROWS, _XLSX_COLUMNS, _XLSX_CHARACTERS = 1_048_575, 16_384, 32_767
_XLSX_EXACT = 10**15
_IN_USE = re.compile("set lock|already open|another process")


class ArrowStream:
    """A frame as DuckDB takes it without pyarrow, which it would import for a bare frame."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


def write_tables(path: FilePath, tables: Tables, format: str | None = None) -> None:
    """XLSX and DuckDB files hold all of `tables`. The other formats hold the first."""
    chosen = target_format(path, TABLES, format)
    with written_whole(path) as scratch:
        _WRITERS[chosen](scratch, tables)
        if chosen == "duckdb":
            _release_duckdb(Path(path))


def plain_rows(frame: pl.DataFrame) -> Iterator[dict[str, object]]:
    """The rows as JSON can hold them: times are ISO text, and what is not finite is absent."""
    unusual = [name for name, kind in frame.schema.items() if not _is_plain(kind)]
    floats = pl.selectors.float().fill_nan(None).replace([math.inf, -math.inf], None)
    for row in frame.with_columns(floats).iter_rows(named=True):
        yield row | {name: _plain(row[name]) for name in unusual}


def _is_plain(kind: pl.DataType) -> bool:
    return kind.is_integer() or kind.is_float() or kind in (pl.String, pl.List(pl.String))


def _plain(value: Any) -> object:
    match value:
        case list():
            return [_plain(item) for item in value]
        case dict():
            return {str(name): _plain(item) for name, item in value.items()}
        case float():
            return value if math.isfinite(value) else None
        case date() | time():
            return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)


def _first(tables: Tables) -> pl.DataFrame:
    return next(iter(tables.values()))


def _write_csv(path: Path, tables: Tables) -> None:
    frame = _first(tables)
    cells = pl.DataFrame([_csv_cells(column).alias(csv_cell(column.name)) for column in frame])
    absent = '""' if frame.width == 1 else ""  # an empty line would be no row
    try:
        with path.open("wb") as file:
            # Without the byte-order mark, Excel shows µ, Ω and Chinese in the wrong code page.
            cells.write_csv(file, include_bom=True, line_terminator="\r\n", null_value=absent)
    except pl.exceptions.PolarsError as error:
        raise OSError(str(error)) from error


def _csv_cells(column: pl.Series) -> pl.Series:
    """`csv_cell` of each value. Polars does what it can, and Python each other value only once."""
    if column.dtype.is_integer() or column.dtype == pl.Boolean:
        return column
    if column.dtype == pl.List(pl.String):
        column = column.list.eval(pl.element().fill_null("")).list.join("; ")
    if column.dtype == pl.String:
        suspects = column.filter(column.str.contains(r"^['=@\t\r+-]")).unique()
        return column.replace({"": None} | {text: csv_cell(text) for text in suspects})
    if column.dtype.is_float():
        finite = column.filter(column.is_finite()).unique()
        texts = pl.Series(list(map(str, finite)), dtype=pl.String)
        return column.replace_strict(finite, texts, default=None, return_dtype=pl.String)
    rows = plain_rows(column.to_frame())
    return pl.Series([csv_cell(row[column.name]) or None for row in rows], dtype=pl.String)


def _write_json(path: Path, tables: Tables) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("[")
        for number, row in enumerate(plain_rows(_first(tables))):
            file.write(("," if number else "") + "\n" + json.dumps(row, ensure_ascii=False))
        file.write("\n]\n")


def _write_parquet(path: Path, tables: Tables) -> None:
    try:
        with path.open("wb") as file:
            _first(tables).write_parquet(file)
    except pl.exceptions.PolarsError as error:
        raise OSError(str(error)) from error


def _write_duckdb(path: Path, tables: Tables) -> None:
    import duckdb

    settings: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "storage_compatibility_version": "v1.0.0",  # so that an older DuckDB opens it too
    }
    try:
        with duckdb.connect(path.resolve(), config=settings) as database:
            for name, frame in tables.items():
                database.from_arrow(ArrowStream(frame)).create(name)
            database.execute("CHECKPOINT")  # closing would do this, but hide a failure
    except duckdb.Error as error:
        raise OSError(str(error)) from error
    finally:
        Path(f"{path}.wal").unlink(missing_ok=True)


def _release_duckdb(path: Path) -> None:
    """DuckDB would replay the old file's log onto the new one; and an open file writes a log."""
    import duckdb

    # A connection of this process has other settings than these, and so refuses too.
    settings: dict[str, Any] = {"enable_external_access": False, "custom_user_agent": "chipdb"}
    try:
        if path.is_file():
            duckdb.connect(path.resolve(), config=settings).close()
    except duckdb.Error as error:  # any other error says that it is no database, or a damaged one
        if isinstance(error, duckdb.ConnectionException) or _IN_USE.search(str(error)):
            raise OSError("it is open in a program; close it there, or name another file") from None
    Path(f"{path}.wal").unlink(missing_ok=True)


def _write_xlsx(path: Path, tables: Tables) -> None:
    import xlsxwriter

    for name, frame in tables.items():
        if frame.height > _XLSX_ROWS or frame.width > _XLSX_COLUMNS:
            raise ChipdbError(
                f"{name} has {frame.height:,} rows of {frame.width:,} columns, too many for a "
                "worksheet; write CSV or Parquet"
            )
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            bold = book.add_format({"bold": True, "bottom": 1})
            for name, frame in tables.items():
                _fill(book.add_worksheet(name), frame, bold)
    except xlsxwriter.exceptions.XlsxFileError as error:
        raise OSError(str(error)) from error


def _fill(sheet: Any, frame: pl.DataFrame, bold: Any) -> None:
    sample = list(plain_rows(frame.head(200)))
    for column, name in enumerate(frame.columns):
        longest = max((len(cell_text(row[name])) for row in sample), default=0)
        sheet.set_column(column, column, min(max(longest, len(name) + 2) + 2, 40))
        sheet.write_string(0, column, name, bold)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
    for number, row in enumerate(plain_rows(frame), 1):
        for column, value in enumerate(row.values()):
            # A seed has more digits than a spreadsheet's numbers, so it goes in as text.
            if type(value) is float or (type(value) is int and abs(value) < _XLSX_EXACT):
                sheet.write_number(number, column, value)
            elif len(text := cell_text(value)) > _XLSX_CHARACTERS:
                name = frame.columns[column]
                raise ChipdbError(f"a text in {name} is too long for XLSX; write CSV or Parquet")
            elif text:
                _write_text(sheet, number, column, text)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Never `write`, which makes a formula of `=1+1`."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass this on as XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)


_WRITERS: dict[str, Callable[[Path, Tables], None]] = {
    "csv": _write_csv,
    "xlsx": _write_xlsx,
    "json": _write_json,
    "parquet": _write_parquet,
    "duckdb": _write_duckdb,
}
