"""Charts as plain Vega-Lite dictionaries, which draw far sooner than Altair's objects.

A builder takes a frame and the names of its columns, and finds an estimate's interval in the columns that
end in ``_lower`` and ``_upper``. ``series`` is the column that tells lines apart or, if the frame has no such
column, the one label for all its rows. ``show`` draws one or more builders' layers. A hand-written
specification may stand anywhere, with a frame as its ``"data"``. Each builder also gives its ``"readings"``,
from which ``show`` makes the chart's one crosshair.
"""

# ruff: noqa: F401
from app.charts.axes import axis
from app.charts.display import show
from app.charts.guides import after_last_survey, ceiling, day_rule, period, rule, shade_extrapolated, top
from app.charts.marks import area, bars, estimates, inner_band, intervals, points
from app.charts.spec import COLOUR, GREY, PALETTE, SERIES, Spec, layer, method_colour
