import json

import pytest

from app.parts import observations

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
