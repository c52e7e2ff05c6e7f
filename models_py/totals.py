"""Whether a total of regions can be given, and with what caveats."""

from collections.abc import Mapping, Sequence

import numpy as np

from models_py.results import Diagnostics, Fit

MIN_POPULATION_COVERED = 0.75


def total_diagnostics(
    population: float, members: Sequence[Fit], included: float, lacking: Mapping[str, float]
) -> Diagnostics:
    """Failed if too few of a region's members have estimates; a warning if any is lacking or has one.

    Parameters
    ----------
    population
        The whole region's, or NaN to take the sum of its members'.
    members, included
        The members with estimates, and their population.
    lacking
        The population of each member without estimates; NaN if unknown.
    """
    names = ", ".join(sorted(lacking)) or None
    covered = included / (population if population > 0 else included + sum(lacking.values()) or np.nan)
    if not covered >= MIN_POPULATION_COVERED:
        share = f"{covered:.1%}" if np.isfinite(covered) else "an unknown share"
        reason = (
            f"The {len(members)} of its {len(members) + len(lacking)} regions with estimates hold {share} of "
            f"its population, and a total needs {MIN_POPULATION_COVERED:.0%}. Supply reports and populations "
            "for the rest, or name the regions you want with --regions."
        )
        return Diagnostics("failed", reason, regions_lacking=names)

    caveats = []
    if lacking:
        caveats.append(f"It lacks {names}, and covers {covered:.1%} of the population.")
    if warned := sorted(fit.region for fit in members if fit.diagnostics.status == "warning"):
        caveats.append(f"It includes fits with a warning: {', '.join(warned)}.")
    return Diagnostics("warning" if caveats else "ok", " ".join(caveats) or None, regions_lacking=names)
