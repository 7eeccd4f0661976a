"""What kind of chip a document describes."""

import re
from collections.abc import Sequence

from chipdb.core.records import Row, Section, Trait
from chipdb.core.traditional import simplified
from chipdb.data import word_list
from chipdb.ingest.layout import Layout, Line


def kinds_of(layout: Layout, rows: Sequence[Row]) -> tuple[str, ...]:
    lines = [block for block in layout.blocks[:150] if isinstance(block, Line)]
    first = [line for line in lines if (line.place.page or 1) == 1]
    title = " ".join(line.text[:300] for n, line in enumerate(first) if n < 12 or line.prominent)
    names = "\n".join(row.name for row in rows if row.section == Section.ELECTRICAL)

    def found(pattern: str | None, text: str) -> bool:
        return pattern is not None and bool(re.search(pattern, simplified(text), re.IGNORECASE))

    return tuple(
        kind
        for kind, signs in word_list("kinds").items()
        if sum(found(pattern, names) for pattern in signs.get("rows", ())) >= 2
        or (found(signs.get("title"), title) and found(signs.get("confirm", ""), names))
    )


def cell_traits(layout: Layout, kinds: Sequence[str]) -> tuple[Trait, ...]:
    """How many cells in series the chip is for."""
    return ()
