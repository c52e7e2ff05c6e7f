from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from benchmarks.joint.simulated import seed
from models_py.joint.calendar import Calendar
from models_py.joint.immunity import Immunity
from models_py.joint.settings import JointSettings
from models_py.world.country import excess_ratio, own_calendar
from models_py.world.ending import ending, reports_throughout
from models_py.world.spread import spread
from models_py.world.validation import typical_miss

CALENDAR = Calendar.of(seed("epidemic_calendar"))
WEEKS = pd.date_range("2020-01-04", "2024-12-28", freq="W-SAT")
OMICRON = CALENDAR.elapsed("Omicron takes over", WEEKS)


def test_all_of_omicron_moves_with_a_countrys_own_date_and_nothing_else_does():
    own = own_calendar(CALENDAR, {"Omicron": pd.Timestamp("2022-02-12")})
    assert own.elapsed("Omicron takes over", pd.DatetimeIndex(["2022-02-12"])) == [0.5]
    moved = {name: own.periods[name][0] - first for name, (first, _) in CALENDAR.periods.items()}
    assert {name: by.days for name, by in moved.items() if by.days} == dict.fromkeys(
        ("Omicron", "Omicron unsettled", "Omicron takes over"), 56
    )


@pytest.mark.parametrize(
    ("deaths", "ratio"),
    [
        ((700, 10_000, 100), 5),
        ((150, 10_000, 100), 1),
        ((9_000, 10_000, np.nan), 200),
        ((np.nan, np.nan, 5), 1),
    ],
)
def test_the_ratio_of_excess_to_reported_deaths_allows_for_chance_and_has_limits(deaths, ratio):
    assert excess_ratio(*deaths) == ratio


def test_those_at_risk_limit_any_pressure_as_the_joint_models_immunity_would():
    immunity = Immunity.over(WEEKS, CALENDAR, JointSettings())
    pressure = np.tile([1e-5, 0.01, 1e6], (len(WEEKS), 1))
    infections, positive = spread(
        pressure, np.zeros(len(WEEKS)), OMICRON, immunity.risks, immunity.kept, 0.6, 1
    )
    np.testing.assert_allclose(infections[:, 0], 1e-5, rtol=0.01)
    assert np.isfinite(infections).all()
    assert infections.max() <= 1
    assert positive.max() <= 1 + 1e-9
    # With no waning, those with antibodies are those ever infected.
    np.testing.assert_allclose(
        positive[:, 1], immunity.first_infections(infections[:, 1]).cumsum(), atol=0.005
    )


@pytest.mark.parametrize(
    ("first", "last", "infections", "reported", "end", "why"),
    [
        ("2022-07-02", "2022-07-02", 0.01, 9, "2024-12-28", "its reports end there"),
        ("2022-07-02", "2022-09-17", 0.01, 0, "2024-12-28", "its reports end there"),
        ("2022-07-02", "2022-09-24", 0.01, 0, "2022-06-25", "no case or death for 13 weeks"),
        ("2022-07-02", "2024-12-28", 1e-4, 9, "2022-05-28", "too few to believe"),
        ("2023-04-01", "2024-12-28", 0.04, 9, "2023-03-25", "too many to believe"),
        # It kept the virus out.
        ("2020-01-04", "2022-11-26", 1e-8, 0, "2024-12-28", "its reports end there"),
    ],
)
def test_estimates_end_where_reports_can_no_longer_be_believed(first, last, infections, reported, end, why):
    is_odd = (first <= WEEKS) & (last >= WEEKS)
    streams = pd.DataFrame({"week_ending": WEEKS, "reported": np.where(is_odd, reported, 9)})
    shape = SimpleNamespace(weeks=WEEKS, calendar=CALENDAR, streams=streams)
    level = SimpleNamespace(country=SimpleNamespace(shape=shape), omicron=OMICRON)
    count, sentence = ending(level, np.where(is_odd, infections, 0.01))
    assert WEEKS[count - 1] == pd.Timestamp(end)
    assert sentence.startswith(f"Its estimates end on {end}, because ")
    assert why in sentence


@pytest.mark.parametrize(
    ("first", "last", "population", "weeks", "passes"),
    [
        ("2020-01-04", "2020-06-27", 5e6, 100, False),
        ("2020-05-16", "2021-07-03", 5e6, 100, False),
        ("2020-01-04", "2020-06-20", 5e6, 100, True),
        ("2020-01-04", "2021-07-03", 2e5, 100, True),
        ("2022-01-01", "2023-07-01", 5e6, 100, True),
    ],
)
def test_a_large_country_that_was_silent_for_half_a_year_is_warned_of(first, last, population, weeks, passes):
    streams = pd.DataFrame({"week_ending": WEEKS, "reported": 9 * ((first > WEEKS) | (last < WEEKS))})
    check = reports_throughout(SimpleNamespace(weeks=WEEKS, streams=streams), population, weeks)
    assert check.passed == passes
    assert (f"from {first} to {last}" in check.detail) != passes


def test_the_typical_miss_is_that_of_the_narrowest_group_with_enough_countries():
    groups = pd.Series(["High income"] * 5 + ["Lower middle income"] * 4 + ["Low income"] * 1)
    predicted = [0.12] * 5 + [0.05] * 4 + [0.5]
    rows = pd.DataFrame(
        {"region": groups.index, "method": "joint", "positive_share": 0.1, "predicted_share": predicted}
    )
    for group, countries, factor in [
        ("High income", "5 high-income countries", 1.2),
        ("Low income", "5 countries below high income", 2.0),
        ("", "10 countries", 1.5),
    ]:
        sentence = typical_miss(rows, groups, group)
        assert sentence.startswith(f"In {countries} whose")
        assert sentence.endswith(f"a factor of {factor}.")
    assert typical_miss(rows[:4], groups, "High income").startswith("Too few countries")
