"""Random tables whose values are known, and the layouts to write them in."""

from dataclasses import dataclass
from decimal import Decimal
from html import escape

from hypothesis import strategies as st
from pdfs import Sheet

QUANTITIES = [  # name, Chinese name, symbol, stored unit, printed units with their powers of ten
    ("Reference voltage", "基准电压", "VREF", "V", {"V": 0, "mV": -3}),
    ("Clamp level", "箝位电平", "VCLP", "V", {"V": 0, "mV": -3}),
    ("Bias current", "偏置电流", "IB", "A", {"A": 0, "mA": -3, "uA": -6, "µA": -6, "nA": -9}),
    ("Sink current", "灌电流", "ISNK", "A", {"mA": -3, "uA": -6}),
    ("Blanking time", "消隐时间", "tBLK", "s", {"s": 0, "ms": -3, "us": -6}),
    ("Clock rate", "时钟", "fCLK", "Hz", {"kHz": 3, "MHz": 6}),
    ("Gate resistance", "栅极电阻", "RG", "Ω", {"mohm": -3, "kohm": 3}),
]
HEADERS = [
    ("Parameter", "Symbol", "Conditions", "Min", "Typ", "Max", "Unit"),
    ("PARAMETER", "SYMBOL", "TEST CONDITIONS", "MIN.", "TYP.", "MAX.", "UNITS"),
    ("参数", "符号", "测试条件", "最小值", "典型值", "最大值", "单位"),
]
ORDERS = [(0, 1, 2, 3, 4, 5, 6), (1, 0, 2, 3, 4, 5, 6), (0, 2, 1, 3, 4, 5, 6), (0, 1, 3, 4, 5, 6)]


@dataclass
class Known:
    lines: list[list[str]]
    """The header, then the rows."""
    values: list[tuple]


@st.composite
def tables(draw, most_rows=8):
    header, order = draw(st.sampled_from(HEADERS)), draw(st.sampled_from(ORDERS))
    blank, mark = draw(st.sampled_from(["", "", "-", "--"])), draw(st.sampled_from("...,"))
    lines, values = [header], []
    for _ in range(draw(st.integers(1, most_rows))):
        english, chinese, symbol, stored, units = draw(st.sampled_from(QUANTITIES))
        unit = draw(st.sampled_from(sorted(units)))
        places = draw(st.integers(0, 3))
        digits = sorted(draw(st.lists(st.integers(-999, 9999), min_size=3, max_size=3)))
        given = draw(st.sets(st.integers(0, 2), min_size=1))
        numbers = [
            Decimal(n).scaleb(-places) if at in given else None for at, n in enumerate(digits)
        ]
        cells = [blank if n is None else f"{n:f}".replace(".", mark) for n in numbers]
        conditions = draw(st.sampled_from(["", "VDD = 5 V", "No load", "VIN=3V, IO=10mA"]))
        name = chinese if header[0] == "参数" else english
        lines.append((name, symbol, conditions, *cells, unit))
        values.append(
            (*(n if n is None else float(n.scaleb(units[unit])) for n in numbers), stored)
        )
    return Known([[line[at] for at in order] for line in lines], values)


def tabs(lines):
    return "\n".join("\t".join(line) for line in lines)


def pipes(lines, outer="|"):
    ruled = [lines[0], ["---"] * len(lines[0]), *lines[1:]]
    return "\n".join(f"{outer} {' | '.join(line)} {outer}" for line in ruled)


def html(lines):
    rows = ("".join(f"<td>{escape(cell)}</td>" for cell in line) for line in lines)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def aligned(lines, align="<", gap=2):
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligns = ["<"] * (len(widths) - 4) + [align] * 4
    return "\n".join(
        (" " * gap).join(f"{cell:{a}{w}}" for cell, a, w in zip(line, aligns, widths, strict=True))
        for line in lines
    )


WHOLE_LAYOUTS = {
    "tabs": tabs,
    "tabs after each row": lambda lines: tabs([[*line, "", ""] for line in lines]),
    "tabs before each row": lambda lines: tabs([["", *line] for line in lines]),
    "tabs and empty rows": lambda lines: tabs(lines).replace("\n", "\n\n"),
    "tabs and rows of tabs": lambda lines: tabs(lines).replace("\n", "\n\t\t\t\n"),
    "tabs under a title": lambda lines: tabs([["Table 3", "", ""], *lines]),
    "tabs as four spaces": lambda lines: tabs(lines).replace("\t", "    "),
    "pipes": pipes,
    "pipes without outer ones": lambda lines: pipes(lines, ""),
    "pipes without a ruler": lambda lines: "\n".join(map(" | ".join, lines)),
    "pipes and empty rows": lambda lines: pipes(lines).replace("\n", "\n\n"),
    "pipes and hard spaces": lambda lines: pipes(lines).replace(" ", "\xa0"),
    "html": html,
    "html, indented": lambda lines: html(lines).replace("<t", "\n\t<t"),
    "spaces, flush left": aligned,
    "spaces, flush right": lambda lines: aligned(lines, ">"),
    "spaces, centred": lambda lines: aligned(lines, "^", 4),
}
LOSSY_LAYOUTS = {
    "tabs, none for an empty cell": lambda lines: tabs([filter(None, line) for line in lines]),
    "tabs as one space": lambda lines: tabs(lines).replace("\t", " "),
    "tabs as spaces to the next stop": lambda lines: tabs(lines).expandtabs(8),
    "tabs as spaces to near stops": lambda lines: tabs(lines).expandtabs(4),
    "spaces, none for an empty cell": lambda lines: "\n".join(
        "   ".join(filter(None, line)) for line in lines
    ),
    "capitals": lambda lines: tabs(lines).upper(),
    "small letters": lambda lines: tabs(lines).lower(),
}


@st.composite
def drawn(draw, lines):
    """A PDF of the table, with any rules and alignment, perhaps over two pages."""
    room = {"Parameter": 130, "Symbol": 50, "Conditions": 110}
    kinds = [HEADERS[0][next(h.index(word) for h in HEADERS if word in h)] for word in lines[0]]
    edges = [50]
    for kind in kinds:
        edges.append(edges[-1] + room.get(kind, 36) + draw(st.integers(0, 9)))
    style = {
        "edges": edges,
        "across": draw(st.booleans()),
        "down": draw(st.sampled_from([None, (), (edges[0], edges[-1])])),
        "align": draw(st.sampled_from(["left", "centre", "right"])),
    }
    sheet, cut = Sheet(), draw(st.integers(2, 2 * len(lines)))
    sheet.table(lines[:cut], **style)
    if lines[cut:]:
        sheet.new_page()
        sheet.table(lines[: draw(st.integers(0, 1))] + lines[cut:], **style)
    return sheet.pdf()
