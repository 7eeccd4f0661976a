"""`chipdb ingest` of a folder of PDFs, against pdfplumber's `extract_tables` in one process.

Usage: python benchmarks/reading.py FOLDER        (needs the `benchmark` extra)
"""

import logging
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pdfplumber

CHIPDB = [sys.executable, "-m", "chipdb"]


def ingest_seconds(files: list[Path]) -> float:
    """The whole command, from start to exit, into a new database."""
    with tempfile.TemporaryDirectory() as folder:
        db = ["--db", f"{folder}/chips.db"]
        subprocess.run([*CHIPDB, "init", "--empty", *db], check=True, capture_output=True)
        start = time.perf_counter()
        subprocess.run([*CHIPDB, "ingest", *files, *db], check=True, capture_output=True)
        return time.perf_counter() - start


def pdfplumber_seconds(files: list[Path]) -> float:
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    start = time.perf_counter()
    for file in files:
        with pdfplumber.open(file) as document:
            for page in document.pages:
                page.extract_tables()
    return time.perf_counter() - start


def main(folder: str) -> None:
    files = sorted(Path(folder).glob("*.pdf"))
    ours = sorted(ingest_seconds(files) for _ in range(3))[1]
    peer = pdfplumber_seconds(files)
    print(f"{len(files)} PDFs")
    print(f"pdfplumber extract_tables  {peer:6.1f} s")
    print(f"chipdb ingest              {ours:6.1f} s  {peer / ours:.1f} x as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
