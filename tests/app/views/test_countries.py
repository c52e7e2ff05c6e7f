"""A warehouse of countries alone, as the explorer and the commands show it."""

import re
from pathlib import Path

import pytest

from flows.cli.arguments import main

MANUAL = Path(__file__).parents[3] / "docs" / "world.md"


def test_a_countrys_page_has_its_answer_cases_and_surveys(open_view, page_text, world):
    page = open_view("overview", world[0], region="india", date="2021-07-01")
    assert re.search(r"in India had been infected.* for each of the \S+ reported cases", page_text(page))
    assert "3 antibody survey results** from here" in page_text(page)
    assert "Its surveys in SeroTracker: 3 of 3 are used" in [each.label for each in page.expander]


@pytest.mark.parametrize(
    ("view", "url", "words"),
    [
        ("overview", {"region": "Georgia"}, "in Georgia (country) had been infected"),
        ("overview", {"region": "Turkmenistan"}, "not reported a single case"),
        ("joint", {"region": "KEN", "section": "streams"}, "Deaths in Kenya"),
        ("region", {}, "Only the joint model estimates countries"),
        ("trust", {}, "Countries that the joint model had not seen"),
        ("trust", {"yardstick": "countries_not_high_income"}, "fold error"),
    ],
)
def test_the_pages_show_countries(open_view, page_text, world, view, url, words):
    assert words in page_text(open_view(view, world[0], **url))


def test_each_income_group_is_scored_beside_the_baseline(world, query):
    rows = query(
        world[0],
        "select yardstick, list(method order by method), max(regions) from marts.scorecard "
        "where fold_error >= 1 and is_held_out group by yardstick",
    )
    assert {yardstick: regions for yardstick, _, regions in rows} == {
        "countries": 4,
        "countries_high_income": 2,
        "countries_lower_middle_income": 2,
        "countries_not_high_income": 2,
    }
    assert all(methods == ["joint", "scaled_deaths"] for _, methods, _ in rows)
    assert re.search(r"misses countries by a factor of \d\.\d\d \(scaled_deaths: ", world[1])


def test_the_manuals_queries_find_rows(world, query):
    for sql in re.findall(r"^```sql\n(.*?)^```", MANUAL.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE):
        assert None not in query(world[0], sql)[0][:3], sql


def test_a_hub_gets_no_country(world, tmp_path, capsys):
    assert main(["export", "--format", "hubverse", "-o", str(tmp_path), "--warehouse", str(world[0])]) == 1
    assert "leaves out countries" in capsys.readouterr().err
