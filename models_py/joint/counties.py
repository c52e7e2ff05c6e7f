"""One more level of the model: a state's counties depart from its curve and its shares.

Each county departs as far as its own cases and deaths demand, with its ages in the fatality rate. Every draw
of the state is then shared among its counties. Their recent and repeated infections come from each one's own
history, so those shares add up to the state's only within a percentage point or so.

The reports are prepared in ``dbt_project/models/intermediate/counties``, with the seed ``county_areas``:

- A downward revision comes off all earlier weeks in proportion. A total that stands still while 10 or more
  were to be expected is no report, and the next report covers the gap.
- "Unassigned" and "Out of" rows count for the state alone. A week with over a third unassigned is unknown.
- New York City is one row until August 2020, shared among the boroughs as their totals stood when first given
  apart. Kansas City's row is shared among three counties by their shares of its residents.
- Utah's health districts, Dukes and Nantucket, and two pairs of Alaskan boroughs report together. Chugach and
  Copper River are added up as Valdez-Cordova, from which they were formed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.sparse.linalg import spsolve

from models_py.basis import Grounds
from models_py.joint.calendar import Calendar
from models_py.joint.county_draws import kept_departures
from models_py.joint.course import Course, Draws, little_moved, within_bounds
from models_py.joint.data import JointData
from models_py.joint.fit import Parent, converged
from models_py.joint.immunity import Immunity
from models_py.joint.keys import Sds
from models_py.joint.local_waves import Areas, later_weights
from models_py.joint.model import curve_prior, members_model
from models_py.joint.settings import JointSettings
from models_py.joint.sharing import TINY, scaled_to, share_below_cap, share_first_infections, share_infections
from models_py.joint.solver import Effort, solve
from models_py.joint.tables import NEARLY_ALL, headline_quantities, headline_tables, mode_and_interval
from models_py.joint.variances import start_sd
from models_py.results import Check, Diagnostics, Fit
from models_py.seeds import generator
from models_py.streams import STREAMS

# Counties are scaled to their state, so what the search leaves undone cannot move a total.
EFFORT = Effort(rounds=5, steps=4, aim=1.0)
PEOPLE = ("ever_infected_share", "recently_infected_share", "reinfected_share")
SHARES = (*PEOPLE, "prevalence")
NO_SURVEY = "No survey of this county was fitted: it is given a share of its state's infections"
BY_SHARED_REPORTS = f"{NO_SURVEY}, by its population and any shared reports."
BY_VISITS = f"{NO_SURVEY}, whose timing follows the emergency visits of its health service area."
BY_STATE = f"{NO_SURVEY}. It has no reports or emergency visits for this week, so it only follows its state."
OUTSIDERS = "Its cases may include people whom its population leaves out, as at a prison or a base."


@dataclass(frozen=True)
class Counties:
    """One state's counties. A reporting *unit* is a county, or several that report together.

    Parameters
    ----------
    places
        Indexed by county: ``population``, ``age_ifr``, ``reporting_unit`` and ``note``. The last three may be
        missing.
    counts
        As in `JointData`, by unit.
    cases
        Each unit's reported ``cumulative_count``, by ``region`` and ``week_ending``.
    visits
        By ``region`` and ``week_ending``: a county's service ``area``, and the area's ``visit_share``.
    """

    state: str
    places: pd.DataFrame
    counts: pd.DataFrame
    cases: pd.DataFrame
    calendar: Calendar
    visits: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=["region", "area", "week_ending", "visit_share"])
    )

    def reported(self, weeks: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """The weeks up to the counties' last report, or all if there is none."""
        last = pd.concat([self.counts["week_ending"], self.cases["week_ending"]]).max()
        return weeks if pd.isna(last) or last <= weeks[1] else weeks[weeks <= last]


def fit_counties(counties: Counties, parent: Parent, settings: JointSettings, seed: int) -> list[Fit]:
    fits, grounds = [], _grounds(counties, parent.grounds)
    immunity = Immunity.over(parent.grounds.weeks, counties.calendar, settings)
    in_state = (
        parent.first_infections.cumsum(axis=0),
        *immunity.people(parent.infections, parent.first_infections),
    )
    state_lower = [mode_and_interval(each)[1] / counties.places["population"].sum() for each in in_state]
    for county, course, checks in county_courses(counties, parent, settings, seed):
        unit, note = counties.places.loc[county, ["reporting_unit", "note"]]
        note = None if pd.isna(note) else str(note)
        is_own = not pd.isna(unit) and unit == county
        detail = "It has reports of its own." if is_own else note or "It has no reports of its own."
        diagnostics = Diagnostics(reason=note if is_own else None, draws=course.infections.shape[1] - 1)
        weekly = headline_quantities(course)
        _doubt_the_cap(weekly, course, state_lower)
        tables = headline_tables(course, grounds[county], _rounded(weekly))
        tables["weekly"] = tables["weekly"].astype({"quantity": "category", "days": np.int8})
        tables["county_draws"] = kept_departures(course.infections, parent.infections, parent.grounds.weeks)
        fit = Fit(county, diagnostics, tables, part_of=counties.state)
        fits.append(fit.with_checks(Check("own_reports", is_own, detail), *checks))
    return fits


def _grounds(counties: Counties, state: Grounds) -> dict[str, Grounds]:
    """Each county's caveats, which say what gave it its share in each week."""
    places, weeks = counties.places, state.weeks
    own, shared, by_visits, by_state = (
        state.of_a_part("its state", opening)
        for opening in (f"{NO_SURVEY}, by its own reports.", BY_SHARED_REPORTS, BY_VISITS, BY_STATE)
    )
    areas, is_later = (
        Areas.of(counties.visits, places["population"], weeks),
        weeks > counties.reported(weeks)[-1],
    )
    last_reports, grounds = counties.counts.groupby("region")["week_ending"].max(), {}
    for index, (county, unit) in enumerate(places["reporting_unit"].fillna("").items()):
        is_reported = weeks <= last_reports.get(unit, pd.Timestamp.min)
        kinds = [by_state, own if unit == county else shared, by_visits]
        chosen = np.where(is_later, 2 * areas.is_seen(index), is_reported)
        grounds[str(county)] = replace(
            own, caveats=[kinds[kind].caveats[week] for week, kind in enumerate(chosen)]
        )
    return grounds


def _rounded(weekly: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Without digits that mean nothing, a million county-weeks take a third less disk. No share reaches 1."""
    return {
        name: np.minimum(values, 1 - 1e-7).round(7) if name in SHARES else values.round(3)
        for name, values in weekly.items()
    }


def _doubt_the_cap(weekly: Mapping[str, np.ndarray], course: Course, state_lower: list[np.ndarray]) -> None:
    """Cases that leave hardly a resident uninfected may be outsiders', so the shares may be the state's."""
    ever = weekly["ever_infected_share"]
    is_full = (ever[0] > NEARLY_ALL) | (np.fmax.accumulate(course.cases) > course.population)
    for name, lower in zip(PEOPLE, state_lower, strict=True):
        np.minimum(weekly[name][1], np.minimum(lower, ever[1]), out=weekly[name][1], where=is_full)


def county_courses(
    counties: Counties, parent: Parent, settings: JointSettings, seed: int
) -> Iterator[tuple[str, Course, list[Check]]]:
    """Each county's draws, which pair with its state's kept ones and add up to them."""
    places, all_weeks, rng = counties.places, parent.grounds.weeks, generator(seed, "joint", counties.state)
    weeks = counties.reported(all_weeks)
    total, later_total = np.split(parent.infections, [len(weeks)])
    people = places["population"].to_numpy(float)
    unit_of, units = places["reporting_unit"].fillna(places.index.to_series()).factorize()
    unit_people = np.bincount(unit_of, people)
    age_ifr = np.bincount(unit_of, people * places["age_ifr"].to_numpy(float)) / unit_people
    counts = counties.counts[counties.counts["stream"].isin(parent.log_shares.keys())]
    data = JointData.of_counts(
        pd.DataFrame({"population": unit_people, "age_ifr": age_ifr}, units), counts, weeks, counties.calendar
    )
    cases = data.grid(counties.cases[counties.cases["week_ending"].isin(weeks)], "cumulative_count")
    cases = pd.DataFrame(cases).ffill(axis=1).to_numpy().T

    weights, sds, checks = _unit_weights(data, parent, seed, rng)
    weights = scaled_to(weights, total)
    fitted = weights[..., 0]
    by_unit = within_bounds(
        weights,
        lambda each: share_infections(each, total[:, : each.shape[-1]], unit_people, cases),
    )
    checks.append(_adds_up(by_unit[..., 0], total[:, 0]))

    infections, sizes = by_unit[:, unit_of], np.bincount(unit_of)
    for unit in np.flatnonzero(sizes > 1):
        own = np.flatnonzero(unit_of == unit)
        guesses = _prior_weights(data, people[own], by_unit.shape[-1], sds, rng)
        infections[:, own] = share_infections(
            guesses, by_unit[:, unit], people[own], np.zeros(guesses.shape[:2])
        )
    if len(later_total):
        later = later_weights(
            infections, people, Areas.of(counties.visits, places["population"], all_weeks), rng
        )
        infections = np.concatenate([infections, share_below_cap(later, later_total, people)])
    immunity = Immunity.of(replace(data, weeks=all_weeks), settings)
    first = share_first_infections(infections, parent.first_infections, people, immunity)

    for index, (county, unit) in enumerate(zip(places.index, unit_of, strict=True)):
        own_cases, raised = np.full(len(all_weeks), np.nan), np.zeros(len(all_weeks))
        if sizes[unit] == 1:
            own_cases[: len(weeks)] = cases[:, unit]
        unseen = people[index] * parent.is_extrapolated
        moved = 1 - fitted[:, unit] / np.maximum(by_unit[:, unit, 0], TINY)
        raised[: len(weeks)] = infections[: len(weeks), index, 0] * moved
        course = Course(
            people[index],
            infections[:, index],
            first[:, index],
            *immunity.people(infections[:, index], first[:, index]),
            own_cases,
            unseen,
            raised,
            viral_days=parent.viral_days,
        )
        bounded = little_moved(fitted[:, unit], by_unit[:, unit, 0], weeks)
        if not bounded.passed:
            bounded = replace(bounded, detail=f"{bounded.detail} {OUTSIDERS}")
        yield county, course, [_cases_within_population(own_cases, people[index]), bounded, *checks]


def _unit_weights(
    data: JointData, parent: Parent, seed: int, rng: np.random.Generator
) -> tuple[np.ndarray, Sds, list[Check]]:
    """Infections if the state's were known, by week, unit and draw; the learnt sds; and any checks."""
    columns = parent.infections.shape[1]
    if data.counts.empty or len(data.regions) == 1:
        return _prior_weights(data, data.population, columns, {}, rng), {}, []
    older = np.log(data.regions["age_ifr"].to_numpy(float))
    older = np.nan_to_num(older - np.log(np.average(np.exp(older), weights=data.population)))
    log_shares = {
        stream: shares[: len(data.weeks)] + STREAMS[stream].prior.age_exponent * older[:, None]
        for stream, shares in parent.log_shares.items()
    }
    curve = np.log(parent.infections[: len(data.weeks), 0] / data.population.sum(), dtype=float)
    posterior = solve(members_model(data, curve, log_shares, parent.log_stretch), EFFORT)
    draws = Draws(posterior, columns - 1, seed)
    weights = np.exp(np.minimum(np.stack([draws.curve(unit) for unit in range(len(older))], axis=1), 0))
    return (
        weights * data.population.astype(np.float32)[:, None],
        posterior.mode.sds,
        [converged(posterior.is_converged)],
    )


def _prior_weights(
    data: JointData, people: np.ndarray, columns: int, sds: Sds, rng: np.random.Generator
) -> np.ndarray:
    """For places with no reports of their own: as unlike each other as the state's other counties are."""
    prior = curve_prior(data)
    learnt = {key: sds.get(key, start_sd(key)) for key in prior.groups.learnt}
    noise = prior.sd(learnt)[:, None, None] * rng.standard_normal((len(prior.mean), len(people), columns))
    noise[..., 0] = 0
    departures = spsolve(prior.matrix.tocsc(), noise.reshape(len(noise), -1)).reshape(noise.shape)
    return (people[:, None] * np.exp(departures[: len(data.weeks)])).astype(np.float32)


def _adds_up(units: np.ndarray, state: np.ndarray) -> Check:
    excess = units.sum(dtype=float) / state.sum(dtype=float) - 1
    if abs(excess) <= 0.01:
        return Check("adds_up_to_state", True, "Its state's counties add up to the state.")
    detail = (
        f"To stay above their reported cases, its state's counties differ from the state by {excess:+.0%}."
    )
    return Check("adds_up_to_state", False, detail)


def _cases_within_population(cases: np.ndarray, people: float) -> Check:
    most = np.nan_to_num(cases).max()
    detail = f"It reported {most:,.0f} cases among {people:,.0f} residents."
    is_within = bool(most <= people)
    return Check("cases_within_population", is_within, detail if is_within else f"{detail} {OUTSIDERS}")
