from datetime import date

import pandas as pd
import pytest

from app import charts
from app.charts.crosshair import tips
from app.charts.guides import period
from app.charts.zoom import cut


@pytest.fixture(autouse=True)
def no_warehouse(monkeypatch):
    monkeypatch.setattr("app.data.method_label", str)


def test_extrapolated_days_get_a_stroke_of_their_own_that_meets_the_fitted_one():
    frame = pd.DataFrame({"day": [1, 2, 3, 4], "value": 1.0, "is_extrapolated": [False, False, True, True]})
    [line] = charts.estimates(frame, "day", "value", series="sir")["layer"]
    strokes = line["data"].groupby(["stroke", "is_extrapolated"])["day"].apply(sorted).to_dict()
    assert strokes == {(0, False): [1, 2, 3], (1, True): [3, 4]}


def test_the_crosshair_gives_every_series_with_its_interval_and_a_survey_only_near_its_day():
    days = pd.date_range("2020-12-13", periods=30)
    bounds = {"share": 0.058, "share_lower": 0.03526635, "share_upper": 0.0912}
    line = charts.estimates(pd.DataFrame({"date": days, **bounds}), "date", "share", series="A", format=".1%")
    survey = pd.DataFrame({"date": days[1:2], "share": 0.041})
    dots = charts.points(survey, "date", "share", series="B", format=".1%")
    stops = [stop["tip"] for stop in tips([line["readings"], dots["readings"]])]
    assert stops[0] == {"title": "13 Dec 2020", "A ": "5.8% (3.5% to 9.1%)", "B ": "4.1%, at 14 Dec 2020"}
    assert stops[1]["B "] == "4.1%"
    assert "B " not in stops[-1]


def test_a_dashed_line_still_breaks_between_runs():
    frame = pd.DataFrame(
        {
            "day": [1, 2, 8, 9],
            "value": 1.0,
            "run": [0, 0, 1, 1],
            "is_extrapolated": [False, False, False, True],
        }
    )
    [line] = charts.estimates(frame, "day", "value", series="sir")["layer"]
    apart = [each["field"] for each in line["encoding"]["detail"]]
    assert line["data"].groupby(apart)["day"].apply(sorted).tolist() == [[1, 2], [8, 9], [9]]


def test_a_zoom_keeps_the_name_of_a_shaded_period_only_while_some_of_it_shows():
    shaded = period(date(2022, 11, 19), date(2026, 8, 15), "After the last survey")
    zoomed = cut(shaded, (date(2022, 1, 1), date(2024, 1, 1)))
    assert zoomed["data"]["values"] == [{"first": "2022-11-19T00:00:00", "last": "2024-01-01T00:00:00"}]
    assert "clip" not in zoomed["layer"][-1]["mark"]
    assert cut(shaded, (date(2021, 1, 1), date(2022, 1, 1)))["data"]["values"] == []
