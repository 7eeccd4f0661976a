"""Giving rows their keys: the wording proposes; unit, size, kind, table and physics must agree."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from chipdb.core.records import Flag, Row, Section
from chipdb.core.rows import flagged
from chipdb.core.traditional import simplified
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.ingest.meaning.doubts import is_plausible
from chipdb.ingest.meaning.english import english_name
from chipdb.ingest.meaning.physics import reconciled
from chipdb.ingest.meaning.wording.clues import (
    Wording,
    kind_clues,
    size_clues,
    topic_of,
    wording_of,
)
from chipdb.ingest.meaning.wording.model import NO_KEY, Weights, bundled_weights

LIKELY = 0.45
"""A key that is less probable than this is withheld."""
SURE = 0.75
"""A key that is less probable than this is doubted."""
CLEAR = 0.9
"""Words that are this clear keep their key against an implausible size."""

_AS_CLEAR = 0.03
_AGAINST_SIZE = 0.03
_AGAINST_KIND = 0.1
_AGAINST_ODDITY = 0.2
_NEVER_CERTAIN = 0.01  # added to the odds of no key, which the model can put at nothing
_QUALIFIER = re.compile(
    r"(?i)((threshold |阈值)?(hysteresis|迟滞|回差|滞回)"
    r"|rising|falling|上升|下降|release|recovery|恢复)"
    r"( voltage| threshold|电压|温度|阈值)?"
)


@dataclass(frozen=True, slots=True)
class Reading:
    """What a row probably means."""

    term: Term
    chance: float
    rival: str
    """The next most probable key, or `NO_KEY`."""


def with_keys(rows: Sequence[Row], kinds: Sequence[str], groups: Sequence[str] = ()) -> list[Row]:
    """Key all the rows of a document. `groups` has the heading that each stands under."""
    readings = _among_rivals(rows, _readings(rows, kinds, groups))
    keyed = reconciled([_keyed(row, one) for row, one in zip(rows, readings, strict=True)])
    return [_in_english(row) for row in keyed]


def with_key(row: Row, kinds: Sequence[str]) -> Row:
    """`row` with its key, if it has none yet and the vocabulary knows it, and its English name."""
    return _in_english(row if row.key else _keyed(row, reading_of(row, kinds)))


def term_for(row: Row, kinds: Sequence[str]) -> Term | None:
    """The quantity that a row is about, also where its numbers are only deviations."""
    reading = reading_of(row, kinds)
    return reading.term if reading else None


def _readings(
    rows: Sequence[Row], kinds: Sequence[str], groups: Sequence[str]
) -> list[Reading | None]:
    """Read rows in their order: a bare "hysteresis" or "falling" qualifies the row above."""
    readings: list[Reading | None] = []
    above, its_reading = Row(), None
    for row, group in zip(rows, groups or [""] * len(rows), strict=True):
        qualifies = bool(_QUALIFIER.fullmatch(simplified(row.name)))
        whole = replace(row, name=f"{above.name} {row.name}") if qualifies else row
        readings.append(_hysteresis_of(its_reading, above, row) or reading_of(whole, kinds, group))
        if not qualifies:
            above, its_reading = row, readings[-1]
    return readings


def _hysteresis_of(threshold: Reading | None, above: Row, row: Row) -> Reading | None:
    """A hysteresis that names nothing but what the threshold above it names is that one's."""
    term = threshold and vocabulary().terms.get(f"{threshold.term.key}_hysteresis")
    if not (threshold and term and term.unit == row.unit and row.section == above.section):
        return None
    own, theirs = (wording_of(one.name, one.symbol, "").subject for one in (row, above))
    is_its = own - theirs == {"hysteresis"} and is_plausible(row, term)
    return replace(threshold, term=term, rival=NO_KEY) if is_its else None


def _among_rivals(rows: Sequence[Row], readings: list[Reading | None]) -> list[Reading | None]:
    """Where rows of different names claim one key, the best name stands.

    A chip has one output, and a second "auxiliary output voltage" is probably not it. So another
    name is doubted unless it is as clear, and it is dropped if it was in doubt before.
    """
    claims = list(zip(rows, readings, strict=True))
    by_name: dict[tuple[str, Section], dict[str, float]] = defaultdict(dict)
    for row, one in claims:
        if one and is_plausible(row, one.term):
            names = by_name[one.term.key, row.section]
            names[row.name] = max(one.chance, names.get(row.name, 0))

    def weighed(row: Row, one: Reading) -> Reading | None:
        names = by_name[one.term.key, row.section]
        own, best = names.get(row.name, 0), max(names.values(), default=0)
        if best < CLEAR or own > best - _AS_CLEAR or _is_tolerance(row, one.term):
            return one
        worth_a_review = own >= SURE and row.section != Section.ABSOLUTE_MAXIMUM
        return replace(one, chance=LIKELY, rival=NO_KEY) if worth_a_review else None

    return [one and weighed(row, one) for row, one in claims]


def reading_of(
    row: Row, kinds: Sequence[str], group: str = "", model: Mapping[str, Weights] | None = None
) -> Reading | None:
    """The most probable key of the row's unit, if the chip and the table can have it.

    Without `kinds`, the chip may be of any kind.
    """
    weights = (model or bundled_weights()).get(topic_of(row))
    if weights is None or not (row.name or row.symbol):
        return None
    wording = wording_of(row.name, row.symbol, f"{row.own_conditions}; {group}")
    reading = by_words = _likeliest(weights, wording, kinds, Row())
    if row.has_values and not (by_words and _is_tolerance(row, by_words.term)):
        reading = _likeliest(weights, wording, kinds, row)
    if not reading and by_words and by_words.chance >= CLEAR:
        # Clear words keep their key at an implausible size: that is how a misread unit shows.
        reading = None if is_plausible(row, by_words.term) else by_words
    if reading and not (wording.subject or row.symbol or kinds):
        return None  # a bare "level" in a chip of no known kind could be anything
    return reading if reading and _applies(reading, row, kinds) else None


def _likeliest(
    weights: Weights, wording: Wording, kinds: Sequence[str], values: Row
) -> Reading | None:
    """The model's odds, lowered for each witness that speaks against a key."""
    chances = weights.chances(wording.clues, [*kind_clues(kinds, wording), *size_clues(values)])
    odds = {key: chance for key, chance in chances.items() if chance > 1e-4 or key == NO_KEY}
    for key in odds.keys() - {NO_KEY}:
        term = vocabulary().terms[key]
        odds[key] *= not term.says or not wording.ideas.isdisjoint(term.says)
        odds[key] *= _AGAINST_ODDITY ** weights.oddities(key, wording)
        odds[key] *= 1 if is_plausible(values, term) else _AGAINST_SIZE
        odds[key] *= 1 if not kinds or any(map(term.is_for, kinds)) else _AGAINST_KIND
    odds[NO_KEY] += _NEVER_CERTAIN
    best, *rivals = sorted(odds, key=lambda key: (-odds[key], key))
    chance = odds[best] / sum(odds.values())
    if best == NO_KEY or chance < LIKELY:
        return None
    return Reading(vocabulary().terms[best], chance, rivals[0])


def _applies(reading: Reading, row: Row, kinds: Sequence[str]) -> bool:
    """An unsure key is not worth a review on a rating, or in a chip that may be of another kind."""
    term = reading.term
    must_be_sure = row.section == Section.ABSOLUTE_MAXIMUM or (term.kinds and not kinds)
    if must_be_sure and reading.chance < SURE:
        return False
    return row.section in term.sections and (not kinds or any(map(term.is_for, kinds)))


def _keyed(row: Row, reading: Reading | None) -> Row:
    if row.key or reading is None or Flag.TOLERANCE in row.flags:
        return row
    key = reading.term.key
    if _is_tolerance(row, reading.term):
        return flagged(row, Flag.TOLERANCE, f"a deviation from the nominal {key}")
    if reading.chance >= SURE:
        return replace(row, key=key)
    other = "something else" if reading.rival == NO_KEY else reading.rival
    return flagged(replace(row, key=key), Flag.NEEDS_REVIEW, f"read as {key}, but may be {other}")


def _is_tolerance(row: Row, term: Term) -> bool:
    """Limits around zero, as in "overcharge voltage: -10 to 10 mV", are not the quantity."""
    if term.unit != "V" and term.plausible and term.plausible[0] <= 0:
        return False
    around_zero = row.min is not None and row.max is not None and row.min < 0 < row.max
    if around_zero and not row.typ and row.section != Section.ABSOLUTE_MAXIMUM:
        return row.min == -(row.max or 0) or bool(term.plausible and term.plausible[0] > 0)
    return row.printed.typ.startswith("±")


def _in_english(row: Row) -> Row:
    term = vocabulary().terms.get(row.key or "")
    name = row.name_en or (term.en if term else english_name(row.name or row.symbol))
    return replace(row, name_en=name)
