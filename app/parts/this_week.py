"""The latest week: its figures, this season against the two before, and the reports expected next."""

from collections.abc import Sequence
from datetime import date, timedelta

import pandas as pd
import streamlit as st

from app import charts, data, record
from app.charts.readings import writer
from app.parts import trust_line
from app.parts.answer_parts import as_frame, marked
from app.parts.evidence import surveyed_place
from app.parts.trust_line import Grade, Trust
from app.widgets.text import headline, plain, text_table
from undercount._answers.answers import Answer, Row
from undercount._answers.words import interval_name, short_day, with_interval

YEAR = timedelta(weeks=52)
# A season is a year around the latest week, so that it suits any month and either hemisphere.
AHEAD = timedelta(weeks=13)
EARLIER_COLOURS = ("#E69F00", charts.GREY)
# The axis ends this far above the highest line, since a wide band would flatten them all.
HEADROOM = 1.4
# Of reports, before the forecast.
SHOWN_BEFORE = timedelta(weeks=20)
REPORTED, FORECAST = "Reported so far", "Forecast"


def lead(answer: Answer) -> None:
    headline(marked(answer.week_phrases()))
    lines = [trust_line.of_level(answer, is_total=False).markdown("Numbers")]
    if answer.row["chance_rising"] is not None:
        lines.insert(0, trust_line.of_trend(answer).markdown("Trend"))
    if age := answer.age(date.today()):
        lines.append(f":gray-badge[Age of the data] {plain(age)}")
    with st.container(key="small_print"):
        trust_line.write(*lines)


def seasons(frame: pd.DataFrame, week: date) -> list[pd.DataFrame]:
    """This season's rows, then those of up to two before it, moved forward onto its weeks."""
    found = []
    for back in range(3):
        end = pd.Timestamp(week + AHEAD - back * YEAR)
        rows = frame[frame["week_ending"].between(end - YEAR, end, inclusive="right")]
        label = ("This season", "A year ago", "2 years ago")[back]
        found.append(rows.assign(season=label, week=rows["week_ending"] + back * YEAR))
    return [rows for rows in found if len(rows)]


def season_chart(answer: Answer, rows: Sequence[Row]) -> None:
    frame = as_frame(rows[-3 * 52 :])
    frame = frame[frame["as_of"] == frame["week_ending"]]
    week = answer.row["week_ending"]
    now, *earlier = seasons(frame, week)
    drawn = [each.assign(week_ending=each["week"]) for each in (*reversed(earlier), now)]
    layers = [charts.estimates(each, "week_ending", "infections", series="season") for each in drawn]
    # Three wide bands would hide each other. The crosshair still reads out every interval.
    for each in layers[:-1]:
        each["layer"] = each["layer"][-1:]
    top = HEADROOM * max(each["infections"].max() for each in drawn)
    is_cut = top < now["infections_upper"].max()
    charts.show(
        *layers,
        charts.day_rule(week),
        *[charts.top(top)] * bool(is_cut),
        title="This season against the two before" if len(earlier) > 1 else "This season",
        caption=f"New infections a week, with this season's {interval_name(frame)}"
        f"{', which runs off the top' if is_cut else ''}.",
        data=pd.concat([now, *earlier]).drop(columns="week"),
        colours={"This season": charts.method_colour(answer.row["method"])}
        | dict(zip((each["season"].iloc[0] for each in earlier), EARLIER_COLOURS, strict=False)),
        height=340,
        name=f"Seasons in {answer.place.label}",
        zooms=False,
    )


def _forecasts(region: str) -> pd.DataFrame:
    if not data.has("forecasts", "quantile_level"):
        return pd.DataFrame()
    return data.query(
        """
        select
            region, stream, week_ending, horizon, fit_status,
            max(value) filter (quantile_level = 0.5) as forecast,
            max(value) filter (quantile_level = 0.025) as forecast_lower,
            max(value) filter (quantile_level = 0.975) as forecast_upper
        from marts.forecasts where region = ? group by all order by week_ending
        """,
        region,
    )


def _forecast_trust(answer: Answer, stream: str) -> Trust:
    if stream != "admissions" or not trust_line.is_replayed(answer):
        return Trust(Grade.UNTESTED, "Only the forecasts of US states' admissions have been scored.")
    scores = record.scores("forecasts", "state", record.UNSEEN)
    scores = scores[scores["group"] == answer.place.name]
    if scores.empty:
        return Trust(Grade.UNTESTED, "This place's forecasts have not been scored.")
    ours, error = scores.loc["joint"], scores["score"]["joint"] / scores["score"]["ensemble"]
    coverage = ours["right"] / ours["count"]
    is_good = error <= 1 and coverage >= trust_line.GOOD_COVERAGE
    return Trust(
        Grade.GOOD if is_good else Grade.FAIR if coverage >= trust_line.FAIR_COVERAGE else Grade.WEAK,
        f"In a replay of {ours['last']:%Y}, forecasts for {answer.place.in_a_sentence} had {error:.2f} "
        f"times the error of the CDC's ensemble, and the 95% interval held {ours['right']} of "
        f"{ours['count']} reports.",
    )


def next_weeks(answer: Answer) -> None:
    """The forecast of one stream, admissions if it has them. A county has only its state's."""
    place = surveyed_place(answer.place)
    forecasts, streams = _forecasts(place.region), data.streams()
    if forecasts.empty:
        st.caption(f"There is no forecast for {plain(place.in_a_sentence)}.")
        return
    stream = next(name for name in ("admissions", *streams.index) if name in set(forecasts["stream"]))
    forecasts, label = forecasts[forecasts["stream"] == stream], streams["label"][stream]
    format = ",.0f" if streams["is_count"][stream] else ".2%"
    reports = data.query(
        """
        select region, stream, week_ending, reported / if($4, weeks, 1) as reported from marts.joint_streams
        where region = $1 and stream = $2 and week_ending >= $3 order by week_ending
        """,
        place.region,
        stream,
        answer.row["week_ending"] - SHOWN_BEFORE,
        bool(streams["is_count"][stream]),
    )
    whose = "" if place == answer.place else f" in all {place.in_a_sentence}"
    left, right = st.columns([7, 5], gap="large")
    with left:
        charts.show(
            charts.estimates(forecasts, "week_ending", "forecast", series=FORECAST, format=format),
            charts.points(reports, "week_ending", "reported", series=REPORTED, format=format),
            title=f"The next weeks{whose}",
            caption=f"{plain(label)} a week in {plain(place.in_a_sentence)}, with the forecast's 95% "
            "interval. Infections themselves are not forecast, since no report could check them.",
            data=pd.concat([reports, forecasts]),
            colours={FORECAST: charts.method_colour("joint"), REPORTED: charts.GREY},
            height=240,
            name=f"Forecast for {place.label}",
            zooms=False,
        )
    with right, st.container(key="forecast"):
        text_table(
            {
                "Week ending": short_day(row["week_ending"]) + (", once complete" * (row["horizon"] < 0)),
                f"{label}{whose} (95% interval)": with_interval(row, "forecast", writer(format)),
            }
            for row in forecasts.to_dict("records")
        )
        own = answer if place == answer.place else data.answer(place, data.answer_weeks(place.region), None)
        trust_line.write(_forecast_trust(own, stream).given(own.row["fit_status"]).markdown("Forecast"))
