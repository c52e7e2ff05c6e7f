import pandas as pd
import pytest

from flows.demo_files.scenario import POPULATIONS

# The age schedule and priors are not the authors', so only rough agreement is due.
TOLERANCES = {"ifr": 0.25, "ever_infected_share": 0.15, "detected_share": 0.35}
TOO_FEW_DEATHS = "AK HI ID KS ME MT ND NE NH OR SD UT VT WV WY"
ELIGIBLE = "CO CT DC DE IA IL IN LA MA MD MI MN NJ NY PA RI VA WA WI"


@pytest.fixture(scope="module")
def real(real_sources, quick_refresh, query):
    folder = real_sources("census", "jhu", "life_tables")
    quick_refresh(folder, "--data", ".", "--methods", "demographic_ifr")
    return lambda sql: query(folder / "undercount.duckdb", sql)


@pytest.mark.slow
def test_the_published_figures_come_out(real, real_data):
    published = pd.read_csv(real_data / "reference" / "sanchez_romero_2021.csv")
    assert len(published) == 20
    for row in published.itertuples():
        column = {"ifr_pct": "ifr"}.get(row.quantity, row.quantity.replace("_pct", "_share"))
        ((ours,),) = real(f"select 100 * {column} from marts.region_summary where region = '{row.state}'")
        assert row.lower < ours < row.upper, row
        assert ours == pytest.approx(row.estimate, rel=TOLERANCES[column]), row


@pytest.mark.slow
def test_every_state_has_an_ifr_and_the_rules_exclude_the_papers_states(real):
    assert real("select count(ifr), count(ever_infected_share) from marts.region_summary") == [(52, 19)]
    groups = dict(
        real(
            "select exclusion, string_agg(region, ' ' order by region) "
            "from marts.demographic_estimates group by exclusion"
        )
    )
    assert (groups["too_few_deaths"], groups[None], groups["total"]) == (TOO_FEW_DEATHS, ELIGIBLE, "US")


@pytest.mark.slow
def test_the_survey_that_is_missed_is_shown(real):
    checks = real(
        "select region, is_covered from marts.demographic_survey_checks where end_date < '2020-06-01'"
    )
    assert {("CT", True), ("NY", True), ("MO", False)} <= set(checks)


@pytest.mark.slow
def test_the_demo_has_an_ifr_for_every_region_and_only_simulated_surveys(demo_warehouse, query):
    fitted = query(
        demo_warehouse, "select region from marts.demographic_estimates where ifr > 0 and is_simulated"
    )
    assert {region for (region,) in fitted} == {*POPULATIONS, "US"}
    surveys = query(demo_warehouse, "select citation from marts.demographic_survey_checks")
    assert surveys
    assert not any("et al" in (citation or "") for (citation,) in surveys)
