import duckdb
import pandas as pd
import pytest

from flows.catalogue import JOINT
from flows.download.fetch import download_folder, download_sources
from flows.download.plan import blocking, wanted_files
from flows.errors import UserError
from flows.methods import input_faults
from flows.progress import Progress
from flows.settings import DownloadSettings, Settings
from flows.sources import SOURCES, who, who_excess
from flows.warehouse import downloads
from flows.warehouse.tables import create_shared_tables
from models_py.results import Diagnostics, Fit
from tests import made_world
from tests.flows.sources.test_world import excess_archive

REPORTS, EXCESS = f"who/{who.REPORTS_FILE}", f"who_excess/{who_excess.ARCHIVE}"
NEEDED = {REPORTS, f"who/{who.VACCINATIONS_FILE}", "serotracker/serotracker_dataset.csv"}


@pytest.fixture
def settings(mirror, tmp_path):
    made_world.write(mirror.folder, ("KEN", "NAM"))
    others = {
        name: tmp_path for name, each in SOURCES.items() if each.addresses and each.only_with != "world"
    }
    download = DownloadSettings(mirror.address, tmp_path / "cache", who_excess=True)
    return Settings(world=True, sources=others, download=download)


def test_the_worlds_files_are_wanted_only_for_it_and_the_non_commercial_one_only_on_request():
    def labels(**settings):
        return {file.label for file in wanted_files(Settings(**settings))}

    asking = DownloadSettings(who_excess=True)
    assert labels(world=True) - labels() == NEEDED
    assert labels(world=True, download=asking) - labels(download=asking) == {*NEEDED, EXCESS}


def test_the_worlds_files_arrive_where_their_readers_look(mirror, settings):
    mirror.answer(EXCESS, excess_archive())
    assert download_sources(settings, Progress()) == []
    folder = download_folder(settings)
    found = [path for name, source in SOURCES.items() for path in source.find(folder / name)]
    assert {path.relative_to(folder).as_posix() for path in found} == {*NEEDED, EXCESS}


def test_a_web_page_in_place_of_the_reports_stops_the_refresh_but_a_lost_excess_file_does_not(
    mirror, settings
):
    mirror.answer(REPORTS, b"<!DOCTYPE html><html>The dashboard has moved</html>")
    lost = download_sources(settings, Progress())
    assert [failure.file.label for failure in lost] == [REPORTS, EXCESS]
    with duckdb.connect() as connection:
        create_shared_tables(connection)
        with pytest.raises(UserError, match=r"global-data\.csv: .*a web page") as error:
            downloads.settle(connection, settings, lost, print)
    assert who_excess.ARCHIVE not in str(error.value)


def test_the_world_needs_no_us_file():
    settings = Settings(methods=("joint",), world=True)
    assert blocking(settings, [file for file in wanted_files(settings) if file.label not in NEEDED]) == []


@pytest.mark.parametrize(
    ("source", "table", "warned"),
    [("owid", "owid_vaccinations", {"OH", "US"}), ("who_excess", "who_excess_deaths", {"KEN", "GU"})],
)
def test_a_lost_file_marks_only_the_fits_that_would_have_read_it(source, table, warned):
    tables = {"OH": ["daily"], "US": ["daily"], "KEN": [], "GU": []}
    fits = [Fit(code, Diagnostics("ok"), dict.fromkeys(its, pd.DataFrame())) for code, its in tables.items()]
    missing = pd.DataFrame([(source, "file", table)])
    inputs = {"missing_files": missing, "rewritten": pd.DataFrame(), "gaps": pd.DataFrame()}
    marked = input_faults.marked(JOINT, fits, inputs)
    assert {fit.region for fit in marked if fit.diagnostics.status == "warning"} == warned
