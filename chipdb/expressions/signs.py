"""A value that counts by its size is above every negative number, which would prove anything."""

from collections.abc import Callable

from chipdb.core.rows import CHANNEL_KEYS, is_drain
from chipdb.expressions.evaluation import enclose
from chipdb.expressions.tree import COMPARISONS, Call, Expression, Name, names_in, walk


def check_signs(expression: Expression, key_of: Callable[[Name], str | None]) -> None:
    """`key_of` gives the vocabulary key of a name that is a part's parameter.

    Vendors print a drain with either sign, and a P-channel FET's voltages with a minus.
    """
    for node in walk(expression.root):
        if isinstance(node, Call) and node.operator in COMPARISONS:
            numbers = (enclose(side, {}) for side in node.operands if not names_in(side))
            keys = (key_of(side) for side in node.operands if isinstance(side, Name))
            sizes = [key for key in keys if is_drain(key) or key in CHANNEL_KEYS]
            if sizes and any(number and number.high < 0 for number in numbers):
                raise expression.error(
                    node, f"{sizes[0]} counts by its size, whatever sign the vendor prints"
                )
