"""A part, a key and an operating point in; the value that holds, and its rows, out."""

from chipdb.spec.answer import Answer, Standing
from chipdb.spec.asking import keys_of, listed, names_in, resolve, resolve_one, tested_at
from chipdb.spec.point import ROOM, Point, PointLike, Span
from chipdb.spec.resolver import answers_at, keys_needed

__all__ = [
    "ROOM",
    "Answer",
    "Point",
    "PointLike",
    "Span",
    "Standing",
    "answers_at",
    "keys_needed",
    "keys_of",
    "listed",
    "names_in",
    "resolve",
    "resolve_one",
    "tested_at",
]
