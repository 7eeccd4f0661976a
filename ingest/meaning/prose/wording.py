"""How prose names each quantity: `data/vocabulary/claims.toml`, compiled."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from chipdb.data import word_list


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """One key of `claims.toml`, which explains the fields."""

    name: str = ""
    phrases: tuple[str, ...] = ()
    form: Literal["value", "range", "ceiling"] = "value"
    kinds: tuple[str, ...] = ()
    anywhere: bool = False
    varies: bool = False
    lint: bool = True


@dataclass(frozen=True, slots=True)
class Wording:
    """What stands before and after a value. Hedges spoil a bare name, but not a whole phrase."""

    before: str
    after: str
    whole: bool = False

    def fits(self, before: str, after: str) -> bool:
        return bool(
            _compiled(f" {self.after}", self.whole).match(after)
            and (not self.before or _compiled(rf"(?:{self.before}) \Z", self.whole).search(before))
        )


@cache
def entries() -> dict[str, Entry]:
    keys = word_list("claims")["keys"].items()
    lists = ("phrases", "kinds")
    return {key: Entry(**e | {name: tuple(e.get(name, ())) for name in lists}) for key, e in keys}


def entry_of(key: str) -> Entry:
    return entries().get(key, Entry())


@cache
def leading(key: str) -> list[Wording]:
    """The whole phrases, and the name before the value."""
    entry = entry_of(key)
    halves = (phrase.split("#") for phrase in entry.phrases)
    found = [Wording(before, after, whole=True) for before, after in halves]
    links = f"( ({_words()['link']}|{_words()['bound']})){{0,6}}"
    return found + [Wording(f"(?<![a-z])({entry.name}){links}", "")] * bool(entry.name)


@cache
def trailing(key: str) -> list[Wording]:
    """The name after the value. One that another value follows belongs to that."""
    name, adjectives = entry_of(key).name, f"({_words()['adjective']} ){{0,3}}"
    after = rf"{adjectives}(?>{name})(?![a-z]| rating| [:=]? [-+]?[0-9])"
    return [Wording("", after)] if name else []


@cache
def word(name: str) -> re.Pattern[str]:
    return _compiled(_words()[name], whole=False)


@cache
def symbol_tie() -> re.Pattern[str]:
    return _compiled(rf"(?<![\wΔ])(Δ?\w{{3,}}) ({_words()['symbol_link']}) \Z", whole=False)


@cache
def _compiled(pattern: str, whole: bool) -> re.Pattern[str]:
    """A space is optional, and within a whole phrase it may be a line break."""
    space = r"\\s?" if whole else " ?"
    return re.compile(re.sub(r" +\??", space, pattern), re.IGNORECASE | re.ASCII)


@cache
def _words() -> dict[str, str]:
    words: dict[str, str] = word_list("claims")["words"]
    return words
