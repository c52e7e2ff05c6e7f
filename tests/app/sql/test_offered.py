import tarfile
from datetime import timedelta
from pathlib import Path

import pytest

import undercount
from app.sql import offered
from undercount._answers.warehouse import literal, read_only

pytestmark = pytest.mark.filterwarnings("ignore:Simulated data")
NAMES = [path.stem.partition("_")[2] for path in sorted(offered.TEMPLATES.glob("*.sql"))]
OF_ANY_RELEASE = {"each_method", "scores", "repairs"}
OF_ANSWERS = {"by_a_date", "weeks_of_a_place", "most_missed", "peak_weeks"}


def results(path):
    """Each example that is offered, by its file's name, as a frame."""
    names = dict(zip(offered.templates(), NAMES, strict=True))
    with read_only(path) as connection:
        return {
            names[title]: connection.execute(sql).df() for title, sql in offered.examples(connection).items()
        }


@pytest.fixture(scope="module")
def of_demo(demo_warehouse):
    return results(demo_warehouse)


def test_the_demo_has_every_example_but_those_of_countries_two_runs_or_sir_alone(of_demo):
    assert set(NAMES) - set(of_demo) == {"countries", "revisions", "group_and_period_by_sir"}
    assert next(iter(of_demo)) == "this_week"
    assert set(of_demo["by_a_date"]["method"]) == set(of_demo["peak_weeks"]["method"]) == {"joint"}
    assert not any("County" in name for name in of_demo["this_week"]["name"])


def assert_agree(row, estimate):
    # The query rounds to whole people, and its quantile to five places.
    assert [row["infections"], row["lower_95"], row["upper_95"]] == pytest.approx(
        estimate[["infections", "infections_lower", "infections_upper"]].tolist(), rel=1e-4
    )


def test_a_groups_total_and_interval_are_those_of_estimate(of_demo, demo_warehouse):
    [row] = of_demo["group_and_period"].to_dict("records")
    places, days = (
        row["places"].split(", "),
        (row["first_week_ending"] - timedelta(6), row["last_week_ending"]),
    )
    assert len(places) == 2
    assert_agree(row, undercount.estimate(places, demo_warehouse, from_=days[0].date(), to=days[1].date()))


def test_a_years_total_and_interval_are_those_of_estimate(of_demo, demo_warehouse):
    row = of_demo["by_year"].set_index("year").loc[2021]
    assert_agree(row, undercount.estimate(row["name"], demo_warehouse, from_="2021", to="2021"))


def test_the_revision_is_between_a_places_last_two_runs(changed_warehouse):
    path = changed_warehouse(
        """
        insert into marts.answers_history
        select h.* replace (run_id + later as run_id, factor * cumulative_infections as cumulative_infections)
        from marts.answers_history as h, (values (1, 2), (2, 3)) as _ (later, factor) where region = 'OH'
        """
    )
    [row] = results(path)["revisions"].to_dict("records")
    assert (row["name"], row["relative_change"]) == ("Ohio", pytest.approx(0.5))


def test_a_users_own_code_stays_text(changed_warehouse, of_demo):
    code = literal("Côte d'Or\n'); -- {{ 1 }}")
    marts = ("regions", "answers", "joint_draws", "reports_weekly")
    path = changed_warehouse(
        "".join(f"update marts.{mart} set region = {code} where region = 'OH';" for mart in marts)
        + f"update marts.regions set parent = {code} where parent = 'OH';"
    )
    found = results(path)
    assert found["group_and_period"].equals(of_demo["group_and_period"])
    assert set(found["reports"]["name"]) == {"Ohio"}


def test_with_sir_alone_the_total_comes_from_its_draws(one_method_warehouse):
    found = results(one_method_warehouse)
    assert set(found) == OF_ANY_RELEASE | OF_ANSWERS | {"group_and_period_by_sir", "refreshes"}
    [row] = found["group_and_period_by_sir"].to_dict("records")
    assert 0 < row["lower_95"] < row["infections"] < row["upper_95"]


@pytest.mark.parametrize(
    ("format", "more"),
    [
        (1, {"group_and_period_by_sir"}),
        (2, OF_ANSWERS | {"group_and_period", "by_year", "rates", "counties", "failed_checks"}),
    ],
)
def test_an_earlier_releases_warehouse_is_offered_what_it_can_answer(tmp_path, format, more):
    with tarfile.open(
        Path(__file__).parents[2] / f"flows/warehouse/formats/format-{format}.tar.xz"
    ) as packed:
        packed.extract("undercount.duckdb", tmp_path, filter="data")
    assert set(results(tmp_path / "undercount.duckdb")) == OF_ANY_RELEASE | more


def test_the_world_alone_has_its_countries_in_every_list_of_places(world):
    found = results(world[0])
    for name in ("by_a_date", "most_missed", "peak_weeks", "countries"):
        assert "India" in set(found[name]["name"]), name
    assert found["group_and_period"]["infections"].item() > 0
    assert not {"counties", "forecasts", "by_age"} & set(found)
