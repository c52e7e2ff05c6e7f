"""The one place where a method is declared. `flows.methods` says how each is fitted."""

from collections.abc import Sequence

from flows.catalogue.method import Description, Method
from flows.errors import UserError
from models_py.bias_analysis import settings as bias_settings
from models_py.deconvolution import settings as deconvolution_settings
from models_py.demographic_ifr import settings as demographic_settings
from models_py.joint import settings as joint_settings
from models_py.projection import settings as projection_settings
from models_py.sir import settings as sir_settings

# The colours are ones that the colour-blind can tell apart, on light and dark backgrounds.
JOINT = Method(
    name="joint",
    about=Description(
        title="Joint model",
        label="Joint model",
        paper="This project's own",
        counts="Infections, with reinfections, since the start of the epidemic",
        description="Fits each region's infections to its cases, admissions, deaths and surveys at once.",
        estimate_kind="point",
        preference=1,
        colour="#9460D0",
        caveat="Its level rests on surveys where there are any, and elsewhere on assumptions.",
        includes_reinfections=True,
        draws_mart="joint_draws",
    ),
    needs=(
        (
            *("jhu_cases", "jhu_deaths", "covidcast_cases", "covid_tracking", "scenario_hub_counts"),
            *("hub_releases", "forecast_hub_admissions", "hhs_admissions", "reports"),
        ),
        ("census_population", "regions"),
    ),
    world_needs=("who_reports", "who_vaccinations", "serotracker_estimates"),
    also_uses=("census", "cdc_serology", "jhu_tests", "owid", "nssp", "wastewater", "who_excess"),
    settings={"joint": joint_settings.JointSettings},
    fits_together=True,
)

SIR = Method(
    name="sir",
    about=Description(
        title="Bayesian SIR model",
        label="Bayesian SIR",
        paper="Irons and Raftery (2021)",
        counts="People infected since the start of the epidemic",
        description=(
            "Fits an SIR model to deaths, cases and tests, with its level set by random-sample surveys."
        ),
        estimate_kind="median",
        preference=2,
        colour="#0072B2",
        caveat="It allows for no reinfection.",
        draws_mart="sir_draws",
    ),
    needs=(("covid_tracking", "reports"), ("census_population", "regions")),
    also_uses=("owid", "nytimes"),
    settings={"sir": sir_settings.SirSettings, "projection": projection_settings.ProjectionSettings},
    presets={"paper": {"sir": sir_settings.PAPER, "projection": projection_settings.PAPER}},
)

DECONVOLUTION = Method(
    name="deconvolution",
    about=Description(
        title="Deconvolution and serology",
        label="Deconvolution",
        paper="Lobay, Jahja, Srivastava, Tibshirani and McDonald (2024)",
        counts="Infections, with reinfections, from the start of the epidemic or from counted_from",
        description=(
            "Moves reported cases back to their date of infection and scales them to antibody surveys."
        ),
        estimate_kind="median",
        preference=3,
        colour="#D55E00",
        caveat="Its interval holds only the uncertainty in scaling cases to surveys.",
        includes_reinfections=True,
        counts_from_first_estimate=True,
    ),
    needs=(
        ("jhu_cases", "covidcast_cases", "reports"),
        ("cdc_laboratory_survey", "cdc_donor_survey", "surveys"),
        ("census_population", "regions"),
    ),
    also_uses=("covariants", "hhs"),
    settings={"deconvolution": deconvolution_settings.DeconvolutionSettings},
    presets={"paper": {"deconvolution": deconvolution_settings.PAPER}},
)

BIAS_ANALYSIS = Method(
    name="bias_analysis",
    about=Description(
        title="Probabilistic bias analysis",
        label="Bias analysis",
        paper="Wu et al. (2020)",
        counts="People infected since the start of the epidemic",
        description="Corrects confirmed cases for incomplete testing and imperfect tests.",
        estimate_kind="median",
        preference=4,
        colour="#009E73",
        caveat="It assumes that testing was as in the US in early 2020.",
        is_by_infection_date=False,
    ),
    needs=(("covid_tracking", "reports"), ("census_population", "regions")),
    settings={"bias_analysis": bias_settings.BiasAnalysisSettings},
    presets={"paper": {"bias_analysis": bias_settings.PAPER}},
)

DEMOGRAPHIC_IFR = Method(
    name="demographic_ifr",
    about=Description(
        title="Demographic IFR",
        label="Demographic IFR",
        paper="Sánchez-Romero, di Lego, Prskawetz and Queiroz (2021)",
        counts="People infected since the start of the epidemic",
        description="Divides deaths by a fatality rate fitted to each region's age structure.",
        estimate_kind="point",
        preference=5,
        colour="#CC79A7",
        caveat="It divides deaths by a fatality rate, so it lags infections by some weeks.",
        is_by_infection_date=False,
    ),
    needs=(("jhu_deaths", "reports"), ("census_ages", "ages")),
    also_uses=("life_tables",),
    settings={"demographic_ifr": demographic_settings.DemographicIfrSettings},
    presets={"paper": {"demographic_ifr": demographic_settings.PAPER}},
)

# Earlier methods' jobs go first: the longest, then SIR's, which must partly run in turn, then the shortest.
METHODS = {method.name: method for method in (JOINT, SIR, DECONVOLUTION, BIAS_ANALYSIS, DEMOGRAPHIC_IFR)}


def methods_named(names: Sequence[str]) -> list[Method]:
    """The methods asked for, or all of them."""
    for name in names:
        if name not in METHODS:
            raise UserError(f"There is no method named {name!r}; choose from {', '.join(METHODS)}.")
    return [method for method in METHODS.values() if method.name in names or not names]
