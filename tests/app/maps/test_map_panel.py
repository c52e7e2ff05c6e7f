import json

import pytest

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


def test_bad_values_in_the_url_give_the_default_map(full_view):
    page = full_view("overview", method="tea leaves", measure="1; select", date="2020-02-31", region="Ohoi")
    assert the_map(page) == the_map(full_view("overview"))


def test_the_trend_has_the_headlines_words_and_the_keys_colours(open_view, changed_warehouse):
    path = changed_warehouse(
        "update marts.answers set chance_rising = if(region = 'OH', 0.8, if(region = 'IN', 0.2, 0.799))"
    )
    page = open_view("overview", path, measure="chance_rising", date="2021-01-02")
    colours = the_map(page)["key"]["colours"]
    drawn = [shape for shape in shapes(page).values() if shape["colour"]]
    # The middle of the seven colours is for no clear trend.
    assert {(colours.index(shape["colour"]), shape["lines"][0]) for shape in drawn} == {
        (2, "Likely falling (20% chance of rising)"),
        (3, "No clear trend (79% chance of rising)"),
        (4, "Likely rising (80% chance of rising)"),
    }


def test_prevalence_is_the_marts_in_the_tip_and_in_the_table(open_view, changed_warehouse):
    path = changed_warehouse(
        "update marts.answers set prevalence = 1 / 150, prevalence_lower = 1 / 420, "
        "prevalence_upper = 1 / 61 where region = 'OH'"
    )
    page = open_view("overview", path, measure="prevalence", date="2021-01-02")
    key, ohio = the_map(page)["key"], shapes(page)["Ohio"]
    step = key["colours"].index(ohio["colour"])
    assert ohio["lines"][0] == "1 in 150 (1 in 420 to 1 in 61)"
    assert key["labels"][step - 1 : step + 1] == ["200", "100"]
    page.session_state["ranked"] = True
    table = page.run().dataframe[0].value.set_index("Place")
    assert table.loc["Ohio", ["Estimate", "Lower", "Upper"]].tolist() == [150, 420, 61]


def test_the_usual_measure_follows_the_date_and_stays_out_of_the_url(open_view, changed_warehouse):
    path = changed_warehouse("update marts.answers set ever_infected_share = 0.95 where as_of > '2022-01-01'")
    page = open_view("overview", path)
    assert page.selectbox("measure").value == "chance_rising"
    for when, measure in (("2022-02-05", "prevalence"), ("2020-07-04", "ever_infected_share")):
        assert page.text_input("date").set_value(when).run().selectbox("measure").value == measure
        assert "measure" not in page.query_params
    page.selectbox("measure").set_value("prevalence").run()
    assert page.text_input("date").set_value("2020-08-01").run().selectbox("measure").value == "prevalence"


def test_a_chosen_measure_outlasts_a_map_that_lacks_it(full_view):
    page = full_view("overview", measure="prevalence", method="sir", date="2020-07-04")
    assert page.selectbox("measure").value == "ever_infected_share"
    assert page.selectbox("method").set_value("best").run().selectbox("measure").value == "prevalence"


def test_a_warehouse_without_trends_maps_the_share_ever_infected(open_view, changed_warehouse):
    columns = ("chance_rising", "prevalence", "prevalence_lower", "prevalence_upper", "reported_through")
    path = changed_warehouse("".join(f"alter table marts.answers drop {name};" for name in columns))
    page = open_view("overview", path, measure="chance_rising")
    assert page.selectbox("measure").value == "ever_infected_share"
    assert shapes(page)["Ohio"]["colour"]


def test_a_place_whose_estimates_have_ended_says_when(open_view, changed_warehouse, page_text):
    path = changed_warehouse("delete from marts.answers where region = 'OH' and week_ending > '2021-01-02'")
    page = open_view("overview", path, date="2021-06-05")
    ohio = shapes(page)["Ohio"]
    assert (ohio["colour"], ohio["lines"]) == (None, ["estimates end on 2 Jan 2021"])
    assert "Estimates end earlier for 1 place." in page_text(page)
    page.session_state["ranked"] = True
    assert page.run().dataframe[0].value.iloc[-1][["Place", "Note"]].tolist() == ["Ohio", *ohio["lines"]]
