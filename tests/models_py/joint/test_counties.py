from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.joint.simulated import counties_of, joint_data
from models_py.joint.counties import county_courses, fit_counties
from models_py.joint.fit import fit_together
from models_py.joint.local_waves import Areas
from models_py.joint.settings import JointSettings
from models_py.joint.sharing import share_out
from models_py.simulation.country import simulate_counties, simulate_country

SETTINGS = JointSettings(draws=100, kept_draws=100)
SIZES = [200, 3_000, 8_000, 20_000, 20_000, 50_000, 100_000]
PRISON, SILENT, PAIRED = "R001-002", "R001-003", ["R001-004", "R001-005"]


@pytest.fixture(scope="module")
def state():
    country = simulate_country(5, regions=1, days=770)
    data = joint_data(country)
    parent = fit_together(data, {}, SETTINGS, 0).parent("R001", data.weeks[-1])
    return simulate_counties(country, "R001", SIZES), parent


@pytest.fixture(scope="module")
def awkward(state):
    """One county has twice as many cases as people, one reports nothing, and two report together."""
    simulated, _ = state
    counts = simulated.counts[simulated.counts["region"] != SILENT].copy()
    is_prison = (counts["region"] == PRISON) & (counts["stream"] == "cases")
    counts.loc[is_prison, "count"] *= 2 * SIZES[1] / counts.loc[is_prison, "count"].sum()
    counts["region"] = counts["region"].replace(PAIRED, "district")
    keys = ["region", "stream", "week_ending", "weeks"]
    counts = counts.groupby(keys, as_index=False).agg({"count": "sum", "is_by_report_date": "first"})
    counties = counties_of("R001", replace(simulated, counts=counts))
    counties.places.loc[SILENT, ["reporting_unit", "note"]] = None, "It has no reports."
    counties.places.loc[PAIRED, "reporting_unit"] = "district"
    return counties


@pytest.fixture(scope="module")
def courses(state, awkward):
    return {county: course for county, course, _ in county_courses(awkward, state[1], SETTINGS, 0)}


@pytest.fixture(scope="module")
def fits(state, awkward):
    return {fit.region: fit for fit in fit_counties(awkward, state[1], SETTINGS, 0)}


def total(fit):
    return fit.tables["summary"].set_index("quantity").loc["cumulative_infections"]


def test_counties_add_up_to_their_state_in_every_week_and_draw(state, courses):
    parent = state[1]
    np.testing.assert_allclose(
        sum(each.infections for each in courses.values()), parent.infections, rtol=1e-4
    )
    first = sum(each.first_infections for each in courses.values())
    np.testing.assert_allclose(first.sum(axis=0), parent.first_infections.sum(axis=0), rtol=0.02)


def test_no_draw_is_below_the_cases_or_above_the_people(courses):
    for course in courses.values():
        assert (course.infections.cumsum(axis=0, dtype=float) >= np.nan_to_num(course.cases)[:, None]).all()
        assert course.first_infections.sum(axis=0, dtype=float).max() <= course.population * 1.00001


def test_more_cases_than_people_is_said(fits):
    assert fits[PRISON].diagnostics.status == "warning"
    assert "6,000 cases among 3,000 residents" in fits[PRISON].diagnostics.reason
    assert fits["R001-007"].diagnostics.status == "ok"


@pytest.mark.parametrize("county", [SILENT, *PAIRED])
def test_a_county_without_reports_of_its_own_is_wide_and_marked(fits, county):
    own, large = total(fits[county]), total(fits["R001-007"])
    assert [check.name for check in fits[county].checks if not check.passed] == ["own_reports"]
    assert own["lower"] > 0
    assert own["upper"] / own["lower"] > large["upper"] / large["lower"]


def test_a_state_whose_counties_report_nothing_is_shared_by_population(state):
    counties = counties_of("R001", replace(state[0], counts=state[0].counts[:0]))
    shares = [
        total(fit)["estimate"] / total(fit)["population"]
        for fit in fit_counties(counties, state[1], SETTINGS, 0)
    ]
    np.testing.assert_allclose(shares, shares[0], rtol=1e-4)


def test_counties_follow_their_own_epidemics(state):
    simulated, parent = state
    truth = simulated.truth.pivot(index="week_ending", columns="region", values="infections")
    truth = truth.reindex(parent.grounds.weeks, fill_value=0)
    found = county_courses(counties_of("R001", simulated), parent, SETTINGS, 0)
    fitted = pd.DataFrame(
        {county: course.infections[:, 0] for county, course, _ in found}, parent.grounds.weeks
    )
    true_shares, shares = (each.div(each.sum(axis=1), axis=0) for each in (truth, fitted))
    by_population = simulated.populations / simulated.populations.sum()
    error, baseline = (
        abs(each - true_shares).mul(truth.sum(axis=1), axis=0).sum().sum() for each in (shares, by_population)
    )
    assert error < 0.8 * baseline


@pytest.mark.parametrize("quantity", ["recently_infected_share", "reinfected_share"])
def test_counties_recover_who_was_infected_lately_and_twice(state, fits, quantity):
    own = [county for county in fits if county not in (PRISON, SILENT, *PAIRED)]
    truth = state[0].truth.set_index(["week_ending", "region"]).loc["2022-04-02", quantity][own]
    rows = pd.concat({county: fits[county].tables["weekly"] for county in own}).droplevel(1)
    found = rows[(rows["quantity"] == quantity) & (rows["week_ending"] == "2022-04-02")]
    assert truth.between(found["lower"], found["upper"]).sum() >= len(own) - 1
    assert np.corrcoef(truth, found["estimate"])[0, 1] > 0.8
    for fit in fits.values():
        columns = fit.tables["weekly"].set_index(["quantity", "week_ending"])[["estimate", "lower", "upper"]]
        assert (columns.loc[quantity] <= columns.loc["ever_infected_share"]).all(axis=None)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.integers(0, 10_000), st.floats(0, 1))
def test_shares_keep_their_bounds_and_add_up(seed, how_full):
    rng = np.random.default_rng(seed)
    weights, least, room = rng.lognormal(0, 2, (3, 6, 4))
    wanted = (least + how_full * room).sum(axis=0)
    shares = share_out(weights, wanted, least, least + room)
    np.testing.assert_allclose(shares.sum(axis=0), wanted)
    assert ((shares >= least - 1e-9) & (shares <= least + room + 1e-9)).all()


LAST_REPORT = 70
EARLY, LATE, BUSY, ALONE = ["R001-004", "R001-005"], ["R001-006"], ["R001-007"], "R001-003"


@pytest.fixture(scope="module")
def ended(state):
    """Reports end early. Of three areas, one then has a wave of its own, and one always has many visits."""
    simulated, parent = state
    weeks, rng = parent.grounds.weeks, np.random.default_rng(0)
    counts = simulated.counts[simulated.counts["week_ending"] <= weeks[LAST_REPORT]]
    wave = 0.8 * np.exp(-(((np.arange(len(weeks)) - LAST_REPORT - 25) / 5) ** 2))
    areas = []
    for members, share in ((EARLY, 0.01 * np.exp(np.roll(wave, 1))), (LATE, 0.01), (BUSY, 0.04)):
        shares = rng.binomial(5000, share, len(weeks)) / 5000
        rows = pd.DataFrame({"area": members[0], "week_ending": weeks, "visit_share": shares})
        areas += [rows[LAST_REPORT - 20 :].assign(region=county) for county in members]
    return replace(counties_of("R001", replace(simulated, counts=counts)), visits=pd.concat(areas)), wave


def departures_of(state, counties):
    """Each county's log ratio to its state, by week and draw."""
    people = state[0].populations.sum()
    return {
        county: np.log(course.infections / state[1].infections * people / course.population + 1e-20)
        for county, course, _ in county_courses(counties, state[1], SETTINGS, 0)
    }


@pytest.fixture(scope="module")
def departures(state, ended):
    return departures_of(state, ended[0])


def test_counties_go_on_to_their_states_last_week_and_add_up(state, departures):
    shares = sum(np.exp(each) * state[0].populations[county] for county, each in departures.items())
    np.testing.assert_allclose(shares[LAST_REPORT - 20 :], state[0].populations.sum(), rtol=1e-4)


def test_visits_give_an_areas_timing_and_not_its_level(ended, departures):
    wave, later = ended[1], slice(LAST_REPORT + 12, None)
    found = (departures[EARLY[0]] - departures[BUSY[0]])[later, 0]
    assert np.corrcoef(found, wave[later])[0, 1] > 0.9
    assert np.ptp(found) == pytest.approx(0.8, abs=0.2)
    assert abs((departures[BUSY[0]] - departures[LATE[0]])[-10:, 0].mean()) < 0.3


def test_without_visits_a_county_is_less_sure_and_its_earlier_weeks_are_the_same(state, ended, departures):
    without = departures_of(state, replace(ended[0], visits=ended[0].visits[:0]))
    alone, seen = (
        (each[LATE[0]] - each[BUSY[0]])[LAST_REPORT + 12 :, 1:].std(axis=1).mean()
        for each in (without, departures)
    )
    assert alone > 1.05 * seen
    np.testing.assert_array_equal(without[LATE[0]][: LAST_REPORT + 1], departures[LATE[0]][: LAST_REPORT + 1])


def test_an_area_counts_once_however_many_counties_repeat_it(state, ended):
    counties, weeks = ended[0], state[1].grounds.weeks
    people = counties.places["population"]
    merged = people.drop(EARLY[1]).mask(lambda each: each.index == EARLY[0], people[EARLY].sum())
    twice = Areas.of(counties.visits, people, weeks)
    once = Areas.of(counties.visits[counties.visits["region"] != EARLY[1]], merged, weeks)
    np.testing.assert_allclose(twice.expected, once.expected)
    assert twice.expected[0, -1] == pytest.approx(5000 * 0.01, rel=0.5)


def test_zeros_are_counts_in_a_small_area_and_no_report_in_a_large_one():
    weeks, rng = pd.date_range("2024-01-06", periods=80, freq="7D"), np.random.default_rng(1)
    sizes = pd.Series({"small": 40, "large": 4000, "other": 9000})
    shares = pd.DataFrame(rng.binomial(sizes, 0.02, (80, 3)) / sizes.to_numpy(), weeks, sizes.index)
    shares.loc[weeks[60:], "large"] = 0
    visits = shares.rename_axis(index="week_ending", columns="area").stack().reset_index(name="visit_share")
    areas = Areas.of(visits.assign(region=visits["area"]), sizes, weeks)
    assert (shares["small"] == 0).sum() > 20 and areas.is_seen(0).all()
    assert areas.is_seen(1).tolist() == [True] * 60 + [False] * 20


def test_the_caveat_says_what_each_week_follows(state, ended):
    counties, weeks = ended[0], state[1].grounds.weeks
    visits = counties.visits[
        (counties.visits["area"] != LATE[0]) | (counties.visits["week_ending"] < weeks[-5])
    ]
    fits = {fit.region: fit for fit in fit_counties(replace(counties, visits=visits), state[1], SETTINGS, 0)}

    def caveat(county, week):
        return fits[county].tables["bases"].set_index("first_week")["caveat"].asof(weeks[week])

    assert "by its own reports" in caveat(LATE[0], LAST_REPORT)
    assert "follows the emergency visits" in caveat(LATE[0], LAST_REPORT + 1)
    assert "only follows its state" in caveat(LATE[0], -5)
    assert "only follows its state" in caveat(ALONE, LAST_REPORT + 1)
    newest = set(fits[ALONE].tables["weekly"].query("week_ending == @weeks[-1]")["quantity"])
    assert {"prevalence", "chance_rising"} <= newest and "undercount_factor" not in newest
