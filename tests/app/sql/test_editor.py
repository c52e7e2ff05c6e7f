import shutil

import pytest

from tools import browser


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_tap_on_another_page_straight_after_typing_loses_neither(one_method_warehouse):
    with browser.explorer(one_method_warehouse) as address, browser.chromium() as chromium:
        page = browser.new_page(chromium)
        page.goto(f"{address}/sql")
        browser.settle(page, "Tables")
        box = page.get_by_role("textbox", name="Query")
        box.fill("from range(7)")
        for link, words in [("Joint model", "has not been run"), ("SQL", "Tables")]:
            page.get_by_role("link", name=link).click()
            browser.settle(page, words)
        assert box.input_value() == "from range(7)"
