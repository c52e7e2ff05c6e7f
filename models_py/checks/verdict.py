"""Put a method's fits through the checks, which sets each one's status and reason."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from models_py.checks import infections, reports
from models_py.checks.bounds import clear_of_bounds
from models_py.checks.estimate import Estimate
from models_py.checks.evidence import Assumptions, Evidence
from models_py.checks.members import teachers_sound, whole_sound, with_members_checked
from models_py.checks.rates import believable_rates
from models_py.checks.steps import streams_keep_level
from models_py.checks.stops import streams_continue
from models_py.checks.surveys import near_surveys
from models_py.results import Check, Fit


def check_fits(fits: Sequence[Fit], evidence: Mapping[str, Evidence], assumes: Assumptions) -> list[Fit]:
    """A total is checked against the sum of its members' reports."""
    evidence = dict(evidence)
    checked: dict[str, Fit] = {}
    for fit in sorted(fits, key=_turn):
        own, members = evidence.get(fit.region, Evidence()), fit.diagnostics.members
        if members and fit.has_estimates:
            parts = [evidence.get(member, Evidence()) for member in members]
            evidence[fit.region] = own = Evidence.sum_of(parts, own.surveys)
            fit = with_members_checked(fit, [checked[member] for member in members])
        if fit.taught_by:
            fit = fit.with_checks(teachers_sound([checked[region] for region in fit.taught_by]))
        if fit.part_of:
            fit = fit.with_checks(whole_sound(checked[fit.part_of]))
        checked[fit.region] = check_fit(fit, own, assumes)
    return [checked[fit.region] for fit in fits]


def _turn(fit: Fit) -> tuple[bool, bool, int]:
    """Each fit comes after those from which it inherits."""
    return bool(fit.part_of), bool(fit.diagnostics.members), len(fit.taught_by)


def check_fit(fit: Fit, evidence: Evidence, assumes: Assumptions) -> Fit:
    """A fit that failed has its reports checked, as they may be why. One that was skipped has no checks."""
    status, reason = fit.diagnostics.status, fit.diagnostics.reason
    if status == "skipped":
        return fit
    if fit.part_of:
        assumes = replace(assumes, needs_the_start=False)  # the whole supplies it
    if fit.allows_for_steps:
        assumes = replace(assumes, reads=())
    record = [
        Check("has_estimates", fit.has_estimates, "It has estimates." if fit.has_estimates else str(reason))
    ]
    if status == "warning" and all(check.passed for check in fit.checks):
        record.append(Check("method", False, str(reason)))
    fit = replace(fit, checks=(*fit.checks, *record))
    if not fit.has_estimates:
        last_day = max((stream.last_day for stream in evidence.streams.values()), default=0)
        return fit.with_checks(*report_checks(evidence, assumes, np.nan, last_day, np.nan))

    estimate = Estimate.from_tables(fit.tables)
    # A total answers for its members' steps through them, and a part takes its level from the whole.
    has_own_level = not fit.diagnostics.members and not fit.part_of
    return fit.with_checks(
        *report_checks(evidence, assumes, estimate.first_day, estimate.last_day, estimate.population),
        *infections.within_assumptions(estimate.last_day, assumes.limits),
        *(streams_keep_level(fit.region, estimate, evidence, assumes) if has_own_level else ()),
        *_estimate_checks(estimate, evidence, assumes),
        *clear_of_bounds(estimate, evidence.streams.get("cases")),
        # A part's few deaths come in outbreaks, so only its whole history is judged.
        *believable_rates(
            estimate,
            evidence.streams,
            by_quarter=assumes.dates_infections and not fit.part_of,
            counts_from_start=assumes.counts_from_start,
            expects_undercount=fit.expects_undercount,
        ),
    )


def report_checks(
    evidence: Evidence, assumes: Assumptions, first_day: float, last_day: int, population: float
) -> Iterator[Check]:
    if "tests" in assumes.reads:
        yield from reports.cases_within_tests(evidence.streams, last_day)
    yield from streams_continue(evidence.streams, last_day, assumes)
    if assumes.needs_the_start:
        yield from reports.starts_before_epidemic(evidence.streams, population, first_day, assumes)


def _estimate_checks(estimate: Estimate, evidence: Evidence, assumes: Assumptions) -> Iterator[Check]:
    new, cases = estimate.infections, evidence.streams.get("cases")
    if cases:
        yield from infections.total_above_cases(estimate, cases, assumes.counts_from_start)
    if new and assumes.dates_infections:
        if cases:
            yield from infections.weeks_above_cases(new, cases)
        if assumes.reads:  # Otherwise its infections are not held to follow any stream.
            yield from infections.waves_in_reports(new, evidence.streams)
        yield from infections.little_extrapolated(estimate)
    yield from infections.within_population(estimate)
    yield from near_surveys(estimate, evidence.surveys, assumes.dates_infections)
