"""Surveys of antibodies or virus. Each series has its own bias, waning and false positives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse, special

from models_py.joint import assumptions as assumed
from models_py.joint.data import JointData, runs
from models_py.joint.evidence import Evidence, Slopes
from models_py.joint.immunity import Immunity, antibodies, histories
from models_py.joint.keys import Groups, Key, Sds
from models_py.joint.noise import runs_of
from models_py.joint.parameters import (
    Layout,
    Term,
    between_knots,
    knots_over,
    stationary_matrix,
    sum_of_terms,
)
from models_py.joint.settings import JointSettings

# The size of a survey that gives neither a size nor an interval.
UNKNOWN_SIZE = 500.0
# Rounding must not make a predicted share 1, which no result below 1 could then be compared with.
MOST_HAZARD = 25.0
# A swab survey of 2020 says little of how long the immune test positive.
VIRAL_ERAS = ("before Omicron", "from Omicron")


@dataclass(frozen=True)
class Series:
    """One series' rows, each row's site within its region, its knots in weeks, and its parameters' places."""

    rows: np.ndarray
    site: np.ndarray
    knots: np.ndarray
    bias: np.ndarray
    drift: np.ndarray
    false_positives: np.ndarray
    waning: np.ndarray
    site_bias: np.ndarray
    site_waning: np.ndarray | None


def series_names(surveys: pd.DataFrame) -> pd.Series:
    """A series is split where its results differ in kind or in how people were chosen."""
    names = surveys["series"].astype(str)
    for column, value, suffix in (("kind", "viral", " (viral)"), ("is_random_sample", True, " (random)")):
        is_mixed = surveys.groupby("series")[column].transform("nunique") > 1
        names = names.where(~(is_mixed & (surveys[column] == value)), names + suffix)
    return names


def add_series(data: JointData, layout: Layout, drift: float) -> list[Series]:
    """What is known of a series' assay, from its rows, takes the place of the priors for any survey."""
    surveys, shared, own, found = data.surveys, layout.shared, layout.own, []
    for era in VIRAL_ERAS:
        shared.add_one(Key("viral days", detail=era), assumed.VIRAL_DAYS_SD)
    for label, rows in surveys.groupby(series_names(surveys)):
        name, kind, is_random = str(label), rows["kind"].iloc[0], bool(rows["is_random_sample"].iloc[0])
        site = rows.groupby("region")["site"].transform(lambda sites: sites.factorize()[0]).to_numpy(int)
        sites, position = np.eye(site.max() + 1), data.position(rows["survey_date"])
        knots = knots_over(position.min(), position.max(), assumed.SERIES_KNOT_WEEKS)
        whiten = stationary_matrix(
            len(knots), np.exp(-assumed.SERIES_KNOT_WEEKS / assumed.SERIES_MEMORY_WEEKS)
        )
        usual = {
            "bias_sd": assumed.SERIES_BIAS_SD[is_random],
            "waning_per_year": assumed.WANING_PER_YEAR,
            "waning_sd": assumed.WANING_SD,
        }
        assay, site_waning = usual | rows.iloc[0][list(usual)].dropna().to_dict(), None
        if rows["wanes_by_site"].iloc[0]:
            site_waning = own.add(Key("site waning", name), sites, group=Key("site waning", name))
        site_group = Key("random site" if is_random else "site", name)
        series = Series(
            rows.index.to_numpy(),
            site,
            knots,
            bias=shared.add_one(Key("bias", name), assay["bias_sd"]),
            drift=shared.add(Key("bias drift", name), whiten, drift * assumed.SERIES_DRIFT_SD[is_random]),
            false_positives=shared.add_one(
                Key("false positives", name),
                assumed.FALSE_POSITIVES_SD,
                mean=np.log(assumed.FALSE_POSITIVES[kind]),
            ),
            waning=shared.add_one(
                Key("waning", name), assay["waning_sd"], mean=np.log(assay["waning_per_year"])
            ),
            site_bias=own.add(Key("site", name), sites, group=site_group),
            site_waning=site_waning,
        )
        found.append(series)
    return found


class Surveys:
    """One row a result. An *entry* is a week of infection up to its date."""

    def __init__(
        self, data: JointData, layout: Layout, series: list[Series], settings: JointSettings
    ) -> None:
        rows, self.layout = data.surveys, layout
        self.region, position = (
            data.regions.index.get_indexer(rows["region"]),
            data.position(rows["survey_date"]),
        )
        self.share, self.is_fitted = rows["positive_share"].to_numpy(float), rows["is_fitted"].to_numpy(bool)
        self.is_viral = (rows["kind"] == "viral").to_numpy()
        self.sample_size = effective_sizes(rows)
        self.groups = Groups.of_kind("survey noise", series_names(rows))
        self.runs = runs_of(zip(rows["region"], rows["series"], rows["site"], strict=True))
        self.immunity = Immunity.of(data, settings)
        self.offset = _adult_offsets(rows, position)

        self.starts, self.row, self.entry_week, days = _entries(position, layout.weeks)
        self.weeks, is_viral = self.entry_week.max() + 1, self.is_viral[self.row]
        self.entry_place = layout.place(self.region[self.row], self.entry_week)
        self.viral = sparse.csr_array(
            (np.where(is_viral, testing_positive(days), 0), self.entry_place, self.starts),
            (len(rows), layout.size),
            copy=True,
        )
        self.viral.eliminate_zeros()
        converted, self.years_waning = _conversion(days, settings)
        self.converted = np.where(is_viral, 0, converted)

        bias, waning, false = [], [], []
        for each in series:
            region, count = self.region[each.rows], len(each.rows)
            drift = [
                (each.drift[knot], weight) for knot, weight in between_knots(each.knots, position[each.rows])
            ]
            site = layout.place(region, each.site_bias[each.site])
            dates = pd.DatetimeIndex(rows["survey_date"].iloc[each.rows])
            lasting = viral_days(data, layout, dates) if self.is_viral[each.rows[0]] else []
            bias.append(sum_of_terms([(each.bias, 1), *drift, (site, 1), *lasting], count, layout.size))
            wanes = (
                [] if each.site_waning is None else [(layout.place(region, each.site_waning[each.site]), 1)]
            )
            waning.append(sum_of_terms([(each.waning, 1), *wanes], count, layout.size))
            false.append(sum_of_terms([(each.false_positives, 1)], count, layout.size))
        order = np.argsort(np.concatenate([each.rows for each in series]))
        self.log_bias, self.log_waning, self.log_false = (
            sparse.vstack(parts, format="csr")[order] for parts in (bias, waning, false)
        )

    def size_with_noise(self, sds: Sds) -> np.ndarray:
        """The size of a simple sample that varies as much as the survey does, with its series' noise."""
        near = (self.share * self.sample_size + 0.5) / (self.sample_size + 1)
        return 1 / (1 / self.sample_size + self.groups.sds(sds) ** 2 * information_per_person(near))

    def evidence(self, vector: np.ndarray, sds: Sds) -> Evidence:
        """The predictor is the log cumulative hazard of a positive result."""
        infections = np.exp(self.layout.curves(vector)[:, : self.weeks])
        weekly = histories(infections, self.immunity.risks, self.immunity.kept)
        with_antibodies, by_waning, by_week = antibodies(
            *(self.starts, self.region, self.converted, self.years_waning, np.exp(self.log_waning @ vector)),
            *(self.immunity.kept, weekly),
        )
        virus = self.viral.copy()
        virus.data *= np.exp(vector[virus.indices])
        bias, false = np.exp(self.offset + self.log_bias @ vector), np.exp(self.log_false @ vector)
        true = bias * (virus.sum(axis=1) - np.log1p(-with_antibodies))
        hazard = true + false
        by_positive = bias / (1 - with_antibodies) / hazard
        slopes = (
            Slopes(by_positive, sparse.csr_array((by_week, self.entry_place, self.starts), virus.shape)),
            Slopes(by_positive, virus),
            Slopes(by_positive * by_waning, self.log_waning),
            Slopes(true / hazard, self.log_bias),
            Slopes(false / hazard, self.log_false),
        )
        share, size = share_of(np.log(hazard)), self.size_with_noise(sds)
        fitted = size * self.is_fitted
        return Evidence(
            np.log(hazard),
            slopes,
            deviance=2
            * fitted
            * (special.rel_entr(self.share, share) + special.rel_entr(1 - self.share, 1 - share)).clip(0),
            score=fitted * (share - self.share) * hazard / share * (hazard < MOST_HAZARD),
            information=fitted * information_per_person(share),
            noise_share=(1 - size / self.sample_size) * self.is_fitted,
        )


def _entries(position: np.ndarray, weeks: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Where each result's entries start; and each entry's result, its week, and the days since that week."""
    lengths = np.clip(np.ceil(position).astype(int) + 1, 1, weeks)
    row, week = runs(lengths)
    return np.append(0, np.cumsum(lengths)), row, week, 7 * (position[row] - week)


def _conversion(days: np.ndarray, settings: JointSettings) -> tuple[np.ndarray, np.ndarray]:
    """By entry: the share of its infected who have antibodies by the survey, and its years of waning."""
    timing = assumed.SEROCONVERSION
    return settings.sensitivity * timing.reached(days), np.clip(days + 7 - timing.mean_days, 0, 7) / 365


def antibody_shares(
    data: JointData, infections: np.ndarray, rows: pd.DataFrame, settings: JointSettings
) -> np.ndarray:
    """What surveys of all ages would find without bias, from ``infections`` a head by region and week."""
    starts, _, _, days = _entries(data.position(rows["survey_date"]), len(data.weeks))
    immunity, region = Immunity.of(data, settings), data.regions.index.get_indexer(rows["region"])
    waning = rows["waning_per_year"].astype(float).fillna(assumed.WANING_PER_YEAR).to_numpy(copy=True)
    weekly = histories(infections, immunity.risks, immunity.kept)
    found = antibodies(starts, region, *_conversion(days, settings), waning, immunity.kept, weekly)[0]
    return np.asarray(found + assumed.FALSE_POSITIVES["antibody"])


def viral_days(data: JointData, layout: Layout, dates: pd.DatetimeIndex) -> list[Term]:
    """The terms of the log of the days for which an infection tests positive, over those assumed."""
    later = data.calendar.elapsed("Omicron takes over", dates)
    places = [layout.shared.places[Key("viral days", detail=era)] for era in VIRAL_ERAS]
    return list(zip(places, (1 - later, later), strict=True))


def testing_positive(days: np.ndarray) -> np.ndarray:
    """Those who test positive for virus, for each infection in a week whose middle was ``days`` ago."""
    timing = assumed.VIRAL_TIMING
    return assumed.VIRAL_DAYS * (timing.reached(days + 3.5) - timing.reached(days - 3.5)) / 7


def share_of(log_hazard: np.ndarray) -> np.ndarray:
    """The share positive, from 0 to 1."""
    return -np.expm1(-np.minimum(np.exp(log_hazard), MOST_HAZARD))


def information_per_person(share: np.ndarray) -> np.ndarray:
    """About the log cumulative hazard."""
    return np.log1p(-share) ** 2 * (1 - share) / share


def effective_sizes(rows: pd.DataFrame) -> np.ndarray:
    """Sample sizes over their series' median design effect, which the fitted rows' intervals give."""
    share, width = rows["positive_share"], rows["positive_share_upper"] - rows["positive_share_lower"]
    error = width / (2 * special.ndtri((1 + rows["interval_level"].astype(float).fillna(0.95)) / 2))
    implied = (share * (1 - share) / error**2).where((error > 0) & share.between(0, 1, inclusive="neither"))
    size = rows["sample_size"].astype(float)
    effect = (size / implied).where(rows["is_fitted"]).groupby(series_names(rows)).transform("median")
    return (size / effect.fillna(1).clip(lower=1)).fillna(implied).fillna(UNKNOWN_SIZE).to_numpy(float)


def _adult_offsets(rows: pd.DataFrame, position: np.ndarray) -> np.ndarray:
    """How adults differ from all ages, by quarter, in the fitted surveys that give both."""
    shares = rows[["adult_positive_share", "positive_share"]].astype(float)
    both = (rows["is_fitted"] & ((shares > 0) & (shares < 1)).all(axis=1)).to_numpy()
    if not both.any():
        return np.zeros(len(rows))
    adults, everyone = np.log(-np.log1p(-shares[both].to_numpy())).T
    gaps = pd.DataFrame({"position": position[both], "gap": adults - everyone})
    usual = gaps.groupby(gaps["position"] // assumed.SERIES_KNOT_WEEKS).median()
    return np.interp(position, usual["position"], usual["gap"]) * rows["is_adults_only"].to_numpy(bool)
