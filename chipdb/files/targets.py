"""The files that results go to: checked before the work is done, and written whole."""

import os
from collections.abc import Sequence
from pathlib import Path

from chipdb.core.errors import ChipdbError
from chipdb.files.disk import written_whole

FilePath = str | os.PathLike[str]

TABLES = ("csv", "xlsx", "json", "parquet", "duckdb")
PAGES = ("html", "htm")
PLOTS = ("png", "svg", "pdf")
SAMPLES = ("parquet",)


def target_format(path: FilePath, formats: Sequence[str], format: str | None = None) -> str:
    """`format`, or else the one that the file's ending names. Refuses what cannot be written."""
    chosen = (format or Path(path).suffix.removeprefix(".")).lower()
    if chosen not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        choice = f"one of {endings}" if len(formats) > 1 else endings
        raise ChipdbError(f"cannot tell how to write {path}: end its name in {choice}")
    if os.path.isdir(path):
        raise ChipdbError(f"cannot write {path}: it is a folder; name a file in it")
    if not os.access(Path(path).parent, os.W_OK):
        raise ChipdbError(f"cannot write {path}: name a file in a folder that you may write to")
    return chosen


def write_page(path: FilePath, page: str) -> None:
    target_format(path, PAGES)
    with written_whole(path) as scratch:
        scratch.write_text(page, "utf-8")
