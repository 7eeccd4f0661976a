"""A check at a site, written out in the names of a study."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from chipdb.core.quantities import format_quantity
from chipdb.sims.assumptions import listed
from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.networks import USUAL_TOLERANCE, Equivalent
from chipdb.sims.checks.rules import Fact, facts
from chipdb.sims.checks.site import Site

_NAME = re.compile(r"(?<![\w.])[a-z_]\w*(?:\.\w+)*", re.ASCII)
_COLUMN = re.compile(r"(.*?)(\.(?:min|typ|max))?")


@dataclass(frozen=True, slots=True)
class Value:
    """A board value. If it is a guess, `text` is its whole range, and `usual` one value in it."""

    text: str
    note: str = ""
    """What was assumed about it, if anything."""
    usual: str = ""
    option: str = ""


@dataclass(slots=True)
class Expanded:
    """An expression, the board values and chips that it names, and what it still lacks."""

    text: str = ""
    board: dict[str, Value] = field(default_factory=dict)
    chips: dict[str, Chip] = field(default_factory=dict)
    lacks: dict[str, str] = field(default_factory=dict)
    """The option that would supply each missing fact, and why the file does not, if it might."""


def role_of(chip: Chip) -> str:
    return label_of(chip.ref)


def label_of(*words: str) -> str:
    """One word that a study takes as a name."""
    label = re.sub(r"[^a-z0-9]+", "_", "_".join(filter(None, words)).lower()).strip("_")
    return label if label[:1].isalpha() else f"x_{label}"


class Expander:
    """What the user sets wins over what the board tells, and that over a default or a guess."""

    def __init__(self, site: Site, settings: Mapping[str, str]) -> None:
        self._site, self._settings = site, settings

    def expand(self, expression: str) -> Expanded:
        found = Expanded()
        found.text = self._text(expression, found)
        return found

    def _text(self, expression: str, found: Expanded) -> str:
        return _NAME.sub(lambda name: self._meaning(name[0], found), expression)

    def _meaning(self, written: str, found: Expanded) -> str:
        site, parts = self._site, _COLUMN.fullmatch(written)
        assert parts is not None
        name, column = parts[1], parts[2] or ""
        role, _, rest = name.partition(".")
        is_resistor = name in site.resistors or name in site.unknowns
        if role in site.chips and not is_resistor:
            found.chips[role_of(site.chips[role])] = site.chips[role]
            return f"{role_of(site.chips[role])}.{rest}{column}"
        chip, fact = (site.chips[role], rest) if role in site.chips else (site.subject, name)
        if given := self._given(chip, fact):
            label, found.board[given[0]] = given
            return label + column
        if name in site.terms:
            text = self._text(site.terms[name], found)
            return text if _NAME.fullmatch(text) else f"({text})"
        if name in site.resistors:
            label = label_of(chip.ref, fact, site.setting)
            found.board[label] = _resistor(site.resistors[name])
        elif fact in facts():
            label = self._taken(name, fact, chip, found)
        else:
            return written  # a unit or a function
        return label + column

    def _given(self, chip: Chip, fact: str) -> tuple[str, Value] | None:
        for name in (f"{chip.ref.lower()}.{fact}", fact):
            if name in self._settings:
                # A study takes a board value that is named like a point for every part's point.
                is_point = name in ("r_prog", "v_in", "i_out")
                return label_of(chip.ref * is_point, name), Value(self._settings[name])
        return None

    def _taken(self, name: str, key: str, chip: Chip, found: Expanded) -> str:
        """A default or a guess; else it is lacking."""
        fact, is_own = self._site.facts.get(name, facts()[key]), name in self._site.facts
        is_for_chip = name in self._site.unknowns or key in ("i_out", "theta_ja", "i_others")
        option = f"--set {f'{chip.ref}.' * is_for_chip}{key}={_quoted(fact)}"
        label = label_of(chip.ref * is_own, key)
        if text := fact.default or fact.guess:
            found.board[label] = Value(text, f"{key}, {fact.meaning}: {text}", fact.usual, option)
        else:
            found.lacks[option] = self._site.unknowns.get(name, "")
        return label


def _quoted(fact: Fact) -> str:
    example = fact.example.replace(" to ", "..").replace(" ", "").replace("µ", "u")
    return example.replace("°C/W", "").replace("°C", "").replace("kΩ", "k").replace("Ω", "ohm")


def _resistor(network: Equivalent) -> Value:
    limits = (network.low, network.ohms, network.high)
    text = " / ".join(format_quantity(ohms, "Ω", 9) for ohms in limits)
    note = f"{listed(network.assumed)}: no tolerance is given; taken as {USUAL_TOLERANCE:.0%}"
    return Value(text, note if network.assumed else "")
