import html
import re
from urllib.parse import quote

import pytest
from pdfs import HEADER, ROWS, Sheet
from web.servers import MARKUP, ODD_NAME, STUDY

from chipdb.web.pages.captions import least_yield

ODD, MARKED = (quote(name, safe="") for name in (ODD_NAME, MARKUP))


def parts_listed(page):
    return [html.unescape(name) for name in re.findall('aria-label="Tick ([^"]*)"', page.text)]


def test_the_address_holds_the_search(http):
    assert parts_listed(http.get("/?q=xr9012")) == [f"XR9012P-{letter}" for letter in "ABCD"]
    found = http.get("/", params={"q": "p-", "where": ["v_overcharge > 4.3 V", ""]})
    assert parts_listed(found) == ["XR9012P-C", "XR9012P-D"]
    assert parts_listed(http.get("/parts/xr9012")) == parts_listed(http.get("/?q=xr9012"))


def test_a_form_that_is_refused_keeps_what_was_typed(http):
    search = http.get("/", params={"where": "r_onn < 1 Ω"})
    assert "Did you mean r_on" in search.text and 'value="r_onn &lt; 1 Ω"' in search.text
    run = http.post("/runs", data={"parts": "protector XR9012", "title": "Torch"})
    assert "as NAME = VALUE" in run.text and 'value="Torch"' in run.text
    row = http.get("/api/parts/MW9608/parameters?parameter=v_overcharge").json()[0]["id"]
    fix = http.post(f"/parts/MW9608/rows/{row}", data={"max": "4.4", "reason": "mail"})
    assert fix.status_code == 400
    assert "needs its unit" in fix.text and 'value="mail"' in fix.text


def test_the_fields_override_a_bundled_study(server, http):
    page = http.get("/runs/new?study=load&part=MX3540").text
    form = dict(re.findall(r'(?s)<textarea name="(\w+)"[^>]*>(.*?)</textarea>', page))
    form = {name: html.unescape(text).replace("\n", "\r\n") for name, text in form.items()}
    started = http.post("/runs", data=form | {"samples": "1e3", "board": "i_run = 25 A"})
    number = server.ended(started.headers["location"].rpartition("/")[2])["run"]
    results = http.get(f"/api/runs/{number}/results").json()
    assert {result["parts"]["protector"] for result in results} == {"MX3540"}
    assert [r["margin"] for r in results if r["name"] == "runs"] == [-5]  # it trips at 20 A


def test_a_row_of_a_text_datasheet_is_marked_within_its_html_table(server, http):
    cells = [HEADER, *ROWS]
    table = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in cells)
    text = f"# ZZ77 protector\n\n## Electrical Characteristics\n\n<table>{table}</table>\n"
    server.ingest("zz77.md", text.encode(), part="ZZ77")
    row = http.get("/api/parts/ZZ77/parameters?parameter=IOPE").json()[0]["id"]
    (marked,) = re.findall("<mark.*?</mark>", http.get(f"/parts/ZZ77/rows/{row}").text)
    assert "Operating current | IOPE | VDD = 3.6 V |  | 3 | 6 | uA" in marked


def test_a_part_shows_both_languages_and_its_findings(http):
    page = html.unescape(http.get("/parts/MX3540").text)
    rows = http.get("/api/parts/MX3540/parameters").json()
    assert all(row["name"] in page and row["name_en"] in page for row in rows if row["name_en"])
    findings = http.get("/api/parts/MX3540/findings").json()
    assert findings and all(finding["message"] in page for finding in findings)


def test_the_list_of_runs_has_their_verdicts(server, http):
    # The two trip at 6 to 12 A and at 5 to 7 A.
    study = {"parts": {"p": ["XR9012P-B", "MW9608"]}, "requirements": ["p.i_overcurrent > 5.5 A"]}
    server.ended(http.post("/api/runs", json=study | {"samples": 1000}).json()["run"])
    newest = http.get("/runs").text.split("<tr>")[2]
    assert re.findall('class="badge [^>]*>([^<]*)', newest) == ["1 pass", "1 fail"]


def test_a_documents_name_opens_it_at_the_rows_page(server, http):
    pdf = Sheet().table([HEADER, *ROWS]).pdf()
    server.ingest("zz88.pdf", pdf, part="ZZ88")
    row = http.get("/api/parts/ZZ88/parameters").json()[0]["id"]
    page = http.get(f"/parts/ZZ88/rows/{row}").text
    links = dict(re.findall('href="(/api/documents/[^"]*)">([^<]*)', page))
    assert [*links.values()] == ["zz88.pdf", "zz88.pdf, page 1"]
    assert [*links][1].endswith("#page=1") and http.get([*links][1]).content == pdf
    bundled = http.get("/parts/MX3540").text
    assert "file not stored" in bundled and "/api/documents" not in bundled


def test_every_link_leads_somewhere_and_text_stays_text(server, http):
    study = STUDY | {"title": MARKUP, "parts": {"charger": "SUM6066", "protector": [MARKUP]}}
    server.ended(http.post("/api/runs", json=study).json()["run"])
    server.ingest("<img src=x>.txt", b"")
    row = http.get(f"/api/parts/{MARKED}/parameters").json()[0]["id"]
    change = {
        "action": "add",
        "parameter": MARKUP,
        "typ": "1 V",
        "reason": MARKUP,
        "author": MARKUP,
    }
    assert http.post(f"/parts/{MARKED}/rows", data=change).status_code == 303
    waiting = ["/?kind=odd", f"/?q={MARKED}&sort=v_overcharge", f"/parts/{MARKED}/rows/{row}"]
    waiting += [f"/compare?part={ODD}&part={MARKED}&part=MX3540"]
    seen, marked = set(), set()
    while waiting:
        address = waiting.pop()
        # One page of each shape is enough, but every one that is about our two parts.
        shape = re.sub(r"(?<=/parts/)[^/]+|(?<=/rows/)\w+|(?<==)[^&]+", "", address)
        key = address if MARKED in address or "DW01" in address else shape
        if key in seen:
            continue
        seen.add(key)
        page = http.get(address)
        assert page.status_code == 200, address
        assert "default-src 'none'" in page.headers["content-security-policy"]
        if page.headers["content-type"].startswith("text/html"):
            assert "<img src=x" not in page.text, address
            marked |= {shape} if "&lt;img src=x" in page.text else set()
            links = map(html.unescape, re.findall(' (?:href|src)="([^"#?][^"]*)"', page.text))
            links = [link for link in links if not link.startswith("data:")]
            assert all(re.match("/(?!/)", link) for link in links), address
            waiting += links
    assert len(marked) >= 12


@pytest.mark.parametrize(
    ("low", "shown"),
    [(0.99999631, "≥ 99.99963%"), (0.82259, "≥ 82.25%"), (0.0, "≥ 0.00%"), (1.0, "≥ 99.99999990%")],
)
def test_a_yield_is_never_rounded_up(low, shown):
    assert least_yield({"yield_low": low}) == shown
