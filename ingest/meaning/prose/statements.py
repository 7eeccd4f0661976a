"""Each quantity in the text, judged by the words around it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from chipdb.core.quantities import exact
from chipdb.core.records import Place
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import Term
from chipdb.ingest.meaning.prose.passages import Passage
from chipdb.ingest.meaning.prose.wording import Entry, entry_of, leading, symbol_tie, trailing, word

_REACH = 120  # characters to either side of a value
_NUMBER = r"[-+]?[0-9]{1,6}(?:\.[0-9]{1,6})?"
_UNIT = r"(?:°C|%|[nµumkKM]? ?(?:Ω|Hz|[VAs])|[µum]S|[kK])"
_QUANTITY = re.compile(
    r"(?=[-+0-9Co十五])(?:(?<![A-Za-z0-9.±/*×+-])(?<!± )"
    r"|(?<=DC)|(?:(?<=\dV)|(?<=\dV/))(?=[\d.]+m?A))"
    rf"(?:(?:(?P<low>{_NUMBER})[ -]?(?P<low_unit>{_UNIT})? ?(?:to|~|至|到|--?|—) ?)?"
    rf"(?P<number>{_NUMBER})[ -]?(?P<unit>{_UNIT})(?![A-Za-z0-9/])"
    r"|(?P<share>[C13]/(?:5|[12]0)(?![\d.])(?:th)?|one[- ]tenth|[十五]分之一))"
)
_SPELT = {"one": "1/10", "十分之": "1/10", "五分之": "1/5"}
_NEXT_IN_LIST = re.compile(rf" ?(?:[,、/]|or|and|或者?|和) ?{_NUMBER} ?(?P<unit>{_UNIT})")
_LAST_IN_LIST = re.compile(rf"[0-9] ?(?P<unit>{_UNIT}) ?(?:[,、/]|or|and|或者?|和) ?$")
_TOLERANCE = re.compile(
    rf" ?[,(]? ?(?:精度|[Aa]ccuracy)?:? ?± ?(?P<number>{_NUMBER}) ?(?P<unit>{_UNIT})(?![A-Za-z/])"
)
_CLAUSE_END = re.compile(r"[\n\t。;]|[.,](?![0-9])")


@dataclass(frozen=True, slots=True, kw_only=True)
class Statement:
    """What the text says of one key, in the key's unit."""

    key: str
    min: float | None = None
    typ: float | None = None
    max: float | None = None
    conditions: str = ""
    printed: str
    line: str
    place: Place
    is_bound: bool = False
    """It says "up to" or "less than"."""

    @property
    def values(self) -> list[float]:
        return [value for value in (self.min, self.typ, self.max) if value is not None]


@dataclass(frozen=True, slots=True)
class _Setting:
    """The words around a quantity."""

    before: str
    after: str

    @property
    def clause(self) -> str:
        return _CLAUSE_END.split(self.before)[-1]

    @property
    def is_bound(self) -> bool:
        return bool(word("upper").search(self.clause) or word("upper_after").match(self.after))

    def is_hedged(self, entry: Entry) -> bool:
        """A ceiling is a bound, and adjustable, by its nature."""
        is_special = word("special").search(self.clause) or word("special").match(
            self.after.lstrip()
        )
        if is_special or word("example").search(self.before):
            return True
        rest = word("upper").sub("", self.clause)
        after = "" if word("upper_after").match(self.after) else self.after.lstrip(" ")
        is_vague = word("hedge_before").search(rest) or word("hedge_after").match(after)
        return bool(is_vague) and entry.form != "ceiling"


def find_statements(
    passage: Passage, terms: Sequence[Term], symbols: Mapping[str, Term]
) -> Iterator[Statement]:
    """What `passage` says of `terms`, by their names or by the `symbols` of their rows."""
    text = passage.text
    for match in _QUANTITY.finditer(text if terms else ""):
        unit, values = _quantity(match)
        around = _Setting(
            text[max(match.start() - _REACH, 0) : match.start()],
            text[match.end() : match.end() + _REACH],
        )
        candidates = [
            term for term in terms if term.unit == unit and _has_form(values, term, around)
        ]
        if not candidates or _one_of_several(match["unit"], around):
            continue
        plausible = [term for term in candidates if _is_plausible(values, term)]
        if named := _tied(around, candidates, symbols) or _named(around, plausible):
            stated = _statement(*named, values, match[0], *passage.line_at(match.start()))
            yield _with_tolerance(stated, unit, around.after)


def _statement(
    term: Term, is_bound: bool, values: Sequence[float], printed: str, line: str, place: Place
) -> Statement:
    form = entry_of(term.key).form
    is_range, is_limit = form == "range" and len(values) == 2, is_bound or form != "value"
    return Statement(
        key=term.key,
        min=values[0] if is_range else None,
        typ=None if is_limit else values[0],
        max=values[-1] if is_limit else None,
        printed=printed,
        line=line,
        place=place,
        is_bound=is_bound and not is_range,
    )


def _with_tolerance(stated: Statement, unit: str, after: str) -> Statement:
    """`4.2 V ±1%` and `4.3 V ± 50 mV` have limits."""
    match = _TOLERANCE.match(after)
    given = parse_unit(match["unit"]) if match else None
    if not (match and given and stated.typ) or unit == "%" or given.stored not in (unit, "%"):
        return stated
    typical, spread = exact(stated.typ), exact(given.to_stored(Decimal(match["number"])))
    spread *= abs(typical) / 100 if given.stored == "%" else 1
    return replace(stated, min=float(typical - spread), max=float(typical + spread))


def _quantity(match: re.Match[str]) -> tuple[str, list[float]]:
    """The stored unit, and the value or the ends of the range. `C/10` is 10%."""
    if share := match["share"]:
        fraction = _SPELT.get(share[:3], share).replace("C", "1").removesuffix("th")
        above, below = map(int, fraction.split("/"))
        return "%", [100 * above / below]
    ends = [(match["low"], match["low_unit"] or match["unit"]), (match["number"], match["unit"])]
    stored, values = set(), []
    for number, symbol in ends if match["low"] else ends[1:]:
        unit = parse_unit("kΩ" if symbol in "kK" else symbol.replace("S", "s"))
        stored.add(unit.stored if unit else "")
        values += [unit.to_stored(Decimal(number))] if unit else []
    return (stored.pop(), values) if len(stored) == 1 else ("", [])


def _has_form(values: Sequence[float], term: Term, around: _Setting) -> bool:
    form = entry_of(term.key).form
    if len(values) == 1:
        return form != "range" or around.is_bound
    # A supply range that starts at or below ground is a rating.
    return form != "value" and not (term.unit == "V" and values[0] <= 0)


def _is_plausible(values: Sequence[float], term: Term) -> bool:
    checked = values[-1:] if entry_of(term.key).form == "ceiling" else values
    return all(term.plausible[0] <= v <= term.plausible[1] for v in checked if term.plausible)


def _one_of_several(unit: str | None, around: _Setting) -> bool:
    neighbours = (_LAST_IN_LIST.search(around.before[-16:]), _NEXT_IN_LIST.match(around.after))
    return any(neighbour and neighbour["unit"] == unit for neighbour in neighbours)


def _tied(
    around: _Setting, terms: Sequence[Term], symbols: Mapping[str, Term]
) -> tuple[Term, bool] | None:
    """The term whose symbol "is typically" this value."""
    tie = symbol_tie().search(around.before[-40:]) if symbols else None
    term = symbols.get(tie[1]) if tie else None
    return (
        (term, around.is_bound)
        if term in terms and term and not around.is_hedged(Entry())
        else None
    )


def _named(around: _Setting, terms: Sequence[Term]) -> tuple[Term, bool] | None:
    """The term that the words name, and whether they give a bound of it."""
    # A name before the value is tried first: the one after it may begin the next item of a list.
    for wordings in (leading, trailing):
        for term in terms:
            entry = entry_of(term.key)
            for wording in (w for w in wordings(term.key) if w.fits(around.before, around.after)):
                if wording.whole or not around.is_hedged(entry):
                    is_literal = wording.whole and entry.form == "value"  # "is below 2.9 V"
                    return term, around.is_bound and not is_literal
    return None
