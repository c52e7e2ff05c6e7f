"""Predict each country's national surveys from a calibration that saw none of that country's surveys."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.joint.settings import LEVEL, JointSettings
from models_py.seeds import generator
from models_py.streams import STREAMS
from models_py.world import assumptions as assumed
from models_py.world.calibration import Calibration, Departure, calibrate
from models_py.world.country import Reports
from models_py.world.draws import drawn
from models_py.world.level import Country, Level, as_shares

# Each draw of a survey's expected result gets so many errors.
ERRORS = 10
# A typical miss is given for a group with so many scored countries.
FEWEST_COUNTRIES = 5
HIGH_INCOME = "High income"
NO_PREDICTIONS = pd.DataFrame(columns=["region", "method", "positive_share", "predicted_share"], dtype=float)


def folds(countries: Sequence[Country], count: int) -> list[list[str]]:
    """Deal the countries that have a scored survey, by income and then by code, so that folds are alike."""
    scored = sorted((each.poverty, each.region) for each in countries if each.surveys["is_scored"].any())
    return [[region for _, region in scored[fold::count]] for fold in range(min(count, len(scored)))]


def unsurveyed(country: Country, calibration: Calibration, settings: JointSettings) -> Departure:
    departure = Departure(Level(replace(country, surveys=country.surveys[:0]), settings))
    departure.settle(calibration)
    return departure


def predict_fold(
    countries: Sequence[Country], withheld: Sequence[str], settings: JointSettings, seed: int
) -> pd.DataFrame:
    """Calibrate afresh, sds included, and predict with `joint` and with the baseline."""
    others = [each for each in countries if each.region not in withheld]
    calibration, parts = calibrate(others, settings), []
    for country in countries:
        if country.region in withheld:
            scored = replace(country, surveys=_scored(country))
            rows = scored.surveys[["region", "survey", "survey_date", "positive_share"]]
            parts.append(rows.assign(method="joint", **_predicted(scored, calibration, settings, seed)))
            parts.append(rows.assign(method="scaled_deaths", predicted_share=_scaled_deaths(scored, others)))
    return pd.concat(parts, ignore_index=True).dropna(subset="predicted_share")


def _scored(country: Country) -> pd.DataFrame:
    return country.surveys[country.surveys["is_scored"]]


def _predicted(
    country: Country, calibration: Calibration, settings: JointSettings, seed: int
) -> dict[str, np.ndarray | float]:
    """The interval is for a result, so it has the survey's own error too."""
    level, rng = Level(country, settings), generator(seed, "world", country.region, "predictions")
    draws = drawn(unsurveyed(country, calibration, settings), calibration, settings, seed)
    centre, expected = np.split(level.expected(*draws), [1], axis=1)
    sd = np.sqrt(calibration.sds["national survey"] ** 2 + level.sampling(centre[:, 0]))
    expected = np.tile(expected, ERRORS)
    results = as_shares(expected + sd[:, None] * rng.standard_t(assumed.NATIONAL_TAILS, expected.shape))
    lower, upper = np.quantile(results, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=1)
    return {
        "predicted_share": as_shares(centre[:, 0]),
        "predicted_share_lower": lower,
        "predicted_share_upper": upper,
        "interval_level": LEVEL,
    }


def _scaled_deaths(country: Country, others: Sequence[Country]) -> pd.Series:
    """What its reported deaths imply, times the median ratio of surveys to that in its income group.

    A group with no other scored country takes the ratio of all.
    """
    ratios = [
        (other.income_group, (rows["positive_share"] / rows["implied_by_deaths"]).median())
        for other in others
        if len(rows := _scored(other))
    ]
    alike = [ratio for group, ratio in ratios if group == country.income_group]
    ratio = pd.Series(alike or [ratio for _, ratio in ratios], dtype=float).median()
    return (country.surveys["implied_by_deaths"] * ratio).clip(upper=1)


def implied_by_deaths(deaths: pd.Series, reports: Reports) -> pd.Series:
    """Infections a head at the usual fatality rate. Half a death stands for none."""
    fatality = STREAMS["deaths"].prior.median_at(reports.age_ifr)
    return deaths.astype(float).clip(lower=0.5) / reports.population / fatality


def misses(predictions: pd.DataFrame) -> pd.Series:
    """By country, the median size of the log of `joint`'s prediction over the result."""
    rows = predictions[predictions["method"] == "joint"]
    return abs(np.log(rows["predicted_share"] / rows["positive_share"])).groupby(rows["region"]).median()


def typical_miss(predictions: pd.DataFrame, income_groups: pd.Series, group: str) -> str:
    """A sentence on `joint`'s fold error in the narrowest group around this one that has enough countries."""
    missed = misses(predictions)
    groups = income_groups[missed.index]
    alike = {f"{group.lower().replace(' ', '-')} countries": groups == group} if group else {}
    if group and group != HIGH_INCOME:
        alike["countries below high income"] = ~groups.isin([HIGH_INCOME, ""])
    for name, is_alike in {**alike, "countries": groups.notna()}.items():
        if is_alike.sum() >= FEWEST_COUNTRIES:
            return (
                f"In {is_alike.sum()} {name} whose surveys were withheld, the estimate was typically out by "
                f"a factor of {np.exp(missed[is_alike].median()):.1f}."
            )
    return "Too few countries have national surveys to say how far off such an estimate usually is."
