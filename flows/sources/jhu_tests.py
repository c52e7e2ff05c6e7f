"""Running totals of tests by state, from the Johns Hopkins Coronavirus Resource Center."""

from flows.reading.header import Header
from flows.sources.base import FileKind, Source
from flows.sources.state_counts import StateCounts

_TOTALS = ("tests_combined_total", "tests_viral_total")
COUNTS = StateCounts(
    "jhu_tests", {"region": "state", "report_date": "date", **{name: name for name in _TOTALS}}, "cumulative"
)
HEADER = Header(required=("state", "date", *_TOTALS))


SOURCE = Source(
    name="jhu_tests",
    publisher="Johns Hopkins Coronavirus Resource Center",
    licence="MIT",
    kinds=(FileKind(COUNTS.table, HEADER, COUNTS.parse),),
    addresses={
        "time_series_covid19_US.csv": (
            "https://raw.githubusercontent.com/govex/COVID-19/master/"
            "data_tables/testing_data/time_series_covid19_US.csv"
        )
    },
)
