"""The values that a datasheet's prose and feature list give, for `lint` to hold against its tables.

Each quantity in the text is judged by the words around it; `data/vocabulary/claims.toml` has them.
"""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import accumulate
from typing import Any

from chipdb.core.records import Claim, Place, Row, Section
from chipdb.core.text import CHINESE
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.data import word_list

_REACH = 120  # characters to either side of a value
_NUMBER = r"[-+]?[0-9]{1,6}(?:\.[0-9]{1,6})?"
_UNIT = r"(?:°C|%|[nµumkKM]? ?(?:Ω|Hz|[VAs]))"
_QUANTITY = re.compile(
    rf"(?<![A-Za-z0-9.±/*×+-])(?<!± )"
    rf"(?:(?P<low>{_NUMBER}) ?(?P<low_unit>{_UNIT})? ?(?:to|~|至|到|-) ?)?"
    rf"(?P<number>{_NUMBER}) ?(?P<unit>{_UNIT})(?![A-Za-z0-9/])"
)
_NEXT_IN_LIST = re.compile(rf" ?(?:[,、/]|or|and|或者?|和) ?{_NUMBER} ?(?P<unit>{_UNIT})")
_LAST_IN_LIST = re.compile(rf"[0-9] ?(?P<unit>{_UNIT}) ?(?:[,、/]|or|and|或者?|和) ?$")
_CLAUSE_END = re.compile(r"[\n\t。;]|[.,](?![0-9])")


@dataclass(frozen=True, slots=True)
class _Wording:
    """What stands before and after a value. Hedges spoil a bare name, but not a whole phrase."""

    before: re.Pattern[str]
    after: re.Pattern[str]
    whole: bool = False

    def fits(self, before: str, after: str) -> bool:
        return bool(self.after.match(after) and self.before.search(before))


def find_claims(
    lines: Sequence[tuple[str, Place]], rows: Sequence[Row], kinds: Sequence[str]
) -> tuple[Claim, ...]:
    """The values that `lines` give for the keys of `rows`."""
    terms = _terms_to_check(rows, kinds)
    symbols = _symbols(rows, terms)
    pieces = [_joint(lines[i - 1][0], text) + text for i, (text, _) in enumerate(lines)]
    text, ends = "".join(pieces), list(accumulate(map(len, pieces)))
    claims = (
        Claim(key=key, value=value, place=lines[bisect_right(ends, match.start())][1])
        for match in _QUANTITY.finditer(text if terms else "")
        for key, value in _stated(match, terms, symbols)
    )
    return tuple(dict.fromkeys(claims))


def _terms_to_check(rows: Sequence[Row], kinds: Sequence[str]) -> list[Term]:
    """Prose does not say which variant it means, so a key that sets them apart is left out."""
    stated: dict[str, dict[str, set[object]]] = {}
    for row in rows:
        if row.key:
            stated.setdefault(row.key, {}).setdefault(row.part, set()).add(row.typ)
    varying = {row.key for row in rows if row.section == Section.VARIANT}
    return [
        term
        for key, by_part in stated.items()
        if key not in varying and len({frozenset(values) for values in by_part.values()}) == 1
        if (term := vocabulary().terms.get(key)) and (not term.kinds or {*term.kinds} & {*kinds})
    ]


def _symbols(rows: Sequence[Row], terms: Sequence[Term]) -> dict[str, Term]:
    """The printed symbols that stand for one of `terms` and for nothing else."""
    keys_of: dict[str, set[str | None]] = {}
    for row in rows:
        keys_of.setdefault(row.symbol, set()).add(row.key)
    return {symbol: t for t in terms for symbol, keys in keys_of.items() if keys == {t.key}}


def _joint(previous: str, line: str) -> str:
    """What joins two printed lines: a line break, unless the second carries on a sentence."""
    if "\t" in previous + line:  # two columns: the sentence does not run on at the line's start
        return "\n"
    if line[:1].islower():
        return " "
    runs_on = len(previous) > 16 and CHINESE.match(previous[-1]) and CHINESE.match(line)
    return "" if runs_on else "\n"


def _stated(
    match: re.Match[str], terms: Sequence[Term], symbols: Mapping[str, Term]
) -> list[tuple[str, float]]:
    """The key that the words around one quantity name, with its value or the ends of its range."""
    before = match.string[max(match.start() - _REACH, 0) : match.start()]
    after = match.string[match.end() : match.end() + _REACH]
    if _one_of_several(match["unit"], before, after):
        return []
    clause = _CLAUSE_END.split(before)[-1]
    hedged = _word("hedge_before").search(clause) or _word("hedge_after").match(after.lstrip(" "))
    tie = None if hedged else _symbol_tie().search(before[-40:])
    if tie and (named := symbols.get(tie[1])):
        return [(named.key, value) for value in _values(match, named)]
    candidates = [(t, values) for t in terms if _plausible(values := _values(match, t), t)]
    # A name before the value is tried first: the one after it may begin the next item of a list.
    for wordings in (_leading, _trailing):
        for term, values in candidates:
            if any(w.fits(before, after) for w in wordings(term.key) if w.whole or not hedged):
                return [(term.key, value) for value in values]
    return []


def _values(match: re.Match[str], term: Term) -> list[float]:
    """The quantity in the unit of `term`, or nothing if it is of another sort."""
    if bool(match["low"]) != _entry(term.key).get("range", False):
        return []
    ends = [(match["low"], match["low_unit"] or match["unit"]), (match["number"], match["unit"])]
    values = []
    for number, symbol in ends if match["low"] else ends[1:]:
        unit = parse_unit(symbol)
        if unit is None or unit.stored != term.unit:
            return []
        values.append(unit.to_stored(Decimal(number)))
    return values


def _plausible(values: Sequence[float], term: Term) -> bool:
    if not values or (len(values) == 2 and term.unit == "V" and values[0] <= 0):
        return False  # a supply range that starts at or below ground is a rating
    return all(term.plausible[0] <= v <= term.plausible[1] for v in values if term.plausible)


def _one_of_several(unit: str, before: str, after: str) -> bool:
    neighbours = (_LAST_IN_LIST.search(before[-16:]), _NEXT_IN_LIST.match(after))
    return any(neighbour and neighbour["unit"] == unit for neighbour in neighbours)


@cache
def _leading(key: str) -> list[_Wording]:
    found = [_wording(*phrase.split("#"), whole=True) for phrase in _entry(key).get("phrases", ())]
    if name := _entry(key).get("name"):
        found.append(_wording(f"(?<![a-z])({name})( {_words()['words']['link']}){{0,6}}", ""))
    return found


@cache
def _trailing(key: str) -> list[_Wording]:
    name, adjectives = _entry(key).get("name"), f"({_words()['words']['adjective']} ){{0,3}}"
    # A name that a value follows belongs to that value.
    return [_wording("", f"{adjectives}(?>{name})(?![a-z]| [:=]? [-+]?[0-9])")] if name else []


@cache
def _symbol_tie() -> re.Pattern[str]:
    return _compiled(rf"(?<![\wΔ])(Δ?\w{{3,}}) ({_words()['words']['symbol_link']}) \Z")


def _wording(before: str, after: str, *, whole: bool = False) -> _Wording:
    return _Wording(_compiled(rf"{before} \Z" if before else ""), _compiled(f" {after}"), whole)


@cache
def _word(name: str) -> re.Pattern[str]:
    return _compiled(_words()["words"][name])


def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(re.sub(r" +\??", " ?", pattern), re.IGNORECASE | re.ASCII)


def _entry(key: str) -> dict[str, Any]:
    entries: dict[str, dict[str, Any]] = _words()["keys"]
    return entries.get(key, {})


@cache
def _words() -> dict[str, dict[str, Any]]:
    return word_list("claims")
