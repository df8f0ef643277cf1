"""The emission factors that apply to an energy cost."""

from typing import NamedTuple

from blcc_desktop.data.places import find_state
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.editions import EmissionEdition, EmissionFactors
from blcc_desktop.model.project import Project
from blcc_desktop.model.units import mmbtu_per_unit

GASES = ("CO₂", "SO₂", "NOx")


class PerUnit(NamedTuple):
    """Emissions in kilograms per unit of a fuel. A gas with no factor is None."""

    co2: float | None
    so2: float | None
    nox: float | None


def default_burner(edition: EmissionEdition, fuel: Fuel) -> EmissionFactors | None:
    """The fuel's first listed burner, which BLCC 5.3 assumes and so leaves out of its files."""
    burners = (each for each in edition.factors if each.fuel is fuel and each.source)
    return None if fuel is Fuel.ELECTRICITY else next(burners, None)


def find_factors(edition: EmissionEdition, fuel: Fuel, source: str, state: str) -> EmissionFactors | None:
    """The factors of the named grid or burner; else of the state's grid, the default burner or the fuel in general."""
    known = {factors.source.casefold(): factors for factors in edition.factors if factors.fuel is fuel}
    grids = (found.name for name in (source, state) if (found := find_state(name)))
    burner = default_burner(edition, fuel)
    names = (source or "?", *grids, burner.source if burner else "")
    return next((known[key] for name in names if (key := name.casefold()) in known), None)


def listed_factors(project: Project, energy: Energy) -> PerUnit:
    state = energy.state or project.location
    factors = find_factors(project.data.emissions, energy.fuel, energy.emissions_source, state)
    heat = mmbtu_per_unit(energy.fuel, energy.unit)
    if factors is None or heat is None:
        return PerUnit(None, None, None)
    return PerUnit(*(None if f is None else f * heat for f in (factors.co2, factors.so2, factors.nox)))


def emission_factors(project: Project, energy: Energy) -> PerUnit:
    """An energy cost's emission factors: the user's own where given, and otherwise the edition's."""
    pairs = zip((energy.co2, energy.so2, energy.nox), listed_factors(project, energy), strict=True)
    return PerUnit(*(listed if own is None else own for own, listed in pairs))
