from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from models_py.deconvolution.cases import deconvolve_cases
from models_py.deconvolution.incubation import incubation_pmf
from models_py.deconvolution.settings import PAPER, DeconvolutionSettings

DAY = np.arange(260)
INFECTIONS = 5000 * np.exp(-(((DAY - 110) / 25) ** 2) / 2)
INCUBATION = pd.DataFrame(
    {"variant": ["Other", "Delta"], "gamma_shape": [3.05, 8.16], "gamma_scale": [1.95, 0.45]}
)
REPORT_PMF = stats.binom.pmf(np.arange(61), 60, np.linspace(0.3, 0.05, 260)[:, None])
ONSET_PMF = np.tile(stats.binom.pmf(np.arange(25), 24, 0.25), (260, 1))


def spread(events, pmf, first_lag=0):
    seen = np.zeros(400)
    for day, (count, chances) in enumerate(zip(events, pmf, strict=True)):
        seen[day : day + len(chances)] += count * chances
    return seen[-first_lag:][:260]


ONSETS = np.convolve(INFECTIONS, incubation_pmf(3.05, 1.95))[:260]
SPECIMENS = spread(ONSETS, ONSET_PMF, -3)
CASES = np.random.default_rng(0).poisson(spread(SPECIMENS, REPORT_PMF)).astype(float)


def deconvolve(cases=CASES, delta_share=0.0, incubation=INCUBATION, **choices):
    days = len(cases)
    shares = pd.DataFrame({"Other": 1 - delta_share, "Delta": delta_share}, index=range(days))
    choices = {"conserve_cases": True, "score_on": "reports", "with_onset": False} | choices
    return deconvolve_cases(cases, REPORT_PMF[:days], ONSET_PMF[:days], shares, incubation, **choices)


def gap(estimate, truth):
    return np.abs(estimate - truth).sum() / truth.sum()


def test_a_simulated_wave_is_recovered_at_every_stage():
    found = deconvolve(with_onset=True)
    # Poisson noise is about 2% a day. The reports lie more than half of their total away from the infections.
    assert gap(CASES, INFECTIONS) > 0.5
    assert gap(found.by_specimen, SPECIMENS) < 0.02
    assert gap(found.by_onset, ONSETS) < 0.02
    assert gap(found.by_variant["Other"], INFECTIONS) < 0.03
    assert (found.by_variant["Delta"] == 0).all()
    assert found.fallbacks == 0


def test_while_delays_shorten_only_the_conserving_matrix_keeps_the_total():
    def total(conserve_cases):
        found = deconvolve(delta_share=special.expit((DAY - 120) / 10), conserve_cases=conserve_cases)
        return found.by_variant.sum(axis=None) / CASES.sum()

    # The ridge takes 0.1% at each of the two stages.
    assert total(True) == pytest.approx(0.998, abs=0.003)
    assert total(False) > 1.04


def test_a_steep_wave_does_not_leak_into_the_weeks_before_it():
    infections = 1000 + 30_000 * np.exp(-(((DAY - 190) / 10) ** 2) / 2)
    onsets = np.convolve(infections, incubation_pmf(3.05, 1.95))[:260]
    expected = spread(spread(onsets, ONSET_PMF, -3), REPORT_PMF) * np.resize([1.2] * 5 + [0.5] * 2, 260)
    rng = np.random.default_rng(0)

    def bias_before(settings, runs):
        """Each day's relative error, from 70 to 30 days before the peak, averaged over the noise."""
        choices = {"score_on": settings.score_on, "case_noise": settings.case_noise}
        # A day's noise is 20%, and weekends report under half of what weekdays do.
        noisy = rng.poisson(expected * rng.gamma(25, 1 / 25, (runs, 260)))
        found = np.mean([deconvolve(cases, **choices).by_variant["Other"] for cases in noisy], axis=0)
        return (found / infections - 1)[120:160]

    # One run's error has an sd of up to 0.08, so three standard errors of 16 runs are 0.06. Flattening cycles
    # of four weeks makes the curve ring even without noise: by 0.06 upwards, then by 0.35 downwards.
    bias = bias_before(DeconvolutionSettings(), runs=16)
    assert bias.max() < 0.06 + 0.06
    assert bias.min() > -0.35 - 0.06
    paper = bias_before(DeconvolutionSettings(**PAPER), runs=1)
    assert paper.max() > 0.12
    assert paper.min() < -0.9


def test_reports_that_are_held_up_for_days_on_end_make_no_waves():
    cases = 1000 * (1 + 0.15 * np.sin(2 * np.pi * DAY / 16))
    found = deconvolve(cases, score_on="reports", case_noise="poisson").by_variant["Other"]
    assert found[60:200].to_numpy() == pytest.approx(1000, rel=0.1)


@pytest.mark.parametrize("first_day", [100, 257, 260])
def test_a_variant_infects_nobody_before_its_first_day(first_day):
    share = 0.5 * (first_day <= DAY)
    found = deconvolve(CASES + 500, share, first_days={"Delta": first_day}, case_noise="poisson")
    delta = found.by_variant["Delta"]
    assert not delta[:first_day].any()
    # A share that starts at a half, as no real one does, has specimens that nothing can explain.
    assert delta.sum() == pytest.approx(found.by_specimen @ share, rel=0.15)


def test_a_negative_day_cancels_the_excess_before_it():
    # A floor of cases keeps the sign constraint, which adds to totals, out of the comparison.
    cases = spread(SPECIMENS + 2000, REPORT_PMF)
    corrected = cases + 40_000 * (DAY == 125) - 40_000 * (DAY == 126)
    totals = [deconvolve(series).by_specimen[:220].sum() for series in (corrected, cases)]
    # Taking the negative day as zero would add 4%.
    assert totals[0] == pytest.approx(totals[1], rel=0.01)


@pytest.mark.parametrize("level", [0.0, -1.0])
def test_a_series_with_no_cases_gives_zeros_without_a_solve(level):
    found = deconvolve(np.full(60, level), with_onset=True)
    assert not (found.by_specimen.any() or found.by_onset.any() or found.by_variant.any(axis=None))
    assert found.solves == 0


@pytest.mark.parametrize("day", [0, 130, 259])
def test_a_single_case_needs_no_fallback(day):
    found = deconvolve(1.0 * (day == DAY), score_on="estimate")
    assert np.isfinite(found.by_variant).all(axis=None)
    assert found.fallbacks == 0


def test_cvxpy_gives_the_same_curve_from_end_to_end():
    fast, reference = (deconvolve(CASES[80:130], solver=name).by_specimen for name in ("banded", "cvxpy"))
    # An objective right to 1e-6 places x to about its root.
    assert gap(fast, reference) < 1e-3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cases": CASES[:29]}, "at least 30 days of cases, and has 29"),
        ({"cases": np.where(DAY == 5, np.nan, CASES)}, "cases have missing"),
        ({"cases": np.ones(261)}, "cover 260 days and the cases 261"),
        ({"incubation": INCUBATION[:1]}, "No incubation period for Delta"),
    ],
)
def test_bad_input_is_refused_with_its_reason(arguments, message):
    with pytest.raises(ValueError, match=message):
        deconvolve(**arguments)


def test_ohio_agrees_with_the_authors_curves(real_data):
    dates = pd.date_range("2020-03-01", "2023-03-01")
    folder = real_data / "reference" / "lobay"

    def ohio(frame, columns, values):
        rows = frame[frame["state"] == "OH"]
        return rows.pivot_table(values, pd.to_datetime(rows["date"]), columns, aggfunc="sum")

    def pmf(delay, lags):
        stored = ohio(delays[delays["delay"] == delay], "days", "probability").reindex(
            columns=lags, fill_value=0
        )
        return stored.reindex(dates).interpolate(limit_direction="both").to_numpy()

    delays = pd.read_csv(folder / "lobay_delay_pmfs.csv")
    reports = pd.read_csv(next((real_data / "data" / "covidcast").glob("*.csv")), parse_dates=["time_value"])
    found = deconvolve_cases(
        reports[reports["geo_value"] == "OH"].set_index("time_value").loc[dates, "value"].to_numpy(),
        pmf("specimen_to_report", range(61)),
        pmf("onset_to_specimen", range(-3, 22)),
        ohio(pd.read_parquet(folder / "variant_proportions.parquet"), "variant", "proportion"),
        pd.read_csv(files("dbt_project") / "seeds" / "incubation_periods.csv"),
        conserve_cases=False,
        score_on="estimate",
        with_onset=True,
    )
    theirs = ohio(pd.read_parquet(folder / "deconvolution_stages.parquet"), "stage", "cases")
    ours = {"specimen": found.by_specimen, "onset": found.by_onset, "infection": found.by_variant.sum(axis=1)}
    for stage, curve in ours.items():
        # Their delays are stored for six dates only, and their own rerun moved daily figures by 8%.
        assert gap(np.asarray(curve), theirs[stage].to_numpy()) < 0.12
    assert found.fallbacks == 0
