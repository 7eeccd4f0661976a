"""How large an input may be. All lie far above real use; past one comes a quick refusal."""

from chipdb.core.errors import LimitError

FILE_BYTES = 100_000_000
ARCHIVE_BYTES = 4_000_000_000
PAGES = 2_000
TABLE_CELLS = 2_000_000
CELL_SPAN = 1_000
EXPRESSION_LENGTH = 10_000
EXPRESSION_DEPTH = 100
COMBINATIONS = 100_000
SAMPLES = 10**12
CORRELATED_INPUTS = 100
QUANTITY_DEPTH = 20


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse `count` if it is over `limit`. `what` says what was counted and where."""
    if count > limit:
        raise LimitError(f"too many {what}: {count:,}, and the limit is {limit:,}")
