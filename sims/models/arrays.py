"""The physics' dataclasses as NumPy records, which the compiled code and the outcomes read."""

from dataclasses import astuple, fields
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipdb.sims.models.physics.state import LATCHES, State
from chipdb.sims.models.physics.timeline import LOGGED

Records = NDArray[np.void]
Floats = NDArray[np.float64]

_TYPES: dict[object, object] = {
    float: np.float64,
    int: np.int64,
    bool: np.bool_,
    list[float]: (np.float64, LATCHES),
}


@cache
def _layout(kind: Any) -> np.dtype[np.void]:
    return np.dtype([(field.name, _TYPES[field.type]) for field in fields(kind)], align=True)


def repeated(record: Any, count: int) -> Records:
    """`count` copies of a dataclass."""
    kind: Any = type(record)
    one = np.array([astuple(record)], _layout(kind))
    return np.tile(one.view(np.uint8), count).view(one.dtype)


def empty_log(rows: int) -> Records:
    return np.zeros(rows, np.dtype([(name, _layout(State)[name]) for name in LOGGED], align=True))
