"""Measures read from someone else's file, and what the user should know about them."""

from dataclasses import dataclass, field, replace

from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_MEASURES
from blcc_desktop.model.portfolio.measure_edits import unused_bundle
from blcc_desktop.model.portfolio.records import Facility, Measure, Portfolio
from blcc_desktop.model.record import Source
from blcc_desktop.text.wording import listed

TOO_MANY = f"A portfolio holds at most {MAX_MEASURES:,} measures."


@dataclass
class Audit:
    measures: list[Measure] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    """Words that say where in the file each of `measures` is, such as “Row 12”."""
    facilities: list[Facility] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Notes on what was assumed, and on what was left out because it holds no measure."""
    errors: list[str] = field(default_factory=list)
    """What could not be read, each with its place."""

    def add(self, measure: Measure, place: str) -> None:
        if len(self.measures) == MAX_MEASURES:
            raise InputError(TOO_MANY)
        self.measures.append(measure)
        self.places.append(place)

    def note_unprojected_fuels(self) -> None:
        resources = {s.resource for m in self.measures for s in m.savings if s.escalation == 0}
        if fuels := sorted(each.label.lower() for each in resources if each.starting_escalation is not None):
            self.notes.append(f"DOE projects no price for {listed(fuels, 'or')}, so it follows inflation.")

    def citing(self, file_name: str) -> "Audit":
        source = Source(file_name)
        return replace(self, measures=[each.replace(source=source) for each in self.measures])

    def apart_from(self, portfolio: Portfolio) -> "Audit":
        """The audit with its bundles renamed where they would join the portfolio's."""
        taken, names = {each.bundle for each in portfolio.measures}, {"": ""}
        for name in dict.fromkeys(each.bundle for each in self.measures if each.bundle):
            names[name] = unused_bundle(name, [*taken, *names.values()])
        return replace(self, measures=[each.replace(bundle=names[each.bundle]) for each in self.measures])

    def added_to(self, portfolio: Portfolio) -> Portfolio:
        if len(portfolio.measures) + len(self.measures) > MAX_MEASURES:
            raise InputError(TOO_MANY)
        known = {facility.name for facility in portfolio.facilities}
        left_out = [f"Not read: {error}" for error in self.errors]
        return portfolio.replace(
            measures=(*portfolio.measures, *self.measures),
            facilities=(*portfolio.facilities, *(each for each in self.facilities if each.name not in known)),
            import_notes=tuple(dict.fromkeys([*portfolio.import_notes, *left_out[:100], *self.notes[:100]])),
        )
