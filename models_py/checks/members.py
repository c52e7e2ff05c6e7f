"""What a total, such as a nation, inherits from its members, and a fit from those on which it rests."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_py.results import Check, Fit

# A total that covers this much is still right to two significant figures.
MIN_COVERED = 0.99
# If members with a warning are out by half, the total is then out by a tenth.
MAX_WARNED_SHARE = 0.2
LISTED_MEMBERS = 12
# A fit that fails one of these has learnt the wrong level of infections.
SPOILS_PRIORS = {
    *("cases_within_tests", "streams_continue", "starts_before_epidemic"),
    *("reports_mostly_sound", "total_above_cases", "within_population"),
}


def teachers_sound(teachers: Sequence[Fit]) -> Check:
    faults = [
        f"Its priors come from {fit.region}, whose fit fails the check {' and '.join(failed)}."
        for fit in teachers
        if (failed := [each.name for each in fit.checks if not each.passed and each.name in SPOILS_PRIORS])
    ]
    passed = f"Its priors come from {', '.join(fit.region for fit in teachers)}, with sound reports."
    return Check.from_faults("priors_sound", faults, passed)


def whole_sound(whole: Fit) -> Check:
    is_ok = whole.diagnostics.status == "ok"
    verdict = "is ok." if is_ok else f"has this warning: {whole.diagnostics.reason}"
    doubts = tuple(
        (since, f"It is a share of {whole.region}. {doubt}")
        for its in whole.checks
        for since, doubt in its.doubts
    )
    return Check("whole_sound", is_ok, f"It is a share of {whole.region}, whose fit {verdict}", doubts)


def with_members_checked(total: Fit, members: Sequence[Fit]) -> Fit:
    """A total that passes still names the members that it lacks, in its reason."""
    lacking, covered = total.diagnostics.regions_lacking, total.diagnostics.covered or 0
    detail = (
        f"It lacks {lacking}, and covers {covered:.1%} of the population."
        if lacking
        else "It lacks no member."
    )
    coverage = Check("members_included", not lacking or covered >= MIN_COVERED, detail)
    if lacking and coverage.passed:
        reason = " ".join(filter(None, [total.diagnostics.reason, detail]))
        total = replace(total, diagnostics=replace(total.diagnostics, reason=reason))
    return total.with_checks(coverage, members_sound(members))


def members_sound(members: Sequence[Fit]) -> Check:
    """Weigh the members with a warning by their people or their infections, whichever counts for more."""
    is_warned = np.array([fit.diagnostics.status == "warning" for fit in members])
    if not is_warned.any():
        return Check("members_sound", True, "None of its members has a warning.")
    sizes = np.array([_sizes(fit) for fit in members])
    shares = np.nan_to_num(sizes[is_warned].sum(axis=0) / np.maximum(sizes.sum(axis=0), 1))
    names = [members[index].region for index in np.argsort(-sizes[:, 0], kind="stable") if is_warned[index]]
    listed = ", ".join(sorted(names[:LISTED_MEMBERS]))
    more = f" and {len(names) - LISTED_MEMBERS} smaller ones" if len(names) > LISTED_MEMBERS else ""
    return Check(
        "members_sound",
        bool(shares.max() <= MAX_WARNED_SHARE),
        f"It includes fits with a warning, which hold {shares.max():.0%} of its "
        f"{('people', 'infections')[shares.argmax()]}: {listed}{more}.",
    )


def _sizes(fit: Fit) -> tuple[float, float]:
    summary = fit.tables["summary"]
    total = summary["estimate"].to_numpy(float)[summary["quantity"].to_numpy() == "cumulative_infections"]
    return summary["population"].iloc[0], total[0] if len(total) else np.nan
