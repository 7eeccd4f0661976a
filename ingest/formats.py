"""Which reader a file goes to."""

from pathlib import PurePath

from chipdb.core.records import Datasheet
from chipdb.ingest import datasheet
from chipdb.ingest.sheets import parameter_sheet

SUFFIXES = (".pdf", ".txt", ".md", ".markdown", ".html", ".htm", *parameter_sheet.SUFFIXES)
"""The files of a folder that are worth reading."""


def read_file(name: str, content: bytes, *, part: str | None = None) -> list[Datasheet]:
    read = parameter_sheet.read_sheet if _is_sheet(name) else datasheet.read_datasheet
    return [read(name, content, part=part)]


def extractor_of(name: str) -> str:
    return parameter_sheet.EXTRACTOR if _is_sheet(name) else datasheet.EXTRACTOR


def _is_sheet(name: str) -> bool:
    return PurePath(name).suffix.lower() in parameter_sheet.SUFFIXES
