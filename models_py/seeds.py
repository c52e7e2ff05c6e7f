"""Random streams that depend on what is being fitted, not on the order or place in which it runs."""

import hashlib

import numpy as np


def generator(seed: int, *labels: str) -> np.random.Generator:
    """Return the stream for a run's seed and labels such as the method and the region."""
    digest = hashlib.sha256("\0".join([str(seed), *labels]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest, "big"))
