import io
import sys

import pytest

from flows.cli import encodings
from flows.cli.arguments import main
from tests.processes import python

SURVEY = (
    "region,kind,start_date,end_date,positive_share,sample_size,survey\n"
    "OH,antibody,2020-07-09,2020-07-28,0.013,667,Enquête Łódź\n"
)


@pytest.fixture
def survey(tmp_path):
    (tmp_path / "surveys.csv").write_text(SURVEY, encoding="utf-8")
    return str(tmp_path / "surveys.csv")


def test_rows_are_printed_in_utf8_under_an_ascii_locale(survey):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = python("-c", "from flows.cli import main; main()", "check", "surveys", survey, variables=locale)
    assert "Enquête Łódź" in done.stdout


@pytest.mark.parametrize(
    ("is_terminal", "shown"), [(False, "Enquête Łódź".encode()), (True, b"Enqu\xeate \\u0141\xf3d\\u017a")]
)
def test_windows_gets_utf8_in_a_file_and_escapes_in_an_old_terminal(survey, monkeypatch, is_terminal, shown):
    class Output(io.BytesIO):
        def isatty(self):
            return is_terminal

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(output := Output(), "cp1252"))
    assert main(["check", "surveys", survey]) == 0
    assert shown in output.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
def test_piped_text_may_be_utf8_or_in_the_machines_encoding(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("Québec".encode(encoding)), "cp1252"))
    assert encodings.read_input() == "Québec"


def test_an_arguments_accents_survive_an_ascii_locale():
    assert encodings.restored(["Québec".encode().decode("ascii", "surrogateescape")]) == ["Québec"]
