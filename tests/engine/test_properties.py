import pytest
from hypothesis import given
from hypothesis import strategies as st

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.consumption import ENERGY, consumption
from blcc_desktop.formats import lcca
from blcc_desktop.formats.blcc5 import xml_reader
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.model.choices import Basis, Dollars, Fuel, Unit
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.units import FUEL_UNITS, mmbtu_per_unit
from tests import strategies
from tests.support import cents, lcc, lccs, study


@given(strategies.studies)
def test_constant_and_current_dollars_give_the_same_present_value(project):
    assert lccs(project.replace(dollars=Dollars.CONSTANT)) == cents(lccs(project.replace(dollars=Dollars.CURRENT)))


@given(st.lists(strategies.costs, max_size=5), strategies.settings)
def test_lcc_is_additive_over_items(costs, settings):
    assert lcc(*costs, **settings) == cents(sum(lcc(cost, **settings) for cost in costs))


@given(strategies.studies)
def test_sir_is_above_one_exactly_when_net_savings_are_positive(project):
    (comparison,) = calculate(project).comparisons
    if comparison.ratios.sir is not None and abs(comparison.net_savings) > 1e-6:
        assert (comparison.ratios.sir > 1) == (comparison.net_savings > 0)


@given(st.sampled_from(FUEL_UNITS[Fuel.NATURAL_GAS]), strategies.amounts, strategies.settings)
def test_a_change_of_unit_changes_nothing(unit, mmbtu, settings):
    def figures(unit):
        heat = mmbtu_per_unit(Fuel.NATURAL_GAS, unit)
        results = calculate(
            study([Energy(fuel=Fuel.NATURAL_GAS, unit=unit, quantity=mmbtu / heat, price=9 * heat)], **settings)
        )
        return results.outcomes[0].lcc, consumption(results, results.outcomes[0].id).total(ENERGY)

    assert figures(unit) == pytest.approx(figures(Unit.MMBTU))


@given(strategies.studies)
def test_a_saved_study_reopens_unchanged(project):
    assert lcca.decode(lcca.encode(project).decode()) == project


@given(strategies.studies)
def test_export_to_blcc_is_exact_on_its_basis(project):
    project = project.replace(basis=Basis.BLCC5, base_date=project.base_date.replace(day=1))
    exported = xml_reader.decode(to_blcc5(project).content.decode("ascii"), 2022)
    assert lccs(exported) == cents(lccs(project))
