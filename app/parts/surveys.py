"""The series of antibody surveys, by the names that a reader knows them by."""

from collections.abc import Iterable, Mapping

# Countries' national surveys: their series, and the yardsticks under which they are scored.
NATIONAL = "serotracker"
COUNTRIES = {
    "countries": "All countries",
    "countries_not_high_income": "Countries, all but high income",
    "countries_high_income": "Countries, high income",
    "countries_upper_middle_income": "Countries, upper middle income",
    "countries_lower_middle_income": "Countries, lower middle income",
    "countries_low_income": "Countries, low income",
}
LABELS = {
    "commercial_late": "Laboratories, from September 2021",
    "donor_2022": "Blood donors, from 2022",
    "donor_areas": "Blood donors by area, to 2021",
    "commercial_early": "Laboratories, to August 2021",
    "donor": "Blood donors, to 2021",
    "commercial": "Laboratories",
    "small_surveys": "Small surveys",
    "fitted_surveys": "Surveys marked for fitting",
    "own_surveys": "Your surveys",
    NATIONAL: "National surveys",
    **COUNTRIES,
}
# The groups in which every release scores each result once.
POOLED = ("commercial", "donor", "fitted_surveys", "small_surveys")
COLOURS = {
    "Laboratories": "#56B4E9",
    "Blood donors": "#CC6677",
    "Small surveys": "#E69F00",
    "National surveys": "#882255",
}
_PARTS = {"commercial": {"commercial_early", "commercial_late"}, "donor": {"donor_areas"}}


def survey_label(series: str) -> str:
    return LABELS.get(series, series)


def family(series: str) -> str:
    """Who was surveyed, whatever the years."""
    return LABELS[series].split(",")[0].removesuffix(" by area") if series in LABELS else series


def colours_of(families: Iterable[str]) -> dict[str, str]:
    """Only those in use, which leaves the clearest of the rest for the user's own series."""
    present = set(families)
    return {name: colour for name, colour in COLOURS.items() if name in present}


def in_order(series: Iterable[str]) -> list[str]:
    """The user's own series, then the others from the most consistent to the least."""
    present = set(series)
    return sorted(present - set(LABELS)) + [name for name in LABELS if name in present]


def without_overlap(results: Mapping[str, int]) -> list[str]:
    """From each series' number of results, those series in which no result is scored twice."""
    present = set(results)
    # The user's named series are also pooled, along with any of their surveys that have no series.
    named, pools = present - set(LABELS), present & {"fitted_surveys", "small_surveys"}
    is_all_named = sum(results[name] for name in named) >= sum(results[name] for name in pools)
    present -= pools if is_all_named else named
    return [name for name in in_order(present) if not _PARTS.get(name, set()) & present]
