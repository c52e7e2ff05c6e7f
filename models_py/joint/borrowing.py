"""How far off a level may be that a region borrows from other regions' surveys.

The fit takes a region without surveys to report like those with them, within the spread that it learnt.
That spread is no more than a guess when few regions taught it, or when the region is unlike them all.
Counts cannot settle the matter, so the doubt widens the draws and leaves the estimate alone.
So does the doubt in a country's calibration, where no survey of that country is fitted.

The form is our own judgement. On the log scale, the further variance of a region without surveys is

    S^2 / (K + 1) + (G S^2 / (S^2 + EPIDEMIC_SD^2))^2

K is the number of other regions with surveys. S is how far its streams together may mislead, by the priors of
their levels: 1 for cases alone, and about 0.3 with deaths. G is how far its log infections a head lie outside
the range of those regions'. Its own surveys shrink this variance.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from models_py.joint import assumptions as assumed
from models_py.joint.evidence import Evidence
from models_py.joint.keys import Key
from models_py.joint.model import Model
from models_py.joint.noise import white_noise
from models_py.results import Check
from models_py.streams import STREAMS

# Beyond this sd, borrowing alone makes the interval run from half the estimate to twice it.
MOST_SOUND_SD = np.log(2) / 1.96


def borrowed_sds(model: Model, vector: np.ndarray, evidence: Mapping[str, Evidence]) -> np.ndarray:
    """By region, on the log scale. Next to 0 where its own surveys hold the level."""
    data, resting = model.data, model.data.resting_on_calibrations
    sds = np.array([resting[region].level_sd if region in resting else 0.0 for region in data.regions.index])
    if model.surveys is None or data.surveys_end is None:
        return sds
    known = np.bincount(model.surveys.region, evidence["surveys"].information, len(sds))
    weeks = max(data.weeks.searchsorted(data.surveys_end), 1)
    level = np.log(np.exp(model.layout.curves(vector)[:, :weeks]).sum(axis=1))
    for index, streams in enumerate(data.streams.values()):
        lenders = level[(known > 0) & (np.arange(len(sds)) != index)]
        if len(lenders) and streams and not sds[index]:
            spread = 1 / sum(STREAMS[name].prior.level_sd ** -2 for name in streams)
            # Reports far from all the lenders' show another epidemic, or in this part another habit.
            gap = max(lenders.min() - level[index], level[index] - lenders.max(), 0)
            unlike = gap * spread / (spread + assumed.EPIDEMIC_SD**2)
            variance = spread / (len(lenders) + 1) + unlike**2
            sds[index] = (1 / variance + known[index]) ** -0.5
    return sds


def widen(deviations: np.ndarray, model: Model, sds: np.ndarray, seed: int, purpose: str) -> None:
    """Move each region's infections, and its shares the other way, so that it expects the same counts."""
    resting = model.data.resting_on_calibrations
    # The regions of a calibrated country err together.
    names = [resting[region].country if region in resting else region for region in model.data.regions.index]
    noise = [
        white_noise([((name, "borrowed level"), 1)], deviations.shape[1], seed, purpose) for name in names
    ]
    shifts = sds[:, None, None] * np.array(noise)
    layout, own = model.layout, model.layout.split(deviations)[1]
    own[:, : layout.weeks] += shifts
    for stream in model.shares:
        own[:, layout.own.places[Key("level", stream)]] -= shifts


def soundly_borrowed(sd: float, streams: Sequence[str]) -> Check:
    factor = np.exp(1.96 * sd)
    if sd <= MOST_SOUND_SD:
        detail = f"Leaning on other regions' surveys could put its level out by {factor - 1:.0%}."
        return Check("level_anchored", True, detail)
    detail = (
        f"Its level is borrowed and could be out by a factor of {factor:.1f}, since its "
        f"{' and '.join(streams)} cannot show how fully it reports. A survey of the region would settle it."
    )
    return Check("level_anchored", False, detail)
