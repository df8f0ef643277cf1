"""Finding a price projection in an edition."""

from blcc_desktop.data.places import find_state
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.editions import PriceEdition, PriceSeries
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import listed, quoted


class NoProjection(InputError):
    """An edition has no such series. `field` is the input at fault: state, sector or escalation."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class PriceIndex:
    """An edition's series by area, sector and fuel."""

    def __init__(self, edition: PriceEdition) -> None:
        self.edition = edition
        self._found: dict[tuple[str, Sector, Fuel], PriceSeries] = {}

    def find(self, state_name: str, sector: Sector, fuel: Fuel) -> PriceSeries:
        """The series for the state's Census division, else for its region."""
        key = (state_name, sector, fuel)
        if key not in self._found:
            self._found[key] = self._search(*key)
        return self._found[key]

    def _search(self, state_name: str, sector: Sector, fuel: Fuel) -> PriceSeries:
        state = find_state(state_name)
        if state is None:
            cause = f"{quoted(state_name)} is not a state" if state_name else "No state is chosen"
            raise NoProjection("state", f"{cause}, and DOE's prices need one, or U.S. Average.")
        of_fuel = [series for series in self.edition.series if series.fuel == fuel]
        found = {each.sector: each for area in (state.region, state.division) for each in of_fuel if each.area == area}
        if sector in found:
            return found[sector]
        missing = f"DOE's {self.edition.name} prices have no"
        if others := [each for each in Sector if each in found]:
            raise NoProjection(
                "sector",
                f"{missing} {sector} {fuel.in_sentence}. "
                f"Choose the {listed(others, 'or')} rate schedule, or enter your own escalation.",
            )
        raise NoProjection("escalation", f"{missing} {fuel.in_sentence} for {state.name}. Enter your own escalation.")
