"""A portfolio, its measures and their facilities."""

from datetime import date
from typing import Annotated, Literal

from msgspec import Meta

from blcc_desktop.model.choices import Choice, Fuel, Sector
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.limits import MAX_MEASURES, MAX_SPAN_YEARS, MAX_STUDY_YEARS
from blcc_desktop.model.portfolio.savings import Price, Resource, Saving
from blcc_desktop.model.portfolio.technologies import Technology, suggested_category
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import NO_SOURCE, Amount, Rate, Record, Source, matching

LONGEST_LIFE = 40
"""The most years over which a measure is studied, from 10 CFR 436.14(d)(1)."""
MOST_STUDIES = 5_000
"""The limit on the studies in one portfolio."""
SOLE_SECTORS: dict[Fuel | None, Sector] = {Fuel.LPG: Sector.RESIDENTIAL, Fuel.COAL: Sector.INDUSTRIAL}
"""The fuels whose price DOE projects for one sector only."""
Unknown = Literal["investment", "savings", "om_savings", "incentive", "salvage", "life"]
"""The names of the figures that an audit may leave to be determined. An unknown `investment` is also set to None."""


class Method(Choice):
    OWN_LIFE = "own-life", "Own life (10 CFR 436)"
    REPURCHASE = "repurchase", "Repurchase (Navy screening)"


class Ground(Choice):
    """Whether a portfolio ranks studies as submitted, or rerun on one common edition of rates and prices."""

    COMMON = "common", "Common ground"
    SUBMITTED = "submitted", "As submitted"


class Commissioning(Choice):
    """Whether an evaluation assessed retro- or re-commissioning. The values are those that CTS takes."""

    YES = "Y", "Yes"
    NO = "N", "No"
    NOT_APPLICABLE = "NA", "Not applicable"


class Measure(Record, frozen=True, kw_only=True, omit_defaults=True):
    name: str = ""
    number: str = ""
    """The audit's own number for the measure, such as ECM-3."""
    facility: str = ""
    category: Technology | None = None
    """The CTS category. None means the one that the name suggests."""
    investment: Amount | None = 0.0
    """The first cost. None means that the audit gave none."""
    incentive: Amount = 0.0
    salvage: Amount = 0.0
    """The dollars that the measure is worth at the end of its life."""
    life: Annotated[float, Meta(ge=0, le=MAX_SPAN_YEARS)] | None = None
    """The useful life in years. None means the portfolio's period."""
    state: str = ""
    """The state that the measure is in. Empty means the portfolio's state, as a `sector` of None means its sector."""
    sector: Sector | None = None
    savings: tuple[Saving, ...] = ()
    total_dollars: Amount | None = None
    """The yearly dollars of all the savings marked `in_total`, together. `data/shared_dollars.py` splits the figure."""
    om_savings: Amount = 0.0
    unknown: tuple[Unknown, ...] = ()
    """The figures that the audit gives as TBD. The measure is listed, but not ranked until they are entered."""
    funding: str = ""
    """Who pays, in the user's own words: O&M funds, ERCIP, ESPC."""
    goal: str = ""
    """The energy goal that the measure serves, in the user's own words."""
    must_do: bool = False
    group: str = ""
    """The name of a set of measures that exclude each other, so that at most one is chosen."""
    bundle: str = ""
    """The name of a set of measures that are all chosen, or none is."""
    requires: str = ""
    """The name of a measure without which this one can't be chosen."""
    source: Source = NO_SOURCE
    """Where its figures came from. A study made from the measure cites this."""
    study: Project | None = None
    """The study that the measure comes from, if any. Its figures are then `alternative`'s against the base case."""
    alternative: int | None = None
    """The id of the measure's alternative in `study`. None means the one that saves most."""
    file: str = ""
    """The whole path of the file that the study was read from."""

    @property
    def label(self) -> str:
        """The measure's name, with the audit's number for it in front."""
        number = f"No. {self.number}" if self.number[:1].isdigit() else self.number
        return f"{number} {self.name}" if self.number and not self.name.startswith(f"{self.number} ") else self.name

    @property
    def has_dollars(self) -> bool:
        """Whether any of its utility savings is given in dollars."""
        return bool(self.total_dollars) or any(each.dollars for each in self.savings)

    @property
    def technology(self) -> Technology | None:
        """The measure's CTS category: the one given, else the one that its name suggests."""
        return self.category or suggested_category(self.name)

    def with_total(self, dollars: float, energy_only: bool = False) -> "Measure":
        """A copy whose utility savings are together worth `dollars` a year. `energy_only` omits water and sewer."""
        savings = (each.replace(in_total=not (energy_only and each.resource.is_water)) for each in self.savings)
        return self.replace(savings=tuple(savings), total_dollars=dollars)


class Facility(Record, frozen=True, kw_only=True, omit_defaults=True):
    """A facility's details for FEMP's Compliance Tracking System (CTS). Nothing here changes a result."""

    name: str
    identifier: str = ""
    agency: str = ""
    evaluation: str = ""
    completed: date | None = None
    commissioning: Commissioning | None = None
    square_feet: Amount | None = None


class UnreadFile(Record, frozen=True):
    """A submitted file that could not be read, and why."""

    file: str
    cause: str


class Portfolio(Record, frozen=True, kw_only=True):
    name: str = ""
    method: Method = Method.REPURCHASE
    rate: Rate
    years: Annotated[int, Meta(ge=1, le=MAX_STUDY_YEARS)] = 25
    budget: Amount | None = None
    state: str = ""
    sector: Sector = Sector.COMMERCIAL
    prices: tuple[Price, ...] = ()
    facilities: tuple[Facility, ...] = ()
    import_notes: tuple[str, ...] = ()
    """Notes on what the files that the measures came from lacked, and on what in them could not be imported."""
    ground: Ground = Ground.SUBMITTED
    """Whether studies are ranked as submitted, or rerun on the portfolio's own `data` (common ground)."""
    study_paths: tuple[str, ...] = ()
    """The folders and files that its studies were read from, and that a refresh reads again."""
    unread: tuple[UnreadFile, ...] = ()
    removed_files: tuple[str, ...] = ()
    """The files whose studies the user removed. A refresh does not bring them back."""
    measures: Annotated[tuple[Measure, ...], Meta(max_length=MAX_MEASURES)] = ()
    data: StudyData

    @property
    def title(self) -> str:
        return self.name.strip() or "Untitled portfolio"

    @property
    def studies(self) -> list[Project]:
        return [measure.study for measure in self.measures if measure.study]

    @property
    def files(self) -> list[str]:
        """The paths of the submitted files, whether or not they could be read."""
        return [*(each.file for each in self.measures if each.file), *(each.file for each in self.unread)]

    @property
    def holds_only_studies(self) -> bool:
        return bool(self.measures) and all(measure.study for measure in self.measures)

    def years_of(self, measure: Measure) -> float:
        """The number of years over which the measure's savings are counted."""
        if self.method is Method.REPURCHASE or measure.life is None:
            return self.years
        return min(measure.life, LONGEST_LIFE)

    def area_of(self, measure: Measure, saving: Saving) -> tuple[str, Sector]:
        """The state and sector whose price projection a saving follows."""
        sector = saving.sector or SOLE_SECTORS.get(saving.resource.fuel) or measure.sector or self.sector
        return measure.state or self.state, sector

    def with_price(self, resource: Resource, price: Price | None) -> "Portfolio":
        others = [each for each in self.prices if each.resource is not resource]
        return self.replace(prices=(*others, price) if price else tuple(others))

    def facility(self, name: str) -> Facility:
        return next((each for each in self.facilities if matching(each.name) == matching(name)), Facility(name=name))

    def with_facility(self, facility: Facility) -> "Portfolio":
        others = (each for each in self.facilities if matching(each.name) != matching(facility.name))
        return self.replace(facilities=(*others, facility))
