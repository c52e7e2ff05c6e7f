import json

import pytest

from app.parts import observations
from undercount._answers.words import percent

pytestmark = pytest.mark.slow


def series_of(page, position):
    """The labels in a chart's legend."""
    node = json.loads(page.get("vega_lite_chart")[position].proto.spec)
    while "layer" in node:
        node = node["layer"][0]
    return node["encoding"]["color"]["scale"]["domain"]


def test_infections_stand_over_reported_cases_and_deaths_show_their_repairs(full_view, page_text):
    page = full_view("region", region="OH")
    assert {"Bayesian SIR", "Deconvolution", "Reported cases"} <= set(series_of(page, 0))
    assert "Blood donors" in series_of(page, 1)
    assert series_of(page, -1) == ["Bayesian SIR", "Reported deaths", "Repaired report"]
    assert "Deconvolution counts from" not in page_text(page)


def test_a_method_that_leaves_out_the_first_wave_says_so(open_view, changed_warehouse, page_text):
    path = changed_warehouse(
        """
        update marts.infections_daily set counted_from = '2020-06-01' where method = 'deconvolution';
        update marts.infections_weekly set counted_from = '2020-06-01' where method = 'deconvolution'
        """
    )
    assert "Deconvolution counts from 1 June 2020" in page_text(open_view("region", path, region="OH"))


def test_compared_regions_share_each_chart_and_an_unknown_one_is_dropped(full_view):
    page = full_view("region", region="OH", compare=["IN", "Atlantis"])
    assert series_of(page, 0) == series_of(page, 1) == ["Ohio", "Indiana"]


@pytest.mark.parametrize(
    ("period", "month"), [({}, "2021-11"), ({"from": "2022-01"}, "2022-07"), ({"to": "2022-03"}, "2022-03")]
)
def test_the_curves_reach_the_period_that_was_zoomed_to(full_view, period, month):
    assert full_view("region", region="OH", **period).select_slider(key="through").value == month


def test_the_nations_deaths_are_its_members_from_one_source(monkeypatch, demo_warehouse, query):
    monkeypatch.setenv("UNDERCOUNT_WAREHOUSE", str(demo_warehouse))
    [(total,)] = query(
        demo_warehouse, "select sum(new_deaths) from reports_daily where source = 'covid_tracking'"
    )
    assert observations.reports("US", "deaths")["reported"].sum() == pytest.approx(total)


def test_a_failed_fit_gives_its_reason_as_plain_text(open_view, changed_warehouse, page_text):
    warehouse = changed_warehouse(
        """
        delete from marts.infections_daily where region = 'OH';
        update marts.fit_diagnostics set status = 'failed', reason = 'See ![this](a.png)' where region = 'OH';
        """
    )
    page = open_view("region", warehouse, region="OH")
    assert "Ohio: the fit failed.** See ![this](a.png)" in page_text(page)
    assert "![" not in page.error[0].value


def said(page):
    return page.table[0].value.iloc[:, 0].str.replace("\\", "")


def test_the_table_has_each_methods_answer_for_one_date(full_view, demo_warehouse, query):
    [(sir, joint)] = query(
        demo_warehouse,
        """
        select days.ever_infected_share, answers.ever_infected_share
        from infections_daily as days inner join answers using (region)
        where region = 'OH' and days.method = 'sir' and date = '2020-10-03' and as_of = date
        """,
    )
    shares = said(full_view("region", region="OH", date="2020-10-01"))
    assert shares.name == "Ever infected by 3 October 2020"
    assert shares.iloc[0].startswith(percent(joint))
    assert shares["Bayesian SIR"].startswith(percent(sir))
    assert shares["Bias analysis"] == "Valid only to 18 April 2020"


def test_a_button_leads_to_a_date_that_as_many_methods_reach_as_it_says(full_view):
    page = full_view("region", region="OH")
    assert said(page).str.contains("%").sum() == 1
    button = page.button(key="compare-on:2021-03-06")
    assert button.label == "Compare 3 methods on 6 Mar 2021"
    assert said(button.click().run()).str.contains("%").sum() == 3


def test_a_method_that_could_not_run_anywhere_keeps_its_row(open_view, changed_warehouse):
    path = changed_warehouse(
        """
        delete from marts.fit_diagnostics where method = 'sir';
        insert into marts.fit_diagnostics (method, status, reason) values ('sir', 'skipped', 'No tests.')
        """
    )
    assert said(open_view("region", path, region="OH"))["Bayesian SIR"] == "Not fitted here"
