import re
import tarfile
from pathlib import Path

import pytest

from app import record

pytestmark = pytest.mark.slow
FORMATS = Path(__file__).parents[2] / "flows/warehouse/formats"


def cells(table):
    """As they read once Markdown's escapes are gone."""
    return (
        table.value.reset_index()
        .replace(r"\\", "", regex=True)
        .rename(columns=lambda name: name.replace("\\", ""))
    )


def test_the_verdict_counts_the_rows_that_stand_under_it(open_view, changed_warehouse, page_text):
    warehouse = changed_warehouse(
        """
        update marts.scorecard set observations = if(yardstick = 'donor_2022', 3, 50) where method = 'joint';
        update marts.scorecard_matchups set regions_closer = 20, regions_further = 10,
            outcome = if(yardstick = 'commercial_late', 'win', 'draw')
        """
    )
    page = open_view("trust", warehouse)
    rows, text = cells(page.table[0]), page_text(page)
    assert f"clearly closer on 1 of the {len(rows)} series" in text
    assert rows["Sign test, by region"].tolist().count("Win: closer in 20 of 30") == 1
    assert "Blood donors, from 2022" not in set(rows["Survey"])
    assert "Too few results to count in the verdict: Blood donors, from 2022 (3)" in text


def test_papers_shows_only_the_figures_that_the_warehouse_estimates(open_view, changed_warehouse):
    warehouse = changed_warehouse(
        "update marts.published_figures set estimate = published where method = 'sir' and quantity = 'ifr'"
    )
    [table] = open_view("trust", warehouse, section="papers").dataframe
    assert not table.value["Here"].str.contains("not estimated").any()


def test_the_track_record_gives_the_unseen_rounds_and_names_the_states_that_it_lost(full_view, page_text):
    page = full_view("trust", section="track-record")
    text, scores = page_text(page), record.scores("forecasts", rounds=record.UNSEEN)
    ratio = f"{scores['score']['joint'] / scores['score']['ensemble']:.2f}"
    assert f"**{ratio} times the error**" in text
    assert cells(page.table[0]).set_index("Week forecast").iloc[:, 0]["1 to 4 weeks on"] == ratio
    lost = re.search(r"in (\d+) of the 51 states \(counting DC\): ([^.]+)\.", text)
    assert int(lost[1]) == len(re.split(", | and ", lost[2])) == scores["further"]["ensemble"]
    assert "It does not apply to these regions" in page.info[0].value


@pytest.mark.parametrize(
    ("fips", "words"),
    [("fips", "not a score of this warehouse"), ("null", "does not apply to these regions")],
)
def test_the_track_record_is_never_passed_off_as_the_warehouses(
    open_view, changed_warehouse, monkeypatch, fips, words
):
    monkeypatch.setattr("app.data.is_simulated", lambda: False)
    warehouse = changed_warehouse(
        f"delete from marts.regions where level = 'county'; update marts.regions set fips = {fips}"
    )
    assert words in open_view("trust", warehouse, section="track-record").info[0].value


@pytest.mark.parametrize("format", [1, 2])
def test_an_earlier_releases_warehouse_is_scored(open_view, page_text, tmp_path, format):
    with tarfile.open(FORMATS / f"format-{format}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    for section, words in (
        ("verdict", "figures to quote"),
        ("surveys", "by quarter"),
        ("countries", "--world"),
    ):
        text = page_text(open_view("trust", tmp_path / "undercount.duckdb", section=section))
        assert words in text and "lacks a table" not in text


def test_trust_lists_each_country_worst_first_beside_the_baseline(open_view, world, query):
    page = open_view("trust", world[0], section="countries")
    groups, each = map(cells, page.table)
    misses, rules = (each.iloc[:, column].astype(float) for column in (1, 2))
    assert len(each) == 4 and misses.is_monotonic_decreasing
    folds = dict(
        query(world[0], "select method, fold_error from marts.scorecard where yardstick = 'countries'")
    )
    for column, (method, shown) in enumerate({"joint": misses, "scaled_deaths": rules}.items(), start=1):
        # The median of four is between the middle two, each shown to two decimals.
        assert shown.sort_values().iloc[1:3].prod() ** 0.5 == pytest.approx(folds[method], abs=0.01)
        assert groups.iloc[0, column] == f"{folds[method]:.2f}"
    assert groups["Sign test, by country"].str.startswith("Too few to tell").all()


def test_a_users_swab_surveys_are_scored_and_no_us_source_is_advised(open_view, changed_warehouse, page_text):
    warehouse = changed_warehouse(
        """
        delete from marts.scorecard;
        delete from marts.regions where level = 'county';
        update marts.regions set fips = null;
        update marts.survey_predictions set kind = 'viral', predicted_share = positive_share / 2
        """
    )
    text = page_text(open_view("trust", warehouse))
    assert "swab results by a factor of 2.00" in text
    assert "your own antibody" in text and "cdc_serology" not in text
