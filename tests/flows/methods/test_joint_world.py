"""Countries, in a made-up world whose truth is known, and in the real one."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from benchmarks.joint.simulated import CALENDAR
from flows.methods import joint, joint_world
from flows.methods.base import JobFailed, Run
from flows.reuse.job_cache import job_key
from flows.settings import Settings
from models_py.joint.settings import JointSettings
from models_py.joint.tables import mode_and_draws
from models_py.results import no_estimates
from models_py.world import validation
from models_py.world.total import world_tables
from tests import made_world
from tests.dbt_project.without_dbt import cleaned
from tests.flows.methods.in_process import fitted, inputs_of

pytestmark = pytest.mark.slow

BEFORE_OMICRON = "2021-11-13"
FITTED = sorted(set(made_world.REGIONS) - {"TKM"})


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The truth, and the inputs of a world that has these countries alone."""
    folder = tmp_path_factory.mktemp("world")
    truth = made_world.write(folder)
    inputs = inputs_of(cleaned(data=folder, world=True), "joint")
    places = inputs["countries"][inputs["countries"]["region"].isin(made_world.REGIONS)]
    return truth, inputs | {
        "countries": places,
        "world": inputs["world"].assign(population=places["population"].sum()),
    }


@pytest.fixture(scope="module")
def run_of(made):
    """Jobs are reused by their arguments, as in a refresh. ``ran`` gains the labels of the others."""
    results = {}

    def run(regions=(), broken=(), ran=None, **changed):
        def submit(label, function, *arguments):
            def result():
                if label in broken:
                    raise JobFailed("It ran out of memory.")
                if (key := job_key(function, arguments)) not in results:
                    results[key] = function(*arguments)
                    (ran if ran is not None else []).append(label)
                return results[key]

            return SimpleNamespace(result=result)

        settings = Settings(regions=regions, world=True, joint=JointSettings(folds=2))
        return Run(settings, made[1] | changed, submit)

    return run


@pytest.fixture(scope="module")
def estimate(run_of):
    return lambda **changes: {fit.region: fit for fit in joint.estimate(run_of(**changes))}


@pytest.fixture(scope="module")
def fits(estimate):
    return estimate()


def weekly(fit, quantity="ever_infected_share"):
    rows = fit.tables["weekly"]
    return rows[rows["quantity"] == quantity].set_index("week_ending")[["estimate", "lower", "upper"]]


def basis_on(fit, day):
    rows = fit.tables["bases"]
    return rows[rows["first_week"] <= day].iloc[-1]


def surveys_with(made, region, share):
    rows = made[1]["country_surveys"]
    return rows.assign(positive_share=rows["positive_share"].mask(rows["region"] == region, share))


def test_the_truth_is_found_although_poor_countries_report_few_of_their_deaths(made, fits):
    found = pd.DataFrame({region: weekly(fits[region]).loc["2021-03-06"] for region in FITTED}).T
    truth = made[0].loc["2021-03-06", FITTED]
    assert np.exp(abs(np.log(found["estimate"] / truth)).median()) < 1.2
    assert truth.between(found["lower"], found["upper"]).sum() >= len(FITTED) - 1
    assert weekly(fits["NZL"]).loc[BEFORE_OMICRON, "estimate"] < 0.01


def test_a_place_that_cannot_be_fitted_says_why_and_the_world_names_it(fits):
    assert (fits["TKM"].diagnostics.status, fits["WORLD"].diagnostics.regions_lacking) == ("skipped", "TKM")
    assert "not reported a single case" in fits["TKM"].diagnostics.reason


def test_the_caveat_says_what_the_level_rests_on_and_how_far_such_countries_were_missed(fits):
    own, borrowed, late = (
        basis_on(fits[region], day)
        for region, day in (("KEN", "2020-10-03"), ("FRA", "2020-10-03"), ("FRA", "2022-03-05"))
    )
    assert [each["basis"] for each in (own, borrowed, late)] == [
        "own surveys",
        "other surveys",
        "assumptions",
    ]
    predictions = pd.concat(
        fits[region].tables["country_predictions"].assign(region=region) for region in made_world.SURVEYED
    )
    assert f"a factor of {np.exp(validation.misses(predictions).median()):.1f}." in borrowed["caveat"]
    assert "Too few surveys measure Omicron" in late["caveat"]
    assert "Omicron" not in borrowed["caveat"]


def test_a_countrys_surveys_move_its_estimate_but_not_its_held_out_predictions(made, estimate, fits):
    changed = estimate(country_surveys=surveys_with(made, "DEU", 0.3))
    assert (
        weekly(changed["DEU"]).loc["2020-10-03", "estimate"]
        > 2 * weekly(fits["DEU"]).loc["2020-10-03", "estimate"]
    )

    def predicted(each, region):
        return each[region].tables["country_predictions"].drop(columns="positive_share")

    assert set(predicted(fits, "DEU")["method"]) == {"joint", "scaled_deaths"}
    pd.testing.assert_frame_equal(predicted(changed, "DEU"), predicted(fits, "DEU"))
    assert not predicted(changed, "ESP").equals(predicted(fits, "ESP"))


def test_no_one_is_infected_for_the_first_time_twice_whatever_the_surveys_say(made, estimate):
    everyone = made[1]["country_surveys"].assign(positive_share=1.0)
    for region, fit in estimate(country_surveys=everyone).items():
        if region != "TKM":
            infections, first = (
                mode_and_draws(fit.tables, name) for name in ("infections", "first_infections")
            )
            assert np.isfinite(infections).all()
            assert ((first >= 0) & (first <= infections)).all()
            assert (
                first.sum(axis=0, dtype=float).max() <= 1.00001 * fit.tables["summary"]["population"].iloc[0]
            )


def test_surveys_of_omicron_set_its_level_in_countries_that_have_none(made, estimate, fits):
    rows = made[1]["country_surveys"]
    later = rows.drop_duplicates("region", keep="last").assign(
        survey="Later", survey_date=pd.Timestamp("2022-04-23"), positive_share=0.97
    )
    changed = estimate(country_surveys=pd.concat([rows, later], ignore_index=True))

    def in_omicron(each):
        infections = weekly(each["FRA"], "infections")["estimate"]
        return infections["2022-01-01":].sum() / infections[:"2021-12-01"].sum()

    assert in_omicron(changed) > 1.2 * in_omicron(fits)
    late = basis_on(changed["FRA"], "2022-03-05")
    assert late["basis"] == "other surveys"
    assert "Too few surveys measure Omicron" not in late["caveat"]


def test_the_world_is_the_sum_within_each_draw_and_its_countries_err_together(fits):
    def by_draw(region):
        return mode_and_draws(fits[region].tables, "infections")[:60].sum(axis=0, dtype=float)

    parts = np.array([by_draw(region) for region in FITTED])
    np.testing.assert_allclose(by_draw("WORLD"), parts.sum(axis=0), rtol=1e-5)
    together = np.corrcoef(np.log(parts[:, 1:]))[np.triu_indices(len(parts), 1)]
    assert together.mean() > 0.1


def test_the_worlds_people_are_its_countries_even_after_one_has_ended(made, estimate):
    counts = made[1]["country_counts"].query("region != 'ESP' or week_ending < '2021-03-01'")
    fits = estimate(country_counts=counts)

    def people(region, quantity):
        return weekly(fits[region], quantity)["estimate"] * fits[region].tables["summary"]["population"][0]

    twice, lately = (
        pd.DataFrame({region: people(region, quantity) for region in FITTED})
        for quantity in ("reinfected_share", "recently_infected_share")
    )
    np.testing.assert_allclose(
        people("WORLD", "reinfected_share"), twice.ffill().sum(axis=1), rtol=1e-4, atol=1
    )
    of_spain = (people("WORLD", "recently_infected_share") - lately.drop(columns="ESP").sum(axis=1)).round(-4)
    last = lately["ESP"].last_valid_index()
    assert of_spain[last] == pytest.approx(lately["ESP"][last], rel=0.01)
    assert of_spain[last + pd.Timedelta(weeks=13)] > 0 == of_spain[last + pd.Timedelta(weeks=26)]


def test_a_country_that_is_a_total_gives_the_world_its_members_people(run_of, fits):
    parts = ("BRA", "NZL")
    total = replace(fits["US"], diagnostics=replace(fits["US"].diagnostics, members=parts))
    national = run_of().inputs["country_surveys"]

    def people(members):
        tables, _ = world_tables(members, national, CALENDAR, JointSettings(), 0, fits)
        shares = tables["weekly"].query("quantity == 'recently_infected_share'")["estimate"]
        return shares.to_numpy()[:100] * tables["summary"]["population"][0]

    np.testing.assert_allclose(people([total]), people([fits[name] for name in parts]), rtol=1e-5, atol=1)


def test_naming_regions_changes_no_number(estimate, fits):
    named = estimate(regions=("NAM",))
    assert [region for region, fit in named.items() if fit.has_estimates] == ["NAM"]
    pd.testing.assert_frame_equal(named["NAM"].tables["weekly"], fits["NAM"].tables["weekly"])


def test_the_us_of_the_states_stands_and_counts_towards_the_world(run_of, fits):
    # A total has no undercount factor once any of its states has stopped reporting cases.
    tables = fits["BRA"].tables | {
        "weekly": fits["BRA"].tables["weekly"].query("quantity != 'undercount_factor'")
    }
    run, of_states = run_of(), replace(fits["BRA"], region="US", tables=tables)
    world = joint_world.fit_world(run)
    both = {fit.region: fit for fit in joint_world.with_world(run, world, [of_states])}
    assert both["US"].tables["weekly"] is of_states.tables["weekly"]

    def total(fit):
        return weekly(fit, "cumulative_infections").loc[BEFORE_OMICRON, "estimate"]

    assert total(both["WORLD"]) - total(fits["WORLD"]) == pytest.approx(
        total(of_states) - total(fits["US"]), rel=1e-4
    )
    cases = run.inputs["country_counts"].query("stream == 'cases' and week_ending <= @BEFORE_OMICRON")
    cases = cases.groupby("region")["count"].sum()
    assert total(both["WORLD"]) / weekly(both["WORLD"], "undercount_factor").loc[
        BEFORE_OMICRON, "estimate"
    ] == pytest.approx(cases.sum() - cases["US"] + cases["BRA"])
    skipped = no_estimates("US", "skipped", "It has no reports.")
    assert total(next(joint_world.with_world(run, world, [skipped]))) == total(fits["US"])


def test_only_the_changed_countrys_waves_are_fitted_again(made, estimate, fits):
    counts, ran = made[1]["country_counts"], []
    estimate(ran=ran, country_counts=counts.assign(count=counts["count"] * (1 + (counts["region"] == "NAM"))))
    assert ran == ["NAM", f"levels of {FITTED[0]} to {FITTED[-1]}"]


def test_a_job_that_breaks_fails_only_what_rests_on_it(estimate):
    one, every = estimate(broken=("NAM",)), estimate(broken=("calibration",))
    assert [region for region, fit in one.items() if fit.diagnostics.status == "failed"] == ["NAM"]
    assert one["WORLD"].diagnostics.regions_lacking == "NAM, TKM"
    assert not any(fit.has_estimates for fit in every.values())
    assert every["NAM"].diagnostics.reason == "The calibration of all countries failed. It ran out of memory."


def test_with_no_survey_at_all_the_level_is_an_assumption_with_a_wide_interval(made, estimate, fits):
    unaided = estimate(country_surveys=made[1]["country_surveys"][:0])
    assert basis_on(unaided["NAM"], "2020-10-03")["basis"] == "assumptions"

    def width(each):
        row = weekly(each["NAM"]).loc["2020-10-03"]
        return row["upper"] / row["lower"]

    assert width(unaided) > 3 * width(fits)


@pytest.fixture(scope="module")
def real(real_sources):
    data = real_sources("who", "who_excess", "serotracker")
    models = cleaned(data=data, world=True)
    return fitted(models, "joint", Settings(data=data, world=True)), models["int_countries"].set_index(
        "region"
    )


def test_the_real_world_is_estimated_and_is_believable(real):
    fits, places = real
    assert fits.keys() == set(places.index)
    assert sum(fit.has_estimates for fit in fits.values()) > 180
    assert {fit.diagnostics.status for fit in fits.values()} == {"ok", "warning", "skipped"}
    assert all(fit.diagnostics.reason for fit in fits.values())
    ever = {
        region: weekly(fit).loc[BEFORE_OMICRON, "estimate"]
        for region, fit in fits.items()
        if fit.has_estimates
    }
    assert 0.55 < ever["IND"] < 0.92
    assert ever["CHN"] < 0.03
    assert ever["NZL"] < 0.01
    assert ever["NGA"] > 0.5
    assert max(ever.values()) < 0.95
    # The WHO's file lacks Uzbekistan's reports of 2020.
    assert "It reported no case or death from 2020-01-04" in fits["UZB"].diagnostics.reason
    # South Korea's reports end in zeros, and India's dwindle.
    assert weekly(fits["KOR"], "infections")["estimate"].iloc[-1] > 10_000
    assert "too few to believe" in fits["IND"].diagnostics.reason


def test_real_countries_are_predicted_without_their_surveys(real):
    fits, places = real
    rows = pd.concat(
        fit.tables["country_predictions"].assign(region=region)
        for region, fit in fits.items()
        if "country_predictions" in fit.tables
    ).query("method == 'joint'")
    misses = validation.misses(rows)
    assert len(misses) >= 30
    assert np.exp(misses.median()) <= 1.7
    assert np.exp(misses[places.loc[misses.index, "income_group"] != "High income"].median()) <= 1.8
    held = rows["positive_share"].between(rows["predicted_share_lower"], rows["predicted_share_upper"])
    assert 0.88 <= held.mean() <= 0.98
