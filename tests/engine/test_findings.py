"""Findings with a price and a fix. The expected prices are closed formulas."""

from datetime import date

import pytest

from blcc_desktop.data import starting_points
from blcc_desktop.data.library import data_for
from blcc_desktop.data.new_study import new_study
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.review.pricing import MOST_PRICED
from blcc_desktop.formats import lcca
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Dollars, Fuel, Module, Request, Residual, Unit
from blcc_desktop.model.costs import Capital, Energy, Investment, Replacement, Water, Yearly
from blcc_desktop.model.findings import Severity
from blcc_desktop.model.record import Source
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.reports.answer import answer
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.sections.summary import verdict
from blcc_desktop.reviewing import reviewed
from tests.reports.test_reports import text_of
from tests.support import cents, codes, lccs, study, upv

BUILDING = Capital(name="Building", amount=52e6, life=Span(50))
LEASE_OR_BUY = study([Yearly(name="Rent", amount=2.4e6)], [BUILDING], module=Module.OMB, discount_rate=0.02)
PLANT = Capital(name="Plant", amount=200_000, life=Span(10))
AGAIN = Replacement(name="New plant", amount=200_000, start=Span(10), life=Span(10), component="Plant")
POWER = Energy(name="Electricity", quantity=800_000, price=0.104, escalation=NO_ESCALATION)


def found(project, code):
    (finding,) = [each for each in reviewed(project).findings if each.code == code]
    return finding


def check(project, rule):
    return next(each for each in reviewed(project).checks if each.rule == rule)


def printed(project, kind="full"):
    return " ".join(text_of(render(build_report(reviewed(project), kind), ".html"), ".html").split())


def spv(year):
    return 1.03**-year


def test_an_unused_life_is_priced_and_stands_in_the_verdict():
    finding = found(LEASE_OR_BUY, "unused-life")
    assert finding.price[:2] == (cents(-52e6 * 30 / 50 / 1.02**20), True)
    assert reviewed(LEASE_OR_BUY).findings[0].code == "unused-life"
    words = "“Alternative 2” costs $20,996,706 less and wins."
    assert words in verdict(reviewed(LEASE_OR_BUY)).text and words in printed(LEASE_OR_BUY)
    fixed = finding.fix.apply(LEASE_OR_BUY)
    assert lccs(fixed)[1] - lccs(LEASE_OR_BUY)[1] == cents(finding.price.effect)
    assert "unused-life" not in codes(fixed)


def test_an_answer_is_saved_and_printed_with_the_assumptions():
    answered = found(LEASE_OR_BUY, "unused-life").answer.apply(LEASE_OR_BUY)
    reopened = lcca.decode(lcca.encode(answered).decode())
    assert "unused-life" not in codes(reopened) and lccs(reopened) == lccs(LEASE_OR_BUY)
    assert "entered on purpose: “Building” in “Alternative 2” has 30 years left" in printed(reopened)


@pytest.mark.parametrize(
    ("more", "effect"),
    [
        ((), 200_000 * (spv(10) + spv(20) - spv(25) / 2)),
        ((AGAIN,), 200_000 * (spv(20) - spv(25) / 2)),
        ((AGAIN.replace(component=""),), 200_000 * (spv(20) - spv(25) / 2)),
        ((AGAIN.replace(life=Span()),), 200_000 * (spv(20) - spv(25) / 2)),
        ((AGAIN.replace(amount=500),), 200_000 * (spv(10) + spv(20) - spv(25) / 2)),
        ((AGAIN.replace(start=Span(26)),), 200_000 * (spv(10) + spv(20) - spv(25) / 2)),
    ],
    ids=["none", "one that wears out", "one of no component", "one with no life", "a part", "one after the study"],
)
def test_a_replacement_must_last_to_the_end(more, effect):
    project = study([Capital(amount=1e6, life=Span(25))], [PLANT, *more], study=Span(25))
    finding = found(project, "missing-replacement")
    assert finding.price.effect == cents(effect)
    assert check(project, "436.14(d)").status == "not-met"
    fixed = finding.fix.apply(project)
    assert lccs(fixed)[1] - lccs(project)[1] == cents(effect)
    assert check(fixed, "436.14(d)").status == "met"
    assert not {"missing-replacement", "unused-life"} & set(codes(fixed))


def test_one_replacement_of_no_component_does_not_stand_for_two():
    chiller = PLANT.replace(name="Chiller", amount=90_000)
    project = study([PLANT, chiller, AGAIN.replace(component="")])
    assert "“Chiller”" in found(project, "missing-replacement").statement
    assert "missing-replacement" not in codes(study([PLANT, chiller, AGAIN.replace(component="", amount=290_000)]))


def test_a_shared_asset_is_bought_again_only_where_it_is_not_already():
    project = study([PLANT], [AGAIN])
    project = edits.share_cost(project, project.alternatives[1].id, project.costs[0].id)
    fixed = found(project, "missing-replacement").fix.apply(project)
    assert lccs(fixed) == cents([200_000 * (1 + spv(10))] * 2)


def test_a_late_start_leaves_life_which_is_a_note_unless_it_changes_the_winner():
    def late(rent):
        return study([Yearly(amount=rent)], [BUILDING.replace(life=Span(20))], construction=Span(0, 6))

    assert found(late(1e6), "unused-life").severity is Severity.NOTE
    close = 1e6 * 51.9e6 / lccs(late(1e6))[0]
    assert found(late(close), "unused-life").severity is Severity.WARNING
    assert found(late(close), "unused-life").price[:2] == (cents(-52e6 / 40 * spv(20)), True)


def test_a_second_price_for_one_fuel():
    cheaper = POWER.replace(quantity=400_000, price=0.095)
    project = study([POWER], [cheaper])
    assert found(project, "unequal-price").price.effect == cents(400_000 * 0.009 * upv(0.03, 20))
    for explained in (
        [cheaper.replace(price_source=Source("Supply contract"))],
        [cheaper.replace(meant=("unequal-price",))],
        [POWER.replace(quantity=400, unit=Unit.MMBTU, price=0.104 / 0.003412)],
        [POWER.replace(quantity=400_000), cheaper.replace(name="Solar contract")],
    ):
        assert "unequal-price" not in codes(study([POWER], explained))
    water = Water(name="Water", summer_use=100, summer_price=5)
    assert found(study([water], [water.replace(summer_price=4)]), "unequal-price").price.effect == cents(
        100 * upv(0.03, 20)
    )


def test_a_demand_rate_with_no_kilowatts():
    rated = POWER.replace(demand_rate=14)
    project = study([rated], [rated])
    assert "no-demand" not in codes(found(project, "no-demand").answer.apply(project))
    assert "no-demand" not in codes(study([rated.replace(demand_kw=50)], [rated]))


def test_a_rate_that_is_not_federal_is_one_finding_and_is_printed_once():
    project = study([Yearly(amount=10_000)], [Capital(amount=160_000)], discount_rate=0.01)
    finding = found(project, "non-federal-rate")
    assert finding == check(project, "436.14(a)") and finding.changes_winner
    assert f"are -${160_000 - 10_000 * upv(0.03, 20):,.0f} in place of" in finding.price.words
    assert printed(project, "checklist").count("and DOE's 2022 rate is 3%") == 2, "in the verdict and the checklist"
    assert printed(project.replace(discount_rate=0.025)).count("and DOE's 2022 rate is 3%") == 1


def test_in_ecip_the_winner_changes_when_the_sir_crosses_one():
    rising = POWER.replace(quantity=60_000, price=0.1, escalation=Escalation.steady(0.06))
    project = study([Investment(construction=120_000), rising], module=Module.ECIP)
    finding = check(project, "436.14(b)")
    assert finding.changes_winner and finding.price.words.endswith("so the project no longer pays for itself.")
    assert calculate(project).ecip.ratios.sir > 1 > calculate(finding.fix.apply(project)).ecip.ratios.sir


def test_an_older_edition_is_priced_only_where_a_newer_is_installed():
    project = study([POWER.replace(escalation=None)], base_date=date(2026, 4, 1))
    assert found(project, "stale-prices").price is None
    older = project.replace(data=data_for(date(2019, 6, 1)))
    assert found(older, "stale-prices").price.effect == cents(lccs(project)[0] - lccs(older)[0])


def test_a_large_study_prices_the_findings_with_most_at_stake():
    costs = [BUILDING.replace(name=f"Wing {k}", amount=1000 * k) for k in range(1, 31)]
    warnings = answer(reviewed(study(costs)))["warnings"]
    priced = {each["item"] for each in warnings if each["effect"] is not None}
    assert priced == {f"Wing {k}" for k in range(31 - MOST_PRICED, 31)}
    assert {each["changes_winner"] for each in warnings if each["code"] == "unused-life"} == {False, None}


def test_a_handbook_study_is_told_what_blcc_would_give():
    project = study([POWER.replace(escalation=None, fuel=Fuel.NATURAL_GAS, unit=Unit.THERM, price=1)])
    project = project.replace(basis=Basis.HANDBOOK, base_date=date(2023, 3, 1))
    finding, (other,) = found(project, "other-basis"), lccs(project.replace(basis=Basis.CALENDAR))
    assert f"${other:,.0f}" in finding.statement and finding.fix.apply(project).basis is Basis.CALENDAR
    for quiet in (finding.answer.apply(project), project.replace(base_date=date(2022, 4, 1))):
        assert "other-basis" not in codes(quiet)


def test_forty_years_asks_whether_it_is_a_new_building():
    design = [PLANT, AGAIN.replace(repeat=Span(10))]
    project = study(design, design, study=Span(40))
    asked = check(project, "436.14(d)")
    assert (asked.status, asked.severity) == ("confirm", Severity.WARNING)
    met = check(asked.answer.apply(project), "436.14(d)")
    assert met.status == "met" and "436.14(d)(3)" in met.statement
    assert check(project.replace(new_building=False), "436.14(d)").status == "not-met"
    assert check(project.replace(new_building=True, study=Span(30)), "436.14(d)").status == "confirm"


def test_a_rate_near_does_is_not_called_does():
    project = study([POWER], dollars=Dollars.CURRENT, discount_rate=0.0304)
    assert check(project, "436.14(a)").status == "confirm"


def test_another_regions_projection_is_to_confirm():
    projected = POWER.replace(escalation=None)
    assert check(study([projected]), "436.14(b)").status == "met"
    assert check(study([projected.replace(state="California")]), "436.14(b)").status == "confirm"


def test_zero_net_savings_are_not_cost_effective():
    assert check(study([Yearly(amount=100)], [Yearly(amount=100)]), "436.18(c)").status == "not-met"


def test_a_request_with_blank_fields_is_a_warning_and_the_verdict_says_so():
    project = study([Investment(construction=1000), POWER], module=Module.ECIP)
    project = project.replace(report=project.report.replace(request=Request.CONSERVATION))
    assert "the scope of work" in found(project, "blank-request").statement
    assert "The ERCIP request has blank fields." in verdict(reviewed(project)).text


@pytest.mark.parametrize("module", Module)
def test_a_starting_point_opens_with_no_warning(module):
    project = new_study(module, date(2026, 12, 21)).replace(location="Ohio")
    for job in starting_points.jobs_for(module):
        assert codes(starting_points.from_job(project, job)) == [], job.name


def test_a_blank_quantity_is_a_warning_and_a_typed_zero_an_answer():
    project = study([POWER], [PLANT.replace(life=Span(20)), POWER.replace(quantity=0)])
    assert "no-quantity" not in codes(found(project, "no-quantity").answer.apply(project))


def test_an_omb_study_is_asked_for_sensitivity_and_an_owners_costs():
    project = edits.change(LEASE_OR_BUY, LEASE_OR_BUY.costs[1].id, residual=Residual.STRAIGHT_LINE)
    assert "no cost named for land, property taxes or insurance" in check(project, "OMB A-94, 13").statement
    insured = edits.add_cost(project, project.alternatives[1].id, Yearly(name="Imputed insurance", amount=1))
    assert "no cost named for land or property taxes." in check(insured, "OMB A-94, 13").statement
    unvaried = check(project, "OMB A-94, 9.c")
    assert (unvaried.status, check(unvaried.fix.apply(project), "OMB A-94, 9.c").status) == ("confirm", "met")


def test_a_fuel_left_out_of_an_alternative_is_not_silently_saved():
    gas = POWER.replace(name="Gas", fuel=Fuel.NATURAL_GAS, unit=Unit.THERM, quantity=80_000, price=0.9)
    project = study([POWER, gas], [POWER.replace(quantity=500_000)])
    answered = found(project, "no-use").answer.apply(project)
    assert lccs(answered) == lccs(project) and not {"no-use", "no-quantity"} & set(codes(answered))
    assert "no-use" not in codes(study([POWER, gas], [POWER.replace(quantity=1_400_000)])), "it switches fuels"


def test_a_ppa_must_supply_what_the_base_case_buys():
    ppa = POWER.replace(name="PPA", price=0.088, meant=("unequal-price",))
    project = study([POWER], [ppa])
    falling = edits.change(project, project.costs[0].id, decline=0.005)
    lost = sum(800_000 * 0.088 * (1 - 0.995 ** (year - 1)) * spv(year) for year in range(1, 21))
    assert found(falling, "unequal-decline").price.effect == cents(-lost)
    short = study([POWER], [ppa.replace(quantity=700_000)])
    assert found(short, "unequal-quantity").price.effect == cents(100_000 * 0.088 * upv(0.03, 20))
    assert not {"unequal-decline", "unequal-quantity"} & set(codes(project))


def test_a_repeat_with_no_life_has_life_left():
    project = study([Replacement(amount=1.9e6, start=Span(15), repeat=Span(15))], study=Span(40))
    assert found(project, "unused-life").price.effect == cents(-1.9e6 / 3 * spv(40))


def test_a_new_buildings_forty_years_do_not_include_its_construction():
    project = study([Yearly(amount=1)], new_building=True, construction=Span(2), study=Span(40))
    assert found(project, "checklist").fix.apply(project).study == Span(42)


def test_a_slip_in_the_sites_price_is_one_warning():
    project = study(*([POWER.replace(price=11, follows_site=True)] for _ in range(3)))
    assert found(project, "unlikely-price").statement.startswith("The site's electricity costs $11 per kWh")


def test_an_average_year_leaves_no_part_year_counted_as_whole():
    project = study([POWER.replace(demand_kw=100, demand_rate=10)], construction=Span(0, 9))
    text = printed(project, "detailed")
    assert "800,000 kWh $0.104 $83,200" in text and "1,200 kW-months $10.00 $12,000" in text
