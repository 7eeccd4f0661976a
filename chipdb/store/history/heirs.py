"""Two readings of one file: which new part is which old one, and which row which."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from chipdb.core.order_codes import PATTERN_TRAIT, fit
from chipdb.core.records import Part, Place, Row
from chipdb.core.text import fold
from chipdb.spec.derived import from_formula
from chipdb.store.history.applied import label_of, values_of
from chipdb.store.parts import name_key


@dataclass(frozen=True, slots=True)
class Heirs:
    """The positions of the new parts that an old one has become."""

    positions: tuple[int, ...]
    is_same: bool
    """Whether it is one part and plainly the same, so that all that was said of it still holds."""


def heirs_of(old: Sequence[Part], new: Sequence[Part]) -> list[Heirs]:
    """For each old part; there is always at least one."""
    by_name = {name_key(part.name): position for position, part in enumerate(new)}
    found = []
    for part in old:
        if (same := by_name.get(name_key(part.name))) is not None:
            found.append(Heirs((same,), is_same=True))
        elif named := next(filter(None, _by_other_names(part, new)), None):
            found.append(Heirs(named, is_same=len(named) == 1))
        else:
            found.append(Heirs(_by_rows(part, new), is_same=len(old) == len(new) == 1))
    return found


def _by_other_names(part: Part, new: Sequence[Part]) -> Iterator[tuple[int, ...]]:
    """The old name as an order code or a family, a common code, or one that a pattern spells."""
    name, codes = name_key(part.name), set(map(name_key, part.order_codes))
    printed = [{name_key(code) for code in (other.name, *other.order_codes)} for other in new]
    yield tuple(n for n, theirs in enumerate(printed) if name in theirs)
    yield tuple(n for n, other in enumerate(new) if name == name_key(other.family))
    yield tuple(n for n, theirs in enumerate(printed) if codes & theirs)
    fits = {}
    for n, other in enumerate(new):
        patterns = [trait.value for trait in other.traits if trait.name == PATTERN_TRAIT]
        if found := fit(part.name, "", (other.name, *other.order_codes), patterns):
            fits[n] = found
    yield tuple(n for n, found in fits.items() if found == max(fits.values()))


def _by_rows(part: Part, new: Sequence[Part]) -> tuple[int, ...]:
    """The parts that have most of its values, on the same pages."""

    def stated(some: Part) -> set[object]:
        return {(row.place.page, row.place.line, values_of(row)) for row in some.rows}

    had = stated(part)
    shares = [len(had & stated(other)) for other in new]
    return tuple(n for n, share in enumerate(shares) if share == max(shares))


def twins(old: Mapping[str, Row], new: Mapping[str, Row]) -> dict[str, str]:
    """The new id of each row that is plainly the same printed line. Doubt gives no twin."""
    near = {
        old_id: [new_id for new_id, other in new.items() if _may_be(row, other)]
        for old_id, row in old.items()
    }
    found = {
        row_id: row_id
        for row_id, ids in near.items()
        if row_id in ids and _same_numbers(old[row_id], new[row_id])
    }
    for alike in _LIKENESSES:
        taken, suitors = set(found.values()), defaultdict(list)
        for old_id in (old_id for old_id in old if old_id not in found):
            fitting = [n for n in near[old_id] if n not in taken and alike(old[old_id], new[n])]
            for new_id in fitting:
                suitors[new_id].append(old_id if len(fitting) == 1 else None)
        found |= {ids[0]: new_id for new_id, ids in suitors.items() if len(ids) == 1 and ids[0]}
    return found


def _may_be(old: Row, new: Row) -> bool:
    """A derived row borrows the place of an input, so only its key tells it."""
    if from_formula(old) or from_formula(new):
        return from_formula(old) and old.key == new.key
    return _same_place(old.place, new.place)


def _same_place(first: Place, second: Place) -> bool:
    """Boxes are the same if one holds the middle of the other: a reader may draw them anew."""
    if (first.page, first.line, first.cell) != (second.page, second.line, second.cell):
        return False
    if not first.box or not second.box:
        return True
    return any(
        left <= (inner[0] + inner[2]) / 2 <= right and top <= (inner[1] + inner[3]) / 2 <= bottom
        for (left, top, right, bottom), inner in ((first.box, second.box), (second.box, first.box))
    )


def _same_numbers(old: Row, new: Row) -> bool:
    """In whichever column and unit: those may be what the new reader has mended."""

    def digits(row: Row) -> list[str]:
        return re.findall(r"[\d.]+", f"{row.printed.min} {row.printed.typ} {row.printed.max}")

    return values_of(old) == values_of(new) or (digits(old) == digits(new) != [])


def _same_words(old: Row, new: Row) -> bool:
    pairs = ((old.symbol, new.symbol), (old.name, new.name), (old.key or "", new.key or ""))
    return any(fold(first) == fold(second) != "" for first, second in pairs)


def _same_conditions(old: Row, new: Row) -> bool:
    return fold(old.own_conditions) == fold(new.own_conditions)


_LIKENESSES: tuple[Callable[[Row, Row], bool], ...] = (
    lambda old, new: _same_numbers(old, new) and label_of(old) == label_of(new),
    lambda old, new: _same_numbers(old, new) and _same_words(old, new),
    lambda old, new: _same_numbers(old, new) and bool(old.place.box or old.place.line),
    lambda old, new: _same_words(old, new) and _same_conditions(old, new),
    _same_words,
)
"""From the surest to the least sure."""
