"""Antibody surveys, in the main columns of CDC's laboratory and blood-donor files.

As in the real ones, the laboratories' assays wane fast until they change to one that lasts, like the donors'.
Their last rounds are of children alone.
"""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions
from flows.sources.census import OPEN_AGE
from models_py.seeds import generator
from models_py.simulation.ages import AgeGroup, seroprevalence_by_age, simulate_ages, split_survey
from models_py.simulation.outcomes import SLOW_WANING_PER_YEAR, WANING_PER_YEAR, antibody_survey, sample

SAMPLE_SIZE = 2000
_ALL_AGES = "Overall"
_CHILDREN = "0-17 Years Prevalence"
_LABORATORY_AGES = {
    _CHILDREN: (0, 17),
    "18-49 Years Prevalence, Rounds 1-30 only": (18, 49),
    "50-64 Years Prevalence, Rounds 1-30 only": (50, 64),
    "65+ Years Prevalence, Rounds 1-30 only": (65, OPEN_AGE),
}
_DONOR_AGES = {"16-29": (16, 29), "30-49": (30, 49), "50-64": (50, 64), "65+": (65, OPEN_AGE)}
_RESULTS = ("size", "share", "lower", "upper")
_WEEK = pd.Timedelta(weeks=1)


def _monthly(first: str, last: str) -> pd.DatetimeIndex:
    return pd.date_range(first, last, freq=pd.DateOffset(months=1))


def _people(scenario: Scenario, region: str) -> np.ndarray:
    return simulate_ages(region, scenario.epidemics[region].population, OPEN_AGE, seed=0)


def _surveys(
    scenario: Scenario,
    name: str,
    dates: pd.DatetimeIndex,
    waning_per_year: float,
    groups: Mapping[str, AgeGroup],
) -> pd.DataFrame:
    """One row a region, date and age group. The groups' specimens and positives add up to the survey's."""
    rows = []
    for region, epidemic in scenario.epidemics.items():
        whole = antibody_survey(epidemic, name, dates, SAMPLE_SIZE, scenario.seed, waning_per_year)
        rows.append(whole.assign(region=region, date=dates, ages=_ALL_AGES, size=SAMPLE_SIZE))
        people, rng = _people(scenario, region), generator(scenario.seed, "simulation", region, "ages", name)
        members = np.array([people[youngest : oldest + 1].sum() for youngest, oldest in groups.values()])
        true = seroprevalence_by_age(epidemic, people, list(groups.values()), waning_per_year)
        for day, share in zip(dates, whole["share"], strict=True):
            sizes = rng.multinomial(SAMPLE_SIZE, members / members.sum())
            parts = split_survey(rng, round(share * SAMPLE_SIZE), sizes, true.loc[day].to_numpy())
            rows.append(parts.assign(region=region, date=day, ages=list(groups)))
    return pd.concat(rows, ignore_index=True)


def _childrens_rounds(scenario: Scenario, dates: pd.DatetimeIndex) -> pd.DataFrame:
    rows = []
    for region, epidemic in scenario.epidemics.items():
        rng = generator(scenario.seed, "simulation", region, "ages", "children")
        true = seroprevalence_by_age(
            epidemic, _people(scenario, region), [_LABORATORY_AGES[_CHILDREN]], SLOW_WANING_PER_YEAR
        )
        results = sample(rng, true.loc[dates].to_numpy().ravel(), SAMPLE_SIZE)
        rows.append(
            pd.DataFrame({"region": region, "date": dates, "ages": _CHILDREN, "size": SAMPLE_SIZE, **results})
        )
    return pd.concat(rows)


def _results(rows: pd.DataFrame, labels: Iterable[str]) -> pd.DataFrame:
    """The sample's size, and the rate and its bounds in percent, under a file's labels for them."""
    columns = [rows["size"].astype("Int64"), *((100 * rows[name]).round(2) for name in _RESULTS[1:])]
    return pd.DataFrame(dict(zip(labels, columns, strict=True)))


def _side_by_side(rows: pd.DataFrame, labels: Mapping[str, list[str]]) -> pd.DataFrame:
    """One row a region and date, with each age group's results under its labels."""
    rows = rows.set_index(["region", "date"])
    parts = [_results(rows[rows["ages"] == ages], its_labels) for ages, its_labels in labels.items()]
    return pd.concat(parts, axis="columns", sort=False).reset_index()


def laboratories(scenario: Scenario) -> pd.DataFrame:
    early, late = _monthly("2020-07-08", "2021-07-08"), _monthly("2021-09-08", "2022-02-08")
    rounds = [
        _surveys(scenario, "laboratories", early, WANING_PER_YEAR, _LABORATORY_AGES),
        _surveys(scenario, "one assay", late, SLOW_WANING_PER_YEAR, _LABORATORY_AGES),
        _childrens_rounds(scenario, pd.DatetimeIndex(["2022-04-08", "2022-06-08"])),
    ]
    titles = {_ALL_AGES: "All Ages Cumulative Prevalence, Rounds 1-30 only"} | {
        ages: ages for ages in _LABORATORY_AGES
    }
    labels = {
        ages: [f"{name} [Anti-N, {title}]" for name in ("n", "Rate (%)", "Lower CI", "Upper CI")]
        for ages, title in titles.items()
    }
    rows = _side_by_side(pd.concat(rounds), labels)
    rows["date"] = [f"{day - _WEEK:%b %d} - {day + _WEEK:%b %d, %Y}" for day in rows["date"]]
    return rows.rename(columns={"region": "Site", "date": "Date Range of Specimen Collection"})


def donors(scenario: Scenario) -> pd.DataFrame:
    labels = {
        _ALL_AGES: [f"{name}[Total Prevalence]" for name in ("n ", "Rate %", "Lower CI %", "Upper CI  %")]
    } | {
        ages: [
            f"{name} [{ages} Years Prevalence]" for name in ("n", "Rate (%)", "Lower CI (%)", "Upper CI (%)")
        ]
        for ages in _DONOR_AGES
    }
    dates = _monthly("2020-07-22", "2021-12-22")
    rows = _side_by_side(_surveys(scenario, "donors", dates, SLOW_WANING_PER_YEAR, _DONOR_AGES), labels)
    rows = rows.assign(region=rows["region"] + "-1", date=rows["date"].dt.strftime("%m/%d/%Y"))
    return rows.rename(columns={"region": "Region Abbreviation", "date": "Median \nDonation Date"})


def quarterly_donors(scenario: Scenario) -> pd.DataFrame:
    middles = pd.DatetimeIndex(["2022-02-15", "2022-05-16"])
    rows = _surveys(scenario, "quarterly donors", middles, SLOW_WANING_PER_YEAR, _DONOR_AGES)
    columns = {
        "Indicator": "Past infection with or without vaccination",
        "Geographic Area": rows["region"].map(us_regions()["name"]),
        **dict.fromkeys(("Race", "Sex"), "Overall"),
        "Age": rows["ages"].str.replace("-", " to ").str.replace("+", " and over"),
        "Time Period": [f"{day.year} Quarter {day.quarter}" for day in rows["date"]],
    }
    return pd.DataFrame(columns).join(
        _results(rows, ("n (Unweighted)", "Estimate % (weighted)", "2.5%", "97.5%"))
    )
