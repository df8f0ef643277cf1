"""The report's decision box, and the analyst's own words."""

import re

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.model.costs import Capital, Energy, OneOff, Water, Yearly
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Callout, Heading, Table
from blcc_desktop.reports.kinds import build_report
from tests.support import study, upv

POWER = Energy(name="Lighting", quantity=500_000, price=0.1, escalation=NO_ESCALATION)
CLOSE = study([POWER], [Capital(name="LEDs", amount=420_000), POWER.replace(quantity=200_000)])


def blocks(project, kind=Callout, report="full"):
    return [block for block in build_report(calculate(project), report).blocks if isinstance(block, kind)]


def test_the_decision_gives_the_energy_saved_and_what_could_overturn_it():
    text = blocks(CLOSE.replace(risk=Risk(sensitivity=True, spread=0.2, draws=4000)))[0].text
    assert f"saves {300_000 * 0.003412:,.0f} MMBtu of energy." in text
    assert re.search(r"The winner changes if any one of these is varied: .*LEDs", text)
    # Net savings are $26,324, and their deviation is 0.2 / 6 ** 0.5 of the two costs: about $50,000.
    assert 27 <= int(re.search(r"loses to the base case in (\d+)% of the draws", text)[1]) <= 34
    assert "draws" not in blocks(CLOSE)[0].text


def test_the_decision_does_not_take_a_lease_with_services_to_use_no_energy():
    lease_or_buy = study([Yearly(name="Rent", amount=900_000)], [Capital(amount=420_000), POWER])
    assert "MMBtu" not in blocks(lease_or_buy)[0].text
    assert "uses 1,706 MMBtu more energy" in blocks(study([Yearly(amount=900_000), POWER], [POWER, POWER]))[0].text


def test_an_average_year_gives_waters_volume_and_its_price_over_both_seasons():
    water = Water(summer_use=300, summer_price=6, winter_use=100, winter_price=4)
    water = water.replace(winter_disposal=200, winter_disposal_price=8)
    table = next(each for each in blocks(study([water], [POWER]), Table) if "Unit price" in each.headers)
    assert [[str(row.cells[k]) for k in (3, 5, 6)] for row in table.rows[:2]] == [
        ["400", "$5.50", "$2,200"],
        ["200", "$8.00", "$1,600"],
    ]


def test_the_decision_says_when_a_payback_reverses():
    project = study([Yearly(amount=10_000)], [Capital(amount=25_000), OneOff(amount=60_000, start=Span(6))])
    assert "falls behind again in year" in blocks(project)[0].text


def test_the_full_report_has_one_payback_and_blccs_reports_keep_its_whole_years():
    def has_whole_years(report):
        return any("whole years" in table.headers[0] for table in blocks(CLOSE, Table, report))

    assert (has_whole_years("full"), has_whole_years("comparative")) == (False, True)


def test_a_recommendation_that_is_not_the_cheapest_prints_its_cost():
    words = CLOSE.report.replace(objective="Light the hangar.", recommended=CLOSE.base.id)
    project = CLOSE.replace(report=words)
    titles = [heading.text for heading in blocks(project, Heading) if heading.level == 1]
    assert titles[:4] == ["Decision", "Recommendation", "Objective", "Checklist"]
    assert f"It costs ${30_000 * upv(0.03, 20) - 420_000:,.0f} more" in blocks(project)[1].text
    cheapest = CLOSE.replace(report=words.replace(recommended=CLOSE.alternatives[1].id))
    assert blocks(cheapest)[1].text == "It has the lowest life-cycle cost."
