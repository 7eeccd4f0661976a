"""No die releases before it detects, though the printed ranges of the two may overlap."""

from collections.abc import Mapping

from chipdb.core.vocabulary import vocabulary
from chipdb.expressions import Name
from chipdb.expressions.tree import Call
from chipdb.sims.study.inputs import Input


def ordered_releases(inputs: Mapping[Name, Input]) -> dict[Name, Call]:
    """For each release that could cross its threshold: itself, but stopped at the threshold."""
    ordered = {}
    for name, release in inputs.items():
        term = vocabulary().terms.get(name.key)
        if not (term and term.releases and name.role) or name.column:
            continue
        threshold = Name(term.releases, name.role)
        if threshold in inputs and (stop := _stop(release, inputs[threshold])):
            ordered[name] = Call(stop, (name, threshold))
    return ordered


def _stop(release: Input, threshold: Input) -> str | None:
    """The typical values tell the safe side. A release is never pushed beyond its own limits."""
    own, other, promised = release.drawn, threshold.drawn, release.bounds.promised
    if release.centre > threshold.centre and own.low < other.high <= promised.high:
        return "max"
    if release.centre < threshold.centre and promised.low <= other.low < own.high:
        return "min"
    return None
