"""joint on regions that eliminate the virus or lack weeks, from ``faults`` beside the real data."""

import shutil

import pandas as pd
import pytest

from tests.dbt_project.without_dbt import cleaned

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def warehouse(faults, quick_refresh, tmp_path_factory):
    data, gap = (
        tmp_path_factory.mktemp("zeros") / "data",
        faults / "missing-weeks-pooled-into-next-week" / "data",
    )
    shutil.copytree(faults / "trailing-zeros" / "data", data, copy_function=shutil.copyfile)
    for table in ("regions", "reports"):
        (data / table).chmod(0o755)
        files = [folder / table / f"{table}.csv" for folder in (data, gap)]
        rows = [pd.read_csv(file, dtype=str) for file in files]
        if table == "regions":
            pd.concat(rows).to_csv(files[0], index=False)
        else:
            rows[1].to_csv(data / table / "gap.csv", index=False)
    (data.parent / "undercount.toml").write_text("[joint]\nfolds = 2\n")
    quick_refresh(data.parent, "--data", data, "--methods", "joint")
    return data.parent / "undercount.duckdb"


@pytest.mark.parametrize("region", ["ELIM", "ELIM_1", "ELIM_D", "ELIM_LATE"])
def test_a_region_that_eliminates_the_virus_is_near_its_truth(warehouse, faults, query, region):
    truth = pd.read_csv(faults / "trailing-zeros" / "truth.csv").query("region == @region")
    [(total, last_weeks)] = query(
        warehouse,
        f"""
        select sum(infections), sum(infections) filter (week_ending > '2021-04-01')
        from marts.infections_weekly where region = '{region}' and week_ending <= '2021-06-12'
        """,
    )
    # ELIM_1's interval, which the zeros never spoilt, is a quarter either way.
    assert total == pytest.approx(truth["inf"].sum(), rel=0.25)
    assert last_weeks < 100


def test_missing_weeks_are_not_pooled_and_the_fit_names_them(warehouse, query):
    assert query(warehouse, "select max(weeks) from marts.joint_streams where region = 'gap1_bad'") == [(1,)]
    [(status, reason)] = query(
        warehouse, "select status, reason from marts.fit_diagnostics where region = 'gap1_bad'"
    )
    assert status == "warning" and "no count of admissions covers 2020-11-01 to 2021-01-30" in reason


def test_every_week_of_a_rolling_sum_with_gaps_reaches_joint(faults, tmp_path):
    rows = pd.read_csv(faults / "weekly-admissions-cut-to-longest-run" / "data" / "reports.csv")
    rows = rows.iloc[:, [0, 2, 4]].set_axis(["date", "region", "weekly_admissions"], axis="columns")
    rows.assign(region="OH").to_csv(tmp_path / "reports.csv", index=False)
    counts = cleaned(sources={"reports": tmp_path / "reports.csv"})["int_joint_counts"]
    assert (len(counts), counts["weeks"].max(), counts["count"].sum()) == (83, 1, 13_159)
