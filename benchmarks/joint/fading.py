"""The level after the last survey: what sewage says of fading, England's later swabs, and the US by year."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from app.record import typical_factor
from benchmarks.joint import how_close, record
from benchmarks.joint.in_memory import Loaded
from benchmarks.joint.inputs import Inputs
from benchmarks.replication.tables import markdown
from flows.settings import Settings
from models_py.joint import validation
from models_py.joint.data import JointData
from models_py.joint.model import joint_model
from models_py.joint.settings import JointSettings
from models_py.joint.solver import solve
from models_py.wastewater import weekly_index
from undercount._answers.warehouse import read_only

LAST_FITTED, RATES = pd.Timestamp("2022-04-30"), (0.0, JointSettings.fading, 0.6)
# A baseline is scaled by the surveys of this long before the last that is fitted.
SCALED_OVER = pd.Timedelta(weeks=12)
BASELINES = ("admissions", "cases")
YEARS, BASE_YEAR = (2022, 2023, 2024, 2025), 2023


def _weekly(path: Path, date: str, value: str, **options: str) -> pd.Series:
    rows = pd.read_csv(path, parse_dates=[date], **options)
    if "typ" in rows:  # Germany's file has other viruses too.
        rows = rows[rows["typ"] == "SARS-CoV-2"]
    return rows.set_index(date)[value].resample("W-SAT").mean()


def _stream(data: JointData, name: str, region: str | None = None) -> pd.Series:
    """By week: one region's reports, or their sum in the weeks that all have."""
    rows = pd.DataFrame(data.weekly(name), data.regions.index, data.weeks)
    return pd.Series(rows.loc[region]) if region else rows.sum(skipna=False)


def sewage(folder: Path, states: pd.Index) -> dict[str, pd.Series]:
    boston = pd.read_csv(folder / "samples/wastewater/boston.csv", parse_dates=["date"])
    activity = pd.read_csv(folder / "reference/wastewater_activity_2026.csv", parse_dates=["week_ending"])
    median = "reference/wastewater_national_median.csv", "sample_collect_date", "pcr_target_flowpop_lin"
    index, _ = weekly_index(boston.assign(method=None, population_served=np.nan))
    return {
        "Boston's plant": index.set_index("week_ending")["count"],
        "The CDC's activity level": activity[activity["region"].isin(states)]
        .groupby("week_ending")["activity_level"]
        .median(),
        "The median of the CDC's samples": _weekly(folder / median[0], *median[1:]),
    }


def rate_table(us: JointData, rhineland: JointData, folder: Path) -> str:
    germany = _weekly(
        folder / "samples/wastewater/amelag_aggregierte_kurve.tsv", "datum", "viruslast", sep="\t"
    )
    witnesses = sewage(folder, us.regions.index) | {
        "Germany's plants": germany,
        "Rhineland-Palatinate's plants": _stream(rhineland, "wastewater"),
    }
    admitted = [
        ("Massachusetts", _stream(us, "admissions", "MA")),
        *[("The US", _stream(us, "admissions"))] * 2,
        *[("Rhineland-Palatinate", _stream(rhineland, "admissions"))] * 2,
    ]
    rows, falls = [], []
    for (name, virus), (place, admissions) in zip(witnesses.items(), admitted, strict=True):
        ratios = (admissions / virus)[lambda each: each > 0].loc[us.calendar.periods["fading"][0] :]
        weeks = pd.DatetimeIndex(ratios.index)
        falls.append(-np.polyfit((weeks - weeks[0]).days / 365.25, np.log(ratios), 1)[0])
        rows.append([place, name, f"{weeks[0]:%Y-%m} to {weeks[-1]:%Y-%m}", f"{falls[-1]:.2f}"])
    rows.append(["", "**Mean**", "", f"**{np.mean(falls):.2f}**"])
    return markdown("joint_fading", ["Admissions in", "Over", "Weeks", "Fall a year"], rows)


def scaled(reports: pd.Series, surveys: pd.Series) -> pd.Series:
    """Predict the surveys after `LAST_FITTED` with no model, and without reading them.

    Weekly reports are read off at each survey's date, and multiplied by the median ratio of survey to reports
    in the last `SCALED_OVER`. Both series are indexed by date, the reports by their week's last day.
    """
    known, days = reports.dropna(), pd.DatetimeIndex(surveys.index)
    middles = (pd.DatetimeIndex(known.index) - LAST_FITTED).days - 3
    reported = pd.Series(np.interp((days - LAST_FITTED).days, middles, known), days)
    is_later = days > LAST_FITTED
    ratio = (surveys / reported)[~is_later & (days > LAST_FITTED - SCALED_OVER)].median()
    return ratio * reported[is_later]


def england_predictions(data: JointData) -> dict[float | str, pd.DataFrame]:
    """By rate of fading or baseline, each later survey's ``ratio`` of prediction to result, and ``held``."""
    is_later = (data.surveys["survey_date"] > LAST_FITTED).to_numpy()
    surveyed = data.surveys.set_index("survey_date")["positive_share"]
    predictions: dict[float | str, pd.DataFrame] = {}
    for rate in RATES:
        posterior = solve(joint_model(data.withholding(is_later), JointSettings(fading=rate)))
        found = validation.predictions(posterior, is_later, Settings.seed).set_index("survey_date")
        held = found["positive_share"].between(found["predicted_share_lower"], found["predicted_share_upper"])
        ratios = found["predicted_share"] / found["positive_share"]
        predictions[rate] = pd.DataFrame({"ratio": ratios, "held": held})
    for stream in BASELINES:
        ratios = scaled(_stream(data, stream), surveyed) / surveyed[is_later]
        predictions[f"scaled_{stream}"] = pd.DataFrame({"ratio": ratios})
    return predictions


def england_record(predictions: dict[float | str, pd.DataFrame]) -> Iterator[record.Row]:
    ours = predictions[JointSettings.fading]
    rivals = {name: rows for name, rows in predictions.items() if isinstance(name, str)}
    for method, rows in {"joint": ours, **rivals}.items():
        gaps = abs(np.log(ours["ratio"])) - abs(np.log(rows["ratio"]))
        against = {"closer": (gaps < 0).sum(), "further": (gaps > 0).sum()}
        yield {
            "method": method,
            "count": len(rows),
            "miss": typical_factor(rows["ratio"]),
            "bias": rows["ratio"].median(),
            "first": rows.index.min(),
            "last": rows.index.max(),
            **(against if method in rivals else {"right": rows["held"].sum()}),
        }


def england_table(predictions: dict[float | str, pd.DataFrame]) -> str:
    rows = []
    for name, found in predictions.items():
        ratios = found["ratio"]
        rows.append(
            [
                name.replace("_", " ").capitalize() if isinstance(name, str) else f"`joint`, `fading` {name}",
                f"{typical_factor(ratios):.2f}-fold",
                f"{ratios.median():.2f} ({ratios.min():.2f} to {ratios.max():.2f})",
                f"{found['held'].sum()} of {len(found)}" if "held" in found else "No interval",
            ]
        )
    header = [
        "Predicted by",
        "Typical miss",
        "Predicted over surveyed: median (range)",
        "Inside the interval",
    ]
    return markdown("joint_england", header, rows)


def years_table(warehouse: Path, us: JointData, folder: Path) -> str:
    with read_only(warehouse) as connection:
        draws = connection.sql(
            "select draw, week_ending, infections from marts.joint_draws where region = 'US'"
        ).df()
        visits = connection.sql(
            "select week_ending, reported from marts.joint_streams where region = 'US' and stream = 'visits'"
        ).df()
    totals = draws.groupby(["draw", draws["week_ending"].dt.year])["infections"].sum().unstack()[list(YEARS)]
    millions = (totals / 1e6).quantile([0.5, 0.025, 0.975])
    rows = [
        [
            "`joint`, million infections",
            *("{:.0f} ({:.0f} to {:.0f})".format(*millions[year]) for year in YEARS),
        ]
    ]
    yardsticks = {
        "`joint`": draws.groupby("week_ending")["infections"].median(),
        "Share of emergency visits": visits.set_index("week_ending")["reported"],
        **sewage(folder, us.regions.index),
    }
    for name, values in yardsticks.items():
        years = values.dropna().groupby(lambda week: week.year)
        means = (years.mean() / years.mean()[BASE_YEAR])[years.size() > 40]
        rows.append([name, *(f"{means[year]:.2f}" if year in means else "" for year in YEARS)])
    return markdown("joint_years", ["", *map(str, YEARS)], rows)


def tables(inputs: Inputs) -> dict[str, str]:
    us, places = inputs.data("us"), ("england_to_2025", "rhineland")
    england, rhineland = (Loaded(Settings(data=inputs.folder / "countries" / each)).data() for each in places)
    predictions = england_predictions(england)
    record.store("after_surveys", england_record(predictions))
    return {
        "joint_fading": rate_table(us, rhineland, inputs.folder),
        "joint_england": england_table(predictions),
        "joint_years": years_table(inputs.warehouse("us"), us, inputs.folder),
        "how_close": how_close.table(),
    }
