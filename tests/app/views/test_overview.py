import json

import pytest

pytestmark = pytest.mark.slow


def states_on_the_map(page):
    outlines = json.loads(page.get("vega_lite_chart")[0].proto.spec)["layer"][0]["data"]["values"]
    return {
        state["properties"]["name"]: state["properties"]
        for state in outlines["objects"]["states"]["geometries"]
    }


def test_the_lead_is_the_national_share_with_its_interval(full_view, demo_warehouse, query):
    [figures] = query(
        demo_warehouse,
        "select columns('^ever_infected_share') from region_summary where (method, region) = ('sir', 'US')",
    )
    lead = full_view("overview").subheader[0].value
    assert "United States" in lead and all(f"{figure:.1%}" in lead for figure in figures)


def test_without_a_national_total_a_region_leads_and_the_page_says_so(one_method_view, page_text):
    text = page_text(one_method_view("overview"))
    assert "of people in Indiana" in text and "no national total" in text
    assert text.count("Not run on this warehouse") == 3


def test_the_map_shades_the_day_in_the_url_and_leaves_other_states_hollow(full_view, demo_warehouse, query):
    [(factor,)] = query(
        demo_warehouse,
        """
        select undercount_factor from infections_daily
        where method = 'deconvolution' and region = 'OH' and date = '2020-12-01'
        """,
    )
    states = states_on_the_map(
        full_view("overview", method="deconvolution", measure="undercount_factor", date="2020-12-01")
    )
    assert states["Ohio"]["value"] == factor
    assert (states["Hawaii"]["value"], states["Hawaii"]["text"]) == (None, "not estimated")


def test_every_measure_of_every_method_maps_something_and_goes_into_the_url(full_view):
    page = full_view("overview")
    for method in ("deconvolution", "bias_analysis", "demographic_ifr", "sir"):
        page.selectbox("method").set_value(method).run()
        assert page.query_params["method"] in (method, [method])
        for position in range(len(page.selectbox("measure").options)):
            page.selectbox("measure").select_index(position).run()
            assert any(state["value"] is not None for state in states_on_the_map(page).values())


def test_bad_values_in_the_url_give_the_defaults(full_view):
    page = full_view("overview", method="tea leaves", measure="1; select", date="2020-02-31")
    assert states_on_the_map(page) == states_on_the_map(full_view("overview"))


def test_regions_outside_the_us_get_the_table_and_no_map(open_view, changed_warehouse):
    page = open_view("overview", changed_warehouse("update marts.regions set fips = null"))
    assert page.dataframe
    assert not any("geoshape" in chart.proto.spec for chart in page.get("vega_lite_chart"))


def test_deconvolution_is_said_to_count_differently(full_view, page_text):
    text = page_text(full_view("overview"))
    assert "Deconvolution counts from 1 June 2020" in text and "include reinfections" in text
