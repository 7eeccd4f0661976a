"""Narrowing parts by kind, vendor and package, and counting what each choice would leave."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from chipdb.core.packages import package_matches
from chipdb.core.records import Part
from chipdb.selection.find import named

NOT_KNOWN = "-"
"""The choice of the parts that have no kind, no vendor or no package."""

_VALUES: dict[str, Callable[[Part], tuple[str, ...]]] = {
    "kind": lambda part: part.kinds or (NOT_KNOWN,),
    "vendor": lambda part: (part.vendor or NOT_KNOWN,),
    "package": lambda part: part.packages or (NOT_KNOWN,),
}
FACETS = tuple(_VALUES)


@dataclass(frozen=True, slots=True)
class Option:
    value: str
    count: int
    chosen: bool


class Facets:
    """A part must meet one of the choices of each facet. Names are read as `find` reads them."""

    def __init__(self, catalogue: Collection[Part], chosen: Mapping[str, Sequence[str]]) -> None:
        self._chosen = {facet: chosen.get(facet, ()) for facet in FACETS}
        self._known = {
            facet: frozenset().union(*set(map(values, catalogue)))
            for facet, values in _VALUES.items()
        }
        self._admitted = {
            facet: frozenset().union(*(self._meant(facet, value) for value in values))
            for facet, values in self._chosen.items()
            if values
        }

    def narrowed(self, parts: Iterable[Part], by: Collection[str] = FACETS) -> list[Part]:
        found = list(parts)
        for facet in self._admitted.keys() & by:
            admitted, values = self._admitted[facet], _VALUES[facet]
            found = [part for part in found if not admitted.isdisjoint(values(part))]
        return found

    def options(self, facet: str, parts: Iterable[Part]) -> list[Option]:
        """What is chosen, then the most usual. A count heeds the other facets, not its own."""
        others = [other for other in FACETS if other != facet]
        tally = Counter(map(_VALUES[facet], self.narrowed(parts, others)))
        present = dict.fromkeys(value for values, _ in tally.most_common() for value in values)
        spellings: dict[frozenset[str], str] = {}  # SOT-26 and SOT-23-6 are one option
        for value in present:
            spellings.setdefault(self._meant(facet, value), value)
        chosen = {value: self._meant(facet, value) for value in self._chosen[facet]}
        offered = {
            value: meant for meant, value in spellings.items() if meant not in chosen.values()
        }
        options = (
            Option(
                value,
                sum(n for own, n in tally.items() if meant.intersection(own)),
                value in chosen,
            )
            for value, meant in (chosen | offered).items()
        )
        return sorted(
            options, key=lambda o: (not o.chosen, o.value == NOT_KNOWN, -o.count, o.value)
        )

    def _meant(self, facet: str, value: str) -> frozenset[str]:
        return _meant(facet, value, self._known[facet])


@lru_cache(maxsize=4096)
def _meant(facet: str, value: str, known: frozenset[str]) -> frozenset[str]:
    if value == NOT_KNOWN:
        return frozenset([NOT_KNOWN])
    names = set(known) - {NOT_KNOWN}
    if facet == "package":
        return frozenset(name for name in names if package_matches(value, name))
    return frozenset(named(value, names, "of kind" if facet == "kind" else "by vendor"))
