import shutil
from importlib.resources import files

import pytest
from web.servers import pdf_with_doubts

TOKEN = "correct-horse-battery-staple"
_NAMES = ("chromium", "chromium-browser", "google-chrome")
_DROP = """([zone, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "zz1234.pdf"));
    zone.dispatchEvent(new DragEvent("drop", {dataTransfer, cancelable: true}));
}"""


@pytest.fixture(scope="module")
def browser():
    if not (path := next(filter(None, map(shutil.which, _NAMES)), None)):
        pytest.skip("the browser test needs chromium on PATH")
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=120_000)  # the first run compiles the sampler
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


def test_from_upload_to_report(browser, start):
    from playwright.sync_api import expect

    server, page = start("--token", TOKEN), browser.new_page()
    requested, complaints = [], []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{server.url}/upload")
    page.get_by_label("Token").fill(TOKEN)
    page.keyboard.press("Enter")
    zone = page.wait_for_selector(".drop")
    page.wait_for_load_state()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))

    page.evaluate(_DROP, [zone, list(pdf_with_doubts())])
    page.get_by_role("link", name="Review 2 rows in doubt").click(timeout=120_000)
    doubt = page.locator(".card", has_text="VDL")
    expect(doubt.locator("img.close")).not_to_have_js_property("naturalWidth", 0)
    doubt.get_by_label("Max").fill("2.5 V")
    doubt.get_by_label("Reason").fill("a misplaced point")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("1 row in doubt")
    page.get_by_role("button", name="Confirm as read").click()
    expect(page.get_by_role("status")).to_contain_text("No row is in doubt")

    page.get_by_role("link", name="Parts", exact=True).click()
    page.get_by_label("Constraint").fill("v_overdischarge <= 2.5 V")
    page.keyboard.press("Enter")
    page.wait_for_url("**/*where=v_overdischarge*")
    page.get_by_label("Tick ZZ1234").check()
    page.get_by_label("Tick MW9608").check()
    page.get_by_role("button", name="Compare ticked").click()
    line = page.get_by_role("row").filter(has_text="Over-discharge detection voltage")
    corrected = line.get_by_role("cell").filter(has_text="corrected")
    expect(corrected).to_contain_text("2.3 / 2.4 / 2.5 V")
    corrected.get_by_role("link").click()
    expect(page.get_by_role("figure")).to_contain_text("zz1234.pdf, page 1")
    page.go_back()

    page.get_by_role("link", name="Yield run with these").click()
    page.get_by_label("Requirements").fill("protector.v_overdischarge < 2.45 V")
    page.get_by_label("Boards").fill("1e5")
    page.get_by_label("Seed").fill("1")
    page.get_by_label("Distribution").select_option("uniform")
    page.get_by_role("button", name="Start the run").click(timeout=120_000)
    # Three quarters of 2.3 to 2.5 V lie below 2.45 V; the lower bound is 0.27 points less.
    expect(page.get_by_role("row").filter(has_text="ZZ1234")).to_contain_text("≥ 74.")
    page.get_by_role("link", name="Open the report").click()
    expect(page.get_by_text("Worst case of 2 choices: ")).to_be_visible()
    expect(page.get_by_role("img").first).not_to_have_js_property("naturalWidth", 0)

    assert not complaints
    assert all(url.startswith((f"{server.url}/", "data:")) for url in requested)


def test_searching_needs_no_script(browser, server):
    page = browser.new_page(java_script_enabled=False)
    page.goto(server.url)
    page.get_by_role("navigation", name="Kind").get_by_role("link", name="protector").click()
    page.get_by_role("navigation", name="Package").get_by_role("link", name="CPC5").click()
    page.get_by_label("Filter by i_overcurrent").fill(">= 5 A")
    page.keyboard.press("Enter")
    page.wait_for_url("**/?kind=protector&package=CPC5&where=i_overcurrent+%3E%3D+5+A")
    names = page.locator("tbody th > a")
    page.get_by_role("link", name="On-resistance").click()
    assert names.all_inner_texts()[:2] == ["XR9012P-B", "MW9608"]  # 12 and 22 mΩ
    page.get_by_role("link", name="On-resistance").click()
    assert names.all_inner_texts()[:2] == ["MW9608", "XR9012P-B"]


def test_a_board_gets_its_report(browser, server):
    page, complaints = browser.new_page(), []
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(f"{server.url}/check")
    page.set_input_files("[type=file]", files("chipdb.data") / "examples" / "lamp.kicad_pcb")
    page.get_by_label("Temperature").fill("0..45")
    page.get_by_role("button", name="Check the board").click(timeout=120_000)
    assert "lamp.kicad_pcb at 0 to 45 °C" in page.locator(".callout").inner_text()
    assert page.get_by_role("img", name="What feeds each power chip").is_visible()
    assert not [text for text in complaints if "Content Security Policy" in text]


def test_a_phone_shows_three_parts_side_by_side(browser, server):
    page = browser.new_page(viewport={"width": 390, "height": 700})
    page.goto(f"{server.url}/compare?part=XR9012P-B&part=MW9608&part=MX3540")
    line = page.locator("tbody tr").first
    name, *cells = (cell.bounding_box() for cell in line.locator("> *").all())
    assert len(cells) == 3 and all(cell["x"] + cell["width"] <= 390 for cell in cells)
    assert {cell["y"] for cell in cells} == {name["y"] + name["height"]}


def test_no_page_is_wider_than_a_phone(browser, server):
    page = browser.new_page(viewport={"width": 360, "height": 700})
    addresses = "/ /?where=r_on<1Ω /parts/MX3540 /parts/MX3540/alternatives /compare?part=XR9012"
    for address in (
        *addresses.split(),
        "/upload",
        "/review",
        "/runs",
        "/runs/new",
        "/keys",
        "/check",
        "/?kind=protector",
        "/api",
    ):
        assert page.goto(server.url + address).ok
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
