"""What a result rests on that no datasheet promises, and how that is told."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

INHERITED = "inherited from another variant"


@dataclass(frozen=True, slots=True)
class Assumption:
    subject: str
    """A part or a scenario; or nothing, for the run as a whole."""
    reason: str
    key: str = ""
    """Set where it is about how a datasheet's row was taken."""
    detail: str = ""

    @property
    def item(self) -> str:
        return f"{self.key} {self.detail}".strip()

    def __str__(self) -> str:
        return _sentence(self.subject, self.reason, self.item)


def listed(names: Sequence[str], word: str = "and") -> str:
    return f" {word} ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def sentences(assumptions: Iterable[Assumption]) -> list[str]:
    """Each once: a part's items are joined under their reason, and parts that share all of that."""
    items: dict[tuple[str, str], list[str]] = defaultdict(list)
    for assumption in dict.fromkeys(assumptions):
        items[assumption.subject, assumption.reason] += filter(None, [assumption.item])
    subjects = defaultdict(list)
    for (subject, reason), joined in items.items():
        subjects[reason, listed(joined)].append(subject)
    return [_sentence(", ".join(sorted(names)), *said) for said, names in subjects.items()]


def summary(assumptions: Iterable[Assumption]) -> list[str]:
    """One sentence for each reason, with a count in place of many items."""
    by_reason = defaultdict(list)
    for assumption in dict.fromkeys(assumptions):
        by_reason[assumption.reason].append(assumption)
    said = []
    for reason, alike in by_reason.items():
        items = list(dict.fromkeys(a.item for a in alike if a.item))
        subjects = ", ".join(sorted({a.subject for a in alike}))
        what = listed(items) if len(items) <= 2 else f"{len(items)} values"
        said.append(_sentence(subjects, reason, what))
    return said


def _sentence(*pieces: str) -> str:
    return ": ".join(filter(None, pieces))
