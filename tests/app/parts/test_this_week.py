from datetime import date

import pandas as pd

from app.parts.this_week import seasons


def test_earlier_seasons_lie_on_this_ones_weeks_and_run_on_past_it():
    frame = pd.DataFrame({"week_ending": pd.date_range(end="2026-08-15", periods=200, freq="W-SAT")})
    now, before, earliest = seasons(frame, date(2026, 8, 15))
    assert [len(each) for each in (now, before, earliest)] == [39, 52, 52]
    for rows, own in ((now, "2026-08-15"), (before, "2025-08-16"), (earliest, "2024-08-17")):
        assert rows.loc[rows["week"] == "2026-08-15", "week_ending"].item() == pd.Timestamp(own)
    assert len(seasons(frame[-30:], date(2026, 8, 15))) == 1
