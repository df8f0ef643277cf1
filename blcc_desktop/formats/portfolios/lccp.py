"""Our own portfolio file. docs/file-formats.md describes it."""

from typing import Any

from blcc_desktop.files import code_page_doubt, decode_text
from blcc_desktop.formats.json_file import FileFormat
from blcc_desktop.formats.lcca import project_to_version_2
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Portfolio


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


FORMAT = FileFormat("portfolio", ".lccp", Portfolio, [_to_version_2])


def read_lccp(raw: bytes) -> tuple[Portfolio, str]:
    """The portfolio, and any doubt about its code page, which is among its import notes too."""
    text = decode_text(raw)
    doubt = code_page_doubt(raw, text)
    try:
        portfolio = FORMAT.decode(text)
    except InputError as error:
        raise InputError(f"{error} {doubt}".strip()) from None
    return portfolio.replace(import_notes=(*portfolio.import_notes, doubt)) if doubt else portfolio, doubt
