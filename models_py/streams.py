"""Each stream of reports, declared once. The standard library only: settings load before any heavy import.

A stream sees a share of each week's infections, some time later. In region r, its report of week t expects

    mean[r, t] = sum over lags k of delay[k] * share[r, t - k] * infections[r, t - k]
    log share[r, t] = log(prior share at r's ages) + course[t] + level[r] + drift[r, t] + slopes @ covariates

and scatters about that by its likelihood. docs/methods/joint.md has the whole model.
A prior with no source beside it is our own judgement.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import log
from typing import Literal

Likelihood = Literal["negative binomial", "share of visits", "log-normal"]
Covariate = Literal["usual testing", "usual vaccination", "age", "recent testing", "vaccination"]

# The fatality rate that the ages of a region are taken to imply when they are unknown.
USUAL_AGE_IFR = 0.012
LASTING: tuple[Covariate, ...] = ("usual testing", "usual vaccination", "age")


@dataclass(frozen=True)
class SharePrior:
    """What the joint model expects of a stream's share. Periods are named as in its calendar.

    Attributes
    ----------
    median, age_exponent, level_sd
        On the level date it is about ``median * (age_ifr / USUAL_AGE_IFR) ** age_exponent``, with this sd.
    step_sd, wider_steps
        The sd of a 4-week step in the course that all regions have in common, and periods with another.
    changes
        Periods over which that course is expected to change, and by how much. All but ``median`` are logs.
    fades, fading_spread
        Periods in which it is expected to fall, at these multiples of the setting ``fading``, and how far it
        may stray from that, as a multiple of how far admissions may.
    own_level_sd, own_drift_sd
        Those of a region's level and of its drift, where they are not to be learnt.
    """

    median: float
    age_exponent: float
    level_sd: float
    step_sd: float
    wider_steps: Mapping[str, float]
    changes: Mapping[str, float]
    covariates: tuple[Covariate, ...]
    fades: Mapping[str, float] = field(default_factory=lambda: {"fading": 1.0})
    fading_spread: float = 1.0
    own_level_sd: float | None = None
    own_drift_sd: float | None = None

    def median_at(self, age_ifr: float) -> float:
        """For people whose ages imply this fatality rate."""
        return self.median * (age_ifr / USUAL_AGE_IFR) ** self.age_exponent


@dataclass(frozen=True)
class Believable:
    """What the checks allow of a stream, whatever the method.

    Attributes
    ----------
    verb
        Ends the sentence "5% of infections are ...".
    delays
        Days from infection to report. A fit gets the benefit of whichever suits it best.
    least, most
        Its share. The least holds before Omicron, and is zero where any share is possible.
    under_way
        A first fortnight with so many, per 100,000 people and in all, is a month or more into an epidemic.
    weeks, fewest
        A share is too high only for so many weeks on end, and with so many events.
    """

    verb: str
    delays: tuple[int, ...]
    least: float
    most: float
    under_way: tuple[int, int]
    weeks: int = 1
    fewest: int = 5


@dataclass(frozen=True, kw_only=True)
class Stream:
    """``marts.streams`` describes the fields that it publishes.

    Attributes
    ----------
    delay_days, delay_days_by_report_date
        The mean and sd of the time from infection, and of that for reports which are dated when they came in.
    believable
        Only a count has it. Any other stream is a rate, which follows infections a head.
    sets_clock
        One delay must stay as assumed: this one's if it is reported, or else that of the first that is.
    is_severe
        Severe outcomes rise together in a frail population, and differ less between places than testing does.
    """

    label: str
    unit: str
    share_name: str
    share_label: str
    likelihood: Likelihood
    bounds_infections: bool
    delay_days: tuple[float, float]
    delay_days_by_report_date: tuple[float, float] | None = None
    sets_clock: bool = False
    is_severe: bool = False
    prior: SharePrior
    believable: Believable | None = None

    @property
    def is_count(self) -> bool:
        return self.likelihood == "negative binomial"

    @property
    def lag_weeks(self) -> int:
        """Whole weeks from infection to report."""
        return int(self.delay_days[0] // 7)


# The falls in admission and fatality are those of Eales et al. (2023) in England, from 2020 to Omicron.
# They span vaccination as well as Omicron, and we put all of each in Omicron.
# Believable shares are rates by age from Verity et al. (2020). No region is as old as the upper ones' ages.
STREAMS = {
    "cases": Stream(
        label="Cases",
        unit="reported cases",
        share_name="detected_share",
        share_label="Detection",
        likelihood="negative binomial",
        bounds_infections=True,
        delay_days=(10, 5),
        prior=SharePrior(
            median=0.3,
            age_exponent=0.0,
            level_sd=1.0,
            step_sd=0.10,
            wider_steps={"early testing": 0.6, "Omicron unsettled": 0.4},
            # A sevenfold rise in spring 2020. The fall in Omicron is from an earlier fit of ours to the US.
            changes={"testing grows": 2.0, "Omicron": -1.3},
            covariates=(*LASTING, "recent testing"),
            # Against admissions, log cases fell by about 1.2 a year in the US to March 2023, and by 1.8 in
            # England to March 2024.
            fades={"fading": 1.0, "testing ends": 5.0},
            fading_spread=4.0,
        ),
        # A fifth never have symptoms (Buitrago-Garcia et al. 2020): this finds half of them, and all others.
        believable=Believable("reported as cases", (0, 7, 14), 0, 0.9, (100, 200), weeks=4, fewest=100),
    ),
    "admissions": Stream(
        label="Hospital admissions",
        unit="hospital admissions",
        share_name="admitted_share",
        share_label="Admission",
        likelihood="negative binomial",
        bounds_infections=True,
        delay_days=(11, 6),
        sets_clock=True,
        is_severe=True,
        prior=SharePrior(
            median=0.025,
            age_exponent=0.6,
            level_sd=1.0,
            step_sd=0.04,
            wider_steps={"vaccination": 0.12, "Omicron unsettled": 0.4},
            changes={"Omicron": log(0.76 / 2.6)},
            covariates=(*LASTING, "vaccination"),
        ),
        # 0.04% of infected teenagers are admitted, and 11.8% of those in their sixties.
        believable=Believable("admitted to hospital", (7, 14, 21), 0.0004, 0.12, (10, 50)),
    ),
    "deaths": Stream(
        label="Deaths",
        unit="deaths",
        share_name="ifr",
        share_label="Fatality",
        likelihood="negative binomial",
        bounds_infections=True,
        delay_days=(22, 10),
        delay_days_by_report_date=(28, 13),
        is_severe=True,
        prior=SharePrior(
            # The rate of Levin et al. (2020) at typical ages. The 0.7 is our own.
            median=0.7 * USUAL_AGE_IFR,
            age_exponent=1.0,
            level_sd=0.35,
            step_sd=0.05,
            wider_steps={"early treatment": 0.12, "vaccination": 0.12, "Omicron unsettled": 0.4},
            changes={"Omicron": log(0.097 / 0.67)},
            covariates=(*LASTING, "vaccination"),
            # Against admissions, log deaths fell by 0.17 a year in the US.
            fades={"fading": 1.5},
        ),
        # 0.007% of infected teenagers die, and 4.3% of those in their seventies.
        believable=Believable("fatal", (14, 21, 28, 35), 0.00007, 0.05, (1, 10)),
    ),
    "visits": Stream(
        label="Emergency visits",
        unit="share of emergency visits",
        share_name="visit_ratio",
        share_label="Emergency visits",
        likelihood="share of visits",
        bounds_infections=False,
        delay_days=(7, 4),
        prior=SharePrior(
            median=6.0,
            age_exponent=0.0,
            level_sd=2.0,
            step_sd=0.04,
            wider_steps={"early testing": 0.12, "vaccination": 0.12, "Omicron unsettled": 0.4},
            changes={"Omicron": log(0.76 / 2.6)},
            covariates=(),
            # Against admissions, log visits rose by 0.12 a year in the US.
            fades={"fading": 0.6},
            # Regions differ in who goes to an emergency department, and in how visits are coded.
            own_level_sd=1.0,
        ),
    ),
    "wastewater": Stream(
        label="Wastewater",
        unit="index of concentration",
        share_name="shedding_ratio",
        share_label="Shedding",
        likelihood="log-normal",
        bounds_infections=False,
        delay_days=(8, 6),
        prior=SharePrior(
            median=100.0,
            age_exponent=0.0,
            level_sd=3.0,
            step_sd=0.03,
            wider_steps={"Omicron unsettled": 0.4},
            changes={},
            covariates=(),
            fades={},
            # Each index has its own unit. If its drift were learnt, the other streams would outvote it.
            own_level_sd=3.0,
            own_drift_sd=0.1,
        ),
    ),
}
COUNTS = {name: stream for name, stream in STREAMS.items() if stream.is_count}
BELIEVABLE = {name: stream.believable for name, stream in STREAMS.items() if stream.believable}
# What a table of reports may count, in the order of the stored columns.
MEASURES = tuple(dict.fromkeys(("cases", "deaths", "tests", *COUNTS)))
