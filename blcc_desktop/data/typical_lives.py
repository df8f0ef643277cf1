"""Typical lives with their sources, and the costs that follow from one."""

from typing import NamedTuple

from blcc_desktop.model import edits
from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import Asset, Capital, Replacement
from blcc_desktop.model.edits.lives import repurchase_name, repurchases_of
from blcc_desktop.model.kinds import Equipment, of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Source
from blcc_desktop.model.span import Span

_EIA = Source(
    "EIA, Updated Buildings Sector Appliance and Equipment Costs and Efficiencies, as DOE's Scout cites it", "2023"
)
_NEMS = Source("EIA, National Energy Modeling System, AEO2025 inputs", "2025")
# The page has no date, so this is when it was read.
_FEDS = Source("PNNL, Facility Energy Decision System, rated lives as read at feds.pnnl.gov/faqs", "2026-12")
_SCOUT = Source("DOE's Scout, whose fault detection measure takes the life of the rooftop unit that it serves", "2022")
_EISA = Source("Public Law 110-140, 121 Stat. 1609, under which covered facilities are assessed for it", "2007-12-19")
_USACE = Source("U.S. Army Corps of Engineers, in the help of BLCC 5.3")


class TypicalLife(NamedTuple):
    equipment: str
    years: int
    publication: Source

    @property
    def span(self) -> Span:
        return Span(self.years)

    @property
    def source(self) -> Source:
        return self.publication.replace(text=f"{self.equipment}, {self.span}: {self.publication.text}")


LIVES = (
    TypicalLife("Air-source heat pump, in place of a boiler", 21, _EIA),
    TypicalLife("Boiler, electric", 15, _EIA),
    TypicalLife("Boiler, gas or oil", 25, _EIA),
    TypicalLife("Building, new", 60, _USACE),
    TypicalLife("Building renovation", 25, _USACE),
    TypicalLife("Chiller", 20, _FEDS),
    TypicalLife("Controls for HVAC", 15, _SCOUT),
    TypicalLife("Envelope: windows or insulation", 40, _FEDS),
    TypicalLife("Family housing", 45, _USACE),
    TypicalLife("Fuel cell", 10, _NEMS),
    TypicalLife("Furnace", 23, _EIA),
    TypicalLife("Gas engine or turbine", 25, _NEMS),
    TypicalLife("Generator, oil", 30, _NEMS),
    TypicalLife("Ground-source heat pump", 15, _EIA),
    TypicalLife("Light fixtures, apart from lamps and ballasts", 25, _FEDS),
    TypicalLife("Motor", 15, _FEDS),
    TypicalLife("Recommissioning, on the federal cycle", 4, _EISA),
    TypicalLife("Refrigeration, commercial", 10, _EIA),
    TypicalLife("Rooftop unit or rooftop heat pump", 21, _EIA),
    TypicalLife("Solar PV", 25, _NEMS),
    TypicalLife("Solar PV inverters", 20, _NEMS),
    TypicalLife("Water heater, electric", 12, _EIA),
    TypicalLife("Water heater, gas", 10, _EIA),
    TypicalLife("Water heater, heat pump", 15, _EIA),
    TypicalLife("Wind turbine", 25, _NEMS),
)


def worn_out(project: Project, asset: Asset, life: Span) -> list[Span]:
    """The times in the study, counted from the service date, at which the asset and each successor would wear out."""
    times, time = [], asset.in_service + life
    while (project.construction + time).in_years < project.study.in_years:
        times.append(time)
        time += life
    return times


def replacements_of(project: Project, asset: Asset) -> list[Replacement]:
    """The replacements that name this capital component."""
    if not (isinstance(asset, Capital) and asset.name):
        return []
    return [each for each in of_kind(project.costs_beside(asset.id), Replacement) if each.component == asset.name]


def _all_repurchases(project: Project, asset: Equipment) -> list[Replacement]:
    """The component's repurchases or, if its life has since changed, the first replacement that looks like one."""
    named = [each for each in replacements_of(project, asset) if each.start == each.repeat == each.life]
    return repurchases_of(project, asset) or named[:1]


def repurchase_of(project: Project, asset: Equipment) -> Replacement | None:
    """The replacement that buys the component again each time it wears out, as `with_life` makes it."""
    return next(iter(_all_repurchases(project, asset)), None)


def with_life(project: Project, asset: Equipment, life: TypicalLife, replaced: bool, credited: bool) -> Project:
    """The study with the asset given this life, rebought if `replaced`, and a straight-line residual if `credited`."""
    given: dict[str, object] = {"life": life.span, "life_source": life.source}
    if credited:
        given["residual"] = Residual.STRAIGHT_LINE
    if isinstance(asset, Replacement):
        return edits.change(project, asset.id, repeat=life.span if replaced else asset.repeat, **given)
    earlier = _all_repurchases(project, asset)
    project = project.with_changed(edits.change(project, asset.id, **given).cost(asset.id))
    if not replaced:
        return project
    given |= {"start": life.span, "repeat": life.span}
    if not worn_out(project, asset, life.span):
        for each in earlier:
            for owner in project.owners(each.id):
                project = edits.remove_cost(project, owner.id, each.id)
        return project
    for each in earlier:
        project = edits.change(project, each.id, **given)
    if earlier:
        return project
    again = Replacement(
        name=repurchase_name(project, asset),
        component=asset.name,
        amount=asset.value,
        source=asset.source,
        escalation=asset.residual_escalation,
        disposal=asset.disposal,
    )
    (first, *others), id_ = project.owners(asset.id), edits.next_id(project)
    project = edits.add_cost(project, first.id, again.replace(**given), after=asset.id)
    for other in others:
        project = edits.share_cost(project, other.id, id_)
    return project
