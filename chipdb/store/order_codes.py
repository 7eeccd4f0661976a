"""Finding parts by an order code that no document prints in just that form."""

import re
from collections import defaultdict

from sqlalchemy import Connection, select

from chipdb.core.order_codes import PATTERN_TRAIT, fit
from chipdb.core.text import tidy
from chipdb.store.codec import items, undecoded
from chipdb.store.parts import LISTED
from chipdb.store.sql_tables import names, parts, readings, traits


def ids_spelling(connection: Connection, name: str, *, listed: bool = False) -> list[int]:
    """The current parts that `name` fits best: by their ordering key, or with other packing.

    They are either those of distributors' lists, or the others.
    """
    typed = tidy(name)
    start = re.match(r"([a-z]+|\d+)\W?(\w)", typed.casefold())
    if not start:
        return []
    alike = names.c.folded.like(f"{start[1]}%{start[2]}%")
    akin = select(names.c.part_id).where(names.c.role.in_(("name", "order_code")), alike)
    patterns = defaultdict(list)
    spelled = select(traits.c.part_id, traits.c.value).where(traits.c.name == PATTERN_TRAIT)
    for part_id, pattern in connection.execute(spelled.where(traits.c.part_id.in_(akin))):
        patterns[part_id].append(pattern)
    query = select(*undecoded(parts.c["id", "name", "family", "order_codes"]))
    query = query.join_from(parts, readings).where(LISTED if listed else ~LISTED)
    fits = {}
    for part in connection.execute(query.where(parts.c.current, parts.c.id.in_(akin))):
        codes = (part.name, *items(part.order_codes))
        if found := fit(
            typed, re.split("[xX]+$|[xX]{2}", part.family)[0], codes, patterns[part.id]
        ):
            fits[part.id] = found
    best = max(fits.values(), default=None)
    return [part_id for part_id, found in fits.items() if found == best]
