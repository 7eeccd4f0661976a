"""The value of an expression over a box: an interval for each name."""

import operator
from collections.abc import Callable, Mapping

from chipdb.expressions.intervals import Interval, UndefinedError
from chipdb.expressions.tree import Call, Name, Node

Box = Mapping[Name, Interval]
ARITHMETIC: dict[str, Callable[..., Interval]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "abs": operator.abs,
    "min": Interval.minimum,
    "max": Interval.maximum,
    "sqrt": Interval.sqrt,
    "exp": Interval.exp,
    "log": Interval.log,
}
_OPPOSITE = {">": "<=", ">=": "<", "<": ">=", "<=": ">", "==": "!=", "!=": "=="}
_OPPOSITE |= {"and": "or", "or": "and"}


def value(node: Node, box: Box) -> Interval:
    """An interval that holds the quantity all over the box. May raise `UndefinedError`."""
    if isinstance(node, Call):
        return ARITHMETIC[node.operator](*(value(operand, box) for operand in node.operands))
    return box[node] if isinstance(node, Name) else Interval.point(node.value)


def enclose(node: Node, box: Box) -> Interval | None:
    """An interval that holds the quantity all over the box; None if it may have no value."""
    try:
        return value(node, box)
    except UndefinedError:
        return None


def normal_form(condition: Node, *, negated: bool = False) -> Call:
    """The same condition in `and`, `or`, `>` and `>=` only.

    With `not` gone, a comparison that has no value can simply count as false.
    """
    assert isinstance(condition, Call), "a condition is checked before it is evaluated"
    if condition.operator == "not":
        return normal_form(condition.operands[0], negated=not negated)
    sign = _OPPOSITE[condition.operator] if negated else condition.operator
    pair, swapped = condition.operands, condition.operands[::-1]
    if sign in ("and", "or"):
        return Call(sign, tuple(normal_form(operand, negated=negated) for operand in pair))
    if sign in ("==", "!="):
        join, sign = ("and", ">=") if sign == "==" else ("or", ">")
        return Call(join, (Call(sign, pair), Call(sign, swapped)))
    return Call(sign.replace("<", ">"), swapped if "<" in sign else pair)


def truth(condition: Node, box: Box) -> bool | None:
    """True if the condition holds all over the box, False if nowhere, else None.

    True and False are proofs. None may also come of a name that is used twice, as in `x >= x`.
    """
    assert isinstance(condition, Call), "a condition is checked before it is evaluated"
    if condition.operator in ("and", "or"):
        truths = {truth(operand, box) for operand in condition.operands}
        decisive = condition.operator == "or"
        return decisive if decisive in truths else None if None in truths else not decisive
    if condition.operator not in (">", ">="):
        return truth(normal_form(condition), box)
    try:
        left, right = (value(operand, box) for operand in condition.operands)
    except UndefinedError as undefined:
        return False if undefined.everywhere else None
    holds = operator.gt if condition.operator == ">" else operator.ge
    return True if holds(left.low, right.high) else None if holds(left.high, right.low) else False
