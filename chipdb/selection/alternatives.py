"""Second sources for a part, best first."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from chipdb.core.records import Part
from chipdb.selection.differences import Change, Difference, Original
from chipdb.selection.pinout import FIT_ORDER, pin_fit


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """A replacement. `pin_compatible` is None where the datasheets do not tell; `pins` says why."""

    part: str
    family: str
    vendor: str | None
    package: str | None
    same_family: bool
    pin_compatible: bool | None
    pins: str
    _original: Original = field(repr=False, compare=False)
    _other: Part = field(repr=False, compare=False)

    @cached_property
    def differences(self) -> tuple[Difference, ...]:
        return tuple(self._original.differences(self._other))

    def fields(self) -> dict[str, object]:
        return {
            "part": self.part,
            "family": self.family,
            "vendor": self.vendor,
            "package": self.package,
            "same_family": self.same_family,
            "pin_compatible": self.pin_compatible,
            "pins": self.pins,
        } | {c.value: [str(d) for d in self.differences if d.change == c] for c in Change}


def rank_alternatives(original: Part, candidates: Iterable[Part]) -> list[Alternative]:
    """First what fits the board and does all of the part's jobs, then what differs least.

    The part's own variants are no second source, so they follow other families that fit as well.
    What a part leaves unsaid counts against it like a worse value: silence gains it nothing.
    """
    ranked, reference = [], Original(original)
    for other in candidates:
        if other.name == original.name:
            continue
        found = _alternative(reference, other)
        rank = (
            FIT_ORDER.index(found.pin_compatible),
            len({*original.kinds} - {*other.kinds}),
            found.same_family,
            reference.shortfall(other),
            _distance(original, other),
            other.name,
        )
        ranked.append((rank, found))
    return [found for _, found in sorted(ranked, key=lambda pair: pair[0])]


def _alternative(reference: Original, other: Part) -> Alternative:
    original = reference.part
    fit = pin_fit(original, other)
    return Alternative(
        part=other.name,
        family=other.family,
        vendor=other.vendor,
        package=other.package,
        same_family=(other.family, other.document) == (original.family, original.document),
        pin_compatible=fit.compatible,
        pins=fit.reason,
        _original=reference,
        _other=other,
    )


def _distance(original: Part, other: Part) -> float:
    """How far the typical values lie apart, which orders variants that differ in as many ways."""
    old, new = ({r.key: r.typ for r in part.rows if r.key and r.typ} for part in (original, other))
    return sum(min(abs(new[key] / old[key] - 1), 1) for key in old if key in new)
