"""What changed between two versions of a study, and what each change is worth."""

import itertools
import random
from datetime import date

import pytest

from blcc_desktop.data.library import data_for
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.versions.changes import changes_between
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import decode_project, open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Dollars, Fuel, Module, Timing, Unit
from blcc_desktop.model.costs import Capital, Energy, Financing, OneOff, Yearly
from blcc_desktop.model.schedules import NO_ESCALATION, ByYear
from blcc_desktop.model.span import Span
from blcc_desktop.model.tariffs import Period
from blcc_desktop.reports.versions import changes_answer
from tests.support import DATA, blcc, cents, example, example_path, lccs, save_project, study, upv

YEARS = upv(0.03, 20)
POWER = Energy(name="Power", quantity=1000, price=0.1, escalation=NO_ESCALATION)
BEFORE = study([POWER, Yearly(name="Upkeep", amount=50)], [Capital(name="Plant", amount=900)])


def named(project, name):
    return next(cost.id for cost in project.costs if cost.name == name)


def edited(project, cost, **changes):
    return edits.change(project, named(project, cost), **changes)


def compared(earlier, later, alternative=None):
    answer = changes_answer(changes_between(calculate(earlier), calculate(later), alternative))
    pennies = [round(100 * each["effect"]) for each in answer["changes"]]
    assert sum(pennies) == round(100 * answer["after"]) - round(100 * answer["before"])
    return answer


def effects(earlier, later):
    changes = compared(earlier, later)["changes"]
    return {
        " + ".join(i["label"] for i in each["inputs"]): pytest.approx(each["effect"], abs=0.011) for each in changes
    }


def savings(project):
    return calculate(project).comparisons[0].net_savings


def test_two_changes_take_half_each_of_what_they_do_together():
    later = edited(BEFORE, "Power", quantity=2000, price=0.3)
    assert list(effects(BEFORE, later).values()) == [0.2 * 1500 * YEARS, 1000 * 0.2 * YEARS]


def test_a_rate_and_an_amount_share_their_interaction_too():
    later = edited(BEFORE, "Upkeep", amount=150).replace(discount_rate=0.03 + 0.04)
    found = effects(BEFORE, later)
    assert found["Amount"] == 100 * (YEARS + upv(0.07, 20)) / 2
    assert found["Discount rate"] == 200 * (upv(0.07, 20) - YEARS)


def test_a_change_of_unit_is_one_change_with_its_quantity_and_price():
    earlier = edited(BEFORE, "Power", follows_site=False).replace(site_prices=())
    later = earlier.replace(costs=(earlier.costs[0].replace(unit=Unit.MWH, quantity=1, price=110), *earlier.costs[1:]))
    assert list(effects(earlier, later).values()) == [10 * YEARS]


def test_a_site_price_is_one_change_however_many_costs_follow_it():
    earlier = study([POWER, POWER.replace(name="Fans")], [POWER.replace(quantity=500)])
    for cost in earlier.costs:
        earlier = edits.make_site_price(earlier, cost)
    (change,) = compared(earlier, edits.change_site_price(earlier, Fuel.ELECTRICITY, price=0.12))["changes"]
    assert change["where"] == "The site's price of electricity"
    assert change["inputs"] == [{"label": "Price", "before": "$0.10 per kWh", "after": "$0.12 per kWh"}]
    assert change["effect"] == pytest.approx(1500 * 0.02 * YEARS, abs=0.011)


def test_costs_added_removed_and_renamed():
    later = edits.add_cost(BEFORE, BEFORE.alternatives[1].id, OneOff(name="Overhaul", amount=103, start=Span(1)))
    later = edited(later, "Plant", name="Chiller")
    later = edits.remove_cost(later, later.base.id, named(later, "Upkeep"))
    assert effects(BEFORE, later) == {"One-off OM&R added": -100, "Yearly OM&R removed": -50 * YEARS, "Name": 0}
    assert compared(BEFORE, later)["matched_by"] == "id"


def test_ids_tell_a_renamed_cost_from_a_new_one_of_its_old_name():
    later = edits.add_cost(edited(BEFORE, "Upkeep", name="Labor"), BEFORE.base.id, Yearly(name="Upkeep", amount=7))
    assert effects(BEFORE, later) == {"Yearly OM&R added": 7 * YEARS, "Name": 0}


def test_renumbered_costs_are_matched_by_name():
    later = study([Yearly(name="Filters", amount=5), POWER, Yearly(name="UPKEEP", amount=60)], [BEFORE.costs[2]])
    assert compared(BEFORE, later)["matched_by"] == "name"
    assert effects(BEFORE, later) == {"Amount": 10 * YEARS, "Yearly OM&R added": 5 * YEARS, "Name": 0}


def test_a_new_alternative_that_wins_or_not():
    later = edits.add_alternative(BEFORE, "Cheaper")
    later = edits.add_cost(later, later.alternatives[-1].id, Capital(amount=700))
    assert effects(BEFORE, later) == {"Alternative compared": 200, "Alternative added": 0}
    assert effects(later, BEFORE) == {"Alternative removed": 0}
    assert compared(BEFORE, later, BEFORE.alternatives[1].id)["difference"] == 0


def test_a_swapped_base_case_and_a_study_of_one_alternative():
    swapped = BEFORE.replace(base_case=BEFORE.alternatives[1].id)
    assert effects(BEFORE, swapped) == {"Base case": -savings(BEFORE), "Alternative compared": -savings(BEFORE)}
    alone = study([Yearly(name="Upkeep", amount=50)])
    answer = compared(alone, edited(alone, "Upkeep", amount=60))
    assert (answer["measure"], answer["difference"]) == ("lcc", pytest.approx(10 * YEARS, abs=0.011))
    assert compared(alone, BEFORE)["after"] == cents(savings(BEFORE))


def test_editions_lists_by_year_and_financing_are_named():
    earlier = example(Module.ECIP)
    later = earlier.replace(data=data_for(earlier.base_date, 2021))
    assert effects(earlier, later)["Energy prices"] == savings(later) - savings(earlier)

    def listing(*values):
        years = ByYear(field="amount", values=values, dollars=Dollars.CONSTANT)
        return study([Yearly(amount=values[0], by_year=(years,))], [Capital(amount=1)])

    (change,) = compared(listing(1, 2, 3), listing(1, 9, 3))["changes"]
    assert change["inputs"][0]["after"] == "Year 2: $9" and change["effect"] == pytest.approx(6.6, abs=0.011)
    loan = study([POWER], [Financing(name="Loan", amount=1000, rate=0.05)], module=Module.FINANCED)
    assert list(effects(loan, edited(loan, "Loan", rate=0.06))) == ["Interest rate"]


def test_a_state_halfway_that_cannot_be_calculated_loses_nothing():
    earlier = study([POWER], [Capital(amount=1)], location="")
    later = edited(earlier, "Power", escalation=None).replace(location="Ohio")
    assert compared(earlier, later)["after"] == cents(savings(later))
    assert set(effects(earlier, later)) == {"State", "Price change"}


def test_an_ecip_study_speaks_of_its_economic_life():
    earlier = example(Module.ECIP)
    (change,) = compared(earlier, earlier.with_service_period(Span(15)))["changes"]
    assert change["inputs"] == [{"label": "Economic life", "before": "20 years", "after": "15 years"}]


@pytest.mark.parametrize("module", Module)
def test_seeded_edits_add_up_and_the_way_back_is_the_opposite(module):
    earlier, dice = example(module), random.Random(module.value)
    assert compared(earlier, earlier)["changes"] == []
    later = earlier.replace(discount_rate=dice.uniform(0, 0.08), timing=Timing.START, base_date=date(2023, 1, 1))
    for cost, name in itertools.product(later.costs, ("amount", "quantity", "construction")):
        if getattr(cost, name, 0) and not getattr(cost, "by_year", ()):
            later = edits.change(later, cost.id, **{name: getattr(cost, name) * dice.uniform(0.9, 1.1)})
    wanted = earlier.alternatives[-1].id
    there, back = compared(earlier, later, wanted), compared(later, earlier, wanted)
    assert there["difference"] == -back["difference"] != 0
    assert sorted(each["effect"] for each in there["changes"]) == pytest.approx(
        sorted(-each["effect"] for each in back["changes"]), abs=0.021
    )
    assert compared(earlier, decode_project(to_blcc5(later).content))["changes"]


def test_unrelated_studies_still_add_up():
    projects = [open_project(path) for path in sorted((DATA / "blcc5").glob("*.xml"))]
    others = [each for each in (*projects, *map(example, Module)) if each.module is not Module.ECIP]
    for earlier, later in itertools.pairwise(others):
        assert compared(earlier, later)["changes"]


def test_the_command_prints_exports_and_refuses(capsys, tmp_path):
    earlier, later = tmp_path / "a.lcca", tmp_path / "b.lcca"
    save_project(BEFORE, earlier)
    save_project(edited(BEFORE, "Plant", amount=1000, comment="<b>dearer</b>"), later)
    assert "Net savings fell by $100.00" in blcc(capsys, "compare", earlier, later)
    assert blcc(capsys, "compare", earlier, later, "--json")["changes"][0]["effect"] == -100
    blcc(capsys, "compare", earlier, later, "-o", tmp_path / "changes.html")
    assert "&lt;b&gt;dearer" in (tmp_path / "changes.html").read_text("utf-8")
    assert "must name just one" in blcc(capsys, "compare", earlier, later, "--alternative", "Nope", status=1)
    assert "Only one of the two" in blcc(capsys, "compare", earlier, example_path(Module.ECIP), status=1)
    assert "missing.lcca" in blcc(capsys, "compare", tmp_path / "missing.lcca", later, status=1)


def test_a_long_text_is_shown_from_where_it_differs(capsys, tmp_path):
    for name in ("old", "new"):
        save_project(BEFORE.replace(comment="word " * 500 + f"{name} ending"), tmp_path / name)
    printed = blcc(capsys, "compare", tmp_path / "old", tmp_path / "new")
    assert "old ending" in printed and "new ending" in printed


def test_an_alternative_with_no_costs_is_not_said_to_have_saved_anything(capsys, tmp_path):
    unfinished = edits.remove_cost(BEFORE, BEFORE.alternatives[1].id, named(BEFORE, "Plant"))
    paths = [tmp_path / "earlier.lcca", tmp_path / "later.lcca"]
    for project, path in zip((unfinished, BEFORE), paths, strict=True):
        save_project(project, path)
    printed = " ".join(blcc(capsys, "compare", *paths).split())
    assert printed.startswith("The net savings can't be compared")
    assert "No costs $900" in printed
    (warning,) = compared(unfinished, BEFORE)["warnings"]
    assert "has no costs in the earlier version" in warning
    assert compared(BEFORE, edited(BEFORE, "Plant", amount=1.0))["warnings"] == []


@pytest.mark.parametrize("way", [1, -1])
def test_another_edition_of_prices_is_valued_at_the_later_base_date(way):
    newer = study([POWER.replace(escalation=None)], [Capital(amount=900)])
    redated = newer.replace(data=newer.data.replace(prices=data_for(date(2019, 4, 1)).prices))
    older = redated.replace(base_date=date(2019, 4, 1))
    changes = compared(*(older, newer)[::way])["changes"]
    (effect,) = (each["effect"] for each in changes if each["inputs"][0]["label"] == "Energy prices")
    assert effect == pytest.approx(way * (lccs(newer)[0] - lccs(redated)[0]), abs=0.02)


def test_a_periods_new_price_is_not_credited_to_the_price_for_all_hours():
    earlier = study([POWER, POWER.replace(name="Peak", period="Peak")], [Capital(amount=900)])
    for cost in earlier.costs[:2]:
        earlier = edits.make_site_price(earlier, cost)
    earlier = edits.change_site_price(earlier, Fuel.ELECTRICITY, periods=(Period("Peak", 0.2),))
    later = edits.change_site_price(earlier, Fuel.ELECTRICITY, price=0.11, periods=(Period("Peak", 0.4),))
    assert effects(earlier, later) == {"Price, all hours": 1000 * 0.01 * YEARS, "Price": 1000 * 0.2 * YEARS}
