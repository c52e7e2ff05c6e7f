"""Retake the manual's pictures of the explorer: ``python -m tools.screenshots WAREHOUSE``."""

import argparse
from pathlib import Path

from tools import browser

ROOT = Path(__file__).parents[1]
# Each picture's address and height.
PICTURES = {"explorer": ("", 828)}
TALL = 2400


def take(address: str, folder: Path, every_page: bool) -> None:
    shots = [(name, path, (browser.WIDE[0], height), False) for name, (path, height) in PICTURES.items()]
    if every_page:
        shots = [
            (
                f"{view.stem}-{width}-{'dark' if is_dark else 'light'}",
                view.stem.replace("overview", ""),
                (width, TALL),
                is_dark,
            )
            for view in sorted((ROOT / "app" / "views").glob("[!_]*.py"))
            for width, _ in (browser.WIDE, browser.NARROW)
            for is_dark in (False, True)
        ]
    with browser.chromium() as chromium:
        for name, path, size, is_dark in shots:
            with browser.new_page(chromium, size, is_dark=is_dark) as page:
                page.goto(f"{address}/{path}")
                browser.settle(page)
                page.wait_for_load_state("networkidle")
                page.screenshot(path=folder / f"{name}.png", animations="disabled")
            print(folder / f"{name}.png")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.screenshots", description=__doc__)
    parser.add_argument("warehouse", type=Path, help="a refresh of the real files, with --world")
    parser.add_argument(
        "--every-page",
        type=Path,
        metavar="DIR",
        help="instead, put every page here: wide, narrow, light and dark",
    )
    arguments = parser.parse_args()
    if not arguments.warehouse.is_file():
        parser.error(f"there is no warehouse at {arguments.warehouse}")
    with browser.explorer(arguments.warehouse.resolve()) as address:
        take(address, arguments.every_page or ROOT / "docs" / "images", bool(arguments.every_page))
