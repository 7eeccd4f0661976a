"""Reading a picture of a page, for pages whose text cannot be used. Needs the `ocr` extra."""

import importlib.util
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import pypdfium2 as pdfium

from chipdb.ingest.pdf.geometry import Rule, Rules, Word
from chipdb.ingest.pdf.rules import joined

_LONG_SIDE = 2000
_SHORTEST_RULE = {"across": 28, "down": 15}  # points; longer than any stroke of a letter


def is_available() -> bool:
    return all(importlib.util.find_spec(name) for name in ("rapidocr", "onnxruntime"))


def recognise_page(page: pdfium.PdfPage) -> tuple[list[Word], Rules]:
    """The words and the rules in a picture of `page`. The rules are wiped out before reading."""
    import cv2
    import numpy as np

    from chipdb.ingest.pdf.picture import rendered

    picture, scale = rendered(page, _LONG_SIDE)
    grey = np.array(picture.convert("L"))
    ink = (grey < 190).astype(np.uint8)
    found = []
    for direction, points in _SHORTEST_RULE.items():
        shape = (1, int(points * scale))[:: 1 if direction == "across" else -1]
        lines = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        boxes = cv2.connectedComponentsWithStats(lines)[2][1:, :4]
        rules = []
        for x, y, width, height in boxes.tolist():
            along = (y, height, x, width) if direction == "across" else (x, width, y, height)
            if along[1] < 4 * scale:
                grey[max(y - 1, 0) : y + height + 1, max(x - 1, 0) : x + width + 1] = 255
                rules.append(
                    Rule(
                        (along[0] + along[1] / 2) / scale, along[2] / scale, sum(along[2:]) / scale
                    )
                )
        found.append(joined(rules))
    result = _engine()(cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR), use_cls=False)
    lines_read = zip(result.txts or (), result.boxes if result.txts else (), strict=True)
    words = [word for text, corners in lines_read for word in _words(text, corners / scale)]
    return words, Rules(*found)


def _words(text: str, corners: Any) -> Iterator[Word]:
    """The words of one recognised line, spread over its box by their lengths."""
    (left, top), (right, bottom) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    margin = 0.15 * (bottom - top)  # the detector pads its boxes
    size = min(0.8 * (bottom - top), 10.0) if bottom - top < 20 else 0.8 * (bottom - top)
    pitch = (right - left - 2 * margin) / max(_width(text), 1)
    for word in re.finditer(r"\S+", text):
        start = left + margin + pitch * _width(text[: word.start()])
        baseline = (top + bottom) / 2 + 0.35 * size
        yield Word(
            word[0], start, start + pitch * _width(word[0]), baseline, size, after_space=True
        )


def _width(text: str) -> int:
    return sum(2 if letter > "\u2e80" else 1 for letter in text)


@cache
def _engine() -> Any:
    from rapidocr import RapidOCR

    return RapidOCR(params={"Global.log_level": "critical"})
