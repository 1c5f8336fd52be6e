"""The page of `circstats screen` in headless Chromium."""

import shutil

import pytest

from circstats.report.screen.analysis import screen
from circstats.report.screen.page import page
from circstats.report.screen.request import Request
from tests.report.test_browser import OVERFLOW, browser  # noqa: F401
from tests.support import ROOT


@pytest.mark.parametrize("width", [320, 1000])
def test_the_page_opens_offline_and_fits(browser, tmp_path, width):  # noqa: F811
    events, path = tmp_path / f"<b>{'long' * 30}.csv", tmp_path / "screen.html"
    shutil.copy(ROOT / "examples" / "simulated_events.csv", events)
    request = Request(terms=(0, 0, 0), band=(2, 6), tests=("h", "rao"), figures=True)
    entries = screen([str(events), str(tmp_path / "absent.fits")], request)
    page(entries, request, f"circstats screen {events}").save(path)

    trouble, requests = [], []
    tab = browser.new_page(viewport={"width": width, "height": 640}, offline=True)
    for event in ("console", "pageerror", "requestfailed", "dialog"):
        tab.on(event, lambda what: trouble.append(what))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(path.as_uri())

    assert trouble == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert tab.evaluate(OVERFLOW) == 0
    scales = tab.evaluate("[...document.images].map(image => image.width / image.naturalWidth)")
    assert len(scales) == 3
    assert 0.7 < min(scales) <= max(scales) < 1.5  # so labels are about as large as drawn
    tab.close()
