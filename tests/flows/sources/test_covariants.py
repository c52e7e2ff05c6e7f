import gzip
import json

import pytest

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources.covariants import SOURCE

LISTS = {"week": ["2021-12-13", "2021-12-27"], "total_sequences": [10, "20"], "24A (JN.1)": [0, 3.0]}


def document(**places):
    return json.dumps({"countries": places or {"Washington DC": LISTS, "USA": LISTS}})


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "file.json").write_bytes(data.encode() if isinstance(data, str) else data)
        return SOURCE.read(tmp_path / "file.json", ReadOptions())

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_cluster_is_kept_and_usa_is_not(read, encoding, pack):
    rows = read(pack(document().encode(encoding))).rows
    assert rows.astype({"week": str}).values.tolist() == [
        ["DC", "2021-12-13", "24A (JN.1)", 0],
        ["DC", "2021-12-13", "total_sequences", 10],
        ["DC", "2021-12-27", "24A (JN.1)", 3],
        ["DC", "2021-12-27", "total_sequences", 20],
    ]


def test_a_stray_place_is_left_out_with_a_note(read):
    reading = read(document(Ohio=LISTS, Atlantis=LISTS))
    assert set(reading.rows["region"]) == {"OH"}
    assert "'Atlantis'" in reading.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document()[:-9], "line 1, column .* cut off"),
        ("", "is empty"),
        ("[]", "no object named 'countries'"),
        (document(Georgia=LISTS, France=LISTS, Spain=LISTS), "is not by US state"),
        (document(USA=LISTS), "no counts for any state"),
        (document(Ohio=LISTS, OH=LISTS), "both 'Ohio' and 'OH'"),
        (document().replace("USA", "Washington DC"), "twice in one object"),
        (document(Ohio={"week": []}), "no list named 'total_sequences'"),
        (document(Ohio=LISTS | {"21J (Delta)": [1]}), "is not a list of 2 counts"),
        (document().replace("12-27", "12-13"), "2021-12-13 is listed twice"),
        (document().replace("12-27", "12-32"), "'2021-12-32' is not a date"),
        *(
            (document().replace("3.0", value), "in the week 2021-12-27: .* is not a count")
            for value in ("-1", "0.5", "NaN", "null", "true")
        ),
    ],
)
def test_a_fault_is_named_by_its_place(read, text, message):
    with pytest.raises(UserError, match=message):
        read(text)


def test_the_usual_name_is_preferred_and_two_strangers_are_refused(tmp_path):
    for name in ("a.json", "b.json", "notes.txt"):
        (tmp_path / name).touch()
    with pytest.raises(UserError, match=r"a\.json and b\.json"):
        SOURCE.find(tmp_path)
    (tmp_path / "usaclusters_data.json.gz").touch()
    assert SOURCE.find(tmp_path) == [tmp_path / "usaclusters_data.json.gz"]


def test_the_real_file_has_the_states_dc_and_territories(real_data):
    (path,) = SOURCE.find(real_data / "data" / "covariants")
    reading = SOURCE.read(path, ReadOptions())
    assert reading.rows["region"].nunique() == len(json.loads(path.read_text())["countries"]) - 1
    assert not reading.notes
