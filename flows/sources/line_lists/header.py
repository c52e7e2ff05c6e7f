"""The columns of a line list, by their usual names or as ``--column`` gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from flows.reading.header import Header, HeaderRow, fold
from flows.reading.options import ReadOptions

DATES = ("onset_date", "specimen_date", "report_date")
COLUMNS = ("region", *DATES, "patient_count")
# What --column may name. In a refresh ``region`` is that of the reports, so a list has a name of its own.
FLAG_NAMES = {fold(name): name for name in (*DATES, "patient_count")} | {"patientregion": "region"}

_SURE = {"region": ("res_state", "state"), "patient_count": ()}
_ALIASES = {
    "region": (
        *_SURE["region"],
        *("region_code", "region_name", "state_name", "state_code", "county", "res_county", "county_name"),
        *("district", "municipality", "province", "area_code", "area_name", "area", "jurisdiction"),
        *("location", "country"),
    ),
    "onset_date": (
        *("onset_dt", "onset", "date_onset", "date_of_onset", "symptom_onset", "symptom_onset_date"),
        "date_onset_symptoms",
    ),
    "specimen_date": (
        *("pos_spec_dt", "date_specimen", "specimen_collection_date", "collection_date", "sample_date"),
        "test_date",
    ),
    "report_date": (
        *("cdc_report_dt", "date_report", "date_reported", "reported_date", "date_of_report"),
        "notification_date",
    ),
    "patient_count": (
        *("case_count", "cases", "n_cases", "num_cases", "number_of_cases", "new_cases", "patients"),
        *("number_of_patients", "count", "frequency", "freq", "n"),
    ),
}


@dataclass(frozen=True)
class _Header(Header):
    """``named`` has the headers that the user gave, which come before any usual name."""

    named: Mapping[str, str] = field(default_factory=dict)

    def match(self, line: int, labels: tuple[str, ...]) -> HeaderRow:
        folded = [fold(label) for label in labels]
        present = {fold(header): name for name, header in self.named.items() if fold(header) in folded}
        displaced = dict.fromkeys(map(fold, present.values()), "")
        renamed = tuple((displaced | present).get(label, label) for label in folded)
        return replace(super().match(line, renamed), labels=labels)


def named_headers(options: ReadOptions) -> dict[str, str]:
    return {FLAG_NAMES[fold(name)]: header for name, header in options.columns if fold(name) in FLAG_NAMES}


def headers_of(options: ReadOptions) -> tuple[Header, ...]:
    """Either delay will do, and both need the specimen date."""
    shared = {fold(name): header for name, header in options.columns if fold(name) == "region"}
    named = shared | named_headers(options)
    return tuple(
        _Header(required, tuple(name for name in COLUMNS if name not in required), _ALIASES, named=named)
        for required in (("specimen_date", "report_date"), ("specimen_date", "onset_date"))
    )


def is_guess(row: HeaderRow, name: str) -> bool:
    """Whether the column was found by a name, such as n or location, that may mean something else."""
    assert isinstance(row.header, _Header)
    sure = (name, row.header.named.get(name, name), *_SURE[name])
    return fold(row.label(name)) not in map(fold, sure)
