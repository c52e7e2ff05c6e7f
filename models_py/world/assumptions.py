"""The priors of the model for countries. Sds are on the log scale.

docs/methods/world.md says where each comes from.
"""

# The old are vaccinated first, and all who will be are by the time that this share of everyone is.
SEVERITY_IF_VACCINATED, OLD_VACCINATED_AT = 0.25, 0.5
SHARE_KNOT_WEEKS = 8
MOST_DETECTED = 0.7
# The most exposed are infected first, so the hazard of the rest falls as this power of their share.
UNEVEN_EXPOSURE = 0.6

# How poor each of the World Bank's groups is. A place that is in none is taken to be in the middle.
POVERTY = {"High income": 0.0, "Upper middle income": 0.5, "Lower middle income": 1.0, "Low income": 1.0}
UNKNOWN_POVERTY = 0.5
# So much of the expected deaths may be excess by chance, and no country is taken to miss more than so many.
CHANCE_EXCESS, MOST_EXCESS_RATIO = 0.02, 200.0

# The mean and sd of each coefficient of the calibration. The last four move surveys, and not infections.
COEFFICIENTS = {
    "level": (0.0, 1.0),
    "poverty": (0.0, 2.0),
    "size": (0.0, 0.3),
    "size by poverty": (0.0, 1.0),
    "excess": (0.0, 0.5),
    "deaths": (0.5, 0.5),
    "Omicron": (0.0, 0.25),
    "Omicron by poverty": (0.0, 0.25),
    "fading": (0.0, 0.2),
    "assays": (0.0, 0.12),
    "regional": (0.0, 1.0),
    "local": (0.0, 1.0),
    "part by poverty": (0.0, 0.5),
}
# Where each learnt sd starts. That counts as so many observations of it.
START_SDS = {
    "country": 0.3,
    "poverty": 0.3,
    "size": 0.1,
    "drift": 0.3,
    "national survey": 0.25,
    "other survey": 0.5,
    "other surveys together": 0.3,
}
START_SDS_WEIGHT = 2.0
OWN_KNOT_WEEKS, OWN_MEMORY_WEEKS, OWN_OMICRON_SD = 13, 52, 0.3

# Omicron's first waves infect about so many a head. The richest countries go this part of the way there from
# what their reports say, on the log scale, and the poorest that part.
OMICRON_INFECTIONS, OMICRON_PULL = 1.0, (0.5, 0.8)

# Below about this share a survey errs by points, and above it by a factor.
CUSHION = 0.03
# The degrees of freedom of a national survey's error. It is seldom written off, as others may be.
NATIONAL_TAILS = 30.0
SENSITIVITY, WANING_PER_YEAR = 0.89, 0.33
# A result that is adjusted for its assay keeps this part of its false positives.
FALSE_POSITIVES, FALSE_POSITIVES_SD, LEFT_IF_ADJUSTED = 0.005, 0.004, 0.2

# Once the virus is everywhere, reports have dried up if they are silent for so long, or if they would mean
# that so few were infected in so many weeks. After Omicron's first waves, so many are not believed either.
SILENT_WEEKS, LEAST_INFECTED, MOST_INFECTED, DRY_WEEKS = 13, 0.05, 0.75, 26
# A country of so many people that is silent for those weeks, at any time, was not counting.
LARGE_POPULATION = 1_000_000
