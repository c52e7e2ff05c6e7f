import pandas as pd

from flows.methods import METHODS
from flows.methods.base import Run
from flows.methods.deconvolution import omitted_regions
from flows.methods.regions import default_regions
from flows.preconditions import missing_input
from flows.settings import Settings

REGIONS = pd.DataFrame({"region": ["DC", "GU", "P"], "parent": ["P", None, None]})
US = Run(Settings(), {"regions": REGIONS, "own_regions": REGIONS[:0]}, None)
OWN = Run(Settings(), {"regions": REGIONS, "own_regions": REGIONS}, None)


def test_a_region_with_no_parent_is_fitted_unless_it_is_a_us_territory():
    assert default_regions(US, {"DC", "GU"}) == ["DC"]
    assert default_regions(OWN, {"DC", "GU", "P"}) == ["DC", "GU"]
    assert default_regions(OWN, {"P"}) == ["P"]


def test_a_default_that_names_a_us_state_spares_the_users_region_of_that_code():
    assert (omitted_regions(US), omitted_regions(OWN)) == (["DC"], [])


def test_with_own_regions_no_us_file_is_asked_for():
    reason = missing_input(METHODS["demographic_ifr"], {"regions", "reports"})
    assert "--source ages=PATH" in reason
    assert "census" not in reason
