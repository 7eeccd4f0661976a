"""The language of requirements and constraints: parsed, never executed, and proved by intervals."""

from chipdb.core.expressions.bounds import Bounds
from chipdb.core.expressions.dimensions import check_condition, dimension_of
from chipdb.core.expressions.evaluation import enclose, truth
from chipdb.core.expressions.intervals import Interval
from chipdb.core.expressions.parser import parse_expression
from chipdb.core.expressions.tree import Expression, ExpressionError, Name, Node
from chipdb.core.expressions.worst_case import Verdict, WorstCase, verdict, worst_case

__all__ = [
    "Bounds",
    "Expression",
    "ExpressionError",
    "Interval",
    "Name",
    "Node",
    "Verdict",
    "WorstCase",
    "check_condition",
    "dimension_of",
    "enclose",
    "parse_expression",
    "truth",
    "verdict",
    "worst_case",
]
