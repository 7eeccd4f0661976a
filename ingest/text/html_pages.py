"""HTML around tables: a saved web page, or a fragment within Markdown."""

import re
from collections.abc import Iterator

from chipdb.ingest.headings import LIMITS, role_of
from chipdb.ingest.text.blocks import Blocks
from chipdb.ingest.text.html_tables import STRUCTURE, html_rows
from chipdb.ingest.text.markup import with_symbol_font

# Converters put `<html><body>` around each table of a Markdown file, which is no page for that.
_PAGE = re.compile(r"(?i)<!doctype html|<head[\s>]|<(?:h[1-6]|p)[\s>]")
_UNSEEN = re.compile(r"(?is)<!--.*?(?:-->|\Z)|<(script|style|svg)[\s>].*?(?:</\1\s*>|\Z)")
_BLOCK_TAGS = "p|div|li|dt|dd|h[1-6]|title|caption|section|article|header|footer|nav|pre|hr"
_TABLE_TAGS = "table|thead|tbody|tfoot|tr|td|th"
_OTHER_TAG = re.compile(
    rf"(?i)</?(?!(?:{_BLOCK_TAGS}|{_TABLE_TAGS}|su[bp]|br)\b)[a-z!?][\w:-]*+(?:\s[^<>]*)?/?>"
)
_BREAK = re.compile(rf"(?i)(</?(?:{_BLOCK_TAGS}|{_TABLE_TAGS}|br)\b[^<>]*>)")


def is_page(text: str) -> bool:
    is_html = text.lstrip().startswith("<") and bool(_PAGE.search(text))
    return is_html and not re.search(r"(?m)^(#+ |\|)", _UNSEEN.sub("", text))


def without_furniture(page: str) -> str:
    """Without scripts, styles and the tags that only dress text. Lines keep their numbers."""
    page = with_symbol_font(page)
    for pattern in (_UNSEEN, _OTHER_TAG):
        page = pattern.sub(lambda gone: "\n" * gone[0].count("\n"), page)
    return page


def add_html(blocks: Blocks, source: str, first_line: int) -> None:
    line, done = first_line, 0
    for start, end in _tables(source):
        line = _add_prose(blocks, source[done:start], line)
        table = source[start:end]
        if caption := re.search(r"(?is)<caption\b[^<>]*>(.{0,1000}?)</caption", table):
            _add_prose(blocks, caption[1], line)
        blocks.add_grid(blocks.row(cells, number) for number, cells in html_rows(table, line))
        line, done = line + table.count("\n"), end
    _add_prose(blocks, source[done:], line)


def _add_prose(blocks: Blocks, source: str, line: int) -> int:
    """Add a line for each paragraph, and return the number of the line on which `source` ends."""
    pieces = ["", *_BREAK.split(source)]
    for tag, text in zip(pieces[::2], pieces[1::2], strict=True):
        line += tag.count("\n")
        is_heading = bool(re.match(r"(?i)<(h\d|title)", tag))
        blank = text[: len(text) - len(text.lstrip())]
        blocks.add_line(" ".join(text.split()), line + blank.count("\n"), prominent=is_heading)
        line += text.count("\n")
    return line


def _tables(source: str) -> Iterator[tuple[int, int]]:
    """Where each table starts and ends. One that only lays out other tables counts as prose."""
    start, depth, in_cell = 0, 0, False
    for tag in STRUCTURE.finditer(source):
        closing, name = tag[1], tag[2].lower()
        if name == "table" and closing and depth:
            depth -= 1
            if not depth:
                yield start, tag.end()
        elif name == "table" and not closing:
            if depth and not in_cell:  # the one before was never closed
                yield start, tag.start()
            is_nested = in_cell and (
                depth > 1 or (depth and _has_limits(source[start : tag.start()]))
            )
            start, depth = (start, depth + 1) if is_nested else (tag.start(), 1)
        in_cell = name in ("td", "th") and not closing
    if depth:
        yield start, len(source)


def _has_limits(table: str) -> bool:
    return any(role_of(text) in LIMITS for text in re.findall(">([^<>]{1,40})<", table))
