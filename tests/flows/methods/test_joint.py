from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from benchmarks.joint.simulated import seed, with_assays
from flows.demo_files.scenario import POPULATIONS
from flows.methods import checks, joint
from flows.methods.base import JobFailed, Run
from flows.settings import Settings
from models_py.joint.settings import JointSettings
from models_py.simulation.country import simulate_country

pytestmark = pytest.mark.slow

# Two provinces make a country. EMPTY has no reports.
PARENTS = {"R001": "NORTH", "R002": "NORTH", "R003": "SOUTH", "NORTH": "ALL", "SOUTH": "ALL"}
DISTRICTS = ["R001", "R002", "R003"]


@pytest.fixture(scope="module")
def inputs():
    country = simulate_country(3, regions=3, days=420)
    people = country.populations.to_dict() | {"EMPTY": 1_000}
    people |= {"NORTH": people["R001"] + people["R002"], "SOUTH": people["R003"]}
    people["ALL"] = people["NORTH"] + people["SOUTH"]
    regions = pd.DataFrame({"region": list(people), "population": people.values()})
    counts = country.counts.assign(is_by_report_date=country.counts["is_by_report_date"].eq(True))
    antibodies = with_assays(country.surveys).query("kind == 'antibody'")
    return {
        "regions": regions.assign(parent=regions["region"].map(PARENTS)),
        "own_regions": regions[["region"]],
        "counts": counts.fillna({"is_by_report_date": False}).astype({"is_by_report_date": bool}),
        "releases": pd.DataFrame(),
        "wastewater": pd.DataFrame(
            columns=["region", "site", "method", "date", "concentration", "population_served"]
        ),
        "covariates": country.covariates,
        "surveys": with_assays(country.surveys),
        "age_surveys": pd.concat(
            [antibodies.assign(youngest=0, oldest=17), antibodies.assign(youngest=18, oldest=120)]
        ),
        "calendar": seed("epidemic_calendar"),
        "ages": country.ages,
        "older": pd.DataFrame({"region": ["R001", "R002"], "share_over_65": [0.03, 0.03]}),
        "countries": regions[["region"]][:0],
        "calibrations": regions[["region"]][:0],
        "calibrated_ages": country.ages[:0],
        "on_request": regions[["region"]][:0],
        checks.STEPS: pd.DataFrame(columns=["region", "stream", "date"]),
        "counties": pd.DataFrame(columns=["region"]),
        "county_cases": pd.DataFrame(columns=["week_ending"]),
        "county_ages": country.ages[:0],
    }


@pytest.fixture(scope="module")
def estimate(inputs):
    def run(regions=(), broken=(), **changed):
        def submit(label, function, *arguments):
            def result():
                if label in broken:
                    raise JobFailed("It ran out of memory.")
                return function(*arguments)

            return SimpleNamespace(result=result)

        settings = Settings(regions=regions, joint=JointSettings(draws=100, kept_draws=100, folds=2))
        return {fit.region: fit for fit in joint.estimate(Run(settings, inputs | changed, submit))}

    return run


@pytest.fixture(scope="module")
def fits(estimate):
    return estimate()


def test_totals_at_every_depth_are_summed_within_each_draw(fits):
    def draws(*regions):
        return sum(fits[region].tables["draws"]["infections"] for region in regions)

    np.testing.assert_allclose(draws("NORTH"), draws("R001", "R002"), rtol=1e-5)
    np.testing.assert_allclose(draws("ALL"), draws(*DISTRICTS), rtol=1e-5)


def test_a_region_without_reports_is_skipped_with_its_reason(fits):
    assert fits["EMPTY"].diagnostics.status == "skipped"
    assert "0 weekly reports" in fits["EMPTY"].diagnostics.reason


def test_the_share_over_65_stands_in_for_ages_that_are_unknown(inputs):
    run = Run(Settings(), inputs | {"ages": inputs["ages"].query("region == 'R001'")}, None)
    by_ages, by_share, unknown = joint.joint_data(run, DISTRICTS).regions["age_ifr"]
    assert by_ages > 0.005
    assert by_share == pytest.approx(0.002, rel=0.1)
    assert np.isnan(unknown)


def test_choosing_a_region_changes_none_of_its_numbers(fits, estimate):
    for name, table in estimate(regions=("R002",))["R002"].tables.items():
        pd.testing.assert_frame_equal(table, fits["R002"].tables[name])


def test_every_survey_is_predicted_from_nothing_of_its_region(fits, estimate, inputs):
    surveys = inputs["surveys"]
    assert sum(len(fits[region].tables["survey_predictions"]) for region in DISTRICTS) == len(surveys)
    doubled = surveys["positive_share"] * np.where(surveys["region"] == "R002", 2, 1)
    changed = estimate(surveys=surveys.assign(positive_share=doubled))

    def predicted(found, region):
        return found[region].tables["survey_predictions"].filter(like="predicted").to_numpy()

    np.testing.assert_allclose(predicted(changed, "R002"), predicted(fits, "R002"))
    assert not np.allclose(predicted(changed, "R001"), predicted(fits, "R001"))


def test_a_broken_fold_warns_its_own_regions_and_keeps_their_estimates(estimate):
    fits = estimate(broken=["fold 2"])
    assert fits["R002"].diagnostics.status == "warning"
    assert "out of memory" in fits["R002"].diagnostics.reason
    assert fits["R002"].has_estimates
    assert fits["R001"].diagnostics.status == "ok"


def test_a_broken_fit_fails_every_region_and_total(estimate):
    fits = estimate(broken=["all regions"])
    assert {name for name, fit in fits.items() if fit.diagnostics.status == "failed"} == {*PARENTS, "ALL"}


def test_the_demos_days_add_up_to_its_weeks(demo_warehouse, query):
    [(regions, worst)] = query(
        demo_warehouse,
        """
        select count(distinct region), max(abs(days.infections - weeks.infections))
        from (
            select region, date + (6 - dayofweek(date))::integer as week_ending, sum(infections) as infections
            from marts.infections_daily where method = 'joint' group by all
        ) as days
        left join (from marts.infections_weekly where method = 'joint') as weeks using (region, week_ending)
        """,
    )
    assert regions == len(POPULATIONS) + 1
    assert worst < 1


def test_the_demos_counties_add_up_to_their_states_and_nothing_is_below_its_cases(demo_warehouse, query):
    [(counties, worst)] = query(
        demo_warehouse,
        """
        select max(members), max(abs(summed / cumulative_infections - 1))
        from (
            select parent as region, week_ending, count(*) as members, sum(cumulative_infections) as summed
            from marts.answers where level = 'county' group by all
        )
        inner join marts.answers using (region, week_ending)
        where cumulative_infections > 100
        """,
    )
    assert counties > 1
    assert worst < 0.01
    assert not query(
        demo_warehouse, "from marts.answers where cumulative_infections_lower < cumulative_cases"
    )


@pytest.fixture(scope="module")
def warehouse(real_data, undercount, quick_refresh, tmp_path_factory):
    """The real files, refreshed without their last four weeks and then with them."""
    folder, flags = tmp_path_factory.mktemp("joint"), ("--data", real_data / "data", "--methods", "joint")
    undercount(folder, "refresh", *flags, "--through", "2026-07-18")
    quick_refresh(folder, *flags)
    return folder / "undercount.duckdb"


def test_four_more_real_weeks_hardly_move_earlier_years(warehouse, query):
    moves = query(
        warehouse,
        """
        select region, max(abs(new / old - 1))
        from (
            select
                region,
                sum(infections) filter (run_id = 1) as old,
                sum(infections) filter (run_id = 2) as new
            from marts.answers_history where week_ending < '2026-01-01' group by region, year(week_ending)
        )
        group by region
        """,
    )
    assert dict(moves)["US"] <= 0.01
    assert max(dict(moves).values()) <= 0.02


def test_real_states_are_mostly_ok_and_admit_few_of_their_infections(warehouse, query):
    [(states, most)] = query(
        warehouse,
        """
        select count(distinct region), max(admitted_share)
        from marts.infections_weekly inner join marts.regions using (region)
        where parent = 'US' and fit_status = 'ok'
        """,
    )
    assert states >= 45
    assert most <= 0.12


def test_ohios_visits_hold_its_infections_up_when_its_admissions_drop_out(warehouse, query):
    """From 21 March to 4 April 2026 its admissions fall from 157 to 15, and its visits by a third."""
    [(before,), (after,)] = query(
        warehouse,
        "select infections from marts.answers "
        "where region = 'OH' and week_ending in ('2026-03-14', '2026-03-28') order by week_ending",
    )
    assert 0.5 < after / before < 0.8


def test_ohio_has_this_weeks_trend_and_forecasts_that_allow_for_late_reports(warehouse, query):
    [(prevalence, chance)] = query(
        warehouse,
        "select prevalence, chance_rising from marts.answers "
        "where region = 'OH' order by week_ending desc limit 1",
    )
    assert 0 < prevalence < 0.02
    assert 0 < chance < 1
    [(final_over_first,)] = query(
        warehouse,
        """
        select value / reported from marts.forecasts
        inner join marts.joint_streams using (region, stream, week_ending)
        where region = 'US' and stream = 'admissions' and horizon = -1 and quantile_level = 0.5
        """,
    )
    assert 1.03 < final_over_first < 1.25


def test_puerto_rico_is_estimated_without_its_vaccine_antibodies_and_outside_the_us_total(warehouse, query):
    rows = "from marts.answers where week_ending = '2021-07-03'"
    [(share, basis)] = query(warehouse, f"select ever_infected_share, basis {rows} and region = 'PR'")
    # Its donors were 11% positive then. Its laboratories found 75%, with an assay that vaccines trigger.
    assert 0.08 < share < 0.2
    assert basis == "own surveys"
    sums = "sum(infections) filter (parent = 'US'), sum(infections) filter (region = 'US')"
    [(states, nation)] = query(warehouse, f"select {sums} {rows}")
    assert states == pytest.approx(nation, rel=1e-4)


def test_real_states_stored_draws_have_their_estimate_as_their_median(warehouse, query):
    [(worst,)] = query(
        warehouse,
        """
        select max(abs(middle / infections - 1))
        from (select region, week_ending, median(infections) as middle from marts.joint_draws group by all)
        inner join marts.answers using (region, week_ending)
        where level = 'state' and week_ending >= '2020-04-01'
        """,
    )
    assert worst < 0.01


def test_real_surveys_are_predicted_better_than_by_scaled_cases(warehouse, query):
    most = {"commercial_late": 0.1, "donor_2022": 0.07, "donor_areas": 0.2, "commercial_early": 0.27}
    for series, target in most.items():
        [(error, baseline, coverage)] = query(
            warehouse,
            "select median_abs_error, scaled_cases_median_abs_error, coverage from marts.scorecard "
            f"where method = 'joint' and yardstick = '{series}'",
        )
        assert error <= min(target, baseline), series
        assert 0.88 <= coverage <= 0.99, series
    [(share,)] = query(
        warehouse,
        "select ever_infected_share from marts.answers where region = 'NY' and week_ending = '2020-04-11'",
    )
    assert 0.1 < share < 0.18
