"""What a country's level rests on, and the world's. ``national`` has every country's national surveys."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.basis import FEWEST_LENDERS, Grounds, Surveyed
from models_py.joint.calendar import Calendar
from models_py.world.level import Country

NO_OMICRON_SURVEY = (
    "Too few surveys measure Omicron, so the size of the waves since it came is an assumption."
)


def country_grounds(
    country: Country, national: pd.DataFrame, weeks: pd.DatetimeIndex, miss: str, why: str
) -> Grounds:
    """``miss`` gives the typical miss of countries like it, and ``why`` says why its estimates end."""
    others = int((country.surveys["scope"] != "national").sum())
    parts = (
        f"{others} surveys of parts of it also count"
        if others > 1
        else "A survey of a part of it also counts"
    )
    measured = f"{parts}, for less. {miss}" if others else miss
    assumed = f"{NO_OMICRON_SURVEY} Before Omicron: {miss[0].lower()}{miss[1:]}"
    is_assumed = _is_omicron_assumed(national, weeks, country.shape.calendar, country.region)
    return _worded(national, {country.region: 1}, weeks, why, np.where(is_assumed, assumed, measured))


def world_grounds(
    people: Mapping[str, float], national: pd.DataFrame, ended: pd.Series, calendar: Calendar, why: str
) -> Grounds:
    """``ended`` is the share of its people whose countries' estimates have ended, by week."""
    weeks = pd.DatetimeIndex(ended.index)
    low = [
        f"Countries with {share:.0%} of its people have no estimate this late, so it is too low. "
        * (share >= 0.005)
        for share in ended
    ]
    assumed = np.where(_is_omicron_assumed(national, weeks, calendar), NO_OMICRON_SURVEY, "")
    grounds = _worded(national, people, weeks, why, np.char.add(low, assumed))
    return replace(grounds, caveats=[each.format(it="the world") for each in grounds.caveats])


def _worded(
    national: pd.DataFrame, people: Mapping[str, float], weeks: pd.DatetimeIndex, why: str, notes: np.ndarray
) -> Grounds:
    grounds = Surveyed(national, weeks, "published rates of death", are_national=True).grounds(people)
    caveats = [f"{caveat} {note}".strip() for caveat, note in zip(grounds.caveats, notes, strict=True)]
    return replace(grounds, caveats=[*caveats[:-1], f"{why} {caveats[-1]}"])


def _is_omicron_assumed(
    national: pd.DataFrame, weeks: pd.DatetimeIndex, calendar: Calendar, region: str = ""
) -> np.ndarray:
    begins, ends = calendar.periods["Omicron takes over"]
    surveyed = set(national.loc[national["survey_date"] > ends, "region"])
    return (weeks >= begins) & (region not in surveyed) & (len(surveyed) < FEWEST_LENDERS)
