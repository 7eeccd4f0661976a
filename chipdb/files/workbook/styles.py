"""The styles of a workbook, as far as they change what a cell says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import fromstring

from openpyxl.styles.fonts import Font
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.xml.constants import ARC_STYLE

from chipdb.files.workbook.package import Package

_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")
_NEEDED = ("numFmts", "fonts", "cellXfs", "dxfs")


@dataclass(frozen=True, slots=True)
class Style:
    number_format: str
    font: Font


@dataclass(frozen=True, slots=True)
class Styles:
    of_cells: Sequence[Style]
    rewriting: frozenset[int] = frozenset()
    """The conditional styles that give a cell another number format, or strike it out."""


def read_styles(package: Package) -> Styles:
    plain = [Style("General", Font())]
    if ARC_STYLE not in package.namelist():
        return Styles(plain)
    root: Any = fromstring(package.read(ARC_STYLE))
    # Fills and borders say nothing, and many programs write ones that openpyxl refuses.
    root[:] = [child for child in root if child.tag.endswith(_NEEDED)]
    sheet = Stylesheet.from_tree(root)
    codes = {**BUILTIN_FORMATS, **_EAST_ASIAN_DATES, **sheet.custom_formats}
    fonts = list(sheet.fonts) or [Font()]
    styles = [
        Style(codes.get(xf.numFmtId or 0, f"[number {xf.numFmtId}]"), fonts[xf.fontId or 0])
        for xf in sheet.cellXfs.xf
    ]
    rewriting = (n for n, d in enumerate(sheet.dxfs) if d.numFmt or (d.font and d.font.strike))
    return Styles(styles or plain, frozenset(rewriting))
