"""A place on a board where checks apply, with what the circuit tells about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.networks import Equivalent
from chipdb.sims.checks.rules import Fact


@dataclass(frozen=True, slots=True)
class Site:
    """`data/checks.toml` lists the kinds of site, and the roles and terms that each offers."""

    kind: str = ""
    chips: Mapping[str, Chip] = field(default_factory=dict)
    """By role. The first is the one that the check is about."""
    terms: Mapping[str, str] = field(default_factory=dict)
    """Names that a check may use, each as an expression in roles, resistors and facts."""
    resistors: Mapping[str, Equivalent] = field(default_factory=dict)
    facts: Mapping[str, Fact] = field(default_factory=dict)
    """Guesses that are made for this site alone."""
    unknowns: Mapping[str, str] = field(default_factory=dict)
    """Why the file does not settle a resistor or a fact."""
    at: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, str] = field(default_factory=dict)
    traits: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    others: tuple[str, ...] = ()
    """The references of further components that take part."""

    @property
    def subject(self) -> Chip:
        return next(iter(self.chips.values()))

    @property
    def setting(self) -> str:
        return ", ".join(filter(None, self.settings))

    def __or__(self, other: "Site") -> "Site":
        """This site, with what `other` tells too."""
        joined: dict[str, Any] = {}
        for name in (one.name for one in fields(self) if one.name != "kind"):
            mine, theirs = getattr(self, name), getattr(other, name)
            joined[name] = mine + theirs if isinstance(mine, tuple) else {**mine, **theirs}
        return replace(self, **joined)
