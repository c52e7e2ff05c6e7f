import gzip
import io

import numpy as np
import pandas as pd
import pytest

from flows.cli.commands.check import check
from flows.errors import UserError
from flows.methods.base import Run
from flows.methods.deconvolution import delay_inputs
from flows.methods.deconvolution_tables import DELAY_QUERIES
from flows.reading.options import OwnRegion, ReadOptions
from flows.settings import Settings
from flows.sources.line_lists import SOURCE
from flows.warehouse import raw
from flows.warehouse.draft import draft_of
from models_py.deconvolution.delays import delay_distributions
from tests.processes import dbt

HEADER = "cdc_report_dt,pos_spec_dt,onset_dt,res_state,res_county\n"
ROWS = "2020-07-20,2020-07-15,2020-07-13,OH,Secret\n" * 2 + "2020-07-21,NA,Missing,IN,Doña Secret\n"
LIST = HEADER + ROWS
COUNTS = "region,onset_date,specimen_date,report_date,patient_count\nIN,,,2020-07-21,1\nOH,2020-07-13,2020-07-15,2020-07-20,2\n"  # noqa: E501


def counts(path, **options):
    return SOURCE.read(path, ReadOptions(**options)).rows.to_csv(index=False, lineterminator="\n")


def saved(folder, content, name="list [1].csv"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def as_workbook():
    frame = pd.read_csv(io.StringIO(LIST), parse_dates=["cdc_report_dt"])
    frame.to_excel(file := io.BytesIO(), index=False, startrow=2)
    return file.getvalue()


def as_parquet():
    return pd.read_csv(io.StringIO(LIST), parse_dates=["cdc_report_dt", "pos_spec_dt"]).to_parquet()


FORMS = {
    "plain": LIST,
    "mark": "\ufeff" + LIST,
    "gzip": gzip.compress(LIST.encode()),
    "utf16": LIST.encode("utf-16"),
    "cp1252": LIST.encode("cp1252"),
    "late accent": (HEADER + "\n" * 300_000 + ROWS).encode("cp1252"),
    "semicolons": LIST.replace(",", ";").replace("\n", "\r\n"),
    "title": "Cases to date\n\n" + LIST,
    "blank rows and a remark": HEADER + ",,,,\n\n" + ROWS + "Source: CDC,,,,\n",
    "joined": LIST + "\ufeff" + HEADER,
    "slashes": LIST.replace("-", "/"),
    "american": LIST.replace("2020-07-20", "7/20/2020"),
    "times": LIST.replace("-15", "-15T23:59:00Z").replace("-20,", "-20 1:05 PM,"),
    "names and FIPS": LIST.replace("OH", "Ohio", 1).replace("OH", "39").replace("IN", " in "),
    "workbook": as_workbook(),
    "parquet": as_parquet(),
    "zoned parquet": pd.read_parquet(io.BytesIO(as_parquet()))
    .assign(cdc_report_dt=lambda rows: rows["cdc_report_dt"].dt.tz_localize("UTC"))
    .to_parquet(),
    "counts": COUNTS,
}


@pytest.mark.parametrize("form", FORMS)
def test_a_list_gives_the_same_counts_however_it_is_saved(tmp_path, form):
    assert counts(saved(tmp_path, FORMS[form])) == COUNTS


def test_check_prints_the_counts(tmp_path, capsys):
    check("line_lists", saved(tmp_path, LIST), ReadOptions())
    assert capsys.readouterr().out == COUNTS


def test_a_users_own_region_is_kept_and_a_list_without_regions_is_national(tmp_path):
    saved(tmp_path, "region,specimen_date,report_date\nQuébec,2024-01-01,2024-01-03\n,2024-01-01,\n", "a.csv")
    saved(tmp_path, "Pos Spec Dt,Onset Dt\n3/30/2020,\n", "b.csv")
    assert counts(tmp_path).splitlines()[1:] == [
        "Québec,,2024-01-01,2024-01-03,1",
        "US,,2020-03-30,,1",
        ",,2024-01-01,,1",
    ]


OWN = (OwnRegion("A", "Northland", 1_000_000), OwnRegion("B", "Southland", 500_000))
BY_COUNTY = (
    "county,onset_date,specimen_date,report_date,Case Count\n"
    "Northland,2020-06-01,2020-06-04,2020-06-08,40\nSouthland,2020-06-11,2020-06-14,2020-06-17,25\n"
)


def patients(folder, text, **options):
    """Each region's patients, and the notes."""
    reading = SOURCE.read(saved(folder, text), ReadOptions(**options))
    return reading.rows.groupby("region")["patient_count"].sum().to_dict(), " ".join(reading.notes)


@pytest.mark.parametrize(
    ("text", "regions", "expected", "note"),
    [
        (BY_COUNTY, OWN, {"A": 40, "B": 25}, "as many patients as Case Count"),
        (BY_COUNTY + "Total,,,,65\n", OWN, {"A": 40, "B": 25}, "1 row(s) of totals"),
        (BY_COUNTY.replace("Southland", "Washington"), (), {"US": 65}, "county are not US states"),
        (BY_COUNTY.replace("Case Count", "Ill"), OWN, {"A": 1, "B": 1}, "ignored the column(s) Ill"),
        (
            BY_COUNTY.replace("county", "region").replace("land", "land County"),
            OWN,
            {"Northland County": 40, "Southland County": 25},
            "not being in the table of regions: Northland County, Southland County",
        ),
        (
            "n,specimen_date,report_date\n" + "".join(f"{n},2020-06-04,2020-06-08\n" for n in range(1, 7)),
            (),
            {"US": 6},
            "seems to number the rows",
        ),
        ("cases,specimen_date,report_date\nprobable,2020-06-04,2020-06-08\n", (), {"US": 1}, "no numbers"),
    ],
    ids=["usual names", "total", "no states", "ignored", "unknown regions", "row numbers", "words"],
)
def test_nothing_of_a_list_is_used_or_left_out_in_silence(tmp_path, text, regions, expected, note):
    found, notes = patients(tmp_path, text, regions=regions)
    assert found == expected
    assert note in notes


def test_other_headers_are_named_with_flags(tmp_path):
    text = "region,Kreis,Abstrichdatum,Meldedatum,Anzahl\nNord,Northland,2020-06-04,2020-06-08,7\n"
    with pytest.raises(UserError, match=r"Abstrichdatum.*--column specimen_date=HEADER"):
        patients(tmp_path, text)
    names = ("patient_region", "specimen_date", "report_date", "patient_count")
    columns = tuple(zip(names, ("Kreis", "Abstrichdatum", "Meldedatum", "Anzahl"), strict=True))
    assert patients(tmp_path, text, regions=OWN, columns=columns)[0] == {"A": 7}


@pytest.mark.parametrize("slip", ["2002-06-10", "2020-06-31", "20200-06-10", "2040-06-10"])
def test_a_row_with_an_impossible_date_is_dropped_and_its_line_is_named(tmp_path, slip):
    text = (
        "region,onset_date,specimen_date,report_date\nA,2020-06-01,2020-06-04,2020-06-08\n"
        f"A,{slip},2020-06-13,2020-06-15\nA,2020-06-11,2020-06-14,2020-06-17\n"
    )
    found, notes = patients(tmp_path, text, regions=OWN)
    assert found == {"A": 2}
    assert "line 3: dropped 1 of 3 rows" in notes and slip not in notes


def test_ambiguous_dates_need_a_date_order(tmp_path):
    path = saved(tmp_path, "specimen_date,report_date\n1/2/2021,3/2/2021\n")
    with pytest.raises(UserError, match=r"line 2.*--date-order"):
        counts(path)
    assert "2021-02-01,2021-02-03" in counts(path, date_order="dmy")


FAULTS = {
    "cut row": (LIST + "2020-07-21,2020-0", "line 5: the row has 2 cells"),
    "extra cell": (LIST + "2020-07-21,,,OH,Secret,Secret\n" + ROWS, "line 5: the row has 6 cells"),
    "open quote": (LIST + '2020-07-21,,,OH,"Secret\n', "line 5: a quotation mark"),
    "slid cell": (LIST + "2020-07-21,Secret,,OH,\n", "line 5: pos_spec_dt is not a date"),
    "birth dates": (
        LIST + "2020-07-21,,1957-03-04,OH,\n" * 3,
        "line 5: onset_dt is impossible.* 3 of 6 rows",
    ),
    "no header": (ROWS, r"line \d: the header lacks"),
    "no rows": (HEADER, "no rows"),
    "cut gzip": (gzip.compress((HEADER + ROWS * 9000).encode())[:-8], r"line \d+: the gzip file is cut off"),
    "parquet cell": (
        pd.DataFrame({"onset_dt": ["2020-07-21", "Secret"], "pos_spec_dt": "2020-07-22"}).to_parquet(),
        "row 2: onset_dt is not a date",
    ),
    "cut parquet": (as_parquet()[:-30], "damaged Parquet"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_file_is_refused_by_place_without_quoting_a_patient(tmp_path, fault):
    content, message = FAULTS[fault]
    with pytest.raises(UserError, match=message) as refusal:
        counts(saved(tmp_path, content, "part.csv"))
    text = str(refusal.value).removeprefix(str(tmp_path))
    assert "part.csv" in text and "Secret" not in text and "1957" not in text


def test_every_part_is_recorded_and_no_other_field_reaches_the_disk(tmp_path):
    parts = tmp_path / "parts"
    for name, content in {
        "a.csv": LIST,
        "b/a.csv": FORMS["utf16"],
        "c": as_parquet(),
        "d.csv": HEADER,
    }.items():
        saved(parts, content, name)
    saved(parts, "About these files", "README.txt")
    with draft_of(tmp_path / "out" / "undercount.duckdb") as draft:
        with draft.connect() as connection:
            raw.load_sources(connection, Settings(sources={"line_lists": parts}), print)
            files = connection.execute("select file_name, row_count from raw.files").fetchall()
            stored = connection.execute("select region, patient_count from raw.line_lists").fetchall()
        draft.publish()
    assert files == [("a.csv", 3), ("b/a.csv", 3), ("c", 3), ("d.csv", 0)]
    assert sorted(stored) == [("IN", 3), ("OH", 6)]
    assert not any(b"Secret" in path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file())


def test_the_real_samples_have_all_their_rows(real_data):
    assert (
        SOURCE.read(real_data / "data" / "line_lists", ReadOptions()).rows["patient_count"].sum() == 530_000
    )


@pytest.mark.slow
def test_known_delays_by_state_are_recovered_from_a_restricted_list(tmp_path):
    rng, dates = np.random.default_rng(0), pd.date_range("2021-01-01", periods=400)
    # Rows a day, out of 200 cases, and the mean days to report and from onset.
    truth = {"OH": (200, 12, 4), "MA": (200, 3, 1), "ID": (50, 6, 2)}
    (tmp_path / "parts").mkdir()
    for state, (rows, report_days, onset_days) in truth.items():
        specimens = dates.repeat(rows)
        reports = specimens + pd.to_timedelta(1 + rng.poisson(report_days - 1, len(specimens)), "D")
        onsets = specimens - pd.to_timedelta(rng.poisson(onset_days + 1, len(specimens)) - 1, "D")
        part = {"cdc_report_dt": reports, "pos_spec_dt": specimens, "onset_dt": onsets, "res_state": state}
        pd.DataFrame(part).to_csv(tmp_path / "parts" / f"{state}.csv", index=False, encoding="utf-8-sig")

    with draft_of(tmp_path / "undercount.duckdb") as draft:
        with draft.connect() as connection:
            raw.load_sources(connection, Settings(sources={"line_lists": tmp_path / "parts"}), print)
        choice = [
            "--exclude-resource-type=unit_test",
            "--select",
            "+int_delay_windows",
            "+int_delay_fallbacks",
        ]
        dbt(draft.path, tmp_path, "build", "--indirect-selection=cautious", *choice)
        with draft.connect() as connection:
            run = Run(
                Settings(), {name: connection.execute(sql).df() for name, sql in DELAY_QUERIES.items()}, None
            )

    national = np.average([days for _, *days in truth.values()], axis=0, weights=[200, 200, 50])
    for state, (rows, *days) in {**truth, "TX": (0, 0, 0)}.items():
        table = delay_distributions(dates, np.full(400, 200.0), *delay_inputs(run, state)).table
        day = table[table["date"] == dates[200]]
        # Rows are counted over 135 days and cases over 138.
        weight = rows * 135 / (200 * 138)
        assert list(day["basis"]) == ["line_list"] * 2
        assert list(day["region_weight"]) == pytest.approx([weight] * 2, rel=0.01)
        # Four standard errors of the noisiest mean: 3.3 days over the root of 27,000 rows, or 2.2 of 9,400.
        assert list(day["mean_days"]) == pytest.approx(
            weight * np.array(days) + (1 - weight) * national, abs=0.09
        )
