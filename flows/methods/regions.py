"""Which regions a method fits, and which totals it gives. It reads the method's input ``regions``."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from flows.methods.base import Run
from models_py.results import Fit

QUERIES = {
    "regions": "select region, parent, population from intermediate.int_regions order by region",
    "own_regions": "select region from raw.regions order by region",
}


@dataclass(frozen=True)
class Total:
    """A parent region, its members with estimates, and the population of each member without."""

    region: str
    population: float
    members: list[str]
    lacking: dict[str, float]


def populations(run: Run) -> dict[str, float]:
    """Each known region's population, or NaN."""
    regions = run.inputs["regions"]
    return dict(zip(regions["region"], regions["population"].to_numpy(float, na_value=np.nan), strict=True))


def families(run: Run) -> dict[str, list[str]]:
    """The members of each parent region."""
    by_parent = run.inputs["regions"].groupby("parent")["region"]
    return {str(parent): sorted(members) for parent, members in by_parent}


def named_in_setting(run: Run, regions: Collection[str], default: Collection[str]) -> list[str]:
    """A setting's default names US states, and so none of the user's own regions."""
    return [] if run.has_own_regions and regions == default else list(regions)


def default_regions(run: Run, reporting: Collection[str]) -> list[str]:
    """The regions with reports, less the US territories and any parent whose members report."""
    if run.has_own_regions:
        totals = {parent for parent, family in families(run).items() if any(m in reporting for m in family)}
        return sorted(set(reporting) - totals)
    members = [region for family in families(run).values() for region in family if region in reporting]
    return sorted(members or reporting)


def wanted_regions(run: Run, reporting: Collection[str]) -> list[str]:
    """The regions to fit. A parent without reports of its own stands for its members."""
    members = {parent: [m for m in family if m in reporting] for parent, family in families(run).items()}
    chosen = run.chosen(default_regions(run, reporting))
    return sorted(
        {each for one in chosen for each in ([one] if one in reporting else members.get(one) or [one])}
    )


def wanted_totals(run: Run, fits: Mapping[str, Fit]) -> Iterator[Total]:
    """Each parent that was asked for: by default, by name, or by naming all its members."""
    named, population = set(run.settings.regions), populations(run)
    for parent, family in families(run).items():
        is_asked_for = not named or parent in named or named.issuperset(family)
        if not is_asked_for or parent in fits or fits.keys().isdisjoint(family):
            continue
        fitted = [region for region in family if region in fits and fits[region].has_estimates]
        lacking = {region: population[region] for region in family if region not in fitted}
        yield Total(parent, population.get(parent, np.nan), fitted, lacking)
