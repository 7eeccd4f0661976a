"""Standard output and error that survive any console, a closed pipe and a full disk."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, BinaryIO, TextIO

_SPELLED_OUT = "chipdb.spelled_out"
_REAL_ASCII = "chipdb_ascii"  # under its own name, Typer takes it for a mistake and prints UTF-8
_SPELLINGS = {
    "µ": "u", "μ": "u", "Ω": "ohm", "°": "deg", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=",
    "×": "x", "·": "*", "√": "sqrt", "∞": "inf", "→": "->", "≈": "~", "●": "*", "•": "*",
    "−": "-", "–": "-", "—": "-", "‘": "'", "’": "'", "“": '"', "”": '"', "、": ",", "。": ".",
    "Δ": "delta", "θ": "theta", "σ": "sigma", "η": "eta",
}  # fmt: skip


class OutputLost(BaseException):
    """Nothing more can be printed. Not an OSError, which Typer and Rich turn into status 1."""

    def __init__(self, error: OSError) -> None:
        super().__init__(error.strerror or str(error))
        # Windows reports a closed pipe as an invalid argument.
        self.reader_left = isinstance(error, ConnectionError) or error.errno == errno.EINVAL


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Within the block, printing raises nothing but `OutputLost`."""
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(_guarded(sys.stdout)))
        stack.enter_context(redirect_stderr(_guarded(sys.stderr)))
        stack.callback(sys.stderr.flush)
        try:
            try:
                yield
            finally:
                sys.stdout.flush()
        except OutputLost as lost:
            if not lost.reader_left:
                print(f"error: cannot write the output: {lost}", file=sys.stderr)
            raise


def printable(text: str) -> str:
    """`text` as standard output will spell it, for working out how wide it is."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, _SPELLED_OUT).decode(encoding)


def _guarded(stream: TextIO | None) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream or io.StringIO()  # there is none after `>&-`
    return io.TextIOWrapper(
        _Outlet(stream.buffer),
        _REAL_ASCII if codecs.lookup(stream.encoding).name == "ascii" else stream.encoding,
        errors=_SPELLED_OUT,
        line_buffering=stream.line_buffering or stream.write_through,
    )


class _Outlet(io.BufferedIOBase):
    """Passes bytes on to a stream, which it never closes."""

    name = "<console>"

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def write(self, data: Any) -> int:
        try:
            self._stream.write(data)
            self._stream.flush()
        except OSError as error:
            with suppress(OSError):  # or Python fails again when it flushes at exit
                os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            raise OutputLost(error) from error
        return len(data)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    """`µA` must stay a current of that size, and `4.2¹` must not become 4.21."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    parts = (c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c))
    plain = "".join(c if c.isascii() else _SPELLINGS.get(c, "?") for c in parts)
    return f"^{plain}" if unicodedata.decomposition(character).startswith("<super>") else plain


def _find_codec(name: str) -> codecs.CodecInfo | None:
    if name != _REAL_ASCII:
        return None
    real = codecs.lookup("ascii")
    return codecs.CodecInfo(
        real.encode, real.decode, incrementalencoder=real.incrementalencoder, name=name
    )


codecs.register(_find_codec)
codecs.register_error(_SPELLED_OUT, _spell_out)
