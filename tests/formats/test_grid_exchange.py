"""The grid's cells, and their trip through a spreadsheet."""

import random

import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Dollars, Fuel, Module, Unit
from blcc_desktop.model.costs import Capital, Energy, OneOff, Yearly
from blcc_desktop.model.findings import InputError, StudyError
from blcc_desktop.model.schedules import ByYear, Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.ui.editors.grid import exchange
from blcc_desktop.ui.editors.grid.sheet import Sheet
from tests.support import DATA, cents, example, lccs, study, upv
from tests.test_fuzzing import ROUNDS, mutated

TABLE = """\
Cost;Kind;Amount;Old;New;When;Life;Source
Boiler;Capital component;;;50k;;20 years;Quote, March 2022
Heat;Natural gas;Energy used, MMBtu a year;900;700;;;Bills
Heat;Natural gas;Price;8;8;2% real;;
Service;Yearly OM&R;;1000;;years 3 to 12;;
Overhaul;One-off OM&R;;2000;;year 5;;
Overhaul;One-off OM&R;;3000;;June 1, 2032;;"""


def cells(text):
    return [line.split(";") for line in text.splitlines()]


def pasted(project, rows, top=0, left=0):
    sheet = Sheet(project)
    exchange.paste(sheet, top, left, cells(rows) if isinstance(rows, str) else rows)
    return sheet.project


@pytest.mark.parametrize("project", [*map(example, Module), open_project(DATA / "formats" / "project-1.lcca")])
def test_a_copy_pasted_back_changes_nothing(project):
    assert pasted(project, exchange.copy_all(Sheet(project))) == project


def test_a_table_with_its_header_fills_a_new_study_and_copies_to_another():
    project = pasted(study([]), f"Boiler study\n\n{TABLE}")
    assert [each.name for each in project.alternatives] == ["Old", "New"]
    heat, service, first, second = project.costs_of(project.alternatives[0])
    assert (heat.fuel, heat.unit, heat.escalation) == (Fuel.NATURAL_GAS, Unit.MMBTU, Escalation.steady(0.02))
    assert (service.start, service.duration, first.start, second.start) == (Span(2), Span(10), Span(5), Span(10, 2))
    boiler = project.costs_of(project.alternatives[1])[0]
    assert (boiler.life, boiler.source.date) == (Span(20), "2022-03")
    assert lccs(project)[1] == cents(50_000 + 5600 * upv(1.03 / 1.02 - 1, 20))
    copy = exchange.copy_all(Sheet(project))
    assert exchange.copy_all(Sheet(pasted(study([]), copy))) == copy


def test_edits_find_their_cost_when_rows_and_columns_are_moved():
    project = pasted(study([]), TABLE)
    header, *rows = exchange.copy_all(Sheet(project))
    rows[-2][3] = "3500"
    moved = [[*row[:3], *reversed(row[3:])] for row in (header, *reversed(rows))]
    assert pasted(project, moved) == edits.change(project, project.costs[-1].id, amount=3500)


def test_a_pasted_one_off_cost_waits_for_its_date():
    project = pasted(study([], []), "Permit;One-off OM&R;;;2k\nRoof;Replacement;Cost;9000")
    with pytest.raises(StudyError, match="“Permit” in “Alternative 2” has no date") as refusal:
        calculate(project)
    assert [finding.code for finding in refusal.value.findings].count("no-date") == 2
    dated = pasted(project, "Permit;One-off OM&R;;;2k;year 0\nRoof;Replacement;Cost;9000;;year 10")
    assert lccs(dated) == cents([9000 / 1.03**10, 2000])


def test_rows_of_cost_kind_and_amounts_leave_the_rest_alone():
    project = study([OneOff(name="Roof", amount=1, start=Span(5)), Energy(name="Power", quantity=1, price=0.1)])
    after = pasted(project, "roof;One-off OM&R;Amount;7\nPower;Energy;Demand charges, a year;$1,200")
    assert after.costs == (project.costs[0].replace(amount=7), project.costs[1].replace(demand_charge=1200))


def test_a_working_and_a_long_figure_outlast_the_trip():
    project = pasted(study([]), "Upkeep;Yearly OM&R;;1000/3")
    assert pasted(project, "Upkeep;Yearly OM&R;;333.3333333") == project
    assert project.costs[0].workings[0].text == "1000/3"


def test_what_a_spreadsheet_would_respell_is_copied_in_a_form_that_it_keeps():
    project = pasted(study([]), "Fee;One-off OM&R;;$0.0825;June 1, 2032;;March 2026")
    copy = exchange.copy_all(Sheet(project))
    assert [row[3:] for row in copy[1:]] == [["0.0825", "(March 2026)"], ["On June 1, 2032", ""]]
    assert pasted(project, copy) == project


def test_amounts_by_year_outlast_the_trip_and_stay_with_their_own_cost():
    lease = Yearly(name="Lease", amount=5, by_year=(ByYear(field="amount", values=(5, 6), dollars=Dollars.CONSTANT),))
    project = study([lease], [])
    copy = exchange.copy_all(Sheet(project))
    assert copy[1][3] == "By year"
    copy[1][4] = "9"
    assert lccs(pasted(project, copy)) == cents([5 / 1.03 + 6 / 1.03**2, 9 * upv(0.03, 20)])


def test_each_alternative_may_have_its_own_life():
    project = study([Capital(name="Lamps", amount=1, life=Span(5))], [Capital(name="Lamps", amount=2, life=Span(9))])
    assert exchange.copy_all(Sheet(project))[2][2:5] == ["Life", "5 years", "9 years"]
    assert [cost.life for cost in pasted(project, [["5", "12"]], top=1, left=3).costs] == [Span(5), Span(12)]
    assert [cost.life for cost in pasted(project, "Lamps;Capital component;;1;2;;6 | 7").costs] == [Span(6), Span(7)]


def test_replacements_suppliers_and_falling_output_copy_to_a_new_study_at_the_same_cost():
    project = pasted(
        study([]),
        """\
Cost;Kind;Amount;Old;New
Pump;Capital component;;900;1200
Pump;Capital component;Life;8;12
Pump;Capital component;Bought again;700;none
Pump;Capital component;Residual value;none;10%
Fan;Existing equipment;Remaining life;4;
Fan;Existing equipment;Cost of what replaces it;500;
Power;Electricity;;1000;0
Power;Electricity;Price;0.1;
Power;Electricity;Price change;inflation;
PPA;Electricity, own price;;;1000
PPA;Electricity, own price;Price;;0.08
PPA;Electricity, own price;Price change;;1% real
PPA;Electricity, own price;Output falls;;2%""",
    )
    old = 900 + 700 / 1.03**8 + 700 / 1.03**16 + 500 / 1.03**4 + 100 * upv(0.03, 20)
    new = 1200 - 120 / 1.03**12 + sum(80 * 0.98 ** (k - 1) * (1.01 / 1.03) ** k for k in range(1, 21))
    assert lccs(project) == cents([old, new])
    assert lccs(pasted(study([]), exchange.copy_all(Sheet(project)))) == cents([old, new])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Permit;One-off OM&R;;1;2;12", "more amounts than there are alternatives"),
        ("Power;Electricity;Price;0.1;0.2", "gives the site two prices"),
        ("Permit;Fee;;1", "must be a kind of cost"),
        ("Upkeep;Yearly OM&R;Price;1", "must be empty or one of: Amount, a year"),
        ("Upkeep;Yearly OM&R;;1;2", "two amounts for a cost that the alternatives share"),
        ("Lease;Yearly OM&R;;1;;soon", "Pasted row 1: When: “soon” is not a time"),
        ("Lease;Yearly OM&R;;1;;;5 years", "Life does not apply"),
        ("Cost;Kind;Amount;Alternative 1;Alternatve 2", "no alternative named “Alternatve 2”"),
    ],
)
def test_a_doubtful_paste_is_refused(rows, words):
    project = study([Yearly(name="Upkeep", amount=5)], [])
    with pytest.raises(InputError, match=words):
        pasted(edits.share_cost(project, project.alternatives[1].id, project.costs[0].id), rows)


def test_a_damaged_table_is_refused_or_gives_a_study_that_saves():
    accepted = 0
    for seed in range(ROUNDS):
        try:
            project = pasted(study([]), mutated(TABLE.encode(), random.Random(seed)).decode("latin-1"))
        except InputError:
            continue
        accepted += 1
        assert lcca.decode(lcca.encode(project).decode()) == project
    assert 0 < accepted < ROUNDS


@pytest.mark.parametrize(
    ("words", "unit"),
    [
        ("therm", Unit.THERM),
        ("cubic meters", Unit.CUBIC_METER),
        ("Cubic Foot", Unit.CUBIC_FOOT),
        ("cubic feet", Unit.CUBIC_FOOT),
    ],
)
def test_a_unit_may_be_singular_or_plural(words, unit):
    (heat,) = pasted(study([]), f"Heat;Natural gas;Energy used, {words} a year;900").costs
    assert (heat.unit, heat.quantity) == (unit, 900)
