"""Which regions a method fits, and which totals it gives. It reads the method's input ``regions``."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from flows.methods.base import Run
from models_py.nesting import Nesting
from models_py.results import Fit

QUERIES = {
    "regions": "select region, parent, population from intermediate.int_regions order by region",
    "own_regions": "select region from raw.regions order by region",
}


@dataclass(frozen=True)
class Total:
    """A parent, the fitted regions within it at any depth, and the population of each part with none."""

    region: str
    population: float
    members: list[str]
    lacking: dict[str, float]


def populations(run: Run) -> dict[str, float]:
    """Each known region's population, or NaN."""
    regions = run.inputs["regions"]
    return dict(zip(regions["region"], regions["population"].to_numpy(float, na_value=np.nan), strict=True))


def nesting(run: Run) -> Nesting:
    members = run.inputs["regions"].dropna(subset="parent")
    return Nesting(dict(zip(members["region"], members["parent"], strict=True)))


def named_in_setting(run: Run, regions: Collection[str], default: Collection[str]) -> list[str]:
    """A setting's default names US states, and so none of the user's own regions."""
    return [] if run.has_own_regions and regions == default else list(regions)


def default_regions(run: Run, reporting: Collection[str]) -> list[str]:
    """The regions with reports, less the US territories and any with reports from within it."""
    nested = nesting(run)
    if run.has_own_regions:
        return sorted(set(reporting) - nested.holding(reporting))
    return sorted(nested.parents.keys() & set(reporting) or reporting)


def wanted_regions(run: Run, reporting: Collection[str]) -> list[str]:
    """The regions to fit. A parent stands for those within it that would be fitted by default."""
    usual, nested = default_regions(run, reporting), nesting(run)
    if not run.settings.regions:
        return usual
    named = nested.completed(run.settings.regions)
    within = {region for region in usual if nested.is_within(region, named)}
    return sorted(within | (set(run.settings.regions) - nested.holding(within)))


def wanted_totals(run: Run, fits: Mapping[str, Fit]) -> Iterator[Total]:
    """Each parent that was asked for: by default, by name, by naming all its members or one that holds it."""
    nested, population = nesting(run), populations(run)
    named = nested.completed(run.settings.regions)
    estimated = {region for region, fit in fits.items() if fit.has_estimates}
    divided = nested.holding(estimated) - estimated
    for parent in sorted(nested.holding(fits) - fits.keys()):
        if not named or nested.is_within(parent, named):
            parts = nested.parts(parent, divided)
            lacking = {region: population[region] for region in parts if region not in estimated}
            fitted = [region for region in parts if region in estimated]
            yield Total(parent, population.get(parent, np.nan), fitted, lacking)
