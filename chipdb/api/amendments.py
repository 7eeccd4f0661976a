"""A part's facts as users type them: `charger, boost`, or `1=VDD, 2=GND`."""

from collections.abc import Collection, Mapping, Sequence

from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.core.records import Part
from chipdb.core.text import tidy
from chipdb.core.vocabulary import vocabulary
from chipdb.store.history.decisions import FACTS, words_for
from chipdb.store.history.entries import Topic

Words = str | Sequence[str] | Mapping[str, str]
"""One text with commas, a list, or for pins a mapping from number to name. `-` is none."""

TOPICS = {
    "vendor": Topic.VENDOR,
    "kinds": Topic.KINDS,
    "package": Topic.PACKAGES,
    "pins": Topic.PINS,
    "document": Topic.DOCUMENT,
}


def typed_facts(part: Part) -> dict[str, str]:
    return {fact: ", ".join(words_for(part, t)) for fact, t in TOPICS.items() if t in FACTS}


def checked(topic: Topic, words: Words, kinds_in_use: Collection[str]) -> tuple[str, ...]:
    listed = _listed([words] if topic == Topic.VENDOR and isinstance(words, str) else words)
    if topic == Topic.PINS:
        return _pins(listed)
    return _kinds(listed, kinds_in_use) if topic == Topic.KINDS else listed


def topic_of(fact: str) -> Topic:
    if fact not in TOPICS:
        raise NotFoundError(f"'{fact}' cannot be amended; choose from {', '.join(TOPICS)}")
    return TOPICS[fact]


def _listed(words: Words) -> tuple[str, ...]:
    if isinstance(words, Mapping):
        words = [f"{number}={name}" for number, name in words.items()]
    pieces = map(tidy, words.split(",") if isinstance(words, str) else words)
    return tuple(dict.fromkeys(piece for piece in pieces if piece not in ("", "-")))


def _pins(words: Sequence[str]) -> tuple[str, ...]:
    pins: dict[str, str] = {}
    for word in words:
        number, _, name = map(str.strip, word.partition("="))
        if not number or not name:
            raise ChipdbError(f"'{word}' is no pin; write them as 1=VDD,2=GND")
        if pins.setdefault(number, name) != name:
            raise ChipdbError(f"pin {number} is given twice")
    return tuple(f"{number}={name}" for number, name in pins.items())


def _kinds(words: Sequence[str], in_use: Collection[str]) -> tuple[str, ...]:
    known = {kind for term in vocabulary().terms.values() for kind in term.kinds}
    known.update(in_use)
    for unknown in (word for word in words if word.casefold() not in known):
        near = did_you_mean(unknown, known) or f" Choose from {', '.join(sorted(known))}."
        raise NotFoundError(f"'{unknown}' is no kind of part.{near}")
    return tuple(word.casefold() for word in words)
