"""The archive: a whole database in one ZIP file, which every later release must read.

`docs/exchange.md` gives the layout. The records are those of `history.entries`, so a change to
their fields needs a new `FORMAT`, and, unless a new field has a default, a step here
that brings the older data up to date.
"""

import hashlib
import io
import json
import os
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.serial import from_data, to_data
from chipdb.core.version import VERSION
from chipdb.files.disk import ZIP_ERRORS, read_bytes
from chipdb.store.history.entries import Dump, Reading

FORMAT = 2
SUFFIX = ".chipdb"

_MANIFEST = "chipdb-archive.json"
_RECORDS = "records.json"
_FIRST_NAME = slice(30, 30 + len(_MANIFEST))  # where a ZIP file names its first member


@dataclass(frozen=True, slots=True)
class _Manifest:
    format: int
    written_by: str
    documents: tuple[str, ...]
    """The hashes of the documents whose bytes are in the archive."""


def is_archive(name: str, content: bytes) -> bool:
    return content[_FIRST_NAME] == _MANIFEST.encode() or name.lower().endswith(SUFFIX)


def read_input(path: str | os.PathLike[str]) -> bytes:
    """A file to ingest. An archive holds many documents, so it may be larger than one."""
    named_so = Path(path).suffix.lower() == SUFFIX
    return read_bytes(path, limit=limits.ARCHIVE_BYTES if named_so else limits.FILE_BYTES)


def write_archive(dump: Dump, path: Path) -> None:
    sheets = (reading.datasheet for reading in dump.readings)
    contents = {s.document.sha256: s.content for s in sheets if s.content is not None}
    bare = replace(dump, readings=tuple(_with_content(r, None) for r in dump.readings))
    members = {
        _MANIFEST: _json(_Manifest(FORMAT, f"chipdb {VERSION}", tuple(contents))),
        _RECORDS: _json(bare),
        **{f"documents/{sha256}": content for sha256, content in contents.items()},
    }
    size = sum(map(len, members.values()))
    limits.check_limit(size, limits.ARCHIVE_BYTES, "bytes for one archive")
    with zipfile.ZipFile(path, "w") as package:
        for name, content in members.items():
            # ZipInfo carries a fixed date, so the same database gives the same bytes.
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def _json(record: object) -> bytes:
    return json.dumps(to_data(record), ensure_ascii=False, allow_nan=False).encode()


def read_archive(name: str, content: bytes) -> Dump:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            size = sum(member.file_size for member in package.infolist())
            limits.check_limit(size, limits.ARCHIVE_BYTES, f"unpacked bytes in {name}")
            manifest = _manifest(name, json.loads(package.read(_MANIFEST)))
            dump = from_data(Dump, json.loads(package.read(_RECORDS)), name)
            contents = {h: package.read(f"documents/{h}") for h in set(manifest.documents)}
    except (*ZIP_ERRORS, ValueError) as error:
        raise ChipdbError(f"{name} is damaged or no chipdb archive; export it again") from error
    for sha256, document in contents.items():
        if hashlib.sha256(document).hexdigest() != sha256:
            raise ChipdbError(f"{name}: document {sha256[:12]} does not match its hash")
    # As in a dump, a document's bytes go with its last reading.
    filled = [
        _with_content(reading, contents.pop(reading.datasheet.document.sha256, None))
        for reading in reversed(dump.readings)
    ]
    return replace(dump, readings=tuple(reversed(filled)))


def _manifest(name: str, data: Any) -> _Manifest:
    """The version is looked at first: a newer manifest may have fields that are unknown here."""
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise ChipdbError(
            f"{name} is an archive of format {version}, and chipdb {VERSION} reads up to format "
            f"{FORMAT}; upgrade chipdb"
        )
    return from_data(_Manifest, data, f"{name}, {_MANIFEST}")


def _with_content(reading: Reading, content: bytes | None) -> Reading:
    return replace(reading, datasheet=replace(reading.datasheet, content=content))
