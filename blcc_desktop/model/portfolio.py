"""Many measures that compete for one budget."""

from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.limits import MAX_MEASURES, MAX_SPAN_YEARS, MAX_STUDY_YEARS
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Amount, Rate, Record


class Measure(Record, frozen=True, kw_only=True):
    name: str = ""
    investment: Amount = 0.0
    life: Annotated[float, Meta(ge=0, le=MAX_SPAN_YEARS)] | None = None
    """Years until it is bought again. None means that it lasts."""
    state: str = ""
    sector: Sector = Sector.COMMERCIAL
    fuel: Fuel = Fuel.ELECTRICITY
    energy_saved: Amount = 0.0
    unit: str = ""
    price: Amount = 0.0
    om_savings: Amount = 0.0
    escalation: Rate | None = None
    """A real rate for the fuel's price. None means DOE's projection."""
    must_do: bool = False
    group: str = ""
    """At most one measure of a group can be chosen."""
    study: Project | None = None
    """Where this is set, the figures are those of its `alternative`, on the study's own dates and rates."""
    alternative: int | None = None


class Portfolio(Record, frozen=True, kw_only=True):
    name: str = ""
    rate: Rate
    years: Annotated[int, Meta(ge=1, le=MAX_STUDY_YEARS)] = 25
    budget: Amount | None = None
    measures: Annotated[tuple[Measure, ...], Meta(max_length=MAX_MEASURES)] = ()
    data: StudyData

    @property
    def title(self) -> str:
        return self.name.strip() or "Untitled portfolio"
