"""A refresh on the real files gives the figures of Irons and Raftery (2021)."""

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

SUMMARY = "select region, 100 * ifr, 100 * ever_infected_share from marts.region_summary"
CONVERGED = "select distinct passed from marts.fit_checks where check_name = 'converged'"
# IFR and ever infected through 2021-03-07, in percent.
PUBLISHED = {"IN": (0.84, 22.9), "OH": (0.83, 19.5), "CT": (1.37, 15.9), "NY": (1.12, 18.6)}


@pytest.fixture
def refresh(real_sources, quick_refresh, query, tmp_path):
    def run(*flags):
        data = real_sources("census", "covid_tracking", "nytimes", "owid")
        quick_refresh(tmp_path, "--data", data, "--methods", "sir", *flags)
        rows = query(tmp_path / "undercount.duckdb", SUMMARY)
        assert query(tmp_path / "undercount.duckdb", CONVERGED) == [(True,)]
        return {row[0]: row[1:] for row in rows}

    return run


def test_four_states_are_within_five_percent_of_the_published_figures(refresh):
    ours = refresh("--preset", "paper", "--regions", "CT,NY")
    assert ours.keys() == PUBLISHED.keys()
    for region, figures in PUBLISHED.items():
        assert ours[region] == pytest.approx(figures, rel=0.05), region


def test_january_estimates_lie_inside_the_published_intervals(refresh, real_data):
    release = real_data / "samples/covid_tracking/all-states-history-2021-01-19.csv"
    ours = refresh(
        *("--source", f"covid_tracking={release}", "--through", "2021-01-06"),
        *("--preset", "paper", "--regions", "VT,ND"),
    )
    published = pd.read_csv(real_data / "reference/irons_raftery_2021_01_06.csv", index_col="state")
    for region in ("IN", "OH", "VT", "ND"):
        row, (ifr, share) = published.loc[region], ours[region]
        assert row["ifr_pct_lower"] < ifr < row["ifr_pct_upper"], region
        assert row["ever_infected_pct_lower"] < share < row["ever_infected_pct_upper"], region
