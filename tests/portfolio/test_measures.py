"""The own-life method, bundles and requirements, and measures as a study."""

import itertools
import random
from datetime import date

import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.portfolio import search
from blcc_desktop.engine.portfolio.screening import Screened, screen
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.files import decode_text
from blcc_desktop.formats import lcca
from blcc_desktop.formats.portfolios import study as study_maker
from blcc_desktop.formats.portfolios.lccp import FORMAT
from blcc_desktop.formats.portfolios.study import as_study
from blcc_desktop.model.choices import Basis, Module, Sector, Timing
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.measure_edits import bundle, with_shared_site
from blcc_desktop.model.portfolio.records import Measure, Method
from blcc_desktop.model.portfolio.savings import Price, Resource, Saving
from blcc_desktop.model.portfolio.technologies import Technology
from blcc_desktop.model.record import Source
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import money
from tests.portfolio.test_portfolios import portfolio
from tests.portfolio.test_shared_dollars import measure
from tests.support import DATA, blcc, cents, codes, lccs

MEASURES = (
    Measure(
        name="Heat pump",
        investment=30_000,
        life=20,
        savings=(
            Saving(resource=Resource.NATURAL_GAS, quantity=3000, unit="therm", price=1),
            Saving(resource=Resource.ELECTRICITY, quantity=-25, unit="MWh"),
        ),
    ),
    Measure(name="Boiler", investment=100_000, life=24, om_savings=8000, salvage=15_000, incentive=4000),
    Measure(
        name="Fixtures",
        investment=2000,
        life=12.5,
        savings=(
            Saving(resource=Resource.WATER, quantity=150, price=4),
            Saving(resource=Resource.SEWER, quantity=150, price=5, escalation=0.01),
            Saving(resource=Resource.LPG, dollars=300, sector=Sector.RESIDENTIAL),
            Saving(resource=Resource.DEMAND, quantity=2, price=100),
            Saving(resource=Resource.UNNAMED, dollars=50),
        ),
    ),
    Measure(name="Roof", investment=100_000, life=60, om_savings=8000),
)


def own_life(*measures):
    power = Price(resource=Resource.ELECTRICITY, dollars=0.1)
    return portfolio(*measures).replace(method=Method.OWN_LIFE, state="Ohio", prices=(power,))


def test_each_measure_is_studied_over_its_own_life_up_to_40_years():
    pump, boiler, _, roof = screen(own_life(*MEASURES))
    assert [pump.net_savings, boiler.net_savings, roof.net_savings] == cents([-21_596.81, 46_863.34, 84_918.18])


def test_the_repurchase_rule_warns_of_each_measure_that_it_distorts():
    lives = [Measure(investment=100_000, life=life, om_savings=8000) for life in (24, 30, 12.5, None)]
    short, long, *fitting = screen(portfolio(*lives))
    assert "buys it again in year 24" in short.cautions[0]
    assert "Its SIR is 0.93 here, and 1.35 by the own-life method." in short.cautions[0]
    assert "credits nothing for its life after year 25" in long.cautions[0]
    assert [each.cautions for each in fitting] == [(), ()]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"savings": (Saving(resource=Resource.WATER, quantity=9e4, unit="gallon", price=9),)}, "$9 per gallon"),
        ({"savings": (Saving(resource=Resource.ELECTRICITY, quantity=20, dollars=2000),)}, "imply $100 a unit"),
        ({"savings": (Saving(resource=Resource.STEAM, dollars=20, escalation=0.3),)}, "unusually fast"),
        ({"investment": 10}, "Check the scale"),
        ({"salvage": 20_000}, "above its cost"),
        ({"life": 180}, "months or hours"),
    ],
)
def test_unlikely_values_are_questioned(changes, words):
    (found,) = screen(own_life(Measure(investment=10_000, om_savings=2000).replace(**changes)))
    assert words in " ".join(found.cautions)


def test_a_fuel_without_a_price_stops_its_measure_and_its_bundle():
    pump, boiler = (each.replace(bundle="Plant") for each in MEASURES[:2])
    plan = Plan.of(screen(own_life(pump, boiler).replace(prices=())), None)
    assert "a price or dollars for Electricity" in plan.screened[0].problem
    assert (plan.best.positions, "“Heat pump”" in plan.obstacles[1]) == (set(), True)


def test_a_requirement_is_found_at_the_same_facility_first():
    names = [("Panel", "A", ""), ("Panel", "B", ""), ("Sensor", "b", "panel"), ("Sensor", "C", "Panel")]
    found = screen(own_life(*(Measure(name=n, facility=f, requires=r) for n, f, r in names)))
    assert found[2].requires == 1
    assert "several measures have that name" in found[3].problem


@pytest.mark.parametrize("seed", range(60))
def test_the_choice_with_bundles_and_requirements_equals_brute_force(seed):
    rng, screened = random.Random(seed), []
    for k in range(9):
        cost = rng.randint(0, 100) * 1000
        made = Measure(group=rng.choice("    ab").strip(), bundle=rng.choice("    xY").strip())
        requires = rng.choice([None, None, rng.randrange(9)])
        made = made.replace(must_do=k == 0 and seed % 4 == 0)
        screened.append(Screened(made, cost, cost, (cost or 500) * rng.uniform(0.5, 2), requires=requires))
    budget = rng.choice([None, 150_000, 300_000])

    def is_allowed(chosen):
        taken, left = [screened[k] for k in chosen], [each for k, each in enumerate(screened) if k not in chosen]
        groups = [each.measure.group for each in taken if each.measure.group]
        bundles = {each.measure.bundle for each in taken} - {""}
        return (
            len(set(groups)) == len(groups)
            and not any(each.measure.must_do or each.measure.bundle in bundles for each in left)
            and all(each.requires in (None, *chosen) for each in taken)
            and sum(each.first_cost for each in taken) <= (budget or 1e9)
        )

    allowed = [chosen for size in range(10) for chosen in itertools.combinations(range(9), size) if is_allowed(chosen)]
    if not allowed:
        with pytest.raises(InputError, match="must"):
            Plan.of(screened, budget)
        return
    plan = Plan.of(screened, budget, rng.choice([None, lambda _: None]))
    assert is_allowed(plan.best.positions)
    assert is_allowed(plan.ranked.positions)
    assert plan.best.net_savings == cents(max(sum(screened[k].net_savings for k in chosen) for chosen in allowed))


def test_a_search_can_be_cancelled_between_runs_of_the_solver(monkeypatch):
    def check(done):
        if done:
            raise KeyboardInterrupt

    monkeypatch.setattr(search, "SECONDS_TO_SOLVE", 0.0)
    screened = [Screened(Measure(), cost, cost, 2 * cost + 7) for cost in range(1000, 1300)]
    with pytest.raises(KeyboardInterrupt):
        Plan.of(screened, 100_001, check)


def test_a_facility_carries_only_as_many_failing_measures_as_it_can_pay_for():
    gains = [("A", 100), ("A", -60), ("A", -70), ("A", -30), ("B", -1)]
    screened = [Screened(Measure(facility=facility), 1000, 1000, 1000 + gain) for facility, gain in gains]
    assert Plan.of(screened, None).can_be_carried == {1, 3}


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("module", [Module.ECIP, Module.FINANCED, Module.FEMP])
def test_measures_become_one_study_with_the_same_totals_on_the_same_date(module, method):
    saved = own_life(*MEASURES).replace(method=method)
    screened = screen(saved)
    study = as_study(saved, screened, module).replace(base_date=date(2022, 4, 1), timing=Timing.END)
    (found,) = calculate(lcca.decode(lcca.encode(study).decode())).comparisons
    assert found.net_savings == cents(sum(each.net_savings for each in screened))
    if method is Method.OWN_LIFE or module is not Module.ECIP:
        assert found.added_investment == cents(sum(each.investment for each in screened))


def test_what_every_measure_shares_moves_to_the_portfolio_and_changes_no_figure():
    before = own_life(*(each.replace(state="Texas") for each in MEASURES))
    after = with_shared_site(before)
    assert (after.state, after.measures[0].state, after.measures[0].savings[0].price) == ("Texas", "", None)
    assert [each.net_savings for each in screen(after)] == [each.net_savings for each in screen(before)]


def test_the_sample_of_version_2_opens_whole(capsys):
    path = DATA / "formats" / "portfolio-2.lccp"
    saved = FORMAT.decode(decode_text(path.read_bytes()))
    assert (saved.method, saved.facility("depot").identifier) == (Method.OWN_LIFE, "OH-1")
    found = blcc(capsys, "screen", path, "--json")
    assert [each["net_savings"] for each in found["measures"][:2]] == cents([-21_596.81, 46_863.34])
    assert found["selected"] == ["Heat pump", "Boiler", "Fixtures"]


def made_of(*measures, module=Module.FEMP):
    saved = own_life(*measures)
    return as_study(saved, screen(saved), module)


def test_a_study_made_from_measures_follows_its_own_state():
    moved = made_of(MEASURES[0].replace(state="OH")).replace(location="California")
    assert lccs(moved) == cents(lccs(made_of(MEASURES[0].replace(state="CA"))))
    mixed = made_of(*(MEASURES[0].replace(state=state) for state in ("OH", "CA")))
    assert "other-state" not in codes(mixed)
    notes = [each for each in calculate(mixed.replace(location="Oregon")).findings if each.code == "other-state"]
    assert [each.message.endswith("for Ohio, but the site is in Oregon.") for each in notes] == [True, True]


@pytest.mark.parametrize(("module", "code"), [(Module.ECIP, "checklist"), (Module.FEMP, "missing-replacement")])
def test_a_study_made_longer_than_its_measures_last_is_warned(module, code):
    made = made_of(MEASURES[0].replace(source=Source("audit.xlsx")), module=module)
    assert code not in codes(made)
    assert code in codes(made.replace(study=Span(25)))


def test_a_study_is_dated_today_and_says_what_that_does_to_the_total(monkeypatch):
    monkeypatch.setattr(study_maker, "date", type("Clock", (), {"today": lambda: date(2024, 12, 21)}))
    made = made_of(MEASURES[0])
    assert (made.base_date, made.basis, made.import_notes) == (date(2024, 12, 1), Basis.CALENDAR, ())
    now = money(calculate(made).comparisons[0].net_savings)
    assert now != "-$21,597"
    assert ["-$21,597" in made.comment, now in made.comment] == [True, True]


def test_an_ecip_study_has_its_modules_timing_and_says_what_that_does_to_the_total():
    made = made_of(Measure(name="Traps", investment=50_000, life=10, om_savings=10_000), module=Module.ECIP)
    at_ends, at_middles = (10_000 * (1 - 1.03**-10) / 0.03 * shift - 50_000 for shift in (1, 1.03**0.5))
    assert made.timing is Timing.MID
    assert calculate(made).comparisons[0].net_savings == pytest.approx(at_middles, abs=15)
    timed = money(calculate(made).comparisons[0].net_savings)
    assert f"net savings of {money(at_ends)}. Counted at mid-year" in made.comment
    assert made.comment.endswith(f"they gave {timed}.")


RIVALS = (
    Measure(name="Rooftop units", investment=100_000, life=10, om_savings=20_000, group="HVAC"),
    Measure(name="Ground loop", investment=300_000, life=25, om_savings=22_000, group="hvac"),
)


def test_exclusive_measures_are_compared_over_the_longest_life_and_keep_their_own_figures():
    rooftop, loop = screened = screen(own_life(*RIVALS))
    purchases = 1 + 1.03**-10 + 1.03**-20 - 0.5 * 1.03**-25
    assert rooftop.compared_net_savings == cents(20_000 * (1 - 1.03**-25) / 0.03 - 100_000 * purchases)
    assert loop.compared_net_savings == cents(loop.net_savings)
    assert loop.net_savings > rooftop.net_savings == cents(70_604.06)
    assert Plan.of(screened, None).best.positions == {0}


def test_a_group_gains_nothing_on_other_measures_from_its_longer_period():
    other = Measure(investment=100_000, life=10, om_savings=23_000)
    assert Plan.of(screen(own_life(*RIVALS, other)), 100_000).best.positions == {2}


def test_the_command_says_when_own_life_would_choose_otherwise(capsys, tmp_path):
    (path := tmp_path / "a.csv").write_text("Measure,Cost,Life,O&M savings\nBoiler,100000,24,8000", encoding="utf-8")
    assert "would add “Boiler”" in blcc(capsys, "screen", path, "--json")["notes"][0]
    assert "own-life, which" not in str(blcc(capsys, "screen", path, "--json", "--years=24")["notes"])


@pytest.mark.parametrize(
    ("name", "category"),
    [
        ("LED lighting retrofit", Technology.LIGHTING),
        ("Lighting controls", Technology.LIGHTING),
        ("Replace rooftop units", Technology.HVAC),
        ("Rooftop solar PV", Technology.RENEWABLES),
        ("Heat pump water heaters", Technology.HOT_WATER),
        ("Retro-commissioning", Technology.COMMISSIONING),
        ("Scheduled repairs", None),
    ],
)
def test_a_name_suggests_a_category_unless_one_is_given(name, category):
    assert Measure(name=name).technology is category
    assert Measure(name=name, category=Technology.OTHER).technology is Technology.OTHER


def test_a_total_that_cannot_be_shared_is_warned_and_makes_no_study_until_it_has_prices():
    saved = own_life(measure(800, kwh=1000, therms=100).replace(investment=900, life=9))
    unpriced = saved.replace(prices=())
    assert "can't be shared among electricity and natural gas" in screen(unpriced)[0].cautions[0]
    with pytest.raises(InputError, match="one figure for electricity and natural gas"):
        as_study(unpriced, screen(unpriced))
    assert calculate(as_study(saved, screen(saved), Module.ECIP)).ecip.first_year_savings == cents(800)


def test_a_request_made_from_measures_is_a_first_submission():
    assert made_of(MEASURES[0], module=Module.ECIP).report.first_submission


def test_a_new_bundle_does_not_join_one_that_is_spelled_in_another_case():
    saved = own_life(Measure(bundle="bundle"), Measure(), Measure())
    assert [each.bundle for each in bundle(saved, [1, 2]).measures] == ["bundle", "Bundle 2", "Bundle 2"]


def test_measures_that_exclude_each_other_make_no_study_together():
    with pytest.raises(InputError, match="“Rooftop units” and “Ground loop” exclude each other"):
        made_of(*RIVALS)
