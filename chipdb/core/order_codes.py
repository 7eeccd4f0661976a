"""Whether a name that is typed, or read from a board, is one of a part's order codes.

Codes that an ordering key spells are too many to list, so a part keeps them as patterns in its
traits, such as `AB1234*33{1,2}*`. There `?` is at most one letter or digit, braces hold
alternatives, and `*` is any letters, each with at most one digit: a package, but no voltage.
Case and separators do not count.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

PATTERN_TRAIT = "order_pattern"

Fit = tuple[bool, int]
"""Whether a code is whole, and how many of its characters were fixed. More is better."""

_GAP = "[-_/ ]{0,3}+"
_TOKEN = re.compile(r"\{[^{}]*\}|[^-_/ ]")
_WILDCARDS = {"?": "[A-Z0-9]?", "*": rf"(?:[A-Z](?:\d(?![\d.]))?{_GAP})*"}
_MOST_WILDCARDS = 8  # with more, matching could take very long
_LONGEST = 48
_PACKING = re.compile(
    r"(?:[-_/#,( ]?(?:T[&/]?R(?:PBF|G1?)?|PBF|NOPB|REEL\d{0,2}|G?E3|G4|ROHS)"
    r"|[-_/( ](?:[GRT]|T1|LF|HF|(?:[EHMT]{0,2}S?SO[PT]|[TUW]?[DQ]FN|TO|DIP)[-\dX]{1,7}L?)"
    r"|(?<=[A-Z])(?:-7|-13|\+T?))\)?$"
)


def fit(typed: str, stem: str, codes: Iterable[str], patterns: Iterable[str]) -> Fit | None:
    """How well `typed` names a part: as a whole code, with packing added, or as a code's start.

    A start must go as far as `stem`, the family's name: AB123 is no short form of AB123A.
    """
    name = typed.upper()
    if len(name) > _LONGEST:
        return None
    forms = [_tokens(form) for form in (*codes, *patterns)]
    for bare in _unpacked(name):
        if whole := [_fixed(form) for form in forms if _matches(form, bare)]:
            return True, max(whole)
    if not squeezed(name).startswith(squeezed(stem)):
        return None
    starts = [_fixed(s) for form in forms for s in _starts(form) if _matches(s, name)]
    return (False, max(starts)) if starts else None


def squeezed(name: str) -> str:
    return "".join(_tokens(name))


def _tokens(form: str) -> tuple[str, ...]:
    return tuple(_TOKEN.findall(form.upper()))


def _unpacked(name: str) -> list[str]:
    """`name`, then without each suffix that only tells the reel, the plating or the package."""
    names = [name]
    while (suffix := _PACKING.search(names[-1])) and suffix.start():
        names.append(names[-1][: suffix.start()])
    return names


def _starts(form: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Each start of `form` that does not cut a number in two."""
    ends = range(1, len(form))
    return [form[:end] for end in ends if not re.fullmatch(r"[\d.]{2}", form[end - 1] + form[end])]


def _fixed(form: tuple[str, ...]) -> int:
    return sum(token not in _WILDCARDS for token in form)


def _matches(form: tuple[str, ...], name: str) -> bool:
    is_tame = sum(token in _WILDCARDS or len(token) > 1 for token in form) <= _MOST_WILDCARDS
    return is_tame and bool(_compiled(form).fullmatch(name))


@lru_cache(maxsize=4096)
def _compiled(form: tuple[str, ...]) -> re.Pattern[str]:
    def piece(token: str) -> str:
        choices = token[1:-1].split(",") if len(token) > 1 else [token]
        return _WILDCARDS.get(token) or f"(?:{'|'.join(re.escape(squeezed(c)) for c in choices)})"

    return re.compile("".join(piece(token) + _GAP for token in form))
