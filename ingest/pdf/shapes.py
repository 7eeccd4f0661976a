"""Telling the few signs that decide a value by their shape, where the font does not say."""

import statistics

import pypdfium2 as pdfium
from PIL import Image, ImageFilter, ImageOps

from chipdb.ingest.pdf.geometry import Box

_SIGNS = "µΩ±≤≥"
_DRAWINGS = """
#....#.  ..###..  ...#...  .....##  ##.....
#....#.  .#...#.  ...#...  ..###..  ..###..
#....#.  #.....#  #######  ##.....  .....##
#....#.  #.....#  ...#...  ..###..  ..###..
#####.#  .#...#.  ...#...  .....##  ##.....
#......  ..#.#..  .......  .......  .......
#......  ###.###  #######  #######  #######
"""
_SIDE = 28
_LIKENESS = 0.6  # correlation; other letters stay below it


def recognise(page: pdfium.PdfPage, box: Box, baseline: float, size: float) -> str | None:
    """The sign whose ink fills `box`, if it is one of µ Ω ± ≤ ≥ °."""
    left, top, right, bottom = box
    if min(right - left, bottom - top) < 0.15 * size:
        return None
    if baseline - bottom > 0.3 * size and abs((right - left) / (bottom - top) - 1) < 0.2:
        return "°"
    width, height = page.get_size()
    if left < 0 or top < 0 or right > width or bottom > height:
        return None
    bitmap = page.render(scale=100 / size, crop=(left, height - bottom, width - right, top))
    ink = _blurred(ImageOps.invert(bitmap.to_pil().convert("L")))
    if len(set(ink)) == 1:
        return None
    likeness, sign = max(
        (statistics.correlation(ink, _drawing(n)), s) for n, s in enumerate(_SIGNS)
    )
    descends = bottom - baseline > 0.1 * size
    return sign if likeness > _LIKENESS and (descends or sign != "µ") else None


def _drawing(number: int) -> bytes:
    dots = "".join(line.split()[number] for line in _DRAWINGS.strip().split("\n"))
    return _blurred(Image.frombytes("L", (7, 7), bytes(255 * (dot == "#") for dot in dots)))


def _blurred(picture: Image.Image) -> bytes:
    return picture.resize((_SIDE, _SIDE)).filter(ImageFilter.GaussianBlur(2)).tobytes()
