import multiprocessing
import os
import shutil
from importlib.resources import files
from pathlib import Path

import pytest

from chipdb.api.database import init


@pytest.fixture(params=["sqlite", "postgresql"])
def new_address(request, tmp_path):
    """Gives the address of another blank database at each call, on each engine in turn."""

    def address():
        name = f"test_{os.urandom(4).hex()}"
        if request.param == "sqlite":
            return str(tmp_path / f"{name}.db")
        server = request.getfixturevalue("postgres")
        server.psql(f"CREATE SCHEMA {name};")  # far quicker than a database
        return f"{server.get_uri()}&options=-csearch_path%3D{name}"

    return address


@pytest.fixture
def address(new_address):
    return new_address()


@pytest.fixture
def db(address):
    with init(address, empty=True) as database:
        yield database


@pytest.fixture(scope="session")
def processes():
    """Starts processes that have their imports done already."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        pytest.skip("needs POSIX processes")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        [
            "pytest",
            "chipdb.api.database",
            "chipdb.api.loading",
            "chipdb.api.review",
            "chipdb.store.bundled",
            "alembic.command",
            "psycopg",
            "sqlalchemy.dialects.postgresql",
            "sqlalchemy.dialects.sqlite",
        ]
    )
    return context


@pytest.fixture
def next_release(tmp_path):
    """A folder of migrations with one more than this release has."""
    folder = shutil.copytree(str(files("chipdb.migrations")), tmp_path / "migrations")
    shutil.copy(Path(__file__).with_name("migration_next.py"), folder / "versions")
    return folder
