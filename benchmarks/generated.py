"""The generated parts that the benchmarks share: GEN0, GEN1 and so on, of 40 rows each."""

import hashlib
import random
import time
from pathlib import Path

from chipdb import Datasheet, Part, Row, init
from chipdb.core.records import Document, Pin, Place
from chipdb.core.vocabulary import Term, vocabulary

_KNOWN = (term for term in vocabulary().terms.values() if term.plausible)
TERMS = sorted(_KNOWN, key=lambda term: "protector" not in term.kinds)[:40]
_PINS = tuple(Pin(number=str(n), name=name) for n, name in enumerate(("VDD", "GND", "VM"), 1))
_PARTS_PER_DOCUMENT = 100


def filled(path: Path, count: int, kinds: tuple[str, ...] = ("protector",)) -> float:
    """Make a database of the bundled parts and `count` more. Returns the seconds to store those."""
    rng, seconds = random.Random(0), 0.0
    with init(path) as db:
        for first in range(0, count, _PARTS_PER_DOCUMENT):
            document = Document(sha256=hashlib.sha256(b"%d" % first).hexdigest(), name=f"{first}")
            numbers = range(first, count)[:_PARTS_PER_DOCUMENT]
            parts = tuple(_part(f"GEN{number}", kinds, document, rng) for number in numbers)
            start = time.perf_counter()
            db.add(Datasheet(document=document, parts=parts))
            seconds += time.perf_counter() - start
    return seconds


def _part(name: str, kinds: tuple[str, ...], document: Document, rng: random.Random) -> Part:
    return Part(
        name=name,
        family=name,
        document=document,
        kinds=kinds,
        packages=("SOT-23",),
        pins=_PINS,
        rows=tuple(_row(name, term, line, rng) for line, term in enumerate(TERMS, 1)),
    )


def _row(part: str, term: Term, line: int, rng: random.Random) -> Row:
    """No two parts share their values, so no cache can answer for another. A fifth are typ only."""
    typical = round(rng.uniform(*term.plausible), 9)
    low, high = sorted((round(typical * 0.9, 9), round(typical * 1.1, 9)))
    limited = rng.random() > 0.2
    return Row(
        part=part,
        key=term.key,
        name=term.zh,
        name_en=term.en,
        own_conditions="VDD = 3.6 V",
        min=low if limited else None,
        typ=typical,
        max=high if limited else None,
        unit=term.unit,
        place=Place(line=line),
    )
