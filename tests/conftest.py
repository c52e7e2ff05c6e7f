import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_data():
    """The folder that holds ``data/``, ``samples/`` and ``reference/``."""
    if not os.environ.get("UNDERCOUNT_TEST_DATA"):
        pytest.skip("UNDERCOUNT_TEST_DATA names no folder of real files")
    return Path(os.environ["UNDERCOUNT_TEST_DATA"]).resolve()
