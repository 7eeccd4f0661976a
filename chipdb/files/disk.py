"""The one place where users' files are opened, decoded and written."""

import codecs
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.files import code_pages

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError)
"""What zipfile raises for a file that is cut short, encrypted or lacks a member."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1b]")
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*[mK]")  # in text that was saved from a terminal


def read_bytes(path: str | os.PathLike[str], *, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check_limit(size, limit, f"bytes in {path}")
            content = file.read((size or limits.FILE_BYTES) + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise ChipdbError(f"cannot read {path}: {error.strerror or error}") from error
    limits.check_limit(len(content), size or limits.FILE_BYTES, f"bytes in {path}")
    return content


def read_text(path: str | os.PathLike[str]) -> str:
    return decode(read_bytes(path), os.fspath(path))


def decode(content: bytes, name: str) -> str:
    """The text of the file `name`, in whichever encoding it was saved, with `\\n` for line ends."""
    try:
        text = content.decode(_encoding(content)).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ChipdbError(
            f"{name}, line {line}: not text in a known encoding ({code_pages.NAMES}), or in a mix "
            "of them; save the file as UTF-8"
        ) from error
    text = _COLOUR_CODES.sub("", text)
    # Text from a PDF has a control character for each glyph that its font does not name.
    readable, controls = _CONTROLS.subn("\ufffd", text)
    if (control := _CONTROLS.search(text)) and ("\0" in text or controls > len(text) / 50):
        line = text.count("\n", 0, control.start()) + 1
        raise ChipdbError(f"{name}, line {line}: holds byte {ord(control[0])}, which is not text")
    return readable


def _encoding(content: bytes) -> str:
    """Strict UTF-8 comes before any guess, because UTF-8 also decodes, wrongly, as GB18030."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if content.count(0) > max(1, len(content) / 50):
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        content.decode("utf-8")
        return "utf-8"
    beyond_ascii = re.sub(r"[\x00-\x7f]+", "", content.decode("utf-8", "replace"))
    is_damaged_utf8 = beyond_ascii.count("\ufffd") < len(beyond_ascii) / 4
    return "utf-8" if is_damaged_utf8 else code_pages.likeliest(content) or "utf-8"


@contextmanager
def written_whole(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A scratch path to write to, which becomes `path` only if the block ends without error."""
    target = Path(path)
    scratch = target.with_name(f".{target.stem}.{os.urandom(4).hex()}{target.suffix}")
    try:
        scratch.touch(exist_ok=False)  # a missing or read-only folder shows before the work is done
        scratch.unlink()
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise ChipdbError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        if scratch.exists():
            scratch.unlink()
