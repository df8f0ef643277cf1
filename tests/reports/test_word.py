import io
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import docx
import pypdfium2
import pytest
from PIL import Image

from blcc_desktop.cli.main import main
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module
from blcc_desktop.model.project import ReportDetails
from blcc_desktop.reports.catalog import FORMATS
from blcc_desktop.reports.document import Chart, Heading, Table
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.tidying import for_reading
from tests.reports.test_reports import rendered, text_of
from tests.support import example


def renamed(module, name):
    project = example(module)
    for item in (*project.alternatives, *project.costs):
        project = edits.change(project, item.id, name=name)
    return calculate(project.replace(name=name, analyst=name, report=ReportDetails(agency=name, marking=name)))


def test_a_word_report_has_real_headings_header_rows_and_described_charts():
    document = build_report(calculate(example(Module.FEMP)), "full")
    file, blocks = docx.Document(io.BytesIO(render(document, ".docx"))), for_reading(document).blocks
    headings = [each.text for each in file.paragraphs if each.style.name == "Heading 1"]
    assert headings == [block.text for block in blocks if isinstance(block, Heading) and block.level == 1]
    repeating = [table for table in file.tables if table.rows[0]._tr.xpath("w:trPr/w:tblHeader")]
    headers = [[cell.text for cell in table.rows[0].cells] for table in repeating]
    assert all(list(block.headers) in headers for block in blocks if isinstance(block, Table))
    charts, page = [block.alt_text for block in blocks if isinstance(block, Chart)], file.sections[0]
    assert [picture._inline.docPr.get("descr") for picture in file.inline_shapes] == charts != []
    assert {picture.width for picture in file.inline_shapes} == {page.page_width - page.left_margin - page.right_margin}
    assert all(part.image.px_width > 2000 for part in file.part.package.image_parts)


@pytest.mark.parametrize("name", ['<w:b/> & "A"', "{ PAGE } =1+1", "中文 שלום", "W" * 300], ids=range(4))
def test_names_stay_text_in_word(name):
    file = docx.Document(io.BytesIO(rendered(renamed(Module.FEMP, name), "full", ".docx")))
    assert file.paragraphs[1].text == name
    assert name in [cell.text for table in file.tables[:6] for row in table.rows for cell in row.cells]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_control_character_in_a_name_spoils_no_format(suffix):
    content = rendered(renamed(Module.FINANCED, "Boiler\x0bhouse\x01A\uffff"), "full", suffix)
    text = text_of(content, suffix)
    assert "Boiler house A" in text
    assert not any(trace in text for trace in ("\x0b", "\x01", "_x000", "[U+"))
    if suffix in (".docx", ".xlsx"):
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            assert all(ElementTree.fromstring(package.read(name)).tag for name in package.namelist() if ".xml" in name)


def test_a_portfolio_saves_as_word(tmp_path):
    table = "Measure,Investment,Life,Fuel,Energy saved,Unit,Unit price\nNew lamps,20000,15,Electricity,50000,kWh,0.11"
    (tmp_path / "a.csv").write_text(table, encoding="utf-8")
    assert main(["screen", str(tmp_path / "a.csv"), "-o", str(tmp_path / "a.docx")]) == 0
    assert "New lamps" in text_of((tmp_path / "a.docx").read_bytes(), ".docx")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_numbers_and_marks_every_page_and_keeps_the_ecip_sheet_to_one(tmp_path):
    logo = io.BytesIO()
    Image.new("RGB", (40, 20), "navy").save(logo, "PNG")
    results = calculate(example(Module.ECIP).replace(report=ReportDetails(marking="CUI", logo=logo.getvalue())))
    for kind in ("full", "ecip"):
        (tmp_path / f"{kind}.docx").write_bytes(rendered(results, kind, ".docx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "full.docx", "ecip.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    full, sheet = (pypdfium2.PdfDocument((tmp_path / f"{kind}.pdf").read_bytes()) for kind in ("full", "ecip"))
    assert len(sheet) == 1 < len(full)
    for number, page in enumerate(full, 1):
        text = page.get_textpage().get_text_bounded()
        assert f"Page {number} of {len(full)}" in text
        assert text.count("CUI") >= 2
