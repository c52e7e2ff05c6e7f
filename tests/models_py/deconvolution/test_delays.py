import numpy as np
import pandas as pd
import pytest

from flows.dbt import PROJECT
from models_py.deconvolution.delays import BLEND_DAYS, ONSET, REPORT, delay_distributions, discretise

DATES = pd.date_range("2020-03-01", periods=700)
PUBLISHED = pd.read_csv(PROJECT / "seeds" / "published_delays.csv", parse_dates=["date"]).assign(
    basis="published"
)


def windows(rows, mean, sd, dates=DATES, delay=REPORT):
    columns = {"histogram_rows": rows, "coverage_rows": rows, "mean_days": mean, "sd_days": sd}
    return pd.DataFrame({"delay": delay.name, "date": dates, **columns})


NONE = windows(0, 0, 0).iloc[:0]


def fit(own=NONE, national=NONE, cases=100.0, delay=REPORT):
    delays = delay_distributions(DATES, np.zeros(len(DATES)) + cases, own, national, PUBLISHED)
    for pmf, lags in ((delays.report_pmf, 61), (delays.onset_pmf, 25)):
        assert pmf.shape == (len(DATES), lags) and (pmf >= 0).all()
        np.testing.assert_allclose(pmf.sum(axis=1), 1)
    assert not delays.report_pmf[:, 0].any()
    return delays.table[delays.table["delay"] == delay.name].set_index("date")


def test_published_moments_are_interpolated_and_held_at_the_ends():
    table = fit()
    assert set(table["basis"]) == {"published"}
    days = ["2020-03-01", "2020-06-01", "2020-07-17", "2022-01-29"]
    assert list(table.loc[days, "mean_days"]) == pytest.approx([13.9886, 13.9886, 11.07145, 10.3833])


def test_shrinking_moments_is_shrinking_histograms():
    lags = np.arange(1, 61)
    own, national = np.random.default_rng(0).dirichlet(np.ones(60), 2)

    def moments(histogram):
        return histogram @ lags, np.sqrt(np.cov(lags, aweights=histogram, ddof=0))

    # A quarter of the 138 days of 100 cases.
    day = fit(windows(3450, *moments(own)), windows(10**5, *moments(national))).iloc[300]
    assert day["region_weight"] == pytest.approx(0.25)
    assert (day["mean_days"], day["sd_days"]) == pytest.approx(moments(0.25 * own + 0.75 * national))


def test_rows_are_set_against_the_cases_from_62_days_before_to_75_after():
    table = fit(windows(10, 3, 2), windows(10**5, 9, 5), cases=1000.0 * (np.arange(700) == 300))
    assert list(np.flatnonzero(table["region_weight"] < 1)) == list(range(300 - 75, 300 + 63))


def test_a_region_with_an_empty_histogram_gets_the_national_one():
    own = windows(0, np.nan, np.nan).assign(coverage_rows=5000)
    assert set(fit(own, windows(10**5, 9, 5))["mean_days"]) == {9}


def test_a_change_of_basis_is_gradual_and_never_uses_a_thin_window():
    national = windows(np.where(np.arange(700) < 50, 5000, 4999), 4, 3)
    table = fit(national=national)
    assert list(table["basis"].iloc[[0, 49, 50]]) == ["line_list", "blend", "published"]
    assert table["mean_days"].iloc[:80].diff().max() == pytest.approx((13.9886 - 4) / BLEND_DAYS)


@pytest.mark.parametrize(("delay", "days"), [(ONSET, -3), (ONSET, 0), (ONSET, 21), (REPORT, 1), (REPORT, 60)])
def test_a_list_with_one_delay_throughout_still_gives_a_distribution(delay, days):
    constant = windows(10**5, days, 0, delay=delay)
    pmf = fit(constant, constant, delay=delay)["probabilities"].iloc[0]
    # The discretisation rounds down, so half of the mass may fall on the day before.
    assert pmf @ np.arange(delay.first_day, delay.last_day + 1) == pytest.approx(days, abs=0.51)


def test_the_authors_gammas_give_the_authors_probabilities(real_data):
    folder = real_data / "reference" / "lobay"
    moments = pd.read_csv(folder / "lobay_delay_moments.csv")
    pmfs = pd.read_csv(folder / "lobay_delay_pmfs.csv").set_index(["delay", "state", "date", "days"])
    theirs = pmfs["probability"].unstack()
    for delay in (ONSET, REPORT):
        gammas = moments.set_index(["delay", "state", "date"]).reindex(theirs.index).loc[delay.name]
        ours = discretise(delay, gammas["gamma_shape"].to_numpy(), gammas["gamma_scale"].to_numpy())
        assert len(ours) >= 30
        # Their shapes and scales are stored to six figures.
        np.testing.assert_allclose(
            ours, theirs.loc[delay.name].loc[:, delay.first_day : delay.last_day], atol=2e-6
        )
