"""The groups, and the priors. Sds are of a log hazard. docs/methods/ages.md lists them."""

# Each group's youngest age. The last has no oldest.
GROUPS = {"0-17": 0, "18-49": 18, "50-64": 50, "65+": 65}
# The estimates go on for so long after the middle of the last survey, which covers its weeks of collection.
WEEKS_AFTER = 8

KNOT_WEEKS, REGION_KNOT_WEEKS, MEMORY_WEEKS = 8, 13, 52
FIXED_SDS = {
    "ratio": 0.5,
    "series": 0.1,
    "random series": 0.03,
    "series level": 0.2,
    "series level drift": 0.15,
}
# These are learnt. Each starts here, and its start counts as much as START_WEIGHT observations.
START_SDS = {
    "ratio drift": 0.2,
    "region": 0.1,
    "region drift": 0.1,
    "site": 0.05,
    "site level": 0.1,
    "survey level": 0.1,
    "noise": 0.05,
}
START_WEIGHT = 4.0
# A result counts for less when it is further out than this many sds.
OUTLIER = 3.0
# In a week, no group's hazard of a first infection is below this share of all ages'.
LEAST_HAZARD = 0.2
