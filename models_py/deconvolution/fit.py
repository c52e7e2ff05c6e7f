"""The jobs that follow the deconvolution: from a region's cases and surveys to its infections."""

import dataclasses
import time
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.deconvolution import tables
from models_py.deconvolution.admissions import hospitalisation_ratios, lag_correlations
from models_py.deconvolution.antibodies import AntibodyModel, Parameters, Pooled
from models_py.deconvolution.infections import NOBODY, Earlier, Infections, scale_up, without_zeros
from models_py.deconvolution.ratios import WEEK, daily_ratio
from models_py.deconvolution.settings import Extension, Headline, SurveyWeights
from models_py.deconvolution.stages import Stages
from models_py.deconvolution.surveys import WeeklySurveys, observed_weeks, weekly_surveys
from models_py.results import Diagnostics, Fit, no_estimates

MIN_DAYS = 70
MIN_SURVEY_WEEKS = 3
FEW_SURVEY_WEEKS = 6
# Incubation, testing and reporting together take about this long.
UNREPORTED_DAYS = 14
MAX_DAILY_INFECTED_SHARE = 0.02


@dataclass(frozen=True)
class RegionData:
    """What a region's fit needs besides its cases.

    Attributes
    ----------
    dates
        The days for which to give results.
    ascertainment
        The share of infections reported at the start; NaN if none is published.
    reinfection_share
        By date, to be interpolated. Empty means none.
    admissions
        By date. May be empty.
    surveys_through
        Surveys after ``dates`` are fitted too, up to this day.
    """

    dates: pd.DatetimeIndex
    population: float
    ascertainment: float
    observations: pd.DataFrame
    reinfection_share: pd.Series
    admissions: pd.Series
    surveys_through: pd.Timestamp | None = None

    @property
    def survey_dates(self) -> pd.DatetimeIndex:
        return pd.date_range(self.dates[0], self.surveys_through or self.dates[-1])


@dataclass(frozen=True)
class RegionFit:
    """A fit, and the infections from which a total over regions is made. None if it has no estimates."""

    fit: Fit
    infections: Infections | None = None


def reason_to_skip(reported: pd.Series, data: RegionData) -> str | None:
    """Why a region cannot be fitted, if so. It is asked before the costly deconvolution."""
    if not reported.reindex(data.dates).sum() > 0:
        return "It has no reported cases between results_from and results_through, up to the run's last date."
    if len(reported) < MIN_DAYS:
        return f"Its cases span {len(reported)} days, and the deconvolution needs {MIN_DAYS}."
    if (weeks := observed_weeks(data.observations, data.dates)) < MIN_SURVEY_WEEKS:
        return f"It has antibody surveys in {weeks} of the weeks covered, and a fit needs {MIN_SURVEY_WEEKS}."
    if not data.population > 0:
        return "The census source has no population for it."
    return None


def own_parameters(stages: Stages, data: RegionData, weights: SurveyWeights) -> Parameters:
    """All four parameters from this region alone, for pooling."""
    surveys = weekly_surveys(data.observations, data.survey_dates, weights)
    return _model(_cases(stages, data), surveys, data).estimate()


def fit_region(
    region: str,
    stages: Stages,
    data: RegionData,
    pooled: Pooled,
    weights: SurveyWeights,
    extension: Extension,
    headline: Headline = "last_surveyed",
    count_first_wave: bool = True,
) -> RegionFit:
    """Fit the antibody model with the pooled parameters held, and scale the deconvolved cases up."""
    started, cases = time.perf_counter(), _cases(stages, data)
    surveys = weekly_surveys(data.observations, data.survey_dates, weights)
    model = _model(cases, surveys, data)
    parameters = model.estimate(pooled)
    smoothed = model.smooth(parameters)
    ratio = daily_ratio(smoothed, surveys.mondays, data.dates, parameters.ratio_variance, extension)
    earlier = _earlier(cases, surveys, parameters, data) if count_first_wave else NOBODY
    infections = scale_up(cases.loc[data.dates], ratio, data.population, earlier)
    if not (np.isfinite(infections.daily()).all() and (infections.days["infections"] > 0).all()):
        reason = "The fit gave no usable infections; check the region's cases and antibody surveys."
        return RegionFit(no_estimates(region, "failed", reason))

    shares = stages.shares.loc[data.dates]
    record = dataclasses.asdict(parameters) | {
        "pooled_regions": pooled.regions,
        "ascertainment": data.ascertainment,
        "survey_weeks": observed_weeks(data.observations, data.dates),
        "survey_weights": weights,
        "ratio_beyond_surveys": extension,
        "solves": stages.solves,
        "fallbacks": stages.fallbacks,
    }
    stored = {
        **tables.infection_tables(infections, stages.cases, headline),
        **_admission_tables(infections, stages, data),
        "ratios": tables.ratio_table(ratio, data.dates),
        "seroprevalence": tables.seroprevalence_table(surveys, smoothed),
        "variants": tables.variant_table(stages.by_variant.loc[data.dates], shares),
        "eras": tables.era_table(infections, shares),
        "parameters": pd.DataFrame([record]),
        "delays": stages.delays,
    }
    caveats = _caveats(infections, parameters, data)
    diagnostics = Diagnostics(
        status="warning" if caveats else "ok",
        reason=" ".join(caveats) or None,
        seconds=stages.seconds + time.perf_counter() - started,
    )
    return RegionFit(Fit(region, diagnostics, stored), infections)


def _cases(stages: Stages, data: RegionData) -> pd.DataFrame:
    """u_t and z_t on every day with reports. The last days' infections are mostly still to be reported."""
    dates = stages.cases.index
    reinfected = data.reinfection_share.reindex(dates.union(data.reinfection_share.index))
    return stages.cases[["reported_cases"]].assign(
        deconvolved_cases=without_zeros(stages.by_variant.sum(axis=1)),
        first_infection_share=1 - reinfected.interpolate("time", limit_direction="both").fillna(0.0),
        is_extrapolated=np.arange(len(dates)) >= len(dates) - UNREPORTED_DAYS,
    )


def _model(cases: pd.DataFrame, surveys: WeeklySurveys, data: RegionData) -> AntibodyModel:
    first_cases = cases["first_infection_share"] * cases["deconvolved_cases"].rolling(7, min_periods=1).sum()
    share = first_cases.reindex(surveys.mondays, fill_value=0.0).to_numpy() / data.population
    return AntibodyModel(surveys, share, data.ascertainment)


def _earlier(
    cases: pd.DataFrame, surveys: WeeklySurveys, parameters: Parameters, data: RegionData
) -> Earlier:
    """Scale up the cases before the first day with results by the one ratio that explains the first surveys.

    The model takes its first seroprevalence as known. Here it is as uncertain as the results behind it.
    """
    # Up to the last day whose infections those surveys can show.
    first_cases = (cases["first_infection_share"] * cases["deconvolved_cases"])[: surveys.mondays[0] - WEEK]
    weeks_ago = np.arange(len(first_cases))[::-1] / 7
    still_positive = float(first_cases.to_numpy() @ parameters.retention**weeks_ago)
    before = float(first_cases[first_cases.index < data.dates[0]].sum())
    if not (still_positive > 0 and before):
        return NOBODY
    factors = surveys.variance_factor.where(surveys.positive_share.notna()).bfill().iloc[0].dropna()
    positive = surveys.first_share * data.population
    variance = parameters.observation_variance * factors.mean() / len(factors) * data.population**2
    weight, reported = before / still_positive, cases.loc[cases.index < data.dates[0], "reported_cases"].sum()
    return Earlier(max(weight * positive, before), weight**2 * variance, before, reported)


def _admission_tables(infections: Infections, stages: Stages, data: RegionData) -> dict[str, pd.DataFrame]:
    admissions = data.admissions.reindex(data.dates)
    if admissions.isna().all():
        return {}
    signals = infections.days[["infections", "deconvolved_cases"]].join(stages.cases)
    return {
        "correlations": lag_correlations(admissions, signals),
        "hospitalisation": hospitalisation_ratios(admissions, infections),
    }


def _caveats(infections: Infections, parameters: Parameters, data: RegionData) -> list[str]:
    days, caveats = infections.days, []
    if not parameters.has_converged:
        caveats.append("The optimiser of the antibody model did not converge.")
    if observed_weeks(data.observations, data.dates) < FEW_SURVEY_WEEKS:
        caveats.append(f"It has antibody surveys in fewer than {FEW_SURVEY_WEEKS} weeks.")
    if days["infections"][days["is_extrapolated"]].sum() > days["infections"].sum() / 2:
        caveats.append("Most of its infections fall on extrapolated days.")
    if days["infections"].max() > MAX_DAILY_INFECTED_SHARE * data.population:
        caveats.append(f"It has over {MAX_DAILY_INFECTED_SHARE:.0%} of the population infected in one day.")
    if tables.ever_infected_share(infections)[0, -1] > 1:
        caveats.append("It has more first infections than people; ever_infected_share is cut off at 1.")
    return caveats
