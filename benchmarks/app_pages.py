"""How long does each page of the explorer take to draw once warm, and to answer a change of control?

Run with ``python -m benchmarks.app_pages WAREHOUSE``. Times are the server's, in CPU-seconds: queries, frames
and chart specifications. The browser's painting is not included.
"""

import os
import statistics
import sys
import time
from importlib.resources import files
from pathlib import Path

from streamlit.testing.v1 import AppTest

APP = Path(str(files("app")))
REPEATS = 3


def views() -> list[str]:
    return sorted(path.stem for path in (APP / "views").glob("[!_]*.py"))


def _seconds_to_run(page: AppTest) -> float:
    start = time.process_time()
    page.run()
    if page.exception:
        raise RuntimeError(page.exception[0].message)
    return time.process_time() - start


def warm_page(warehouse: Path, view: str) -> AppTest:
    os.environ["UNDERCOUNT_WAREHOUSE"] = str(warehouse)
    return AppTest.from_file(APP / "main.py", default_timeout=120).switch_page(f"views/{view}.py").run()


def draw_seconds(page: AppTest) -> float:
    """The median time to draw a page again."""
    return statistics.median(_seconds_to_run(page) for _ in range(REPEATS))


def change_seconds(page: AppTest) -> float | None:
    """The slowest answer to moving each drop-down list on by one, which no cache has seen. None if none."""
    times: list[float] = []
    position = 0
    while position < len(page.selectbox):
        box = page.selectbox[position]
        if len(box.options) > 1:
            box.select_index(((box.index or 0) + 1) % len(box.options))
            times.append(_seconds_to_run(page))
        position += 1
    return max(times, default=None)


def measure(warehouse: Path) -> dict[str, tuple[float, float | None]]:
    """Each view's time to draw, and to answer a change."""
    pages = ((view, warm_page(warehouse, view)) for view in views())
    return {view: (draw_seconds(page), change_seconds(page)) for view, page in pages}


if __name__ == "__main__":
    print(f"{'page':<18}{'draw':>6}{'change':>8}")
    for view, (draw, change) in measure(Path(sys.argv[1])).items():
        print(f"{view:<18}{draw:>6.2f}{'' if change is None else f'{change:.2f}':>8}")
