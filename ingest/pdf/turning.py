"""A page whose text lies on its side, or on its head, is turned before it is read."""

import math
from collections import Counter

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from chipdb.ingest.pdf.document import to_display
from chipdb.ingest.pdf.geometry import Transform

_SAMPLES = 60
_CLEAR_MAJORITY = 0.6  # a page of plots has many upright words too, beside its turned axis labels


def turn_upright(page: pdfium.PdfPage, text: pdfium.PdfTextPage) -> Transform:
    """Turn `page` in memory. The result leads from the turned page to the page as it is shown."""
    angle = _slant(text, to_display(page))
    if angle:
        page.set_rotation((page.get_rotation() - angle) % 360)
    width, height = page.get_size()
    return {
        0: Transform(),
        90: Transform(0, 1, -1, 0, height, 0),
        180: Transform(-1, 0, 0, -1, width, height),
        270: Transform(0, -1, 1, 0, 0, width),
    }[angle]


def _slant(text: pdfium.PdfTextPage, display: Transform) -> int:
    """By how many degrees, clockwise, most of the text is turned as the page is shown."""
    count, matrix = text.count_chars(), raw.FS_MATRIX()
    angles: Counter[int] = Counter()
    for index in range(0, count, count // _SAMPLES + 1):
        if not raw.FPDFText_IsGenerated(text.raw, index):
            raw.FPDFText_GetMatrix(text.raw, index, matrix)
            size = raw.FPDFText_GetFontSize(text.raw, index)  # a negative one turns the text over
            shown = Transform(matrix.a * size, matrix.b * size).then(display)
            if math.isfinite(degrees := math.degrees(math.atan2(shown.b, shown.a))):
                angles[round(degrees) % 360] += 1
    most = (a for a in (90, 180, 270) if angles[a] > _CLEAR_MAJORITY * angles.total())
    return next(most, 0)
