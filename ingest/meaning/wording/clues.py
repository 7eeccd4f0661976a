"""A row as the set of clues that the model weighs. Training and reading share this."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations, pairwise

from chipdb.core.records import Row, Section
from chipdb.core.text import fold
from chipdb.core.traditional import simplified
from chipdb.data import word_list

_LONGEST = 160  # characters of a cell; what names a row stands at the start
_PREFIX = re.compile(r"\b(over|under|pre|re|dis|shut|stand|drop|lock|soft|start|time|feed)[- ]+")
_TOKEN = re.compile(r"[a-zθψηδ]+|[\u3400-\u9fff]|(?<![\d.])[0-3](?![\d.])")
_SETTING = re.compile(r"([a-z]+) ?([=<>≤≥]) ?(-?0(?![.\d])|-?\d+|[a-z]+)")
_GENERAL = {"voltage", "current", "time", "temperature", "threshold", "range", "pin", "lockout"}
_STATES = {
    *("rising", "falling", "hysteresis", "release", "high", "low", "junction"),
    *("standby", "sleep", "shutdown", "trickle", "termination", "reverse", "grounded"),
}
_GROUNDED = re.compile(
    r"(?i)(?:en|ce|shdn|run|off|vcc|vin|vdd) ?[=<≤] ?(?:0(?![.\d])|0\.\d|gnd|vss|l\b|low)"
)
_BIAS = re.compile(r"[A-Za-z_]+\d? ?[=<>≤≥] ?(?:-?[\d.]+ ?[a-zA-ZµΩ°%]*)?")
_RATIO = re.compile(r"(\w+)/\1")


def measure_of(unit: str) -> tuple[str, float]:
    """The unit of the keys that a row in `unit` can have, and the factor that leads there."""
    if _RATIO.fullmatch(unit):  # mA/mA
        return "%", 100
    return "%" if re.match(r"%[×*]?[A-Z]{2}", unit) else unit, 1


def topic_of(row: Row) -> str:
    """Which model reads the row: that of its unit, or that of voltage ratings."""
    is_rating = row.unit == "V" and row.section == Section.ABSOLUTE_MAXIMUM
    return "V rating" if is_rating else measure_of(row.unit)[0]


@lru_cache(maxsize=4096)
def word_clues(name: str, symbol: str, context: str) -> frozenset[str]:
    """Clues of the text. `context` is the row's conditions and the heading of its group.

    An idea counts once for its place, and once wherever it stands: vendors put "rising" in any
    cell. The name's ideas also count as a whole, which shows what it does not say.
    """
    if symbol and name != symbol:  # as in a column headed "Short-circuit voltage VSHORT"
        name = (
            name.replace(symbol, " ") if len(name) > len(symbol) + 8 or not name.isascii() else name
        )
    named, lettered = _tokens(name), _tokens(symbol)
    around = _tokens(_BIAS.sub(" ", context[:_LONGEST]))
    ideas, near = _ideas(named), _ideas(around) | _ideas(lettered)
    near |= {"grounded"} if _GROUNDED.search(context[:_LONGEST]) else set()
    rest = _unexplained(named)
    telling = sorted(ideas - _GENERAL)
    letters = fold(symbol[:40].partition(" (")[0])
    return frozenset(
        (
            *(f"idea {idea}" for idea in ideas),
            *(f"near {idea}" for idea in near),
            *(f"any {idea}" for idea in ideas | near),
            *(f"both {one}+{other}" for one, other in combinations(sorted(ideas), 2)),
            f"only {'+'.join(telling)}",
            f"rest {rest}",
            f"rest {min(rest, 1)} beside {'+'.join(telling)}",
            f"state {'+'.join(sorted((ideas | near) & _STATES))}",
            f"all {'+'.join(sorted({*telling, *(near & _STATES)}))}",
            *(f"name {word}" for word in _words(named)),
            *(f"piece {piece}" for word in named if len(word) > 3 for piece in _pieces(word, 4)),
            *(f"context {word}" for word in (*_words(around), *_settings(context))),
            *(f"symbol {piece}" for piece in _pieces(letters, 3)),
            *([f"whole {letters}"] if letters else []),
        )
    )


def kind_clues(kinds: Sequence[str], words: Iterable[str]) -> list[str]:
    """Clues of the chip's kinds, and of the row's name in such a chip."""
    name = next(clue for clue in words if clue.startswith("only "))
    clues = [clue for kind in kinds for clue in (f"kind {kind}", f"{name} in {kind}")]
    return [*clues, f"kinds {'+'.join(sorted(kinds))}", "always"]


def size_clues(row: Row) -> list[str]:
    """Clues of the values: their size on three scales, their sign, and the columns they fill."""
    values = [v for v in (row.typ, row.max, row.min) if v and math.isfinite(v)]
    if not values:
        return []
    decades = math.log10(abs(values[0])) + math.log10(measure_of(row.unit)[1])
    clues = [f"size {steps}:{math.floor(decades * steps + 0.25)}" for steps in (0.5, 1, 3)]
    if row.min is not None and row.max is not None:
        spread = abs(row.max - row.min) > max(abs(row.min), abs(row.max)) / 2
        clues += ["values range"] * (spread and row.typ is None)
    elif row.typ is None:
        clues.append("values min" if row.max is None else "values max")
    return clues + ["values negative"] * (max(values) < 0)


def _tokens(text: str) -> list[str]:
    """Latin words, Chinese characters, and the small numbers that count a stage."""
    return _TOKEN.findall(_PREFIX.sub(r"\1", simplified(text[:_LONGEST]).casefold()))


def _words(tokens: Sequence[str]) -> list[str]:
    return [*tokens, *map("_".join, pairwise(tokens))]


def _ideas(tokens: Sequence[str]) -> set[str]:
    meanings, pattern = _synonyms()
    return {idea for word in pattern.findall(" ".join(tokens)) for idea in meanings[word]}


def _unexplained(tokens: Sequence[str]) -> int:
    """How many words of a name have no synonym, up to three. Two characters make a word."""
    rest = _synonyms()[1].sub("", " ".join(tokens)).split()
    return min(3, sum(2 * (len(token) > 3) if token.isascii() else 1 for token in rest) // 2)


@cache
def _synonyms() -> tuple[dict[str, list[str]], re.Pattern[str]]:
    meanings = {
        " ".join(_tokens(word)): ideas.split("+")
        for ideas, words in word_list("synonyms").items()
        for word in words.split()
    }
    longest_first = sorted(meanings, key=len, reverse=True)
    words = (word + r"\b" * (len(word.rpartition(" ")[2]) <= 3) for word in longest_first)
    return meanings, re.compile(rf"\b({'|'.join(words)})[a-z]*")


def _pieces(word: str, length: int) -> list[str]:
    marked = f"<{word}>"
    return [marked[start : start + length] for start in range(len(marked) - length + 1)]


def _settings(conditions: str) -> Iterator[str]:
    """`VEN = 0 V` and `VBAT < VTRIKL` name a state of the chip."""
    for name, relation, value in _SETTING.findall(conditions[:_LONGEST].casefold()):
        yield f"{name}{relation}"
        yield f"{name}{relation}{value}"
