"""Fit regions together, and give each one's results and their totals."""

import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.basis import Grounds, Surveyed, no_survey
from models_py.joint.ages.fit import Ages
from models_py.joint.borrowing import soundly_borrowed
from models_py.joint.calibration import CALIBRATED, calibrated
from models_py.joint.course import Course, Draws
from models_py.joint.data import JointData
from models_py.joint.described import parameter_table
from models_py.joint.expected import Streams, Sums
from models_py.joint.forecasts import forecasts
from models_py.joint.immunity import Immunity
from models_py.joint.model import joint_model
from models_py.joint.recent import Recent
from models_py.joint.settings import JointSettings
from models_py.joint.solver import solve
from models_py.joint.tables import mode_and_draws, region_tables
from models_py.joint.validation import predictions
from models_py.results import Check, Diagnostics, Fit

UNSURVEYED = "published rates of death, admission and detection"


@dataclass(frozen=True)
class Parent:
    """What a region hands down to its counties, by week. Its infections are the mode, then its kept draws."""

    infections: np.ndarray
    first_infections: np.ndarray
    is_extrapolated: np.ndarray
    log_shares: Mapping[str, np.ndarray]
    log_stretch: Mapping[str, float]
    grounds: Grounds
    viral_days: np.ndarray | float = 1.0


@dataclass(frozen=True)
class JointFit:
    """``predictions`` are of the surveys marked as not to be fitted."""

    fits: Mapping[str, Fit]
    totals: Mapping[str, Fit]
    predictions: pd.DataFrame | None
    log_shares: Mapping[str, Mapping[str, np.ndarray]]
    log_stretch: Mapping[str, float]
    grounds: Mapping[str, Grounds]
    viral_days: np.ndarray

    def parent(self, region: str, last_week: pd.Timestamp) -> Parent:
        tables = self.fits[region].tables
        rows = tables["weekly"].query("quantity == 'infections' and week_ending <= @last_week")
        return Parent(
            mode_and_draws(tables, "infections")[: len(rows)],
            mode_and_draws(tables, "first_infections")[: len(rows)],
            rows["is_extrapolated"].to_numpy(bool),
            {stream: shares[: len(rows)] for stream, shares in self.log_shares[region].items()},
            self.log_stretch,
            self.grounds[region].until(last_week),
            self.viral_days[: len(rows)],
        )


def fit_together(
    data: JointData,
    totals: Mapping[str, Sequence[str]],
    settings: JointSettings,
    seed: int,
    only: Collection[str] = (),
) -> JointFit:
    """``totals`` names the fitted regions in each total, which is summed within each draw.

    If ``only`` names any regions, the others are fitted but get no results.
    """
    started = time.process_time()
    posterior = solve(joint_model(data, settings))
    draws = Draws(posterior, settings.draws, seed, settings.kept_draws)
    recent = Recent.of(data, settings, seed)
    ahead = forecasts(recent, totals, data.regions["population"], seed)
    diagnostics = Diagnostics(
        draws=settings.draws, seconds=(time.process_time() - started) / len(data.regions)
    )
    immunity, streams = Immunity.of(data, settings), Streams(draws)
    parameters = parameter_table(draws, settings)
    calibrations, resting = data.calibrations, data.resting_on_calibrations
    counts = draws.model.counts
    stretch = dict(zip(counts.delay_names, counts.log_stretch(posterior.mode.vector), strict=True))

    surveyed, people = Surveyed(data.fitted_surveys, data.weeks, UNSURVEYED), data.regions["population"]
    grounds = {total: surveyed.grounds(people[list(members)].to_dict()) for total, members in totals.items()}
    reported = data.streams
    for region, names in reported.items():
        grounds[region] = surveyed.grounds({region: 1}, through=names[0] if len(names) == 1 else "")
    members_of = {region: [region] for region in reported} | dict(totals)
    rests = {region for region, members in members_of.items() if resting.keys() >= set(members)}
    for region in rests:
        grounds[region] = calibrated(grounds[region], [resting[member] for member in members_of[region]])

    def as_fit(region: str, course: Course, reports: pd.DataFrame) -> Fit:
        tables = region_tables(course, grounds[region], settings, data.calendar)
        tables |= {"streams": reports, "parameters": parameters}
        if region in ahead:
            tables["forecasts"] = ahead[region]
        is_calibrated = any(member in calibrations for member in members_of[region])
        return Fit(region, diagnostics, tables, expects_undercount=is_calibrated).with_checks(
            converged(posterior.is_converged and recent.is_converged), _has_surveys(data, region in rests)
        )

    fits, summed, log_shares = {}, {}, {}
    running: dict[str, tuple[Course, Sums]] = {}
    awaited = {total: set(members) for total, members in totals.items()}
    for index, region in enumerate(data.regions.index):
        if only and region not in only:
            continue
        curve = recent.ended(draws.curve(index), data, region)
        (course, bounded), (reports, sums) = draws.course(index, curve, immunity), streams.of(index)
        fits[region] = as_fit(region, course, reports).with_checks(bounded)
        if region not in resting and (sd := posterior.borrowed_sds[index]):
            fits[region] = fits[region].with_checks(soundly_borrowed(sd, reported[region]))
        raised = np.log(course.infections[:, 0] / course.population) - curve[:, 0]
        log_shares[region] = {
            name: draws.log_share(name, index)[:, 0] - raised for name in draws.model.shares
        }
        for total in [total for total, members in awaited.items() if region in members]:
            earlier = running.pop(total, None)
            running[total] = (earlier[0] + course, earlier[1] + sums) if earlier else (course, sums)
            awaited[total].remove(region)
            if not awaited[total]:
                whole, all_sums = running.pop(total)
                fit = as_fit(total, whole, all_sums.table(data.weeks, whole.population))
                summed[total] = replace(fit, diagnostics=replace(fit.diagnostics, seconds=None))

    if data.ages and data.ages.people.index.isin(fits).any():
        first = {region: mode_and_draws(fit.tables, "first_infections") for region, fit in fits.items()}
        for region, tables in Ages(data.ages, posterior.mode, settings, seed).tables(first, totals).items():
            group = summed if region in totals else fits
            group[region] = replace(group[region], tables={**group[region].tables, **tables})

    unfitted = ~data.surveys["is_fitted"].to_numpy(bool)
    predicted = predictions(posterior, unfitted, seed, "unfitted") if unfitted.any() else None
    viral_days = draws.viral_days[:, : 1 + settings.kept_draws]
    return JointFit(fits, summed, predicted, log_shares, stretch, grounds, viral_days)


def converged(is_converged: bool) -> Check:
    failed = "The search for the best fit did not converge, so its estimates and intervals may be far off."
    return Check(
        "converged", is_converged, "The search for the best fit converged." if is_converged else failed
    )


def _has_surveys(data: JointData, is_calibrated: bool) -> Check:
    if is_calibrated:
        detail = f"{no_survey(CALIBRATED)} Supply a survey of any region in that country to set it."
        return Check("has_surveys", False, detail)
    if count := len(data.fitted_surveys):
        return Check("has_surveys", True, f"The fit of all regions has {count:,} survey result(s).")
    detail = (
        f"{no_survey(UNSURVEYED)} Its intervals are wide. Supply a survey of any region that has reports to "
        "set it."
    )
    return Check("has_surveys", False, detail)
