"""What the tests of durability and concurrency run in other processes."""

import os
import signal
from itertools import count
from pathlib import Path

from sqlalchemy import Engine, event
from store.samples import full_sheet, protector_rows, sheet

from chipdb.api.database import connect, init
from chipdb.core.errors import ChipdbError
from chipdb.store import schema


def killed_at(step, action, *args):
    """Run `action`, and die without warning before its statement or commit number `step`."""
    steps = count()

    def tick(*_):
        if next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    for name in ("before_cursor_execute", "commit"):
        event.listen(Engine, name, tick)
    action(*args)


def add_two(address):
    with connect(address) as db:
        db.add(full_sheet())
        db.add(sheet("p1-v2.md", rows=protector_rows((4.27, 4.3, 4.33))))


def create(address):
    init(address, empty=True).close()


def upgrade(address, folder):
    """Open the database as a later release would, whose migrations are in `folder`."""
    schema.FORMATS = (*schema.FORMATS, "chipdb_next")
    schema.files = lambda package: Path(folder)
    connect(address).close()


def add_on_a_full_disk(address, size, messages):
    import resource

    with connect(address) as db:
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
        try:
            db.add(full_sheet())
            messages.put("stored")
        except ChipdbError as error:
            messages.put(str(error))


def team_member(address, number, barrier):
    barrier.wait()
    with init(address, empty=True) as db:
        for turn in range(3):
            db.add(sheet())
            db.add(sheet(f"own-{number}-{turn}.md", f"OWN{number}-{turn}"))
            db.correct("P1", "VCU", max=4.4 + number / 10 + turn / 100, reason=f"{number}/{turn}")
        db.add_row("P1", f"Figure {number}", typ=f"{number} V", reason="missed")


def first_use(home, barrier, counts):
    os.environ["XDG_DATA_HOME"] = home
    os.environ.pop("CHIPDB_DB", None)
    barrier.wait()
    counts.put(len(connect().parts()))


def run_for_ever(address, started):
    with connect(address)._runs.start({}, 1, {}):
        started.set()
        signal.pause()
