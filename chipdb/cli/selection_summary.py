"""How `spec` looks to people: a part on one screen."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chipdb.cli.output import Table
from chipdb.cli.phrases import hanging
from chipdb.core.records import Part, Printed
from chipdb.core.rows import value_cells
from chipdb.spec import Answer, Standing

_NUMBERS = ("Min", "Typ", "Max")


def summary(parts: Sequence[Part], answers: Sequence[Answer]) -> Iterator[Table | str]:
    """A table for each part; or one for all, if each has only a few values."""
    if not answers:
        return
    at = answers[0].at
    if len(parts) > 1 and len({answer.key for answer in answers}) <= 3:
        yield from _table(f"At {at}", answers, by_part=True)
        return
    for part in parts:
        about = ", ".join(filter(None, (" and ".join(part.kinds), part.vendor, part.package)))
        title = f"{part.name}{f' ({about})' if about else ''}\nat {at}"
        if own := [answer for answer in answers if answer.part == part.name]:
            yield from _table(title, own, by_part=False)


def _table(title: str, answers: Sequence[Answer], *, by_part: bool) -> Iterator[Table | str]:
    """Each reason is written once, under a number."""
    reasons = list(dict.fromkeys(r for answer in answers for r in answer.reasons))
    rows = [
        [
            answer.part if by_part else "",
            answer.key,
            *_cells(answer),
            answer.standing.value,
            ",".join(str(reasons.index(reason) + 1) for reason in answer.reasons),
            str(answer.rows[0].place),
        ]
        for answer in answers
    ]
    columns = ("Part", "Key", *_NUMBERS, "Unit", "Standing", "Why", "Source")
    yield Table(columns, rows, title, numeric=_NUMBERS, whole=("Part", "Key", "Standing"))
    if reasons:
        yield ""
    yield from (hanging(f"{n}. ", _as_options(reason)) for n, reason in enumerate(reasons, 1))
    if any(answer.standing != Standing.STATED for answer in answers):
        yield "Only what is stated is promised at this point."


def _cells(answer: Answer) -> tuple[str, str, str, str]:
    """What is scaled or derived has no more than four digits, unless it is a promise."""
    row = answer.row
    if row.printed == Printed() and not answer.is_stated:
        low, typical, high = (v and float(f"{v:.4g}") for v in (row.min, row.typ, row.max))
        row = replace(row, min=low, typ=typical, max=high)
    return value_cells(row)


def _as_options(reason: str) -> str:
    """The advice as it is typed."""
    if reason.startswith("choose it at "):
        return f"choose it with --at '{reason.removeprefix('choose it at ')}'"
    return reason.replace("choose it by the conditions", "choose it with --conditions")
