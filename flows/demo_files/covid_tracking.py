"""Simulated reports in the main columns of the COVID Tracking Project's download, newest first."""

import csv
from pathlib import Path

import pandas as pd

from flows.demo_files.scenario import Scenario

LAST_DATE = pd.Timestamp("2021-03-07")


def write(path: Path, scenario: Scenario) -> None:
    rows = pd.concat(_rows(region, totals.loc[:LAST_DATE]) for region, totals in scenario.totals.items())
    rows = rows.sort_values(["date", "state"], ascending=[False, True])
    # The publisher quotes text, but neither numbers nor blanks.
    rows[["date", "state"]] = '"' + rows[["date", "state"]] + '"'
    header = [f'"{name}"' for name in rows]
    rows.to_csv(path, header=header, index=False, lineterminator="\n", quoting=csv.QUOTE_NONE, quotechar="'")


def _rows(region: str, totals: pd.DataFrame) -> pd.DataFrame:
    columns = {"date": pd.DatetimeIndex(totals.index).strftime("%Y-%m-%d"), "state": region}
    for name, total in {
        "death": totals["deaths"],
        "negative": totals["tests"] - totals["cases"],
        "positive": totals["cases"],
        "totalTestResults": totals["tests"],
    }.items():
        columns |= {name: total, f"{name}Increase": total.ffill().diff().fillna(0)}
    return pd.DataFrame(columns, index=totals.index)
