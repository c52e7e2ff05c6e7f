"""The COVID Tracking Project's daily totals by state, in its download form or its API form."""

from flows.reading.header import Header
from flows.sources.base import FileKind, Source
from flows.sources.state_counts import StateCounts

COUNTS = StateCounts(
    "covid_tracking",
    {
        "region": "state",
        "report_date": "date",
        "positive": "positive",
        "negative": "negative",
        "pending": "pending",
        "death": "death",
        "total_test_results": "totalTestResults",
    },
    "cumulative",
    # Tests awaiting a result on the day: the one column that is no running total.
    unchecked=("pending",),
)
HEADER = Header(
    required=("date", "state", "positive", "death", "totalTestResults"),
    optional=("negative", "pending"),
    # So that the output of `undercount check` can be edited and read back.
    aliases={"date": ("report_date",), "state": ("region",)},
)
SOURCE = Source(
    name="covid_tracking",
    publisher="The COVID Tracking Project at The Atlantic",
    licence="CC BY 4.0",
    kinds=(FileKind(COUNTS.table, HEADER, COUNTS.parse),),
    addresses={"all-states-history.csv": "https://covidtracking.com/data/download/all-states-history.csv"},
    second_addresses={
        "all-states-history.csv": (
            "https://raw.githubusercontent.com/COVID19Tracking/covid-public-api/master/v1/states/daily.csv",
        )
    },
)
