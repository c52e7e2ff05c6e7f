"""Regions start from their country's calibration, until their own surveys say otherwise."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.joint.simulated import joint_data
from models_py.joint.calibration import Calibration
from models_py.joint.fit import fit_together
from models_py.joint.model import joint_model
from models_py.joint.settings import JointSettings
from models_py.simulation.country import simulate_country
from models_py.simulation.surveys import RANDOM_SAMPLE

pytestmark = pytest.mark.slow

MISSED, LAST = 20, pd.Timestamp("2020-07-25")
REGIONS = ["R001", "R002", "R003"]


@pytest.fixture(scope="module")
def country():
    """It reports a twentieth of the usual cases and deaths."""
    usual = simulate_country(3, regions=3, days=210, streams=["cases", "deaths"], series=[RANDOM_SAMPLE])
    return replace(usual, counts=usual.counts.assign(count=usual.counts["count"] / MISSED))


@pytest.fixture(scope="module")
def data(country):
    return joint_data(country)


@pytest.fixture(scope="module")
def true(country, data):
    weekly = country.truth.groupby("week_ending")["infections"].sum()[:LAST]
    date = weekly.index[weekly.cumsum().searchsorted(weekly.sum() / 2)]
    rates = data.counts.groupby("stream")["count"].sum() / country.truth["infections"].sum()
    shares = {stream: (rate,) for stream, rate in rates.items()}
    return Calibration("Northland", (date,), shares, data.regions["age_ifr"].mean(), LAST, 0.2, 0)


def fitted(data, *calibrations, surveyed=()):
    data = replace(data, surveys=data.surveys[data.surveys["region"].isin(surveyed)].reset_index(drop=True))
    data = data.with_calibrations(dict(zip(REGIONS, calibrations, strict=True)))
    whole = fit_together(data, {"all": REGIONS}, JointSettings(draws=200), 0)
    return {**whole.fits, **whole.totals}


def over_truth(fit, country):
    """The estimate of all infections to `LAST`, and its bounds."""
    weekly, truth = fit.tables["weekly"], country.truth[country.truth["week_ending"] <= LAST]
    row = weekly[(weekly["quantity"] == "cumulative_infections") & (weekly["week_ending"] == LAST)].iloc[0]
    truth = truth if fit.region == "all" else truth[truth["region"] == fit.region]
    return row[["estimate", "lower", "upper"]].to_numpy(float) / truth["infections"].sum()


def test_a_calibration_sets_the_level_and_its_doubt_and_the_answer_says_so(country, data, true):
    sure, unsure = (fitted(data, *[replace(true, level_sd=sd)] * 3)["all"] for sd in (0.2, 1.0))
    estimate, lower, upper = over_truth(sure, country)
    assert 0.7 < estimate < 1.4
    assert lower < 1 < upper < 3
    # The regions err together, so their total is no surer than the calibration.
    same, lower, upper = over_truth(unsure, country)
    assert same == pytest.approx(estimate)
    assert np.log(upper / lower) / 3.92 > 0.9

    before, after = sure.tables["bases"].drop_duplicates("basis", keep="last").itertuples()
    assert (before.basis, before.last_week, after.basis) == ("other surveys", LAST, "assumptions")
    assert "calibration on the world's surveys. Of those, none came from Northland." in before.caveat
    assert "its country's calibration" in sure.diagnostics.reason
    assert sure.expects_undercount


def test_surveys_overrule_their_own_countrys_calibration_and_no_others(country, data, true):
    shares = {stream: (4 * rate,) for stream, (rate,) in true.shares.items()}
    wrong = replace(true, country="Southland", shares=shares)
    fits = fitted(data, wrong, wrong, true, surveyed=["R001"])
    for region in REGIONS:
        assert 0.6 < over_truth(fits[region], country)[0] < 1.6, region
    caveats = [fits[region].tables["bases"]["caveat"].iloc[-1] for region in REGIONS]
    assert ["calibration" in caveat for caveat in caveats] == [False, False, True]


def test_a_fold_loses_the_calibrations_that_may_have_seen_its_surveys(data, true):
    seen = replace(true, country="Southland", surveys=2)
    data = data.with_calibrations({"R001": seen, "R002": seen, "R003": true})
    for withheld, kept in {"R001": ["R003"], "R003": REGIONS}.items():
        assert list(data.withholding((data.surveys["region"] == withheld).to_numpy()).calibrations) == kept


def test_a_countrys_ages_and_testing_are_not_counted_again_beside_its_calibration(data, true):
    def slopes(*countries):
        given = {region: replace(true, country=name) for region, name in zip(REGIONS, countries, strict=True)}
        return joint_model(data.with_calibrations(given), JointSettings()).shares["deaths"].slopes

    assert slopes("A", "A", "B")
    assert not slopes("A", "B", "C")
