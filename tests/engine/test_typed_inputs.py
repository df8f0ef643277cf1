"""Arithmetic, nominal rates and due dates, as they are typed."""

from datetime import date

import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import evaluate
from blcc_desktop.fields.due import due_field, due_fields, when_changes, when_text
from blcc_desktop.fields.field import Field, Kind
from blcc_desktop.fields.study import rate_fields
from blcc_desktop.formats import lcca
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Dollars, Payout, Residual, Timing
from blcc_desktop.model.costs import Capital, Energy, OneOff, Replacement, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, NO_ESCALATION, Phase
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Facts
from blcc_desktop.reports.sections.input_listing import input_listing
from blcc_desktop.text.arithmetic import parse_share_sum, parse_sum
from blcc_desktop.text.due_dates import parse_due, with_dates_kept
from blcc_desktop.text.parsing import parse_amount
from tests.support import cents, codes, lcc, lccs, study, upv

AMOUNT = Field("amount", "Amount", Kind.MONEY)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("23.1*6000", 138_600),
        ("=1400*$85+12k", 131_000),
        ("500 + 4,000", 4500),
        ("0.1+0.2", 0.3),
        ("(200+300) x 2", 1000),
        ("(200+300)", 500),
        ("(500)", -500),
        ("$(500)", -500),
        ("-$1.5e-3", -0.0015),
        ("1000*(1+10%)^2", 1210),
        ("12,000*15%", 1800),
        ("5000-1200", 3800),
        ("=3-4", -1),
        ("2*-3", -6),
        ("1.2M/12/10", 10_000),
    ],
)
def test_arithmetic(text, value):
    assert parse_sum(text) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3-4", "date or a range"),
        ("$5,000 – $7,000", "date or a range"),
        ("1/2/2026", "date or a range"),
        ("2026-04-01", "date or a range"),
        ("100\n200", "one number"),
        ("1/0", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("9^999999999", "too large"),
        ("1e15*10", "too large"),
        ("(0-8)^0.5", "no result"),
        ("1000+10%", r"1000\*\(1\+10%\)"),
        ("1000+(500)", "minus sign"),
        ("2*(3+4", "not closed"),
        ("2*", "number is missing"),
        ("2(3+4)", "operator"),
        ("1,5*2", "point for decimals"),
        ("=SUM(1+2)", "not a number"),
        ("$0.08/kWh", "not a number"),
        ("1+" * 100 + "1", "200 characters"),
        ("(" * 198 + "1", "20 brackets"),
    ],
    ids=lambda text: text[:16],
)
def test_unclear_arithmetic_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        parse_sum(text)


def test_percentages_in_arithmetic():
    assert [parse_share_sum(text) for text in ("3+1.5", "3%+1.5%", "5/20*100%", "-2%")] == [0.045, 0.045, 0.25, -0.02]
    for text in ("5/20", "3%+1.5", "3-4%"):
        with pytest.raises(InputError):
            parse_share_sum(text)


@pytest.mark.parametrize("text", ["3-4", "1/2/2026", "2*3", "=6"])
def test_files_take_no_arithmetic(text):
    with pytest.raises(InputError, match="not a number"):
        parse_amount(text)


def test_a_working_is_saved_and_listed_only_while_it_gives_the_value():
    project = study([Yearly()])
    project = edits.change(project, 2, **AMOUNT.changes(project.cost(2), "=500 +  4,000"))
    project = decode_project(lcca.encode(project))
    assert AMOUNT.typed(project.cost(2)) == "=500 + 4,000"
    facts = next(block for block in input_listing(calculate(project)) if isinstance(block, Facts))
    assert ("Amount", "$4,500 a year (from 500 + 4,000)") in facts.pairs
    assert AMOUNT.typed(project.cost(2).replace(amount=7.0)) == "$7"
    assert edits.change(project, 2, amount=7.0).cost(2).workings == ()


def pump_study(**settings):
    def option(first, kilowatts, upkeep):
        return [
            Capital(amount=first),
            Energy(quantity=parse_sum(f"{kilowatts}*6000"), price=0.08, escalation=NO_ESCALATION),
            Yearly(amount=upkeep),
            OneOff(amount=2500, start=Span(2), repeat=Span(2), repeats_at_end=True),
        ]

    options = (option(0, 23.1, 4500), option(5000, 23.1, 500), option(2250, 14, 500), option(21_500, 11.6, 1000))
    return study(*options, study=Span(8), discount_rate=0.08, rate_is_nominal=True, inflation=0.04, **settings)


@pytest.mark.parametrize("dollars", Dollars)
def test_the_pump_study_gives_its_published_costs(dollars):
    assert lccs(pump_study(dollars=dollars)) == pytest.approx([113_930, 91_827, 59_481, 74_313], abs=0.5)


def test_a_nominal_rate_stays_nominal_when_inflation_changes():
    payment = Yearly(amount=1000, escalation=FIXED_IN_CURRENT_DOLLARS)
    for inflation in (None, 0.0, 0.06):
        assert lcc(payment, discount_rate=0.08, rate_is_nominal=True, inflation=inflation) == cents(
            1000 * upv(0.08, 20)
        )


@pytest.mark.parametrize(
    ("dollars", "text", "is_nominal"),
    [
        (Dollars.CONSTANT, "8", False),
        (Dollars.CONSTANT, "8% Nominal", True),
        (Dollars.CURRENT, "8%", True),
        (Dollars.CURRENT, "8% real", False),
    ],
)
def test_a_typed_rate_is_in_the_studys_dollars_unless_it_says(dollars, text, is_nominal):
    project = study(dollars=dollars)
    changes = rate_fields(project)[0].changes(project, text)
    assert (changes["discount_rate"], changes["rate_is_nominal"]) == (0.08, is_nominal)


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("Year 12", Span(12)),
        ("12", Span(12)),
        ("12y 6m", Span(12, 6)),
        ("2034", Span(12)),
        ("June 15, 2034", Span(12, 2, 14)),
        ("2034-04-01", Span(12)),
        ("1000 days", Span(days=1000)),
    ],
)
def test_due_dates(text, span):
    assert parse_due(text, date(2022, 4, 1)) == span


@pytest.mark.parametrize(
    ("text", "words"), [("2021", "before service"), ("", "year 12"), ("soon", "year 12"), ("9999", "year 12")]
)
def test_a_due_date_is_never_assumed(text, words):
    with pytest.raises(InputError, match=words):
        parse_due(text, date(2022, 4, 1))


def test_a_calendar_year_stays_when_the_service_date_moves():
    project = study([OneOff(), OneOff()])
    for id_, text in ((2, "2034"), (3, "year 12")):
        project = edits.change(project, id_, **due_field(project, project.cost(id_)).changes(project.cost(id_), text))
    moved = with_dates_kept(project.replace(construction=Span(2)))
    assert [cost.start for cost in moved.costs] == [Span(10), Span(12)]
    assert "April 1, 2034" in due_field(moved, moved.cost(2)).hint
    assert "before-service" not in codes(moved)
    assert "before-service" in codes(with_dates_kept(project.replace(construction=Span(13))))


def test_a_phrase_gives_the_repeats_and_reads_back():
    project, cost = study(study=Span(8)), OneOff()
    cost = cost.replace(**when_changes(project, cost, "every second year through year 8"))
    assert (cost.start, cost.repeat, cost.repeats_at_end) == (Span(2), Span(2), True)
    assert cost.replace(**when_changes(project, OneOff(), when_text(project, cost))) == cost
    assert [len(due_fields(project, cost.replace(start=Span(year)))) for year in (2, 3)] == [3, 2]
    with pytest.raises(InputError, match="until the study ends"):
        when_changes(project, cost, "every 2 years through year 6")


def test_a_replacement_on_the_last_day_is_sold_at_once():
    cost = Replacement(amount=900, start=Span(10), repeat=Span(10), life=Span(10), residual=Residual.STRAIGHT_LINE)
    assert lcc(cost.replace(repeats_at_end=True)) == cents(lcc(cost))


def test_the_mid_year_rule_moves_one_off_costs_but_not_the_first_cost_or_residuals():
    costs = (
        Capital(amount=1000, residual_share=0.1),
        OneOff(amount=200, start=Span(5)),
        OneOff(amount=300, start=Span(6, 1)),
        Replacement(amount=400, start=Span(20)),
        Yearly(amount=10),
    )
    expected = 1000 - 100 / 1.03**20 + 200 / 1.03**4.5 + 300 / 1.03**6.5 + 400 / 1.03**19.5
    assert lcc(*costs, timing=Timing.MID_ALL) == cents(expected + 10 * upv(0.03, 20) * 1.03**0.5)


@pytest.mark.parametrize("timing", [Timing.END, Timing.MID_ALL])
def test_blcc_gets_the_same_cents_from_the_export(timing):
    project = pump_study(basis=Basis.BLCC5, timing=timing, dollars=Dollars.CURRENT, construction=Span(1, 3))
    project = project.replace(study=Span(9, 3))
    phases = (Phase(Span(), 0.2), Phase(Span(months=9), 0.5), Phase(Span(months=6), 0.3))
    for cost in (
        Capital(amount=9000, payout=Payout.PHASED, phasing=phases),
        Replacement(amount=8000, start=Span(3), life=Span(2), residual_share=0.3),
    ):
        project = edits.add_cost(project, 1, cost)
    theirs = decode_project(to_blcc5(project).content).replace(data=project.data)
    assert [outcome.lcc for outcome in evaluate(theirs).outcomes] == cents(lccs(project))
    assert len(theirs.costs_of(theirs.alternatives[2])) == 7
