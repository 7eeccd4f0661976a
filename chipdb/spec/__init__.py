"""A part, a key and an operating point in; the value that holds, and its rows, out."""

from chipdb.spec.answer import Answer, Standing
from chipdb.spec.point import ROOM, Point, PointLike, Span
from chipdb.spec.resolver import keys_of, resolve, resolve_one

__all__ = [
    "ROOM",
    "Answer",
    "Point",
    "PointLike",
    "Span",
    "Standing",
    "keys_of",
    "resolve",
    "resolve_one",
]
