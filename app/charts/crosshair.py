"""One crosshair for a chart, which reads out all its series where the pointer is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from app.charts.readings import Readings
from app.charts.spec import Spec
from undercount._answers.words import short_day, significant

# A survey or a weekly figure is read from this share of the axis away, so that the pointer need not hit it.
REACH = 1 / 120
HALF_A_WEEK = pd.Timedelta(days=3).value
MOST_AT_ONE_PLACE = 3


def _numbers(values: pd.Series | pd.Index) -> np.ndarray:
    array = values.to_numpy()
    return array.astype("datetime64[ns]").astype(np.int64) if array.dtype.kind == "M" else array.astype(float)


def _name(at: Any) -> str:
    if isinstance(at, pd.Timestamp):
        return short_day(at)
    return at if isinstance(at, str) else f"{at:,.0f}" if at == round(at) else significant(at)


def _texts(rows: pd.DataFrame) -> dict[Any, str]:
    texts = defaultdict(list)
    for at, text in zip(rows["at"], rows["text"], strict=True):
        texts[at].append(text)
    return {
        at: "; ".join(each[:MOST_AT_ONE_PLACE])
        + (f"; and {len(each) - MOST_AT_ONE_PLACE} more" if len(each) > MOST_AT_ONE_PLACE else "")
        for at, each in texts.items()
    }


def _near(stops: pd.Index, texts: dict[Any, str], is_continuous: bool) -> Iterator[tuple[int, str]]:
    """Each stop's number and the nearest text within reach, which says where it is from if not there."""
    own = sorted(texts)
    here, there = _numbers(stops), _numbers(pd.Index(own))
    reach = max(np.ptp(here) * REACH, HALF_A_WEEK if stops.dtype.kind == "M" else 0)
    if is_continuous and len(there) > 1:
        reach = min(reach, np.median(np.diff(there)) / 2)
    nearest = np.searchsorted(there[:-1] + np.diff(there) / 2, here)
    distances = np.abs(there[nearest] - here)
    for stop in np.flatnonzero(distances <= reach):
        at = own[nearest[stop]]
        yield int(stop), texts[at] + (f", at {_name(at)}" if distances[stop] else "")


def tips(layers: Sequence[Readings]) -> list[dict[str, Any]]:
    """For each place at which the crosshair stops, its position and the lines of its tooltip."""
    first = layers[0]
    is_scale = first.position["type"] != "nominal"
    stops = pd.Index(pd.concat([layer.frame["at"] for layer in layers]).unique())
    stops = stops.sort_values() if is_scale else stops
    title = first.position.get("title")
    heading = "Week ending " if first.position["field"] == "week_ending" else f"{title}: " if title else ""
    lines = [{"title": heading + _name(at)} for at in stops]
    # What is drawn on top is read first.
    for layer in reversed(layers):
        for series, rows in layer.frame.groupby("series", sort=False):
            texts = _texts(rows)
            found = (
                _near(stops, texts, layer.is_continuous)
                if is_scale
                else ((stop, texts[at]) for stop, at in enumerate(stops) if at in texts)
            )
            for stop, text in found:
                # The space keeps a series called "title" or "image" from meaning something to the tooltip.
                lines[stop].setdefault(f"{series} ", text)
    # A time with no zone is local to the browser, as Streamlit makes the other layers' dates.
    values = stops.strftime("%Y-%m-%dT%H:%M:%S") if stops.dtype.kind == "M" else stops
    return [{first.position["field"]: at, "tip": tip} for at, tip in zip(values.tolist(), lines, strict=True)]


def crosshair(layers: Sequence[Readings], colour: str, *selections: Spec) -> Spec:
    """A Vega-Lite layer, to lie over all others. It also holds any further selections."""
    channel, position = layers[0].channel, layers[0].position
    pointer = {
        "type": "point",
        "encodings": [channel],
        "nearest": True,
        "on": "pointerover",
        "clear": "pointerout",
    }
    return {
        "data": {"values": tips(layers)},
        "params": [{"name": "crosshair", "select": pointer}, *selections],
        "mark": {"type": "rule", "color": colour, "aria": False},
        "encoding": {
            channel: position,
            "opacity": {"condition": {"param": "crosshair", "empty": False, "value": 0.9}, "value": 0},
            "tooltip": {"field": "tip", "type": "nominal"},
        },
    }
