"""The pages in headless Chromium."""

import shutil

import pytest

FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


@pytest.mark.parametrize("name", ["wind", "groups", "many"])
def test_a_page_opens_offline_and_fits_a_phone_and_paper(browser, pages, tmp_path, name):
    path, trouble, requests = tmp_path / "report.html", [], []
    pages[name].save(path)
    tab = browser.new_page(viewport={"width": 320, "height": 640}, offline=True)
    for event in ("console", "pageerror", "requestfailed", "dialog"):
        tab.on(event, lambda what: trouble.append(what))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(path.as_uri())

    assert trouble == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert tab.title() == pages[name].title
    assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert tab.evaluate(OVERFLOW) == 0

    panels = "[...document.querySelectorAll('picture img')]"
    assert tab.evaluate(f"{panels}.map(image => image.naturalWidth < 450)") == [True]

    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": 657, "height": 980})  # A4, less its margins
    assert tab.evaluate(OVERFLOW) == 0
    tab.close()
