"""What the handlers share: the database, the rules of access, and the work under way."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, TypeVar

from fastapi import Depends, Request

from chipdb.api.database import Database, PathOrUrl, connect
from chipdb.web import limits
from chipdb.web.guard import Access
from chipdb.web.jobs import Runner, Uploads
from chipdb.web.workers import Pool

_Found = TypeVar("_Found")


class Service:
    def __init__(self, address: PathOrUrl, access: Access, jobs: int) -> None:
        self.db, self.access = connect(address), access
        # A pool for each kind of work, so that none waits behind another.
        self._ingesting = Pool(
            address,
            "uploads",
            size=jobs,
            waiting=limits.WAITING_FILES,
            seconds=limits.INGEST_SECONDS,
        )
        self._running = Pool(address, "runs", size=jobs, waiting=0, seconds=limits.RUN_SECONDS)
        self.slow_reads = Pool(
            address,
            "pictures and rankings",
            size=jobs,
            waiting=limits.WAITING_READS,
            seconds=limits.SLOW_READ_SECONDS,
        )
        self.checks = Pool(
            address,
            "board checks",
            size=jobs,
            waiting=limits.WAITING_CHECKS,
            seconds=limits.CHECK_SECONDS,
        )
        self._lookups = ThreadPoolExecutor(1 if self.db._store.location.path else 16)
        self.uploads, self.runner = Uploads(self._ingesting), Runner(self._running)

    async def looked_up(self, look: Callable[[Database], _Found]) -> _Found:
        """For a lookup of a few milliseconds, which on SQLite take turns in one thread.

        SQLite gives up Python's lock for every row, so many threads spend most of their time in
        handing it round. On PostgreSQL they wait for the server, and so do better side by side.
        """
        return await asyncio.get_running_loop().run_in_executor(self._lookups, look, self.db)

    def close(self) -> None:
        for pool in (self._ingesting, self._running, self.slow_reads, self.checks):
            pool.close()
        self._lookups.shutdown(cancel_futures=True)
        self.db.close()


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


# These are async only because FastAPI would spend a thread on each plain function.
async def _service(request: Request) -> Service:
    return service_of(request)


async def _database(request: Request) -> Database:
    return service_of(request).db


Shared = Annotated[Service, Depends(_service)]
Db = Annotated[Database, Depends(_database)]
