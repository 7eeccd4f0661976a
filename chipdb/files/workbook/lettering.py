"""What a cell's fonts make of its text: runs that are struck out, raised, or in Symbol."""

import re
from collections.abc import Iterable

from openpyxl.cell.text import InlineFont
from openpyxl.styles.fonts import Font

from chipdb.core.errors import ChipdbError
from chipdb.core.text import tidy

Run = tuple[str, Font]

_RAISED = dict(zip("0123456789()-−oO", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁻⁻°°", strict=True))
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_ALIKE_IN_SYMBOL = re.compile(r"[ABEHIKMNOPTXZo0-9\s.,;:/%()\[\]]|[^\x00-\xff]")
_SYMBOL_PAGE = 0xF000  # where Unicode's private area holds that font's signs
_PICTURES = re.compile("(?i)wingdings|webdings|dingbats")


def lettered(runs: Iterable[Run]) -> str:
    """The runs as one text, whether struck out or not."""
    text = ""
    for piece, font in runs:
        if "_x00" in piece:
            piece = _ESCAPE.sub(lambda code: chr(int(code[1], 16) or 0xFFFD), piece)
        piece = _in_font(piece, (font.rFont if isinstance(font, InlineFont) else font.name) or "")
        if text and font.vertAlign == "superscript":
            piece = _raised(piece)
        elif font.vertAlign == "subscript" and text[-1:].isdigit() and piece[:1].isdigit():
            piece = f"_{piece}"
        text += piece
    return text.strip()


def _raised(text: str) -> str:
    """A raised mark stays one, or 4.2¹ would become 4.21, and 500ᵃ would be amperes."""
    raised = "".join(_RAISED.get(character, character) for character in text)
    return f"^{text}" if re.search("[A-Za-z]", raised) else raised


def _in_font(text: str, name: str) -> str:
    if text.strip() and _PICTURES.search(name):
        raise ChipdbError(f"it is set in {name}, which shows pictures; use an ordinary font")
    return "".join(map(_in_symbol, text)) if name.casefold() in ("symbol", "symbolmt") else text


def _in_symbol(character: str) -> str:
    """The Symbol font draws µ for `m` and Ω for `W`."""
    if _ALIKE_IN_SYMBOL.match(character):
        return character
    private = chr(_SYMBOL_PAGE + ord(character))
    if (sign := tidy(private)) == private:
        raise ChipdbError(
            f"'{character}' is set in the Symbol font, which shows another sign; type that sign "
            "in an ordinary font"
        )
    return sign
