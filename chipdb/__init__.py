"""Read chip datasheets, compare parts, and tell how many boards will work.

What this module exports is the public API, which later releases keep; docs/python.md describes it.
Each name is imported when it is first used, so that a lookup loads no numerical library.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from chipdb.core.version import VERSION

__version__ = VERSION

if TYPE_CHECKING:
    from chipdb.api.boards import BoardCheck, check_board
    from chipdb.api.database import Database, connect, init
    from chipdb.api.exchange import export, sql, views
    from chipdb.api.reading import extract
    from chipdb.api.results import Records, StoredRow
    from chipdb.api.runs import get_run, list_runs
    from chipdb.api.selection import alternatives, compare, comparison_report, find, lint
    from chipdb.api.simulation import design_r_prog, design_thermistor, simulate
    from chipdb.api.studies import CancelledError, Study, YieldJob, YieldResult, run_yield
    from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
    from chipdb.core.records import Basis, Datasheet, Document, Flag, Part, Place, Row, Section
    from chipdb.spec import Answer, Point, Standing

__all__ = [
    "AmbiguousError",
    "Answer",
    "Basis",
    "BoardCheck",
    "CancelledError",
    "ChipdbError",
    "Database",
    "Datasheet",
    "Document",
    "Flag",
    "NotFoundError",
    "Part",
    "Place",
    "Point",
    "Records",
    "Row",
    "Section",
    "Standing",
    "StoredRow",
    "Study",
    "YieldJob",
    "YieldResult",
    "alternatives",
    "check_board",
    "compare",
    "comparison_report",
    "connect",
    "design_r_prog",
    "design_thermistor",
    "export",
    "extract",
    "find",
    "get_run",
    "init",
    "lint",
    "list_runs",
    "run_yield",
    "simulate",
    "sql",
    "views",
]

# From the lightest to the heaviest, as they are searched in this order.
_API = (
    "results",
    "database",
    "reading",
    "runs",
    "selection",
    "exchange",
    "simulation",
    "boards",
    "studies",
)
_MODULES = ("core.errors", "core.records", "spec", *(f"api.{name}" for name in _API))

if not TYPE_CHECKING:  # so that a type checker still catches a misspelt name

    def __getattr__(name: str) -> object:
        if name in __all__:
            for module in (import_module(f"chipdb.{module}") for module in _MODULES):
                if hasattr(module, name):
                    return getattr(module, name)
        raise AttributeError(f"module 'chipdb' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __all__
