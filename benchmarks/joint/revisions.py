"""How far further weeks of data move the totals of earlier years."""

import datetime
from pathlib import Path

import pandas as pd

from benchmarks.joint.inputs import Inputs
from benchmarks.replication.refreshes import run_refresh
from benchmarks.replication.tables import markdown
from undercount._answers.warehouse import read_only

WEEKS_ADDED = (1, 4)


def yearly_totals(warehouse: Path) -> tuple[pd.DataFrame, datetime.date]:
    """Infections by region and year, less the last year; and the last week."""
    with read_only(warehouse) as connection:
        rows = connection.sql(
            "select region, week_ending, infections from marts.answers where level in ('nation', 'state')"
        ).df()
    totals = rows.groupby(["region", rows["week_ending"].dt.year])["infections"].sum().unstack()
    return totals.iloc[:, :-1], rows["week_ending"].max().date()


def tables(inputs: Inputs) -> dict[str, str]:
    (latest, last), rows = yearly_totals(inputs.warehouse("us")), []
    for weeks in WEEKS_ADDED:
        through = last - datetime.timedelta(weeks=weeks)
        flags = ["--methods=joint", f"--data={inputs.folder / 'data'}", f"--through={through}"]
        earlier, _ = yearly_totals(run_refresh("revisions", flags, inputs.work / "revisions"))
        change = (latest / earlier - 1).abs().max(axis=1)
        states = change.drop("US")
        rows.append(
            [f"{through} to {last}", f"{change['US']:.2%}", f"{states.max():.2%} ({states.idxmax()})"]
        )
    header = ["Last week", "The US", "Any state, DC or Puerto Rico"]
    return {"joint_revisions": markdown("joint_revisions", header, rows)}
