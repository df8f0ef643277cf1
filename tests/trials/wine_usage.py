"""What a user does with the program, once the Wine trial has put it somewhere."""

import io
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import docx
import openpyxl
import screen
from PIL import Image, ImageColor
from pypdf import PdfReader
from wine_box import wait_for

from blcc_desktop.reports.render.style import PAPER

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# BLCC 5.3's total investment for tests/data/blcc5/ecip-01.xml.
INVESTMENT = "$130,941"


def lay_out_studies(wine):
    folder = wine.drive / "Études de coût" / "Año 2026"
    folder.mkdir(parents=True)
    shutil.copy(ROOT / "tests/data/blcc5/ecip-01.xml", folder / "bâtiment nº 1.xml")
    shutil.copy(ROOT / "resources/examples/femp.lcca", folder / "chaudière neuve.lcca")
    shutil.copy(ROOT / "tests/data/measures.csv", folder)
    return folder


def pdf_text(path):
    return "".join(page.extract_text() for page in PdfReader(path).pages)


def shows_bars(picture):
    """Whether the picture has areas of a chart's first two colours."""
    with Image.open(picture) as seen:
        pixels = {colour: count for count, colour in seen.convert("RGB").getcolors(2**24)}
    return all(pixels.get(ImageColor.getrgb(colour), 0) > 500 for colour in PAPER.colours[:2])


def assert_word_report_has_charts(path):
    report = docx.Document(path)
    assert report.tables and any(shows_bars(io.BytesIO(part.blob)) for part in report.part.package.image_parts)


def open_window(wine, program, *file):
    app = wine.start(program / "BLCC Desktop.exe", *file)
    screen.focus(" - BLCC Desktop$" if file else "^BLCC Desktop$")
    return app


def close_app(app=None):
    """With the process, also check that it ends without a crash."""
    screen.focus("BLCC Desktop$")
    screen.press("alt+F4")
    wait_for("the app to close", lambda: not screen.windows("BLCC Desktop"))
    assert app is None or app.wait(60) == 0


def start_from_menu(wine, shortcut, picture):
    wine.start("start", shortcut)
    screen.focus("^BLCC Desktop$")
    screen.photograph(picture, after=2)


def double_click_study(wine, studies, picture):
    wine.start("start", studies / "chaudière neuve.lcca")
    screen.focus(" - BLCC Desktop$")
    screen.photograph(picture, after=8)
    close_app()


def fail_to_start(wine, program, log, pictures):
    """As when a virus scanner takes a file away."""
    for name, cause in (("Qt6Widgets.dll", "ImportError"), ("qwindows.dll", "platform plugin")):
        library = next(program.rglob(name))
        hidden = library.rename(wine.drive / "quarantined")
        app = wine.start(program / "BLCC Desktop.exe")
        # Qt may show a box of its own before ours.
        while not log.exists():
            screen.focus("^BLCC Desktop$")
            if not log.exists():
                screen.press("Return")
        screen.focus("^BLCC Desktop$")
        screen.photograph(pictures / f"without-{library.stem}.png")
        screen.press("Return")
        assert app.wait(60) == 1 and cause in log.read_text(encoding="utf-8")
        log.unlink()
        hidden.rename(library)


def preview_and_export(wine, program, studies, pictures):
    app = open_window(wine, program, studies / "bâtiment nº 1.xml")
    screen.photograph(pictures / "blcc-file.png", after=8)
    screen.press("ctrl+r")
    screen.focus("^Reports")
    screen.photograph(pictures / "preview.png", after=10)
    screen.press("alt+e")
    screen.focus("^Export")
    screen.photograph(pictures / "export.png")
    screen.press("Return")
    exported = studies / "ecip-01 - ECIP sheet.pdf"
    wait_for("the PDF", exported.exists)
    assert INVESTMENT in pdf_text(exported)
    shutil.copy(exported, pictures)
    screen.focus("^Reports")
    screen.press("Escape")
    close_app(app)


def view_charts_and_export_word(wine, program, studies, pictures):
    app = open_window(wine, program, studies / "chaudière neuve.lcca")
    screen.photograph(pictures / "results-0.png", after=8)
    screen.press("F6")
    for tab in range(1, 5):
        screen.press("Right")
        screen.photograph(pictures / f"results-{tab}.png", after=4)
    assert any(map(shows_bars, pictures.glob("results-?.png"))), "No tab of the results shows a chart."
    screen.press("ctrl+r")
    screen.focus("^Reports")
    screen.photograph(pictures / "preview-charts.png", after=10)
    screen.press("alt+o")
    screen.focus("^Export")
    screen.press("Return")
    (exported,) = wait_for("the Word report", lambda: list(studies.glob("* - *.docx")))
    assert_word_report_has_charts(exported)
    shutil.move(exported, pictures / "from-the-window.docx")
    screen.focus("^Reports")
    screen.press("Escape")
    close_app(app)


def use_command(wine, blcc, studies):
    for suffix in ("pdf", "docx", "xlsx", "html"):
        wine.run(blcc, "report", studies / "chaudière neuve.lcca", "-o", studies / f"résumé.{suffix}")
    name = json.loads(wine.run(blcc, "run", "--json", studies / "chaudière neuve.lcca"))["alternatives"][0]["name"]
    assert name in pdf_text(studies / "résumé.pdf")
    assert_word_report_has_charts(studies / "résumé.docx")
    page = (studies / "résumé.html").read_text(encoding="utf-8")
    assert name in page and "image/svg+xml" in page
    assert any(name in row for sheet in openpyxl.load_workbook(studies / "résumé.xlsx") for row in sheet.values)
    import_prices(wine, blcc, studies, 0.01)
    assert_escalation(wine, blcc, 0.01)
    wine.run(blcc, "run", "no such study.lcca", status=1)
    assert "bâtiment nº 1.xml" in wine.run(blcc, "run", studies / "bâtiment nº 1.xml")


def import_prices(wine, blcc, studies, escalation):
    book = openpyxl.Workbook()
    book.active.append(["Release Year", "Division", "Sector", "Year", "Electricity"])
    for year in range(2024, 2056):
        book.active.append([2025, "New England", "Commercial", year, 50 * (1 + escalation) ** (year - 2024)])
    book.save(studies / "prix.xlsx")
    # Forced, because one region is not a whole edition.
    assert json.loads(wine.run(blcc, "data", "import", "--json", "--force", studies / "prix.xlsx"))["imported"]


def assert_escalation(wine, blcc, escalation):
    options = "--json --release=2025 --state=MA --sector=commercial --start=2025 --years=10 --share=electricity=1"
    assert abs(json.loads(wine.run(blcc, "eerc", *options.split()))["exact_real"] - escalation) < 1e-4


def run_many(wine, blcc, studies):
    (folder := studies / "Projects [FY26]").mkdir()
    paths = [Path(shutil.copy(studies / "bâtiment nº 1.xml", folder / f"{n:03}.xml")) for n in range(220)]
    command = wine.command(blcc, "run", "--json", *paths)
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as run:
        # The unread answers fill the pipe, which keeps the workers alive to be counted.
        lines = [run.stdout.readline()]
        workers = wine.run("tasklist").count("python.exe")
        lines += run.stdout.readlines()
    answers = list(map(json.loads, lines))
    assert (run.returncode, workers) == (0, 2), (run.returncode, workers)
    assert [each.pop("file") for each in answers] == list(map(wine.name, paths))
    assert answers == [answers[0]] * len(paths)

    # By a pattern, for a reader that leaves after one line.
    command = wine.command(blcc, "run", "--json", folder / "*.xml")
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert json.loads(run.stdout.readline())["file"] == wine.name(paths[0])
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 1)


def use_libraries(wine, program):
    script = Path(shutil.copy(HERE / "packed_libraries.py", wine.drive))
    workbook = Path(shutil.copy(ROOT / "tests/data/sheets.xls", wine.drive))
    wine.run(program / "blcc-runtime" / "python.exe", "-I", "-B", script, workbook)


def run_suite(wine, blcc, checker, suite):
    """`checker` runs the command in the BLCC variable on a suite, whose files are in a folder of the same name."""
    copy = wine.drive / "suite"
    shutil.copytree(suite.with_suffix(""), copy / suite.stem, dirs_exist_ok=True)
    command = shlex.join(map(str, [sys.executable, HERE / "wine_box.py", wine.root, wine.name(blcc)]))
    subprocess.run([checker, shutil.copy(suite, copy)], env={**os.environ, "BLCC": command}, check=True)
