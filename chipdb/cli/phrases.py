"""Pieces of text that several commands print."""

from collections.abc import Iterator, Sequence

from chipdb.core.quantities import format_quantity


def quantity_cell(value: float | None, unit: str, absent: str = "") -> str:
    return absent if value is None else format_quantity(value, unit, 4)


def hanging(start: str, text: str, width: int | None = None) -> str:
    """Wrapped by the width of the characters, as Chinese ones take two columns."""
    from rich.console import Console
    from rich.text import Text

    indent = " " * (len(start) if start.strip() else len(start) + 2)
    lines = Text(text).wrap(Console(), max((width or Console().width) - len(indent), 8))
    return start + f"\n{indent}".join(line.plain.rstrip() for line in lines)


def assumed(assumptions: Sequence[str]) -> Iterator[str]:
    if assumptions:
        yield "\nAssumptions"
    yield from (hanging("  ", sentence) for sentence in assumptions)
