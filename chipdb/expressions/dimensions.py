"""Checking that an expression adds volts to volts, and joins conditions with conditions."""

from collections.abc import Callable

from chipdb.core.units import NUMBER, RESISTANCE, TIME, Dimension
from chipdb.expressions.evaluation import enclose
from chipdb.expressions.tree import (
    COMPARISONS,
    LOGIC,
    Call,
    Expression,
    ExpressionError,
    Name,
    Node,
    Number,
    is_condition,
    names_in,
)

Lookup = Callable[[Name], Dimension]
"""The dimension of a name. For one that it does not know, it raises `expression.error(...)`."""


def dimension_of(expression: Expression, lookup: Lookup) -> Dimension:
    """The dimension of an expression that must be a quantity."""
    return _Checker(expression, lookup).quantity(expression.root)


def check_condition(expression: Expression, lookup: Lookup) -> None:
    """Refuse an expression that is not true or false, or whose dimensions do not agree."""
    _Checker(expression, lookup).condition(expression.root)


def _is_bare_zero(node: Node) -> bool:
    return isinstance(node, Number) and not node.value and node.dimension == NUMBER


def _spoken(dimension: Dimension) -> str:
    return str(dimension) or "a plain number"


class _Checker:
    def __init__(self, expression: Expression, lookup: Lookup) -> None:
        self.error = expression.error
        self.lookup = lookup

    def condition(self, node: Node) -> None:
        if isinstance(node, Call) and node.operator in LOGIC:
            for operand in node.operands:
                self.condition(operand)
        elif isinstance(node, Call) and node.operator in COMPARISONS:
            self.alike(node)
        else:
            self.quantity(node)
            raise self.error(node, "this is a quantity; compare it with something, as in x > 2 V")

    def quantity(self, node: Node) -> Dimension:
        if not isinstance(node, Call):
            return self.lookup(node) if isinstance(node, Name) else node.dimension
        if is_condition(node):
            raise self.error(node, "this is true or false, but a quantity is needed")
        if node.operator in ("+", "-", "min", "max"):
            return self.alike(node)
        first, *rest = (self.quantity(operand) for operand in node.operands)
        match node.operator:
            case "*":
                return first * rest[0]
            case "/":
                return first / rest[0]
            case "^":
                return self.power(node, first, rest[0])
            case "sqrt":
                return first**0.5
            case "exp" | "log" if first != NUMBER:
                message = f"{node.operator} takes a plain number, not {first}"
                raise self.error(node.operands[0], message)
        return first

    def alike(self, node: Call) -> Dimension:
        """The dimension that both operands share. Zero needs no unit."""
        left, right = node.operands
        first, second = self.quantity(left), self.quantity(right)
        if first == second or _is_bare_zero(right):
            return first
        if _is_bare_zero(left):
            return second
        raise self.mismatch(node, first, second)

    def mismatch(self, node: Call, first: Dimension, second: Dimension) -> ExpressionError:
        verb = {"+": "add", "-": "subtract"}.get(node.operator, "compare")
        message = f"cannot {verb} {_spoken(first)} and {_spoken(second)}"
        left, right = node.operands
        if {first, second} == {TIME, RESISTANCE**-1}:
            message += "; S is siemens, and seconds are s"
        for operand, has, needs in ((right, second, first), (left, first, second)):
            if has == NUMBER and not names_in(operand):
                return self.error(operand, f"{message}; give the number a unit, such as {needs}")
        return self.error(right, message)

    def power(self, node: Call, base: Dimension, of_exponent: Dimension) -> Dimension:
        exponent = node.operands[1]
        if of_exponent != NUMBER:
            raise self.error(exponent, f"an exponent is a plain number, not {of_exponent}")
        if base == NUMBER:
            return NUMBER
        value = None if names_in(exponent) else enclose(exponent, {})
        if value is None or value.magnitude > 100:
            raise self.error(exponent, f"a power of {base} needs a small, fixed exponent")
        return Dimension(tuple(round(p * float(value.low), 12) for p in base.powers))
