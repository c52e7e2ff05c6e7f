"""A whole simulated country by week, shaped like the joint model's inputs, for studies of bias and coverage.

The epidemics are the demo's. Here detection and severity also differ between regions and drift, counts are
overdispersed and now and then dumped or late, and surveys have the flaws of real ones.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.demographic_ifr.fatality import levin
from models_py.seeds import generator
from models_py.simulation import observations, outcomes
from models_py.simulation.ages import simulate_ages
from models_py.simulation.counties import relative_detection, split_counts, split_epidemic
from models_py.simulation.epidemic import Epidemic, simulate_epidemic
from models_py.simulation.people import followed
from models_py.simulation.severity import protected_share
from models_py.simulation.surveys import US_SERIES, Series, flawed_surveys
from models_py.simulation.timeline import DATES, day_of, delayed, smooth_noise

STREAMS = ("cases", "admissions", "deaths")
OPEN_AGE = 85

_MEDIAN_POPULATION, _POPULATION_LOG_SD, _POPULATION_RANGE = 4_500_000, 1.0, (500_000, 40_000_000)
# Levin's IFR at the middle of the simulated ages. An older region's IFR is higher in proportion.
_TYPICAL_AGE_IFR = 0.0125
# Standard deviations of each stream's log rate: the nation's level and drift, then a region's.
_RATE_SDS = {
    "cases": (0.15, 0.15, 0.12, 0.15),
    "admissions": (0.2, 0.1, 0.2, 0.15),
    "deaths": (0.2, 0.12, 0, 0.15),
}
_SHARED_DRIFT_DAYS, _OWN_DRIFT_DAYS = 75, 50
_MAX_DETECTED_SHARE = 0.9
_CASE_DELAY_DAYS_RANGE = (8, 13)
_FIRST_WEEK = {"cases": 0, "admissions": day_of("2020-08-01") // 7, "deaths": 0}
# A week's coefficient of variation, beyond Poisson's.
_OVERDISPERSION = {"cases": 0.12, "admissions": 0.05, "deaths": 0.06}
_COUNTY_OVERDISPERSION = {"cases": 0.2, "deaths": 0.08}
# A dump releases a share of what happened in the weeks before it.
_DUMP_CHANCE, _DUMP_SHARE, _DUMP_WEEKS = 0.01, 0.15, 8
_NO_REPORT_CHANCE = 0.01


@dataclass(frozen=True)
class Country:
    """What is true of some regions, and what is known of them.

    Attributes
    ----------
    truth
        A row for each ``region`` and ``week_ending``: ``infections``, ``first_infections``,
        ``reinfections``, ``cumulative_infections``, ``ever_infected_share``, ``recently_infected_share`` and
        ``reinfected_share``; and of that week's infections the ``detected_share``,
        ``admitted_share`` and ``ifr``.
    counts, covariates, surveys, ages
        Like dbt's ``int_joint_*`` tables of those names.
    """

    seed: int
    populations: pd.Series
    truth: pd.DataFrame
    counts: pd.DataFrame
    covariates: pd.DataFrame
    surveys: pd.DataFrame
    ages: pd.DataFrame


@dataclass(frozen=True)
class Counties:
    """One region's counties. The tables are like a ``Country``'s, and add up to the region's rows there."""

    populations: pd.Series
    truth: pd.DataFrame
    counts: pd.DataFrame


@dataclass(frozen=True)
class _Place:
    epidemic: Epidemic
    detected_share: np.ndarray
    case_delay_days: float

    def expected(self, stream: str) -> np.ndarray:
        """The stream's mean count in each week."""
        if stream == "cases":
            return _weekly(delayed(self.detected_share * self.epidemic.infections, self.case_delay_days, 4))
        of = observations.expected_deaths if stream == "deaths" else outcomes.expected_admissions
        return _weekly(of(self.epidemic))


def simulate_country(
    seed: int,
    regions: int = 51,
    days: int = 1036,
    streams: Collection[str] = STREAMS,
    series: Sequence[Series] = US_SERIES,
    *,
    has_tests: bool = True,
    has_vaccinations: bool = True,
) -> Country:
    """Simulate regions ``R001``, ``R002``, ... for the whole weeks of ``days`` days from 2020-03-01.

    The default ends with 2022. A region's truth and counts depend on neither ``regions`` nor ``streams``.
    """
    if regions < 1 or days < 21 or not streams or not set(streams) <= set(STREAMS):
        raise ValueError(f"Simulate at least 1 region for 21 days, with one or more of {', '.join(STREAMS)}.")
    days -= days % 7
    names = [f"R{number:03}" for number in range(1, regions + 1)]
    places, ages, tests = zip(*(_region(name, days, seed) for name in names), strict=True)
    counts = [_reported(place, stream, seed) for place in places for stream in STREAMS if stream in streams]
    covariates = [
        {
            "region": name,
            "week_ending": _week_endings(days // 7),
            "tests": _smoothed(_weekly(daily)) if has_tests else np.nan,
            "vaccinated_share": protected_share(name, days, seed)[6::7] if has_vaccinations else np.nan,
        }
        for name, daily in zip(names, tests, strict=True)
    ]
    return Country(
        seed=seed,
        populations=_populations(places),
        truth=_stacked([_truth(place, seed) for place in places]),
        counts=_stacked(counts),
        covariates=_stacked(covariates),
        surveys=_surveys([place.epidemic for place in places], series, seed),
        ages=_stacked(
            [
                {"region": name, "age": np.arange(OPEN_AGE + 1), "population": people}
                for name, people in zip(names, ages, strict=True)
            ]
        ),
    )


def simulate_counties(country: Country, region: str, sizes: Sequence[int]) -> Counties:
    """Split a region into counties ``R001-001``, ... of these sizes, which have cases and deaths.

    Whoever is left over lives in one more county, the last.
    """
    rest = country.populations[region] - sum(sizes)
    if rest < 0 or min(sizes) < 1:
        raise ValueError(
            f"Each county needs people, and {region} has {country.populations[region]:,} in all."
        )
    populations = {f"{region}-{n:03}": int(size) for n, size in enumerate([*sizes, rest], start=1) if size}
    whole, *_ = _region(region, 7 * country.truth["week_ending"].nunique(), country.seed)
    epidemics = split_epidemic(whole.epidemic, populations, country.seed)
    places = [
        _Place(epidemic, np.minimum(whole.detected_share * relative, 1), whole.case_delay_days)
        for epidemic, relative in zip(epidemics, relative_detection(epidemics, country.seed), strict=True)
    ]
    counts = [country.counts.iloc[:0]]
    for stream, variation in _COUNTY_OVERDISPERSION.items():
        rows = country.counts[(country.counts["region"] == region) & (country.counts["stream"] == stream)]
        if rows.empty:
            continue
        rng = generator(country.seed, "simulation", region, "counties", stream)
        expected = _overdispersed(np.array([place.expected(stream) for place in places]), variation, rng)
        expected = np.add.reduceat(expected, (rows["weeks"].cumsum() - rows["weeks"]).to_numpy(), axis=1)
        split = split_counts(rows["count"].to_numpy(int), expected, rng).astype(float)
        counts += [rows.assign(region=name, count=own) for name, own in zip(populations, split, strict=True)]
    truth = _stacked([_truth(place, country.seed) for place in places])
    return Counties(_populations(places), truth, pd.concat(counts, ignore_index=True))


def _region(name: str, days: int, seed: int) -> tuple[_Place, np.ndarray, np.ndarray]:
    """Return a region, its ages and its daily tests."""
    rng = generator(seed, "simulation", name, "region")
    population = round(np.clip(_MEDIAN_POPULATION * rng.lognormal(0, _POPULATION_LOG_SD), *_POPULATION_RANGE))
    ages = simulate_ages(name, population, OPEN_AGE, seed)
    older = ages @ levin(len(ages)) / population / _TYPICAL_AGE_IFR
    epidemic = simulate_epidemic(name, population, seed, days)
    epidemic = replace(
        epidemic,
        fatal_infections=epidemic.fatal_infections * older * _rate(name, "deaths", days, seed),
        admitted_infections=epidemic.admitted_infections * older**0.5 * _rate(name, "admissions", days, seed),
    )
    tests = observations.daily_tests(epidemic, seed)
    detected = observations.detected_share(epidemic, tests, seed) * _rate(name, "cases", days, seed)
    place = _Place(epidemic, np.minimum(detected, _MAX_DETECTED_SHARE), rng.uniform(*_CASE_DELAY_DAYS_RANGE))
    return place, ages, tests


def _rate(name: str, stream: str, days: int, seed: int) -> np.ndarray:
    """What multiplies a stream's rate on each day, in part as in every other region."""
    shared, own = (generator(seed, "simulation", *who, "rate", stream) for who in ((), (name,)))
    terms = (
        np.full(days, shared.normal()),
        smooth_noise(shared, _SHARED_DRIFT_DAYS, days),
        np.full(days, own.normal()),
        smooth_noise(own, _OWN_DRIFT_DAYS, days),
    )
    return np.exp(np.dot(_RATE_SDS[stream], terms))


def _reported(place: _Place, stream: str, seed: int) -> dict[str, object]:
    rng = generator(seed, "simulation", place.epidemic.name, "reports", stream)
    first = _FIRST_WEEK[stream]
    counts = rng.poisson(_overdispersed(place.expected(stream)[first:], _OVERDISPERSION[stream], rng))
    for week in np.flatnonzero(rng.random(len(counts)) < _DUMP_CHANCE):
        before = slice(max(week - _DUMP_WEEKS, 0), week)
        held = rng.binomial(counts[before], _DUMP_SHARE)
        counts[before] -= held
        counts[week] += held.sum()
    is_reported = rng.random(len(counts)) >= _NO_REPORT_CHANCE
    is_reported[-1:] = True
    weeks = np.flatnonzero(is_reported)
    return {
        "region": place.epidemic.name,
        "stream": stream,
        "week_ending": _week_endings(first + len(counts))[first + weeks],
        "weeks": np.diff(weeks, prepend=-1),
        "count": np.diff(np.cumsum(counts)[weeks], prepend=0).astype(float),
        "source": "simulated",
        "is_by_report_date": False,
    }


def _truth(place: _Place, seed: int) -> dict[str, object]:
    """The seed counts in the first week."""
    epidemic = place.epidemic
    cumulative, ever = epidemic.cumulative_infections[6::7], epidemic.ever_infected[6::7]
    infections, (recently, reinfected) = _weekly(epidemic.infections), followed(epidemic, seed)
    return {
        "region": epidemic.name,
        "week_ending": _week_endings(len(infections)),
        "infections": np.diff(cumulative, prepend=0),
        "first_infections": np.diff(ever, prepend=0),
        "reinfections": _weekly(epidemic.reinfections),
        "cumulative_infections": cumulative,
        "ever_infected_share": ever / epidemic.population,
        "recently_infected_share": recently[6::7] / epidemic.population,
        "reinfected_share": reinfected[6::7] / epidemic.population,
        "detected_share": _weekly(place.detected_share * epidemic.infections) / infections,
        "admitted_share": _weekly(epidemic.admitted_infections) / infections,
        "ifr": _weekly(epidemic.fatal_infections) / infections,
    }


def _surveys(epidemics: Sequence[Epidemic], series: Sequence[Series], seed: int) -> pd.DataFrame:
    tables = []
    # With no series, one is simulated for its columns and types alone.
    for one in series or US_SERIES[:1]:
        rows = flawed_surveys(epidemics, one, seed)
        columns = {
            "series": one.name,
            "region": rows["region"],
            "site": rows["site"],
            "survey": f"Simulated {one.name}",
            "kind": "antibody",
            "survey_date": rows["date"],
            "positive_share": rows["share"],
            "sample_size": one.sample_size,
            "positive_share_lower": rows["lower"],
            "positive_share_upper": rows["upper"],
            "interval_level": outcomes.INTERVAL_LEVEL,
            "is_fitted": True,
            "is_random_sample": one.is_random_sample,
            "is_adults_only": one.is_adults_only,
            "adult_positive_share": np.nan,
        }
        tables.append(pd.DataFrame(columns).iloc[: len(rows) if series else 0])
    return pd.concat(tables, ignore_index=True)


def _overdispersed(expected: np.ndarray, variation: float, rng: np.random.Generator) -> np.ndarray:
    return expected * rng.gamma(variation**-2, variation**2, expected.shape)


def _smoothed(weekly: np.ndarray) -> np.ndarray:
    return pd.Series(weekly).rolling(5, center=True, min_periods=1).median().to_numpy()


def _weekly(daily: np.ndarray) -> np.ndarray:
    """The first day is a Sunday, so these weeks end on Saturday."""
    return daily.reshape(-1, 7).sum(axis=1)


def _week_endings(weeks: int) -> np.ndarray:
    return DATES[6].to_datetime64() + np.arange(weeks) * np.timedelta64(7, "D")


def _populations(places: Sequence[_Place]) -> pd.Series:
    people = {place.epidemic.name: place.epidemic.population for place in places}
    return pd.Series(people, name="population").rename_axis("region")


def _stacked(tables: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    return pd.concat([pd.DataFrame(dict(table)) for table in tables], ignore_index=True)
