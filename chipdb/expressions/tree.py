"""A parsed expression. Nodes compare by meaning: `4350 mV` equals `4.35 V`, wherever it stands."""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.units import NUMBER, Dimension

Span = tuple[int, int]
COLUMNS = ("min", "typ", "max")
COMPARISONS = (">", ">=", "<", "<=", "==", "!=")
LOGIC = ("and", "or", "not")
_CONTEXT = 34  # characters shown on either side of a fault


class ExpressionError(ChipdbError):
    """A fault in an expression. The message shows the text with the place marked."""


@dataclass(frozen=True, slots=True)
class Number:
    """A literal, in coherent SI."""

    value: Decimal
    dimension: Dimension = NUMBER
    span: Span = field(default=(0, 0), compare=False)


@dataclass(frozen=True, slots=True)
class Name:
    """`key`, `role.key`, or either with a column: `role.key.max`."""

    key: str
    role: str | None = None
    column: str | None = None
    span: Span = field(default=(0, 0), compare=False)

    def __str__(self) -> str:
        return ".".join(piece for piece in (self.role, self.key, self.column) if piece)


@dataclass(frozen=True, slots=True)
class Call:
    """An operator or a function. Negation is `neg`; `min`, `max`, `and`, `or` take two operands."""

    operator: str
    operands: tuple["Node", ...]
    span: Span = field(default=(0, 0), compare=False)
    depth: int = field(init=False, compare=False, repr=False)
    size: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        # Checked here, so that no tree, parsed or put together, can exhaust a walk over it.
        calls = [operand for operand in self.operands if isinstance(operand, Call)]
        object.__setattr__(self, "depth", 1 + max((call.depth for call in calls), default=0))
        object.__setattr__(self, "size", 1 + sum(call.size for call in calls))
        limits.check_limit(self.depth, limits.EXPRESSION_DEPTH, "levels in an expression")
        limits.check_limit(self.size, limits.EXPRESSION_LENGTH, "operations in an expression")


Node = Number | Name | Call


@dataclass(frozen=True, slots=True)
class Expression:
    """The text, tidied, and its tree. Spans index into `text`."""

    text: str
    root: Node

    @property
    def names(self) -> tuple[Name, ...]:
        return names_in(self.root)

    def error(self, node: Node, message: str) -> ExpressionError:
        """An error to raise, which points at `node`."""
        return error_at(self.text, node.span, message)


def walk(node: Node) -> Iterator[Node]:
    """Every node, operands first, from left to right."""
    if isinstance(node, Call):
        for operand in node.operands:
            yield from walk(operand)
    yield node


def names_in(node: Node) -> tuple[Name, ...]:
    """Each name once, in order of appearance."""
    return tuple(dict.fromkeys(found for found in walk(node) if isinstance(found, Name)))


def is_condition(node: Node) -> bool:
    return isinstance(node, Call) and node.operator in COMPARISONS + LOGIC


def substitute(node: Node, meaning: Callable[[Name], Node]) -> Node:
    """`node` with every name replaced by its meaning."""
    if isinstance(node, Call):
        return Call(node.operator, tuple(substitute(o, meaning) for o in node.operands), node.span)
    return meaning(node) if isinstance(node, Name) else node


def error_at(text: str, span: Span, message: str) -> ExpressionError:
    start, end = span[0], min(span[1], span[0] + 2 * _CONTEXT)
    before = text[:start] if start <= _CONTEXT + 3 else "..." + text[start - _CONTEXT : start]
    after = text[end:] if len(text) <= end + _CONTEXT else text[end : end + _CONTEXT] + "..."
    marks = " " * _width(before) + "^" * max(1, _width(text[start:end]))
    return ExpressionError(f"{message}\n  {before}{text[start:end]}{after}\n  {marks}")


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
