"""How large an input may be. All lie far above real use; past one comes a quick refusal.

`docs/limits.md` lists them. A shared server has stricter ones of its own, in `chipdb.web.limits`.
"""

from chipdb.core.errors import LimitError

# Files
FILE_BYTES = 100_000_000
ARCHIVE_BYTES = 4_000_000_000
TEXT_BYTES = 10_000_000  # a datasheet as text

# PDFs
PAGES = 2_000
PAGE_GLYPHS = 100_000
PAGE_DRAWINGS = 500_000
PAGE_RULES = 5_000
OCR_PAGES = 20

# Tables
TABLE_CELLS = 2_000_000
TABLE_COLUMNS = 200  # in a datasheet
CELL_SPAN = 1_000
CELL_LENGTH = 1_000  # in a datasheet
VARIANTS = 1_000
DATASHEET_ROWS = 100_000  # as printed, and again over all variants

# Boards
BOARD_BYTES = 60_000_000
BOARD_COMPONENTS = 20_000
BOARD_DEPTH = 100
NETWORK_NETS = 40  # joined by resistors to one pin

# Expressions and studies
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
