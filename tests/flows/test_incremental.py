"""A second refresh of the demo's warehouse, after one region's reports have changed."""

import shutil

import pandas as pd
import pytest

pytestmark = pytest.mark.slow


def test_changing_one_region_refits_it_and_its_total_and_keeps_the_rest(
    demo_copy, demo_data, undercount, query
):
    shutil.copytree(demo_data, demo_copy.parent / "data")
    reports = demo_copy.parent / "data/covid_tracking/all-states-history.csv"
    rows = pd.read_csv(reports)
    rows.loc[rows.index[rows["state"] == "MN"][0], "death"] += 3
    rows.to_csv(reports, index=False)

    done = undercount(demo_copy.parent, "refresh", "--data", "data", "--methods", "sir")
    assert "Fit sir: MN" in done.stderr and "reusing 4 of 7 jobs" in done.stderr
    refitted = query(demo_copy, "select method, region from fit_diagnostics where run_id = 2 order by all")
    assert refitted == [("sir", "MN"), ("sir", "US")]
    assert query(demo_copy, "select count(distinct method) from region_summary") == [(5,)]
    changed = """
        select region from run_summaries group by method, region
        having count(distinct cumulative_infections) > 1 order by region
    """
    assert query(demo_copy, changed) == [("MN",), ("US",)]
    files = "select source from run_sources group by source, file_name having count(distinct sha256) > 1"
    assert query(demo_copy, files) == [("covid_tracking",)]
