"""The ZIP file of a workbook, unpacked within limits."""

import io
import re
import zipfile
from typing import IO, Any

from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from chipdb.core import limits

_ELEMENTS = 5 * limits.TABLE_CELLS  # a cell has up to five
_ELEMENTS_OF_SETTINGS = 500_000  # styles and the like, which are held whole
# openpyxl knows only the usual namespaces, and not those of a "Strict" workbook.
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS.encode(),
}
# WPS Office numbers font families beyond the standard's range, which openpyxl refuses.
_FONT_FAMILY = re.compile(rb'<family val="[0-9]+" ?/>')


class Package(zipfile.ZipFile):
    """Every member that openpyxl reads passes through `open`, and is counted there."""

    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(io.BytesIO(content))
        self.name = name
        self.unpacked = self.elements = 0

    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        size = self.getinfo(name).file_size
        self.unpacked += size
        limits.check_limit(self.unpacked, 2 * limits.FILE_BYTES, f"unpacked bytes in {self.name}")
        with super().open(name) as member:
            xml = member.read(size)
        if b"<!ENTITY" in xml.replace(b"\0", b""):  # no workbook has one, and it can multiply text
            raise zipfile.BadZipFile(name)
        self.elements += _elements(xml)
        limits.check_limit(self.elements, _ELEMENTS, f"XML elements in {self.name}")
        for strict, usual in _STRICT.items():
            xml = xml.replace(strict, usual)
        return io.BytesIO(_FONT_FAMILY.sub(b"", xml))

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        xml = self.open(name).read()
        limits.check_limit(_elements(xml), _ELEMENTS_OF_SETTINGS, f"XML elements in {self.name}")
        return xml


def _elements(xml: bytes) -> int:
    return xml.count(b"<") - xml.count(b"</")
