"""Corrections, decisions and names, carried from one reading of a file to another.

Nothing is dropped, and nothing is guessed: what may not hold in the new reading is marked
`unsettled`, which shows it to the user and keeps it from proving anything.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from chipdb.core.records import Basis, Part, Row, Section
from chipdb.spec.derived import from_formula
from chipdb.store.history.applied import LOST, rows_by_id, target_of, values_of
from chipdb.store.history.entries import Action, Correction, Decision, Topic
from chipdb.store.history.heirs import heirs_of, twins
from chipdb.store.parts import name_key

_Landing = tuple[str, str, bool]
"""A lineage, the id of a row there, and whether the correction is unsettled."""
_Twin = tuple[str, str, Row, bool]
"""The same, with the row."""


class Succession:
    """The parts of an old and of a new reading, as read, by lineage."""

    def __init__(self, old: Mapping[str, Part], new: Mapping[str, Part]) -> None:
        self.old, self.new = old, new
        found = dict(zip(old, heirs_of([*old.values()], [*new.values()]), strict=True))
        lineages = list(new)
        self.heirs = {was: [lineages[n] for n in heirs.positions] for was, heirs in found.items()}
        self.unchanged = {was for was, heirs in found.items() if heirs.is_same}
        self.ancestors: dict[str, list[str]] = defaultdict(list)
        for was, heirs in self.heirs.items():
            for heir in heirs:
                self.ancestors[heir].append(was)
        self._rows: dict[str, dict[str, Row]] = {}
        self._twins: dict[tuple[str, str], dict[str, str]] = {}

    def former_names(self, known: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
        """What each new part was called, given the former names of the old ones."""
        answered = {name_key(name) for part in self.new.values() for name in _names(part)}
        found = {}
        for heir, part in self.new.items():
            called = []
            for was in self.ancestors[heir]:
                old = self.old[was]
                called += [was, *known.get(was, ()), *_names(old)]
                if old.vendor and old.vendor != part.vendor:
                    called.append(f"{old.name}@{old.vendor}")
            found[heir] = tuple(sorted(set(map(name_key, called)) - answered - {heir}))
        return found

    def corrections(self, log: Sequence[Correction]) -> list[Correction]:
        """`log`, which is of the old parts, for the new ones."""
        chains: dict[tuple[str, str], list[Correction]] = defaultdict(list)
        for correction in log:
            row_id = target_of(correction, self._old_rows(correction.lineage))
            chains[correction.lineage, row_id].append(correction)
        landed: dict[tuple[str, str], list[list[Correction]]] = defaultdict(list)
        for (was, row_id), chain in chains.items():
            followers = [f for f in self._followers(was, row_id) if (f, row_id) not in chains]
            for heir, new_id, unsettled in self._landings(chain[-1], row_id, followers):
                moved = [replace(c, lineage=heir, row_id=new_id) for c in chain]
                if new_id.startswith(LOST):
                    moved = [replace(c, unsettled=True) for c in moved]
                moved[-1] = replace(moved[-1], unsettled=unsettled or chain[-1].unsettled)
                landed[heir, new_id].append(moved)
        return [correction for met in landed.values() for correction in _merged(met)]

    def _landings(self, last: Correction, row_id: str, followers: list[str]) -> list[_Landing]:
        """`followers` are the old parts that share the line, and so shared the correction."""
        was, heirs = last.lineage, self.heirs[last.lineage]
        if row_id.startswith(LOST) or (last.read is None and row_id not in self._old_rows(was)):
            return [(heir, row_id, was not in self.unchanged) for heir in heirs]  # the user's row
        found = list(self._among_heirs(last, was, row_id))
        shared = [each for other in followers for each in self._among_heirs(last, other, row_id)]
        shared = [each for each in shared if each[2].basis != Basis.INHERITED]
        if found:
            return self._distinct([*found, *shared])
        lost = [(heir, LOST + row_id, True) for heir in heirs]
        if not (last.after and last.after.has_values) or last.action == Action.REVERTED:
            return lost[:1]
        lost = lost if last.after.key else lost[:1]  # without a key, it can mislead on no variant
        # The line may have gone to another part; only the user knows if the correction goes along.
        elsewhere = self._twins_among(list(self.new), was, row_id)
        return lost + self._distinct([*shared, *((*twin, True) for twin in elsewhere)])

    def _among_heirs(self, last: Correction, was: str, row_id: str) -> Iterator[_Twin]:
        heirs = self.heirs[was]
        if found := list(self._twins_among(heirs, was, row_id)):
            row = self._old_rows(was)[row_id]
            holds = was in self.unchanged or self._holds_for_all(row, found, heirs)
            for heir, new_id, twin in found:
                is_other = was != last.lineage and values_of(twin) != values_of(row)
                yield heir, new_id, twin, not holds or is_other or _meaning_in_doubt(last, twin)

    def _followers(self, was: str, row_id: str) -> Iterator[str]:
        row = self._old_rows(was).get(row_id)
        if row is None or not _is_shared(row) or from_formula(row):
            return
        for other, part in self.old.items():
            same = part.family == self.old[was].family and self._old_rows(other).get(row_id)
            if same and (same.place, values_of(same)) == (row.place, values_of(row)):
                yield other

    def _old_rows(self, was: str) -> dict[str, Row]:
        if was not in self._rows:
            self._rows[was] = rows_by_id(self.old[was].rows)
        return self._rows[was]

    def _twins_among(
        self, lineages: list[str], was: str, row_id: str
    ) -> Iterator[tuple[str, str, Row]]:
        for heir in lineages:
            rows = rows_by_id(self.new[heir].rows)
            if (was, heir) not in self._twins:
                self._twins[was, heir] = twins(self._old_rows(was), rows)
            if new_id := self._twins[was, heir].get(row_id):
                yield heir, new_id, rows[new_id]

    def _holds_for_all(self, row: Row, found: list[tuple[str, str, Row]], heirs: list[str]) -> bool:
        """A part that became several: was the row about none of them in particular?"""
        if not _is_shared(row) or any(values_of(twin) != values_of(row) for *_, twin in found):
            return False
        key = found[0][2].key
        stated = {tuple(values_of(r) for r in self.new[h].rows if r.key == key) for h in heirs}
        return len(found) == len(heirs) and (key is None or len(stated) == 1)

    def _distinct(self, found: list[_Twin]) -> list[_Landing]:
        """A line that siblings share needs its correction once, as the others follow it."""
        kept: dict[object, _Landing] = {}
        served = set()
        for heir, new_id, twin, unsettled in found:
            line = (self.new[heir].family, new_id, replace(twin, part=""), unsettled)
            if heir not in served:
                kept.setdefault(line if _is_shared(twin) else heir, (heir, new_id, unsettled))
            served.add(heir)
        return list(kept.values())

    def decisions(self, log: Sequence[Decision]) -> list[Decision]:
        """`log`, which is of the old parts, for the new ones."""
        said: dict[Topic, dict[str, tuple[str, ...] | None]] = defaultdict(dict)
        for decision in log:
            said[decision.topic][decision.lineage] = decision.after
        return [
            replace(
                d, lineage=heir, unsettled=d.unsettled or not self._holds(d, heir, said[d.topic])
            )
            for d in log
            for heir in self.heirs[d.lineage]
        ]

    def _holds(
        self, decision: Decision, heir: str, said: Mapping[str, tuple[str, ...] | None]
    ) -> bool:
        """What was said of one of several parts that merged does not hold for them all."""
        if decision.topic in (Topic.VENDOR, Topic.DOCUMENT):
            return True
        if len({said.get(was) for was in self.ancestors[heir]}) > 1:
            return False
        if decision.topic != Topic.NAME:
            return True
        others = {name_key(part.name) for other, part in self.new.items() if other != heir}
        is_free = others.isdisjoint(map(name_key, decision.after or ()))
        return decision.lineage in self.unchanged and is_free


def _names(part: Part) -> tuple[str, ...]:
    return part.name, part.family, *part.order_codes


def _is_shared(row: Row) -> bool:
    return row.basis != Basis.INHERITED and row.section != Section.VARIANT


def _meaning_in_doubt(correction: Correction, twin: Row) -> bool:
    """The user has not vouched for a key that the new reader gives, and doubts."""
    seen = {row.key for row in (correction.read, correction.after) if row}
    return twin.needs_review and len(seen) == 1 and twin.key not in seen


def _merged(chains: list[list[Correction]]) -> list[Correction]:
    """The chains that meet on one row. A revert ends only its own, and a quarrel needs a look."""
    chains = sorted(chains, key=lambda chain: (chain[-1].action != Action.REVERTED, chain[-1].time))
    *earlier, last = (correction for chain in chains for correction in chain)
    ends = [chain[-1] for chain in chains if chain[-1].action != Action.REVERTED]
    quarrel = len({values_of(end.after) for end in ends if end.after}) > 1
    return [*earlier, replace(last, unsettled=last.unsettled or quarrel)]
