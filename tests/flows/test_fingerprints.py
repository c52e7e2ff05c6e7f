import pickle

import numpy as np
import pandas as pd
import pytest

from flows import fingerprints
from flows.fingerprints import fingerprint
from models_py.sir.settings import SirSettings


def frame(**changes):
    columns = {
        "region": ["IN", "OH"],
        "date": pd.date_range("2020-03-01", periods=2),
        "deaths": [1.0, np.nan],
    }
    return pd.DataFrame({**columns, "pmf": [np.ones(2), np.zeros(2)], **changes})


def test_equal_content_has_one_fingerprint_however_it_was_made():
    sliced = pd.concat([frame(deaths=[5.0, 6.0]), frame()]).iloc[2:].reset_index(drop=True)
    assert fingerprint(frame()) == fingerprint(sliced) == fingerprint(pickle.loads(pickle.dumps(frame())))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (frame(), frame(deaths=[1.0, 0.0])),
        (frame(), frame(region=["IN", "CT"])),
        (frame(), frame(pmf=[np.ones(2), np.ones(2)])),
        (frame(), frame().rename(columns={"deaths": "cases"})),
        (np.zeros((2, 3)), np.zeros((3, 2))),
        (np.zeros(5000), np.r_[np.zeros(2500), 1e-300, np.zeros(2499)]),
        (SirSettings(), SirSettings(draws=999)),
        ((["a"], ["b"]), (["a", "b"], [])),
    ],
)
def test_any_difference_changes_it(one, other):
    assert fingerprint(one) != fingerprint(other)


def test_a_jobs_code_includes_what_it_imports_and_nothing_else(tmp_path, monkeypatch):
    package = tmp_path / "models_py"
    package.mkdir()
    monkeypatch.setattr(fingerprints, "files", lambda name: package)

    def of(**texts):
        for name, text in texts.items():
            (package / f"{name}.py").write_text(text)
        return fingerprints.module_fingerprint.__wrapped__("models_py.job")

    first = of(job="def f():\n    from models_py import used", used="x = 1", unused="x = 1")
    assert of(unused="x = 2") == first
    assert of(used="x = 2") != first
