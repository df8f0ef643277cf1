import html
import io
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pypdfium2
import pytest
from PIL import Image
from pypdf import PdfReader

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.contracts.contract import contracts_of
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module, Timing
from blcc_desktop.model.project import ReportDetails
from blcc_desktop.reports.catalog import FORMATS, KINDS
from blcc_desktop.reports.document import Chart, Figure, Table, Tiles
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report, fingerprint
from blcc_desktop.reports.render.chart.output import chart_shapes
from blcc_desktop.reports.sections.summary import leading
from blcc_desktop.reports.sections.working import working
from blcc_desktop.text.wording import money
from tests.support import CASES, SHARED, cents, example, lccs, needs_shared

LARGE = SHARED / "cases" / "speed" / "large.xml"


def rendered(results, kind, suffix):
    return render(build_report(results, kind), suffix, results)


def text_of(content, suffix):
    """Every figure and word in the file, as a reader sees them."""
    if suffix == ".pdf":
        return "\n".join(page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(content))
    if suffix == ".docx":
        parts = (zipfile.ZipFile(io.BytesIO(content)).read(f"word/{name}.xml") for name in ("document", "footer1"))
        return text_of(b"".join(parts), ".html")
    if suffix == ".html":
        return html.unescape(re.sub("<[^>]*>", " ", content.decode()))
    workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    cells = (cell for sheet in workbook.worksheets[2:] for row in sheet.values for cell in row if cell is not None)
    return " ".join(money(cell) if isinstance(cell, int | float) else str(cell) for cell in cells)


def figures_owed(results, kind):
    if kind == "verified":
        # These studies have no verified savings. tests/engine/test_verification.py has some that do.
        return []
    if kind == "input":
        return [cost.amount for cost in results.project.costs if getattr(cost, "amount", 0.5) % 1 == 0 and cost.amount]
    if kind == "cash-flow":
        return [
            value * (-1 if results.ecip else 1) for outcome in results.outcomes for value in outcome.by_period()[:3]
        ]
    if kind == "checklist":
        return [abs(best.net_savings)] if (best := leading(results)) else []
    if kind == "contract":
        return [figure for each in contracts_of(results) for figure in (each.outcome.lcc, *each.schedule.balances)]
    if kind == "ecip":
        return [figure for each in results.comparisons for figure in (each.added_investment, each.operating_savings)]
    return [outcome.lcc for outcome in results.outcomes]


def check(project, kinds, suffixes=tuple(FORMATS)):
    results = calculate(project)
    for kind in kinds:
        for suffix in suffixes:
            text = text_of(rendered(results, kind, suffix), suffix)
            assert fingerprint(project) in text
            assert "independent of NIST and DOE" in text
            assert not re.search(r"\b(nan|inf)\b", text, re.IGNORECASE)
            assert [money(figure) for figure in figures_owed(results, kind) if money(figure) not in text] == [], (
                kind,
                suffix,
            )


@pytest.mark.parametrize("module", Module)
@pytest.mark.parametrize("kind", KINDS)
def test_every_report_of_every_module_has_the_engines_figures(module, kind):
    check(example(module), [kind])


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_reports_of_the_reference_projects(path, request):
    """Kinds and formats take turns, unless --exhaustive is given."""
    turn = CASES.index(path)
    chosen = [[list(KINDS)[turn % len(KINDS)]], [list(FORMATS)[turn % len(FORMATS)]]]
    check(open_project(path, 2022), *([KINDS] if request.config.getoption("exhaustive") else chosen))


@needs_shared
def test_reports_of_a_large_project(request):
    check(
        open_project(LARGE, 2022),
        *([KINDS] if request.config.getoption("exhaustive") else [["summary", "input"], [".pdf"]]),
    )


@pytest.mark.parametrize("path", [path for path in CASES if path.stem.startswith("ecip")], ids=lambda path: path.stem)
def test_the_ecip_sheet_is_one_page_whose_lines_add_up(path):
    results = calculate(open_project(path))
    assert len(PdfReader(io.BytesIO(rendered(results, "ecip", ".pdf"))).pages) == 1
    assert sum(line.present_value for line in results.ecip.lines) == cents(results.ecip.discounted_savings)


def test_the_ecip_sheet_has_its_header_lines_and_original_figures():
    logo = io.BytesIO()
    Image.new("RGB", (40, 20), "navy").save(logo, "PNG")
    details = ReportDetails(
        project_number="P-7", installation="Fort Émile", fiscal_year="2027", reviewer="The reviewer",
        agency="An agency", marking="CUI", original_sir=2.34, original_payback=6.78, logo=logo.getvalue(),
    )  # fmt: skip
    content = rendered(calculate(example(Module.ECIP).replace(report=details)), "ecip", ".pdf")
    text = text_of(content, ".pdf")
    for words in (
        "P-7",
        "Fort Émile",
        "2027",
        "Reviewed by: The reviewer",
        "An agency",
        "2.34 1.74",
        "6.78 7.86",
        "2022 rates",
    ):
        assert words in text
    assert re.findall(r"(?m)^([1-8])\. ", text) == list("12345678")
    assert text.count("CUI") == 2
    assert len(PdfReader(io.BytesIO(content)).pages[0].images) == 1


def test_a_full_pdf_is_fit_to_file():
    project = example(Module.FEMP).replace(report=ReportDetails(marking="CUI"))
    content = rendered(calculate(project), "full", ".pdf")
    pdf = PdfReader(io.BytesIO(content))
    assert (pdf.root_object["/Lang"], pdf.metadata.title[:13]) == ("en-US", "Heating plant")
    bookmarks = {
        each.title: pdf.get_destination_page_number(each) + 1 for each in pdf.outline if not isinstance(each, list)
    }
    assert bookmarks["Decision"] == 1
    assert f"Inputs {bookmarks['Appendix G. Inputs']}" in text_of(content, ".pdf")
    for number, page in enumerate(pdf.pages, 1):
        assert list(page.mediabox) == [0, 0, 612, 792]
        assert f"Page {number} of {len(pdf.pages)}" in page.extract_text()
        assert "CUI" in page.extract_text()
        assert not page.images
        assert all("/FontFile2" in font["/FontDescriptor"] for font in page["/Resources"]["/Font"].values())
    assert "CO₂" in text_of(content, ".pdf")


@pytest.mark.parametrize("name", ["=1+1", "<b>A & B", "$5 to $9", "W" * 300, "Ωμέγα ☃ 50%"], ids=range(5))
def test_names_stay_text(name):
    project = example(Module.FEMP)
    for item in (*project.alternatives, *project.costs[:3]):
        project = edits.change(project, item.id, name=name)
    results = calculate(project.replace(name=name, report=ReportDetails(agency=name, marking=name)))
    content = rendered(results, "lowest", ".pdf")
    assert name.replace(" ", "") in re.sub(r"\s", "", text_of(content, ".pdf"))
    for page in pypdfium2.PdfDocument(content):
        characters = page.get_textpage()
        assert max(characters.get_charbox(k)[2] for k in range(characters.count_chars())) < 580
    chart = next(block for block in build_report(results, "lowest").blocks if isinstance(block, Chart))
    assert name[:8] in "".join(getattr(shape, "text", "") for shape in chart_shapes(chart, 500, 200))
    page = rendered(results, "lowest", ".html").decode()
    assert html.escape(name) in page
    assert "<b>" not in page
    workbook = openpyxl.load_workbook(io.BytesIO(rendered(results, "lowest", ".xlsx")))
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row if cell.value == name} == {"s"}


def test_html_is_self_contained_and_has_what_a_screen_reader_needs():
    page = rendered(calculate(example(Module.FINANCED)), "full", ".html").decode()
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert '<html lang="en-US">' in page
    assert (
        page.count("<img ")
        == len(re.findall(r'<img alt="[^"]{20}', page))
        == page.count("The figures in this chart")
        > 0
    )
    levels = [int(level) for level in re.findall(r"<h(\d)", page)]
    assert all(level <= before + 1 for before, level in zip([0, *levels], levels, strict=False))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_workbook_recalculates_to_the_cent_at_any_rate(tmp_path):
    projects = [
        *map(example, Module),
        open_project(CASES[-1]),
        example(Module.FINANCED).replace(timing=Timing.CONTINUOUS),
    ]
    expected = {}
    for number, project in enumerate(projects):
        for rate in (None, 0.061, 0.0):
            # Saving through openpyxl drops the stored values, so LibreOffice must work them out.
            workbook = openpyxl.load_workbook(io.BytesIO(rendered(calculate(project), "summary", ".xlsx")))
            assert workbook["Ledger"].freeze_panes
            assert workbook["Summary"]._charts
            if rate is not None:
                workbook["Summary"][next(workbook.defined_names["RealRate"].destinations)[1]] = rate
            workbook.save(tmp_path / f"{number}-{rate}.xlsx")
            expected[f"{number}-{rate}.xlsx"] = calculate(
                project if rate is None else project.replace(discount_rate=rate)
            )
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *expected],
        cwd=tmp_path,
        check=True,
    )
    for name, results in expected.items():
        sheet = openpyxl.load_workbook(tmp_path / "out" / name, data_only=True)["Summary"]
        lines = {label: [cell for cell in cells if isinstance(cell, int | float)] for label, *cells in sheet.values}
        assert lines["Life-cycle cost"] == cents(lccs(results.project))
        assert lines["Annual value"] == cents([outcome.annual_value for outcome in results.outcomes])
        assert lines["Net savings"] == cents([each.net_savings for each in results.comparisons])
        assert lines.get("AIRR", []) == pytest.approx(
            [c.ratios.airr for c in results.comparisons if c.ratios.airr is not None]
        )


@pytest.mark.parametrize("module", Module)
def test_the_working_of_every_figure_adds_up_to_it(module):
    results = calculate(example(module))
    blocks = build_report(results).blocks
    cells = [cell for block in blocks if isinstance(block, Table) for row in block.rows[::5] for cell in row.cells]
    cells += [figure for block in blocks if isinstance(block, Tiles) for _, figure in block.pairs]
    traced = [cell for cell in cells if isinstance(cell, Figure) and cell.trace]
    assert len(traced) > 30
    for figure in traced:
        table = working(results, figure.trace)[-1]
        if figure.trace.measure == "sum":
            assert table.rows[-1].cells[8 if figure.trace.discounted else 6].value == cents(figure.value)


def test_the_fingerprint_follows_the_inputs_but_not_the_header():
    project = example(Module.OMB)
    assert fingerprint(project) == fingerprint(project.replace(report=ReportDetails(agency="x")))
    assert fingerprint(project) != fingerprint(project.replace(discount_rate=0.01))
