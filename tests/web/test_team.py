import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from web.servers import sheet

from chipdb.api.database import init

PASSWORD = "s3cret-word"


@pytest.fixture(params=["sqlite", "postgresql"])
def address(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "team.db")
    postgres, name = request.getfixturevalue("postgres"), f"test_{os.urandom(4).hex()}"
    postgres.psql(f"CREATE SCHEMA {name};")
    return f"{postgres.get_uri()}&options=-csearch_path%3D{name}&password={PASSWORD}"


def test_eight_clients_lose_and_duplicate_nothing(start, address):
    init(address, empty=True).close()
    server = start(db=address)

    def member(number):
        shared = server.ingest("shared.csv", sheet("SHARED1"))["documents"][0]["outcome"]
        server.ingest(f"own{number}.csv", sheet(f"OWN{number}"))
        for change in (
            {"parameter": "v_overcharge", "max": f"4.4{number} V"},
            {"action": "add", "parameter": f"Figure {number}", "typ": f"{number} V"},
        ):
            body = change | {"reason": f"client {number}"}
            server.http.post("/api/parts/SHARED1/corrections", json=body).raise_for_status()
        return shared

    with ThreadPoolExecutor(8) as clients:
        assert sorted(clients.map(member, range(8))) == ["stored", *["unchanged"] * 7]

    def listed(path):
        return server.http.get(f"/api/{path}").json()

    assert [part["part"] for part in listed("parts")] == [*(f"OWN{n}" for n in range(8)), "SHARED1"]
    first, *added = listed("parts/SHARED1/parameters")
    assert sorted(row["typ"] for row in added) == [*range(8)]
    history = listed("parts/SHARED1/history")
    chain = [change for change in history if change["event"] == "corrected"]
    assert (len(history), len(chain)) == (17, 8)
    assert [*(c["old_max"] for c in chain), first["max"]] == [4.35, *(c["max"] for c in chain)]
    assert listed("review") == [] and server.http.get("/").status_code == 200
    assert "NUL" in server.http.post("/api/runs", json={"title": "\0"}).json()["message"]
    assert PASSWORD not in server.log.read_text()
