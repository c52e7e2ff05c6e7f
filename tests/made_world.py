"""A small made-up world under real countries' codes, in the files of the WHO and SeroTracker.

Each country has four waves. Poorer ones have more infections and report fewer of their deaths.
"""

import numpy as np
import pandas as pd

from flows.sources import who
from undercount._answers.countries import countries

SURVEYED = ("DEU", "ESP", "US", "BRA", "MEX", "IND", "KEN", "UGA")
REGIONS = (*SURVEYED, "FRA", "GEO", "NAM", "NZL", "TKM")  # NZL keeps the virus out, and TKM reports nothing
SURVEY_DATES = ("2020-07-18", "2020-10-17", "2021-01-16")
_WAVES = {"2020-04-18": 0.03, "2020-11-14": 0.08, "2021-07-10": 0.12, "2022-01-22": 0.5}
# The size of the waves, and the shares of infections that are reported as cases and as deaths.
_BY_INCOME = {
    "High income": (1, 0.3, 0.008),
    "Upper middle income": (2.5, 0.1, 0.003),
    "Lower middle income": (4, 0.02, 0.0003),
    "Low income": (3, 0.005, 0.00005),
}
_FIRST_DOSE = pd.Timestamp("2021-02-01")


def write(folder, regions=REGIONS, last_week="2022-04-30", excess=False):
    """Fill a --data folder. Return the true share ever infected, with a row a week and a column a region."""
    weeks = pd.date_range("2020-01-04", last_week, freq="W-SAT")
    truth = pd.DataFrame({region: _ever_infected(region, weeks) for region in regions})
    files = {
        f"who/{who.REPORTS_FILE}": _reports,
        f"who/{who.VACCINATIONS_FILE}": _vaccinations,
        "serotracker/serotracker_dataset.csv": _surveys,
    } | ({"who_excess/deaths.csv": _excess} if excess else {})
    for name, rows_of in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        rows = pd.concat(rows_of(countries()[region], truth[region]) for region in regions)
        rows.to_csv(folder / name, index=False)
    return truth


def survey(**cells):
    """A row of SeroTracker's file that is used and scored, but for these cells."""
    return {
        "estimate_name": "A survey",
        "publication_date": "2021-06-01",
        "estimate_grade": "National",
        "country": "Kenya",
        "sampling_start_date": "2020-10-10",
        "sampling_end_date": "2020-10-24",
        "population_group": "Household and community samples",
        "age": "Multiple groups",
        "subgroup_var": "Primary Estimate",
        "denominator_value": 4000,
        "serum_pos_prevalence": 0.2,
        "test_adj": True,
        "sampling_method": "Stratified probability",
        "antibody_target": "Spike",
        "overall_risk_of_bias": "['Low']",
    } | cells


def _random(country, purpose):
    return np.random.default_rng([purpose, *country.iso3.encode()])


def _ever_infected(region, weeks):
    country = countries()[region]
    random, hazard = _random(country, 0), 0
    for peak, size in _WAVES.items():
        scale = 0.005 if region == "NZL" and peak < "2022" else _BY_INCOME[country.income_group][0]
        weeks_after = (weeks - pd.Timestamp(peak)).days.to_numpy() / 7 - random.uniform(0, 4)
        hazard += size * scale * random.lognormal(0, 0.25) / (1 + np.exp(-weeks_after / 2))
    return pd.Series(1 - np.exp(-hazard), weeks)


def _expected(country, ever_infected, share, delay_weeks):
    return (country.population * share * ever_infected.diff().shift(delay_weeks)).fillna(0)


def _reports(country, ever_infected):
    rows = pd.DataFrame({"Date_reported": ever_infected.index + pd.Timedelta(days=1)})
    rows = rows.assign(Country_code=country.iso2, Country=country.name)
    _, *shares = _BY_INCOME[country.income_group]
    random = _random(country, 1)
    for stream, share, delay in zip(("cases", "deaths"), shares, (1, 3), strict=True):
        expected = _expected(country, ever_infected, share * (country.region != "TKM"), delay)
        counts = pd.Series(random.poisson(expected * random.lognormal(0, 0.1, len(expected))), dtype="Int64")
        rows[f"New_{stream}"] = counts.where(counts.cumsum() > 0)
        rows[f"Cumulative_{stream}"] = counts.cumsum()
    return rows


def _vaccinations(country, ever_infected):
    months = pd.date_range(_FIRST_DOSE, ever_infected.index[-1], freq="ME")
    reach = 0.8 * country.population / _BY_INCOME[country.income_group][0]
    first, full = (
        (reach * np.clip((np.arange(len(months)) + 1 - lag) / 10, 0, 1)).astype(int) for lag in (0, 1)
    )
    doses = {"A1D": first, "CPS": full, "DOSES": first + full, "BOOST": None}
    rows = pd.DataFrame({f"COVID_VACCINE_ADM_TOT_{name}": counts for name, counts in doses.items()})
    return rows.assign(COUNTRY=country.iso3, DATE=months, COVID_VACCINE_DATE_INTRO_FIRST=_FIRST_DOSE)


def _surveys(country, ever_infected):
    random, week = _random(country, 2), pd.Timedelta(days=7)
    days = ever_infected.index.intersection(pd.to_datetime(SURVEY_DATES))
    return pd.DataFrame(
        survey(
            estimate_name=f"{country.name}, {day:%B %Y}",
            country=country.name,
            sampling_start_date=day - week,
            sampling_end_date=day + week,
            # Antibodies take two weeks to appear.
            serum_pos_prevalence=random.binomial(4000, ever_infected[day - 2 * week]) / 4000,
        )
        for day in days
        if country.region in SURVEYED
    )


def _excess(country, ever_infected):
    """Of the deaths that a country's ages would give, roughly: the poorer, the younger."""
    size = _BY_INCOME[country.income_group][0]
    deaths = _expected(country, ever_infected, 0.008 / size, 3)[:"2021-12-31"].resample("ME").sum()
    return pd.DataFrame(
        {
            "iso3": country.iso3,
            "year": deaths.index.year,
            "month": deaths.index.month,
            "type": "reported" if size < 3 else "predicted",
            "expected.mean": country.population * 0.008 / 12,
            "excess.mean*": deaths.to_numpy(),
        }
    )
