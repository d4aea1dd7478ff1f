"""How long a visitor waits, in Chromium."""

import time
from collections.abc import Iterator

from playwright.sync_api import Page

from benchmarks import browser as drive
from benchmarks.measure import Verdict

SHOWN = """doses => document.querySelector('[data-testid=stDeckGlJsonChart] canvas')
    && document.querySelectorAll('.lds-key b')[2]?.textContent.includes(doses)"""
PAINTED = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def _wait_for_map(page: Page, doses: str) -> None:
    """The legend is sent after the map, so two frames after its new count, the map is drawn."""
    page.wait_for_function(SHOWN, arg=doses, polling=20)
    page.evaluate(PAINTED)


def run() -> Iterator[Verdict]:
    if not drive.find_chromium():
        yield Verdict("The dashboard's timings", "", "not measured: no Chromium", False)
        return
    with drive.chromium() as browser:
        page = drive.new_page(browser)
        began = time.perf_counter()
        with drive.dashboard() as server:
            page.goto(server.url)
            _wait_for_map(page, "960,000")
            first, waits = time.perf_counter() - began, []
            for budget, doses in {1: "190,000", 2: "380,000", 3: "580,000", 4: "770,000"}.items():
                drive.settle(page)
                page.wait_for_timeout(1500)
                began = time.perf_counter()
                drive.set_budget(page, budget)
                _wait_for_map(page, doses)
                waits.append(time.perf_counter() - began)
    yield Verdict("The first map after a server start", "< 10 s", f"{first:.1f} s", first < 10)
    measured = f"{min(waits):.1f} to {max(waits):.1f} s"
    yield Verdict("Redrawn after a change of budget", "< 2 s", measured, max(waits) < 2)
