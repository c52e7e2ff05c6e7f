import dataclasses

import duckdb

from flows.download.fetch import download_folder, download_sources
from flows.download.plan import wanted_files
from flows.progress import Progress
from flows.settings import DownloadSettings, Settings
from flows.sources import SOURCES
from flows.warehouse import raw
from flows.warehouse.tables import create_shared_tables

ADMISSIONS = "forecast_hub/covid-hospital-admissions.csv"


def test_each_refresh_takes_the_forecast_hubs_new_week_and_its_revisions(mirror, tmp_path):
    settings = Settings(methods=("joint",), download=DownloadSettings(mirror.address, tmp_path / "cache"))
    others = {name: tmp_path for name, each in SOURCES.items() if each.addresses and name != "forecast_hub"}
    with duckdb.connect() as connection:
        create_shared_tables(connection)
        connection.execute("insert into meta.runs (run_id) values (1)")

        def refresh(rows):
            mirror.answer(ADMISSIONS, b"location,target_end_date,value\n" + rows)
            assert not download_sources(dataclasses.replace(settings, sources=others), Progress())
            raw.load_sources(connection, dataclasses.replace(settings, data=download_folder(settings)), print)
            return connection.sql("select admissions from raw.forecast_hub_admissions").fetchall()

        assert refresh(b"39,2024-11-09,100\n") == [(100,)]
        assert refresh(b"39,2024-11-09,120\n39,2024-11-16,90\n") == [(120,), (90,)]


def test_county_ages_are_downloaded_only_for_counties():
    plain, with_counties = (
        {file.label for file in wanted_files(Settings(methods=("joint",), counties=each))}
        for each in (False, True)
    )
    assert with_counties - plain == {"census/CC-EST2020-AGESEX-ALL.csv"}
    assert {ADMISSIONS, "scenario_hub/time-series.csv", "jhu_tests/time_series_covid19_US.csv"} <= plain
