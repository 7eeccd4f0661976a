"""Reading files, many at once if need be. Nothing here touches a database."""

import gc
import hashlib
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Document
from chipdb.files.disk import read_bytes
from chipdb.store.history.entries import Dump

Read = list[Datasheet] | Dump

_WORTH_A_PROCESS = 1_000_000
"""Bytes. Less than this is read in the time that a process takes to start."""


def extract(
    file: str | os.PathLike[str], content: bytes | None = None, *, part: str | None = None
) -> Datasheet:
    """Read a datasheet or parameter sheet, and store nothing. With `content`, `file` is a name."""
    read = read_content(os.fspath(file), read_bytes(file) if content is None else content, part)
    if isinstance(read, Dump):
        raise ChipdbError(f"{file} is a whole database; load it with chipdb ingest")
    return read[0]


def read_content(name: str, content: bytes, part: str | None) -> Read:
    from chipdb.ingest.formats import read_file
    from chipdb.store.archive import is_archive, read_archive

    name = _stored_name(name)
    if part is not None and not part.strip():
        raise ChipdbError("--part needs a name")
    if is_archive(name, content):
        return read_archive(name, content)
    return read_file(name, content, part=part)


def _stored_name(name: str) -> str:
    """A name in a legacy code page arrives with surrogates, which no database takes."""
    return Path(name).name.encode(errors="replace").decode()


def unread_document(name: str, content: bytes) -> Document:
    """What can be told of a file without reading it: its hash, and which reader it would go to."""
    from chipdb.ingest.formats import extractor_of

    digest = hashlib.sha256(content).hexdigest()
    return Document(sha256=digest, name=_stored_name(name), extractor=extractor_of(name))


def files_in(paths: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """Each file once, in the order given. A folder stands for what is worth reading in it."""
    from chipdb.ingest.formats import SUFFIXES

    found = []
    for path in map(Path, paths):
        inside = sorted(path.rglob("*")) if os.path.isdir(path) else []
        readable = [
            file
            for file in inside
            if file.suffix.lower() in SUFFIXES
            and not os.path.isdir(file)
            and not any(step.startswith((".", "~$")) for step in file.relative_to(path).parts)
        ]
        found += readable or [path]
    return list(dict.fromkeys(found))


def read_path(path: Path, part: str | None) -> Read | ChipdbError:
    """A file's contents or why there are none: one bad file must not stop a folder."""
    from chipdb.ingest.formats import SUFFIXES
    from chipdb.store.archive import read_input

    if os.path.isdir(path):
        return ChipdbError(f"{path} holds no file that ends in {', '.join(sorted(SUFFIXES))}")
    return read_guarded(path.name, lambda: read_input(path), part)


def read_guarded(name: str, content: Callable[[], bytes], part: str | None) -> Read | ChipdbError:
    try:
        return read_content(name, content(), part)
    except ChipdbError as error:
        return error
    except Exception as error:
        return ChipdbError(f"the reader failed on {name}, through a bug of ours: {error!r}")


def read_paths(
    paths: Sequence[Path], part: str | None, workers: int
) -> Iterator[Read | ChipdbError]:
    """`read_path` of each file, in order, so that the result does not depend on `workers`."""
    size = sum(os.path.getsize(path) for path in paths if os.path.isfile(path))
    if min(workers, len(paths)) < 2 or size < _WORTH_A_PROCESS:
        yield from (read_path(path, part) for path in paths)
        return
    waiting = deque(paths)
    while waiting:
        yield from _in_processes(waiting, part, min(workers, len(waiting)))
        if waiting:  # a process died; reading the next file alone shows whether it is the cause
            suspect = waiting.popleft()
            crash = ChipdbError(f"the reader crashed on {suspect.name}; the file may be damaged")
            yield from list(_in_processes(deque([suspect]), part, 1)) or [crash]


def _in_processes(
    waiting: deque[Path], part: str | None, workers: int
) -> Iterator[Read | ChipdbError]:
    """Take files off `waiting` as they are read, until none is left or a process dies."""
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    # Not forked: the caller may have threads and open connections.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), initializer=_start_reader)
    try:
        submitted = (pool.submit(read_path, path, part) for path in list(waiting))
        with _interrupts_held():
            ahead = deque(islice(submitted, 4 * workers))  # bounds the results held in memory
        while ahead:
            result = ahead.popleft().result()
            waiting.popleft()
            yield result
            ahead.extend(islice(submitted, 1))
    except BrokenProcessPool:
        return
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started here inherits the mask, so Ctrl-C cannot break into its imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_reader() -> None:
    """Reading makes a great many small objects and few cycles, so garbage is seldom looked for."""
    gc.set_threshold(100_000)
    serve_parent()


def serve_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    from multiprocessing import parent_process
    from threading import Thread

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=watch, daemon=True).start()
