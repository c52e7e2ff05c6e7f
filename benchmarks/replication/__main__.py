"""Rerun the papers' analyses, and rewrite the manual's tables of our figures beside theirs."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.replication.first_answer import brief, first_answer
from benchmarks.replication.refreshes import REFRESHES, refresh, require_inputs
from benchmarks.replication.tables import ReplicationError, rewrite, tables_of

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "benchmarks" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.replication", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="holds data/, samples/ and reference/")
    parser.add_argument("--work", type=Path, metavar="DIR", help="keep the warehouses, and reuse their fits")
    parser.add_argument(
        "--default-warehouse", type=Path, metavar="FILE", help="an existing full refresh with no settings"
    )
    parser.add_argument("--only", choices=REFRESHES, action="append", help="one refresh; may be repeated")
    return parser


def replicate(folder: Path, work: Path, names: list[str], default_warehouse: Path | None) -> None:
    """Write each refresh's tables as it ends, so that a later failure loses none of them."""
    require_inputs(folder)
    for name in names:
        print(f"== {name}", flush=True)
        warehouse = (default_warehouse if name == "default" else None) or refresh(name, folder, work / name)
        blocks = tables_of(name, warehouse, folder / "reference")
        if name == "default":
            blocks |= {"first_answer": first_answer(warehouse), "brief": brief(warehouse)}
        for table, text in blocks.items():
            print(f"Wrote {table} in {rewrite(PAGES, table, text).relative_to(ROOT)}", flush=True)


def main() -> None:
    arguments = build_parser().parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        names = arguments.only or list(REFRESHES)
        try:
            replicate(arguments.folder.resolve(), work, names, arguments.default_warehouse)
        except ReplicationError as error:
            sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
