import io
from urllib.parse import quote

import pytest
from PIL import Image
from web.servers import LONG_STUDY, ODD_NAME, STUDY, eventually, pdf_with_doubts, sheet

from chipdb.api.database import connect
from chipdb.api.exchange import export


@pytest.mark.parametrize(
    ("address", "command"),
    [
        ("parts?kind=protector", "parts --kind protector"),
        ("parts/xr9012/parameters", "get xr9012"),
        ("parts/xr9012p-b/parameters?parameter=VCU", "get xr9012p-b VCU"),
        ("parts/sum6066/sources?parameter=v_float", "source sum6066 v_float"),
        ("parts/mx3540/findings", "lint mx3540"),
        ("parts/mx3540/alternatives", "alternatives mx3540"),
        ("parts/mx3540/history", "history mx3540"),
        (
            "find?constraint=i_overcurrent>=5A&kind=protector",
            "find i_overcurrent>=5A --kind protector",
        ),
        ("compare?part=mx3540&part=mw9608&diff=true", "compare mx3540 mw9608 --diff"),
    ],
)
def test_the_fields_are_those_of_the_command_line(server, cli, address, command):
    printed = cli(*command.split(), "--format", "json", "--db", server.db).rows
    assert printed
    assert server.http.get(f"/api/{address}").json() == printed


@pytest.mark.parametrize("safe", ["", "/+@"])
def test_a_name_may_hold_any_sign(http, safe):
    address = f"/api/parts/{quote(ODD_NAME, safe=safe)}"
    assert http.get(address).json()["qualified"] == ODD_NAME
    assert [row["max"] for row in http.get(f"{address}/parameters").json()] == [4.35]


@pytest.mark.parametrize(
    "address",
    ["/api/parts?search=xr", "/api/parts/MX3540/alternatives?", "/api/parts/XR9012P-B/parameters?"],
)
def test_following_the_links_gives_the_whole_list(http, address):
    whole, pages = http.get(address).json(), [http.get(f"{address}&limit=3")]
    while following := pages[-1].links.get("next"):
        pages.append(http.get(following["url"]))
    assert len(pages) == -(-len(whole) // 3) > 1
    assert [item for page in pages for item in page.json()] == whole
    assert {page.headers["x-total-count"] for page in pages} == {str(len(whole))}


@pytest.mark.parametrize(
    ("address", "status", "cause", "words"),
    [
        ("parts/xr9021p-b/parameters", 404, "not_found", "Did you mean XR9012P-B"),
        ("parts/xr9012/rows/abc/picture", 409, "ambiguous", "XR9012P-A"),
        ("parts/xr9012", 409, "ambiguous", "XR9012P-A"),
        ("find?constraint=r_on<5V", 400, "bad_input", "Ω"),
        ("parts?limit=0", 422, "invalid", "query.limit"),
        ("parts?search=%00", 400, "bad_input", "NUL"),
        ("runs/99999999999999999999", 404, "not_found", "no run"),
        ("ingest/abc", 404, "not_found", "send the file again"),
        ("sql?query=select+1", 404, "not_found", "Not Found"),
    ],
)
def test_an_error_names_its_cause(http, address, status, cause, words):
    answer = http.get(f"/api/{address}")
    assert (answer.status_code, answer.json()["error"]) == (status, cause)
    assert words in answer.json()["message"]


def test_a_pdf_is_stored_once_and_its_rows_are_drawn(server, http):
    (stored,) = server.ingest("../../zz.pdf", pdf_with_doubts())["documents"]
    assert (stored["file"], stored["parts"], stored["rows_in_doubt"]) == ("zz.pdf", ["ZZ1234"], 2)
    assert server.ingest("zz.pdf", pdf_with_doubts())["documents"][0]["outcome"] == "unchanged"
    doubts = http.get("/api/review?part=ZZ1234").json()
    assert [row["symbol"] for row in doubts] == ["VDL", "tCU"]
    assert all(row in http.get("/api/review").json() for row in doubts)
    address = f"/api/parts/ZZ1234/rows/{doubts[0]['id']}/picture"
    page, band = (Image.open(io.BytesIO(http.get(address + q).content)) for q in ("", "?close=1"))
    assert band.width == page.width and band.height < page.height / 2
    assert (214, 40, 40) in {colour for _, colour in band.getcolors(2**24)}  # the mark


def test_a_bad_file_fails_alone(server, tmp_path):
    broken = server.ingest("cut.pdf", pdf_with_doubts()[:300])
    assert (broken["status"], broken["documents"]) == ("failed", [])
    assert "damaged" in broken["message"]
    with connect(server.db) as db:
        export(db, tmp_path / "all.chipdb")
    archive = server.ingest("all.pdf", (tmp_path / "all.chipdb").read_bytes())
    assert "whole database" in archive["message"]
    assert server.ingest("fine.csv", sheet("FINE1"))["status"] == "done"


def test_corrections(server, http):
    server.ingest("fix.csv", sheet("FIX1"))

    def post(**body):
        return http.post("/api/parts/FIX1/corrections", json={"reason": "mail", **body})

    (row,) = post(parameter="v_overcharge", max="4400 mV", author="Li").json()
    assert (row["max"], row["basis"]) == (4.4, "corrected")
    assert "needs its unit" in post(row=row["id"], max="4.5").json()["message"]
    assert post(action="confirm", row=row["id"], max="5 V").status_code == 400
    assert post(action="revert", row=row["id"]).json()[0]["max"] == 4.35
    assert post(action="add", parameter="r_on", typ="45 mΩ").json()[0]["typ"] == 0.045
    history = [(c["event"], c["author"]) for c in http.get("/api/parts/FIX1/history").json()]
    assert history[1:] == [("corrected", "Li"), ("reverted", None), ("added", None)]


def test_a_run_gives_what_the_command_gives_and_can_be_repeated(server, http, cli):
    started = http.post("/api/runs", json=STUDY)
    number = started.json()["run"]
    assert (started.status_code, started.headers["location"]) == (202, f"/api/runs/{number}")
    assert server.ended(number)["status"] == "done"
    results = http.get(f"/api/runs/{number}/results").json()
    again = http.post(f"/api/runs/{number}/repeat").json()["run"]
    server.ended(again)
    assert http.get(f"/api/runs/{again}/results").json() == results
    assert [run["run"] for run in http.get("/api/runs?limit=2").json()] == [again, number]
    assert "XR9012P-B" in http.get(f"/api/runs/{number}/report").text
    options = ("--repeat", number, "--format", "json", "--db", server.db)
    assert cli("yield", *options).rows == results


def test_runs_are_bounded_and_can_be_cancelled(server, http):
    running = [http.post("/api/runs", json=LONG_STUDY).json()["run"] for _ in range(2)]
    busy = http.post("/api/runs", json=STUDY)
    assert (busy.status_code, busy.json()["error"]) == (429, "busy")
    assert "retry-after" in busy.headers
    assert http.get("/api/parts/MX3540/parameters").status_code == 200
    assert "still running" in http.get(f"/api/runs/{running[0]}/results").json()["message"]
    for number in running:
        assert http.post(f"/api/runs/{number}/cancel").status_code == 202
        run = server.ended(number)
        assert (run["status"], run["message"]) == ("failed", "the run was cancelled")


def test_a_run_cut_off_by_a_restart_shows_as_failed(start, server):
    doomed = start(db=server.db)
    number = doomed.http.post("/api/runs", json=LONG_STUDY).json()["run"]
    assert server.http.get(f"/api/runs/{number}").json()["status"] == "running"
    doomed.process.kill()
    eventually(lambda: server.http.get(f"/api/runs/{number}").json()["status"] == "failed", 20)
    assert "cut off" in server.http.get(f"/runs/{number}").text
