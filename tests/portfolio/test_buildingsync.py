import pytest

from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.formats.portfolios.buildingsync import read_buildingsync
from blcc_desktop.model.portfolio.technologies import Technology
from tests.portfolio.test_measures import own_life
from tests.support import DATA


def tags(**values):
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items() if value is not None)


def measure(cost=None, saves=None, analysis="", **more):
    analysis = tags(AnnualSavingsCost=saves) + analysis
    return tags(MeasureSavingsAnalysis=analysis or None, MeasureTotalFirstCost=cost, UsefulLife=10, **more)


def read(*measures, under_ids=("", ""), **totals):
    nodes = "".join(f'<Measure ID="M{k}">{each}</Measure>' for k, each in enumerate(measures))
    ids = "".join(f'<MeasureID IDref="M{k}">{each}</MeasureID>' for k, each in enumerate(under_ids))
    package = tags(Scenario=tags(ScenarioType=tags(PackageOfMeasures=tags(MeasureIDs=ids, **totals))))
    return read_buildingsync(tags(BuildingSync=tags(Measures=nodes) + package).encode())


def figures(audit):
    """Each measure's first cost, incentive and yearly dollars, by what they are of."""
    found = []
    for each in screen(own_life(*audit.measures).replace(prices=())):
        m = each.measure
        dollars = {"cost": m.investment, "om": m.om_savings, "incentive": m.incentive}
        dollars |= {str(line.saving.resource): line.dollars for line in each.lines}
        found.append({key: round(value, 2) for key, value in dollars.items() if value})
    return found


def test_buildingsync_gives_measures_and_says_what_it_lacks():
    audit = read_buildingsync((DATA / "buildingsync.xml").read_bytes())
    assert figures(audit) == [
        {"cost": 10_000, "incentive": 500, "electricity": 2000, "demand": 300},
        {"cost": 50_000, "om": 100, "unnamed": 4000},
        {"cost": 900, "unnamed": 700},
        {},
    ]
    assert [each.bundle for each in audit.measures] == ["", "", "Sealing", "Sealing"]
    first, facility = audit.measures[0], audit.facilities[0]
    assert (first.state, first.category, first.facility) == ("Ohio", Technology.LIGHTING, "Depot")
    assert facility.square_feet == 80_000
    assert "For “Seal windows”, the file lacks a first cost." in audit.notes
    assert audit.errors == ["Measure 5, “Fans”: <UsefulLife> “long” is not a number that can be used."]


def test_soft_costs_are_shared_among_measures_that_have_their_own_figures():
    audit = read(measure(100, 10), measure(300, 50), PackageFirstCost=500, AnnualSavingsCost=60)
    assert figures(audit) == [{"cost": 125, "unnamed": 10}, {"cost": 375, "unnamed": 50}]
    assert not audit.measures[0].bundle


def test_figures_that_only_the_package_has_make_a_bundle():
    audit = read(measure(), measure(), PackageFirstCost=500, AnnualSavingsCost=60, OMCostAnnualSavings=5)
    assert figures(audit) == [{"cost": 500, "unnamed": 60, "om": 5}, {}]
    assert [(each.bundle, each.investment) for each in audit.measures] == [("Package", 500), ("Package", 0)]


def test_an_incentive_that_the_package_repeats_counts_once():
    audit = read(measure(100, 10), measure(300, 50, tags(FundingFromIncentives=30)), FundingFromIncentives=30)
    assert [each.incentive for each in audit.measures] == [0, 30]


def test_savings_under_each_measures_id_are_read():
    under_ids = [tags(MeasureSavingsAnalysis=tags(AnnualSavingsCost=dollars)) for dollars in (20, 50)]
    audit = read(measure(100), measure(300), under_ids=under_ids, AnnualSavingsCost=70)
    assert [each["unnamed"] for each in figures(audit)] == [20, 50]


def test_the_total_includes_demand():
    audit = read(measure(50_000, 10_000, tags(AnnualDemandSavingsCost=2000)))
    assert figures(audit) == [{"cost": 50_000, "demand": 2000, "unnamed": 8000}]


@pytest.mark.parametrize("status", ["Completed", "Discarded", "Verified"])
def test_a_measure_that_is_built_or_discarded_is_named_and_takes_its_share_of_the_package_away(status):
    audit = read(measure(100, 10, ImplementationStatus=status), measure(300, 50), PackageFirstCost=400)
    assert (figures(audit), audit.places) == ([{"cost": 300, "unnamed": 50}], ["Measure 2"])
    assert f"Left out, since the status is {status}: “M0”." in audit.notes


@pytest.mark.parametrize(
    ("name", "fuel"),
    [("Fuel oil no 5 (heavy)", "residual-oil"), ("Fuel oil no 1", "distillate-oil"), ("Coal anthracite", "coal")],
)
def test_the_schemas_fuels_follow_their_projections(name, fuel):
    saved = tags(EnergyResource=name, ResourceUnits="MMBtu", AnnualSavingsNativeUnits=10)
    audit = read(measure(900, 100, tags(AnnualSavingsByFuels=tags(AnnualSavingsByFuel=saved))))
    assert figures(audit) == [{"cost": 900, fuel: 100}]
    assert audit.measures[0].savings[0].escalation is None


def test_money_that_is_not_counted_is_named_and_a_placeholder_is_no_name():
    burner = measure(100, 10, CustomMeasureName="TBD", MeasureName="Replace burner", ResidualValue=30)
    notes = read(burner, RecurringIncentives=7).notes
    assert "The residual value in <ResidualValue> was not counted: $30 for “Replace burner”." in notes
    assert "The yearly incentive in <RecurringIncentives> was not counted: $7 for “Package”." in notes
