"""Real data as a refresh gives it to the joint model."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from benchmarks.replication.refreshes import run_refresh
from flows.methods import joint
from flows.methods.base import Run
from flows.settings import Settings
from models_py.joint.data import JointData
from undercount._answers.warehouse import read_only

# Spain's surveys end in June 2020, and its later reports would only slow the fit.
FLAGS = {"spain": ["--through=2020-09-30"], "us": ["--world"]}


@dataclass
class Inputs:
    """A place is ``us``, or a folder of ``countries/``."""

    folder: Path
    work: Path
    us_warehouse: Path | None
    _made: dict[str, Path] = field(default_factory=dict)

    def warehouse(self, place: str) -> Path:
        if place == "us" and self.us_warehouse:
            return self.us_warehouse
        if place not in self._made:
            data = self.folder / ("data" if place == "us" else f"countries/{place}")
            self._made[place] = run_refresh(
                place, ["--methods=joint", f"--data={data}", *FLAGS.get(place, ())], self.work / place
            )
        return self._made[place]

    def data(self, place: str) -> JointData:
        with read_only(self.warehouse(place)) as connection:
            return data_of(lambda query: connection.sql(query).df())


def data_of(answer: Callable[[str], pd.DataFrame]) -> JointData:
    """From a function that runs the model's queries."""
    run = joint.prepared(
        Run(Settings(), {name: answer(sql) for name, sql in joint.QUERIES.items()}, _no_jobs)
    )
    return joint.joint_data(run, joint.fitted_together(run, set(run.inputs["counts"]["region"])))


def _no_jobs(*_: Any) -> NoReturn:
    raise AssertionError("Reading the inputs submits no job.")
