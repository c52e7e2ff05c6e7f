"""The countries' scores and calibration, IHME's figures beside ours, and the level in Omicron."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.joint.inputs import Inputs
from benchmarks.replication.tables import markdown
from flows.methods import joint, joint_world
from flows.methods.base import Run
from flows.settings import Settings
from models_py.joint.settings import JointSettings
from models_py.joint.tables import mode_and_interval
from models_py.world import validation
from models_py.world.assumptions import COEFFICIENTS, START_SDS
from models_py.world.calibration import calibrate
from models_py.world.fit import course_of
from models_py.world.level import Country
from undercount._answers.warehouse import read_only

GROUPS = {
    "countries": "All",
    "countries_high_income": "High income",
    "countries_not_high_income": "Below high income",
    "countries_upper_middle_income": "Upper middle income",
    "countries_lower_middle_income": "Lower middle income",
    "countries_low_income": "Low income",
}
BEFORE_OMICRON, LATER = "2021-11-13", ("2022-03-26", "2022-12-31")
SHOWN = ("WORLD", "IND", "CHN", "US", "IDN", "NGA", "BRA", "RUS", "ZAF", "GBR", "VNM", "TZA", "JPN", "NZL")
ENDS = ("", "_lower", "_upper")
ANSWERS = "select region, name, week_ending, columns('^(ever_infected_share|prevalence)') from marts.answers"


def _shares(values: Any) -> str:
    return "{:.1%} ({:.1%} to {:.1%})".format(*values)


def _ever(rows: pd.Series) -> str:
    return _shares(rows[[f"ever_infected_share{end}" for end in ENDS]])


def scores_table(scorecard: pd.DataFrame, surveyed: list[Country]) -> str:
    """The last column is that of a refresh without who_excess."""
    settings = JointSettings()
    plain = [replace(each, excess_ratio=1.0) for each in surveyed]
    folds = validation.folds(plain, settings.folds)
    misses = validation.misses(pd.concat(validation.predict_fold(plain, each, settings, 0) for each in folds))
    income = pd.Series({each.region: each.income_group for each in plain})[misses.index]
    members = {"All": income.notna(), "Below high income": ~income.isin([validation.HIGH_INCOME, ""])}
    rows = []
    for yardstick, group in GROUPS.items():
        ours, baseline = (scorecard.loc[yardstick, method] for method in ("joint", "scaled_deaths"))
        without = np.exp(misses[members.get(group, income == group)].median())
        errors = (f"{error:.2f}" for error in (ours["fold_error"], baseline["fold_error"], without))
        rows.append([group, ours["regions"], ours["observations"], f"{ours['coverage']:.0%}", *errors])
    header = ["Countries", "Number", "Results", "Inside the interval", "`joint`", "`scaled_deaths`"]
    return markdown("world_scores", [*header, "`joint` without `who_excess`"], rows)


def calibration_table(parameters: pd.DataFrame) -> str:
    rows = [
        [
            f"`{row['detail']}`" if row["kind"] == "fitted" else "",
            row["description"].removesuffix(" (log scale)").replace(", on the log scale,", ""),
            f"{row['estimate']:z.2f}"
            + (
                f" ({row['estimate_lower']:z.2f} to {row['estimate_upper']:z.2f})" * (row["kind"] == "fitted")
            ),
        ]
        for _, row in parameters.iterrows()
    ]
    return markdown("world_calibration", ["Term", "Meaning", "Estimate, on the log scale"], rows)


def ihme_table(answers: pd.DataFrame, folder: Path) -> str:
    theirs = pd.read_csv(folder / "reference/ihme_2021_11_14.csv").replace({"USA": "US"}).set_index("iso3")
    ours = answers[answers["week_ending"] == BEFORE_OMICRON].set_index("region")
    rows = [
        [ours.loc[each, "name"], _ever(ours.loc[each]), _shares(theirs.loc[each].iloc[-3:])]
        for each in SHOWN
        if each in theirs.index
    ]
    both = (
        ours.join(theirs["ever_infected_share"].rename("ihme"), how="inner").drop("WORLD").query("ihme > 0")
    )
    fold = np.exp(abs(np.log(both["ever_infected_share"] / both["ihme"])).median())
    held = both["ihme"].between(both["ever_infected_share_lower"], both["ever_infected_share_upper"]).mean()
    return markdown("world_ihme", ["Ever infected", "`joint`", "IHME"], rows) + (
        f"\n\nOver the {len(both)} countries that both have, the two typically differ by a factor of "
        f"{fold:.2f}, and our interval holds IHME's figure in {held:.0%}."
    )


def omicron_table(answers: pd.DataFrame, countries: list[Country], folder: Path) -> str:
    by_place = {region: rows.set_index("week_ending") for region, rows in answers.groupby("region")}
    rows = [
        *_us(by_place["US"], countries),
        *_canada(by_place["CAN"], folder),
        *_england(by_place["GBR"], folder),
    ]
    return markdown("world_omicron", ["Place", "Measure", "When", "As a country", "Yardstick"], rows)


def _us(states: pd.DataFrame, countries: list[Country]) -> list[list[str]]:
    settings, [us] = JointSettings(), [each for each in countries if each.region == "US"]
    calibration = calibrate([each for each in countries if each is not us], settings)
    course, _ = course_of(validation.unsurveyed(us, calibration, settings), calibration, settings, 0)
    ever = mode_and_interval(course.first_infections.cumsum(axis=0)) / us.population
    return [
        ["US", "Ever infected", day, _shares(ever[:, us.shape.weeks.get_loc(day)]), _ever(states.loc[day])]
        for day in (BEFORE_OMICRON, *LATER)
    ]


def _surveys(folder: Path, place: str) -> pd.DataFrame:
    rows = pd.read_csv(
        folder / f"countries/{place}/surveys/surveys.csv", parse_dates=["start_date", "end_date"]
    )
    middle = rows["start_date"] + (rows["end_date"] - rows["start_date"]) / 2
    return rows.assign(date=middle.dt.floor("D"))


def _canada(ours: pd.DataFrame, folder: Path) -> list[list[str]]:
    """The provinces' results of the following month, weighted by their people."""
    donors = _surveys(folder, "canada").merge(pd.read_csv(folder / "countries/canada/regions/regions.csv"))
    rows = []
    for day in (BEFORE_OMICRON, *LATER):
        found = donors[donors["date"].dt.to_period("M") == pd.Period(day, "M") + 1]
        share = np.average(found["positive_share"], weights=found["population"])
        rows.append(["Canada", "Ever infected", day, _ever(ours.loc[day]), f"{share:.1%}"])
    return rows


def _england(ours: pd.DataFrame, folder: Path) -> list[list[str]]:
    """Means over the dates of the ONS's results in each half year."""
    swabs = _surveys(folder, "england_to_2025").query("date >= '2021-07-01'")
    nearest = ours.reindex(swabs["date"] + pd.Timedelta(days=3), method="nearest").set_index(swabs.index)
    rows = []
    for _, half in swabs.groupby(swabs["date"].dt.year * 2 + (swabs["date"].dt.month > 6)):
        means = nearest.loc[half.index, [f"prevalence{end}" for end in ENDS]].mean()
        when = f"{half['date'].min():%Y-%m} to {half['date'].max():%Y-%m}"
        rows.append(
            ["England", "Testing positive", when, _shares(means), f"{half['positive_share'].mean():.1%}"]
        )
    return rows


def _at_once(_: str, function: Any, *arguments: Any) -> Any:
    return SimpleNamespace(result=lambda: function(*arguments))


def tables(inputs: Inputs) -> dict[str, str]:
    with read_only(inputs.warehouse("us")) as connection:
        run = Run(
            Settings(), {name: connection.sql(sql).df() for name, sql in joint.QUERIES.items()}, _at_once
        )
        answers = connection.sql(f"{ANSWERS} where level in ('nation', 'world')").df()
        scorecard = (
            connection.sql("from marts.scorecard").df().set_index(["yardstick", "method"]).sort_index()
        )
        parameters = connection.sql(
            "from marts.joint_parameters where region = 'IND' order by kind, "
            f"list_position(if(kind = 'fitted', {[*COEFFICIENTS]}, {[*START_SDS]}), detail)"
        ).df()
    surveyed = [each for each in joint_world.with_shapes(run)[0] if len(each.surveys)]
    return {
        "world_scores": scores_table(scorecard, surveyed),
        "world_calibration": calibration_table(parameters),
        "world_ihme": ihme_table(answers, inputs.folder),
        "world_omicron": omicron_table(answers, surveyed, inputs.folder),
    }
