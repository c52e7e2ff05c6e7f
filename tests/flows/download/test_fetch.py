import dataclasses
import gzip
import json
import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from pathlib import Path

import duckdb
import httpx
import pandas as pd
import pytest

from flows.catalogue import METHODS
from flows.download import plan, transfer
from flows.download.cache import Entry
from flows.download.fetch import download_folder, download_sources, sources_to_fetch
from flows.download.proxies import proxy_for
from flows.errors import UserError
from flows.methods import input_faults
from flows.progress import Progress
from flows.settings import DownloadSettings, Settings, load_settings
from flows.sources import SOURCES
from flows.warehouse import downloads, raw
from flows.warehouse.tables import create_shared_tables
from models_py.results import Diagnostics, Fit

HISTORY = "covid_tracking/all-states-history.csv"
GOOD = (
    "date,state,positive,negative,death,totalTestResults\n"
    + "".join(
        f"2020-04-{d:02},{s},{d * 10},{d * 90},{d},{d * 100}\n" for d in range(1, 21) for s in ("IN", "OH")
    )
).encode()
LATER = GOOD + b"2024-01-01,IN,900,8100,90,9000\n"
# Revised, so that no part of it is the start of GOOD.
REVISED = GOOD.replace(b"2020-04-01,IN,10,", b"2020-04-01,IN,11,")
UNFRAMED = {"Content-Length": None}


def lines(body, count):
    return b"".join(body.splitlines(keepends=True)[:count])


@pytest.fixture
def new_warehouse():
    with ExitStack() as stack:

        def connect():
            connection = stack.enter_context(duckdb.connect())
            create_shared_tables(connection)
            connection.execute("insert into meta.runs (run_id) values (1)")
            return connection

        yield connect


@pytest.fixture
def download(mirror, tmp_path, capsys, new_warehouse):
    """Download for bias_analysis, whose one other source is supplied. Return the folder and the notes."""
    (mirror.folder / HISTORY).write_bytes(GOOD)

    def run(address=mirror.address, methods=("bias_analysis",), supplied=("census",), into=None, **options):
        settings = Settings(
            methods=methods,
            sources=dict.fromkeys(supplied, tmp_path),
            download=DownloadSettings(address, tmp_path / "cache", **options),
        )
        progress, folder = Progress(), download_folder(settings)
        failures = download_sources(settings, progress)
        if into:
            raw.load_sources(into, dataclasses.replace(settings, data=folder), progress.note, failures)
        elif failures:
            downloads.settle(new_warehouse(), settings, failures, progress.note)
        return folder, capsys.readouterr().err

    return run


def test_a_static_server_on_a_data_folder_fills_the_cache_whatever_its_files_are_called(download, mirror):
    folder, notes = download(methods=("deconvolution",), supplied=())
    for source in ("jhu", "cdc_serology", "covariants", "hhs", "census"):
        assert sorted(path.read_bytes() for path in SOURCES[source].find(folder / source)) == sorted(
            path.read_bytes() for path in (mirror.folder / source).iterdir()
        )
    assert "from blood_donors.csv" in notes
    # The demo has only the 2019 vintage, which is enough.
    assert "Going on without census/NST-EST2022-ALLDATA.csv" in notes


def test_an_unchanged_file_is_not_sent_again(download, mirror):
    download()
    folder, notes = download()
    assert ["If-Modified-Since" in headers for headers in mirror.asked_for(HISTORY)] == [False, True]
    assert "unchanged" in notes
    assert (folder / HISTORY).read_bytes() == GOOD


def test_an_etag_is_sent_back_and_a_later_release_replaces_the_copy(download, mirror):
    mirror.answer(HISTORY, GOOD, headers={"ETag": '"one"'})
    mirror.answer(HISTORY, gzip.compress(LATER), headers={"Content-Encoding": "gzip"})
    download()
    folder, _ = download()
    assert mirror.asked_for(HISTORY)[1]["If-None-Match"] == '"one"'
    assert (folder / HISTORY).read_bytes() == LATER


def test_a_damaged_copy_is_fetched_anew(download):
    folder, _ = download()
    (folder / HISTORY).write_text("damaged")
    download()
    assert (folder / HISTORY).read_bytes() == GOOD


BAD_ANSWERS = {
    "short of its length": (lines(LATER, 40), {"Content-Length": len(LATER)}, "cut off"),
    "a cut gzip stream": (gzip.compress(LATER)[:-9], {"Content-Encoding": "gzip"}, "cut off"),
    "a cut gzip file": (gzip.compress(LATER)[:-9], {}, "cut-off or damaged gzip"),
    "cut within a row": (LATER[:-14], UNFRAMED, "cut off"),
    "cut within the last cell": (GOOD[:-2], UNFRAMED, "only the start"),
    "cut between rows": (lines(GOOD, 39), {}, "only the start"),
    "revised and much smaller": (lines(REVISED, 21), {}, "20 rows where the cached copy gives 40"),
    "revised, unframed and a row short": (lines(REVISED, 40), UNFRAMED, "39 rows"),
    "another state": (GOOD.replace(b"OH", b"NY"), {}, "lacks OH"),
    "an error page": (b"<!DOCTYPE html><p>Back soon", {}, "a web page"),
    "empty": (b"", {}, "empty"),
    "only a header": (lines(GOOD, 1), {}, "no rows"),
    "a needed column renamed": (LATER.replace(b"death", b"fatalities"), {}, "death"),
    "an optional column renamed": (LATER.replace(b"negative", b"cleared"), {}, "gives no negative"),
}


@pytest.mark.parametrize(("body", "headers", "reason"), BAD_ANSWERS.values(), ids=BAD_ANSWERS)
def test_a_bad_body_never_replaces_a_good_copy(download, mirror, body, headers, reason):
    download()
    mirror.answer(HISTORY, body, headers=headers, times=4)
    folder, notes = download()
    assert (folder / HISTORY).read_bytes() == GOOD
    assert reason in notes.partition(f"Using the cached {HISTORY}")[2]
    assert list(folder.rglob("incoming")) == []


def test_a_revision_that_withdraws_a_row_is_taken(download, mirror):
    download()
    mirror.answer(HISTORY, lines(REVISED, 40))
    folder, _ = download()
    assert (folder / HISTORY).read_bytes() == lines(REVISED, 40)


def test_another_of_the_sources_tables_is_refused_in_a_files_place(download, mirror):
    totals = (mirror.folder / "census/nst-est2019-alldata.csv").read_bytes()
    mirror.answer("census/sc-est2019-agesex-civ.csv", totals)
    with pytest.raises(UserError, match="header is that of census_population 2019, not census_ages"):
        download(methods=("demographic_ifr",), supplied=("jhu",))


def test_pauses_double_until_the_server_recovers(download, mirror, pauses):
    mirror.answer(HISTORY, status=503, times=3)
    folder, _ = download()
    assert (folder / HISTORY).read_bytes() == GOOD
    assert all(least <= pause <= 1.25 * least for pause, least in zip(pauses, (0.5, 1, 2), strict=True))


def test_retry_after_is_honoured_in_seconds_or_as_a_date(download, mirror, pauses):
    soon = format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)
    for value in (17, soon, "nonsense"):
        mirror.answer(HISTORY, status=429, headers={"Retry-After": value})
    download()
    # The date draws nearer while the test runs.
    assert pauses[0] == 17 and 40 < pauses[1] <= 100 and pauses[2] <= 2.5


@pytest.mark.parametrize(
    ("status", "headers", "requests"),
    [(403, {}, 1), (403, {"Retry-After": 1}, 4), (500, {}, 4), (429, {"Retry-After": 3600}, 1), (202, {}, 7)],
)
def test_only_what_may_soon_pass_is_tried_again(download, mirror, status, headers, requests):
    mirror.answer(HISTORY, status=status, headers=headers, times=9)
    with pytest.raises(UserError, match=f"answered {status}"):
        download()
    assert len(mirror.asked_for(HISTORY)) == requests


def test_a_silent_server_is_given_up_with_all_its_files(download, mirror):
    released = threading.Event()
    mirror.queue("census/nst-est2019-alldata.csv", lambda handler: released.wait(30))
    with pytest.raises(UserError, match=r"sent nothing for 0\.2 s"):
        download(supplied=("covid_tracking",), timeout_seconds=0.2, attempts=1)
    released.set()
    assert len(mirror.requests) == 1


@pytest.mark.parametrize(
    ("body", "headers"), [(GOOD, {}), (GOOD, UNFRAMED), (gzip.compress(GOOD), {"Content-Encoding": "gzip"})]
)
def test_the_size_cap_holds_however_the_body_is_sent(download, mirror, body, headers):
    mirror.answer(HISTORY, body, headers=headers)
    with pytest.raises(UserError, match=r"download\.max_megabytes"):
        download(max_megabytes=0.001)


def test_a_slow_download_reports_progress_and_has_a_deadline(download, monkeypatch):
    monkeypatch.setattr(transfer, "REPORT_EVERY_SECONDS", 0)
    with pytest.raises(UserError, match=r"download\.deadline_seconds"):
        download(deadline_seconds=1e-9)
    assert "all-states-history.csv: 1.2 kB of 1.2 kB" in download()[1]


def test_with_no_network_the_cache_is_used_and_its_age_given(download, no_network):
    folder, _ = download()
    [record] = folder.rglob("record.json")
    content = json.loads(record.read_text())
    record.write_text(json.dumps(content | {"confirmed_at": content["confirmed_at"] - 3 * 86_400}))
    _, notes = download(no_network)
    assert f"Using the cached {HISTORY}, 3 days old. Its download failed: no connection" in notes


def test_with_no_network_and_no_cache_it_stops_early_and_names_the_ways_out(download, no_network, pauses):
    with pytest.raises(UserError, match=r"(?s)no connection.*--data.*undercount demo"):
        download(no_network, methods=(), supplied=())
    assert sum(pauses) < 5 * len(sources_to_fetch(Settings()))  # which wait side by side


def test_an_optional_source_that_fails_is_only_a_note(download):
    _, notes = download(methods=("demographic_ifr",))
    assert "Going on without life_tables/Table01.xlsx" in notes and "404" in notes


def test_a_method_that_was_not_named_may_lack_its_files(download, mirror):
    mirror.answer(HISTORY, status=403, times=2)
    others = ("census", "cdc_serology", "covariants", "hhs", "owid", "nytimes", "jhu")
    assert f"Going on without {HISTORY}" in download(methods=(), supplied=others)[1]
    with pytest.raises(UserError, match="all-states-history"):
        download(methods=("sir", "deconvolution"), supplied=others)


def test_a_cache_that_cannot_be_written_names_its_setting(download, tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(UserError, match=r"download\.cache"):
        download()


def test_users_own_reports_and_regions_fetch_nothing_and_see_no_cached_file(download, mirror):
    download()
    mirror.requests.clear()
    folder, _ = download(supplied=("reports", "regions"))
    assert (mirror.requests, list(folder.rglob("*"))) == ([], [])


def test_two_refreshes_that_share_a_cache_fetch_a_file_once(download, mirror):
    with ThreadPoolExecutor() as pool:
        [(folder, _), _] = pool.map(lambda _: download(), range(2))
    assert ["If-Modified-Since" in headers for headers in mirror.asked_for(HISTORY)] == [False, True]
    assert (folder / HISTORY).read_bytes() == GOOD


@pytest.mark.parametrize(
    ("status", "asked"), [(302, ["first", HISTORY]), (404, ["first", "second", HISTORY])]
)
def test_without_a_mirror_a_sources_own_addresses_are_tried_in_turn(
    mirror, tmp_path, monkeypatch, status, asked
):
    mirror.answer("first", status=status, headers={"Location": f"/{HISTORY}"})
    mirror.answer("second", status=302, headers={"Location": f"/{HISTORY}"})
    source = dataclasses.replace(
        SOURCES["covid_tracking"],
        addresses={"all-states-history.csv": f"{mirror.address}/first"},
        second_addresses={"all-states-history.csv": (f"{mirror.address}/second",)},
    )
    monkeypatch.setattr(plan, "SOURCES", {source.name: source})
    settings = Settings(methods=("sir",), download=DownloadSettings(cache=tmp_path))
    assert download_sources(settings, Progress()) == []
    assert (tmp_path / HISTORY).read_bytes() == (mirror.folder / HISTORY).read_bytes()
    assert [path for path, _ in mirror.requests] == asked


def test_a_file_that_is_being_prepared_is_waited_for(download, mirror):
    mirror.answer(HISTORY, b"Processing", status=202, times=5)
    assert (download()[0] / HISTORY).read_bytes() == GOOD


def test_no_path_in_the_cache_is_too_long_for_windows():
    cache = Path("C:/Users/Firstname.Lastname/AppData/Local/undercount/downloads")
    assert max(len(str(Entry(cache / file.label).incoming)) for file in plan.wanted_files(Settings())) < 220


@pytest.fixture
def proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return lambda **values: [monkeypatch.setenv(name, value) for name, value in values.items()]


@pytest.mark.parametrize(
    ("no_proxy", "host", "is_direct"),
    [
        ("fd00::/8", "[fd00::1]", True),
        ("fd00::/8,[::1]", "files.example", False),
        ("localhost, 192.0.2.0/24", "192.0.2.7", True),
        (".example", "files.example", True),
        ("les.example", "files.example", False),
        ("files.example:8000", "files.example:8000", True),
        ("*", "files.example", True),
    ],
)
def test_no_proxy_takes_names_addresses_and_ranges(proxies, no_proxy, host, is_direct):
    proxies(ALL_PROXY="socks5://proxy.example", NO_PROXY=no_proxy)
    assert proxy_for(httpx.URL(f"https://{host}/")) == (None if is_direct else "socks5://proxy.example")


def test_a_socks_proxy_is_used_unless_no_proxy_covers_the_server(download, proxies, no_network):
    proxies(ALL_PROXY=no_network.replace("http", "socks5"), NO_PROXY="fd00::/8")
    with pytest.raises(UserError, match="no connection"):
        download()
    proxies(NO_PROXY="fd00::/8,127.0.0.0/8")
    assert (download()[0] / HISTORY).read_bytes() == GOOD


def fit_of(method, warehouse):
    missing = warehouse.sql(input_faults.QUERIES["missing_files"]).df()
    inputs = {"missing_files": missing, "rewritten": pd.DataFrame(), "gaps": pd.DataFrame()}
    return input_faults.marked(METHODS[method], [Fit("OH", Diagnostics("ok"))], inputs)[0].diagnostics


@pytest.mark.parametrize(("status", "cached"), [(403, None), (202, None), (404, REVISED)])
def test_the_warehouse_keeps_what_cannot_be_downloaded(download, mirror, new_warehouse, status, cached):
    warehouse = new_warehouse()
    folder, _ = download(supplied=(), into=warehouse)
    before = [
        warehouse.sql(f"from raw.{name}").fetchall() for name in ("covid_tracking", "census_population")
    ]
    shutil.rmtree(folder)
    if cached:
        (folder / HISTORY).parent.mkdir(parents=True)
        (folder / HISTORY).write_bytes(cached)
    for path in (HISTORY, "census/nst-est2019-alldata.csv"):
        mirror.answer(path, status=status, times=9)
    _, notes = download(supplied=(), into=warehouse)
    assert f"Keeping the warehouse's copy of {HISTORY}" in notes
    assert [
        warehouse.sql(f"from raw.{name}").fetchall() for name in ("covid_tracking", "census_population")
    ] == before
    assert warehouse.sql("select count(*) from raw.files").fetchall() == [(3,)]
    assert fit_of("bias_analysis", warehouse).status == "ok"


def test_only_the_fits_that_lack_a_file_are_marked_and_only_in_that_run(download, new_warehouse):
    warehouse = new_warehouse()
    download(methods=("demographic_ifr",), supplied=(), into=warehouse)
    lacking = fit_of("demographic_ifr", warehouse)
    assert lacking.status == "warning" and "without life_tables/Table01.xlsx" in lacking.reason
    assert fit_of("sir", warehouse).status == "ok"
    warehouse.execute("insert into meta.runs (run_id) values (2)")
    assert fit_of("demographic_ifr", warehouse).status == "ok"


@pytest.mark.parametrize(
    ("methods", "supplied", "expected"),
    [
        (("bias_analysis",), (), "covid_tracking census"),
        (("sir",), ("census",), "covid_tracking owid nytimes"),
        (("demographic_ifr",), (), "jhu census life_tables"),
        (("deconvolution",), (), "jhu cdc_serology covariants hhs census"),
    ],
)
def test_only_what_the_methods_can_use_and_the_user_has_not_supplied_is_wanted(methods, supplied, expected):
    settings = Settings(methods=methods, sources=dict.fromkeys(supplied, Path()))
    assert {file.source.name for file in plan.wanted_files(settings)} == set(expected.split())


def test_every_source_with_an_address_is_wanted_by_some_method_but_the_line_list():
    wanted = plan.wanted_files(
        Settings(counties=True, world=True, download=DownloadSettings(who_excess=True))
    )
    with_addresses = {name for name, source in SOURCES.items() if source.addresses}
    assert {file.source.name for file in wanted} == with_addresses - {"line_lists"}
    assert all(file.role[0] in {table.name for table in file.source.tables} for file in wanted)
    assert len({file.role for file in wanted}) == len(wanted)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("mirror", "/data"),
        ("mirror", "http://me:secret@127.0.0.1"),
        ("attempts", "0"),
        ("max_megabytes", "nan"),
    ],
)
def test_an_impossible_setting_is_refused(name, value, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(f"UNDERCOUNT_DOWNLOAD__{name.upper()}", value)
    with pytest.raises(UserError, match=f"In the environment, download: {name}"):
        load_settings(None, {})


def test_a_refresh_without_data_downloads_first_and_publishes_nothing_if_that_fails(
    mirror, tmp_path, monkeypatch, undercount
):
    mirror.answer(HISTORY, b"<html>Back soon</html>")
    monkeypatch.setenv("UNDERCOUNT_DOWNLOAD__MIRROR", mirror.address)
    (tmp_path / "undercount.toml").write_text('[download]\ncache = "kept"')
    monkeypatch.delenv("UNDERCOUNT_DOWNLOAD__CACHE")
    done = undercount(tmp_path, "refresh", "--methods", "bias_analysis", check=False)
    assert done.returncode == 1 and "a web page" in done.stderr and "--data" in done.stderr
    assert (tmp_path / "kept/census/nst-est2019-alldata.csv").is_file()
    assert not (tmp_path / "undercount.duckdb").exists()
