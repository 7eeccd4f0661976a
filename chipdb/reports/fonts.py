"""Chinese names in plots. Matplotlib's own font has none, so an installed one fills in."""

import re
from functools import cache

from matplotlib.font_manager import fontManager

_OWN = "DejaVu Sans"
_WITH_CHINESE = re.compile("CJK|YaHei|SimHei|PingFang|Heiti|WenQuanYi|Source Han|Sans Fallback")
_BEYOND_OWN = re.compile("[\u2e80-\U0010ffff]")


@cache
def families() -> tuple[str, ...]:
    """For `fontfamily`: each character is drawn in the first of these that has it."""
    names = {font.name for font in fontManager.ttflist if _WITH_CHINESE.search(font.name)}
    best = sorted(names, key=lambda name: ("Serif" in name, "Mono" in name, "SC" not in name, name))
    return _OWN, *best[:1]


def drawable(text: str) -> str:
    """With no such font, a question mark stands for each Chinese character."""
    return text if len(families()) > 1 else _BEYOND_OWN.sub("?", text)
