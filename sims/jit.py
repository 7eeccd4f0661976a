"""Compiling with Numba, whose cache on disk may save time but must never stop a run."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _DispensableCache(FunctionCache):  # type: ignore[misc]
    """A crash can leave a file of the cache empty or cut short, and its disk can be full."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def cached(function: _Function, **options: Any) -> _Function:
    """`numba.njit(cache=True)`, but it compiles afresh wherever the cache fails."""
    compiled: Any = numba.njit(**options)(function)
    with suppress(RuntimeError, OSError):  # there is no folder that the cache may be written to
        compiled._cache = _DispensableCache(function)
    return cast(_Function, compiled)
