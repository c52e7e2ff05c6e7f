import json

import pytest

from app.maps import map_shapes

pytestmark = pytest.mark.slow


def the_map(page):
    [component] = page.get("bidi_component")
    return json.loads(component.proto.json)


def shapes(page):
    return {shape["name"]: shape for shape in the_map(page)["places"]}


def test_the_map_keeps_its_scale_as_the_date_moves_and_leaves_other_states_hollow(
    full_view, demo_warehouse, query
):
    page = full_view("overview", method="sir", measure="undercount_factor", date="2020-12-01")
    [(factor,)] = query(
        demo_warehouse,
        "select undercount_factor from infections_daily "
        "where (method, region, date) = ('sir', 'OH', '2020-12-05')",
    )
    assert shapes(page)["Ohio"]["lines"][0].startswith(f"{factor:.1f} (")
    assert (shapes(page)["Hawaii"]["colour"], shapes(page)["Hawaii"]["lines"]) == (None, ["not estimated"])
    before = the_map(page)
    after = the_map(page.text_input("date").set_value("1 May 2020").run())
    assert after["key"] == before["key"] and after["places"] != before["places"]


def test_every_measure_of_every_method_maps_something_and_goes_into_the_url(full_view):
    page = full_view("overview")
    for method in ("deconvolution", "bias_analysis", "demographic_ifr", "sir", "best"):
        if method == "best":
            # The simulated deaths, and so the joint model's fatality rate, end before its last survey.
            page.text_input("date").set_value("2021-01-01").run()
        page.selectbox("method").set_value(method).run()
        assert page.query_params["method"] in (method, [method])
        for position in range(len(page.selectbox("measure").options)):
            page.selectbox("measure").select_index(position).run()
            assert any(shape["colour"] for shape in shapes(page).values())


def test_regions_outside_the_us_get_the_table_and_no_map(open_view, changed_warehouse):
    page = open_view("overview", changed_warehouse("update marts.regions set fips = null"))
    assert page.dataframe
    assert not page.get("bidi_component")


def test_an_empty_map_says_which_weeks_have_estimates(full_view, page_text):
    page = full_view("overview", measure="ifr", date="2022-05-21")
    assert not any(shape["colour"] for shape in shapes(page).values())
    assert "Estimates run from" in page_text(page)


def test_the_outlines_hold_every_state_and_its_counties():
    assert len(map_shapes.states().paths) == 51
    assert len(map_shapes.counties("39").paths) == 88
    # The Aleutians cross the date line, and must not stretch Alaska around the world.
    alaska = map_shapes.counties("02")
    assert alaska.width < 2 * alaska.height


def test_bad_values_in_the_url_give_the_default_map(full_view):
    page = full_view("overview", method="tea leaves", measure="1; select", date="2020-02-31", region="Ohoi")
    assert the_map(page) == the_map(full_view("overview"))
