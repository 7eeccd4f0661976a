"""All of a board's checks as one study file, to run or to edit."""

import json
from collections.abc import Iterator, Mapping, Sequence

from chipdb.sims.checks.expansion import Value, label_of
from chipdb.sims.checks.outcomes import Outcome


def study_text(title: str, outcomes: Sequence[Outcome], at: Mapping[str, str]) -> str:
    """A check that lacks a value, or hangs on a guess, is there as a comment."""
    parts: dict[str, tuple[str, tuple[str, ...]]] = {}
    board: dict[str, Value] = {}
    points, requirements = dict(at), []
    spanned: dict[str, None] = {}
    for name, outcome in named(outcomes):
        trial = outcome.trial
        assert trial is not None
        asked = trial.question
        line = f"{name} = {_quoted(asked.requirement.text)}"
        is_elsewhere = any(points.get(label, text) != text for label, text in asked.at.items())
        is_unsure = trial.hangs_on_guess or (trial.spanned and (trial.margin or 0) < 0)
        if asked.requirement.lacks or trial.gaps or is_unsure or is_elsewhere:
            requirements += [f"# {outcome.message}", f"# {line}"]
            continue
        for role, chip in asked.requirement.chips.items():
            parts.setdefault(role, (trial.parts[role].name, outcome.parts[chip.ref]))
        board |= asked.requirement.board
        points |= {k: text for k, text in asked.at.items() if k.partition(".")[0] in parts}
        spanned |= dict.fromkeys(name for name in trial.spanned if name in trial.inputs)
        requirements.append(line)
    tables = {
        "parts": [_part_line(role, *names) for role, names in parts.items()],
        "board": [_board_line(label, value) for label, value in board.items()],
        "at": [f"{_quoted(label)} = {_quoted(text)}" for label, text in points.items()],
        "parameters": [f'{_quoted(name)} = {{ conditions = "*" }}' for name in spanned],
        "requirements": [" ".join(line.splitlines()) for line in requirements],
    }
    blocks = ("\n".join((f"[{name}]", *lines)) for name, lines in tables.items() if lines)
    return "\n\n".join((f"title = {_quoted(title)}\nsamples = 100_000\nseed = 1", *blocks)) + "\n"


def named(outcomes: Sequence[Outcome]) -> Iterator[tuple[str, Outcome]]:
    """The checks that are requirements, each under its name in the study."""
    taken: set[str] = set()
    for outcome in (outcome for outcome in outcomes if outcome.trial):
        name = label_of(outcome.refs[0], outcome.check, outcome.setting)
        while name in taken:
            name = label_of(name, outcome.refs[-1])
        taken.add(name)
        yield name, outcome


def _part_line(role: str, worst: str, fitting: Sequence[str]) -> str:
    others = [name for name in fitting if name != worst]
    return f"{role} = {_quoted(worst)}" + f"  # or {', '.join(others[:8])}" * bool(others)


def _board_line(label: str, value: Value) -> str:
    return f"{label} = {_quoted(value.usual or value.text)}" + f"  # {value.note}" * bool(
        value.note
    )


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
