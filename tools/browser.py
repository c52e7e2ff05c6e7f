"""Drive the explorer in Chromium, for the browser tests, the benchmark and the screenshots."""

import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

PATIENCE_MS = 60_000
WIDE, NARROW = (1400, 900), (390, 844)
# Streamlit draws a small chart as SVG, and paints a large one on a canvas.
_IS_SETTLED = """words => document.querySelector("h1")
    && document.querySelector("[data-testid=stMain]").textContent.includes(words)
    && document.querySelector("[data-test-script-state=notRunning]")
    && !document.querySelector("[data-stale=true], [data-testid=stSkeleton]")
    && [...document.querySelectorAll(".stVegaLiteChart")]
        .every(chart => chart.querySelector("canvas, .role-mark > *"))
"""


@contextmanager
def explorer(warehouse: Path) -> Iterator[str]:
    """The address of `undercount app`, run from the warehouse's folder. It must end cleanly on Ctrl-C."""
    command: list[str | Path] = [
        Path(sys.executable).with_name("undercount"),
        "app",
        "--no-browser",
        "--warehouse",
        warehouse.name,
    ]
    with subprocess.Popen(
        command,
        cwd=warehouse.parent,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A run in the background would otherwise hand down a Ctrl-C that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline() if server.stdout else "")
            if address:
                yield address[0]
                server.send_signal(signal.SIGINT)
            _, errors = server.communicate(timeout=30)
        finally:
            server.kill()
    if (server.returncode, errors) != (130, "Stopped.\n"):
        raise RuntimeError(f"The explorer ended with status {server.returncode}:\n{errors}")


@contextmanager
def chromium() -> Iterator[Browser]:
    if not (program := shutil.which("chromium")):
        raise RuntimeError("This needs Chromium, as `chromium` on the PATH.")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program) as browser:
        yield browser


def new_page(
    browser: Browser, size: tuple[int, int] = WIDE, *, is_dark: bool = False, has_touch: bool = False
) -> Page:
    """With an empty cache."""
    page = browser.new_page(
        viewport={"width": size[0], "height": size[1]},
        color_scheme="dark" if is_dark else "light",
        has_touch=has_touch,
    )
    page.set_default_timeout(PATIENCE_MS)
    return page


def settle(page: Page, words: str = "") -> None:
    """Wait until the page holds these words, and every chart on it is drawn."""
    page.wait_for_function(_IS_SETTLED, arg=words, polling=20)


def sentence(page: Page) -> Locator:
    return page.locator(".st-key-sentence h3")


def on_the_map(page: Page, region: str) -> Locator:
    return page.locator(f'path[data-region="{region}"]')


def type_place(page: Page, text: str) -> None:
    box = page.get_by_role("combobox", name="Place")
    box.click()
    box.fill(text)
    box.press("Enter")


def type_date(page: Page, text: str) -> None:
    box = page.get_by_role("textbox", name="Date")
    box.fill(text)
    box.press("Enter")
