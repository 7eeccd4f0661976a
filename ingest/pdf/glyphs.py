"""A page's glyphs, as runs of upright text in one font, without watermarks and doubles."""

import ctypes
import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from chipdb.ingest.pdf.geometry import NEAR, UNREADABLE, Box, Transform, Word, is_on_paper

# Adobe's Symbol encoding, where it differs from ASCII.
_SYMBOL = dict(
    zip(
        "abcdefghjklmnpqrstwyDFGQSWY\xa3\xa5\xae\xb3\xb4\xb7\xb9\xbb\xd7@",
        "αβχδεφγηϕκλµνπθρστωψΔΦΓΘΣΩΨ≤∞→≥×•≠≈·≅",
        strict=True,
    )
)
_SYMBOL_FONT = re.compile(r"(?i)(?<!segoeui)(?<!segoe ui )symbol|greek|grk")
_BULLET_FONT = re.compile(r"(?i)dingbat|wingding|webding")
_BOLD_FONT = re.compile(r"(?i)bold|black|heavy|demi")
_SPACES = (0x09, 0x0A, 0x0D, 0x20, 0xA0, 0x3000, 0xF020)
# The Chinese fonts of Windows number their ideographs in Unicode order, from this offset.
_GLYPH_TO_IDEOGRAPH = 0x4A2C
_TILE = 50.0  # points; runs are filed by place so that each meets only its neighbours


@dataclass(frozen=True, slots=True)
class _Style:
    """What the glyphs of one text object share."""

    font: str
    size: float
    baseline: float
    upright: bool
    pale: bool
    special: bool


def read_runs(page: pdfium.PdfPage, text: pdfium.PdfTextPage, display: Transform) -> list[Word]:
    """Runs of touching glyphs. A word that changes font or level is several runs."""
    runs = _Glyphs(page, text, display).runs()
    found = [
        (run, pale)
        for run, pale in runs
        if is_on_paper(run.left, run.right, run.baseline, run.size)
    ]
    usual = statistics.median(run.size for run, _ in found) if found else 0
    kept = [run for run, pale in found if not (pale and run.size > NEAR.watermark_size * usual)]
    return _without_doubles(kept)


class _Glyphs:
    def __init__(self, page: pdfium.PdfPage, text: pdfium.PdfTextPage, display: Transform) -> None:
        self._page, self._text, self._display = page, text.raw, display
        self._unmapped: dict[tuple[str, int], str] = {}

    def runs(self) -> Iterator[tuple[Word, bool]]:
        """Each run, and whether it is pale."""
        text, shown, box = self._text, self._display, raw.FS_RECTF()
        run: Word | None = None
        style: _Style | None = None
        owner, spaced, last_left = b"", False, 0.0
        for index in range(raw.FPDFText_CountChars(text)):
            code = raw.FPDFText_GetUnicode(text, index)
            if code in _SPACES and (
                code == 0x20 or not raw.FPDFText_HasUnicodeMapError(text, index)
            ):
                spaced = spaced or not raw.FPDFText_IsGenerated(text, index)
                continue
            drawn_by = bytes(raw.FPDFText_GetTextObject(text, index))
            if style is None or drawn_by != owner:
                changed = self._style(index)
                run, style, owner = run if changed == style else None, changed, drawn_by
            if not style.upright:
                continue
            raw.FPDFText_GetLooseCharBox(text, index, box)
            left = shown.a * box.left + shown.c * box.top + shown.e
            right = shown.a * box.right + shown.c * box.bottom + shown.e
            left, right = (left, right) if left < right else (right, left)
            letter = self._letter(index, code, style)
            is_on_last = abs(left - last_left) < 0.25 * (right - left)
            if run and is_on_last and run.text[-1] == letter and letter not in "ft":
                continue  # drawn twice; but the letters of a ligature share one box
            if run and not spaced and last_left <= left < run.right + NEAR.word_gap_em * style.size:
                run.text += letter
                run.right = max(right, run.right)
            else:
                bold = bool(_BOLD_FONT.search(style.font))
                run = Word(letter, left, right, style.baseline, style.size, bold, spaced)
                yield run, style.pale
            spaced, last_left = False, left

    def _style(self, index: int) -> _Style:
        matrix, x, y = raw.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetMatrix(self._text, index, matrix)
        raw.FPDFText_GetCharOrigin(self._text, index, x, y)
        shown = Transform(matrix.a, matrix.b, matrix.c, matrix.d).then(self._display)
        nominal = raw.FPDFText_GetFontSize(self._text, index)
        size = abs(nominal * shown.d)
        name = ctypes.create_string_buffer(128)
        raw.FPDFText_GetFontInfo(self._text, index, name, len(name), None)
        font = name.value.decode("latin-1")
        return _Style(
            font,
            size,
            baseline=self._display.point(x.value, y.value)[1],
            upright=size > 1 and abs(math.atan2(shown.b * nominal, shown.a * nominal)) < 0.05,
            pale=size > 14 and self._is_pale(index),
            special=bool(_SYMBOL_FONT.search(font) or _BULLET_FONT.search(font)),
        )

    def _is_pale(self, index: int) -> bool:
        colour = [ctypes.c_uint() for _ in range(4)]
        raw.FPDFText_GetFillColor(self._text, index, *colour)
        return min(part.value for part in colour[:3]) > 140 or colour[3].value < 140

    def _letter(self, index: int, code: int, style: _Style) -> str:
        """The character that is drawn, which in a symbol font is not the one that is encoded."""
        if code == ord("m") and self._descends(index, style):
            return "µ"
        if 0x20 < code < 0x7F and not style.special:
            return chr(code)
        if _BULLET_FONT.search(style.font):
            return "●"
        if 0xF020 < code <= 0xF0FF or (0x20 < code < 0x100 and style.special):
            return _SYMBOL.get(chr(code & 0xFF), chr(code & 0xFF))
        if raw.FPDFText_IsHyphen(self._text, index) == 1 or code == 0xAD:
            return "-"
        is_character = 0xA0 < code < 0xD800 or 0xF900 <= code < 0xFFFD or 0xFFFF < code < 0x20000
        if is_character and not raw.FPDFText_HasUnicodeMapError(self._text, index):
            return chr(code)
        if (style.font, code) not in self._unmapped:
            self._unmapped[style.font, code] = self._guess(index, code, style)
        return self._unmapped[style.font, code]

    def _guess(self, index: int, code: int, style: _Style) -> str:
        """A glyph that its font maps to no character."""
        from chipdb.ingest.pdf.shapes import recognise

        box = self._ink(index)
        if 0x4E00 <= code + _GLYPH_TO_IDEOGRAPH < 0x9FA6 and box[2] - box[0] > 0.6 * style.size:
            ideograph = chr(code + _GLYPH_TO_IDEOGRAPH)
            return ideograph if ideograph.encode("gb2312", "ignore") else UNREADABLE
        return recognise(self._page, box, style.baseline, style.size) or UNREADABLE

    def _descends(self, index: int, style: _Style) -> bool:
        """An `m` with a tail below the baseline is a µ, whatever its font is called."""
        _, top, _, bottom = self._ink(index)
        return (
            bottom > style.baseline + 0.12 * style.size and top > style.baseline - 0.62 * style.size
        )

    def _ink(self, index: int) -> Box:
        left, right, bottom, top = (ctypes.c_double() for _ in range(4))
        raw.FPDFText_GetCharBox(self._text, index, left, right, bottom, top)
        return self._display.box(left.value, bottom.value, right.value, top.value)


def _without_doubles(runs: list[Word]) -> list[Word]:
    """Text is drawn again a little to the side to fake bold, or once for each row it spans."""
    tiles: dict[tuple[int, int], list[Word]] = defaultdict(list)  # by level and stretch of the line
    levels: dict[int, list[Word]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.left - run.right):
        level, reach = round(run.baseline), 0.25 * min(run.size, run.right - run.left)
        near = (tiles.get((level + step, int(run.centre // _TILE)), ()) for step in (-1, 0, 1))
        if not any(
            other.left - reach <= run.left and run.right <= other.right + reach
            for other in chain.from_iterable(near)
            if run.text in other.text
        ):
            for tile in range(
                int((run.left - run.size) // _TILE), int((run.right + run.size) // _TILE) + 1
            ):
                tiles[level, tile].append(run)
            levels[level].append(run)
    return [run for level in levels.values() for run in level]


def with_holes(runs: list[Word], marks: list[Box]) -> list[Word]:
    """Ink of the size of letters that is no text becomes unreadable text, so that it is missed."""
    levels: dict[int, list[Word]] = defaultdict(list)
    for run in runs if marks else ():
        levels[int(run.middle // 10)].append(run)
    holes = []
    for left, top, right, bottom in marks:
        middle, level = (top + bottom) / 2, int((top + bottom) / 20)
        near = (run for step in (-1, 0, 1) for run in levels.get(level + step, ()))
        line = [run for run in near if abs(run.middle - middle) < 0.6 * run.size]
        if not any(run.left < (left + right) / 2 < run.right for run in line):
            like = min(line, key=lambda run: abs(run.left - right), default=None)
            baseline, size = (like.baseline, like.size) if like else (bottom, max(bottom - top, 7))
            holes.append(Word(UNREADABLE, left, right, baseline, size))
    return runs + holes
