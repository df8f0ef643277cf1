"""A printed report is short, says each thing once, and speaks to the reviewer."""

import ast
import io
import math
import re
from datetime import date
from pathlib import Path

import openpyxl
import pypdfium2
import pytest

import blcc_desktop
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Capital, Energy, Yearly
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.schedules import NO_ESCALATION, UsageStep
from blcc_desktop.model.span import Span
from blcc_desktop.reports.answer import answer
from blcc_desktop.reports.catalog import KINDS, SECTIONS
from blcc_desktop.reports.document import Chart, Heading, Series, Table
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import applies, build_report
from blcc_desktop.reports.tidying import edited, for_reading
from blcc_desktop.text.advice import without_advice
from tests.reports.test_reports import text_of
from tests.support import blcc, example, study

TO_THE_ANALYST = re.compile(
    r"(?:^|[.?] )(?:Add|Ask|Check|Choose|Click|Confirm|Consider|Correct|Date it|Did you|Don't|Enter|Expect|Fix|Give"
    r"|Import|Leave|Lengthen|Make sure|Open|Please|Read|Remove|See|Set|Shorten|Try|Type|Update|To check|To update) "
    r"|\b[Yy]our?\b|[A-Z]\w+ > [A-Z]|\byet\b|\brival\b"
)
BILL, OUTLAY = Yearly(amount=4000), Capital(amount=5000)
POWER = Energy(quantity=50_000, price=0.1, escalation=NO_ESCALATION)
SLIPS = study([Energy(quantity=1000, price=11)], [OUTLAY], [], base_date=date(2026, 10, 1), discount_rate=0.0003)
SEVEN = study(*([Capital(amount=1000 * k), POWER.replace(quantity=50_000 - 900 * k)] for k in range(1, 8)))
ECIP = example(Module.ECIP)
STUDIES = {
    **{module.value: example(module) for module in Module},
    # Its scope of work is in the analyst's own imperatives.
    "ecip": ECIP.replace(report=ECIP.report.replace(scope="New lights.")),
    "slips": SLIPS.replace(import_notes=("Gas is used but has no bills. Advice: Enter its price.",)),
    "seven": SEVEN,
    "one": study([BILL]),
    "empty": study([], []),
    "unfinished": study([BILL], []),
    "nothing to save": study([], [OUTLAY]),
    "risk": study([POWER], [OUTLAY, BILL], risk=Risk(sensitivity=True, spread=0.1, draws=50)),
}


def blocks_of(project, kind=Table, report="full"):
    return [block for block in for_reading(build_report(calculate(project), report)).blocks if isinstance(block, kind)]


def pages_of(project):
    content = render(build_report(calculate(project)), ".pdf")
    return [page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(content)]


@pytest.mark.parametrize("module", Module)
def test_the_main_part_of_a_two_alternative_study_is_at_most_four_pages(module):
    project = example(module)
    for alternative in project.alternatives[2:]:
        project = edits.remove_alternative(project, alternative.id)
    pages = pages_of(project)
    # The list of contents names it too, with a page number after it.
    (first,) = [k for k, text in enumerate(pages, 1) if re.search(r"(?m)^Appendix A\. [A-Za-z ]+\r?$", text)]
    assert first <= 4
    assert "Net savings" in pages[0]


def test_the_decision_comes_first_and_the_detail_in_lettered_appendices():
    titles = [heading.text for heading in blocks_of(STUDIES["slips"], Heading) if heading.level == 1]
    main = [title for title in titles if not title.startswith("Appendix")]
    assert titles[: len(main)] == main == ["Decision", SECTIONS["checklist"], "Assumptions", "Warnings"]
    assert "ABCDEFGHIJKL".startswith("".join(title.split()[1][0] for title in titles[len(main) :]))


@pytest.mark.parametrize("key", SECTIONS)
def test_each_section_can_be_chosen_alone(key):
    everything = study([POWER], [OUTLAY, BILL])
    project = next((each for each in (everything, *STUDIES.values()) if applies(key, each)), None)
    blocks = build_report(calculate(project or everything), sections=[key]).blocks
    titles = [block.text for block in blocks if isinstance(block, Heading) and block.level == 1]
    assert any(title.endswith(SECTIONS[key]) for title in titles) == bool(project)


@pytest.mark.parametrize("name", STUDIES)
def test_every_report_says_things_once_and_to_the_reviewer(name):
    results = calculate(STUDIES[name])
    for kind in KINDS:
        document = build_report(results, kind)
        charts = [block for block in document.blocks if isinstance(block, Chart)]
        assert len({chart.title for chart in charts}) == len(charts), kind
        for chart in charts:
            assert any(len(set(series.values)) > 1 for series in (*chart.bars, *chart.lines)), chart.title
            assert re.search(r"\d", chart.description), chart.title
        for table in (block for block in for_reading(document).blocks if isinstance(block, Table)):
            assert all(any(column) for column in zip(*table.texts(), strict=True)), (kind, table.headers)
            if table.headers[0].startswith("Year") and len(table.rows) > 4:
                assert len({tuple(line[1:]) for line in table.texts()[:-1]}) > 1, table.headers
        page = re.sub(r"(?s)<style.*?</style>", "", render(document, ".html").decode())
        lines = re.split(r"\s{2,}|\n", text_of(page.encode(), ".html"))
        assert [line for line in lines if TO_THE_ANALYST.search(line)] == [], kind


def test_alternatives_stand_side_by_side():
    names = [SEVEN.name_of(alternative) for alternative in SEVEN.alternatives]
    tables = {table.headers[0]: list(table.headers) for table in blocks_of(SEVEN) if names[0] in table.headers}
    for title in ("Present value", "Annual value", "Used a year", "Used over the study", "Year beginning"):
        assert tables[title][-7:] == names


def test_level_years_are_one_line_in_print_and_a_row_each_in_a_workbook():
    (table,) = blocks_of(study([OUTLAY, BILL]), report="cash-flow")
    assert [(line[0], line[-1]) for line in table.texts()] == [
        ("Apr 2022", "$9,000"),
        ("Apr 2023 to Apr 2041, each year", "$4,000"),
        ("Total", "$85,000"),
    ]
    results = calculate(study([OUTLAY, BILL]))
    workbook = openpyxl.load_workbook(io.BytesIO(render(build_report(results), ".xlsx", results)))
    assert sum(str(row[0]).startswith("Apr 20") for row in workbook["Cash flows"].values) == 20
    assert {"Verdict", "Inputs"} <= set(workbook.sheetnames)


def test_equal_monthly_payments_are_one_line():
    lines = [
        line for table in blocks_of(example(Module.MILCON_NON_ENERGY), report="detailed") for line in table.texts()
    ]
    (paid,) = [line for line in lines if "payments of" in "".join(line)]
    assert paid[2:] == ["24 payments of $575,000, October 16, 2022 to September 16, 2024", "100.0%", "$13,800,000"]


def test_quantities_go_year_by_year_only_if_they_change():
    def by_year(cost, **settings):
        return [chart.title for chart in blocks_of(study([cost], **settings), Chart) if "Energy used" in chart.title]

    assert by_year(POWER) == by_year(POWER, study=Span(20, 9), construction=Span(1, 3)) == []
    assert (
        len(by_year(POWER.replace(usage=(UsageStep(length=Span(5), value=1), UsageStep(length=None, value=0.8))))) == 1
    )


def test_the_analyst_still_gets_the_advice():
    messages = " ".join(each["message"] for each in answer(calculate(SLIPS))["warnings"])
    assert "Did you mean $0.11?" in messages and "Data > " in messages
    assert "costs $11 per kWh, which is outside the usual range." in " ".join(" ".join(pages_of(SLIPS)).split())


def test_a_portfolio_report_speaks_to_the_reviewer(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("Measure,Cost,Life,kWh saved,Price per kWh\nFans,10,400,90000,9.5\n", "utf-8")
    assert "Did you mean" in " ".join(blcc(capsys, "screen", tmp_path / "a.csv", "-o", tmp_path / "a.html").split())
    text = text_of((tmp_path / "a.html").read_bytes(), ".html")
    assert "outside the usual range" in text
    assert not TO_THE_ANALYST.search(text)


@pytest.mark.parametrize(
    ("message", "printed"),
    [
        ("It costs $9.50. Advice: Did you mean $0.095?", "It costs $9.50."),
        ("It is odd. Advice: Check both. The dollars count.", "It is odd. The dollars count."),
        ("It misses bills. Advice: Add one for “No. 2 oil” to the model.", "It misses bills."),
        ("“Bldg. Advice: valves. East” has no price.", "“Bldg. Advice: valves. East” has no price."),
        ("It has no pump. Check valves were left out of the total.",) * 2,
    ],
)
def test_advice_is_left_out_and_nothing_else(message, printed):
    assert without_advice(message) == printed


def test_all_advice_in_import_notes_is_marked():
    package = Path(blcc_desktop.__file__).parent
    files = (
        "engine/portfolio/cautions.py",
        "data/plausibility.py",
        "formats/blcc5/xml_reader.py",
        "formats/e3/to_study.py",
    )
    paths = [*package.glob("formats/energyplus/*.py"), *package.glob("formats/web/*.py"), *map(package.joinpath, files)]
    sentences = []
    # Errors and notes on exporting are never printed.
    for path in (path for path in paths if not path.stem.endswith(("errors", "export", "_out"))):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        errors = {part for node in nodes if isinstance(node, ast.Raise) for part in ast.walk(node)}
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str) and n not in errors]
        sentences += [sentence for text in texts for sentence in re.split(r"(?<=[.?]) ", text.strip())]
    assert sum(each.startswith("Advice:") for each in sentences) > 10
    # Those left are a hint for the grid, which no report shows, and a `Doubt`, which marks its own advice.
    unmarked = {each for each in sentences if TO_THE_ANALYST.match(each + " ")}
    assert unmarked == {"Check it.", "Check the price and its unit."}


@pytest.mark.parametrize(
    ("bars", "line", "is_kept"),
    [
        ((5, 5, 5), (5, 5, math.nan), False),
        ((5, 5, 5), (math.nan, 5, 9), True),
        ((math.nan, 5, 5), (5, 5, 5), True),
    ],
)
def test_a_gap_in_a_series_does_not_make_a_chart_level(bars, line, is_kept):
    series = {"bars": (Series("Verified", bars, 0),), "lines": (Series("Estimated", line, 1),)}
    chart = Chart(title="Savings", description="", points=("1", "2", "3"), **series)
    assert list(edited([chart])) == [chart] * is_kept
