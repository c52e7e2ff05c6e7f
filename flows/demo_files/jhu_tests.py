"""Simulated running totals of tests, in the main columns of the Coronavirus Resource Center's file."""

import pandas as pd

from flows.demo_files.scenario import Scenario


def running_totals(scenario: Scenario) -> pd.DataFrame:
    tests = {region: totals["tests"] for region, totals in scenario.totals.items()}
    rows = pd.concat(tests, names=["state", "date"]).to_frame("tests_combined_total")
    rows["tests_viral_total"] = rows["tests_combined_total"]
    return rows.swaplevel().sort_index().reset_index()
