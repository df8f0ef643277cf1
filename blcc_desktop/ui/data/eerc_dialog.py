"""The dialog of the Energy Escalation Rate Calculator (EERC), used alone or to set a contract payment's rate."""

from collections import Counter

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.calculators.eerc import ContractRate, contract_rate, default_inflation
from blcc_desktop.engine.contracts.terms import stated_end
from blcc_desktop.engine.listed_amounts import mean_energy_cost
from blcc_desktop.fields.cost_parts import SECTOR
from blcc_desktop.fields.field import Field, Group, Kind, choice, options
from blcc_desktop.model.choices import CarbonPath, Fuel, Sector
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.kinds import Contract
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR, MAX_STUDY_YEARS
from blcc_desktop.model.options.carbon import Carbon
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import Escalation
from blcc_desktop.reports.document import Block
from blcc_desktop.reports.federal.calculator_answers import PricesUsed, contract_rate_blocks
from blcc_desktop.text.wording import percent
from blcc_desktop.ui.data.price_fields import STATE, data_and_state, prices_field, project_in
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.widgets.calculator import Calculator, Values

_FUELS = (Fuel.ELECTRICITY, Fuel.NATURAL_GAS, Fuel.DISTILLATE_OIL, Fuel.RESIDUAL_OIL, Fuel.LPG, Fuel.COAL)


def _cost_shares(project: Project | None, alternative: int | None, years: int) -> tuple[dict[Fuel, float], Sector]:
    """Each fuel's fraction of the energy dollars that the alternative saves, and the sector of most of the spending.

    If none are saved, the base case's spending is used. If there is none of that either, all is electricity.
    """
    before, after, sectors = Counter[Fuel](), Counter[Fuel](), Counter({Sector.COMMERCIAL: 0})
    if project and project.alternatives:
        proposed = [each for each in project.alternatives if each.id == alternative and each is not project.base]
        for owner, spent in [(project.base, before), *((each, after) for each in proposed)]:
            for cost in project.costs_of(owner):
                if isinstance(cost, Energy) and cost.fuel in _FUELS:
                    spent[cost.fuel] += (dollars := round(mean_energy_cost(cost, years)))
                    sectors[cost.sector] += abs(dollars)
    saved = before - after or +before or Counter({Fuel.ELECTRICITY: 1})
    shares = {fuel: round(saved[fuel] / saved.total(), 2) for fuel in _FUELS}
    largest = saved.most_common(1)[0][0]
    shares[largest] = round(shares[largest] + 1 - sum(shares.values()), 2)
    return shares, sectors.most_common(1)[0][0]


class _Eerc(Calculator):
    def __init__(
        self, parent: QWidget, project: Project | None, alternative: int | None = None, years: int = 20
    ) -> None:
        self._data, state = data_and_state(project)
        self._carbon = project.carbon if project else Carbon()
        self._prices = prices_field(self._data.prices)
        shares, sector = _cost_shares(project, alternative, years)
        start = max(self._data.prices.year, project.service_date.year if project else 0)
        values = Values(prices=self._data.prices, state=state, sector=sector, start=start, years=years)
        values.inflation = project.inflation if project else None
        values.carbon = CarbonPath.NONE
        vars(values).update({fuel.name: share for fuel, share in shares.items()})
        super().__init__(parent, "Contract escalation rate (EERC)", values, self._groups, self._blocks, (920, 620))

    def _groups(self, values: Values) -> list[Group]:
        usual = f"{percent(default_inflation(values.prices.year))} (EERC's)"
        paths = [path for path in CarbonPath if path is not CarbonPath.OWN or self._carbon.own_prices]
        contract = [
            Field("start", "Starts in", Kind.WHOLE, bounds=(FIRST_YEAR, LAST_YEAR), topic="eerc"),
            Field("years", "Term", Kind.WHOLE, "years", bounds=(1, MAX_STUDY_YEARS), topic="eerc"),
            Field("inflation", "Inflation", Kind.RATE, "a year", blank=usual, optional=True, topic="eerc"),
            choice("carbon", "Carbon price", options(paths), topic="carbon_price"),
        ]
        shares = [Field(fuel.name, fuel.label, Kind.SHARE, blank="0%", topic="eerc") for fuel in _FUELS]
        return [Group("", [self._prices, STATE, SECTOR, *contract]), Group("Shares of the cost saved", shares)]

    def _blocks(self, values: Values) -> list[Block]:
        rate = self.rate()
        notice = PricesUsed.today(values.prices, [each.series for each in rate.fuels])
        return [*contract_rate_blocks(rate), *notice.blocks()]

    def rate(self) -> ContractRate:
        v = self.values
        inflation = default_inflation(v.prices.year) if v.inflation is None else v.inflation
        shares = {fuel: getattr(v, fuel.name) for fuel in _FUELS}
        carbon = (self._carbon.replace(path=v.carbon).prices, self._data.emissions)
        return contract_rate(v.prices, v.state, v.sector, v.start, v.years, inflation, shares, carbon)


def show_eerc(window: Host) -> None:
    dialog = _Eerc(window, project_in(window))
    dialog.finish()
    dialog.ask()


def ask_for_contract_rate(parent: QWidget, project: Project, cost: int, alternative: int | None) -> Escalation | None:
    payment = project.cost(cost)
    term = stated_end(payment) if isinstance(payment, Contract) else None
    dialog = _Eerc(parent, project, alternative, max(1, (term or project.study).years))
    is_wanted = dialog.ask_to("Use the nominal rate")
    # To the hundredth of a percent, as a contract would quote it.
    return Escalation.steady(round(dialog.rate().nominal(), 4), nominal=True) if is_wanted else None
