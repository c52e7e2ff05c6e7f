"""Judge what the lasting steps in a region's reports, found or declared, do to its fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from models_py.checks.estimate import Estimate
from models_py.checks.evidence import Assumptions, Evidence
from models_py.checks.series import WEEK, date_of, week_ends
from models_py.checks.step_search import LAG_WEEKS, Step, by_week, find_steps, parting
from models_py.checks.stops import QUARTER_WEEKS
from models_py.results import Check

NAME = "streams_keep_level"
# Weekly counts date a step no better than this.
SAME_STEP_DAYS = 14
# Other streams hold the level if infections follow the step by less.
MAX_FOLLOWED = np.log(1.25)
# A step that moves the total by less hardly matters, unless it is recent enough to bend the latest trend.
MAX_MOVED_SHARE, RECENT_DAYS = 0.05, QUARTER_WEEKS * WEEK
_SMALL_IN_TOTAL = f"which moves the weeks since but the total by under {MAX_MOVED_SHARE:.0%}"


def searched_streams(evidence: Evidence, assumes: Assumptions) -> list[str]:
    return [name for name in assumes.reads if name in LAG_WEEKS and name in evidence.streams]


def streams_keep_level(
    region: str, estimate: Estimate, evidence: Evidence, assumes: Assumptions
) -> Iterator[Check]:
    read = searched_streams(evidence, assumes)
    findings = [each for name in read for each in _findings(region, name, read, estimate, evidence, assumes)]
    if read:
        details = [each.detail for each in sorted(findings, key=lambda each: each.passed)]
        yield Check(
            NAME,
            all(each.passed for each in findings),
            " ".join(details) or "No lasting step was found.",
            tuple(doubt for each in findings for doubt in each.doubts),
        )


def _findings(
    region: str,
    stream: str,
    read: Sequence[str],
    estimate: Estimate,
    evidence: Evidence,
    assumes: Assumptions,
) -> Iterator[Check]:
    declared = evidence.declared_steps.get(stream, ())
    for day in declared:
        if evidence.streams[stream].eve + 1 < day <= estimate.last_day:
            change = f"Its {stream} are counted in another way from {date_of(day)}, as declared,"
            if assumes.fits_declared_steps:
                yield Check(NAME, True, f"{change} and it fits the change of level.")
            else:
                remedy = f"Use the method joint, or end the run with --through {date_of(day - 1)}."
                fault = f"{change} and this method takes that for a change in the epidemic."
                yield Check(NAME, False, f"{fault} {remedy}")

    for step in find_steps(stream, evidence):
        if step.day > estimate.last_day or any(abs(step.day - day) <= SAME_STEP_DAYS for day in declared):
            continue
        size = f"fall to {step.ratio:.0%} of" if step.ratio < 1 else f"rise to {step.ratio:.1f} times"
        found = f"Its {stream} step from about {date_of(step.day)}: they {size} their expected level"
        remedy = (
            "If they are counted in another way from then, declare it in the settings"
            f"{'' if assumes.fits_declared_steps else ' and use the method joint'}: [[steps]] with "
            f'region = "{region}", date = {date_of(step.day)} and measure = "{stream}".'
        )
        excuse = _excuse(step, [name for name in read if name != stream], estimate, evidence)
        fault = f"so infections since may be too {'low' if step.ratio < 1 else 'high'}"
        since = date_of(step.day - WEEK * LAG_WEEKS[stream])
        doubts = ((since, f"{found} and stay there, {fault}."),) if excuse == _SMALL_IN_TOTAL else ()
        yield Check(NAME, bool(excuse), f"{found} and stay there, {excuse or fault}. {remedy}", doubts)


def _excuse(step: Step, others: Sequence[str], estimate: Estimate, evidence: Evidence) -> str | None:
    """Why the step hardly matters to this fit, if so."""
    if (infections := estimate.accrued) is None:
        return "but it has no series of infections to be moved"
    size, start = np.log(step.ratio), step.day - WEEK * LAG_WEEKS[step.stream]
    ends = week_ends(min(infections.eve, start - 2 * WEEK), max(infections.last_day, start + 2 * WEEK))
    weekly, week = infections.known_between(ends - WEEK, ends), np.searchsorted(ends, [start])

    def parted(name: str, direction: float) -> float:
        reports = by_week(evidence.streams[name], ends + WEEK * LAG_WEEKS[name])
        return parting(weekly, reports, week, np.array([direction]))[0]

    followed = abs(size)
    for name in others:
        # Infections that keep to the other stream, or part from this one, have not followed the step.
        if np.isfinite(from_other := parted(name, size)):
            followed = np.nanmin([followed, from_other, abs(size) - parted(step.stream, -size)])
            if followed < MAX_FOLLOWED:
                return f"but its {name} hold the level of its infections"
    moved = infections.between(start, infections.last_day) * abs(np.expm1(-np.sign(size) * followed))
    if moved <= MAX_MOVED_SHARE * infections.totals[-1] and step.day + RECENT_DAYS < estimate.last_day:
        return _SMALL_IN_TOTAL
    return None
