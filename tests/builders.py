"""Small parts for tests, built without a datasheet."""

import hashlib
from dataclasses import replace

from chipdb.core.records import Document, Part, Place, Row
from chipdb.core.vocabulary import vocabulary
from chipdb.spec import resolve_one


def make_row(key, low=None, typ=None, high=None, **fields):
    term = vocabulary().terms[key]
    defaults = {"name": term.en, "name_en": term.en, "unit": term.unit, "place": Place(line=1)}
    return Row(key=key, min=low, typ=typ, max=high, **defaults | fields)


def make_part(name, kind, *rows, **fields):
    """`make_part("P1", "protector", make_row("v_overcharge", 4.25, 4.3, 4.35))`"""
    document = Document(sha256=hashlib.sha256(name.encode()).hexdigest(), name=f"{name}.md")
    defaults = {"family": name, "document": document, "kinds": tuple(kind.split())}
    return Part(name=name, rows=tuple(replace(r, part=name) for r in rows), **defaults | fields)


def choose_row(part, key, conditions=""):
    """The one row that answers for `key`."""
    return resolve_one(part, key, conditions=conditions).rows[0]
