"""Cuts converted text into lines and tables."""

import re
from collections.abc import Callable, Sequence

from chipdb.ingest.headings import role_of, section_of
from chipdb.ingest.layout import Cell, GridRow, Layout
from chipdb.ingest.text.aligned import add_aligned_table
from chipdb.ingest.text.blocks import Blocks
from chipdb.ingest.text.html_pages import add_html, is_page, without_furniture
from chipdb.ingest.text.markup import plain_text
from chipdb.ingest.text.spacing import is_aligned_header

_PIPE = re.compile(r"(?<!\\)\|")
_LINES_IN_A_CELL = 4
_BLANK_LINES = 3  # within one table


def read_text_layout(text: str) -> Layout:
    blocks = Blocks()
    if is_page(text):
        add_html(blocks, without_furniture(text), first_line=1)
        return blocks.layout()
    lines, at = text.split("\n"), 0
    while at < len(lines):
        at = _reader_at(lines, at)(blocks, lines, at)
    return blocks.layout()


def _reader_at(lines: Sequence[str], at: int) -> Callable[[Blocks, Sequence[str], int], int]:
    """The function that reads what starts at this line, and returns where the rest starts."""
    line, below = lines[at], "".join(lines[at + 1 : at + 2])
    if "<table" in line.lower():
        return _add_html_table
    if line.lstrip().startswith("|") or _is_ruler(below) or _is_bare_pipe_header(line):
        return _add_pipe_table
    if len(_filled(line.split("\t"))) > 1:
        return _add_tab_table
    return add_aligned_table if is_aligned_header(line) else _add_line


def _add_line(blocks: Blocks, lines: Sequence[str], at: int) -> int:
    blocks.add_line(lines[at].lstrip("# "), at + 1, prominent=lines[at].startswith("#"))
    return at + 1


def _add_html_table(blocks: Blocks, lines: Sequence[str], start: int) -> int:
    end = start
    while end + 1 < len(lines) and "</table" not in lines[end].lower():
        end += 1
    add_html(blocks, "\n".join(lines[start : end + 1]), first_line=start + 1)
    return end + 1


def _is_ruler(line: str) -> bool:
    return "|" in line and "--" in line and not line.strip("|:- \t\xa0")


def _is_bare_pipe_header(line: str) -> bool:
    """`Parameter | Min | Max`, with neither outer pipes nor a ruler."""
    return line.count("|") > 1 and sum(bool(role_of(cell)) for cell in line.split("|")) > 2


def _add_pipe_table(blocks: Blocks, lines: Sequence[str], start: int) -> int:
    is_framed = lines[start].lstrip().startswith("|")
    width = len(_PIPE.findall(lines[start])) + 1
    rows: list[GridRow] = []
    at: int | None = start
    while at is not None:
        line, number = lines[at].strip(), at + 1
        may_be_broken = is_framed or line.count("|") < width - 1
        rest = (
            _rest_of_row(line, lines[number : number + _LINES_IN_A_CELL]) if may_be_broken else []
        )
        cells = _PIPE.split("<br>".join([line, *rest]))
        # Without outer pipes, a row that starts with one has an empty first cell.
        cells = _unframed(cells) if is_framed or rest or len(cells) > width else cells
        if rest and len(cells) <= 2 and all(len(row.texts) < 2 for row in rows[-10:]):
            for offset, text in enumerate([line, *rest]):  # two columns of prose, not a table
                blocks.add_line(text.replace("|", " "), number + offset)
        elif not _is_ruler(line):
            rows.append(blocks.row([Cell(plain_text(cell)) for cell in cells], number))
        end = number + len(rest)
        at = _next_row(lines, end, _PIPE.split, len(_PIPE.findall(line)) + 1)
    blocks.add_grid(rows)
    return end


def _unframed(cells: list[str]) -> list[str]:
    return cells[(not cells[0]) : len(cells) - (not cells[-1])]


def _rest_of_row(line: str, following: Sequence[str]) -> list[str]:
    """The lines that finish a row which has a line break inside a cell."""
    if line.endswith("|") or not line.startswith("|"):
        return []
    for count, piece in enumerate(following, 1):
        if piece.lstrip().startswith("|") or not piece.strip():
            break
        if piece.rstrip().endswith("|"):
            return [piece.strip() for piece in following[:count]]
    return []


def _add_tab_table(blocks: Blocks, lines: Sequence[str], start: int) -> int:
    rows: list[GridRow] = []
    at: int | None = start
    while at is not None and not _is_padded_heading(lines[at]):
        cells, end = lines[at].split("\t"), at + 1
        rows.append(blocks.row([Cell(plain_text(cell)) for cell in cells], end))
        at = _next_row(lines, end, lambda line: line.split("\t"), len(cells))
    blocks.add_grid(rows)
    return end


def _is_padded_heading(line: str) -> bool:
    """A spreadsheet fills every line up with tabs, headings too."""
    filled = _filled(line.split("\t"))
    return len(filled) == 1 and bool(section_of(plain_text(filled[0])))


def _next_row(
    lines: Sequence[str], at: int, split: Callable[[str], list[str]], width: int
) -> int | None:
    """Where a table goes on: at once, or after empty lines with a like row that is no header."""
    for number, line in enumerate(lines[at : at + _BLANK_LINES + 1], at):
        if not line.strip():
            continue
        cells = split(line)
        if number == at:
            return at if len(cells) > 1 else None
        is_header = _is_ruler("".join(lines[number + 1 : number + 2])) and not re.search(
            r"\d", line
        )
        is_alike = len(cells) == width > 1 and (_is_ruler(line) or _has_figure(cells))
        return number if is_alike and not is_header else None
    return None


def _has_figure(cells: Sequence[str]) -> bool:
    return any(re.match(r"\W{0,3}\d|\$?V.{0,8}[-+]\d", cell) for cell in _filled(cells))


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]
