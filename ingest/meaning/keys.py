"""Finding a row's vocabulary key from its name, symbol, conditions and unit."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

from chipdb.core.records import Flag, Row
from chipdb.core.rows import flagged
from chipdb.core.text import fold
from chipdb.core.traditional import simplified
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.data import word_list
from chipdb.ingest.meaning.doubts import is_plausible
from chipdb.ingest.meaning.english import english_name

_SYMBOL_CONCEPTS = {"theta_ja", "theta_jc", "hysteresis"}  # a symbol alone shows these
_BARE_HYSTERESIS = re.compile(r"(?i)(threshold )?(hysteresis|迟滞|回差|滞回)( voltage|电压|温度)?")


def with_keys(rows: Sequence[Row], kinds: Sequence[str]) -> list[Row]:
    """Key the rows of a document. A bare "hysteresis" is that of the row above."""
    return [
        with_key(row, kinds, above.name if _is_bare_hysteresis(row) else "")
        for above, row in zip([Row(), *rows], rows, strict=False)
    ]


def _is_bare_hysteresis(row: Row) -> bool:
    return bool(_BARE_HYSTERESIS.fullmatch(simplified(row.name)))


def with_key(row: Row, kinds: Sequence[str], subject: str = "") -> Row:
    """`row` with its key, if it has none yet and the vocabulary knows it, and its English name."""
    term = vocabulary().terms.get(row.key) if row.key else term_for(row, kinds, subject)
    if term and not row.key and _is_tolerance(row, term):
        row = flagged(row, Flag.TOLERANCE, f"a deviation from the nominal {term.key}")
    if term is None or Flag.TOLERANCE in row.flags:
        return replace(row, name_en=row.name_en or english_name(row.name or row.symbol))
    return replace(row, key=term.key, name_en=row.name_en or term.en)


def term_for(row: Row, kinds: Sequence[str], subject: str = "") -> Term | None:
    """The term that fits best. The unit must fit; a plausible value counts most, then the name."""
    named = (
        concepts_in(f"{subject} {row.name}".strip()) | concepts_in(row.symbol) & _SYMBOL_CONCEPTS
    )
    known = (
        named
        | {f"is_{kind}" for kind in kinds}
        | {f"@{concept}" for concept in named | concepts_in(row.own_conditions)}
    )
    symbol = fold(row.symbol.partition(" (")[0])
    ranked = []
    for term in vocabulary().terms.values():
        if not _applies(term, row, kinds) or known.intersection(term.unless.split()):
            continue
        by_name = max((_concepts_met(name, known) for name in term.names), default=0)
        by_symbol = bool(symbol) and symbol in _symbols(term)
        plausible = is_plausible(row, term)
        # An implausible value keeps its key, and is flagged: that is how a misread unit shows.
        is_accuracy = "accuracy" in named and not plausible and not _is_tolerance(row, term)
        if (by_name and not is_accuracy) or (by_symbol and plausible):
            ranked.append(((plausible, bool(by_name), by_name + by_symbol, bool(term.kinds)), term))
    ranked.sort(key=lambda entry: entry[0], reverse=True)
    tied = len(ranked) > 1 and ranked[0][0] == ranked[1][0]
    return ranked[0][1] if ranked and not tied else None


def _applies(term: Term, row: Row, kinds: Sequence[str]) -> bool:
    same_unit = row.unit == term.unit or (term.unit == "%" and re.match(r"%[A-Z]", row.unit))
    of_kind = not term.kinds or any(kind in term.kinds for kind in kinds)
    return bool(same_unit) and of_kind and row.section in term.sections


def _concepts_met(name: str, known: frozenset[str]) -> int:
    """How many concepts `name` asks for, or 0 if one is missing."""
    needed = [one for one in name.split() if one[0] != "-"]
    barred = [one[1:] for one in name.split() if one[0] == "-"]
    met = all(known.intersection(one.split("|")) for one in needed) and known.isdisjoint(barred)
    return len(needed) if met else 0


def _is_tolerance(row: Row, term: Term) -> bool:
    """Limits around zero, as in "overcharge voltage: -10 to 10 mV", are not the quantity."""
    if term.unit in ("A", "°C") and term.plausible and term.plausible[0] <= 0:
        return False
    around_zero = row.min is not None and row.max is not None and row.min < 0 < row.max
    if around_zero and not row.typ:
        return row.min == -(row.max or 0) or bool(term.plausible and term.plausible[0] > 0)
    return row.printed.typ.startswith("±")


@cache
def _symbols(term: Term) -> frozenset[str]:
    return frozenset(map(fold, term.symbols))


@cache
def _concepts() -> dict[str, re.Pattern[str]]:
    def compiled(pattern: str) -> re.Pattern[str]:
        # A look-behind must have a fixed width, so there a space stays one character.
        loose = re.sub(
            r"(\(\?<!\w+) \)| \??", lambda m: rf"{m[1]}[\s-])" if m[1] else r"[\s_-]*", pattern
        )
        return re.compile(loose, re.IGNORECASE | re.ASCII)

    return {name: compiled(pattern) for name, pattern in word_list("concepts").items()}


@lru_cache(maxsize=4096)
def concepts_in(text: str) -> frozenset[str]:
    text = simplified(text)
    return frozenset(name for name, pattern in _concepts().items() if pattern.search(text))
