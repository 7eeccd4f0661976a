"""From runs of glyphs to words, phrases and lines. Subscripts join their base."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from chipdb.ingest.pdf.geometry import NEAR, Phrase, Rule, Word
from chipdb.ingest.text.markup import tidy_line

_SHELF = 8.0  # points; chains are filed by baseline so that a run meets only its neighbours


@dataclass(slots=True)
class _Chain:
    runs: list[Word]
    base: Word
    right: float


def read_phrases(runs: Iterable[Word], vertical: Sequence[Rule]) -> list[Phrase]:
    """A phrase ends at a wide gap or at a rule."""
    chains: list[_Chain] = []
    shelves: dict[int, list[_Chain]] = {}
    for run in sorted(runs, key=lambda run: run.left):
        shelf = int(run.baseline // _SHELF)
        near = []
        for neighbour in (shelf - 1, shelf, shelf + 1):
            if open_chains := shelves.get(neighbour):
                open_chains[:] = [c for c in open_chains if not _is_left_behind(c, run)]
                near += [c for c in open_chains if _follows(c, run)]
        chain = min(near, key=lambda c: abs(c.base.baseline - run.baseline), default=None)
        if chain is None or _is_parted(chain.runs[-1], run, vertical):
            chains.append(_Chain([run], run, run.right))
            shelves.setdefault(shelf, []).append(chains[-1])
            if chain:
                chain.right = -1e9
        else:
            chain.runs.append(run)
            chain.base = run if chain.base.size < NEAR.script_size * run.size else chain.base
            chain.right = max(chain.right, run.right)
    return [Phrase.of(words) for chain in chains if (words := _words(chain))]


def _is_left_behind(chain: _Chain, run: Word) -> bool:
    """Runs come from the left, and none over 3.4 times its size may join a chain."""
    return run.left - chain.right > 3.4 * NEAR.phrase_gap_em * chain.base.size


def _follows(chain: _Chain, run: Word) -> bool:
    gap = run.left - chain.right
    if gap > NEAR.phrase_gap_em * chain.base.size and gap > NEAR.phrase_gap_em * run.size:
        return False
    small, large = sorted((chain.base.size, run.size))
    reach = NEAR.script_shift_em if small < NEAR.script_size * large else NEAR.same_line_em
    return (
        abs(run.baseline - chain.base.baseline) <= reach * large
        and gap > -1.2 * large
        and small > 0.3 * large
    )


def _is_parted(before: Word, after: Word, vertical: Sequence[Rule]) -> bool:
    low, high = before.right - 0.25 * before.size, after.left + 0.25 * after.size
    first, last = bisect_left(vertical, (low,)), bisect_left(vertical, (high,))
    return first < last and any(rule.reaches(after.middle) for rule in vertical[first:last])


def _words(chain: _Chain) -> list[Word]:
    base = chain.base
    words: list[Word] = []
    for run in chain.runs:
        is_script = run.size < NEAR.script_size * base.size
        is_raised = is_script and base.baseline - run.baseline > NEAR.raised_em * base.size
        text = f"^{{{run.text}}}" if is_raised else run.text
        gap = run.left - words[-1].right if words else 0
        spaced = gap > NEAR.word_gap_em * base.size or (run.after_space and gap > -0.05 * base.size)
        is_subscript = (
            is_script
            and words
            and re.search(r"(?<![A-Za-z])[A-Za-zθ]$", words[-1].text)
            and not is_raised
        )
        if words and (not spaced or (is_subscript and gap < 0.4 * base.size)):
            words[-1].text += text
            words[-1].right = max(words[-1].right, run.right)
        else:
            words.append(
                Word(text, run.left, run.right, base.baseline, base.size, run.bold, run.after_space)
            )
    for word in words:
        word.text = _tidy(word.text)
    return [word for word in words if word.text]


def _tidy(text: str) -> str:
    if text.isascii() and "^" not in text and "C" not in text:
        return text
    text = re.sub(r"\^\{[oO0°º˚]\} ?(?=C)|\^\{[°º˚]\}", "°", text.replace("}^{", ""))
    return tidy_line(re.sub(r"\^\{([-+±*\"'“”]+)\}", r"\1", text))


def lines_of(phrases: Iterable[Phrase]) -> list[list[Phrase]]:
    """Phrases grouped by baseline, from the top, each line from the left."""
    lines: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.baseline):
        first = lines[-1][0] if lines else None
        if first and phrase.baseline - first.baseline <= NEAR.same_line_em * max(
            first.size, phrase.size
        ):
            lines[-1].append(phrase)
        else:
            lines.append([phrase])
    return [sorted(line, key=lambda phrase: phrase.left) for line in lines]


def as_one(line: Iterable[Phrase]) -> Phrase:
    return Phrase.of([word for phrase in line for word in phrase.words])
