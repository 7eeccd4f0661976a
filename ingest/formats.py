"""Which reader a file goes to."""

from pathlib import PurePath

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet
from chipdb.files.headers import HeaderError
from chipdb.ingest import datasheet
from chipdb.ingest.sheets import parameter_sheet
from chipdb.ingest.sheets.lists.reader import read_list

SUFFIXES = (".pdf", ".txt", ".md", ".markdown", ".html", ".htm", *parameter_sheet.SUFFIXES)
"""The files of a folder that are worth reading."""


def read_file(name: str, content: bytes, *, part: str | None = None) -> list[Datasheet]:
    read = _read_table if _is_sheet(name) else datasheet.read_datasheet
    return [read(name, content, part=part)]


def _read_table(name: str, content: bytes, *, part: str | None) -> Datasheet:
    """A table that lacks the header of a parameter sheet may be a distributor's list."""
    try:
        return parameter_sheet.read_sheet(name, content, part=part)
    except HeaderError as as_sheet:
        try:
            listed = read_list(name, content)
        except HeaderError:
            raise as_sheet from None
    if part:
        raise ChipdbError(f"{name} is a list, and names its own parts; leave out --part")
    return listed


def extractor_of(name: str) -> str:
    return parameter_sheet.EXTRACTOR if _is_sheet(name) else datasheet.EXTRACTOR


def _is_sheet(name: str) -> bool:
    return PurePath(name).suffix.lower() in parameter_sheet.SUFFIXES
