import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

from models_py.deconvolution.admissions import hospitalisation_ratios, lag_correlations, weekly_mean
from models_py.deconvolution.infections import Infections

DATES = pd.date_range("2020-06-01", periods=120)
SIGNAL = pd.Series(np.random.default_rng(0).poisson(20, len(DATES)), DATES, dtype=float)


def test_a_mean_is_shorter_at_the_ends_and_missing_beside_a_gap():
    means = weekly_mean(pd.DataFrame({"x": [*range(9), np.nan]}))["x"]
    np.testing.assert_allclose(means, [1.5, 2, 2.5, 3, 4, 5, *[np.nan] * 4])


def test_the_best_lag_is_the_one_by_which_admissions_follow():
    table = lag_correlations(0.1 * SIGNAL.shift(13), SIGNAL.to_frame("infections")).set_index("lag_days")
    assert table["correlation"].idxmax() == 13
    assert table.index.tolist() == list(range(1, 26))


@pytest.mark.filterwarnings("ignore::scipy.stats.ConstantInputWarning")
def test_correlations_are_scipys_over_the_complete_pairs_of_each_window():
    admissions = pd.Series(np.random.default_rng(1).poisson(1, len(DATES)), DATES, dtype=float)
    admissions.iloc[[*range(40), 70, 71]] = np.nan
    series = weekly_mean(pd.DataFrame({"later": admissions, "earlier": SIGNAL}))
    series["earlier"] = series["earlier"].shift(20)
    windows = [series.iloc[max(day - 30, 0) : day + 31].dropna() for day in range(len(DATES))]
    expected = pd.Series([spearmanr(w["later"], w["earlier"]).statistic for w in windows if len(w) > 1])

    row = lag_correlations(admissions, SIGNAL.to_frame("reported_cases")).set_index("lag_days").loc[20]
    assert (row["correlation"], row["days"]) == pytest.approx((expected.mean(), expected.count()))


def test_steady_series_give_their_ratio_to_the_ends_and_none_before_admissions_begin():
    days = pd.DataFrame({"infections": 1000.0, "deconvolved_cases": 250.0, "reported_cases": 250.0}, DATES)
    infections = Infections(days, pd.DataFrame(100.0, DATES, [0]), 1e6)
    table = hospitalisation_ratios(pd.Series(20.0, DATES[40:]).reindex(DATES), infections)
    assert table["date"].min() == DATES[40]
    # The one error is shared by all days, so a sum is as uncertain as a day: 1000 +- 196.
    expected = {"ihr": 0.02, "ihr_lower": 20 / 1196, "ihr_upper": 20 / 804, "chr": 0.08}
    for column, value in expected.items():
        np.testing.assert_allclose(table[column], value, rtol=1e-4)
