"""A change in the definition of admissions, from the folder ``faults`` beside the real data."""

import pytest

pytestmark = pytest.mark.slow


def test_the_region_whose_admissions_step_is_warned_of_it_and_no_other_is(
    faults, quick_refresh, query, tmp_path
):
    data = faults / "admissions-definition-change" / "data"
    quick_refresh(tmp_path, "--data", data, "--methods", "joint")
    rows = query(
        tmp_path / "undercount.duckdb",
        "select region, fit_status, caveat from marts.answers where week_ending = '2021-10-23'",
    )
    statuses, caveats = ({row[0]: row[column] for row in rows} for column in (1, 2))
    assert [statuses[name] for name in ("def1_bad", "def1_ok", "truncall_ok")] == ["warning", "ok", "ok"]
    # They fall to 45% in the week that starts on that day.
    assert "Its admissions step from about 2021-08-29: they fall to 4" in caveats["def1_bad"]
    assert [name for name, caveat in caveats.items() if "step" in str(caveat)] == ["def1_bad"]
