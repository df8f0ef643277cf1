"""Our own portfolio file. docs/file-formats.md describes it."""

from collections.abc import Callable
from typing import Any

import msgspec

from blcc_desktop.files import code_page_doubt, decode_text
from blcc_desktop.formats.json_file import FileFormat, only_adds_fields
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Portfolio
from blcc_desktop.model.record import Record

_MOST_STUDIES_LAID_OUT = 50


_Json = dict[str, Any]
_MOVED_TO_SAVING = {
    "fuel": "resource",
    "energy_saved": "quantity",
    "unit": "unit",
    "price": "price",
    "escalation": "escalation",
}


def _with_each_measure(portfolio: _Json, change: Callable[[_Json], _Json]) -> _Json:
    """The portfolio's JSON with `change` applied to each measure. Damaged parts are left for the decoder to report."""
    measures = portfolio.get("measures")
    if not isinstance(measures, list):
        return portfolio
    return portfolio | {"measures": [change(each) if isinstance(each, dict) else each for each in measures]}


def _measure_to_version_2(measure: _Json) -> _Json:
    """A version 1 measure in version 2's form, in which its fuel, quantity and price are one entry in `savings`."""
    kept = {key: value for key, value in measure.items() if key not in _MOVED_TO_SAVING}
    moved = {new: measure[old] for old, new in _MOVED_TO_SAVING.items() if old in measure}
    saving = {"resource": "electricity", "price": 0.0} | moved
    return kept if isinstance(measure.get("study"), dict) else kept | {"savings": [saving]}


def _to_version_2(portfolio: _Json) -> _Json:
    return _with_each_measure(portfolio, _measure_to_version_2)


class _PortfolioFormat(FileFormat[Portfolio]):
    """The .lccp file. Each distinct set of editions is stored once in `study_data`, and each study holds its index."""

    def stored(self, content: Portfolio) -> Any:
        positions = {data: k for k, data in enumerate(dict.fromkeys(study.data for study in content.studies))}
        measures = tuple(
            each.replace(study=each.study.replace(data=positions[each.study.data])) if each.study else each
            for each in content.measures
        )
        stored = msgspec.to_builtins(content.replace(measures=measures))
        return stored | {"study_data": list(positions)} if positions else stored

    def is_large(self, content: Portfolio) -> bool:
        return len(content.studies) > _MOST_STUDIES_LAID_OUT

    def restored(self, content: _Json) -> Portfolio:
        content = dict(content)
        editions = msgspec.convert({"study_data": content.pop("study_data", [])}, _Editions).study_data

        def with_editions(measure: _Json) -> _Json:
            study = measure.get("study")
            if (
                isinstance(study, dict)
                and isinstance(position := study.get("data"), int)
                and 0 <= position < len(editions)
            ):
                return measure | {"study": study | {"data": editions[position]}}
            return measure

        return super().restored(_with_each_measure(content, with_editions) if editions else content)


class _Editions(Record, frozen=True):
    study_data: list[StudyData]


FORMAT = _PortfolioFormat("portfolio", ".lccp", Portfolio, [_to_version_2, only_adds_fields])


def read_lccp(raw: bytes) -> tuple[Portfolio, str]:
    """The portfolio, and a warning if its text encoding had to be guessed. The warning is in its import notes too."""
    text = decode_text(raw)
    doubt = code_page_doubt(raw, text)
    try:
        portfolio = FORMAT.decode(text)
    except InputError as error:
        raise InputError(f"{error} {doubt}".strip()) from None
    return portfolio.replace(import_notes=(*portfolio.import_notes, doubt)) if doubt else portfolio, doubt
