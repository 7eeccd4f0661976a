"""The band of a page around one place: the row and its neighbours, at a size that can be read."""

import io

from PIL import Image

from chipdb.core.records import Place
from chipdb.ingest.pdf.document import opened
from chipdb.ingest.pdf.picture import marked_page

_AROUND = 160  # points above and below


def close_up(content: bytes, place: Place) -> bytes:
    """A PNG. Without a box that lies on the page, it shows the whole page."""
    whole = marked_page(content, place)
    if not (place.page and place.box):
        return whole
    with opened("the document", content) as document:
        height = document[place.page - 1].get_height()
    top, bottom = max(place.box[1] - _AROUND, 0), min(place.box[3] + _AROUND, height)
    if bottom - top < 1:
        return whole
    picture, file = Image.open(io.BytesIO(whole)), io.BytesIO()
    scale = picture.height / height
    picture.crop((0, int(top * scale), picture.width, int(bottom * scale))).save(file, "PNG")
    return file.getvalue()
