"""Folders of simulated files from which a seed leaves out sources, streams, optional columns and cells."""

import shutil
from datetime import date, timedelta

import numpy as np
import pandas as pd

from flows.demo_files.scenario import POPULATIONS
from flows.settings import Settings
from flows.sources import surveys
from models_py.joint.settings import JointSettings
from models_py.simulation.country import simulate_country

QUICK = JointSettings(draws=100, kept_draws=40, folds=2)
FIRST_DAY = date(2020, 3, 1)
COUNTS = ("covid_tracking", "jhu", "covidcast", "hhs", "scenario_hub", "hub_releases")
OPTIONAL = ("cdc_serology", "jhu_tests", "owid", "census", "wastewater")


def write(folder, name, rows):
    (folder / name).mkdir(parents=True, exist_ok=True)
    pd.DataFrame(rows).to_csv(folder / name / f"{name}.csv", index=False)


def with_holes(rng, rows, columns):
    """Each of these columns is left out, partly blank or whole."""
    for name in columns:
        if (fate := rng.integers(3)) == 0:
            rows = rows.drop(columns=name)
        elif fate == 1:
            rows = rows.assign(**{name: rows[name].astype(object).where(rng.random(len(rows)) < 0.5)})
    return rows


def some(rng, names):
    """At least one."""
    return list(rng.choice(names, rng.integers(1, len(names) + 1), replace=False))


def random_surveys(rng, regions, days):
    """They owe nothing to the epidemic, and may lie outside it or find nobody or everybody."""
    count = rng.choice([1, 2, 5, 12])
    start = pd.Timestamp(FIRST_DAY) + pd.to_timedelta(rng.integers(-90, days + 90, count), unit="D")
    kind = rng.choice(some(rng, ["antibody", "viral"]), count)
    share = rng.uniform(0, np.where(kind == "viral", 0.03, 0.4)).round(4)
    share = np.where(rng.random(count) < 0.15, rng.integers(2, size=count), share)
    rows = pd.DataFrame(
        {
            "region": rng.choice(regions, count),
            "survey": [f"Survey {number}" for number in range(count)],
            "kind": kind,
            "start_date": start,
            "end_date": start + pd.to_timedelta(rng.integers(0, 40, count), unit="D"),
            "positive_share": share,
            "sample_size": rng.choice([1, 40, 2_000, 100_000], count),
            "positive_share_lower": (0.8 * share).round(5),
            "positive_share_upper": np.minimum(1.2 * share + 0.002, 1).round(5),
            "interval_level": rng.choice([0.9, 0.95], count),
            "is_fitted": rng.random(count) < rng.choice([0, 0.8, 1], p=[0.1, 0.5, 0.4]),
            "citation": "Simulated",
            "series": rng.choice(["homes", "donor", "commercial_early", "small_surveys"], count),
            "is_random_sample": rng.random(count) < 0.5,
            "is_adults_only": rng.random(count) < 0.5,
            "antibody_target": rng.choice(["anti-N", "N", "spike", "unknown"], count),
            "age_group": rng.choice(["all", "18+", "0-17", "5+", "90+"], count),
        }
    )
    # A survey needs its size or its interval, and rows without names must differ in something else.
    weighed_by = [["sample_size"], ["positive_share_lower", "positive_share_upper"]][rng.integers(2)]
    rows = rows.drop_duplicates(["region", "start_date"])
    return with_holes(rng, rows, [name for name in surveys.HEADER.optional if name not in weighed_by])


def own_regions(seed, folder):
    """Up to three regions with reports, EMPTY with none, and perhaps ALL as their total."""
    rng = np.random.default_rng([seed, 0])
    days = int(rng.choice([84, 280, 490]))
    country = simulate_country(seed, regions=int(rng.integers(1, 4)), days=days, series=())
    people = country.populations.to_dict() | {"EMPTY": 1_000}

    regions = pd.DataFrame({"region": list(people), "population": people.values(), "parent": "ALL"})
    regions.loc[len(regions)] = ["ALL", sum(people.values()), None]
    regions = regions.assign(name=regions["region"] + " land", share_over_65=0.17)
    write(folder, "regions", with_holes(rng, regions, ["name", "parent", "share_over_65"]))

    streams = some(rng, country.counts["stream"].unique())
    counts = pd.concat(
        rows[rows["stream"].isin(some(rng, streams))] for _, rows in country.counts.groupby("region")
    )
    reports = counts.pivot(index=["region", "week_ending"], columns="stream", values="count")
    if rng.random() < 0.5:
        reports["tests"] = country.covariates.set_index(["region", "week_ending"])["tests"].round()
    write(folder, "reports", reports.add_prefix("new_").rename_axis(["region", "date"]).reset_index())
    if rng.random() < 0.85:
        write(folder, "surveys", random_surveys(rng, [*regions["region"], *country.populations.index], days))
    return Settings(data=folder, joint=QUICK, keep_built_in_surveys=bool(rng.integers(2)))


def us_states(seed, folder, demo_data):
    """The demo's files, less the one that marks them as simulated, so that the built-in surveys apply."""
    rng = np.random.default_rng([seed, 1])
    days = int(rng.choice([200, 420, 850]))
    for source in [*some(rng, COUNTS), *OPTIONAL]:
        for path in sorted((demo_data / source).iterdir()):
            if path.name.startswith("nst-est") or rng.random() < 0.75:
                (folder / source).mkdir(parents=True, exist_ok=True)
                shutil.copy(path, folder / source)
    if rng.random() < 0.85:
        write(folder, "surveys", random_surveys(rng, [*POPULATIONS, "US", "TX"], days))
    return Settings(
        data=folder,
        joint=QUICK,
        through=FIRST_DAY + timedelta(days),
        keep_built_in_surveys=bool(rng.integers(2)),
    )
