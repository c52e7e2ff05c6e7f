"""Monthly antibody surveys, in the main columns of CDC's laboratory and blood-donor files."""

from pathlib import Path

import pandas as pd

from flows.demo_files.scenario import Scenario
from models_py.simulation.outcomes import antibody_survey

SAMPLE_SIZE = 2000
_ALL_AGES = "[Anti-N, All Ages Cumulative Prevalence, Rounds 1-30 only]"
_WEEK = pd.Timedelta(weeks=1)


def _surveys(scenario: Scenario, name: str, day_of_month: int) -> pd.DataFrame:
    """One row a region and month, in percent."""
    dates = pd.date_range("2020-07-01", "2021-11-01", freq="MS") + pd.Timedelta(days=day_of_month - 1)
    surveys = {
        region: antibody_survey(epidemic, name, dates, SAMPLE_SIZE, scenario.seed)
        for region, epidemic in scenario.epidemics.items()
    }
    return (100 * pd.concat(surveys, names=["region", "date"])).round(2).reset_index()


def write_laboratories(path: Path, scenario: Scenario) -> None:
    rows = _surveys(scenario, "laboratories", day_of_month=8)
    columns = {
        "Site": rows["region"],
        "Date Range of Specimen Collection": [
            f"{day - _WEEK:%b %d} - {day + _WEEK:%b %d, %Y}" for day in rows["date"]
        ],
        f"n {_ALL_AGES}": SAMPLE_SIZE,
        f"Rate (%) {_ALL_AGES}": rows["share"],
        f"Lower CI {_ALL_AGES}": rows["lower"],
        f"Upper CI {_ALL_AGES}": rows["upper"],
    }
    pd.DataFrame(columns).to_csv(path, index=False, lineterminator="\n")


def write_donors(path: Path, scenario: Scenario) -> None:
    rows = _surveys(scenario, "donors", day_of_month=22)
    columns = {
        "Region Abbreviation": rows["region"] + "-1",
        "Median \nDonation Date": rows["date"].dt.strftime("%m/%d/%Y"),
        "n [Total Prevalence]": SAMPLE_SIZE,
        "Rate %[Total Prevalence]": rows["share"],
        "Lower CI %[Total Prevalence]": rows["lower"],
        "Upper CI  %[Total Prevalence]": rows["upper"],
    }
    pd.DataFrame(columns).to_csv(path, index=False, lineterminator="\n")
