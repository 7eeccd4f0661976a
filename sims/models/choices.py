"""Which value a model runs with, where the operating point leaves the resolver several."""

from collections.abc import Iterable, Sequence

from chipdb.core.errors import AmbiguousError
from chipdb.core.records import Row
from chipdb.sims.figures import shown
from chipdb.sims.models.inputs import known_unit
from chipdb.sims.usual import rule_for_several, usual_value
from chipdb.spec import Answer, listed

_RISING = ("rising", "increasing", "low to high", "low-to-high", "上升", "低到高", "低至高")
_FALLING = ("falling", "decreasing", "high to low", "high-to-low", "下降", "高到低", "高至低")


def nominal(row: Row) -> float:
    """The typical value; without one, the middle of the limits, or the one limit."""
    limits = [value for value in (row.min, row.max) if value is not None]
    return row.typ if row.typ is not None else sum(limits) / len(limits)


def scale(row: Row) -> float:
    """What turns the row's numbers into coherent SI."""
    return float(known_unit(row.unit).scale)


def size(answer: Answer) -> float:
    """The nominal value in coherent SI."""
    return nominal(answer.row) * scale(answer.row)


def is_rising(row: Row) -> bool:
    return _says(row, _RISING) and not _says(row, _FALLING)


def is_falling(row: Row) -> bool:
    return _says(row, _FALLING) and not _says(row, _RISING)


def choose(role: str, answers: Sequence[Answer]) -> tuple[Answer, str]:
    """One of them, and how it was chosen."""
    key = answers[0].key
    rule, usual = rule_for_several(key), usual_value(role, key)
    if rule:
        return (max if rule == "largest" else min)(answers, key=size), f"the {rule}"
    if usual is not None:
        return min(answers, key=lambda answer: abs(size(answer) - usual)), "the most usual"
    return answers[0], "the first"


def open_choice(role: str, answers: Sequence[Answer]) -> AmbiguousError:
    first = next((answer for answer in answers if answer.choice), answers[0])
    value = f"at {first.choice}" if first.choice else shown(size(first), first.unit)
    return AmbiguousError(
        f"{first.part} states {first.key} {len(answers)} times; say which, "
        f"for example with --set '{role}.{first.key}={value}':{listed(answers)}"
    )


def _says(row: Row, words: Iterable[str]) -> bool:
    text = f"{row.name} {row.own_conditions}".casefold()
    return any(word in text for word in words)
