"""Running tasks on threads or on a Dask cluster, a few at a time, so that memory stays flat."""

import os
import socket
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from threading import Event
from typing import TypeVar

from chipdb.core.errors import ChipdbError, MissingExtraError
from chipdb.core.version import VERSION

_Label = TypeVar("_Label")
_Result = TypeVar("_Result")
_PATIENCE = 10  # seconds, for a scheduler to answer and for its first worker to join


class CancelledError(ChipdbError):
    """The run was stopped on request."""


@dataclass(frozen=True, slots=True)
class Workers:
    executor: Executor
    slots: int
    block: int
    """The boards in one task: enough to outweigh handing it over, few enough to stop soon."""
    cancel: Event

    def run(
        self, tasks: Iterable[tuple[_Label, Callable[[], _Result]]]
    ) -> Iterator[tuple[_Label, _Result]]:
        """Each task's label and result, in the order in which they end."""
        waiting = iter(tasks)
        running: dict[Future[_Result], _Label] = {}
        while True:
            if self.cancel.is_set():
                raise CancelledError("the run was cancelled")
            for label, task in islice(waiting, 3 * self.slots - len(running)):
                running[self.executor.submit(task)] = label
            if not running:
                return
            for future in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()


@contextmanager
def threads(count: int | None, cancel: Event) -> Iterator[Workers]:
    if count is None:
        count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    elif not 1 <= count <= 1024:
        raise ChipdbError(f"the number of workers must be from 1 to 1024, not {count}")
    executor = ThreadPoolExecutor(count, thread_name_prefix="yield")
    try:
        yield Workers(executor, count or 1, 1 << 20, cancel)
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str, cancel: Event) -> Iterator[Workers]:
    """Dask runs a lost worker's blocks again; each is counted once, when its result arrives."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise MissingExtraError("--scheduler", "cluster") from None
    try:
        # Given a wrong address, the client retries at length and logs tracebacks.
        socket.create_connection(get_address_host_port(address), _PATIENCE).close()
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, OverflowError, RuntimeError, ValueError) as error:
        raise ChipdbError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
            _check_releases(client.run(_release))
            executor = client.get_executor(pure=False)
            yield Workers(executor, sum(client.nthreads().values()), 1 << 23, cancel)
        except Exception as error:
            if isinstance(error, ChipdbError):
                raise
            raise ChipdbError(
                f"the Dask cluster at {address} failed: {error!r}; "
                "it needs a worker, and every worker needs this release of chipdb"
            ) from error


def _release() -> str:
    return VERSION


def _check_releases(by_worker: Mapping[str, str]) -> None:
    """Dask compares only its own libraries' versions, and sends our functions by name alone."""
    for worker, release in by_worker.items():
        if release != VERSION:
            raise ChipdbError(f"the Dask worker {worker} has chipdb {release}, not {VERSION}")
