"""Outages and backup power: the formulas, the ledger, the verdict and the commands."""

import numpy as np
import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.outage_frequency import chance_of_lasting, downtime
from blcc_desktop.engine.resilience import resilience
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.levers import COST_PER_HOUR, DISCOUNT_RATE, OUTAGE_FREQUENCY, STUDY
from blcc_desktop.engine.risk.monte_carlo import simulate
from blcc_desktop.engine.tax import after_tax
from blcc_desktop.fields.outage_inputs import RELIABILITY_FIELDS, parse_hours
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Dollars, Module, Request, Timing
from blcc_desktop.model.costs import Capital, Investment, Yearly
from blcc_desktop.model.edits.backups import change_backup, without_outages
from blcc_desktop.model.findings import InputError, StudyError
from blcc_desktop.model.options.outages import Backup, Outage, Outages
from blcc_desktop.model.options.risk import Distribution, Risk, Shape, Uncertainty
from blcc_desktop.model.project import ReportDetails, Tax
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.sections.backup_power import availability_places
from blcc_desktop.reports.sections.summary import leading, verdict
from blcc_desktop.reports.sections.working import working
from tests.support import blcc, cents, codes, save_project, study, upv

KINDS = (Outage(frequency=2, hours=1), Outage(frequency=0.2, hours=24), Outage(frequency=0.02, hours=336))
SITE = Outages(kinds=KINDS, cost_per_outage=10_000, cost_per_hour=5_000)
AT_3_PERCENT = {"discount_rate": 0.03, "timing": Timing.END}
# A year's hours down and loss with no backup, one generator, and one of two.
HOURS, LOSSES = (13.52, 1.16821141, 0.19482546), (89_800, 6_272.08, 996.32)


def backed(outages=SITE, **settings):
    costs = [], [Capital(amount=400_000), Yearly(amount=10_000)], [Capital(amount=900_000)]
    project = study(*costs, outages=outages, **AT_3_PERCENT | settings)
    for count, alternative in enumerate(project.alternatives):
        project = change_backup(project, alternative.id, generators=count)
    return project


def ecip(**settings):
    costs = [Investment(construction=1e6), Yearly(amount=30_000)]
    project = study(costs, module=Module.ECIP, **AT_3_PERCENT | settings)
    return change_backup(project, project.base.id, generators=2)


def test_hours_down_agree_with_outages_played_out_generator_by_generator():
    rng, draws = np.random.default_rng(1), 200_000
    backup = Backup(generators=3, needed=2, fuel_hours=30, storage_hours=4, start_failure=0.1, mttf=50)
    starts = rng.random((draws, 3)) < 0.995 * 0.9
    hours_run = np.where(starts, rng.geometric(1 / 50, (draws, 3)) - 1, 0)
    carried = np.minimum(np.sort(hours_run)[:, 1], 30) + 4
    found = downtime((Outage(frequency=1, hours=20), Outage(frequency=0.5, hours=47.5)), backup)
    expected = np.maximum(20 - carried, 0).mean() + 0.5 * np.maximum(47.5 - carried, 0).mean()
    assert found.hours == pytest.approx(expected, rel=0.005)
    assert found.failures == pytest.approx((carried < 20).mean() + 0.5, rel=0.005)


def test_fuel_and_storage_last_to_their_final_hour():
    perfect = Backup(generators=1, availability=1, start_failure=0, mttf=1e12, fuel_hours=20, storage_hours=4)
    assert chance_of_lasting(perfect, 1) == pytest.approx(1)
    assert chance_of_lasting(perfect.replace(fuel_hours=19), 1) == 0
    assert downtime((Outage(frequency=3, hours=6),), Backup(storage_hours=4)).hours == 6


@pytest.mark.parametrize("dollars", Dollars)
def test_avoided_loss_is_a_benefit_from_the_service_date_and_changes_no_cost(dollars):
    project = backed(construction=Span(2), dollars=dollars)
    results, plain = calculate(project), calculate(without_outages(project))
    factor = upv(0.03, 20) - upv(0.03, 2)
    assert [each.benefits for each in results.outcomes] == pytest.approx([factor * (LOSSES[0] - x) for x in LOSSES])
    assert [each.lcc for each in results.outcomes] == [each.lcc for each in plain.outcomes]
    assert [each.ratios for each in results.comparisons] == [each.ratios for each in plain.comparisons]
    assert [each.avoided_loss or 0 for each in resilience(results)] == cents([o.benefits for o in results.outcomes])


def test_at_the_break_even_cost_of_an_hour_net_benefits_are_zero():
    for k in (1, 2):
        hourly = resilience(calculate(backed()))[k].break_even
        outcome = calculate(backed(SITE.replace(cost_per_hour=hourly))).outcomes[k]
        assert outcome.benefits == cents(outcome.lcc)


def test_the_verdict_gives_cash_and_availability_and_names_the_cheapest_to_meet_the_target():
    said = verdict(calculate(backed(Outages(kinds=KINDS))))
    hourly = (400_000 / upv(0.03, 20) + 10_000) / (HOURS[0] - HOURS[1])
    assert said.title == "“Alternative 2” is the cheapest way to 99.9% availability"
    assert "It does not pay for itself in cash" in said.text
    assert "It raises availability from 99.85% to 99.99%, and is worth its cost" in said.text
    assert f"if an hour without power costs over ${hourly:,.0f}" in said.text
    stricter = calculate(backed(SITE.replace(target=0.9999)))
    assert verdict(stricter).title.startswith("“Alternative 3”")
    assert leading(stricter).alternative.name == "Alternative 3"
    assert verdict(calculate(backed(SITE.replace(target=1)))).title == "No alternative reaches 100% availability"
    assert verdict(calculate(backed(SITE.replace(target=0.99)))).title.startswith("The base case")


def test_an_alternative_with_a_backup_but_no_costs_wins_nothing():
    project = edits.add_alternative(backed(), "Unpriced")
    results = calculate(change_backup(project, project.alternatives[-1].id, generators=5))
    assert results.outcomes[-1].is_empty
    assert verdict(results).title.startswith("“Alternative 2”")
    assert not WhatIf(results).totals({OUTAGE_FREQUENCY: np.array([2.0])}, 1).benefits[-1].any()


def test_ecip_compares_the_backup_before_and_after_and_its_request_prints_both():
    outages = SITE.replace(existing=Backup(generators=1))
    results = calculate(ecip(outages=outages, report=ReportDetails(request=Request.RESILIENCE)))
    assert results.outcomes[0].benefits == pytest.approx(upv(0.03, 20) * (LOSSES[1] - LOSSES[2]), abs=0.2)
    assert f"does not pay for itself in cash (SIR {0.03 * upv(0.03, 20):.2f})" in verdict(results).text
    rows = [row for block in build_report(results, "ecip").blocks if isinstance(block, Table) for row in block.texts()]
    assert ["Before the project", "Yes", "99.987%", "1.17", "72.6%"] in rows
    assert ["After the project", "Yes", "99.998%", "0.19", "92.5%"] in rows


def test_availability_is_never_rounded_up_to_the_target_or_to_certainty():
    assert [availability_places([each], 0.999) for each in (0.9985, 0.998996, 0.9999978, 1.0)] == [2, 4, 4, 2]


def test_varied_outages_give_what_the_same_study_gives_when_edited():
    twice = tuple(kind.replace(frequency=2 * kind.frequency) for kind in KINDS)
    edited = calculate(backed(SITE.replace(kinds=twice, cost_per_hour=800), discount_rate=0.05, study=Span(12)))
    values = {OUTAGE_FREQUENCY: 2.0, COST_PER_HOUR: 800.0, DISCOUNT_RATE: 0.05, STUDY: 12.0}
    totals = WhatIf(calculate(backed())).totals({lever: np.array([value]) for lever, value in values.items()}, 1)
    assert totals.benefits[:, 0] == cents([each.benefits for each in edited.outcomes])
    assert totals.lcc[:, 0] == cents([each.lcc for each in edited.outcomes])


def test_drawn_outages_move_benefits_alone_and_are_never_negative():
    drawn = Uncertainty(OUTAGE_FREQUENCY, Distribution(Shape.UNIFORM, (-1.0, 3.0)))
    results = calculate(backed(risk=Risk(uncertainties=(drawn,), draws=4000)))
    simulation = simulate(results)
    assert np.ptp(simulation.lcc[1]) == simulation.totals.benefits[1].min() == 0
    assert simulation.totals.benefits[1].mean() == pytest.approx(9 / 8 * results.outcomes[1].benefits, rel=0.05)


def test_avoided_loss_is_not_taxed_and_every_figure_in_the_report_can_be_traced():
    project = backed(tax=Tax(rate=0.21))
    results, plain = calculate(project), calculate(without_outages(project))
    assert after_tax(results, results.outcomes[1]) == after_tax(plain, plain.outcomes[1])
    tables = (block for block in build_report(results).blocks if isinstance(block, Table))
    cells = [cell for table in tables for row in table.rows for cell in row.cells]
    traced = [cell for cell in cells if getattr(cell, "trace", None) and cell.trace.cost == results.outcomes[1].id]
    assert traced
    for cell in traced:
        assert working(results, cell.trace)[-1].rows[-1].cells[-1].value == cents(cell.value)


def test_impossible_input_stops_the_study_at_its_field():
    project = backed()
    for impossible, field in (
        (change_backup(project, project.alternatives[1].id, needed=2), "needed"),
        (backed(Outages(kinds=(Outage(frequency=30, hours=300),))), "hours"),
    ):
        with pytest.raises(StudyError) as error:
            calculate(impossible)
        assert error.value.findings[0].place.field == field


def test_what_may_flatter_or_hide_a_backup_is_pointed_out():
    project = backed()
    assert "empty-alternative" not in codes(project)
    (fuel,) = (each for each in calculate(project).findings if each.code == "unlimited-fuel")
    assert "unlimited-fuel" not in codes(fuel.answer.apply(project))
    assert "no-outages" in codes(backed(Outages()))
    assert "incomplete-outage" in codes(backed(Outages(kinds=(*KINDS, Outage(frequency=3)))))
    assert "same-backup" in codes(without_outages(project).replace(outages=SITE))
    brief = backed(Outages(kinds=(Outage(frequency=3, hours=0.1),)))
    assert "part-hour-storage" in codes(change_backup(brief, brief.base.id, storage_hours=0.25))
    request = ecip(outages=SITE)
    assert "no-running-costs" in codes(request)
    assert "no-running-costs" not in codes(edits.add_cost(request, request.base.id, Yearly(amount=-900)))
    assert {"no-outages", "same-backup", "unlimited-fuel"}.isdisjoint(codes(without_outages(project)))


def test_lengths_take_units_and_a_bare_fraction_is_not_taken_for_a_percentage():
    assert [parse_hours(text) for text in ("30 min", "72h", "14 Days", "2 weeks", "3*24")] == [0.5, 72, 336, 336, 72]
    ready, start_failure, _ = RELIABILITY_FIELDS
    assert (ready.parse("99.5"), start_failure.parse("0.94")) == pytest.approx((0.995, 0.0094))
    for field, text in ((ready, "0.995"), (start_failure, "0.0094")):
        with pytest.raises(InputError, match="unclear"):
            field.parse(text)


def test_outages_are_saved_compared_and_given_as_json(tmp_path, capsys):
    project = backed()
    changed = change_backup(backed(SITE.replace(kinds=KINDS[:2], days=7)), project.alternatives[1].id, fuel_hours=72)
    old, new = tmp_path / "old.lcca", tmp_path / "new.lcca"
    save_project(project, old)
    save_project(changed, new)
    assert open_project(new) == changed
    found = blcc(capsys, "run", old, "--json")["outages"]
    assert [each["hours_down"] for each in found["alternatives"]] == pytest.approx(HOURS)
    assert found["cheapest_meeting_target"] == "Alternative 2"
    said = " ".join(blcc(capsys, "compare", old, new).split())
    assert all(words in said for words in ("Grid outages", "Backup: fuel", "72 hours", "7 days"))
    assert "Changed" not in said
    save_project(without_outages(project), old)
    assert blcc(capsys, "run", old, "--json")["outages"] is None


@pytest.mark.parametrize("suffix", [".xml", ".blcc"])
def test_exports_say_that_they_leave_outages_out(suffix, tmp_path, capsys):
    save_project(backed(zip_code="43004"), tmp_path / "study.lcca")
    assert "outages and backup power" in blcc(capsys, "convert", tmp_path / "study.lcca", tmp_path / f"out{suffix}")


def test_the_command_answers_and_refuses_the_impossible(capsys):
    site = ["outages", "--outage=2:1", "--outage", "0.2:24", "0.02:14d"]
    found = blcc(capsys, *site, "--generators=1", "--cost-per-outage=10k", "--cost-per-hour=5000", "--json")
    assert (found["hours_down"], found["survival"]) == pytest.approx((HOURS[1], 0.72611239))
    assert found["expected_loss"] == cents(LOSSES[1])
    assert "99.846%" in blcc(capsys, *site)
    assert "--needed: More generators" in blcc(capsys, *site, "--generators=2", "--needed=3", status=1)
    assert "a year has 8,760" in blcc(capsys, *site, "--outage=400:24", status=1)
    assert "from 0 to 1" in blcc(capsys, *site, "--availability=1.5", status=1)
