"""Find an estimate that sits on a floor or a cap, by the interval that has no room on that side."""

from collections.abc import Iterator

import numpy as np

from models_py.checks.estimate import Estimate
from models_py.checks.infections import DELAYS
from models_py.checks.reports import MIN_CASES, WEEKS_ON_END
from models_py.checks.series import WEEK, Counts, runs, span_of
from models_py.results import Check

# No evidence fixes a number of infections to within this share of it.
NO_ROOM = 0.001
# A floor this near to the reported cases is taken to be theirs.
NEAR_CASES = 0.25
LABELS = {"infections": "new infections", "cumulative_infections": "running totals"}


def clear_of_bounds(estimate: Estimate, cases: Counts | None) -> Iterator[Check]:
    curves = {name: estimate.curves[name] for name in LABELS if name in estimate.curves}
    faults = []
    for name, curve in curves.items():
        is_floored = curve.values - curve.lower <= NO_ROOM * curve.values
        is_capped = curve.upper - curve.values <= NO_ROOM * curve.values
        for run in runs((is_floored | is_capped) & (curve.values > 0)):
            after, through = (curve.days - curve.lengths)[run][0], curve.days[run][-1]
            held = curve.values[run].sum() if name == "infections" else curve.values[run][-1]
            if curve.lengths[run].sum() < WEEKS_ON_END * WEEK or held < MIN_CASES:
                continue
            if (
                cases
                and is_floored[run].any()
                and _are_cases(held, cases, after if name == "infections" else -np.inf, through)
            ):
                bound, effect = "the floor of reported cases", "as if no infection was missed"
            else:
                bound = "a cap" if is_capped[run].sum() > is_floored[run].sum() else "a floor"
                effect = "which sets them in place of the data"
            faults.append(
                f"Its {LABELS[name]} sit on {bound} for {through - after:.0f} days, "
                f"{span_of(after, through)}, {effect}. Their interval then is too narrow."
            )
    if curves:
        passed = f"It never sits on a floor or cap for {WEEKS_ON_END} weeks."
        yield Check.from_faults("clear_of_bounds", faults[:1], passed)


def _are_cases(infections: float, cases: Counts, after: float, through: float) -> bool:
    delays = np.array(DELAYS["cases"])
    return bool(
        abs(cases.between(after + delays, through + delays) - infections).min() <= NEAR_CASES * infections
    )
