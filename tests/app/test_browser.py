"""`undercount app` as a user meets it: started from their own folder, and opened in a browser."""

import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import app

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")]
VIEWS = sorted(path.stem for path in Path(app.__file__).with_name("views").glob("[!_]*.py"))
PATIENCE_MS = 60_000
# Streamlit draws a small chart as SVG, and paints a large one on a canvas, where only marks have colour.
EVERY_CHART_IS_DRAWN = """() => [...document.querySelectorAll(".stVegaLiteChart")].every(chart => {
    const canvas = chart.querySelector("canvas");
    if (!canvas) return !chart.checkVisibility() || chart.querySelector(".role-mark > *");
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    return pixels.some((red, at) => at % 4 == 0 && Math.abs(red - pixels[at + 2]) > 60);
})"""


@pytest.fixture
def explorer(tmp_path, demo_warehouse):
    """The address of an explorer whose folder has the user's own code and Streamlit settings."""
    shutil.copy(demo_warehouse, tmp_path / "undercount.duckdb")
    for name in ("app.py", "flows/__init__.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("raise SystemExit('The wrong module was imported')")
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit/config.toml").write_text('[server]\naddress = "127.0.0.2"\nbaseUrlPath = "mine"')
    command = [Path(sys.executable).with_name("undercount"), "app", "--no-browser"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background would otherwise hand down a Ctrl-C that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline()).group()
            server.send_signal(signal.SIGINT)
            _, errors = server.communicate(timeout=30)
        finally:
            server.kill()
    assert (server.returncode, errors) == (130, "Stopped.\n")


def settle(page, view):
    expect(page).to_have_title(re.compile(view.split("_")[0], re.IGNORECASE))
    expect(page.locator("[data-test-script-state=notRunning]")).to_be_visible()
    expect(page.locator("[data-stale=true]")).to_have_count(0)


def test_every_page_draws_with_no_outside_request_and_follows_a_refresh(
    explorer, tmp_path, one_method_warehouse
):
    expect.set_options(timeout=PATIENCE_MS)
    requests = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.goto(explorer)
        # The 50 states and DC.
        expect(page.locator(".mark-shape path")).to_have_count(51)
        expect(page.get_by_text("Deploy")).to_have_count(0)
        links = page.get_by_test_id("stSidebarNavLink")
        expect(links).to_have_count(len(VIEWS))
        for link in [*links.all()[1:], links.first]:
            view = link.get_attribute("href").removeprefix(explorer).strip("/") or "overview"
            link.click()
            settle(page, view)
            expect(page.get_by_test_id("stException")).to_have_count(0)
            charts = page.locator(".stVegaLiteChart:visible")
            assert view == "sql" or charts.count()
            page.wait_for_function(EVERY_CHART_IS_DRAWN, timeout=PATIENCE_MS)

        page.get_by_role("combobox", name="Method").click()
        page.get_by_role("option", name="Bias analysis").click()
        expect(page).to_have_url(re.compile("method=bias_analysis"))
        expect(page.get_by_role("heading", name="18 April 2020")).to_be_visible()
        settle(page, "overview")

        with page.expect_download() as download:
            page.get_by_role("button", name="Download CSV").first.click()
        assert "Ohio" in download.value.path().read_text()
        assert download.value.suggested_filename.startswith("simulated-")

        Path(shutil.copy(one_method_warehouse, tmp_path / "next")).replace(tmp_path / "undercount.duckdb")
        expect(page.get_by_text("no national total")).to_be_visible()
    assert [url for url in requests if not url.startswith((explorer, "data:", "blob:"))] == []
