import shutil

import pytest
from web.servers import Server, filled


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    return filled(tmp_path_factory.mktemp("template") / "chips.db")


@pytest.fixture(scope="session")
def start(template, tmp_path_factory):
    """Starts `chipdb serve OPTIONS` on a free loopback port, by default on a new database."""
    servers = []

    def started(*options, db=None):
        folder = tmp_path_factory.mktemp("server")
        servers.append(Server(db or shutil.copy(template, folder), options, folder / "log"))
        return servers[-1]

    yield started
    for server in servers:
        server.stop()


@pytest.fixture(scope="session")
def server(start):
    return start()


@pytest.fixture
def http(server):
    return server.http
