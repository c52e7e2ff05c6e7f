"""The order of the deconvolution's jobs, and its results beside the authors'."""

import datetime
from types import SimpleNamespace

import duckdb
import numpy as np
import pandas as pd
import pytest

from flows.errors import UserError
from flows.methods import deconvolution
from flows.methods.base import JobFailed, Run
from flows.methods.deconvolution import FITTING
from flows.settings import Settings, load_settings
from models_py.deconvolution.settings import DeconvolutionSettings
from models_py.deconvolution.stages import Stages, deconvolve_region

DAYS = pd.date_range("2020-05-01", "2020-12-31")


def stages_of(reported, deconvolved):
    by_variant = deconvolved.to_frame("Other")
    by_stage = {"reported_cases": reported, "cases_by_specimen_date": reported, "cases_by_onset_date": np.nan}
    return Stages(pd.DataFrame(by_stage), by_variant, by_variant * 0 + 1, pd.DataFrame(), 0, 0, 0.0)


def estimate(inputs, regions=(), broken=(), deconvolved=None, **settings):
    """Run the method inline, taking the cases as already deconvolved: the solver has tests of its own."""

    def job(label, function, arguments):
        if label in broken:
            raise JobFailed("The worker died.")
        if function is not deconvolve_region:
            return function(*arguments)
        cases = arguments[0] if deconvolved is None else deconvolved[label]
        return stages_of(arguments[0].loc[cases.index], cases)

    def submit(label, function, *arguments):
        return SimpleNamespace(result=lambda: job(label, function, arguments))

    unused = dict.fromkeys(FITTING.queries, pd.DataFrame(columns=["region"]))
    chosen = Settings(regions=tuple(regions), deconvolution=DeconvolutionSettings(**settings))
    return {fit.region: fit for fit in deconvolution.estimate(Run(chosen, unused | inputs, submit))}


@pytest.fixture(scope="module")
def inputs():
    """A to D have cases and surveys, E has no surveys and F no cases. Only A has admissions."""
    rounds = pd.date_range("2020-07-01", "2020-12-01", freq="14D")
    shares = np.linspace(0.02, 0.07, len(rounds)) + np.random.default_rng(0).normal(0, 0.002, len(rounds))
    survey = pd.DataFrame({"survey": "donor", "date": rounds, "positive_share": shares, "sample_size": 5000})
    cases = pd.DataFrame({"date": DAYS, "new_cases": 100 + np.arange(len(DAYS))})
    return {
        "regions": pd.DataFrame(
            {
                "region": list("ABCDEFP"),
                "parent": [*"PPPPPP", None],
                "population": [*[1e6] * 4, 1e4, 1e4, 4.02e6],
                "ascertainment": 0.4,
            }
        ),
        "cases": pd.concat(cases.assign(region=region) for region in "ABCDE"),
        "surveys": pd.concat(survey.assign(region=region) for region in "ABCD"),
        "admissions": pd.DataFrame({"region": "A", "date": DAYS, "admissions": 0.05 * cases["new_cases"]}),
        "emergence": pd.DataFrame(columns=["variant", "emergence_date"]),
        "reinfections": pd.DataFrame({"date": DAYS[:0], "reinfection_share": []}),
    }


@pytest.fixture(scope="module")
def everyone(inputs):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deconvolution, "MIN_POOLED_REGIONS", 4)
        return estimate(inputs)


def pooled_regions(fit):
    return fit.tables["parameters"]["pooled_regions"].iloc[0]


def test_all_regions_pool_their_parameters_and_give_a_total_that_names_what_it_lacks(everyone):
    assert pooled_regions(everyone["A"]) == 4
    assert everyone["E"].diagnostics.status == "skipped"
    assert everyone["P"].diagnostics.regions_lacking == "E, F"


def test_a_few_regions_use_the_published_parameters_and_give_no_total(inputs):
    fits = estimate(inputs, "BF")
    assert list(fits) == ["F", "B"]
    assert "no reported cases" in fits["F"].diagnostics.reason
    assert pooled_regions(fits["B"]) is None
    assert pooled_regions(estimate(inputs)["B"]) is None
    assert pooled_regions(estimate(inputs, "BC", pooling="regions")["B"]) == 2


def test_an_omitted_region_is_fitted_only_when_asked_for_without_the_rest(inputs):
    assert estimate(inputs, omitted_regions=("D",))["P"].diagnostics.regions_lacking == "D, E, F"
    assert estimate(inputs, "D", omitted_regions=("D",))["D"].has_estimates


def test_a_broken_job_fails_its_own_region_only(inputs):
    fits = estimate(inputs, "BC", broken="B")
    assert (fits["B"].diagnostics.status, fits["C"].diagnostics.status) == ("failed", "ok")


def test_results_run_from_the_setting_to_the_last_report(inputs):
    dates = estimate(inputs, "B", results_from=datetime.date(2020, 6, 10))["B"].tables["days"]["date"]
    assert (dates.min(), dates.max()) == (pd.Timestamp("2020-06-10"), DAYS[-1])


def test_no_day_is_deconvolved_that_cannot_hold_an_infection_of_the_results(inputs):
    def last_day(**choices):
        settings = DeconvolutionSettings(results_through=datetime.date(2020, 8, 1), **choices)
        return deconvolution.reported_cases(Run(Settings(deconvolution=settings), inputs, None), "A").index[
            -1
        ]

    assert last_day() == pd.Timestamp("2020-08-01") + pd.Timedelta(days=21 + 21 + 60)
    assert last_day(follow_up=False) == DAYS[-1]


def test_a_fit_fills_the_declared_columns_and_needs_admissions_only_for_two_tables(everyone):
    assert FITTING.tables.keys() - everyone["B"].tables.keys() == {"correlations", "hospitalisation"}
    for name in FITTING.tables.keys() - {"delays"}:
        assert set(everyone["A"].tables[name]) == set(FITTING.tables[name]), name


def test_results_outside_the_cases_are_refused(tmp_path):
    config = tmp_path / "undercount.toml"
    config.write_text("[deconvolution]\nresults_from = 2020-01-01\n")
    with pytest.raises(UserError, match="within the cases"):
        load_settings(config, {})


@pytest.fixture(scope="module")
def real_inputs(real_data, quick_refresh, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    quick_refresh(folder, "--data", real_data / "data", "--methods=deconvolution", "--regions=MT")
    with duckdb.connect(folder / "undercount.duckdb", read_only=True) as connection:
        return {name: connection.execute(query).df() for name, query in FITTING.queries.items()}


@pytest.fixture(scope="module")
def real_fits(real_inputs):
    def submit(label, function, *arguments):
        return SimpleNamespace(result=lambda: function(*arguments))

    run = Run(Settings(regions=("FL", "NY", "TX")), real_inputs, submit)
    return {fit.region: fit.tables for fit in deconvolution.estimate(run)}


@pytest.mark.slow
@pytest.mark.parametrize("state", ["FL", "NY", "TX"])
def test_omicron_stays_out_of_the_autumn_of_2021(real_fits, state):
    days = real_fits[state]["days"].set_index("date")
    # Scaling finds so few missed cases in New York's winter that its late November is the higher.
    for column in ["deconvolved_cases"] if state == "NY" else ["deconvolved_cases", "infections"]:
        assert days[column]["2021-11-01":].max() < days[column]["2020-11-01":"2021-02-28"].max()
    assert not days.loc[real_fits[state]["summary"]["as_of"], "is_extrapolated"].any()
    early = real_fits[state]["variants"].query("variant == 'Omicron' and date < '2021-11-01'")
    assert len(early) and not early["infection_share"].any()


@pytest.mark.slow
def test_new_yorks_share_ever_infected_takes_in_its_first_wave(real_fits):
    daily = real_fits["NY"]["daily"].set_index(["quantity", "date"])
    # Its two surveys of July 2020 found 8% and 23%.
    assert 0.08 < daily.loc[("ever_infected_share", "2020-09-01"), "estimate"] < 0.25


@pytest.mark.slow
def test_the_authors_cases_give_the_authors_ratios(real_data, real_inputs):
    reference = pd.read_csv(real_data / "reference/lobay/infections_daily.csv", parse_dates=["date"])
    theirs = reference.pivot(index="date", columns="state")
    states = list(theirs["deconvolved_cases"])
    paper = vars(load_settings(None, {"preset": "paper"}).deconvolution)

    fits = estimate(real_inputs, states, deconvolved=theirs["deconvolved_cases"], **paper)

    assert len(states) == 8
    for state in states:
        ours = fits[state].tables["ratios"]
        # Their optimiser stopped at another point near the same mode.
        np.testing.assert_allclose(ours["infections_per_case"], theirs["inverse_ratio"][state], rtol=0.005)
        variance = theirs["inverse_ratio_variance"][state]
        np.testing.assert_allclose(ours["infections_per_case_variance"], variance, rtol=0.005)
