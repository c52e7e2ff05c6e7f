"""The groups, and the priors. All are our own judgement, and sds are of a log hazard.

A group's log hazard in a region and week is the sum of four terms, less whatever makes the groups add up:

- ``ratio``, the group's ratio in all regions, and ``ratio drift``, a year of its random walk;
- ``region`` and ``region drift``, the region's lasting and passing departures.

A survey sees each group with errors of its own:

- ``series``, or ``random series`` for a random sample, is the series' bias in that group;
- ``site`` is the site's bias in that group, and ``noise`` the result's error beyond sampling;
- ``series level``, ``series level drift``, ``site level`` and ``survey level`` are errors at all ages,
  measured from the antibodies that the joint model expects. Through them a round of children alone can be
  set beside what its series would have found in everyone.
"""

# Each group's youngest age. The last has no oldest.
GROUPS = {"0-17": 0, "18-49": 18, "50-64": 50, "65+": 65}
# The estimates go on for so long after the middle of the last survey, which covers its weeks of collection.
WEEKS_AFTER = 8

# The weeks between the bends of the walk, those between the bends of a drift, and a drift's memory.
KNOT_WEEKS, REGION_KNOT_WEEKS, MEMORY_WEEKS = 8, 13, 52
# These are not learnt.
FIXED_SDS = {
    "ratio": 0.5,
    "series": 0.1,
    "random series": 0.03,
    "series level": 0.2,
    "series level drift": 0.15,
}
# These are learnt, from these starts. Those of a site, a survey and the noise are learnt for each series.
START_SDS = {
    "ratio drift": 0.2,
    "region": 0.1,
    "region drift": 0.1,
    "site": 0.05,
    "site level": 0.1,
    "survey level": 0.1,
    "noise": 0.05,
}
# A learnt sd's start counts as so many observations.
START_WEIGHT = 4.0
# A result counts for less when it is further out than this many sds.
OUTLIER = 3.0
# In a week, no group's hazard of a first infection is below this share of all ages'.
LEAST_HAZARD = 0.2
