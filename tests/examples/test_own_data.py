"""The worked example, run as its page says, against the epidemic that it simulated."""

import shutil
from pathlib import Path

import pytest

from tests.processes import python

EXAMPLE = Path(__file__).parents[2] / "examples" / "own-data"
METHODS = ("bias_analysis", "deconvolution", "demographic_ifr", "joint", "sir")


@pytest.mark.slow
def test_the_example_recovers_its_truth_with_no_us_file(tmp_path, undercount, query):
    for name in ("simulate.py", "undercount.toml"):
        shutil.copy(EXAMPLE / name, tmp_path)
    python("simulate.py", cwd=tmp_path)
    undercount(tmp_path, "refresh", "--workers", 1)

    def rows(sql):
        return query(tmp_path / "undercount.duckdb", sql)

    assert rows(
        "select method, region from marts.region_summary where fit_status <> 'failed' order by all"
    ) == [(method, region) for method in METHODS for region in ("IN", "NA", "XX")]
    assert rows("select region, name, population, fips, is_simulated from marts.regions order by 1") == [
        ("IN", "Île d'Inverne", 3_000_000, None, True),
        ("NA", "Nørre Amt", 2_000_000, None, True),
        ("XX", "Simulated country", 5_000_000, None, True),
    ]

    # Only these three see the surveys. The others rest on priors that the simulation does not follow.
    recovered = rows(
        """
        select
            method,
            cumulative_infections / true_cumulative_infections,
            true_cumulative_infections between cumulative_infections_lower and cumulative_infections_upper
        from marts.simulated_truth
        where date = '2020-08-01' and method in ('joint', 'sir', 'deconvolution')
        """
    )
    assert len(recovered) == 9
    for method, ratio, is_covered in recovered:
        # The surveys find about 1,000 positives a region, so 10% is three standard errors.
        assert ratio == pytest.approx(1, abs=0.1) if method == "sir" else is_covered

    assert rows("select distinct stream from marts.joint_streams where region = 'NA' order by 1") == [
        ("admissions",),
        ("cases",),
        ("deaths",),
    ]
    assert rows("select distinct series from marts.survey_predictions") == [("Household survey",)]

    # The weekly region: 26 observations of deaths, and cases on each of its 182 days, alike within a week.
    assert rows("select count(new_deaths), count(*) from intermediate.int_sir_days where region = 'NA'") == [
        (26, 182)
    ]
    ((days, levels),) = rows(
        "select count(*), count(distinct new_cases) from intermediate.int_case_counts where region = 'NA'"
    )
    assert days == 182 and levels <= 26

    fitted = "select yardstick, list(method order by method) from marts.scorecard where not is_held_out"
    assert dict(rows(f"{fitted} group by yardstick")) == {
        yardstick: ["deconvolution", "sir"] for yardstick in ("Household survey", "fitted_surveys")
    }
    assert rows("select count(*) from marts.projection_summary") == [(0,)]
