import pandas as pd
import pytest

from flows.catalogue import METHODS
from flows.methods import joint
from flows.methods.base import Run
from flows.methods.deconvolution import omitted_regions
from flows.methods.regions import Total, default_regions, wanted_regions, wanted_totals
from flows.preconditions import missing_input
from flows.settings import Settings
from models_py.results import Diagnostics, Fit

REGIONS = pd.DataFrame({"region": ["DC", "GU", "P"], "parent": ["P", None, None]})
US = Run(Settings(), {"regions": REGIONS, "own_regions": REGIONS[:0]}, None)
OWN = Run(Settings(), {"regions": REGIONS, "own_regions": REGIONS}, None)


def test_a_region_with_no_parent_is_fitted_unless_it_is_a_us_territory():
    assert default_regions(US, {"DC", "GU"}) == ["DC"]
    assert default_regions(OWN, {"DC", "GU", "P"}) == ["DC", "GU"]
    assert default_regions(OWN, {"P"}) == ["P"]


def test_joint_answers_for_an_own_region_that_belongs_to_no_total():
    table = pd.DataFrame({"region": ["A", "B", "C", "D"], "parent": [None, "A", None, None]})
    table["population"] = [5, 5, 5, None]
    inputs = {"regions": table, "own_regions": table, "counts": pd.DataFrame({"region": ["B"]})}
    assert joint.outside_totals(Run(Settings(), inputs, None)) == {"C"}


def test_a_default_that_names_a_us_state_spares_the_users_region_of_that_code():
    assert (omitted_regions(US), omitted_regions(OWN)) == (["DC"], [])


def test_with_own_regions_no_us_file_is_asked_for():
    reason = missing_input(METHODS["demographic_ifr"], {"regions", "reports"})
    assert "--source ages=PATH" in reason
    assert "census" not in reason


# A country of three provinces. P's districts report, Q reports only as a whole, and R not at all.
PARENTS = {"W": None, "P": "W", "Q": "W", "R": "W", "a": "P", "b": "P", "c": "Q", "d": "R", "e": "R"}
REPORTING = {"W", "P", "Q", "a", "b"}


def nested(*named):
    regions = pd.DataFrame({"region": list(PARENTS), "parent": list(PARENTS.values()), "population": 1})
    return Run(Settings(regions=named), {"regions": regions, "own_regions": regions}, None)


@pytest.mark.parametrize(
    ("named", "fitted", "totals"),
    [
        ("", "Qab", "PW"),
        ("W", "Qab", "PW"),
        ("P", "ab", "P"),
        ("ab", "ab", "P"),
        ("a", "a", ""),
        ("R", "R", ""),
    ],
)
def test_the_smallest_regions_with_reports_are_fitted_and_each_level_is_totalled(named, fitted, totals):
    run = nested(*named)
    assert wanted_regions(run, REPORTING) == list(fitted)
    fits = {region: Fit(region, Diagnostics()) for region in fitted}
    assert [total.region for total in wanted_totals(run, fits)] == list(totals)


def test_a_total_counts_each_person_once_and_names_the_largest_parts_that_it_lacks():
    fits = {"a": Fit("a", Diagnostics()), "b": Fit("b", Diagnostics("failed")), "Q": Fit("Q", Diagnostics())}
    assert list(wanted_totals(nested(), fits))[1] == Total("W", 1, ["Q", "a"], {"R": 1, "b": 1})
    # sir also fits a parent that has a survey.
    fits["P"] = Fit("P", Diagnostics())
    assert list(wanted_totals(nested(), fits)) == [Total("W", 1, ["P", "Q"], {"R": 1})]
