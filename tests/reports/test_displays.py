"""What is shown must not mislead: payback, verdicts, and headline figures that add up."""

from datetime import date

import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.risk.monte_carlo import simulate
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Basis, Module, Timing
from blcc_desktop.model.costs import Capital, OneOff, Yearly
from blcc_desktop.model.options.risk import Risk, Scenario
from blcc_desktop.model.project import Tax
from blcc_desktop.model.span import Span
from blcc_desktop.reports.answer import answer
from blcc_desktop.reports.catalog import KINDS
from blcc_desktop.reports.document import Callout, Chart, Table, Tiles, Tone, Weight
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.sections import charts, comparative, sensitivity, summary, uncertainty
from tests.support import REFERENCE_PROJECTS, cents, example, study

BILL, OUTLAY = Yearly(amount=4000), Capital(amount=5000)


def results_of(*alternatives, **settings):
    return calculate(study(*alternatives, base_date=date(2027, 1, 1), discount_rate=0.03, **settings))


def tiles(results):
    return dict(summary.measures(results, summary.leading(results)))


def bold_names(blocks):
    return [row.cells[0] for b in blocks if isinstance(b, Table) for row in b.rows if row.weight is Weight.SUBTOTAL]


@pytest.mark.parametrize("basis", Basis)
@pytest.mark.parametrize("timing", Timing)
def test_the_cumulative_chart_starts_at_the_investment_and_crosses_zero_at_payback(basis, timing):
    results = results_of([BILL], [OUTLAY], basis=basis, timing=timing)
    chart = charts.cumulative_savings(results, results.comparisons[0])
    assert (chart.points[0], chart.points[1][:6]) == ("Jan 1, 2027", "Jan 1,")
    assert [line.values[0] for line in chart.lines] == [-5000, -5000]
    assert date.fromordinal(chart.marks[1].position) == date(2028, 4, 1)
    (found,) = answer(results)["comparisons"]
    assert (found["simple_payback_year"], found["simple_payback"]) == (2, pytest.approx(1.25, abs=0.001))


@pytest.mark.parametrize(
    ("base", "other", "construction", "shown"),
    [
        ([BILL], [OUTLAY], 0, "1.3 years"),
        ([BILL], [OUTLAY], 2, "1.3 years"),
        ([OneOff(amount=9000, start=Span(7, 6))], [OUTLAY], 0, "7.5 years"),
        ([Yearly(amount=1000)], [OneOff(amount=5500, start=Span(3))], 0, "5.5 years"),
        ([BILL], [Yearly(amount=3000)], 0, "At once"),
        ([BILL], [BILL], 0, "Never"),
        ([BILL], [BILL, OneOff(amount=100, start=Span(5))], 0, "Never"),
        ([OUTLAY], [BILL], 0, "Never"),
    ],
)
def test_simple_payback(base, other, construction, shown):
    assert str(tiles(results_of(base, other, construction=Span(construction)))["Simple payback"]) == shown


def test_discounted_payback_is_interpolated_in_present_value():
    expected = 1 + (5000 - 4000 / 1.03) / (4000 / 1.03**2)
    assert tiles(results_of([BILL], [OUTLAY]))["Discounted payback"].value == pytest.approx(expected)


def test_a_reversal_is_told_with_the_payback_that_is_shown():
    results = results_of([BILL], [OUTLAY, OneOff(amount=30_000, start=Span(4))])
    assert any(
        "discounted payback after 1.3 years, but falls behind again in year 5" in f.message for f in results.findings
    )


def test_running_savings_agree_with_the_cash_flows_at_every_year_end():
    for path in REFERENCE_PROJECTS:
        results = calculate(open_project(path))
        for comparison in results.comparisons:
            for discounted in (False, True):
                running = results.running_savings(comparison, discounted)
                assert running.values[running.year_ends] == cents(comparison.savings(discounted).cumsum()), path


def test_an_empty_alternative_gets_no_verdict():
    results = results_of([BILL], [])
    verdict = summary.verdict(results)
    assert (verdict.title, verdict.tone, results.winner) == ("Nothing to compare", Tone.PLAIN, None)
    blocks = [*summary.summary(results), *summary.ranking(results), *comparative.comparative(results)]
    assert not bold_names(blocks) and not any(isinstance(block, Tiles) for block in blocks)
    assert answer(results)["comparisons"][0]["simple_payback"] is None


def test_the_others_are_judged_without_an_empty_alternative():
    results = results_of([BILL], [], [OUTLAY])
    assert summary.verdict(results).title == "“Alternative 3” costs least"
    assert bold_names([*summary.summary(results), *summary.ranking(results)]) == ["Alternative 3"] * 2


def test_doing_nothing_is_a_base_case_but_never_a_winner():
    saving, costly = results_of([], [OUTLAY, Yearly(amount=-4000)]), results_of([], [OUTLAY])
    assert (summary.verdict(saving).tone, str(tiles(saving)["Simple payback"])) == (Tone.GOOD, "1.3 years")
    assert summary.verdict(costly).title == "“Alternative 2” costs $5,000 more than doing nothing"
    assert costly.winner is None


@pytest.mark.parametrize(("module", "start"), [(Module.FINANCED, "Operating"), (Module.ECIP, "Discounted")])
def test_headline_figures_add_up_to_net_savings(module, start):
    figures = tiles(calculate(example(module)))
    signs = {start: 1, "Plus": 1, "Less": -1}
    total = sum(signs.get(label.split()[0], 0) * figure.value for label, figure in figures.items())
    assert total == cents(figures["Net savings"].value)


def test_an_empty_alternative_wins_no_draw_and_no_scenario():
    results = results_of([BILL], [], [OUTLAY], risk=Risk(spread=0.1, draws=50))
    simulation = simulate(results)
    assert simulation.chances_lowest(simulation.lcc) == [0, 0, 1]
    assert uncertainty.simulation_blocks(simulation)[0].title.startswith("“Alternative 3” wins")
    assert sensitivity.tornado(results)[0].title.startswith("“Alternative 3” wins")
    assert sensitivity.scenario_results(results, (Scenario("Same", ()),))[0].rows[-1].cells[1] == "Alternative 3"


@pytest.mark.parametrize("alternatives", [([BILL], []), ([], [BILL]), ([], [], [BILL]), ([], [])])
def test_every_report_is_built_with_empty_alternatives(alternatives):
    results = results_of(*alternatives, risk=Risk(spread=0.1, draws=50, sensitivity=True), tax=Tax(rate=0.2))
    for kind in KINDS:
        blocks = build_report(results, kind).blocks
        assert not any(isinstance(block, Callout) and block.tone is Tone.GOOD for block in blocks), kind


def test_a_lone_base_cases_histogram_is_its_own_when_an_empty_alternative_comes_first():
    def histogram(project):
        blocks = uncertainty.simulation_blocks(simulate(calculate(project.replace(risk=Risk(spread=0.1, draws=50)))))
        return next(block for block in blocks if isinstance(block, Chart))

    project = study([], [BILL])
    assert histogram(project.replace(base_case=project.alternatives[1].id)).points == histogram(study([BILL])).points
