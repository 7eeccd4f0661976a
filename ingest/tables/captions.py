"""The conditions that the lines above a table set for its rows."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from chipdb.core.conditions import parse_conditions
from chipdb.core.traditional import simplified
from chipdb.ingest.headings import patterns
from chipdb.ingest.layout import without_superscripts

FULL_RANGE = "full temperature range"
"""Stands for the part's range of operating temperatures, where a caption gives no numbers."""

BOLD, DOT = "bold", "●"

_SENTENCE_END = re.compile(r"(?<!\b[Mm]in)(?<!\b[Mm]ax)(?<!\b[Tt]yp)\.\s+(?=[A-Z(])|。")
_DEGREES = r"[-+]? ?\d+ ?°C"
_RANGE = rf"[-+]? ?\d+ ?(?:°C)? ?(?:to|~|至|到|-) ?{_DEGREES}"
_BARE_TEMPERATURE = re.compile(
    rf"(?:\b(?:at|over|of|from|for|is|was)|[(为在于:]|温度|范围|^) ?({_RANGE}|{_DEGREES})"
)
_JUNCTION = re.compile(r"(?i)junction|结温|\bT_?J\b")


@dataclass(frozen=True, slots=True)
class Defaults:
    """Each is a list of conditions, as text."""

    general: tuple[str, ...] = ()
    typical: tuple[str, ...] = ()
    """For the typical values alone."""
    marked: tuple[str, ...] = ()
    """For the rows that have the `mark`."""
    mark: str = ""

    def __bool__(self) -> bool:
        return bool(self.general or self.typical or self.marked)


def defaults_in(caption: Iterable[str]) -> Defaults:
    general: list[str] = []
    typical: list[str] = []
    legend = Defaults()
    for sentence in _sentences(caption):
        own = "" if (found := legend_in(sentence)) else _typical_clause(sentence)
        legend = legend or found
        typical += _stated(own)
        rest = _stated(sentence.replace(own, ", ") if own else sentence)
        general += [text for text in rest if not (found and text in (*found.marked, FULL_RANGE))]
    return Defaults(_once(general), _once(typical), legend.marked, legend.mark)


def first_legend(lines: Iterable[str]) -> Defaults:
    """A legend may stand anywhere: under the table, or on another page."""
    return next(filter(None, map(legend_in, _sentences(lines))), Defaults())


def legend_in(sentence: str) -> Defaults:
    """`● denotes ... the full temperature range`. A range in that sentence is the mark's."""
    phrases = patterns("phrases")
    marks = ((BOLD, "bold_legend"), (DOT, "dot_legend"), (FULL_RANGE, "full_legend"))
    mark = next((mark for mark, name in marks if phrases[name].search(sentence)), "")
    ranges = [text for text in _stated(sentence) if _is_range(text)] if mark else []
    written_out = [text for text in ranges if text != FULL_RANGE]
    return Defaults(marked=tuple((written_out or ranges)[:1]), mark=mark) if ranges else Defaults()


def overriding(first: Sequence[str], second: Sequence[str]) -> tuple[str, ...]:
    """`first`, then those of `second` that set another quantity."""
    taken = {name for text in first for name in _quantities(text)}
    return (*first, *(text for text in second if taken.isdisjoint(_quantities(text))))


def _sentences(lines: Iterable[str]) -> list[str]:
    return _SENTENCE_END.split(simplified(without_superscripts(" ".join(lines))).replace("\t", " "))


def _typical_clause(sentence: str) -> str:
    found = patterns("phrases")["typical_values"].search(sentence)
    return found[0] if found else ""


def _stated(text: str) -> list[str]:
    """The conditions in `text`. A temperature that has no name is given one."""
    text = re.sub(r"\b[Ff](?:ull|ULL) ?= ?", "TA = ", text)
    stated = [condition.text for condition in parse_conditions(text)]
    if not any(map(_is_range, stated)):
        name = "TJ" if _JUNCTION.search(text) else "TA"
        rest = re.sub("|".join(map(re.escape, stated)) or "$^", ",", text)
        bare = [f"{name} = {degrees.strip()}" for degrees in _BARE_TEMPERATURE.findall(rest)]
        ranges = list(filter(_is_range, bare))
        if not ranges and patterns("phrases")["full_range"].search(text):
            ranges = [FULL_RANGE]
        stated = [*ranges, *overriding(stated, [text for text in bare if text not in ranges][:1])]
    return stated


def _is_range(text: str) -> bool:
    conditions = parse_conditions(text)
    return text == FULL_RANGE or any(c.unit == "°C" and c.low != c.high for c in conditions)


def _quantities(text: str) -> set[str]:
    """All temperatures count as one quantity."""
    names = {"°C" if c.unit == "°C" else c.name for c in parse_conditions(text)}
    return {"°C"} if text == FULL_RANGE else names


def _once(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))
