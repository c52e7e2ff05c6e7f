import re
from pathlib import Path

from models_py.streams import STREAMS

PAGE = Path(__file__).parents[2] / "docs" / "cleaning.md"


def test_the_manuals_query_gives_each_report_that_joint_read_once(demo_warehouse, query):
    [sql] = re.findall(r"```sql\n([^`]*reports_weekly[^`]*)```", PAGE.read_text(encoding="utf-8"))
    streams = "cases", "deaths", "admissions", "tests", "visits", "wastewater"
    listed = {
        (stream, week): value
        for week, *values in query(demo_warehouse, sql)
        for stream, value in zip(streams, values, strict=True)
        if value is not None
    }
    fitted = "select stream, week_ending, reported from marts.joint_streams where region = 'OH'"
    assert {stream for stream, _ in listed} == {*STREAMS, "tests"}
    assert {(*key, value) for key, value in listed.items() if key[0] != "tests"} == set(
        query(demo_warehouse, fitted)
    )


def test_the_antibody_surveys_run_to_the_cdcs_last_result(demo_warehouse, query):
    [(survey, last)] = query(demo_warehouse, "select arg_max(survey, date), max(date) from antibody_surveys")
    assert survey == "donor_2022"
    assert [(last,)] == query(demo_warehouse, "select max(date) from staging.stg_cdc_serology__results")


def test_each_source_has_its_own_reports_to_its_last_week(demo_warehouse, query):
    columns = {
        "admissions": "reported_new_admissions",
        "deaths": "reported_new_deaths",
        "visits": "visit_share",
    }
    for stream, column in columns.items():
        ends = dict(
            query(
                demo_warehouse,
                f"select source, max(week_ending) from marts.reports_weekly where {column} >= 0 group by 1",
            )
        )
        read = f"select source, max(last_week_ending) from marts.joint_sources where stream = '{stream}'"
        assert all(ends[source] >= last for source, last in query(demo_warehouse, f"{read} group by 1"))
    assert query(
        demo_warehouse, "select sum(reported_new_admissions) from marts.reports_weekly where source = 'hhs'"
    ) == query(demo_warehouse, "select sum(admissions) from staging.stg_hhs__admissions where region <> 'US'")
