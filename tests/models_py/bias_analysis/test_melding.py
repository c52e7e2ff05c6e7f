"""Priors and melding, against direct calculations."""

import numpy as np
import pytest
from scipy import special, stats

from models_py.bias_analysis.melding import correlated, even_uniforms, kernel_density, meld
from models_py.bias_analysis.priors import PUBLISHED_PRIORS, PriorChange, changed
from models_py.bias_analysis.truncated_beta import TruncatedBeta


@pytest.fixture(scope="module")
def melded():
    return meld(PUBLISHED_PRIORS, 0.0, 100_000, 10_000, seed=0)


@pytest.mark.parametrize("name", PUBLISHED_PRIORS)
def test_tabulated_quantiles_invert_the_truncated_distribution(name):
    prior, levels = PUBLISHED_PRIORS[name], np.linspace(0.01, 0.9, 50)
    cdf = stats.beta(*prior.shapes).cdf
    reached = (cdf(TruncatedBeta(prior).quantile(levels)) - cdf(prior.lower)) / (
        cdf(prior.upper) - cdf(prior.lower)
    )
    # A tenth of the share that one of 10,000 draws stands for.
    assert reached == pytest.approx(levels, abs=1e-5)


def test_mean_and_sd_describe_the_beta_before_it_is_cut():
    assert PUBLISHED_PRIORS["sensitivity"].shapes == pytest.approx((4.2, 1.05))


def test_the_binned_kernel_density_matches_the_direct_one():
    shares = np.random.default_rng(0).beta(5, 2, 2000)
    bandwidth = 1.8 * min(shares.std(ddof=1), stats.iqr(shares) / 1.34) * 2000**-0.2
    direct = stats.norm.pdf(shares[:, None], shares, bandwidth).mean(axis=1)
    # Binning moves a point by under a hundredth of the bandwidth.
    assert kernel_density(shares) == pytest.approx(direct, rel=0.01)


def test_the_copula_has_the_correlation_asked_for_and_uniform_margins():
    first, second, _ = even_uniforms(np.random.default_rng(0), 10_000)
    joined = correlated(first, second, 0.8)
    # Both are several standard errors of 10,000 random draws.
    assert np.corrcoef(special.ndtri([first, joined]))[0, 1] == pytest.approx(0.8, abs=0.01)
    assert stats.kstest(joined, "uniform").statistic < 0.015


def test_melding_moves_the_means_to_those_of_the_published_recipe(melded):
    table = melded.densities
    means = {
        name: np.average(rows["value"], weights=rows["melded_density"])
        for name, rows in table.groupby("parameter")
    }
    expected = {
        "symptomatic_share_untested": 0.056,
        "symptomatic_positivity_ratio": 0.904,
        "mild_positivity_ratio": 0.055,
        "mild_share_infected": 0.486,
        "sensitivity": 0.859,
    }
    # The figures come from plain Monte Carlo, to three decimals.
    assert {name: means[name] for name in expected} == pytest.approx(expected, abs=0.002)
    assert melded.effective_draws == pytest.approx(9500, rel=0.03)


def test_every_density_integrates_to_one(melded):
    for _, rows in melded.densities.groupby("parameter"):
        areas = rows[["prior_density", "melded_density"]].sum() * rows["value"].diff().mean()
        assert areas.tolist() == pytest.approx([1, 1])


def test_a_prior_with_no_chance_in_its_range_is_refused():
    priors = changed(PUBLISHED_PRIORS, {"sensitivity": PriorChange(mean=0.2, sd=0.01)})
    with pytest.raises(ValueError, match="sensitivity gives no chance to its range"):
        meld(priors, 0.0, 1000, 1000, seed=0)
