from datetime import date

import numpy as np
import pandas as pd
import pytest

from flows import repairs
from flows.catalogue import METHODS
from flows.methods import input_faults
from flows.settings import Backlog
from tests.dbt_project import spoilt
from tests.dbt_project.spoilt import TOTALS
from tests.dbt_project.without_dbt import cleaned

DATA_TESTS = [
    "cleaning_conserves_final_totals",
    "repairs_explain_every_change",
    "weeks_conserve_reports",
    "periods_conserve_cases_and_tests",
]
CASES, DEATHS, TESTS, ADMISSIONS = TOTALS


def table(regions):
    return pd.concat([series.assign(region=region) for region, series in regions.items()])


def worst_error(daily, clean):
    """The largest error of a total on a day with a report, as a share of the final total."""
    both = daily.merge(clean, on="report_date", suffixes=("", "_clean"))
    errors = [
        (both[name] - both[f"{name}_clean"])[both[name.replace("cumulative", "new")].notna()].abs().max()
        / clean[name].max()
        for name in TOTALS
    ]
    return max(errors)


@pytest.fixture(scope="module")
def at_random():
    """Each kind of fault in each measure, in daily and in weekly reports; and the same series unspoilt."""
    rng, clean, given = np.random.default_rng(0), {}, {}
    for spoil in [None, *spoilt.SPOILERS, spoilt.backlog, spoilt.backlog]:
        for every in (1, 7):
            for column in TOTALS:
                region = f"{spoil.__name__ if spoil else 'clean'} {len(clean)} {every} {column}"
                clean[region] = spoilt.clean_series(rng, every)
                given[region] = clean[region].copy()
                if spoil:
                    spoil(rng, given[region], column)
    return cleaned(table(given)), clean


def results_of(at_random, kind):
    models, clean = at_random
    daily, repaired = models["int_reports_daily"], models["data_repairs"]
    for region in (region for region in clean if region.split()[0] == kind):
        days = daily[daily["region"] == region]
        yield region, days, worst_error(days, clean[region]), repaired[repaired["region"] == region]


def test_clean_series_are_not_repaired(at_random):
    assert [(error, len(rows)) for _, _, error, rows in results_of(at_random, "clean")] == [(0, 0)] * 8


@pytest.mark.parametrize("spoil", [each for each in spoilt.SPOILERS if each is not spoilt.backlog])
def test_bad_rows_are_set_aside_and_leave_the_rest_exact(at_random, spoil):
    for region, days, error, rows in results_of(at_random, spoil.__name__):
        assert error < 1e-9, region
        assert rows["is_cause"].any() and (rows["step"] == 0).all(), region
        assert days["report_date"].max() < spoilt.FIRST_DATE + pd.Timedelta(days=spoilt.DAYS), region
        if spoil is not spoilt.standstill:
            assert days["new_cases"].count() >= len(at_random[1][region]) - 11, region


def test_backlogs_over_weeks_are_spread(at_random):
    # One on the steep side of a wave can pass for the wave: docs/cleaning.md says so.
    errors = [error for _, _, error, _ in results_of(at_random, "backlog")]
    assert len(errors) == 24 and np.mean(np.array(errors) < 0.1) >= 0.9


@pytest.mark.parametrize("name", DATA_TESTS)
def test_dbts_data_tests_hold_on_spoilt_series(at_random, name):
    assert at_random[0][name].empty


@pytest.fixture(scope="module")
def named():
    clean = spoilt.clean_series(np.random.default_rng(1))
    kinds = ["spike", "late", "frozen", "corrected", "restarted", "apart", "omicron", "long dip"]
    given = {"clean": clean} | {kind: clean.copy() for kind in kinds}
    given["spike"].loc[100, [CASES, DEATHS, ADMISSIONS]] *= 10
    given["late"].loc[45, "report_date"] += pd.Timedelta(days=365)
    given["frozen"].loc[200:, DEATHS] = clean.loc[200, DEATHS]
    given["corrected"].loc[150:, CASES] -= clean.loc[150, CASES] // 10
    given["restarted"].loc[200:, DEATHS] -= clean.loc[199, DEATHS]
    given["long dip"].loc[120:150, TESTS] //= 10
    for column, weekday in {CASES: 6, DEATHS: 2, TESTS: 3}.items():
        given["apart"][column] = clean[column].where(clean.index % 7 == weekday)
    # Tenfold in 10 days, and halving every week from the peak.
    wave = 30 * np.minimum(np.exp((clean.index - 165) / 4), 0.5 ** ((clean.index - 165) / 7))
    given["omicron"][CASES] = (1000 * (1 + wave.to_numpy())).cumsum().round()
    return given


@pytest.fixture(scope="module")
def models(named):
    return cleaned(table(named))


def of(models, name, region):
    return models[name].query("region == @region").drop(columns="region").reset_index(drop=True)


def test_a_correction_that_lasts_is_kept_and_a_sharp_wave_is_no_backlog(models):
    assert set(of(models, "data_repairs", "corrected")["rule"]) == {"falling_total"}
    assert of(models, "data_repairs", "omicron").empty


def test_a_total_that_comes_back_after_a_month_was_wrong_all_along(models, named):
    assert len(of(models, "int_totals_set_aside", "long dip")) == 31
    assert worst_error(of(models, "int_reports_daily", "long dip"), named["clean"]) == 0


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("int_bias_reports", CASES),
        ("int_demographic_reports", DEATHS),
        ("int_case_counts", "new_cases"),
        ("int_sir_days", CASES),
        ("int_joint_counts", "count"),
    ],
)
def test_no_method_sees_a_bad_row(models, name, column):
    clean, spike = (of(models, name, region)[column] for region in ("clean", "spike"))
    assert spike.min() >= 0 and spike.max() == pytest.approx(clean.max(), rel=0.05)


def test_admissions_reach_the_marts_and_the_joint_model_cleaned(models, named):
    day = of(models, "reports_daily", "spike").loc[100]
    assert (
        np.isnan(day["new_admissions"])
        and day["reported_new_admissions"] > named["clean"].loc[100, ADMISSIONS]
    )
    weeks = [
        of(models, "int_joint_counts", each).query("stream == 'admissions'") for each in ("clean", "spike")
    ]
    assert len(weeks[0]) > 30 and weeks[1]["count"].sum() == pytest.approx(weeks[0]["count"].sum())


def test_cases_and_tests_on_different_weekdays_are_both_used(models, named):
    clean = named["clean"].set_index("report_date")
    periods, days = of(models, "int_sir_periods", "apart"), of(models, "int_bias_reports", "apart")
    assert len(periods) == len(days) == 39
    for dates, cases, tests in [
        (periods["end_date"], periods["new_cases"].cumsum(), periods[TESTS]),
        (days["date"], days[CASES], days[TESTS]),
    ]:
        assert cases.tolist() == clean.loc[dates, CASES].tolist()
        assert tests.tolist()[4:] == pytest.approx(clean.loc[dates, TESTS].tolist()[4:], rel=0.05)


def test_a_refresh_names_the_large_repairs(models):
    models.build("int_repair_sizes")
    notes = "\n".join(repairs.notes(models.connection))
    assert "late in reports: a row dated far from the rest (2021-04-16)" in notes
    assert "frozen in reports: deaths are no longer updated (2020-09-19 to 2020-12-06)" in notes
    assert "spike in reports: the total of " in notes and "and comes back (2020-06-10)" in notes
    assert not any(f"{region} in" in notes for region in ("clean", "corrected", "omicron", "apart"))


def test_a_fit_is_warned_when_much_of_a_stream_that_it_reads_was_rewritten(models):
    models.build("int_repair_sizes")
    sizes = models.connection.execute(input_faults.QUERIES["rewritten"]).df()
    [(region, [check])] = input_faults.rewritten(METHODS["sir"], sizes).items()
    assert region == "restarted" and not check.passed
    assert "the total of deaths falls by" in check.detail and "2020-09-18" in check.detail
    assert not input_faults.rewritten(METHODS["bias_analysis"], sizes)


def test_a_veto_keeps_a_row_and_the_paper_preset_keeps_them_all(named):
    spike = table({"spike": named["spike"]})
    vetoed = cleaned(spike, backlogs=(Backlog("spike", date(2020, 6, 10), "deaths", is_backlog=False),))
    assert set(vetoed["int_totals_set_aside"]["measure"]) == {"cases", "admissions"}
    assert cleaned(table(named), preset="paper")["int_totals_set_aside"].empty


@pytest.mark.parametrize(
    ("folder", "rules"),
    [
        ("one-day-glitch-in-totals", {"SPIKET": "bad_total", "ZERODAY": "zero_total"}),
        ("wrong-year-in-one-row", {"YEARTYPO": "stray_date"}),
        ("deaths-stop-or-cases-exceed-tests", {"FROZEN": "not_updated"}),
        ("cases-and-tests-on-different-weekdays", {"MISALIGN": None}),
    ],
)
def test_files_that_once_gave_wrong_numbers(real_data, folder, rules):
    if not (real_data / "faults").is_dir():
        pytest.skip("The folder of real files has no faults/")
    models = cleaned(data=real_data / "faults" / folder / "data")
    causes = models["data_repairs"].query("is_cause")
    assert set(zip(causes["region"], causes["rule"], strict=True)) == {
        each for each in rules.items() if each[1]
    }
    clean = of(models, "int_sir_periods", "CLEAN")[["new_cases", "new_tests"]]
    for region in rules:
        periods = of(models, "int_sir_periods", region)[["new_cases", "new_tests"]]
        assert len(periods) >= len(clean) - 2
        assert periods.sum().tolist() == pytest.approx(clean.sum().tolist(), rel=0.1)


def test_virginias_backlog_is_spread_and_real_waves_are_not(real_data):
    models = cleaned(sources={"covid_tracking": real_data / "data" / "covid_tracking"})
    weeks = of(models, "reports_weekly", "VA").set_index("week_ending")
    assert weeks.loc["2021-02-27", "reported_new_deaths"] > 1000
    assert weeks.loc["2021-02-20":, "new_deaths"].max() < weeks.loc["2021-01", "new_deaths"].min()
    runs = models["int_backlog_runs"].query("measure != 'tests'")
    long = runs[runs["last_date"] - runs["first_date"] >= pd.Timedelta(days=7)]
    assert set(long["region"]) == {"AK", "DE", "MT", "VA"}
    # This fall lasts, though a glitch a month later looks like its return.
    causes = of(models, "data_repairs", "PR").query("is_cause and measure == 'cases'").set_index("date")
    assert causes.loc[["2020-04-22", "2020-05-23"], "rule"].tolist() == ["falling_total", "bad_total"]
