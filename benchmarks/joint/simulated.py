"""The simulator's countries and counties as the model's inputs, with the calendar and assays of the US."""

from importlib.resources import files

import numpy as np
import pandas as pd

from models_py.joint.assumptions import age_ifrs
from models_py.joint.calendar import Calendar
from models_py.joint.counties import Counties
from models_py.joint.data import JointData
from models_py.simulation import country as simulation


def seed(name: str) -> pd.DataFrame:
    return pd.read_csv(str(files("dbt_project") / "seeds" / f"{name}.csv"))


CALENDAR = Calendar.of(seed("epidemic_calendar"))


def with_assays(surveys: pd.DataFrame) -> pd.DataFrame:
    """The simulator's series stand for the real ones of the same names."""
    traits = seed("assays").set_index("series")[["bias_sd", "waning_per_year", "waning_sd", "wanes_by_site"]]
    rows = surveys.join(traits, on="series")
    return rows.assign(wanes_by_site=rows["wanes_by_site"].eq(True))


def joint_data(country: simulation.Country) -> JointData:
    regions = pd.DataFrame({"population": country.populations, "age_ifr": age_ifrs(country.ages)})
    surveys = with_assays(country.surveys)
    return JointData.of(regions, _typed(country.counts), country.covariates, surveys, calendar=CALENDAR)


def counties_of(state: str, counties: simulation.Counties) -> Counties:
    """Each county reports for itself, and its ages are unknown."""
    names = counties.populations.index
    places = {"population": counties.populations, "age_ifr": np.nan, "reporting_unit": names, "note": None}
    cases = counties.counts[counties.counts["stream"] == "cases"]
    totals = cases.assign(cumulative_count=cases.groupby("region")["count"].cumsum())
    return Counties(state, pd.DataFrame(places), _typed(counties.counts), totals, CALENDAR)


def _typed(counts: pd.DataFrame) -> pd.DataFrame:
    return counts.assign(is_by_report_date=counts["is_by_report_date"].eq(True).fillna(False).astype(bool))
