"""What the tests of the pool run in its processes."""

import os
import time


def crash(db, tell):
    os._exit(9)


def hang(db, tell):
    time.sleep(600)


def kinds(db, tell):
    return db.part("MX3540").kinds
