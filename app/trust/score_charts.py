"""A series of surveys in charts: each estimate against its result, and the error by quarter."""

from typing import Any

import pandas as pd

from app import charts, data
from app.data import query, region_name
from app.trust.scores import BASELINES, by_quarter, label
from app.widgets.controls import choose
from undercount._answers.words import interval_name, percent, short_day, with_interval

BASELINE_COLOURS = {
    "Scaled cases": "#8C6D31",
    "Scaled deaths": "#8C6D31",
    "Twice reported cases": "#E69F00",
    "Reported cases": charts.GREY,
}


def estimate_against_survey(scores: pd.DataFrame, yardstick: str) -> None:
    methods = scores.assign(preference=scores["method"].map(data.methods()["preference"])).sort_values(
        ["is_held_out", "preference"], ascending=[False, True]
    )
    method = choose("Method", "scored", methods["method"], name=label, width=320)
    pairs = query("from marts.scorecard_pairs where yardstick = ? and method = ?", yardstick, method)
    if not data.has("scorecard_pairs", "predicted_share"):
        pairs = pairs.rename(columns=lambda name: name.replace("ever_infected", "predicted"))
    drawn = pairs[pairs["predicted_share"] > 0].assign(method=label(method))
    drawn["tip"] = [
        f"{region_name(row['region'])}, {short_day(row['survey_date'])}: the survey found "
        f"{percent(row['positive_share'])}, and the estimate was {with_interval(row, 'predicted_share')}"
        for row in drawn.to_dict("records")
    ]
    # A log axis has no place for a bound of zero.
    drawn["predicted_share_lower"] = drawn["predicted_share_lower"].where(lambda bound: bound > 0)
    dots = charts.points(
        drawn.drop(columns=["positive_share_lower", "positive_share_upper"]),
        "positive_share",
        "predicted_share",
        format=".1%",
        log=True,
        size=22 if len(drawn) > 50 else 70,
    )
    # Results with the same share have nothing else in common, so each point speaks for itself.
    del dots["readings"]
    dots["data"] = dots["data"].assign(tip=drawn["tip"])
    survey_axis = charts.axis(drawn, "positive_share", "Survey: share with antibodies", ".1%", log=True)
    for part in dots["layer"]:
        part["encoding"]["x"] = survey_axis | {"scale": {"type": "log", "nice": False, "padding": 12}}
        part["encoding"]["y"]["scale"] = {"type": "log", "nice": False, "padding": 12}
        part["encoding"]["tooltip"] = {"field": "tip", "type": "nominal"}
        if len(drawn) > 50:
            part["mark"]["opacity"] = 0.15 if part["mark"]["type"] == "rule" else 0.65
    shares = drawn[["positive_share", "predicted_share"]]
    diagonal = {
        "data": pd.DataFrame({"share": [shares.min().min(), shares.max().max()]}),
        "mark": {"type": "line", "color": charts.GREY, "strokeDash": [4, 4]},
        "encoding": {channel: {"field": "share", "type": "quantitative"} for channel in "xy"},
    }
    interval = "no interval" if method in BASELINES else f"the estimate's {interval_name(pairs)}"
    charts.show(
        dots,
        diagonal,
        title="Estimate against survey",
        caption=f"Shares of the population on log scales, with {interval}. On the dashed line the two agree."
        + (
            "" if pairs["is_held_out"].all() else " **Not held out:** the method was fitted to these surveys."
        ),
        data=pairs,
        y_title="Estimate",
        colours=BASELINE_COLOURS,
        height=380,
    )


def error_by_quarter(yardstick: str) -> None:
    quarters = by_quarter(yardstick)
    marked = quarters["method"].map(label) + quarters["is_held_out"].map({True: "", False: " (not held out)"})
    drawn = quarters.assign(
        name=marked, quarter=quarters["quarter_start"].dt.to_period("Q").dt.strftime("%Y Q%q")
    )
    options: dict[str, Any] = {"series": "name", "format": ".2f", "log": True}
    fitted = drawn[~drawn["is_held_out"]]
    charts.show(
        charts.rule(1),
        charts.estimates(drawn, "quarter", "miss", **options),
        charts.points(drawn, "quarter", "miss", details={"observations": "results:"}, **options),
        title="Typical miss by quarter",
        caption="A factor, on a log scale: 1 is exact, and 2 is double or half. A method may cover only "
        "some of a quarter's results; the tooltip counts them.",
        data=quarters,
        y_title="Missed by a factor of",
        colours=BASELINE_COLOURS
        | dict(zip(fitted["name"], fitted["method"].map(charts.method_colour), strict=True)),
        height=400,
        config={"axisX": {"labelAngle": 0}},
    )
