"""Whether a name that is typed, or read from a board, is one of a part's order codes.

Codes that an ordering key spells are too many to list, so a part keeps them as patterns in its
traits, such as `AB1234*33{1,2}*`. There `?` is at most one letter or digit, braces hold
alternatives, and `*` is any letters, each with at most one digit: a package, but no voltage.
Case and separators do not count.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

PATTERN_TRAIT = "order_pattern"

Fit = tuple[bool, int]
"""Whether a code is whole, and how many of its characters were fixed. More is better."""

_GAP = re.compile("[-_/ ]+")
_TOKEN = re.compile(r"\{[^{}]*\}|[^-_/ ]")
_LETTER = re.compile(r"([A-Z])(?:\d(?![\d.]))?[-_/ ]*")
_NUMBER = re.compile(r"[\d.]{2}")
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
    forms = (*codes, *patterns)
    if whole := whole_fit(name, forms):
        return True, whole
    if not _squeezed(name).startswith(_squeezed(stem)):
        return None
    starts = [_fixed(form[:n]) for form in map(_tokens, forms) for n in _ends(form, name)]
    return (False, max(starts)) if starts else None


def whole_fit(code: str, forms: Sequence[str]) -> int:
    """How many characters of `code`, less its packing, the closest of `forms` fixes; or 0."""
    for bare in _unpacked(code.upper()):
        if whole := [_fixed(f) for f in map(_tokens, forms) if len(f) in _ends(f, bare)]:
            return max(whole)
    return 0


def _squeezed(name: str) -> str:
    return "".join(_tokens(name))


@lru_cache(maxsize=4096)
def _tokens(form: str) -> tuple[str, ...]:
    return tuple(_TOKEN.findall(form.upper()))


@lru_cache(maxsize=256)
def _unpacked(name: str) -> list[str]:
    """`name`, then without each suffix that only tells the reel, the plating or the package."""
    names = [name]
    while (suffix := _PACKING.search(names[-1])) and suffix.start():
        names.append(names[-1][: suffix.start()])
    return names


def _fixed(form: Sequence[str]) -> int:
    return sum(token not in "?*" for token in form)


def _ends(form: Sequence[str], name: str) -> Iterator[int]:
    """Each count of `form`'s first tokens that spells all of `name` and cuts no number in two."""
    reached = {0}
    for count, token in enumerate(form, 1):
        reached = {end for at in reached for end in _after(token, name, at)}
        reached |= {gap.end() for at in reached if (gap := _GAP.match(name, at))}
        if not reached:
            return
        if len(name) in reached and not _NUMBER.fullmatch("".join(form[count - 1 : count + 1])):
            yield count


def _after(token: str, name: str, at: int) -> list[int]:
    """Where in `name` the token may end, if it starts `at`."""
    if token == "?":
        return [at, at + name[at : at + 1].isalnum()]
    if token == "*":
        ends = [at]
        while letter := _LETTER.match(name, ends[-1]):
            ends += [letter.end(1), letter.end()]
        return ends
    choices = token[1:-1].split(",") if len(token) > 1 else [token]
    return [at + len(choice) for choice in choices if name.startswith(choice, at)]
