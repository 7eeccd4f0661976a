"""Tokens to a tree, by precedence climbing."""

from dataclasses import replace
from decimal import Decimal
from functools import reduce

from chipdb.core import limits
from chipdb.core.errors import did_you_mean
from chipdb.core.text import tidy
from chipdb.core.units import NUMBER
from chipdb.expressions.tokens import Symbol, Token, tokens
from chipdb.expressions.tree import (
    COMPARISONS,
    Call,
    Expression,
    ExpressionError,
    Name,
    Node,
    Number,
    error_at,
)

FUNCTIONS = ("abs", "min", "max", "sqrt", "exp", "log")
_NOT, _COMPARISON, _SIGN, _POWER = 3, 4, 7, 8
_BINDING = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6}
_BINDING |= dict.fromkeys(COMPARISONS, _COMPARISON) | dict.fromkeys("^²³", _POWER)


def parse_expression(text: str) -> Expression:
    """Read `protector.v_overcharge > charger.v_float + 20 mV`. Dimensions are checked apart."""
    limits.check_limit(len(text), limits.EXPRESSION_LENGTH, "characters in an expression")
    parser = _Parser(tidy(text))
    root = parser.expression(0)
    parser.expect("", "an operator is missing, or a bracket is closed that was never opened")
    return Expression(parser.text, root)


def _joined(operator: str, left: Node, right: Node) -> Node:
    return Call(operator, (left, right), (left.span[0], right.span[1]))


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.ahead = list(tokens(text))[::-1]
        self.depth = 0

    @property
    def symbol(self) -> str | None:
        return self.ahead[-1].text if isinstance(self.ahead[-1], Symbol) else None

    def error(self, place: Token | Node, message: str) -> ExpressionError:
        return error_at(self.text, place.span, message)

    def expect(self, symbol: str, otherwise: str) -> Token:
        if self.symbol != symbol:
            raise self.error(self.ahead[-1], otherwise)
        return self.ahead.pop()

    def expression(self, floor: int) -> Node:
        """An operand and every operator after it that binds tighter than `floor`."""
        self.depth += 1
        limits.check_limit(self.depth, limits.EXPRESSION_DEPTH, "levels in an expression")
        left = self.operand()
        while (binding := _BINDING.get(operator := self.symbol or "", 0)) > floor:
            if binding == _COMPARISON:
                left = self.comparisons(left)
            elif binding == _POWER:
                left = self.power(left)
            else:
                self.ahead.pop()
                left = _joined(operator, left, self.expression(binding))
        self.depth -= 1
        return left

    def comparisons(self, left: Node) -> Node:
        """`a < b < c` is `a < b and b < c`."""
        links = []
        while (operator := self.symbol or "") in COMPARISONS:
            self.ahead.pop()
            links.append(_joined(operator, left, right := self.expression(_COMPARISON)))
            left = right
        return reduce(lambda a, b: _joined("and", a, b), links)

    def power(self, base: Node) -> Node:
        written = self.text[slice(*base.span)]
        if isinstance(base, Number) and base.dimension != NUMBER and not written.endswith(")"):
            raise self.error(base, f"the power could be the unit's alone; write ({written})")
        superscript, sign = self.symbol, self.ahead.pop()
        if superscript == "^":
            return _joined("^", base, self.expression(_SIGN))
        return _joined("^", base, Number(Decimal(2 if superscript == "²" else 3), span=sign.span))

    def operand(self) -> Node:
        token = self.ahead.pop()
        if isinstance(token, Name) and self.symbol == "(":
            return self.function(token)
        if not isinstance(token, Symbol):
            return token
        if token.text == "(":
            inner = self.expression(0)
            end = self.expect(")", "a closing bracket is missing").span[1]
            return replace(inner, span=(token.span[0], end))
        if token.text not in ("-", "+", "not"):
            raise self.error(token, "a number or a name is missing")
        inner = self.expression(_NOT if token.text == "not" else _SIGN)
        if token.text == "+":
            return inner
        return Call(token.text.replace("-", "neg"), (inner,), (token.span[0], inner.span[1]))

    def function(self, name: Name) -> Node:
        function = str(name).lower()
        if function not in FUNCTIONS:
            known = did_you_mean(function, FUNCTIONS) or f" There are {', '.join(FUNCTIONS)}."
            raise self.error(name, f"unknown function '{name}'.{known}")
        operands: list[Node] = []
        while not operands or self.symbol == ",":
            self.ahead.pop()
            operands.append(self.expression(0))
        span = (name.span[0], self.expect(")", "a closing bracket is missing").span[1])
        several = function in ("min", "max")
        if several != (len(operands) > 1):
            wanted = "two values or more" if several else "one value"
            raise error_at(self.text, span, f"{function} takes {wanted}")
        if several:
            return reduce(lambda a, b: Call(function, (a, b), span), operands)
        return Call(function, tuple(operands), span)
