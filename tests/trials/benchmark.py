"""Measure the figures in docs/performance.md.

    python tests/trials/benchmark.py [--only WORD]

It needs the reference files beside the checkout, and Linux for the memory figures.
"""

import argparse
import itertools
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from blcc_desktop.data.new_study import new_study
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.risk.monte_carlo import simulate
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Capital, Energy, OneOff, Replacement, Yearly
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.project import Alternative
from blcc_desktop.model.span import Span
from blcc_desktop.reviewing import reviewed

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
SAMPLES = SHARED / "nist" / "blcc5"
SAMPLE, ECIP, LARGE = SAMPLES / "MilconFEMP.xml", SAMPLES / "MilconECIP.xml", SHARED / "cases" / "speed" / "large.xml"
EXAMPLE = ROOT / "resources" / "examples" / "femp.lcca"
BLCC = [sys.executable, "-m", "blcc_desktop.cli"]
DAYS = itertools.cycle(range(1, 28))
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
START_AND_QUIT = """
import os
from PySide6.QtWidgets import QApplication
from blcc_desktop.ui.shell import file_actions
from blcc_desktop.ui import startup
file_actions.FileActions.start_up = lambda *_: (QApplication.processEvents(), os._exit(0))
startup.main()
"""


def median(work, runs):
    """After one run to warm up."""
    times = []
    for _ in range(runs + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def process(*command, runs=7):
    """The time and peak memory of a whole process. A small parent starts it, as it inherits its parent's peak."""
    measured = [
        subprocess.run([sys.executable, "-S", "-c", MEASURE, *map(str, command)], capture_output=True, check=True)
        for _ in range(runs + 1)
    ]
    times, peaks = zip(*(map(float, each.stdout.split()) for each in measured[1:]), strict=True)
    return f"{statistics.median(times):.2f} s, {max(peaks) / 1024:.0f} MB"


def renamed(project):
    return edits.change(project, project.costs[0].id, name="x")


def redated(project):
    """Each time to another date, so that nothing laid out before can serve."""
    return project.replace(base_date=project.base_date + timedelta(next(DAYS)))


def recalculation(edit, *paths):
    def slowest(project):
        return median(lambda: calculate(edit(project)), 15)

    return f"{1000 * max(slowest(open_project(path)) for path in paths):.1f} ms"


def keystroke(path):
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QLineEdit

    from blcc_desktop.model.findings import Place
    from blcc_desktop.ui.app import prepare
    from blcc_desktop.ui.settings import Settings
    from blcc_desktop.ui.shell.window import MainWindow

    if not (app := QApplication.instance()):
        prepare(app := QApplication([]), Settings())
    window = MainWindow(Settings())
    window.show()
    window.files.open(path)
    app.processEvents()
    cost = next(cost for cost in window.document.project.costs if getattr(cost, "amount", 0))
    window.view.go_to(Place(cost.id, "amount"))
    box = window.findChild(QLineEdit, "amount")

    def type_one():
        box.selectAll()
        QTest.keyClicks(box, "7" if box.text() != "7" else "8")
        app.processEvents()

    found = f"{1000 * median(type_one, 21):.0f} ms"
    window.files.adopt(None)
    return found


def measures(folder, count):
    rng = random.Random(1)
    lines = ["Measure,Investment,Life,State,Sector,Fuel,Energy saved,Unit,Unit price,O&M savings"]
    for k in range(count):
        cost, life, state = rng.randint(20_000, 400_000), rng.choice([10, 15, 20, 25]), rng.choice(["OH", "VA", "AZ"])
        lines.append(f"M{k},{cost},{life},{state},Commercial,Electricity,{cost * rng.uniform(0.4, 2):.0f},kWh,0.11,0")
    (folder / f"{count}.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder / f"{count}.csv"


def studies(folder, count):
    """Copies of the six examples and of BLCC 5.3's samples, each of ours with its own name and amounts."""
    (inbox := folder / "inbox").mkdir(exist_ok=True)
    sources = itertools.cycle([*sorted(EXAMPLE.parent.glob("*.lcca")), SAMPLE, ECIP])
    for k, source in zip(range(count), sources, strict=False):
        if source.suffix == ".xml":
            text = source.read_text("cp1252").replace("<Name>", f"<Name>{k} ", 1)
            (inbox / f"{k}.xml").write_text(text, "cp1252")
            continue
        project = open_project(source)
        costs = (c.replace(amount=(1 + k / 5000) * c.amount) if hasattr(c, "amount") else c for c in project.costs)
        (inbox / f"{k}.lcca").write_bytes(lcca.encode(project.replace(name=f"Study {k}", costs=tuple(costs))))
    return inbox


def revised(folder):
    """The large study with another rate, and every amount changed."""
    project = open_project(LARGE)
    costs = (cost.replace(amount=1.1 * cost.amount) if hasattr(cost, "amount") else cost for cost in project.costs)
    (folder / "revised.lcca").write_bytes(lcca.encode(project.replace(discount_rate=0.05, costs=tuple(costs))))
    return folder / "revised.lcca"


def many_costs(folder, count):
    """Two alternatives that share this many costs between them, of five kinds."""
    kinds = (
        lambda k: Capital(amount=1000 + k, life=Span(15)),
        lambda k: Replacement(amount=500 + k, start=Span(1 + k % 20), life=Span(10)),
        lambda k: Energy(quantity=1000 + k, price=0.1),
        lambda k: Yearly(amount=10 + k),
        lambda k: OneOff(amount=1 + k, start=Span(1 + k % 20)),
    )
    costs = tuple(kinds[k % 5](k).replace(id=10 + k, name=f"Cost {k}") for k in range(count))
    halves = (costs[: count // 2], costs[count // 2 :])
    alternatives = tuple(Alternative(id=k, costs=tuple(c.id for c in half)) for k, half in enumerate(halves, 1))
    project = new_study(Module.FEMP, date(2022, 4, 1)).replace(location="Ohio", costs=costs, alternatives=alternatives)
    (folder / f"{count}.lcca").write_bytes(lcca.encode(project))
    return folder / f"{count}.lcca"


def preview():
    """The wait from choosing Reports to the first page, once the idle window has loaded its libraries."""
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    from blcc_desktop.ui.app import prepare
    from blcc_desktop.ui.settings import Settings
    from blcc_desktop.ui.widgets.chart_view import preload

    if not QApplication.instance():
        prepare(QApplication([]), Settings())
    results = reviewed(open_project(EXAMPLE))
    preload()
    time.sleep(3)
    start = time.perf_counter()
    from blcc_desktop.ui.reporting.report_dialog import ReportDialog

    dialog, waiting = ReportDialog(None, results, "", "full"), QEventLoop()
    dialog.previewed.connect(waiting.quit)
    dialog.show()
    waiting.exec()
    QApplication.processEvents()
    return f"{time.perf_counter() - start:.2f} s"


def benchmarks(folder):
    huge = folder / "huge.xml"
    tenfold = re.sub(r"(?s)<Alternative>.*</Alternative>", lambda match: match[0] * 10, LARGE.read_text("cp1252"))
    huge.write_text(tenfold, encoding="cp1252")
    many = (sorted((SHARED / "cases" / "blcc5").glob("*.xml")) * 9)[:600]
    spreads = ["--json", "--seed=1", "--spread=0.25", "--rate-spread=0.01"]
    uncertain = calculate(open_project(SAMPLE).replace(risk=Risk(spread=0.25, rate_spread=0.01, draws=100_000)))
    screen = [*BLCC, "screen", "--json", "--release=2022"]

    def full_report(count, suffix):
        return lambda: process(*BLCC, "report", many_costs(folder, count), "-o", folder / f"a{suffix}", runs=1)

    return {
        "Preview of the FEMP example": preview,
        "Start to a usable window": lambda: process(sys.executable, "-c", START_AND_QUIT),
        "blcc run, one sample": lambda: process(*BLCC, "run", "--json", SAMPLE),
        "blcc run, 825 items": lambda: process(*BLCC, "run", "--json", LARGE),
        "blcc run, 600 projects": lambda: process(*BLCC, "run", "--json", *many, runs=5),
        "blcc run, 8,250 items": lambda: process(*BLCC, "run", "--json", huge, runs=5),
        "blcc compare, 825 items": lambda: process(*BLCC, "compare", "--json", LARGE, revised(folder), runs=5),
        "ECIP PDF": lambda: process(*BLCC, "report", ECIP, "--kind=ecip", "-o", folder / "a.pdf"),
        "Full PDF of a sample": lambda: process(*BLCC, "report", SAMPLE, "-o", folder / "a.pdf", runs=5),
        "Full PDF of the FEMP example": lambda: process(*BLCC, "report", EXAMPLE, "-o", folder / "a.pdf", runs=5),
        "Full HTML, 825 items": lambda: process(*BLCC, "report", LARGE, "-o", folder / "a.html", runs=3),
        "Full PDF, 825 items": lambda: process(*BLCC, "report", LARGE, "-o", folder / "a.pdf", runs=3),
        **{f"Full {kind}, {n:,} costs": full_report(n, kind) for kind in (".pdf", ".xlsx") for n in (1000, 10_000)},
        "100,000 draws, whole process": lambda: process(*BLCC, "risk", SAMPLE, "--draws=100000", *spreads),
        "100,000 draws, simulation alone": lambda: f"{median(lambda: simulate(uncertain), 5):.2f} s",
        "1,000,000 draws": lambda: process(*BLCC, "risk", SAMPLE, "--draws=1000000", *spreads, runs=1),
        "Rank 10,000 measures": lambda: process(*screen, measures(folder, 10_000), runs=3),
        "Optimise 1,000 measures": lambda: process(*screen, "--budget=40M", measures(folder, 1000), runs=3),
        "Review 500 studies": lambda: process(*BLCC, "review", "--json", "--budget=50M", studies(folder, 500), runs=3),
        "Recalculate, slowest sample": lambda: recalculation(renamed, *SAMPLES.glob("*.xml")),
        "Recalculate, 825 items": lambda: recalculation(renamed, LARGE),
        "New dates, slowest sample": lambda: recalculation(redated, *SAMPLES.glob("*.xml")),
        "New dates, 825 items": lambda: recalculation(redated, LARGE),
        "Keystroke, a sample": lambda: keystroke(SAMPLE),
        "Keystroke, 825 items": lambda: keystroke(LARGE),
        "Keystroke, 8,250 items": lambda: keystroke(huge),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="")
    wanted = parser.parse_args().only.lower()
    with tempfile.TemporaryDirectory() as scratch:
        # An installed program has its bytecode compiled.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.update(BLCC_DATA_DIR=scratch, QT_QPA_PLATFORM=os.environ.get("QT_QPA_PLATFORM", "offscreen"))
        for name, measure in benchmarks(Path(scratch)).items():
            if wanted in name.lower():
                print(f"{name:34} {measure()}", flush=True)
