import datetime

import pytest

from flows.errors import UserError
from flows.orchestration.prefect_server import quiet_prefect


@pytest.fixture
def cron():
    quiet_prefect()
    from flows.scheduling.cron import Cron

    return Cron


def test_runs_keep_their_local_hour_when_the_clocks_change(cron):
    daily = cron("0 6 * * *", "America/Chicago")
    times = daily.next_times(2, after=datetime.datetime(2021, 3, 13, tzinfo=datetime.UTC))
    assert list(map(daily.show, times)) == ["Sat 2021-03-13 06:00:00 CST", "Sun 2021-03-14 06:00:00 CDT"]


@pytest.mark.parametrize("text", ["", "daily", "0 6 * *", "61 * * * *", "0 0 30 2 *", "R 6 * * *"])
def test_an_expression_that_would_never_fire_is_refused(cron, text):
    with pytest.raises(UserError, match="not a cron expression"):
        cron(text, "UTC")


@pytest.mark.parametrize("zone", ["chicago", "America/Chicgo"])
def test_a_mistaken_zone_gets_a_suggestion(cron, zone):
    with pytest.raises(UserError, match="did you mean America/Chicago"):
        cron("0 6 * * *", zone)
