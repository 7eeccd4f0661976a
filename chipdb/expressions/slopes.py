"""The margin of a condition over a box, with its slope along each name.

This is forward differentiation in intervals. A slope of one sign proves that the worst value lies
on a face of the box, which is how most worst cases are found without any search.
"""

from dataclasses import dataclass
from decimal import Decimal

from chipdb.expressions.evaluation import ARITHMETIC, Box
from chipdb.expressions.intervals import EVERYTHING, ONE, ZERO, Interval, UndefinedError
from chipdb.expressions.tree import Call, Name, Node, names_in

_AS_ARITHMETIC = {">": "-", ">=": "-", "and": "min", "or": "max"}
_EITHER = Interval(Decimal(0), Decimal(1))


@dataclass(frozen=True, slots=True)
class Sloped:
    value: Interval
    slopes: dict[Name, Interval]
    """For the names that vary in the box."""


def sloped(node: Node, box: Box) -> Sloped:
    """A quantity, or the margin of a condition in normal form, which is positive where it holds."""
    if isinstance(node, Name):
        return Sloped(box[node], {} if box[node].is_point else {node: ONE})
    if not isinstance(node, Call):
        return Sloped(Interval.point(node.value), {})
    try:
        operands = [sloped(operand, box) for operand in node.operands]
    except UndefinedError:
        if node.operator not in (">", ">="):
            raise
        return Sloped(EVERYTHING, {n: EVERYTHING for n in names_in(node) if not box[n].is_point})
    operator = _AS_ARITHMETIC.get(node.operator, node.operator)
    values = [operand.value for operand in operands]
    result = ARITHMETIC[operator](*values)
    slopes: dict[Name, Interval] = {}
    for index, operand in enumerate(operands):
        try:
            partial = _partial(operator, index, values, result) if operand.slopes else ZERO
        except UndefinedError:  # the root has a value at zero, but no slope
            partial = EVERYTHING.maximum(ZERO) if operator == "sqrt" else EVERYTHING
        for name, slope in operand.slopes.items():
            slopes[name] = slopes.get(name, ZERO) + partial * slope
    return Sloped(result, slopes)


def _partial(operator: str, index: int, operands: list[Interval], result: Interval) -> Interval:
    """The derivative of one operation by its operand number `index`."""
    own, other = operands[index], operands[index - 1]
    match operator, index:
        case ("-", 1) | ("neg", _):
            return -ONE
        case "*", _:
            return other
        case "/", _:
            return -result / own if index else ONE / other
        case "^", _:
            return result * other.log() if index else other * own ** (other - ONE)
        case "abs", _:
            return _share(own, -own) - _share(-own, own)
        case "max", _:
            return _share(own, other)
        case "min", _:
            return _share(other, own)
        case "sqrt", _:
            return ONE / (result + result)
        case "exp", _:
            return result
        case "log", _:
            return ONE / own
    return ONE


def _share(own: Interval, other: Interval) -> Interval:
    """How much of the larger of two values is `own`. In a tie, both count."""
    return ONE if own.low > other.high else ZERO if own.high < other.low else _EITHER
