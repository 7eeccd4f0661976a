"""Which reader a file goes to."""

from pathlib import PurePath

from chipdb.core.records import Datasheet
from chipdb.ingest import sheet
from chipdb.ingest.datasheet import read_datasheet

SUFFIXES = (".pdf", ".txt", ".md", ".markdown", ".html", ".htm", *sheet.SUFFIXES)
"""The files of a folder that are worth reading."""


def read_file(name: str, content: bytes, *, part: str | None = None) -> list[Datasheet]:
    read = sheet.read_sheet if PurePath(name).suffix.lower() in sheet.SUFFIXES else read_datasheet
    return [read(name, content, part=part)]
