"""Which files a refresh fetches, from where, and what each must turn out to be."""

from dataclasses import dataclass, field
from urllib.parse import quote

from flows.catalogue import methods_named
from flows.catalogue.method import Method
from flows.download.cache import Copy
from flows.settings import Settings
from flows.sources import SOURCES, Source, census_counties, who, who_excess

# The table and part that each file fills, where its source has several. A reader takes any of its source's
# files, and would not notice deaths served in place of cases.
ROLES = {
    "time_series_covid19_confirmed_US.csv": ("jhu_cases", ""),
    "time_series_covid19_deaths_US.csv": ("jhu_deaths", ""),
    "Nationwide_Commercial_Laboratory_Seroprevalence_Survey.csv": ("cdc_laboratory_survey", ""),
    "2020-2021_Nationwide_Blood_Donor_Seroprevalence_Survey_Infection-Induced_Seroprevalence_Estimates.csv": (
        "cdc_donor_survey",
        "",
    ),
    "2022-2023_Nationwide_Blood_Donor_Seroprevalence_Survey.csv": ("cdc_quarterly_donor_survey", ""),
    "nst-est2019-alldata.csv": ("census_population", "2019"),
    "NST-EST2022-ALLDATA.csv": ("census_population", "2022"),
    "sc-est2019-agesex-civ.csv": ("census_ages", ""),
    census_counties.FILE_NAME: ("census_county_ages", ""),
    "us.csv": ("nytimes_deaths", "nation"),
    "us-states.csv": ("nytimes_deaths", "states"),
    who.REPORTS_FILE: (who.REPORTS.name, ""),
    who.VACCINATIONS_FILE: (who.VACCINATIONS.name, ""),
}
# The other methods take their populations from the 2019 vintage.
READ_ONLY_BY = {"NST-EST2022-ALLDATA.csv": "deconvolution"}


@dataclass(frozen=True)
class Wanted:
    """One file to fetch, from the first of its addresses that gives it."""

    source: Source = field(compare=False)
    name: str
    addresses: tuple[str, ...]

    @property
    def label(self) -> str:
        return f"{self.source.name}/{self.name}"

    @property
    def role(self) -> tuple[str, str]:
        """The raw table that the file fills, and which part of it."""
        return ROLES[self.name] if len(self.source.addresses) > 1 else (self.source.tables[0].name, "")

    @property
    def parts(self) -> int:
        """How many files fill its table."""
        return max(1, sum(table == self.role[0] for table, _ in ROLES.values()))


@dataclass(frozen=True)
class Failure:
    """A file that could not be downloaded, and what the cache has of it."""

    file: Wanted
    reason: str
    cached: Copy | None


def wanted_files(settings: Settings) -> list[Wanted]:
    """The files of each source that a chosen method can use, and that the user has not supplied."""
    methods = methods_named(settings.methods)
    needed = {
        table for method in methods for choices in (*method.needs, method.world_needs) for table in choices
    }
    optional = {name for method in methods for name in method.also_uses}
    return [
        Wanted(source, name, _addresses(source, name, settings.download.mirror))
        for source in SOURCES.values()
        if source.name in optional or needed & {table.name for table in source.tables}
        if source.name not in settings.sources and source.is_asked_for(settings)
        # Its licence forbids commercial use, so the user must ask for it.
        if settings.download.who_excess or source is not who_excess.SOURCE
        for name in source.addresses
        if settings.counties or name != census_counties.FILE_NAME
    ]


def _addresses(source: Source, name: str, mirror: str | None) -> tuple[str, ...]:
    if mirror:
        return (f"{mirror.rstrip('/')}/{source.name}/{quote(name)}",)
    return source.addresses[name], *source.second_addresses.get(name, ())


def table_of(source: Source, file_name: str) -> str:
    """The raw table that a cached file fills."""
    return ROLES.get(file_name, (source.tables[0].name,))[0]


def is_read_by(method: Method, source: str, file_name: str, table: str) -> bool:
    is_wanted = source in method.also_uses or any(table in choices for choices in method.needs)
    return is_wanted and READ_ONLY_BY.get(file_name, method.name) == method.name


def blocking(settings: Settings, missing: list[Wanted]) -> list[Wanted]:
    """The missing files that stop the refresh: the countries, a named method or every method need them."""
    tables = {file.role[0] for file in wanted_files(settings) if file not in missing}
    tables |= {table.name for name in settings.sources for table in SOURCES[name].tables}
    lacking = [
        {
            table
            for choices in method.needs_for(settings.world)
            if not tables & set(choices)
            for table in choices
        }
        for method in methods_named(settings.methods)
    ]
    if not settings.methods and not all(lacking):
        lacking = []
    lacking += [set(method.world_needs) for method in methods_named(settings.methods)]
    return [file for file in missing if any(file.role[0] in each for each in lacking)]
