"""A vendor's schedule taken into a study, and verified savings set beside it."""

import io

import openpyxl
import pytest
from pypdfium2 import PdfDocument

from blcc_desktop.data.restating import restated
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.contracts.outright import WaysToPay
from blcc_desktop.engine.contracts.vendor_columns import (
    proposal_basis,
    vendor_columns,
    with_proposal,
    with_record,
    without_financings,
)
from blcc_desktop.engine.contracts.verification import verifications
from blcc_desktop.engine.versions.changes import changes_between
from blcc_desktop.fields.change_wording import describe_changes
from blcc_desktop.formats.projects import open_project
from blcc_desktop.formats.targets import TARGETS
from blcc_desktop.model.choices import Basis, Dollars, Module, Timing
from blcc_desktop.model.costs import ContractPayment, Financing, Investment, Yearly
from blcc_desktop.model.findings import Status
from blcc_desktop.model.savings_record import Column, as_years
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report
from tests.proposal import (
    ESTIMATED,
    GUARANTEED,
    NET_SAVINGS,
    NET_SAVINGS_AT_RATE,
    PAYMENTS,
    REALIZATION,
    VERIFIED,
    schedule_text,
    unquoted_study,
)
from tests.support import blcc, cents, save_project, study, upv

COLUMNS = {
    column: dict(enumerate(each)) for column, each in zip(Column, (ESTIMATED, GUARANTEED, PAYMENTS), strict=False)
}


def financing_of(project):
    return next(cost for cost in project.costs if isinstance(cost, Financing))


def basis_of(project):
    return proposal_basis(calculate(without_financings(project)), project.alternatives[1].id)


def proposed(project=None, **changed):
    """The study with the schedule. `payment={7: 1}` changes that column's year 7, and None takes a year out."""
    project = project or unquoted_study()
    columns = {column: amounts | changed.get(column, {}) for column, amounts in COLUMNS.items()}
    columns = {column: {year: a for year, a in amounts.items() if a is not None} for column, amounts in columns.items()}
    return with_proposal(basis_of(project), project, financing_of(project), columns).project


def verified(project, years=VERIFIED, **others):
    return with_record(project, project.alternatives[-1].id, verified=as_years(years), **others)


def net_savings(project):
    return calculate(project).comparisons[0].net_savings


def yearly_test(project):
    return next(each for each in calculate(project).checks if each.rule == "436.36(b)")


@pytest.mark.parametrize("base", [[], [Yearly(name="Costs avoided")]])
def test_a_schedule_counts_both_sides_of_construction_and_can_be_taken_again(base):
    project = proposed(unquoted_study(base))
    assert net_savings(project) == cents(NET_SAVINGS)
    assert len(project.costs) == 2
    assert vendor_columns(basis_of(project), financing_of(project)) == COLUMNS
    assert proposed(project) == project
    assert net_savings(proposed(project, estimated={0: 0})) == cents(NET_SAVINGS - 180_000)


def test_savings_that_the_study_works_out_are_not_counted_twice():
    own = unquoted_study([Yearly(amount=1e6, escalation=FIXED_IN_CURRENT_DOLLARS)])
    project = proposed(own)
    assert [cost.id for cost in project.costs] == [cost.id for cost in own.costs]
    page = render(build_report(calculate(project), "contract"), ".html").decode()
    assert "$1,000,000" in page and "$1,445,537" in page


@pytest.mark.parametrize("construction", [Span(1), Span(2, 6), NO_TIME])
@pytest.mark.parametrize("dollars", Dollars)
def test_each_year_is_tested_against_its_own_guarantee(construction, dollars):
    project = unquoted_study(construction=construction, study=construction + Span(20), dollars=dollars)
    assert yearly_test(proposed(project)).status is Status.MET
    assert "in year 7, by $1 " in yearly_test(proposed(project, payment={7: GUARANTEED[7] + 1})).statement
    assert "in construction, by $179,999 " in yearly_test(proposed(project, guaranteed={0: 0})).statement
    assert "In year 9 no guarantee is given" in yearly_test(proposed(project, guaranteed={9: None})).statement


def test_a_study_that_ends_inside_a_year_sets_part_of_its_guarantee_against_part_of_its_payments():
    project = unquoted_study(study=Span(10, 6))
    assert yearly_test(proposed(project)).status is Status.CONFIRM
    assert "in year 10, by $500 " in yearly_test(proposed(project, payment={10: GUARANTEED[10] + 1000})).statement


def test_paying_outright_keeps_the_savings_of_construction():
    results = calculate(proposed())
    saved = NET_SAVINGS + PAYMENTS[0] + sum(paid / 1.0506 ** (k + 1) for k, paid in enumerate(PAYMENTS) if k)
    assert WaysToPay(results, results.comparisons[0]).outright == cents(10_260_000 - saved)


@pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.suffix)
def test_an_export_keeps_the_net_savings_and_says_what_it_leaves_out(target, tmp_path):
    project = proposed(unquoted_study([Yearly(name="Costs avoided")], basis=Basis.CALENDAR))
    exported = target.export(project)
    (path := tmp_path / f"out{target.suffix}").write_bytes(exported.content)
    assert net_savings(open_project(path)) == pytest.approx(net_savings(project), rel=0.005)
    assert any("guaranteed or verified savings" in note for note in exported.notes)


def test_restated_dollars_move_the_guarantee_with_the_payments_and_leave_what_was_verified():
    project = restated(verified(proposed()), 1.1)
    assert yearly_test(project).status is Status.MET
    assert project.alternatives[1].savings.verified == as_years(VERIFIED)


@pytest.mark.parametrize("dollars", Dollars)
def test_verified_savings_are_a_record_beside_the_proposal(dollars):
    before = proposed(unquoted_study(dollars=dollars))
    after = verified(before)
    assert (net_savings(after), yearly_test(after).digest) == (net_savings(before), yearly_test(before).digest)
    (found,) = verifications(calculate(after))
    assert [each.shortfall for each in found.years[:5]] == [None, 0, 0, 45_912, None]
    assert (found.shortfall, found.realization) == pytest.approx((45_912, REALIZATION))
    assert (found.net_savings, found.sir) == (cents(NET_SAVINGS_AT_RATE), None)


def ecip():
    costs = [Investment(construction=1e6), Yearly(amount=100_000)]
    settings = {"basis": Basis.HANDBOOK, "timing": Timing.END, "discount_rate": 0.03, "inflation": 0.02}
    return study(costs, module=Module.ECIP, **settings)


@pytest.mark.parametrize(("dollars", "inflation"), [(Dollars.CONSTANT, 1), (Dollars.CURRENT, 1.02)])
def test_an_ecip_studys_sir_takes_verified_years_as_found_and_the_rest_at_their_rate(dollars, inflation):
    (found,) = verifications(calculate(verified(ecip(), {1: 90_000, 3: 0}, dollars=dollars)))
    rate = 90_000 / (100_000 * (inflation + inflation**3))
    saved = 90_000 / inflation / 1.03 + rate * 100_000 * (upv(0.03, 20) - 1 / 1.03 - 1 / 1.03**3)
    assert (found.realization, found.sir, found.simple_payback) == pytest.approx((rate, saved / 1e6, 10 / rate))
    assert found.shortfall is None


def test_compare_names_the_years_that_changed():
    earlier = verified(proposed())
    later = verified(proposed(payment={7: 1_000_000}, guaranteed={0: 1, 9: 1_100_000}), VERIFIED | {4: 5})
    changes = describe_changes(changes_between(calculate(earlier), calculate(later)))
    words = [each for change in changes for each in change.inputs]
    assert ("Vendor's payment", "Year 7: $1,011,368", "Year 7: $1,000,000") in words
    assert ("Verified savings", "Year 4: not listed", "Year 4: $5") in words
    assert (
        "Guaranteed savings",
        "Construction and year 9: $180,000 and $1,057,939",
        "Construction and year 9: $1 and $1,100,000",
    ) in words


@pytest.mark.parametrize("years", [3, 18])
def test_the_report_is_one_page_and_comes_in_every_format(years):
    results = calculate(verified(proposed(), dict.fromkeys(range(1, years + 1), 900000)))
    document = build_report(results, "verified")
    assert len(PdfDocument(render(document, ".pdf"))) == 1
    assert render(document, ".docx").startswith(b"PK")
    page = render(document, ".html").decode()
    assert f"in years 2 to {years}, by ${sum(each - 900_000 for each in GUARANTEED[2 : years + 1]):,} in all" in page
    book = openpyxl.load_workbook(io.BytesIO(render(document, ".xlsx", results)), data_only=True)
    assert 24_235 in [cell for row in book.worksheets[0].values for cell in row]


def verify(capsys, tmp_path, project, table, *options, status=0):
    save_project(project, tmp_path / "study.lcca")
    (tmp_path / "table.csv").write_text(table, "utf-8")
    return blcc(capsys, "verify", tmp_path / "study.lcca", tmp_path / "table.csv", *options, status=status)


def test_verify_adds_a_years_report_to_those_already_saved(capsys, tmp_path):
    out = tmp_path / "out.lcca"
    answer = verify(capsys, tmp_path, verified(proposed()), "Year,Verified\n4,900000\n25,1", "-o", out, "--json")
    assert answer["shortfall"] == 45_912 + 45_295
    assert answer["years"][0] == {
        "year": 0, "estimated": 180_000, "guaranteed": 180_000, "payment": 179_999, "verified": None, "shortfall": None,
    }  # fmt: skip
    assert answer["notes"] == ["The study ends in year 18, so the savings verified in year 25 are not counted."]
    assert open_project(out) == verified(proposed(), VERIFIED | {4: 900_000, 25: 1})


def test_verify_takes_a_construction_row_that_the_study_lacks(capsys, tmp_path):
    lacking = proposed(estimated={0: None}, guaranteed={0: None}, payment={0: None})
    first = verify(capsys, tmp_path, lacking, schedule_text(), "--json")["years"][0]
    assert list(first.values()) == [0, 180_000, 180_000, 179_999, None, None]


def test_verify_tests_plain_contract_payments_against_a_guarantee(capsys, tmp_path):
    paid = ContractPayment(amount=90, escalation=FIXED_IN_CURRENT_DOLLARS, duration=Span(2))
    project = study([Yearly(amount=100)], [paid], module=Module.FINANCED)
    verify(capsys, tmp_path, project, "Year,Guaranteed\n1,95\n2,85", "-o", tmp_path / "out.lcca")
    assert "in year 2, by $5 " in yearly_test(open_project(tmp_path / "out.lcca")).statement


def test_verify_says_what_is_wrong(capsys, tmp_path):
    assert "only its base case" in verify(capsys, tmp_path, study([Yearly(amount=1)]), "Year,Verified\n1,1", status=1)
    assert "table.csv: The table has neither" in verify(capsys, tmp_path, ecip(), "Year,Payment\n1,1", status=1)
