"""Opening any readable project, and saving ours."""

from datetime import date
from pathlib import Path

from blcc_desktop.data.library import data_for
from blcc_desktop.engine.review.editions import uses_projections
from blcc_desktop.files import about_file, code_page_doubt, read_bytes
from blcc_desktop.formats import lcca
from blcc_desktop.formats.blcc5 import xml_reader
from blcc_desktop.formats.energyplus.objects import refuse_openstudio
from blcc_desktop.formats.json_file import load_json
from blcc_desktop.formats.xml_tree import decode_xml
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project


def open_project(path: Path | str, release: int | None = None) -> Project:
    """Read a .lcca, BLCC 5.3, web BLCC or E3 file, told apart by content. `release` picks the year of federal data."""
    with about_file(path):
        return decode_project(read_bytes(Path(path)), release)


def decode_project(raw: bytes, release: int | None = None) -> Project:
    if raw.startswith(b"PK\x03\x04"):
        raise InputError("This is a workbook or zip file, not a .lcca project, a BLCC 5.3 .xml file or a .blcc file.")
    text = decode_xml(raw)
    doubt = code_page_doubt(raw, text)
    try:
        project = _decode(text, release)
    except InputError as error:
        raise InputError(f"{error} {doubt}".strip()) from None
    if doubt:
        project = project.replace(import_notes=(*project.import_notes, doubt))
    carried = project.data
    if release is None or release == carried.rates.year == carried.prices.year == carried.omb_edition.year:
        return project
    return project.replace(data=data_for(project.base_date, release, uses_projections(project)))


def _decode(text: str, release: int | None) -> Project:
    first = text.lstrip()[:1]
    if not first:
        raise InputError("The file is empty.")
    if first == "<":
        return xml_reader.decode(text, release)
    if first != "{":
        refuse_openstudio(text)
        raise InputError("This is not a .lcca project, a BLCC 5.3 .xml file, a web BLCC .blcc file or an E3 request.")
    document = load_json(text)
    if isinstance(document, dict) and "analysisObject" in document:
        from blcc_desktop.formats.e3.request import read_request
        from blcc_desktop.formats.e3.to_study import to_study

        return to_study(read_request(document), date.today())
    if isinstance(document, dict) and "formatName" in document:
        from blcc_desktop.formats.web import blcc_file_reader as web_reader

        return web_reader.to_study(document, release)
    return lcca.FORMAT.convert(document)
