"""Projects and helpers for the tests."""

import json
from datetime import date
from pathlib import Path

import pytest

from blcc_desktop.cli.main import main
from blcc_desktop.data.new_study import new_study
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.files import write_atomically
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module
from blcc_desktop.model.span import Span

DATA = Path(__file__).parent / "data"
SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files are not beside the checkout")
CASES = sorted((SHARED / "cases" / "blcc5" if SHARED.is_dir() else DATA / "blcc5").glob("*.xml"))
REFERENCE_PROJECTS = [
    *CASES,
    *sorted((DATA / "traps").glob("*.xml")),
    *sorted((SHARED / "nist" / "blcc5").glob("*.xml")),
]


def example_path(module):
    """A worked study of this module. Unlike the shipped examples, these never change."""
    return DATA / "examples" / f"{module}.lcca"


def example(module):
    return open_project(example_path(module))


def save_project(project, path):
    write_atomically(Path(path), lcca.encode(project))


def study(*alternatives, module=Module.FEMP, **settings):
    """Twenty years in Ohio from April 2022, with a list of costs for each alternative."""
    settings = {"location": "Ohio", "study": Span(20), "alternatives": (), "costs": (), **settings}
    project = new_study(module, date(2022, 4, 1)).replace(**settings)
    for costs in alternatives:
        project = edits.add_alternative(project)
        for cost in costs:
            project = edits.add_cost(project, project.alternatives[-1].id, cost)
    return project


def lcc(*costs, **settings):
    return calculate(study(costs, **settings)).outcomes[0].lcc


def lccs(project):
    return [outcome.lcc for outcome in calculate(project).outcomes]


def codes(project):
    return [finding.code for finding in calculate(project).findings]


def cents(value):
    return pytest.approx(value, abs=0.005)


def upv(rate, years):
    return sum((1 + rate) ** -year for year in range(1, years + 1))


def assert_matches(expected, found, place=""):
    """Numbers to the cent, or within their own tolerance."""
    if isinstance(expected, dict) and "tolerance" in expected:
        assert found == pytest.approx(expected["value"], abs=expected["tolerance"]), place
    elif isinstance(expected, dict):
        for key, value in expected.items():
            assert_matches(value, found[key], f"{place}/{key}")
    elif isinstance(expected, list):
        for position, (value, each) in enumerate(zip(expected, found, strict=True)):
            assert_matches(value, each, f"{place}/{position}")
    else:
        assert found == (pytest.approx(expected, abs=0.01) if isinstance(expected, float) else expected), place


def blcc(capsys, *arguments, status=0):
    """Run the command. Gives its last JSON line with --json, and otherwise all that it printed."""
    try:
        result = main([str(argument) for argument in arguments])
    except SystemExit as stop:
        result = stop.code
    printed = capsys.readouterr()
    assert result == status, printed
    return json.loads(printed.out.splitlines()[-1]) if "--json" in arguments else printed.out + printed.err


def price_rows(year=2025, growth=0.01):
    """A made-up edition in ENCOST's shape, in which every price grows steadily."""
    fuels = {"Electricity": 35.0, "Natural Gas": 9.0, "Distillate Oil": 22.0}
    rows = []
    for area in ("NorthEast", "MidWest", "South", "West", "US Avg"):
        for sector in ("Residential", "Commercial", "Industrial"):
            rows.append([f"{area} {sector}", *range(year, year + 31)])
            rows += [[fuel, *(round(price * (1 + growth) ** k, 4) for k in range(31))] for fuel, price in fuels.items()]
            rows.append([])
    return rows


def as_text(rows, separator="\t"):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)
