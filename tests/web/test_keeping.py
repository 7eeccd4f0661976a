import html
import re

import pytest
from store.samples import family, full_sheet, protector_rows, sheet

from chipdb.api.database import init
from chipdb.core.records import Flag
from chipdb.core.rows import flagged


@pytest.fixture(scope="module")
def http(start, tmp_path_factory):
    """A server of its own, as these tests remove and rename."""
    doubted = [flagged(row, Flag.OCR, doubt=True) for row in protector_rows()]
    with init(path := tmp_path_factory.mktemp("order") / "chips.db", empty=True) as db:
        for datasheet in (family(), full_sheet(), sheet(), sheet("scan.md", "S1", doubted)):
            db.add(datasheet)
    return start(db=path).http


def values_of(name, page):
    return [html.unescape(v) for v in re.findall(f'name="{name}" value="([^"]*)"', page.text)]


def test_decisions_over_http(http):
    def decide(action, name, **more):
        return http.post(
            "/api/decisions", json={"action": action, "name": name, "reason": "x"} | more
        )

    assert decide("rename", "P1", to="Q2").json()[0]["new"] == "Q2"
    decide("amend", "Q2", kinds="charger", package="SOP8")
    assert http.get("/api/parts/P1").json()["kinds"] == ["charger"]
    assert decide("remove", "Q2", vendor="Acme").status_code == 400
    decide("remove", "p1.md")
    assert http.get("/api/parts/Q2").status_code == 404
    assert [change["file"] for change in http.get("/api/removed").json()] == ["p1.md"]
    assert decide("restore", "p1.md").json()[0]["event"] == "restored"


def test_the_forms_amend_remove_and_restore(http):
    address = "/parts/F1-B/manage"
    whole_family = re.search('value="(F1@[^"]*)"', http.get(address).text)[1]
    refused = http.post(address, data={"action": "amend", "name": "F1-B", "vendor": "Acme"})
    assert "needs a reason" in refused.text and 'value="Acme"' in refused.text
    http.post(
        address, data={"action": "amend", "name": whole_family, "package": "SOP8", "reason": "x"}
    )
    assert "none → SOP8" in http.get("/parts/F1-C/history").text
    (undo,) = values_of("revert", http.get(address))
    http.post(address, data={"action": "amend", "name": "F1-B", "revert": undo, "reason": "x"})
    assert [part["package"] for part in http.get("/api/parts?search=F1").json()] == [None, "SOP8"]
    http.post(address, data={"action": "remove", "name": "F1-B", "reason": "x"})
    (name,) = values_of("name", http.get("/removed"))
    http.post("/removed", data={"action": "restore", "name": name, "reason": "x"})
    assert http.get(address).status_code == 200


def test_a_filtered_table_is_confirmed_at_once(http):
    ticked = values_of("row", http.get("/review?part=S1&flag=ocr&keyed=1"))
    assert len(ticked) == len(protector_rows())
    assert "No row is in doubt" in http.get("/review?part=S1&section=thermal").text
    http.post("/review", data={"row": ticked[:-1]})
    assert [row["symbol"] for row in http.get("/api/review?part=S1").json()] == ["tCU"]


def test_a_stored_file_is_served_and_never_as_a_page(http):
    file = http.get(f"/api/documents/{sheet().document.sha256}")
    assert (file.content, file.headers["content-type"]) == (b"p1.md", "application/octet-stream")
    assert "only the facts" in http.get(f"/api/documents/{family().document.sha256}").text


def test_several_files_in_one_request_are_all_stored(http):
    files = [("file", (f"{n}.csv", f"part,parameter,typ,unit\n{n},v_float,4.2,V\n")) for n in "AB"]
    done = http.post("/api/ingest?wait=60", files=files).json()
    assert (done["status"], [each["parts"] for each in done["documents"]]) == (
        "done",
        [["A"], ["B"]],
    )
    mixed = http.post("/api/ingest?wait=60", files=[("file", ("x.pdf", "no")), files[0]]).json()
    assert [each["outcome"] for each in mixed["documents"]] == ["unchanged", "failed"]
    assert mixed["status"] == "failed"
