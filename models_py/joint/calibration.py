"""What the fit of all countries found of one country's reports, from which a user's regions start.

The seed ``country_calibrations`` has its cases and deaths per infection in five periods to 6 November 2021,
from a fit without excess deaths. A period with under 30 cases in reports of four weeks or less is left out.
A share runs straight between the periods' middles, and holds after the last.

Without a survey in the country, all its regions' draws get one further error, with the sd of its total in
that fit. With one, the surveys set the level. A user's countries share a curve and a calendar, and the
susceptible do not limit them: by the end of 2023, India and Nigeria came out at about half of what
``--world`` gives, and the UK and New Zealand at two to three times it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from models_py.basis import ASSUMED, OTHER, Grounds, no_survey

CALIBRATED = "its country's calibration on the world's surveys"
# The stream whose calibration each follows.
FOLLOWS = {"cases": "cases", "admissions": "deaths", "deaths": "deaths"}


@dataclass(frozen=True)
class Calibration:
    """``shares`` has a stream's reported events per infection on each of the ``dates``.

    They hold for people whose ages imply the fatality rate ``age_ifr``, and are known up to ``last_date``.
    ``surveys`` counts those of the country itself that they rest on.
    """

    country: str
    dates: tuple[pd.Timestamp, ...]
    shares: Mapping[str, tuple[float, ...]]
    age_ifr: float
    last_date: pd.Timestamp
    level_sd: float
    surveys: int

    @classmethod
    def of(cls, rows: pd.DataFrame, age_ifr: float, last_week: pd.Timestamp) -> Self:
        """From one country's rows of the seed ``country_calibrations``, in order, with its ``name``.

        The level's doubt is that of the week in which the reports end.
        """
        last, days = rows.iloc[-1], (rows["last_date"] - last_week).dt.days
        return cls(
            last["name"],
            tuple(map(pd.Timestamp, rows["middle_date"])),
            {stream: tuple(rows[f"{stream}_per_infection"]) for stream in ("cases", "deaths")},
            float(age_ifr),
            pd.Timestamp(last["last_date"]),
            float(np.interp(0, days, rows["level_sd"])),
            int(last["surveys"]),
        )


def calibrated(grounds: Grounds, calibrations: list[Calibration]) -> Grounds:
    """Those of a region or a total whose countries have no survey in the fit."""
    first, last = calibrations[0], min(each.last_date for each in calibrations)
    within = no_survey(CALIBRATED)
    if all(each.country == first.country for each in calibrations):
        within += f" Of those, {first.surveys or 'none'} came from {first.country}."
    after = f"{within} The calibration ends in {last:%B %Y}, and how reporting has changed since is assumed."
    is_within = grounds.weeks <= last
    return replace(
        grounds,
        basis=np.where(is_within, OTHER, ASSUMED).tolist(),
        caveats=np.where(is_within, within, after).tolist(),
    )
