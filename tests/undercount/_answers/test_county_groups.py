"""Groups of counties, from what is kept of their draws, beside all the draws that the fit made."""

from dataclasses import replace
from itertools import combinations

import duckdb
import numpy as np
import pandas as pd
import pytest

from benchmarks.joint.simulated import counties_of, joint_data
from models_py.joint.counties import county_courses, fit_counties
from models_py.joint.fit import fit_together
from models_py.joint.present import chances_rising
from models_py.joint.settings import JointSettings
from models_py.joint.tables import headline_quantities, mode_and_interval
from models_py.simulation.country import simulate_counties, simulate_country
from undercount._answers import draws, sums
from undercount._answers.answers import rows_of
from undercount._answers.groups import Group
from undercount._answers.places import Place

pytestmark = pytest.mark.slow
SETTINGS = JointSettings(draws=200, kept_draws=200)
STATE, SIZES = "R001", [2_000, 20_000, 30_000, 50_000, 100_000]
COUNTIES = [f"{STATE}-{number:03}" for number in range(1, len(SIZES) + 1)]
GROUPS = [*combinations(COUNTIES[:4], 2), COUNTIES[1:]]
QUANTITIES = (
    *("infections", "cumulative_infections", "ever_infected_share"),
    *("recently_infected_share", "reinfected_share", "prevalence"),
)


@pytest.fixture(scope="module")
def made():
    """The counties' reports end in 2021, so that the later weeks are drawn in the other way."""
    country = simulate_country(5, regions=1, days=840)
    data = joint_data(country)
    whole = fit_together(data, {}, SETTINGS, 0)
    simulated = simulate_counties(country, STATE, SIZES)
    simulated = replace(simulated, counts=simulated.counts.query("week_ending < '2022-01-01'"))
    arguments = counties_of(STATE, simulated), whole.parent(STATE, data.weeks[-1]), SETTINGS, 0
    courses = {county: course for county, course, _ in county_courses(*arguments)}
    return data.weeks, courses, [whole.fits[STATE], *fit_counties(*arguments)]


@pytest.fixture(scope="module")
def connection(made):
    """The tables that a refresh would store of them."""
    _, courses, fits = made

    def stored(name):
        return pd.concat(fit.tables[name].assign(region=fit.region) for fit in fits if name in fit.tables)

    weekly = stored("weekly").astype({"quantity": str})
    answers = weekly.pivot(
        index=["region", "week_ending"], columns="quantity", values=["estimate", "lower", "upper"]
    )
    answers.columns = [f"{name}_{end}".removesuffix("_estimate") for end, name in answers]
    regions = pd.DataFrame(
        {"region": [STATE, *courses], "population": [0, *(each.population for each in courses.values())]}
    )
    regions = regions.assign(
        level=["state"] + ["county"] * len(courses), parent=[None] + [STATE] * len(courses)
    )
    answers = answers.reset_index().merge(regions)
    answers = answers.assign(
        method="joint", interval_level=0.95, fit_status="ok", basis="assumptions", caveat=""
    )
    answers = answers.assign(as_of=None, method_label="", includes_reinfections=True, cumulative_cases=None)
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.execute("create schema marts; create schema estimates; create schema meta")
        connection.execute("create table meta.runs (started_at timestamp)")
        connection.from_df(regions).create("marts.regions")
        for name, rows in {
            "marts.answers": answers,
            "marts.joint_draws": stored("draws"),
            "estimates.joint_county_draws": stored("county_draws"),
        }.items():
            connection.from_df(rows).select("* replace (week_ending::date as week_ending)").create(name)
        draws.create_macro(connection)
        yield connection


def together(courses, group):
    first, *others = (courses[county] for county in group)
    return sum(others, first)


@pytest.mark.parametrize(
    ("first", "last"),
    [("2020-03-01", "2020-12-31"), ("2021-07-01", "2021-10-31"), ("2021-12-01", "2022-03-31")],
)
def test_a_period_s_interval_is_within_a_tenth_of_the_width_that_all_draws_give(
    made, connection, first, last
):
    weeks, courses, _ = made
    for group in GROUPS:
        _, lower, upper = mode_and_interval(
            together(courses, group).infections[(weeks >= first) & (weeks <= last)].sum(axis=0)
        )
        query = "select sum(infections) from marts.draws_of(?, ?, ?) group by draw"
        totals = [total for (total,) in connection.execute(query, [group, first, last]).fetchall()]
        found = draws.bounds_of(totals, 0.95)
        assert found[1] - found[0] == pytest.approx(upper - lower, rel=0.1)
        assert found == pytest.approx((lower, upper), abs=0.1 * (upper - lower))


@pytest.mark.parametrize("week", ["2021-01-02", "2021-09-04", "2022-03-05"])
def test_a_week_s_intervals_are_within_a_tenth_of_the_widths_that_all_draws_give(made, connection, week):
    weeks, courses, _ = made
    for group in GROUPS:
        course, at = together(courses, group), weeks.get_loc(week)
        places = Group([Place(each, each, each, "county", STATE, each, None) for each in group])
        rows = rows_of(connection, "from marts.answers where region in ? and week_ending = ?", [group, week])
        row, true = sums.summed(connection, places, rows), headline_quantities(course)
        for name in QUANTITIES:
            estimate, lower, upper = true[name][:, at]
            # Prevalence is not quite linear in infections, so its sum over counties differs a little.
            assert row[name] == pytest.approx(estimate, rel=1e-2 if name == "prevalence" else 1e-3)
            assert row[f"{name}_upper"] - row[f"{name}_lower"] == pytest.approx(upper - lower, rel=0.1), name
        assert row["chance_rising"] == pytest.approx(chances_rising(course.infections)[at], abs=0.1)


def test_adding_bounds_would_fail_these_tests(made):
    _, courses, _ = made
    widths = [np.ptp(mode_and_interval(courses[each].infections[-5])) for each in COUNTIES[1:4]]
    assert sum(widths) > 1.15 * np.ptp(mode_and_interval(together(courses, COUNTIES[1:4]).infections[-5]))


@pytest.mark.parametrize(
    ("regions", "last", "fault"),
    [
        ([COUNTIES[0], "39049"], "2021-02-01", "39049 has no draws"),
        (["nowhere"], "2021-02-01", "nowhere has no draws"),
        ([STATE, COUNTIES[0]], "2021-02-01", f"{COUNTIES[0]} lies within {STATE}"),
        ([COUNTIES[0]], "2023-01-01", f"{COUNTIES[0]} has draws only for the weeks ending"),
        ([STATE], "2020-12-01", "last_day is before"),
    ],
)
def test_the_recipe_stops_at_a_place_or_week_that_is_missing(connection, regions, last, fault):
    with pytest.raises(duckdb.Error, match=fault):
        connection.execute(
            "select count(*) from marts.draws_of(?, '2021-01-01', ?)", [regions, last]
        ).fetchall()
