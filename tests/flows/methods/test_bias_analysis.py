"""The bias analysis from its settings to its tables, and its results beside the authors'."""

import datetime
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from flows.errors import UserError
from flows.methods.base import Run
from flows.methods.bias_analysis import FITTING
from flows.settings import load_settings
from models_py.checks.evidence import Evidence
from models_py.checks.verdict import check_fit

DAYS = pd.date_range("2020-04-10", "2020-04-25")
SAMPLE = "samples/covid_tracking/api-daily-2020-05-05.csv"
# The Monte Carlo error of the one published run, on the median and the two bounds.
TOLERANCES = np.array([0.04, 0.09, 0.05])


@pytest.fixture
def estimate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def submit(label, function, *arguments):
        return SimpleNamespace(result=lambda: function(*arguments))

    def run(inputs, bias=(), **flags):
        quick = {"published_scenarios": False, "prior_draws": 20_000, "draws": 1000}
        settings = load_settings(None, {"bias_analysis": quick | dict(bias), **flags})
        return {fit.region: fit for fit in FITTING.estimate(Run(settings, inputs, submit))}

    return run


@pytest.fixture
def inputs():
    """A and B make up P. X has no parent."""
    steps = np.arange(1, len(DAYS) + 1)
    reports = pd.DataFrame(
        {
            "date": DAYS,
            "cumulative_cases": 200 * steps,
            "cumulative_tests": 2000 * steps,
            "pending_tests": 500,
        }
    )
    return {
        "regions": pd.DataFrame(
            {"region": list("ABXP"), "parent": ["P", "P", None, None], "population": [9e6, 1e6, 5e5, 1e7]}
        ),
        "reports": pd.concat([reports.assign(region=region) for region in "ABX"], ignore_index=True),
    }


def headline(fit):
    return fit.tables["summary"].set_index("quantity").loc["cumulative_infections"]


@pytest.mark.parametrize(
    ("as_of", "through", "last", "status"),
    [(None, 25, 18, "ok"), (None, 12, 12, "ok"), (22, None, 22, "warning"), (22, 15, 15, "ok")],
)
def test_only_as_of_gives_a_later_date_and_it_is_flagged(estimate, inputs, as_of, through, last, status):
    bias = {"as_of": datetime.date(2020, 4, as_of)} if as_of else {}
    fits = estimate(inputs, bias, through=through and datetime.date(2020, 4, through))
    assert set(fits) == set("ABP")
    for fit in fits.values():
        fit = check_fit(fit, Evidence(), FITTING.assumes)
        assert (headline(fit)["as_of"].day, fit.diagnostics.status) == (last, status)
        assert fit.tables["days"]["is_extrapolated"].sum() == max(last - 18, 0)
        assert ("spring 2020" in str(fit.diagnostics.reason)) == (status == "warning")


def test_a_region_has_the_same_numbers_alone_and_then_there_is_no_total(estimate, inputs):
    alone = estimate(inputs, regions=["B"])
    assert set(alone) == {"B"}
    pd.testing.assert_frame_equal(alone["B"].tables["daily"], estimate(inputs)["B"].tables["daily"])


def test_a_total_with_an_extra_member_says_so_and_counts_its_people(estimate, inputs):
    total = estimate(inputs, {"extra_members": {"P": ["X"]}})["P"]
    assert headline(total)["population"] == 10_500_000
    assert total.tables["split"]["covers"].item() == "A, B, X"
    assert "includes X" in total.diagnostics.reason


def test_pending_tests_count_only_when_asked(estimate, inputs):
    fits = [estimate(inputs, {"count_pending_tests": count})["A"] for count in (False, True)]
    assert [fit.tables["days"]["reported_tests"].iloc[-1] for fit in fits] == [18_000, 18_500]


def test_a_region_with_more_cases_than_tests_fails_and_the_total_lacks_it(estimate, inputs):
    inputs["reports"].loc[inputs["reports"]["region"] == "B", "cumulative_cases"] = 100_000
    fits = estimate(inputs)
    assert fits["B"].diagnostics.status == "failed"
    assert (fits["P"].diagnostics.regions_lacking, headline(fits["P"])["population"]) == ("B", 9e6)


def test_without_reports_each_region_says_why_it_was_skipped(estimate, inputs):
    fits = estimate(inputs | {"reports": inputs["reports"][:0]})
    assert fits["A"].diagnostics.status == "skipped"
    assert "bias_analysis.as_of" in fits["A"].diagnostics.reason


def test_contradictory_priors_fail_their_scenario_alone(estimate, inputs):
    clash = {
        "mild_share_infected": {"lower": 0.25, "upper": 0.3},
        "symptomatic_share_untested": {"upper": 0.001},
    }
    halved = {"sensitivity": {"mean": 0.43, "sd": 0.08, "lower": 0.2}}
    scenarios = [{"name": "clash", "priors": clash}, {"name": "halved", "priors": halved}]
    table = estimate(inputs, {"scenarios": scenarios})["P"].tables["scenarios"].set_index("scenario")
    assert "contradict" in table.loc["clash", "reason"]
    # Sensitivity divides the estimate; its median is only roughly halved.
    ratios = table["cumulative_infections"] / table.loc["base", "cumulative_infections"]
    assert ratios.tolist() == pytest.approx([1, np.nan, 2], rel=0.05, nan_ok=True)
    assert {fit.diagnostics.status for fit in estimate(inputs, {"priors": clash}).values()} == {"failed"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("priors.sensitivity = {mean = 0.9, sd = 0.4}", "priors.sensitivity, no Beta prior .* below 0.3"),
        ("priors.sensitivity.mean = 80", "such as 0.8 for 80%"),
        ("priors.sensitivity.upper = 0.5", "lower below upper"),
        ("priors.sensitivity.lower = 0", "no better than chance"),
        ("priors.sensitivity.average = 0.8", "average is not a setting"),
        ("priors.alpha.mean = 0.8", "no prior named 'alpha'; choose from"),
        ("scenarios = [{name = 'base', correlation = 0.1}]", "two scenarios are named 'base'"),
        ("scenarios = [{name = 'x'}]", "changes nothing"),
        ("scenarios = [{name = 'x', correlation = 1}]", "between -1 and 1"),
        ("scenarios = [{name = 'x', priors.sensitivity.sd = 0.9}]", "scenario 'x', in priors.sensitivity"),
    ],
)
def test_impossible_settings_are_refused_with_their_place(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(f"[bias_analysis]\n{text}\n")
    with pytest.raises(UserError, match=f"mine.toml, bias_analysis.*{message}"):
        load_settings(tmp_path / "mine.toml", {})


@pytest.fixture(scope="module")
def published(real_data):
    return pd.read_csv(real_data / "reference/wu_2020.csv", index_col="state")


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_other_seeds_also_give_the_published_states(estimate, published, seed):
    states = published.drop("US").rename_axis("region").reset_index()
    reports = states.rename(columns={"positive": "cumulative_cases", "tests": "cumulative_tests"})
    inputs = {
        "regions": states.assign(parent=None),
        "reports": reports.assign(date=pd.Timestamp("2020-04-18"), pending_tests=0),
    }
    fits = estimate(inputs, {"prior_draws": 100_000, "draws": 10_000}, seed=seed, preset="paper")
    ours = np.array(
        [headline(fits[state])[["estimate", "lower", "upper"]] for state in states["region"]], float
    )
    assert (abs(ours / states[["median", "lower", "upper"]].to_numpy() - 1) < TOLERANCES).all()


@pytest.mark.slow
def test_a_refresh_with_the_paper_preset_gives_the_published_figures(
    real_data, real_sources, published, quick_refresh, query, tmp_path
):
    sources = "--data", real_sources("census"), "--source", f"covid_tracking={real_data / SAMPLE}"
    quick_refresh(tmp_path, *sources, "--methods", "bias_analysis", "--preset", "paper")
    warehouse = tmp_path / "undercount.duckdb"

    rows = query(
        warehouse,
        """
        select region, reported_cases, reported_tests, population,
            cumulative_infections, cumulative_infections_lower, cumulative_infections_upper
        from marts.bias_summary where fit_status = 'ok' and as_of = '2020-04-18'
        """,
    )
    ours = pd.DataFrame(rows, columns=["state", *published.columns]).set_index("state")
    assert len(ours) == 52 + 1
    errors = (ours.loc[published.index] / published - 1).abs()
    assert (errors[["positive", "tests", "population"]] == 0).all(axis=None)
    assert (errors[["median", "lower", "upper"]] < TOLERANCES).all(axis=None)

    # The split is published in whole percentages, and the ratios are known to two decimals from plain draws.
    [split] = query(
        warehouse, "select testing_share, accuracy_share from marts.bias_summary where region = 'US'"
    )
    assert split == pytest.approx((0.86, 0.14), abs=0.01)
    ratios = query(
        warehouse, "select ratio_to_base from marts.bias_scenarios where region = 'US' order by position"
    )
    assert np.ravel(ratios) == pytest.approx([1, 0.96, 0.88, 1, 1, 1.79, 1, 0.99], rel=0.03)
    [(weeks,)] = query(warehouse, "select count(distinct region) from marts.infections_weekly")
    assert weeks == len(ours)
