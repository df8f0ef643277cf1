"""What a study says of its financing: the yearly test, the negotiation, other ways to pay, tax and the report."""

import io
import shutil
import subprocess

import openpyxl
import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.contracts.contract import contracts_of
from blcc_desktop.engine.contracts.negotiation import capacity, shortest_term
from blcc_desktop.engine.contracts.outright import WaysToPay
from blcc_desktop.engine.discounting import nominal_rate
from blcc_desktop.model.choices import Dollars, Module, Residual
from blcc_desktop.model.costs import Capital, ContractPayment, Financing, OneOff, Yearly
from blcc_desktop.model.findings import Status
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, ByYear
from blcc_desktop.model.span import Span
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report
from tests.engine.test_conventions import TAX, depreciation, taxed
from tests.engine.test_financing import BUSY, CONVENTIONS, MILLION, financed, quoted
from tests.support import blcc, cents, codes, example_path, upv

LEVEL = Yearly(amount=120_000, escalation=FIXED_IN_CURRENT_DOLLARS)
GROWING = Yearly(amount=200_000)


def contract(financing, saving=LEVEL, *others, **settings):
    return contracts_of(calculate(financed([saving], [financing, *others], **settings)))[0]


def ways(*arguments, **settings):
    found = contract(*arguments, **settings)
    return WaysToPay(found.results, found.comparison)


def test_level_savings_of_120000_repay_the_million_in_the_twelfth_year():
    assert shortest_term(contract(MILLION)) == (12, 12)
    assert capacity(contract(MILLION), Span(15)) == cents((120_000 * upv(0.05, 15),) * 2)


def test_payments_are_tested_against_the_guaranteed_share():
    assert contract(MILLION.replace(guarantee=0.81)).short_years == []
    assert contract(MILLION.replace(guarantee=0.8)).short_years == list(range(1, 16))
    assert "payment-shortfall" in codes(financed([LEVEL], [MILLION.replace(guarantee=0.8)]))


def test_a_financing_with_savings_during_construction_is_laid_out_as_an_ecip_sheet():
    results = calculate(financed([LEVEL], [MILLION.replace(construction_savings=40_000)]))
    sheet = results.sheet(results.comparisons[0])
    assert [line.present_value for line in sheet.lines if isinstance(line.cost, Financing)] == cents([40_000])
    assert sum(line.present_value for line in sheet.lines) == cents(sheet.discounted_savings)
    assert "40,000" in render(build_report(results, "ecip"), ".html").decode()


def guarantee_check(*alternatives):
    return next(each for each in calculate(financed(*alternatives)).checks if each.rule == "436.36(b)")


@pytest.mark.parametrize("shares", [(0.7, 0.95), (0.95, 0.7)])
def test_of_several_financings_the_lowest_guarantee_is_tested(shares):
    """Two halves cost $96,342 a year. 95% of the $120,000 saved would cover that, and 70% falls $12,342 short."""
    found = guarantee_check([LEVEL], [MILLION.replace(amount=5e5, guarantee=share) for share in shares])
    assert found.status is Status.NOT_MET
    assert "(70% of the estimate)" in found.statement
    assert "in years 1 to 15, by up to $12,342 (42 USC 8287(a)(2)(B))" in found.statement


@pytest.mark.parametrize("order", [1, -1])
def test_the_best_alternatives_contract_does_not_hide_one_that_fails(order):
    best, failing = MILLION.replace(guarantee=0.9), MILLION.replace(amount=1.2e6, guarantee=0.9)
    alternatives = [[LEVEL], *[[best], [failing]][::order]]
    results, found = calculate(financed(*alternatives)), guarantee_check(*alternatives)
    assert results.lowest.name == f"Alternative {2 if order > 0 else 3}"
    assert (found.status, found.code) == (Status.NOT_MET, "payment-shortfall")
    assert f"Alternative {3 if order > 0 else 2}" in found.statement
    assert results.lowest.name not in found.statement


def with_first_payment(payment, *savings, building=1):
    """90% of the $120,000 saved covers each later payment."""
    loan = quoted(MILLION.replace(guarantee=0.9), [payment, *[100_000] * 14])
    results = calculate(financed([LEVEL, *savings], [loan], construction=Span(building)))
    status = next(each.status for each in results.checks if each.rule == "436.36(b)")
    return status, [each.code for each in results.findings if each.code in ("one-off-cover", "payment-shortfall")]


def test_a_saving_during_construction_cannot_pass_for_year_1_in_silence():
    assert with_first_payment(130_000) == (Status.NOT_MET, ["payment-shortfall"])
    assert with_first_payment(130_000, Capital(amount=60_000)) == (Status.NOT_MET, ["payment-shortfall"])
    assert with_first_payment(130_000, OneOff(amount=60_000)) == (Status.CONFIRM, ["one-off-cover"])


def test_other_one_off_savings_raise_no_doubt():
    saving = OneOff(amount=60_000)
    assert with_first_payment(100_000, saving) == (Status.MET, [])
    assert with_first_payment(130_000, saving.replace(start=Span(0, 6))) == (Status.MET, [])
    assert with_first_payment(130_000, saving.replace(repeat=Span(5))) == (Status.MET, [])
    assert with_first_payment(130_000, saving, building=0) == (Status.MET, [])
    assert with_first_payment(200_000, saving) == (Status.NOT_MET, ["payment-shortfall"])


@pytest.mark.parametrize(("basis", "timing"), CONVENTIONS)
def test_the_answers_pass_the_test_and_one_step_further_fails_it(basis, timing):
    financing = BUSY.replace(guarantee=0.9, term=Span(13))

    def tried(**changes):
        fee = ContractPayment(amount=3000)
        settings = {"basis": basis, "timing": timing, "construction": Span(1, 6), "dollars": Dollars.CONSTANT}
        return contract(financing.replace(**changes), GROWING, fee, **settings)

    years, price = shortest_term(tried()).steady, capacity(tried(), financing.term).steady
    assert not tried(term=Span(years)).short_years
    assert tried(term=Span(years - 1)).short_years
    assert not tried(amount=price).short_years
    assert tried(amount=price + 1).short_years


def test_there_is_no_answer_where_the_savings_are_too_small_or_unknown():
    poor = contract(MILLION, LEVEL.replace(amount=40_000))
    assert shortest_term(poor) == (None, None)
    assert capacity(poor, Span(21)) is None
    assert capacity(contract(MILLION.replace(services=200_000)), Span(15)) == (0, 0)


def test_a_last_part_year_carries_only_its_own_savings():
    free = contract(MILLION.replace(rate=0, payments_a_year=12))
    assert capacity(free, Span(10, 1)) == cents((1_210_000, 1_210_000))


def test_paying_outright_is_the_same_study_with_the_price_as_capital():
    kept = Capital(financed=1e6, life=Span(25), residual=Residual.STRAIGHT_LINE)
    services = ContractPayment(amount=5000, duration=Span(15), escalation=FIXED_IN_CURRENT_DOLLARS)
    outright = financed([kept.replace(amount=1e6, financed=0), services], construction=Span(1))
    found = ways(MILLION.replace(services=5000, buy_down=1e5), LEVEL, kept, construction=Span(1))
    assert found.outright == cents(calculate(outright).outcomes[0].lcc)


def test_a_loan_at_the_discount_rate_costs_nothing():
    found = ways(MILLION.replace(rate=nominal_rate(financed())), construction=Span(2))
    assert found.financed == cents(found.outright)


def test_waiting_loses_the_first_savings_and_defers_the_price_and_the_upkeep():
    found = ways(MILLION, GROWING, OneOff(amount=10_000, start=Span(5)))
    assert found.after_waiting(3) == cents(200_000 * upv(0.03, 3) + 1e6 / 1.03**3 + 10_000 / 1.03**8)
    wait = found.break_even_wait(found.financed)
    assert found.after_waiting(wait - 1) < found.financed < found.after_waiting(wait)


@pytest.mark.parametrize("components", [[], [Capital(financed=1e6)], [Capital(financed=4e5)]])
def test_tax_deducts_interest_and_services_and_depreciates_the_price(components):
    yearly, balance, deducted = 9e5 / upv(0.05, 15), 9e5, 0
    for year in range(1, 16):
        deducted += (0.05 * balance + 7000) / 1.08**year
        balance = 1.05 * balance - yearly
    fee = ContractPayment(amount=2000, duration=Span(15), escalation=FIXED_IN_CURRENT_DOLLARS)
    costs = [MILLION.replace(buy_down=1e5, services=5000), fee, *components]
    assert taxed(*costs).cost == cents(1e5 + (yearly + 7000) * upv(0.08, 15) - 0.21 * (deducted + depreciation(1e6)))
    assert "loan-split" not in codes(financed(costs, tax=TAX))


def test_a_balance_left_owing_is_not_deducted():
    assert taxed(MILLION, study=Span(10)).saved_on_sales == cents(0)


def test_the_contract_report_says_when_there_is_no_financing(capsys, tmp_path):
    page = tmp_path / "contract.html"
    printed = blcc(capsys, "report", example_path(Module.FEMP), "--kind", "contract", "-o", page)
    assert "This study has no financing" in printed
    assert "This study has no financing" in page.read_text("utf-8")


@pytest.mark.parametrize(
    ("alternatives", "years", "words"),
    [
        (([LEVEL], [MILLION.replace(premium=0.1)]), 20, ["$96,342.29", "$743,930", "$818,323", "in every year"]),
        (([LEVEL], [quoted(MILLION, [96_342.29] * 15)]), 20, ["5% nominal, implied by", "repay it in year 12"]),
        (([MILLION],), 20, ["no savings to test", "$743,930"]),
        (([LEVEL], [MILLION]), 2, ["too soon to test", "leaves nothing of the study"]),
        (([], [MILLION.replace(term=Span(26))]), 30, ["allows 25 years", "fall short", "no term within the study"]),
        (([LEVEL], [MILLION, MILLION.replace(amount=1e5)]), 20, ["Other contract costs"]),
    ],
)
def test_the_contract_report(alternatives, years, words):
    page = render(build_report(calculate(financed(*alternatives, study=Span(years))), "contract"), ".html").decode()
    assert [each for each in words if each not in page] == []


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_the_schedule_to_the_engines_figures(tmp_path):
    services = ByYear(field="services", values=(9000, 4000, 4000), dollars=Dollars.CURRENT)
    full = BUSY.replace(guarantee=0.9, premium=0.03)
    cases = [
        (MILLION, {}),
        (full, {}),
        (full.replace(rate=0), {}),
        (full.replace(payments_a_year=1), {}),
        (full.replace(services=9000, by_year=(services,)), {}),
        (full.replace(payment=130_000), {}),
        (full.replace(construction_payment=30_000, construction_savings=40_000), {}),
        (quoted(full, [0, *range(150_000, 160_000, 1000)]), {}),
        (full, {"Interest rate": ("rate", 0.08), "Price": ("amount", 2e6), "Term, in years": ("term", 22.5)}),
    ]

    def workbook(financing):
        results = calculate(financed([GROWING], [financing], construction=Span(1, 3)))
        return io.BytesIO(render(build_report(results, "contract"), ".xlsx", results))

    def figures(source):
        sheet = openpyxl.load_workbook(source, data_only=True)["Live schedule"]
        return [cell for row in sheet.values for cell in row if isinstance(cell, int | float)]

    expected = {}
    for number, (financing, changes) in enumerate(cases):
        # Saving through openpyxl drops the stored values, which are the engine's.
        book = openpyxl.load_workbook(workbook(financing))
        assert sum(cell.data_type == "f" for row in book["Live schedule"] for cell in row) > 100
        for label, cell, *_ in book["Live schedule"]:
            if label.value in changes:
                field, cell.value = changes[label.value]
                financing = financing.replace(**{field: Span(22, 6) if field == "term" else cell.value})
        book.save(tmp_path / f"{number}.xlsx")
        expected[f"{number}.xlsx"] = figures(workbook(financing))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *expected]
    subprocess.run(command, cwd=tmp_path, check=True)
    for name, engines in expected.items():
        assert figures(tmp_path / "out" / name) == cents(engines), name
