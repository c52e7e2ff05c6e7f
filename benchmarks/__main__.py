"""Measure speed and memory, print the tables, and write them into docs/performance.md."""

import argparse
import multiprocessing
import sys
import tempfile
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import page
from benchmarks.sections import SECTIONS, Options


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--data", type=Path, metavar="DIR", help="the real files, for the refreshes")
    parser.add_argument("--jhu", type=Path, metavar="DIR", help="other files of Johns Hopkins, for counties")
    parser.add_argument("--only", type=lambda text: text.split(","), metavar="A,B", help=", ".join(SECTIONS))
    parser.add_argument("--work", type=Path, metavar="DIR", help="keep the warehouses here")
    parser.add_argument("--baseline", type=Path, metavar="DIR", help="a checkout to time beside this one")
    parser.add_argument("--page", type=Path, default=page.PATH, metavar="FILE", help="where the tables go")
    parser.add_argument("--full", action="store_true", help="growth from 51 regions")
    parser.add_argument(
        "--literal-seconds", type=float, default=90, metavar="N", help="for the literal model"
    )
    arguments = parser.parse_args()
    arguments.only = arguments.only or list(SECTIONS)
    if unknown := set(arguments.only) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)!r}; choose from {', '.join(SECTIONS)}")
    if {"refresh", "world", "questions"} & set(arguments.only) and not (
        arguments.data and arguments.data.is_dir()
    ):
        parser.error(
            "the refresh, world and questions sections need --data, a folder of the publishers' files"
        )
    if arguments.baseline and not (arguments.baseline / "flows").is_dir():
        parser.error(f"{arguments.baseline} is not a checkout of undercount")
    if not arguments.page.is_file():
        parser.error(f"there is no page {arguments.page}; give --page a copy of {page.PATH}")
    return arguments


def measure(name: str, options: Options) -> str:
    """In a process of its own, so that no section inherits another's memory, imports or crash."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(SECTIONS[name], options).result()


def main() -> int:
    arguments, hardware, failed = parse_arguments(), page.hardware(), []
    print(hardware, flush=True)
    if set(arguments.only) == set(SECTIONS):
        page.record(arguments.page, hardware, "hardware", hardware)
    with tempfile.TemporaryDirectory(prefix="undercount-benchmarks-") as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        data, jhu, baseline = (p and p.resolve() for p in (arguments.data, arguments.jhu, arguments.baseline))
        warehouse = work / "undercount.duckdb"
        options = Options(data, jhu, warehouse, baseline, arguments.full, arguments.literal_seconds)
        for name in arguments.only:
            started = time.monotonic()
            try:
                text = measure(name, options)
                print(f"\n## {name} (took {time.monotonic() - started:.0f} s)\n\n{text}", flush=True)
                page.record(arguments.page, hardware, name, text)
            except Exception:
                traceback.print_exc()
                failed.append(name)
    if failed:
        print(f"\nFailed, and left as they were on the page: {', '.join(failed)}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
