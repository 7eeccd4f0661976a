"""From the LaTeX, HTML and Markdown that converters write to plain text."""

import html
import re
import unicodedata

from chipdb.core.text import tidy

_COMMANDS = {
    "mu": "µ", "Omega": "Ω", "Delta": "Δ", "triangle": "Δ", "theta": "θ", "Theta": "θ",
    "Psi": "Ψ", "psi": "ψ", "eta": "η", "alpha": "α", "beta": "β", "phi": "φ", "tau": "τ",
    "nu": "ν", "circ": "°", "degree": "°", "pm": "±", "times": "×", "cdot": "×", "sim": "~",
    "le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥", "ne": "≠",
    "neq": "≠", "approx": "≈", "to": "→", "rightarrow": "→", "sqrt": "√", "infty": "∞",
    "vee": "V", "lor": "V", "quad": "\0", "qquad": "\0", "min": "min", "max": "max",
}  # fmt: skip
_MATH = re.compile(r"(?<!\\)\$\$?([^$]{1,2000}?)\$\$?")
_TAGS = re.compile(
    r"</?(?:b|i|u|p|em|strong|span|div|font|ol|ul|li|img|a|center|html|body|h\d)(?:\s[^<>]*)?/?>",
    re.IGNORECASE,
)
_IN_SYMBOL_FONT = re.compile(
    r"""(?i)(?:face=|font-family:) ?["']?symbol\b[^<>]{0,300}>([mW])(?=<)"""
)
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+")
_EMPHASIS = re.compile(r"(?<![\w\\])_([^_\n]{1,80})_(?![\w{])|~~([^~\n]{1,80})~~")


def plain_text(marked_up: str) -> str:
    """Tidy text with subscripts joined to their base, superscripts as `^{1}`, and line breaks."""
    if not re.search(r"[\n!$&*<\\^_~]", marked_up):
        return tidy_line(marked_up)
    text = re.sub(r"!\[[^\[\]]*\]\([^()]*\)", "", with_symbol_font(marked_up))
    text = _MATH.sub(lambda math: _plain_math(math[1]), text)
    text = re.sub(r"(?i)[ \xa0]?<sub\b[^<>]*>([^<>]*)</sub>", lambda sub: sub[1].strip(), text)
    text = re.sub(r"[ \xa0]?_\{([^{}]*)\}", lambda sub: sub[1].strip(), text)
    text = re.sub(r"(?<=\w)[ \xa0]_(?=[A-Za-z0-9]\b)", "", text)
    text = _TAGS.sub("", re.sub(r"(?i)<br\b[^<>]*>|</(?:p|div|li)>", "\n", text))
    text = _EMPHASIS.sub(r"\1\2", text)
    text = re.sub(r"(?i) ?<sup\b[^<>]*>([^<>]*)</sup>", r"^{\1}", text)
    text = re.sub(r"\\([~*_#%|<>$\[\]-])", r"\1", text.replace("**", ""))
    text = re.sub(r"\^\{[o°]\}(?= ?C)|\^\{°\}", "°", html.unescape(text))
    return "\n".join(line for line in map(tidy_line, text.split("\n")) if line)


def with_symbol_font(markup: str) -> str:
    """Word saves a µ or an Ω in the Symbol font as an `m` or a `W` inside a tag that names it."""
    signs = {"m": "µ", "W": "Ω"}
    return _IN_SYMBOL_FONT.sub(lambda tag: tag[0][:-1] + signs.get(tag[1], tag[1]), markup)


def tidy_line(text: str) -> str:
    """`tidy`, with Unicode superscripts written as `^{1}`."""
    return _RAISED.sub(lambda run: f"^{{{unicodedata.normalize('NFKC', run[0])}}}", tidy(text))


def _plain_math(math: str) -> str:
    """Spaces mean nothing in LaTeX, and converters put one between any two digits."""
    text = re.sub(r"\\(?:begin|end) ?\{\w+\}(?: ?\{[ lcr]+\})?", "", math.replace("\xa0", " "))
    text = re.sub(r"\\\\|\\ (?=&)", "\n", text)
    text = re.sub(r"\\frac ?\{([^{}]*)\} ?\{([^{}]*)\}", r"\1/\2", text)
    text = re.sub(r"(?<!\\)~|\\[,;: ]", "\0", text).replace(r"\_", "\1")
    text = re.sub(r"\\([A-Za-z]+)", lambda command: _COMMANDS.get(command[1], ""), text)
    text = re.sub(r"[ &_\\]|\*(?= ?\{)", "", text)
    text = re.sub(r"\^\{*°", "°", text)
    text = re.sub(r"\^(?:\{+([^{}]*)\}|(\w))", lambda up: f"\2{up[1] or up[2] or ''}\3", text)
    return text.translate({ord("{"): "", ord("}"): "", 0: " ", 1: "_", 2: "^{", 3: "}"})
