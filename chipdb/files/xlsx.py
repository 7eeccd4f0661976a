"""An XLSX workbook as grids of cells.

The XML is read here because calamine drops what decides a value's meaning (93% comes back as
0.93, #DIV/0! as an empty cell) and allocates the whole rectangle around the cells that are used.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError, iterparse

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.units import parse_unit
from chipdb.files.grid import Cell, Grid, Merge, Origin

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError)
"""What zipfile raises for a file that is cut short, encrypted or lacks a member."""

_DATE_IDS = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))  # with the CJK ones
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"} | {str(id): "yyyy-mm-dd" for id in _DATE_IDS}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\[\]]*\]|(?i:general)')
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_SUPERSCRIPT = str.maketrans("0123456789()-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁻")
_DATE = "the spreadsheet made a date or time of this; format the cell as text and type it again"
_UNCALCULATED = "the formula has no result yet; recalculate the file in a spreadsheet and save it"


@dataclass(frozen=True, slots=True)
class _Format:
    """What a number format adds to the number."""

    date: bool = False
    percent: bool = False
    unit: str = ""


def read_workbook(name: str, content: bytes) -> list[Grid]:
    """The visible worksheets."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            return _Workbook(name, package).grids()
    except (*ZIP_ERRORS, ParseError, ValueError) as error:
        raise ChipdbError(f"{name} is damaged or no XLSX workbook; save it again") from error


class _Workbook:
    def __init__(self, name: str, package: zipfile.ZipFile) -> None:
        self.name, self.package = name, package
        self.cells = self.unpacked = 0
        self.strings: list[str] = []
        self.formats: list[_Format] = []
        self.uncalculated = False

    def grids(self) -> list[Grid]:
        book = dict(self._links("").values())["officeDocument"]
        links = self._links(book)
        members = dict(links.values())
        if "sharedStrings" in members:
            self.strings = [_text(item) for item in self._elements(members["sharedStrings"], "si")]
        if "styles" in members:
            self.formats = self._formats(members["styles"])
        tabs = []
        for element in self._elements(book, "sheet", "calcPr"):
            if element.tag == "calcPr":
                self.uncalculated = element.get("fullCalcOnLoad") in ("1", "true")
            elif element.get("state", "visible") == "visible":
                link = {_local(key): value for key, value in element.items()}["id"]
                tabs.append((Origin(self.name, element.attrib["name"]), *links[link]))
        return [self._grid(origin, member) for origin, kind, member in tabs if kind == "worksheet"]

    def _elements(self, member: str, *tags: str) -> Iterator[Element]:
        """The elements with these tags, one at a time. All else is dropped as it passes."""
        self.unpacked += self.package.getinfo(member).file_size
        limits.check_limit(self.unpacked, 2 * limits.FILE_BYTES, f"unpacked bytes in {self.name}")
        parents: list[Element] = []
        wanted = held = 0
        with self.package.open(member) as file:
            for event, element in iterparse(file, ("start", "end")):
                if event == "start":
                    element.tag = _local(element.tag)
                    parents.append(element)
                    wanted += element.tag in tags
                    held += 1
                    limits.check_limit(held, limits.TABLE_CELLS, f"XML elements in {self.name}")
                    continue
                parents.pop()
                if element.tag in tags:
                    wanted -= 1
                    yield element
                if not wanted and parents:
                    del parents[-1][:]
                    held = len(parents)

    def _links(self, member: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each member that `member` refers to, by its id."""
        folder, file = posixpath.split(member)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._elements(
                posixpath.join(folder, "_rels", f"{file}.rels"), "Relationship"
            )
        }

    def _formats(self, member: str) -> list[_Format]:
        formats = {id: _format(code) for id, code in _BUILT_IN_FORMATS.items()}
        for element in self._elements(member, "numFmts", "cellXfs"):
            if element.tag == "cellXfs":
                return [formats.get(style.get("numFmtId", ""), _Format()) for style in element]
            formats |= {e.attrib["numFmtId"]: _format(e.attrib["formatCode"]) for e in element}
        return []

    def _grid(self, origin: Origin, member: str) -> Grid:
        rows, merges, row = [], [], 0
        for element in self._elements(member, "row", "mergeCell"):
            if element.tag == "mergeCell":
                first, _, last = element.attrib["ref"].partition(":")
                (top, left), (bottom, right) = _position(first), _position(last or first)
                merges.append(Merge(range(top, bottom + 1), range(left, right + 1)))
                self._count(1)
                continue
            row, column, cells = int(element.get("r", row + 1)), 0, {}
            self._count(len(element) or 1)
            for stored in element:
                column = _position(stored.attrib["r"])[1] if "r" in stored.attrib else column + 1
                cell = self._filled(Cell(origin, row, column), stored)
                if cell.text:
                    cells[column] = cell
            if cells:
                rows.append(cells)
        return Grid(origin, rows, merges)

    def _count(self, cells: int) -> None:
        self.cells += cells
        limits.check_limit(self.cells, limits.TABLE_CELLS, f"cells in {self.name}")

    def _filled(self, cell: Cell, stored: Element) -> Cell:
        kind, value, formula = stored.get("t", "n"), stored.findtext("v"), stored.findtext("f")
        # Libraries that write formulas leave the result out, or put a zero in its place.
        missing = value is None or (not value and kind != "str")
        if formula is not None and (missing or (value == "0" and self.uncalculated)):
            return cell._replace(text=f"={formula}", fault=_UNCALCULATED)
        if kind == "inlineStr":
            return cell._replace(text="".join(_text(item) for item in stored.iterfind("is")))
        if not value:
            return cell
        if kind == "s":
            return cell._replace(text=self.strings[int(value)])
        if kind == "e":
            return cell._replace(text=value, fault=f"it holds the spreadsheet error {value}")
        if kind in ("b", "str"):
            return cell._replace(text=value.strip() if kind == "str" else str(value == "1").upper())
        shown = self.formats[int(stored.get("s", 0))] if self.formats else _Format()
        if kind == "d" or shown.date:
            return cell._replace(text=value, fault=_DATE)
        number = f"{float(value):.15g}"  # all that a spreadsheet shows: 0.1 + 0.2 is 0.3
        if shown.percent:
            return cell._replace(text=f"{Decimal(number).scaleb(2):f}%", exact=True)
        return cell._replace(text=f"{number} {shown.unit}".rstrip(), exact=True)


def _local(tag: str) -> str:
    """Without the namespace, which differs between the strict and the usual kind of XLSX."""
    return tag.rpartition("}")[2]


def _position(address: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(address)
    if not match:
        raise ValueError(address)
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]), column


def _text(item: Element) -> str:
    """A string with its runs joined. A raised digit stays raised, or 4.2¹ would become 4.21."""
    pieces = [item.findtext("t", "")]
    for run in item.iterfind("r"):
        raised = run.find("rPr/vertAlign[@val='superscript']") is not None
        pieces.append(run.findtext("t", "").translate(_SUPERSCRIPT if raised else {}))
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16) or 0xFFFD), "".join(pieces)).strip()


def _format(code: str) -> _Format:
    """`0.0%` scales the number, `0.0 "mV"` gives it a unit, and `d-mmm` makes it a date."""
    positive = code.partition(";")[0]
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive)).strip()
    pattern = _LITERAL.sub("", positive)
    return _Format(
        date=bool(re.search("[dmyhs]", pattern, re.IGNORECASE)),
        percent="%" in pattern,
        unit=literal if parse_unit(literal) else "",
    )
