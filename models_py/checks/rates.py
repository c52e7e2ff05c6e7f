"""Check that each stream's events per infection are a rate that can be believed.

`models_py.streams` has the limits. Those of admissions and deaths are Verity et al.'s (2020) rates for
teenagers and for people in their sixties or seventies, and no region is so young or so old on average.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from models_py.checks.estimate import Curve, Estimate
from models_py.checks.evidence import NO_OMICRON
from models_py.checks.reports import WEEKS_ON_END
from models_py.checks.series import WEEK, Counts, day_numbers, runs, span_of
from models_py.checks.stops import QUARTER_WEEKS
from models_py.results import Check
from models_py.streams import BELIEVABLE, STREAMS, Believable

# From Omicron on. Eales et al. (2023) found fatality down sevenfold by March 2022, and it has fallen since.
LATER_FALL = 20
OMICRON = day_numbers(np.datetime64(NO_OMICRON.last_day))
# Reports may stray from their expected count by this many of Poisson's standard errors.
STANDARD_ERRORS = 3


@dataclass(frozen=True)
class _Spans:
    """Infections in spans of days, and the fewest and most events that they may be taken to have led to."""

    after: np.ndarray
    through: np.ndarray
    infections: np.ndarray
    fewest: np.ndarray
    most: np.ndarray
    standard_errors: float

    def days(self, run: slice) -> float:
        return self.through[run][-1] - self.after[run][0]

    def beyond(self, events: np.ndarray, rate: float | np.ndarray) -> np.ndarray:
        """The sign of the gap between the events and those at this rate, or 0 if chance explains it."""
        gap = events - rate * self.infections
        return np.where(abs(gap) > self.standard_errors * np.sqrt(rate * self.infections), np.sign(gap), 0)


def believable_rates(
    estimate: Estimate,
    streams: Mapping[str, Counts],
    *,
    by_quarter: bool,
    counts_from_start: bool,
    expects_undercount: bool = False,
) -> Iterator[Check]:
    """A fit's own weekly rates if it has them. Otherwise its reports, in all and perhaps ``by_quarter``.

    No rate is too low for a fit that expects the reports to miss most events.
    """
    infections, totals = estimate.infections, estimate.curves.get("cumulative_infections")
    for name in sorted(BELIEVABLE, key=lambda each: not STREAMS[each].is_severe):
        rate = replace(BELIEVABLE[name], least=0) if expects_undercount else BELIEVABLE[name]
        if infections and (shares := estimate.curves.get(STREAMS[name].share_name)):
            yield _judged(name, rate, [_own(shares, infections)])
        elif totals and name in streams:
            reports, delays = streams[name], np.array(BELIEVABLE[name].delays)[:, None]
            quarters = [_quarters(infections, reports, delays)] if infections and by_quarter else []
            yield _judged(name, rate, [*quarters, _overall(totals, reports, delays, counts_from_start)])


def _own(curve: Curve, infections: Counts) -> _Spans:
    after = curve.days - curve.lengths
    weekly = np.maximum(infections.between(after, curve.days), 0)
    return _Spans(after, curve.days, weekly, curve.values * weekly, curve.values * weekly, 0)


def _quarters(infections: Counts, reports: Counts, delays: np.ndarray) -> _Spans:
    after = np.arange(infections.eve, infections.last_day - QUARTER_WEEKS * WEEK + 1, WEEK)
    through = after + QUARTER_WEEKS * WEEK
    return _reported(after, through, infections.between(after, through), reports, delays)


def _overall(totals: Curve, reports: Counts, delays: np.ndarray, counts_from_start: bool) -> _Spans:
    """Up to the last day of whose infections the reports can tell."""
    last = max(int(np.searchsorted(totals.days, reports.last_day - delays.min(), side="right")) - 1, 0)
    after = totals.days[:1] - totals.lengths[:1]
    if counts_from_start:
        after = np.minimum(after, reports.eve - delays.max())
    return _reported(after, totals.days[[last]], totals.values[[last]], reports, delays)


def _reported(
    after: np.ndarray, through: np.ndarray, infections: np.ndarray, reports: Counts, delays: np.ndarray
) -> _Spans:
    """The fit gets the benefit of whichever delay suits it best. Reports with gaps are never too few."""
    fewest = reports.between(after + delays, through + delays).min(axis=0)
    most = np.fmax.reduce(reports.known_between(after + delays, through + delays))
    return _Spans(after, through, np.maximum(infections, 0), fewest, most, STANDARD_ERRORS)


def _judged(stream: str, rate: Believable, spans: list[_Spans]) -> Check:
    name = f"{STREAMS[stream].share_label.lower()} rate"
    fault = next((fault for each in spans for fault in _faults(name, rate, each)), None)
    passed = f"Its {name} is believable, as far as its numbers can show."
    return Check(f"believable_{name.replace(' ', '_')}", fault is None, fault or passed)


def _faults(name: str, rate: Believable, spans: _Spans) -> Iterator[str]:
    infections = np.maximum(spans.infections, 1e-9)

    def figure(share: float, run: slice) -> str:
        dates = span_of(spans.after[run][0], spans.through[run][-1])
        return f"{_percent(share)} of infections are {rate.verb} {dates}"

    for run in runs(spans.beyond(spans.fewest, rate.most) > 0):
        # A short first or last week is a week too.
        if spans.fewest[run].sum() >= rate.fewest and spans.days(run) > (rate.weeks - 1) * WEEK:
            worst = figure((spans.fewest / infections)[run].max(), run)
            yield (
                f"Its {name} is too high to believe: up to {worst}, where the limit is "
                f"{_percent(rate.most)}. Its infections are too few, or its reports count too many."
            )
    least = rate.least / np.where(spans.through > OMICRON, LATER_FALL, 1)
    for run in runs(spans.beyond(spans.most, least) < 0) if rate.least else ():
        if (least * infections)[run].sum() >= rate.fewest and spans.days(run) >= WEEKS_ON_END * WEEK:
            worst = figure((spans.most / infections)[run].min(), run)
            yield (
                f"Its {name} is too low to believe: as few as {worst}, where the limit is "
                f"{_percent(least[run].max())}. Its infections are too many, or its reports miss most."
            )


def _percent(share: float) -> str:
    return f"{np.format_float_positional(100 * max(share, 0), 3, fractional=False, trim='-')}%"
