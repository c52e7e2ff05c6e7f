"""The step from a state to its counties, where it can be scored: from Spain to its provinces."""

import numpy as np
import pandas as pd

from benchmarks.joint.inputs import Inputs
from benchmarks.replication.tables import markdown
from models_py.joint import assumptions as assumed
from models_py.joint.counties import Counties, county_courses
from models_py.joint.data import JointData
from models_py.joint.fit import fit_together
from models_py.joint.settings import JointSettings
from models_py.joint.surveys import effective_sizes

NATION, SETTINGS = "ES", JointSettings(kept_draws=800)


def as_one_region(data: JointData) -> JointData:
    """The nation's counts, and each round's national result. No province's own result goes further."""
    counts = pd.concat(
        pd.DataFrame({"stream": stream, "week_ending": data.weeks, "count": data.weekly(stream).sum(axis=0)})
        .assign(region=NATION, weeks=1, is_by_report_date=bool(rows["is_by_report_date"].any()))
        .dropna()
        for stream, rows in data.counts.groupby("stream")
        if isinstance(stream, str)
    )
    rounds = []
    for _, rows in data.surveys.groupby("survey_date"):
        weights = data.regions.loc[rows["region"], "population"].to_numpy(float)
        weights = weights / weights.sum()
        size = 1 / (weights**2 / effective_sizes(data.surveys)[rows.index]).sum()
        national = {
            "region": NATION,
            "site": NATION,
            "positive_share": weights @ rows["positive_share"],
            "sample_size": size,
        }
        rounds.append(rows[:1].assign(**national, positive_share_lower=np.nan, positive_share_upper=np.nan))
    nation = pd.DataFrame({"population": data.population.sum(), "age_ifr": np.nan}, [NATION])
    return JointData.of(
        nation, counts, data.covariates[:0], pd.concat(rounds), data.weeks, calendar=data.calendar
    )


def tables(inputs: Inputs) -> dict[str, str]:
    data, rng = inputs.data("spain"), np.random.default_rng(0)
    nation = as_one_region(data)
    whole = fit_together(nation, {}, SETTINGS, 0)
    parent = whole.parent(NATION, data.weeks[-1])

    # Like counties, the provinces have only cases and deaths.
    counts = data.counts[data.counts["stream"] != "admissions"]
    cases = counts[counts["stream"] == "cases"]
    cases = cases.assign(cumulative_count=cases.groupby("region")["count"].cumsum())
    places = data.regions.assign(reporting_unit=data.regions.index, note=None)
    courses = county_courses(Counties(NATION, places, counts, cases, data.calendar), parent, SETTINGS, 0)
    stepped = np.stack([course.first_infections for _, course, _ in courses])

    surveys, national = data.surveys, parent.first_infections
    region, position = (
        data.regions.index.get_indexer(surveys["region"]),
        data.position(surveys["survey_date"]),
    )
    converted = SETTINGS.sensitivity * assumed.SEROCONVERSION.reached(
        7 * (position[:, None] - np.arange(len(data.weeks)))
    )
    to_date = np.nancumsum(data.weekly("cases"), axis=1)[:, np.rint(position).astype(int) - 2]
    shares = {"Cases": to_date[region, np.arange(len(region))] / to_date.sum(axis=0)}
    shares["Population"] = (data.population / data.population.sum())[region]
    people = {"The counties' model": np.einsum("sw,swd->sd", converted, stepped[region])}
    people |= {name: share[:, None] * (converted @ national) for name, share in shares.items()}

    # Each way gets the national fit's false positives, and the survey's sampling error.
    parameters = whole.fits[NATION].tables["parameters"]
    false = parameters.loc[parameters["parameter"].str.startswith("false"), "estimate"].item()
    found, size, rows = surveys["positive_share"].to_numpy(), np.rint(effective_sizes(surveys))[:, None], []
    for name, positives in people.items():
        expected = np.minimum(positives / data.population[region, None] + false, 1)
        results = rng.binomial(size.astype(int), expected[:, 1:]) / size
        lower, upper = np.quantile(results, [0.025, 0.975], axis=1)
        error, held = np.median(abs(expected[:, 0] / found - 1)), np.mean((lower <= found) & (found <= upper))
        rows.append([name, f"{error:.1%}", f"{held:.0%}"])
    return {
        "counties_spain": markdown(
            "counties_spain", ["Shared out by", "Median error", "In the 95% interval"], rows
        )
    }
