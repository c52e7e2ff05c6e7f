"""Rerun the studies of the joint model, and rewrite their tables in the manual."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.joint import (
    assumptions,
    countries,
    fading,
    how_close,
    nuts,
    replay,
    revisions,
    simulation,
    step_down,
    world,
)
from benchmarks.joint.inputs import Inputs
from benchmarks.replication.__main__ import PAGES, ROOT
from benchmarks.replication.tables import ReplicationError, rewrite

STUDIES: Mapping[str, Callable[[Inputs], Mapping[str, str]]] = {
    "simulation": simulation.tables,
    "nuts": nuts.tables,
    "assumptions": assumptions.tables,
    "countries": countries.tables,
    "revisions": revisions.tables,
    "fading": fading.tables,
    "replay": replay.tables,
    "step_down": step_down.tables,
    "world": world.tables,
    "how_close": how_close.tables,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.joint", description=__doc__)
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="holds data/, countries/, samples/ and reference/"
    )
    parser.add_argument("--work", type=Path, metavar="DIR", help="keep the warehouses, and reuse their fits")
    parser.add_argument(
        "--default-warehouse", type=Path, metavar="FILE", help="an existing refresh of data/, with --world"
    )
    parser.add_argument("--only", choices=STUDIES, action="append", help="one study; may be repeated")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        work = (arguments.work or Path(scratch)).resolve()
        inputs = Inputs(arguments.folder.resolve(), work, arguments.default_warehouse)
        try:
            for study in arguments.only or STUDIES:
                for name, table in STUDIES[study](inputs).items():
                    print(table, f"Wrote {name} in {rewrite(PAGES, name, table).relative_to(ROOT)}", sep="\n")
        except ReplicationError as error:
            sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
