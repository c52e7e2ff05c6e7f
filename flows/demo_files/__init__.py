"""The files that `undercount demo` reads: one simulated epidemic, in each publisher's format."""

from pathlib import Path

from flows.demo_files import census, covid_tracking, simulated_truth, surveys
from flows.demo_files.scenario import simulate

_WRITERS = {
    "census/nst-est2019-alldata.csv": census.write,
    "covid_tracking/all-states-history.csv": covid_tracking.write,
    "simulated_truth/truth.csv": simulated_truth.write,
    "surveys/surveys.csv": surveys.write,
}


def write_demo_files(folder: Path, seed: int) -> None:
    """Fill ``folder`` as `undercount refresh --data` expects it. The same seed gives the same bytes."""
    scenario = simulate(seed)
    for name, write in _WRITERS.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        write(path, scenario)
