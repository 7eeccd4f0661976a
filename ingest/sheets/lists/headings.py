"""What the heading of a list's column says: the quantity, its limit, unit and conditions."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from chipdb.core.text import fold, tidy
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import vocabulary
from chipdb.data import word_list

_LONGEST = 120
_LIMITS = {
    "typ": r"min(?:imum)? ?/ ?fixed|最小值/固定|typ(?:ical)?|nom(?:inal)?|典型值?",
    "min": "min(?:imum)?|最小值?|最低",
    "max": "max(?:imum)?|最大值?|最高",
}
LIMIT = re.compile(
    "(?i)(?<![a-z])(?:"
    + "|".join(f"(?P<{column}>{words})" for column, words in _LIMITS.items())
    + r")(?![a-z])\.?"
)
"""A word that names a limit. The group that matches is named after its column."""

_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_AT = re.compile(r"@| at |(?=\bVGS ?=)", re.IGNORECASE)
_CHINESE_AT = re.compile(r"不同 ?(.+?) ?时的?(.+)")


@dataclass(frozen=True, slots=True, kw_only=True)
class Meaning:
    """An entry of `lists.toml`, which explains the fields."""

    key: str
    names: Sequence[str]
    kinds: Sequence[str]
    shape: Literal["value", "limits", "range", "setting"] = "value"
    column: str = "typ"
    at: Mapping[str, str] = field(default_factory=dict)
    marked: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    meanings: Sequence[Meaning]
    """What it can mean. The kind of each part chooses among them."""
    column: str = ""
    unit: str = ""
    conditions: str = ""

    def meaning_for(self, kinds: Collection[str]) -> Meaning | None:
        """For a part of no known kind, a heading must have just one meaning."""
        fitting = [m for m in self.meanings if not (m.kinds and kinds) or {*m.kinds} & {*kinds}]
        return fitting[0] if len(fitting) == 1 else None


@cache
def list_words() -> dict[str, Any]:
    return word_list("lists")


def read_heading(text: str) -> Heading:
    """`Rds(on) at VGS=4.5 V (max) (mΩ)`, in whichever order its pieces come."""
    rest = tidy(text[:_LONGEST])
    columns = {match.lastgroup or "" for match in LIMIT.finditer(rest)}
    rest = re.sub(r"\( ?\)", "", LIMIT.sub("", rest))
    units = [match for match in _BRACKETED.finditer(rest) if unit_named(match[1])]
    if len(columns) > 1 or len(units) > 1:
        return Heading(text, ())
    unit = unit_named(units[0][1]) if units else ""
    name, conditions = _name_and_conditions(rest.replace(units[0][0], "") if units else rest)
    meanings = _by_name().get(fold(name.strip(" -,")), [])
    if not re.search("[0-9]", conditions):  # `@ Id, Vgs` only announces what the cells give
        announced = {fold(word) for word in re.findall("[A-Za-z_]+", conditions)}
        meanings = [m for m in meanings if announced <= {*map(fold, m.at.values())}]
        conditions = ""
    return Heading(text, meanings, "".join(columns), unit, conditions)


def unit_named(text: str) -> str:
    """The unit that `text` spells, or nothing. Lists write `C` for degrees."""
    spelled = "°C" if text.strip() == "C" else text.strip()
    return spelled if parse_unit(spelled) else ""


def _name_and_conditions(text: str) -> tuple[str, str]:
    if chinese := _CHINESE_AT.fullmatch(text):
        return chinese[2], chinese[1]
    name, *conditions = _AT.split(text)
    return name, ", ".join(filter(None, (piece.strip(" ,()") for piece in conditions)))


@cache
def _by_name() -> Mapping[str, list[Meaning]]:
    found = defaultdict(list)
    for entry in list_words()["values"]:
        meaning = Meaning(**{"kinds": vocabulary().terms[entry["key"]].kinds, **entry})
        for name in {*map(fold, meaning.names)}:
            found[name].append(meaning)
    return dict(found)
