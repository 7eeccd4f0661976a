"""Cuts converted text into lines and tables."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from chipdb.core import limits
from chipdb.core.records import Place
from chipdb.ingest.layout import Cell, Grid, GridRow, Layout, Line, text_of
from chipdb.ingest.text.html_tables import html_rows
from chipdb.ingest.text.markup import plain_text

_PIPE = re.compile(r"(?<!\\)\|")
_LINES_IN_A_CELL = 4


def read_text_layout(text: str) -> Layout:
    lines = text.split("\n")
    layout = Layout()
    at = 0
    while at < len(lines):
        if "<table" in lines[at].lower():
            at = _add_html_table(layout, lines, at)
        elif lines[at].lstrip().startswith("|") or _is_ruler("".join(lines[at + 1 : at + 2])):
            at = _add_pipe_table(layout, lines, at)
        elif _has_tabs(lines[at]):
            at = _add_tab_table(layout, lines, at)
        else:
            _add_line(layout, lines[at], at + 1)
            at += 1
    layout.text = text_of(layout.blocks)
    return layout


def _add_line(layout: Layout, line: str, number: int) -> None:
    if text := plain_text(line.lstrip("# ")).replace("\n", " "):
        layout.blocks.append(Line(text, Place(line=number), prominent=line.startswith("#")))


def _add_html_table(layout: Layout, lines: Sequence[str], start: int) -> int:
    end = start
    while end + 1 < len(lines) and "</table" not in lines[end].lower():
        end += 1
    source = "\n".join(lines[start : end + 1])
    for piece in re.split(r"(?i)(?=<table)|(?<=</table>)", source):
        if piece.lower().startswith("<table"):
            _add_grid(layout, html_rows(piece, start + 1))
        else:
            _add_line(layout, piece, start + 1)
        start += piece.count("\n")
    return end + 1


def _is_ruler(line: str) -> bool:
    return "|" in line and "--" in line and not line.strip("|:- \t")


def _add_pipe_table(layout: Layout, lines: Sequence[str], at: int) -> int:
    rows: list[GridRow] = []
    while True:
        line, number = lines[at].strip(), at + 1
        at += 1
        is_broken = line.startswith("|") and not line.endswith("|")  # a line break inside a cell
        rest = _rest_of_row(lines[at : at + _LINES_IN_A_CELL]) if is_broken else []
        at += len(rest)
        cells = _PIPE.split("<br>".join([line, *rest]).removeprefix("|").removesuffix("|"))
        if rest and len(cells) <= 2 and all(len(row.texts) < 2 for row in rows):
            for offset, text in enumerate([line, *rest]):  # two columns of prose, not a table
                _add_line(layout, text.replace("|", " "), number + offset)
        elif not _is_ruler(line):
            rows.append(_row(cells, number))
        if at >= len(lines) or "|" not in lines[at]:
            _add_grid(layout, rows)
            return at


def _rest_of_row(following: Sequence[str]) -> list[str]:
    for count, line in enumerate(following, 1):
        if line.lstrip().startswith("|") or not line.strip():
            break
        if line.rstrip().endswith("|"):
            return [piece.strip() for piece in following[:count]]
    return []


def _has_tabs(line: str) -> bool:
    return "\t" in line and bool(line.strip())


def _add_tab_table(layout: Layout, lines: Sequence[str], start: int) -> int:
    end = start
    while end < len(lines) and _has_tabs(lines[end]):
        end += 1
    _add_grid(layout, (_row(lines[at].split("\t"), at + 1) for at in range(start, end)))
    return end


def _row(cells: Iterable[str], line: int) -> GridRow:
    return GridRow(tuple(Cell(plain_text(cell)) for cell in cells), Place(line=line))


def _add_grid(layout: Layout, found: Iterable[GridRow]) -> None:
    rows = [row for row in found if row.texts]
    if not rows:
        return
    width = max(len(row.cells) for row in rows)
    limits.check_limit(width * len(rows), limits.TABLE_CELLS, f"table cells at {rows[0].place}")
    padded = (replace(row, cells=row.cells + (Cell(),) * (width - len(row.cells))) for row in rows)
    layout.blocks.append(Grid(tuple(padded)))
