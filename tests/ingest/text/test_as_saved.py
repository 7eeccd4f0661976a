"""Datasheet text as people save, paste and convert it."""

import re
from html import escape
from importlib.resources import files

import known_tables as known
import pytest

from chipdb.core.errors import ChipdbError
from chipdb.core.traditional import simplified
from chipdb.ingest.datasheet import read_datasheet

EXAMPLE = (files("chipdb.data") / "examples/ex4100.md").read_text("utf-8")
HEADER = "Parameter\tMin\tTyp\tMax\tUnit\n"


def read(text):
    return read_datasheet("a.txt", text.encode())


def numbers(rows):
    return [(row.min, row.typ, row.max, row.unit) for row in rows]


def meaning(text):
    return [
        (
            (part.name, part.kinds, [pin.name for pin in part.pins], numbers(part.rows)),
            [(r.section, r.key, r.needs_review, len(r.conditions) > 0) for r in part.rows],
        )
        for part in read(text).parts
    ]


def with_tables(write, prose=str):
    """The example, with its tables written by `write` and its other paragraphs by `prose`."""

    def rewritten(paragraph):
        if not paragraph.startswith("|"):
            return prose(paragraph)
        lines = [line.split("|")[1:-1] for line in paragraph.splitlines() if "---" not in line]
        return write([[cell.strip() for cell in line] for line in lines])

    return "\n\n".join(map(rewritten, EXAMPLE.split("\n\n")))


def html_paragraph(text):
    tag = "h2" if text.startswith("#") else "p"
    words = escape(text.lstrip("# "))
    return f'\t<{tag} class="a">\n\t\t<a href="#x"><span>{words}</span></a></{tag}>'


def html_table(lines):
    rows = ("".join(f"\n\t\t<td><p>{cell or '&nbsp;'}</p></td>" for cell in line) for line in lines)
    return "<table>" + "".join(f"\n\t<tr>{row}</tr>" for row in rows) + "</table>"


def page(wrapper="{}"):
    head = "<head><style>h2 { a: b }</style><script>\nvar AB1234 = '<table><td>';</script></head>"
    body = wrapper.format(with_tables(html_table, html_paragraph))
    return f"<!DOCTYPE html>\n<html>{head}<body><!-- <table> -->{body}</body></html>"


def padded(text):
    return "\n".join(line + "\t" * (8 - line.count("\t")) for line in text.split("\n"))


TRADITIONAL = str.maketrans("电气参数过检测压迟滞释", "電氣參數過檢測壓遲滯釋")
VARIANTS = {
    "tabs": with_tables(known.tabs),
    "saved by a spreadsheet": padded(with_tables(known.tabs)),
    "no tabs at the ends of lines": re.sub(r"\t+\n", "\n", with_tables(known.tabs)),
    "indented": "\n".join("  " + line for line in EXAMPLE.split("\n")),
    "every line apart": EXAMPLE.replace("\n", "\n\n"),
    "no outer pipes": with_tables(lambda lines: known.pipes(lines, "")),
    "hard spaces": EXAMPLE.replace(" ", "\xa0"),
    "decimal commas": re.sub(r"(?<=\d)\.(?=\d)", ",", EXAMPLE).replace("2, 3", "2,3"),
    "headings in capitals": re.sub(r"(?m)^(##|\| 参数).*", lambda m: m[0].upper(), EXAMPLE),
    "headings in small letters": re.sub(r"(?m)^(##|\| 参数).*", lambda m: m[0].lower(), EXAMPLE),
    "traditional Chinese": EXAMPLE.translate(TRADITIONAL),
    "the Symbol font's code points": EXAMPLE.replace("μ", "\uf06d").replace("Ω", "\uf057"),
    "colours of a terminal": EXAMPLE.replace("Supply voltage", "\x1b[1mSupply\x1b[0m voltage"),
    "a web page": page(),
    "a web page on one line": re.sub(r"\n\s*", "", page()),
    "a web page laid out by a table": page("<table><tr><td>Menu<td>{}</td></tr></table>"),
    "a page from Word": page().replace("μ", "<span style='font-family:Symbol'>m</span>"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_example_means_the_same(variant):
    assert meaning(VARIANTS[variant]) == meaning(EXAMPLE)


def test_a_row_of_a_web_page_keeps_its_line():
    lines = page().split("\n")
    row = next(row for row in read(page()).rows if row.symbol == "IOPE")
    assert "Operating current" in lines[row.place.line]


def test_a_table_inside_a_cell_does_not_end_the_table():
    rows = [["Level", "1", "2", "3", "V"], ["Rise", "4", "5", "6", "V"]]
    table = known.html([HEADER.split(), *rows])
    nested = table.replace("Level", "Level <table><tr><td>high</td></tr></table>")
    assert numbers(read(f"<p>ZZ1234</p>{nested}").rows) == [(1, 2, 3, "V"), (4, 5, 6, "V")]


def test_without_outer_pipes_a_row_may_start_with_an_empty_cell():
    text = "Parameter | Min | Max | Unit\n--|--|--|--\nLevel | 1 | 2 | V\n | 3 | | V"
    assert numbers(read(text).rows) == [(1, None, 2, "V"), (3, None, None, "V")]


@pytest.mark.parametrize(
    ("others", "typical", "in_doubt"),
    [
        ("1,5\t2,5\t3,5", 4.28, False),
        ("1.5\t2.5\t3.5", 4280, False),
        ("1\t2\t3", 4280, True),
        ("1,5\t2.5\t3,5", 4280, True),
    ],
)
def test_the_other_numbers_tell_what_a_comma_is(others, typical, in_doubt):
    row = read(f"{HEADER}Level\t{others}\tV\nLevel\t\t4,280\t\tV").rows[1]
    assert (row.typ, row.needs_review) == (typical, in_doubt)


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}Gate\t\t45\t\tmΩ".upper(),
        f"{HEADER}Bias current\t\t1\t\tA\nBias current\t\t2\t\tNA",
        f"{HEADER}Clock\t\t1.5\t\tmhz",
        f"{HEADER}Bias current\t1\t2\t3\tA\nBias current\t3\t6\tuA",
        f"{HEADER}Fax\t\t38730925\t\thttp://www.example.com",
    ],
)
def test_what_can_be_read_two_ways_is_in_doubt(text):
    assert read(text).rows[-1].needs_review


SPACED = """
 Symbol  Parameter               Conditions        Min      Typ      Max
                                                                             Unit
 POWER SUPPLY
 IPDN    Current in power        VDD = 2 V                    3        6      uA
         down
                                 VIN rising                  1.7      1.8     V
 VUV     Lockout threshold
                                 VIN falling                 0.4      0.5     V
 VREF    Reference                                 580       595      610     mV
 VOL     Low level                                      0.2                   V
 ICC     Supply current                                       40              uA
                                                                      110
"""


def test_columns_of_spaces():
    rows = read(SPACED).rows
    sure = [row for row in rows if not row.needs_review]
    assert numbers(sure) == [(None, 3e-6, 6e-6, "A"), (0.58, 0.595, 0.61, "V")]
    assert [row.name for row in rows[:2]] == ["Current in power down", "Lockout threshold"]
    assert [row.symbol for row in rows if row.needs_review] == ["VUV", "VUV", "VOL", "ICC"]


def test_chinese_columns_as_an_editor_shows_them():
    text = "参数            最小    典型    最大    单位\n输入过压保护            7.3             V"
    assert numbers(read(text).rows) == [(None, 7.3, None, "V")]


@pytest.mark.parametrize(
    "text",
    [
        "Parameter Symbol Conditions Min Typ Max Unit\nSink current ISNK VIN=3V, IO=10mA  0.5  mA",
        (
            "参数\t符号\t测试条件\t最小值\t典型值\t最大值\t单位\n"
            "基准电压\tVREF\tVDD = 5 V\t-100\t\t\tV"
        ).expandtabs(4),
    ],
)
def test_values_that_stand_under_a_header_by_chance_are_not_read(text):
    with pytest.raises(ChipdbError, match=r"line 1: .* give the PDF, or part the cells with tabs"):
        read(text)


def test_ratings_alone_say_that_the_main_table_is_missing():
    sheet = read("ZZ1234\nAbsolute maximum ratings\nSupply ..... 6 V")
    assert [str(problem) for problem in sheet.problems] == [
        "found no table of electrical characteristics"
    ]


def test_each_character_of_the_vocabulary_has_its_traditional_form():
    folder = files("chipdb.data") / "vocabulary"
    lists = [file for at in (folder, folder / "keys") for file in at.iterdir() if file.is_file()]
    used = set(re.findall("[\u4e00-\u9fff]", "".join(file.read_text("utf-8") for file in lists)))
    traditional = "".join(map(chr, range(0x4E00, 0xA000))).encode("big5", "ignore").decode("big5")
    assert used - set(simplified(traditional)) - set(traditional) == set()
