"""What the tables of a document hold."""

from dataclasses import dataclass, field

from chipdb.core.records import Problem, Row
from chipdb.ingest.layout import Grid


@dataclass(frozen=True, slots=True)
class Context:
    """The words that stand above a row, as printed. All are empty for an entry of a list."""

    table: int = 0
    """Counted from 1. A table that goes on without its header keeps its number."""
    heading: str = ""
    """Of the section."""
    caption: str = ""
    """The lines just above the table, without the page's header."""
    group: str = ""
    """The last title across the table: `BOOST`, `充电系统`, `3.3 V version`."""
    column: str = ""
    """The label over the row's min, typ and max, in a table that has several sets of them."""


@dataclass(slots=True)
class Findings:
    rows: list[Row] = field(default_factory=list)
    """`Row.part` is the caption or the line that may name a variant."""
    contexts: list[Context] = field(default_factory=list)
    """One for each of `rows`."""
    other_tables: list[Grid] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
