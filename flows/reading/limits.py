"""Bounds well above real use. Beyond them a file is far likelier a mistake than an epidemic."""

from datetime import date

# After decompression. Daily reports of every US county for 1,200 days are 4 million rows and about 100 MB.
MAX_BYTES = 500_000_000
MAX_ROWS = 10_000_000
MAX_REGIONS = 20_000
# Cleaning gives a region a row for every day that its reports span, however few they are.
MAX_REGION_DAYS = 10_000_000

# The header must lie within both of these.
HEAD_BYTES = 262_144
HEAD_ROWS = 50

EARLIEST_DATE = date(2019, 1, 1)
LATEST_DATE = date(2049, 12, 31)
# Each day between the first and the last becomes a row and a model parameter, so a mistyped year is costly.
MAX_SPAN_DAYS = 3_653

MAX_COUNT = 10**12
