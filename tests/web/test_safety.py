import socket

import pytest
from web.servers import STUDY

from chipdb.web import limits

TOKEN = "correct-horse-battery-staple"
CORRECTION = (
    "/api/parts/MX3540/corrections",
    {"parameter": "nothing", "typ": "1 V", "reason": "x"},
)
WRITES = ["/api/ingest", CORRECTION[0], "/api/runs", "/api/runs/1/cancel", "/upload", "/runs"]


@pytest.fixture(scope="module")
def locked(start):
    return start("--token", TOKEN, "--read-only")


@pytest.mark.parametrize("host", ["0.0.0.0", "", "::", "192.0.2.1", "localhost.example"])
def test_only_loopback_goes_without_a_token(cli, monkeypatch, host):
    monkeypatch.delenv("CHIPDB_TOKEN", raising=False)
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it would listen"))
    assert "needs a token" in cli("serve", "--host", host, status=2).stderr
    monkeypatch.setenv("CHIPDB_TOKEN", "")
    assert "needs a token" in cli("serve", "--host", host, status=2).stderr
    assert "token must be" in cli("serve", "--host", host, "--token", "", status=2).stderr


def test_a_port_in_use_is_said_plainly(server, cli):
    port = server.url.rpartition(":")[2]
    assert "in use" in cli("serve", "--port", port, "--db", server.db, status=2).stderr


@pytest.mark.parametrize("address", ["/", "/api", "/api/parts", "/api/openapi.json", "/nothing"])
def test_the_token_guards_reading(locked, address):
    for given in (
        "",
        "Bearer",
        "Bearer wrong",
        f"Basic {TOKEN}",
        f"Bearer {TOKEN[:-1]}",
        "Bearer é",
    ):
        answer = locked.http.get(address, headers={"Authorization": given.encode()})
        assert answer.status_code == 401
        assert "XR9012" not in answer.text
    assert locked.http.get(address, headers={"Authorization": f"Bearer {TOKEN}"}).status_code != 401
    assert TOKEN not in locked.log.read_text()


def test_a_browser_signs_in_and_out(locked):
    with locked.client(follow_redirects=True) as browser:
        assert 'name="back" value="/parts/MX3540"' in browser.get("/parts/MX3540").text
        assert "not this server" in browser.post("/login", data={"token": "wrong"}).text
        page = browser.post("/login", data={"token": TOKEN, "back": "/parts/MX3540"})
        assert (page.status_code, page.url.path) == (200, "/parts/MX3540")
        cookie = page.history[0].headers["set-cookie"]
        assert "HttpOnly" in cookie and TOKEN not in cookie
        assert browser.post("/logout").status_code == 401


@pytest.mark.parametrize("back", ["//other.example", "/\\other.example", "https://other.example"])
def test_signing_in_leads_nowhere_else(locked, back):
    with locked.client() as browser:
        assert (
            browser.post("/login", data={"token": TOKEN, "back": back}).headers["location"] == "/"
        )


@pytest.mark.parametrize("address", WRITES)
def test_read_only(locked, address):
    assert locked.http.post(address).status_code == 401
    answer = locked.http.post(address, headers={"Authorization": f"Bearer {TOKEN}"})
    assert answer.status_code == 403 and "this server is read-only" in answer.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_another_site_cannot_write(server, headers):
    assert {server.http.post(to, headers=headers).status_code for to in WRITES} == {403}
    ours = server.http.post(CORRECTION[0], json=CORRECTION[1], headers={"Origin": server.url})
    assert "no parameter 'nothing'" in ours.json()["message"]


def test_without_a_token_only_loopback_names_are_answered(http):
    def status(host):
        return http.get("/api/parts", headers={"Host": host}).status_code

    assert {status(host) for host in ("localhost:1", "[::1]:1", "127.0.0.1")} == {200}
    assert {status(host) for host in ("other.example", "127.0.0.1.other.example", "[")} == {403}


def test_a_large_upload_is_refused_before_it_is_sent(server):
    with socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2])), 30) as client:
        length = f"Content-Length: {limits.UPLOAD_BYTES + 1}"
        client.sendall(f"POST /api/ingest HTTP/1.1\r\nHost: localhost\r\n{length}\r\n\r\n".encode())
        assert client.recv(1000).startswith(b"HTTP/1.1 413")


def test_a_body_without_a_length_is_counted(http):
    chunks = (b" " * (limits.BODY_BYTES // 2) for _ in range(3))
    answer = http.post("/api/runs", content=chunks, headers={"Content-Type": "application/json"})
    assert (answer.status_code, answer.json()["error"]) == (413, "limit")


CHARGE = {
    "parts": {"charger": "SUM6066"},
    "requirements": ["charge.charge_time < 9 h"],
    "scenarios": {"charge": {"settings": {"r_prog": "2 kΩ"}}},
}


@pytest.mark.parametrize(
    ("study", "counted"),
    [
        (STUDY | {"samples": limits.SAMPLES + 1}, "samples"),
        (STUDY | {"samples": 1e9, "sweep": {"x": [f"{n} V" for n in range(101)]}}, "boards"),
        (CHARGE | {"samples": 1e8}, "simulated boards"),
    ],
)
def test_too_large_a_run_is_refused_and_not_recorded(http, study, counted):
    before = http.get("/api/runs").headers["x-total-count"]
    answer = http.post("/api/runs", json=study)
    assert answer.status_code == 413 and f"too many {counted}" in answer.json()["message"]
    assert http.get("/api/runs").headers["x-total-count"] == before


def test_no_request_names_a_file(http, tmp_path):
    curve, study = tmp_path / "curve.csv", tmp_path / "study.toml"
    curve.write_text("soc,voltage\n0,3\n1,4.2\n")
    study.write_text('title = "private"')

    def message(body):
        answer = http.post("/api/runs", json=body)
        assert answer.status_code in (400, 404, 422)
        return answer.json()["message"]

    for settings in ({"cell.ocv": str(curve)}, {"cell": {"ocv": str(curve)}}):
        assert "name no file" in message(CHARGE | {"scenarios": {"charge": {"settings": settings}}})
    assert "no setting" in message(CHARGE | {"scenarios": {"charge": {"settings": {"trace": "x"}}}})
    for key in ("out", "report", "samples_out", "scheduler", "workers", "study", "_source"):
        assert "unknown key" in message(STUDY | {key: str(study)})
    assert "dictionary" in message(str(study))
    toml = f'requirements = ["1 > 0"]\n[scenarios.charge.settings]\ncell.ocv = "{curve}"'
    assert "name no file" in http.post("/runs", data={"file": toml}).text
    assert http.get("/runs/new", params={"study": str(study)}).status_code == 404
    assert http.post("/api/ingest", data={"file": str(curve)}).status_code == 422
    assert http.get("/static/..%2Fapp.py").status_code == 404
    assert set(tmp_path.iterdir()) == {curve, study}
