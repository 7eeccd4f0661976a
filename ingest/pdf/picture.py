"""A picture of a page, with one place on it marked."""

import io

import pypdfium2 as pdfium
from PIL import Image, ImageDraw

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Place
from chipdb.ingest.pdf.document import opened

_LONG_SIDE = 1700  # pixels: about 150 to the inch on A4, and bounded for a poster


def rendered(page: pdfium.PdfPage, long_side: int = _LONG_SIDE) -> tuple[Image.Image, float]:
    """The page as a picture, and its pixels to the point."""
    scale = long_side / max(page.get_size())
    bitmap = page.render(scale=scale)
    picture = bitmap.to_pil().convert("RGB")
    bitmap.close()
    return picture, scale


def marked_page(content: bytes, place: Place) -> bytes:
    """A PNG of the page that `place` is on."""
    with opened("the document", content) as document:
        if not place.page or place.page > len(document):
            raise ChipdbError(f"the document has no page {place.page}")
        picture, scale = rendered(document[place.page - 1])
    if place.box:
        left, top, right, bottom = (side * scale for side in place.box)
        corners = (left - 3, top - 2, right + 3, bottom + 2)
        ImageDraw.Draw(picture, "RGBA").rectangle(corners, (255, 214, 0, 60), (214, 40, 40), 3)
    file = io.BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()
