"""Each rule's check, the suggested study period, and justifications."""

from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from blcc_desktop.data.new_study import new_study
from blcc_desktop.data.sources import inputs_of
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.curves import projected_rates
from blcc_desktop.engine.review.context import weighed_inputs
from blcc_desktop.engine.review.study_period import suggested_period
from blcc_desktop.fields.costs import cost_fields
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Dollars, Fuel, Module, Request, Unit
from blcc_desktop.model.costs import Capital, ContractPayment, Energy, Financing, Investment, Replacement, Yearly
from blcc_desktop.model.findings import justified
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.record import Source
from blcc_desktop.model.schedules import ByYear, Escalation, RateStep
from blcc_desktop.model.span import Span
from blcc_desktop.reports.answer import answer
from blcc_desktop.reports.document import Tone
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.sections.summary import verdict
from tests.support import codes, example, save_project, study

OLD = Energy(name="Lighting", quantity=500_000, price=0.1)
NEW = OLD.replace(quantity=200_000)
LEDS = Capital(name="LED fixtures", amount=100_000, life=Span(20))
SIX = Escalation.steady(0.06)
QUOTE = Source("Letter from the utility", "2022-03")
TODAY = date(2026, 12, 21)


def lighting(*more, leds=LEDS, energy=None, **settings):
    changes = energy or {}
    return study([OLD.replace(**changes)], [leds, NEW.replace(**changes), *more], **settings)


def check(project, rule):
    return next(each for each in calculate(project).checks if each.rule == rule)


def statuses(project):
    return {each["rule"]: each["status"] for each in answer(calculate(project))["checks"]}


def test_an_ordinary_study_has_three_things_to_confirm_and_no_warning():
    assert statuses(lighting()) == {
        "436.14(a)": "met",
        "436.14(b)": "met",
        "436.14(c)": "confirm",
        "436.14(d)": "met",
        "436.14(e)": "confirm",
        "436.15": "confirm",
        "436.18(c)": "met",
    }
    assert codes(lighting()) == []


@pytest.mark.parametrize("module", Module)
def test_a_new_study_breaks_no_rule(module):
    project = new_study(module, TODAY)
    assert "not-met" not in statuses(project).values()
    assert "checklist" not in codes(project)


@pytest.mark.parametrize("module", [Module.OMB, Module.MILCON_NON_ENERGY])
def test_the_energy_rules_are_not_applied_to_other_modules(module):
    project = lighting(energy={"escalation": SIX}, module=module, study=Span(50))
    assert statuses(project) == {"OMB A-94": "met", "OMB A-94, 9.c": "confirm", "Good practice": "confirm"}
    assert statuses(project.replace(discount_rate=0.05))["OMB A-94"] == "not-met"


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({"discount_rate": 0.03}, "met"),
        ({"discount_rate": 0.02}, "not-met"),
        ({"discount_rate": 0.0304}, "confirm"),
        ({"dollars": Dollars.CURRENT, "inflation": 0.05}, "confirm"),
        ({"base_date": date(2026, 4, 1)}, "confirm"),
    ],
)
def test_the_discount_rate(settings, status):
    assert check(lighting(**settings), "436.14(a)").status == status


def test_own_escalation_needs_a_source_and_is_never_met():
    project = lighting(energy={"escalation": SIX})
    found = check(project, "436.14(b)")
    assert found.status == "not-met"
    assert "electricity 6% a year (DOE " in found.message
    assert codes(project) == ["checklist"]
    # One source serves every cost that has the same rate.
    sourced = edits.change(project, project.costs[-1].id, escalation_source=QUOTE)
    assert check(sourced, "436.14(b)").status == "confirm"
    assert codes(sourced) == []
    other = edits.change(sourced, project.costs[0].id, escalation=Escalation.steady(0.07))
    assert check(other, "436.14(b)").status == "not-met"


def test_the_source_of_the_sites_escalation_does_not_cover_a_costs_own():
    project = edits.change_site_price(lighting(energy={"follows_site": True}), Fuel.ELECTRICITY, escalation=SIX)
    own = edits.change(project, project.costs[-1].id, escalation=Escalation.steady(0.01))
    for each, status in ((project, "confirm"), (own, "not-met")):
        assert (
            check(edits.change_site_price(each, Fuel.ELECTRICITY, escalation_source=QUOTE), "436.14(b)").status
            == status
        )


def test_prices_by_year_are_own_escalation():
    prices = ByYear(field="price", values=(0.1, 0.2, 0.3), dollars=Dollars.CONSTANT)
    assert check(lighting(energy={"by_year": (prices,)}), "436.14(b)").status == "not-met"


def test_a_copy_of_the_projection_is_met_and_an_old_edition_or_unprojected_fuel_is_to_confirm():
    rates = projected_rates(calculate(lighting()).streams.curves.series(OLD))
    copied = Escalation(tuple(RateStep(Span(1), round(rate, 5)) for rate in rates))
    assert check(lighting(energy={"escalation": copied}), "436.14(b)").status == "met"
    assert check(lighting(base_date=date(2026, 4, 1)), "436.14(b)").status == "confirm"
    steam = {"fuel": Fuel.STEAM, "unit": Unit.MMBTU, "price": 20, "escalation": Escalation()}
    assert check(lighting(energy=steam), "436.14(b)").status == "confirm"


def test_a_quantity_with_no_price_is_named():
    assert "electricity with no price" in check(lighting(energy={"price": 0}), "436.14(c)").message


AGAIN = Replacement(amount=100_000, start=Span(20), component=LEDS.name)
WIRING = Capital(name="Wiring", amount=2_000, life=Span(40))


@pytest.mark.parametrize(
    ("more", "life", "years", "status"),
    [
        ((), Span(20), 40, "not-met"),
        ((AGAIN,), Span(20), 40, "not-met"),
        ((AGAIN, WIRING), Span(20), 40, "not-met"),
        ((), Span(), 40, "not-met"),
        ((), None, 40, "not-met"),
        ((), Span(), 20, "confirm"),
        ((), Span(20), 15, "confirm"),
        ((), Span(60), 40, "met"),
        ((), Span(60), 41, "not-met"),
    ],
)
def test_the_study_period_of_a_retrofit(more, life, years, status):
    project = lighting(*more, leds=LEDS.replace(life=life), study=Span(years), new_building=False)
    assert check(project, "436.14(d)").status == status
    assert status != "not-met" or {"checklist", "module-limit"} & set(codes(project))


def test_a_long_life_needs_a_source():
    stretched = LEDS.replace(life=Span(40))
    assert codes(lighting(leds=stretched, study=Span(40))) == ["checklist"]
    assert codes(lighting(leds=stretched.replace(life_source=QUOTE), study=Span(40))) == []


def test_an_ecip_study_stretched_to_40_years():
    project = example("ecip").with_service_period(Span(40))
    investment = next(cost for cost in project.costs if isinstance(cost, Investment))
    assert "its source gives 20 years" in check(project, "436.14(d)").statement
    assert check(edits.change(project, investment.id, life_source=Source()), "436.14(d)").status == "not-met"
    assert check(edits.change(project, investment.id, life_source=QUOTE), "436.14(d)").status == "confirm"


@pytest.mark.parametrize(
    ("years", "replaced", "status"),
    [(15, True, "met"), (30, True, "met"), (15, False, "not-met"), (40, True, "not-met")],
)
def test_exclusive_alternatives_take_the_longest_life_or_the_common_multiple(years, replaced, status):
    def design(life):
        again = Replacement(amount=1000, start=Span(life), repeat=Span(life))
        return [Capital(amount=1000, life=Span(life)), *([again] if replaced else [])]

    assert check(study(design(10), design(15), study=Span(years), new_building=False), "436.14(d)").status == status


def test_the_suggested_period_counts_from_the_service_date_and_ignores_what_is_already_owned():
    existing = Capital(name="Old fixtures", life=Span(40))
    project = study([existing, OLD], [LEDS, NEW], construction=Span(1, 6), study=Span(30))
    project = project.with_service_period(suggested_period(project).service)
    assert project.study == Span(21, 6)
    assert check(project, "436.14(d)").status == "met"
    assert suggested_period(lighting(leds=LEDS.replace(life=Span(60)))).service == Span(40)
    assert suggested_period(lighting(leds=LEDS.replace(life=Span()))) is None


def test_the_inputs_that_matter_most():
    project = lighting(Yearly(name="Cleaning", amount=50))
    inputs = weighed_inputs(calculate(project))
    assert [(each.input.cost.name, each.is_key) for each in inputs[-2:]] == [(LEDS.name, True), ("Cleaning", False)]
    for each in inputs[:-1]:
        assert check(project, "436.15").status == "confirm"
        project = edits.change(project, each.input.cost.id, **{each.input.field: QUOTE})
    assert check(project, "436.15").status == "met"


def test_a_project_that_loses_money_is_not_cost_effective():
    assert check(lighting(leds=LEDS.replace(amount=900_000)), "436.18(c)").status == "not-met"


def test_varying_what_the_regulation_fixes():
    assert "436.24" not in statuses(lighting(risk=Risk(spread=0.1)))
    assert statuses(lighting(risk=Risk(rate_spread=0.01)))["436.24"] == "confirm"


LOAN = Financing(amount=100_000, rate=0.05, guarantee=0.9)


@pytest.mark.parametrize(
    ("contract", "length", "savings"),
    [
        (LOAN, "met", "met"),
        (LOAN.replace(guarantee=0.2), "met", "not-met"),
        (LOAN.replace(guarantee=1.0), "met", "confirm"),
        (LOAN.replace(term=Span(26)), "not-met", "confirm"),
        (ContractPayment(amount=10_000, duration=Span(15)), "met", "confirm"),
        (ContractPayment(amount=90_000, duration=Span(30)), "not-met", "not-met"),
        (ContractPayment(amount=10_000), "confirm", "confirm"),
    ],
)
def test_contracts(contract, length, savings):
    found = statuses(study([OLD], [NEW, contract], module=Module.FINANCED))
    assert (found["436.34(a)"], found["436.36(b)"]) == (length, savings)


def test_an_ercip_request():
    project = example("ecip")
    given = dict.fromkeys(("installation", "scope", "mission_assurance", "critical_functions"), "Given")
    report = project.report.replace(request=Request.RESILIENCE, original_cost=1, vulnerabilities="", **given)
    found = check(project.replace(report=report), "10 USC 2914")
    assert (found.status, found.links[0].place.field) == ("not-met", "vulnerabilities")
    assert check(project.replace(report=report.replace(vulnerabilities="Storms")), "10 USC 2914").status == "met"


def test_a_justification_is_saved_changes_no_status_and_is_flagged_when_its_figures_change(tmp_path):
    project = lighting(energy={"escalation": SIX})
    save_project(
        justified(project, check(project, "436.14(b)"), "Agreed with the reviewer", TODAY), tmp_path / "a.lcca"
    )
    project = open_project(tmp_path / "a.lcca")

    def printed(project):
        found = answer(calculate(project))["checks"][1]
        return found["status"], found["justification"]["is_stale"], "stale-justification" in codes(project)

    assert printed(project) == ("not-met", False, False)
    assert printed(edits.change(project, project.costs[0].id, name="Lamps", quantity=6e5)) == ("not-met", False, False)
    faster = edits.change(project, project.costs[0].id, escalation=Escalation.steady(0.060001))
    assert printed(faster) == ("not-met", True, True)


def test_the_verdict_is_not_clean_while_a_rule_is_not_met_even_with_a_justification():
    project = lighting(study=Span(40))
    project = justified(project, check(project, "436.14(d)"), "The owner asked for it", TODAY)
    assert verdict(calculate(lighting())).tone is Tone.GOOD
    found = verdict(calculate(project))
    assert found.tone is Tone.CAUTION
    assert "does not meet 436.14(d)" in found.text


@pytest.mark.parametrize("module", Module)
def test_each_link_to_a_cost_names_one_of_its_fields(module):
    project = example(module)
    unsourced = [cost.replace(**{each.field: Source() for each in inputs_of(cost)}) for cost in project.costs]
    checks = calculate(project.replace(costs=tuple(unsourced))).checks
    places = [link.place for each in checks for link in each.links if link.place.item and link.place.field]
    assert places
    for place in places:
        assert place.field in [f.name for group in cost_fields(project, project.cost(place.item)) for f in group.fields]


def pages_of(project, kind):
    pdf = PdfReader(BytesIO(render(build_report(calculate(project), kind), ".pdf")))
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


@pytest.mark.parametrize("module", Module)
def test_each_examples_checklist_is_one_page_and_breaks_no_rule(module):
    (page,) = pages_of(example(module), "checklist")
    assert all(rule in page for rule in statuses(example(module)))
    assert "Not met" not in page
    assert "Out of date" not in page
    assert "No source is given" not in page


def test_reports_print_a_justification_and_say_when_it_is_out_of_date():
    project = lighting(energy={"escalation": SIX}, study=Span(40), discount_rate=0.01)
    project = justified(project, check(project, "436.14(d)"), "Asked for by <b>the owner</b>", TODAY)
    (page,) = pages_of(project, "checklist")
    assert "Asked for by <b>the owner</b>" in page
    assert "Out of date" not in page
    full = " ".join(pages_of(project.replace(study=Span(39)), "full"))
    for words in (
        "Out of date",
        "Asked for by",
        "436.18(b)",
        "have no source: Quantity of “Lighting”",
        "No source is given",
    ):
        assert words in full
