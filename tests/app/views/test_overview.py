import re
from datetime import date

import pytest

import undercount
from flows.cli import report
from flows.cli.arguments import main
from undercount._answers import answers
from undercount._answers.places import Places, UnknownPlace
from undercount._answers.warehouse import read_only
from undercount._answers.words import bounds, people

pytestmark = pytest.mark.slow


def sentence(page):
    text = page.subheader[0].value.replace("\\", "").replace("\u2060", "")
    return text.replace("**", "").replace(":gray[", "").replace(")]", ")")


@pytest.mark.parametrize("typed", ["OH", "oh", "ohio", "39"])
def test_a_link_gives_the_same_sentence_as_the_command_line(full_view, demo_warehouse, typed):
    with read_only(demo_warehouse) as connection:
        expected = answers.answer(connection, "OH", date(2021, 1, 1)).sentence
    assert sentence(full_view("overview", region=typed, date="2021-01-01")) == expected


def test_without_a_national_total_a_region_leads(one_method_view, page_text):
    page = one_method_view("overview")
    assert "people in Indiana" in sentence(page)
    assert "No other method was run here" in page_text(page)


def test_bad_values_in_the_url_give_the_defaults_and_say_what_was_not_understood(full_view, page_text):
    page = full_view("overview", method="tea leaves", date="2020-02-31", region="Ohoi")
    assert sentence(page) == sentence(full_view("overview"))
    assert '"2020-02-31" is not a date' in page_text(page)
    assert "Ohio had" in sentence(page.button("go:OH").click().run())


def test_compared_places_have_their_own_figures(full_view, demo_warehouse, query):
    page = full_view("overview", region="OH", compare=["indiana"], date="2021-01-02")
    shares = query(
        demo_warehouse,
        "select name, ever_infected_share from answers "
        "where region in ('OH', 'IN') and week_ending = '2021-01-02'",
    )
    shown = page.table[0].value["Ever infected"].str.replace("\\", "")
    assert len(shown) == 2
    for name, share in shares:
        assert shown[shown.index.str.startswith(name)].item().startswith(f"{share:.1%}")


def test_compared_places_have_the_total_that_the_module_gives(full_view, demo_warehouse, page_text):
    page = full_view("overview", region="OH", compare=["IN", "39001"], date="2021-01-02")
    with pytest.warns(UserWarning, match="[Ss]imulated"):
        both = undercount.estimate(["OH", "IN"], demo_warehouse, date="2021-01-02")
    said = page_text(page).replace("\\", "")
    assert f"{people(both['people_infected'])} people** in Ohio and Indiana together had been" in said
    assert bounds(both, "people_infected", people) in said
    assert "lies within Ohio, so it is counted once" in said


def test_another_method_gives_a_share_only_where_it_can_be_compared(full_view):
    tables = [table.value for table in full_view("overview", region="OH", date="2020-10-03").table]
    [said] = [table.iloc[:, 0].str.replace("\\", "") for table in tables if "Bias analysis" in table.index]
    assert said["Bias analysis"].startswith("Valid only to 18 April 2020")
    assert "%" in said["Deconvolution"]
    assert "%" in said["Bayesian SIR"]


def test_a_failed_check_stands_beside_the_number(open_view, changed_warehouse, page_text):
    path = changed_warehouse(
        "update marts.fit_checks set passed = false, detail = 'Twice its *surveys*.' where region = 'OH'"
    )
    text = page_text(open_view("overview", path, region="OH"))
    assert "Twice its *surveys*." in text and "Passed its checks" not in text


def test_the_page_the_command_and_a_refresh_agree_on_the_latest_week(
    full_view, demo_warehouse, query, capsys
):
    [(last,)] = query(demo_warehouse, "select max(week_ending) from answers where region = 'US'")
    with read_only(demo_warehouse) as connection:
        asked, closing = answers.answer(connection), report.lead_answer(connection)
        report.print_headlines(connection)
    assert asked == closing and asked.row["week_ending"] == last
    assert re.search(rf"joint +US +{last}", capsys.readouterr().out)
    assert main(["status", "--warehouse", str(demo_warehouse)]) == 0
    assert re.search(rf"joint +{last}", capsys.readouterr().out)
    for link in ({}, {"date": "latest"}, {"date": "today"}, {"date": str(last)}):
        assert sentence(full_view("overview", **link)) == asked.the_week


def test_a_change_of_place_keeps_a_chosen_date_and_else_gives_that_places_latest(
    open_view, changed_warehouse
):
    path = changed_warehouse(
        """
        delete from marts.answers where region = 'OH' and week_ending > '2021-06-05';
        update marts.answers set reported_through = '2021-06-05' where region = 'OH'
        """
    )
    page = open_view("overview", path).selectbox("region").set_value("OH").run()
    assert re.search("by 5 June 2021, .* in Ohio had been infected", sentence(page))
    assert "Indiana had" in sentence(page.selectbox("region").set_value("IN").run())
    page.text_input("date").set_value("2 Jan 2021").run()
    assert re.search(
        "by 2 January 2021, .* in Ohio", sentence(page.selectbox("region").set_value("OH").run())
    )


def test_an_answer_below_the_reported_cases_is_not_to_be_quoted(open_view, changed_warehouse, page_text):
    path = changed_warehouse(
        "update marts.infections_weekly set undercount_factor = 0.6 where (method, region) = ('sir', 'OH')"
    )
    for region, is_below in (("OH", True), ("IN", False)):
        text = page_text(open_view("overview", path, region=region, method="sir"))
        assert ("Fewer infections than cases" in text) == ("do not quote it" in text) == is_below


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"from": "2021-06", "to": "2021-01"}, "ends on 31 Jan 2021, before it begins"),
        ({"from": "soon"}, '"soon" is not a date'),
        ({"from": "2031"}, "so none is in this period"),
        ({"from": "2021-01-04", "to": "2021-01-06"}, "no week ends in this period"),
        ({"from": "2020-10", "method": "sir"}, "Only the joint model gives a period's total"),
    ],
)
def test_a_period_without_a_total_says_why(full_view, page_text, link, words):
    text = page_text(full_view("overview", region="OH", **link))
    assert words in text and "for each 100 people" not in text


def test_a_comparison_keeps_its_places_and_names_what_it_cannot_show(full_view, page_text):
    page = full_view("overview", region="OH", compare=["Atlantis", "ohio", "IN"])
    assert 'no place called "Atlantis". It is left out of the comparison' in page_text(page)
    assert page.multiselect("compare").value == ["IN"]
    assert page.selectbox("region").set_value("IN").run().multiselect("compare").value == ["OH"]
    page = full_view("region", region="OH", compare=["39001", "IN"])
    assert "This page has nothing for" in page_text(page) and page.query_params["compare"] == ["39001", "IN"]


def test_only_the_page_that_gives_a_citys_total_says_that_it_does(full_view, page_text, monkeypatch):
    find = Places.find

    def with_a_city(places, text):
        if text == "Twin City":
            raise UnknownPlace(text, [places["39001"], places["39003"]], is_group=True)
        return find(places, text)

    monkeypatch.setattr(Places, "find", with_a_city)
    first, method = (page_text(full_view(view, region="Twin City")) for view in ("overview", "sir"))
    assert "Their total is in the box" in first and "(Ohio) together had" in first
    assert "Twin City is 2 counties together" in method and "Their total" not in method
