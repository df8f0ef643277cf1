"""Our own portfolio file. docs/file-formats.md describes it."""

from collections.abc import Callable
from typing import Any

import msgspec

from blcc_desktop.files import code_page_doubt, decode_text
from blcc_desktop.formats.json_file import FileFormat
from blcc_desktop.formats.lcca import project_to_version_2, project_to_version_3
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Portfolio
from blcc_desktop.model.record import Record

_MOST_STUDIES_LAID_OUT = 50


def _measure_to_version_2(measure: Any) -> Any:
    if not isinstance(measure, dict):
        return measure
    moved = {
        "fuel": "resource",
        "energy_saved": "quantity",
        "unit": "unit",
        "price": "price",
        "escalation": "escalation",
    }
    saving = {"resource": "electricity", "price": 0.0} | {
        new: measure[old] for old, new in moved.items() if old in measure
    }
    kept = {key: value for key, value in measure.items() if key not in moved}
    if isinstance(study := measure.get("study"), dict):
        return kept | {"study": project_to_version_2(study)}
    return kept | {"savings": [saving]}


def _to_version_2(portfolio: dict[str, Any]) -> dict[str, Any]:
    """A measure's one fuel becomes the first of its savings. The default method is the one that version 1 had."""
    measures = portfolio.get("measures")
    return (
        portfolio | {"measures": list(map(_measure_to_version_2, measures))}
        if isinstance(measures, list)
        else portfolio
    )


def _to_version_3(portfolio: dict[str, Any]) -> dict[str, Any]:
    """Version 3 only adds fields, whose defaults mean what version 2 did. Its studies are of version 3 too."""
    return _with_studies(portfolio, project_to_version_3)


def _with_studies(portfolio: dict[str, Any], change: Callable[[dict[str, Any]], dict[str, Any]]) -> dict[str, Any]:
    """The portfolio with each study changed. Whatever is damaged is left for the decoder to name."""

    def changed(measure: Any) -> Any:
        has_study = isinstance(measure, dict) and isinstance(measure.get("study"), dict)
        return measure | {"study": change(measure["study"])} if has_study else measure

    measures = portfolio.get("measures")
    return portfolio | {"measures": list(map(changed, measures))} if isinstance(measures, list) else portfolio


class _PortfolioFormat(FileFormat[Portfolio]):
    """The .lccp file. Each set of editions is stored once in `study_data`, and a study gives its position."""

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

    def restored(self, content: dict[str, Any]) -> Portfolio:
        content = dict(content)
        editions = msgspec.convert({"study_data": content.pop("study_data", [])}, _Editions).study_data

        def whole(study: dict[str, Any]) -> dict[str, Any]:
            position = study.get("data")
            is_stored = isinstance(position, int) and 0 <= position < len(editions)
            return study | {"data": editions[study["data"]]} if is_stored else study

        return super().restored(_with_studies(content, whole) if editions else content)


class _Editions(Record, frozen=True):
    study_data: list[StudyData]


FORMAT = _PortfolioFormat("portfolio", ".lccp", Portfolio, [_to_version_2, _to_version_3])


def read_lccp(raw: bytes) -> tuple[Portfolio, str]:
    """The portfolio, and any doubt about its code page, which is among its import notes too."""
    text = decode_text(raw)
    doubt = code_page_doubt(raw, text)
    try:
        portfolio = FORMAT.decode(text)
    except InputError as error:
        raise InputError(f"{error} {doubt}".strip()) from None
    return portfolio.replace(import_notes=(*portfolio.import_notes, doubt)) if doubt else portfolio, doubt
