"""HTML tables, with their merged cells."""

import re
from collections.abc import Iterator

from chipdb.core import limits
from chipdb.ingest.layout import Cell
from chipdb.ingest.text.markup import plain_text

# Not an HTML parser's job: converters leave `0<VI<3.6` unescaped inside a cell.
STRUCTURE = re.compile(r"<(/?)(table|thead|tbody|tfoot|tr|td|th)\b([^<>]*)>", re.IGNORECASE)


def html_rows(source: str, first_line: int) -> Iterator[tuple[int, list[Cell]]]:
    """The line and the cells of each row. A merged cell stands in every slot that it covers."""
    reaching_down: dict[int, tuple[Cell, int]] = {}  # by column: the cell, and its last row
    for number, (line, cells) in enumerate(_written_rows(source, first_line)):
        reaching_down = {at: held for at, held in reaching_down.items() if held[1] >= number}
        column = 0
        for attributes, content in cells:
            while column in reaching_down:
                column += 1
            held = Cell(plain_text(content)), number + _span(attributes, "row", line) - 1
            across = _span(attributes, "col", line)
            reaching_down |= dict.fromkeys(range(column, column + across), held)
            if held[0].text or column > limits.CELL_SPAN:
                limits.check_limit(column, limits.TABLE_COLUMNS, f"table columns at line {line}")
        width = min(max(reaching_down, default=-1) + 1, limits.TABLE_COLUMNS)
        yield line, [reaching_down[at][0] if at in reaching_down else Cell() for at in range(width)]


def _written_rows(source: str, line: int) -> list[tuple[int, list[tuple[str, str]]]]:
    """For each row its line, and each cell's attributes and content."""
    rows: list[tuple[int, list[tuple[str, str]]]] = []
    tags = list(_own_tags(source))
    counted = 0
    for tag, following in zip(tags, [*tags[1:], None], strict=True):
        line += source.count("\n", counted, tag.start())
        counted = tag.start()
        closing, name, attributes = tag.groups()
        if not closing and name.lower() == "tr":
            rows.append((line, []))
        elif not closing and name.lower() in ("td", "th") and rows:
            content = source[tag.end() : following.start() if following else None]
            rows[-1][1].append((attributes, " ".join(STRUCTURE.sub(" ", content).split())))
    return rows


def _own_tags(source: str) -> Iterator[re.Match[str]]:
    """The table's tags, without those of a table inside a cell."""
    depth = 0
    for tag in STRUCTURE.finditer(source):
        is_table = tag[2].lower() == "table"
        depth += is_table and not tag[1]
        if depth <= 1:
            yield tag
        depth -= is_table and bool(tag[1])


def _span(attributes: str, direction: str, line: int) -> int:
    match = re.search(rf"{direction}span\s*=\s*[\"']?([0-9]{{1,12}})", attributes, re.IGNORECASE)
    span = max(int(match[1]), 1) if match else 1
    limits.check_limit(span, limits.CELL_SPAN, f"cells merged into one at line {line}")
    return span
