"""The ECIP sheet is redone here from the words and figures that it prints, as a reviewer does with a calculator."""

import io
import re

import pytest
from pypdf import PdfReader

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Dollars, Module
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.schedules import Afterward, ByYear
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.render.pdf import render_pdf
from tests.portfolio.test_measures import made_of
from tests.portfolio.test_shared_dollars import measure
from tests.support import DATA, example, study


def audit_study():
    rows = [
        measure(1000, kwh=10_000),
        measure(800, therms=1000),
        measure(900, kgal=100),
        measure(1600, kwh=5000, kw=10),
    ]
    rows += [measure(2600, therms=-500, oil=1000), measure(1350, therms=1000, kgal=50, kwh=1000)]
    measures = (
        each.replace(name="Upgrade", number=f"E-{k}", facility=f"Hall {k % 2}", investment=9000, life=10 + k % 3)
        for k, each in enumerate(rows * 4)
    )
    return made_of(*(each.replace(om_savings=50) for each in measures), module=Module.ECIP)


def value(text):
    return float(re.sub("[$,%]", "", text))


def tables(project):
    blocks = build_report(calculate(project), "ecip").blocks
    return [[dict(zip(b.headers, row, strict=True)) for row in b.texts()] for b in blocks if isinstance(b, Table)]


@pytest.mark.parametrize(
    "make", [audit_study, lambda: example(Module.ECIP), lambda: open_project(DATA / "blcc5" / "ecip-01.xml")]
)
def test_the_sheet_can_be_redone_from_what_it_prints(make):
    investment, utilities, others, results, *_ = tables(make())
    yearly = once = discounted = 0
    for row in (row for row in (*utilities, *others) if row.get("Discount factor")):
        amount = value(row.get("Annual savings") or row["Savings or cost"])
        if row.get("Unit cost"):
            assert value(row["Unit cost"]) * value(row["Usage savings"]) == pytest.approx(amount, rel=2e-3)
        if dated := re.search(r", (\d+) years? after the base date", row.get("Occurrence", "")):
            assert value(row["Discount factor"]) == pytest.approx(1.03 ** -int(dated[1]), abs=1e-3)
        is_once = bool(re.search(r"\d{4}", row.get("Occurrence", "")))
        yearly, once = yearly + amount * (not is_once), once + amount * is_once
        discounted += amount * value(row["Discount factor"])
    cost = value(investment[-1]["Amount"])
    growth, years = map(float, re.match(r"([\d.]+) ×.*1/([\d.]+)", results[4]["How it is found"]).groups())
    assert not once or f"÷ the study period's {years:g} years" in results[0]["How it is found"]
    first_year = yearly + once / years
    printed = [value(list(row.values())[-1]) for row in results]
    assert printed[0:3:2] == pytest.approx([first_year, discounted], rel=5e-4)
    by_hand = [cost / first_year, discounted / cost, 100 * (growth * (discounted / cost) ** (1 / years) - 1)]
    assert [printed[1], *printed[3:]] == pytest.approx(by_hand, abs=0.011)


def test_a_sheet_made_from_measures_totals_by_fuel_on_one_page_and_lists_them_after():
    project = audit_study()
    _, utilities, _, _, measures, *_ = tables(project)
    saved = {row["Item"]: (row["Usage savings"], row["Unit"], row["Annual savings"]) for row in utilities}
    assert saved["Electricity, demand charges, for 10 years"][:2] == ("40.0", "kW")
    assert saved["Water subtotal"] == ("600.0", "kgal", "$5,400")
    assert list(measures[1].values())[:4] == ["E-1 Upgrade (Hall 1)", "11 years", "$9,000", "$850"]
    first, second, *_ = (
        p.extract_text() for p in PdfReader(io.BytesIO(render_pdf(build_report(calculate(project), "ecip")))).pages
    )
    assert ["Reviewed by" in first, "E-1 Upgrade" in first] == [True, False]
    assert ["E-1 Upgrade" in second, "life-cycle cost analysis summary" in second] == [True, False]


RISING_RATE = ByYear(field="demand_rate", values=(10, 20), dollars=Dollars.CONSTANT, afterward=Afterward.HOLD)


@pytest.mark.parametrize("how", [{"by_year": (RISING_RATE,)}, {"interval": Span(months=1), "demand_months": 1}])
def test_the_kw_saved_do_not_depend_on_how_demand_is_billed(how):
    project = study([Energy(demand_kw=100, demand_rate=10, **how)], module=Module.ECIP)
    (row,) = (row for table in tables(project) for row in table if row.get("Unit") == "kW")
    assert value(row["Usage savings"]) == 100
