"""A requirement's text in; its tree and its worst case out. Parsed, and never executed."""

from chipdb.expressions.bounds import Bounds
from chipdb.expressions.dimensions import check_condition, dimension_of
from chipdb.expressions.evaluation import enclose, truth
from chipdb.expressions.intervals import Interval
from chipdb.expressions.parser import parse_expression
from chipdb.expressions.tree import Expression, ExpressionError, Name, Node
from chipdb.expressions.worst_case import Verdict, WorstCase, verdict, worst_case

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
