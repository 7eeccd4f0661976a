"""The `chipdb` program: turns whatever ends a command into a message and an exit status."""

import atexit
import gc
import sys

from chipdb.cli.streams import OutputLost, guarded_streams
from chipdb.core.errors import ChipdbError

# Never 1, which says that a check failed. The last two are what a shell reports for the signals.
_BAD_INPUT, _BUG, _INTERRUPTED, _PIPE_CLOSED = 2, 70, 130, 141


def main() -> None:
    # Importing SQLAlchemy makes many objects that live to the end. Searching them for garbage,
    # again and again and once more at exit, would cost a lookup a third of its time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        with guarded_streams():
            _run()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except OutputLost as lost:
        sys.exit(_PIPE_CLOSED if lost.reader_left else _BAD_INPUT)


def _run() -> None:
    try:
        from chipdb.cli.app import app  # here, so that Ctrl-C while it loads is caught too
        from chipdb.cli.output import notes_shown

        with notes_shown():
            app()
    except ChipdbError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except MemoryError:
        print("error: out of memory", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except Exception as error:
        if isinstance(error.__context__ or error.__cause__, KeyboardInterrupt):
            sys.exit(_INTERRUPTED)  # a library wrapped it
        sys.excepthook(type(error), error, error.__traceback__)
        print("error: this is a fault in chipdb; please report the lines above", file=sys.stderr)
        sys.exit(_BUG)
