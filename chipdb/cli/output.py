"""Printing: rows go to standard output, everything else to standard error."""

import csv
import io
import json
import logging
import re
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from chipdb.cli.options import Format
from chipdb.cli.streams import printable
from chipdb.files.cell_text import cell_text, csv_cell

Fields = Mapping[str, object]


@dataclass(frozen=True)
class Table:
    """A table for people. A column with nothing in it is left out."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    numeric: Sequence[str] = ()
    """Columns that are aligned right and never wrapped."""
    whole: Sequence[str] = ()
    """Columns that are aligned left and never wrapped."""
    notes: Sequence[str] = ()


def emit(
    records: Iterable[Fields],
    output: Format,
    view: Callable[[], Iterable[Table | str]] | None = None,
) -> None:
    """Print `records` in a format for programs, or the tables and lines of `view` for people."""
    if output == Format.TABLE and view:
        show(view())
        return
    records = list(records)
    columns = list(dict.fromkeys(column for record in records for column in record))
    if output == Format.TABLE:
        show([Table(columns, [[cell_text(r.get(c)) for c in columns] for r in records])])
        return
    if isinstance(sys.stdout, io.TextIOWrapper):  # programs get UTF-8, whatever the console speaks
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    if output == Format.JSON:
        print(json.dumps(records, ensure_ascii=False, indent=2, default=str, allow_nan=False))
    elif output == Format.CSV and records:
        lines = [columns, *([csv_cell(r.get(c)) for c in columns] for r in records)]
        csv.writer(sys.stdout, lineterminator="\n").writerows(lines)
    elif records:
        header = [[_markdown(c) for c in columns], ["---"] * len(columns)]
        for line in (*header, *([_markdown(r.get(c)) for c in columns] for r in records)):
            print(f"| {' | '.join(line)} |")


def _markdown(value: object) -> str:
    return re.sub(r"([\\|<>*`\[\]])", r"\\\1", cell_text(value)).replace("\n", " ")


def show(blocks: Iterable[Table | str]) -> None:
    """Print tables and lines of text. Nothing in them is taken for markup."""
    from rich import box, table
    from rich.console import Console
    from rich.text import Text

    console = Console(markup=False, highlight=False, emoji=False)
    for number, block in enumerate(blocks):
        if isinstance(block, str):
            console.print(printable(block))
            continue
        if number:
            console.print()
        if block.title:
            console.print(printable(block.title), style="bold")
        used = [i for i in range(len(block.columns)) if any(row[i] for row in block.rows)]
        drawn = table.Table(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1)
        )
        for name in (block.columns[i] for i in used):
            drawn.add_column(
                Text(printable(name)),
                justify="right" if name in block.numeric else "left",
                no_wrap=name in block.numeric or name in block.whole,
                overflow="fold",
            )
        for row in block.rows:
            drawn.add_row(*(Text(printable(row[i])) for i in used))
        if used:
            console.print(drawn)
        for note in block.notes:
            console.print(printable(note))


def say(message: str) -> None:
    """Tell the user something that is not a result."""
    print(message, file=sys.stderr)


class _Notes(logging.Handler):
    """Says each thing once: a command may look the same name up several times."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self.said:
            self.said.add(text)
            say(f"{'warning' if record.levelno >= logging.WARNING else 'note'}: {text}")


@contextmanager
def notes_shown() -> Iterator[None]:
    """Print what the library logs, such as which vendor's part a name was taken for."""
    logger, notes = logging.getLogger("chipdb"), _Notes()
    level = logger.level
    logger.addHandler(notes)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(notes)
        logger.setLevel(level)


@contextmanager
def ended_by_ctrl_c() -> Iterator[None]:
    """For work that writes nothing, in a library that does not stop when it is interrupted."""
    before = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """A function of (done, total) that moves a bar, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
