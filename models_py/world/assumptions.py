"""The priors of the model for countries. Sds are on the log scale.

A figure with no source is our own judgement. docs/methods/world.md has the model, and docs/references.md
the papers.
"""

# Before Omicron, vaccination multiplies deaths per infection by the first figure. The old are vaccinated
# first, so that is complete by the time that the second share of everyone is.
SEVERITY_IF_VACCINATED, OLD_VACCINATED_AT = 0.25, 0.5
# The weeks between the steps by which a country's shares of cases and deaths wander.
SHARE_KNOT_WEEKS = 8
# A soft floor to infections keeps reported cases under about this share of them.
MOST_DETECTED = 0.7
# The most exposed are infected first, so the hazard of the rest falls as this power of their share. It gives
# the herd immunity of Britton et al. (2020). Without it, over a dozen countries pass 90% before Omicron.
UNEVEN_EXPOSURE = 0.6

# How poor each of the World Bank's groups is.
POVERTY = {"High income": 0.0, "Upper middle income": 0.5, "Lower middle income": 1.0, "Low income": 1.0}
# A place that is in none is taken to be in the middle.
UNKNOWN_POVERTY = 0.5
# So much of the expected deaths may be excess by chance, and no country is taken to miss more than so many.
CHANCE_EXCESS, MOST_EXCESS_RATIO = 0.02, 200.0

# The mean and sd of each coefficient of the calibration, which `described` puts in words. The last four move
# surveys, and not infections: regional and local ones were often made where the virus struck hardest. The
# size runs to March 2023, which tells a country that kept the virus out from one that did not count it.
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
# Where each learnt sd starts.
START_SDS = {
    "country": 0.3,
    "poverty": 0.3,
    "size": 0.1,
    "drift": 0.3,
    "national survey": 0.25,
    "other survey": 0.5,
    "other surveys together": 0.3,
}
# That start counts as so many observations.
START_SDS_WEIGHT = 2.0
# The weeks between the bends of a country's drift, that drift's memory, and the sd of its level in Omicron.
OWN_KNOT_WEEKS, OWN_MEMORY_WEEKS, OWN_OMICRON_SD = 13, 52, 0.3

# Omicron's first waves infect about so many a head. The richest countries go this part of the way there from
# what their reports say, on the log scale, and the poorest that part. We chose these knowing roughly what
# surveys of the US, Canada and England say. They act only once the WHO's file runs past March 2023.
OMICRON_INFECTIONS, OMICRON_PULL = 1.0, (0.5, 0.8)

# Below about this share a survey errs by points, and above it by a factor.
CUSHION = 0.03
# The degrees of freedom of a national survey's error. It is seldom written off, as others may be.
NATIONAL_TAILS = 30.0
# The share of recent infections that an assay finds, and the yearly rate at which antibodies fade: medians
# over nine kinds of assay in the meta-analysis at github.com/dherrera1911/seroreversion_metaanalysis.
SENSITIVITY, WANING_PER_YEAR = 0.89, 0.33
# The share of the never infected who test positive, and its sd, as shares. A result that is adjusted for its
# assay misses no recent infection, and keeps this part of its false positives.
FALSE_POSITIVES, FALSE_POSITIVES_SD, LEFT_IF_ADJUSTED = 0.005, 0.004, 0.2

# Once the virus is everywhere, reports have dried up if they are silent for so long, or if they would mean
# that so few were infected in so many weeks. After Omicron's first waves, so many are not believed either.
SILENT_WEEKS, LEAST_INFECTED, MOST_INFECTED, DRY_WEEKS = 13, 0.05, 0.75, 26
# A country of so many people that is silent for those weeks, at any time, was not counting.
LARGE_POPULATION = 1_000_000
