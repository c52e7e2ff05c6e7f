"""The model's pages name code that exists, and give the values that it has."""

import dataclasses
import pkgutil
import re
from math import exp
from pathlib import Path

from models_py.joint import assumptions
from models_py.joint.settings import JointSettings
from models_py.streams import COUNTS

FOLDER = Path(__file__).parents[3] / "docs" / "methods"
TEXT = "".join((FOLDER / name).read_text(encoding="utf-8") for name in ("joint.md", "this-week.md"))
NAMES = set(re.findall(r"`(?!marts\.)([a-z_]+(?:\.\w+)+)(?<!\.py)`", TEXT))


def exists(name):
    module, _, rest = name.partition(".")
    package = "models_py" if module == "streams" else "models_py.joint"
    try:
        pkgutil.resolve_name(f"{package}.{module}:{rest}")
    except (ImportError, AttributeError):
        return False
    return True


def test_every_function_and_constant_that_it_names_exists():
    assert "counts.Counts.evidence" in NAMES
    assert {name for name in {*NAMES, "counts.Counts.gone"} if not exists(name)} == {"counts.Counts.gone"}


def numbers(text):
    return [float(each) for each in re.findall(r"\d+(?:\.\d+)?", text)]


def test_each_prior_has_the_value_of_the_constant_beside_it():
    rows = re.findall(r"^\| [^|]+ \| (.+) \| (`assumptions\..+) \|$", TEXT, re.MULTILINE)
    assert rows
    for stated, names in rows:
        values = [getattr(assumptions, name) for name in re.findall(r"assumptions\.(\w+)", names)]
        assert [each for each in numbers(stated) if each] == numbers(str(values)), names


def test_the_streams_priors_are_those_of_the_code():
    cells = {
        "Share $\\bar p$": lambda prior: f"{100 * prior.median:.2g}%",
        "Sd of that share": lambda prior: f"{prior.level_sd:g}",
        "Age exponent $\\alpha$": lambda prior: f"{prior.age_exponent:g}",
        "Expected change with Omicron": lambda prior: f"\u00d7 {exp(prior.changes['Omicron']):.2f}",
        "in quiet periods": lambda prior: f"{prior.step_sd:g}",
        "as Omicron arrives": lambda prior: f"{prior.wider_steps['Omicron unsettled']:g}",
    }
    for label, cell in cells.items():
        assert " | ".join([label, *(cell(stream.prior) for stream in COUNTS.values())]) in TEXT
    assert " | ".join("{} ({})".format(*stream.delay_days) for stream in COUNTS.values()) in TEXT
    assert f"spring 2020 | \u00d7 {exp(COUNTS['cases'].prior.changes['testing grows']):.1f}" in TEXT


def test_the_constants_in_its_sentences_are_those_of_the_code():
    assert f"\\phi = {assumptions.PERSISTENCE}$" in TEXT
    assert f"fit the last {assumptions.RECENT_WEEKS} weeks again" in TEXT
    assert f"growth of the last {assumptions.TREND_WEEKS} weeks" in TEXT


def test_it_gives_every_setting_with_its_default():
    stated = {}
    for names, values in re.findall(r"^\| (`[^|]+`) \| ([\d., ]+) \|", TEXT, re.MULTILINE):
        stated |= dict(zip(re.findall(r"\w+", names), numbers(values), strict=True))
    assert stated == dataclasses.asdict(JointSettings())
