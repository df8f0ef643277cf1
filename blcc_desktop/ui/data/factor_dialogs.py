"""The factor calculator and the factor tables."""

from functools import partial

from blcc_desktop.data import library
from blcc_desktop.data.prices import PriceIndex
from blcc_desktop.engine.calculators.factors import factors
from blcc_desktop.fields.cost_parts import SECTOR
from blcc_desktop.fields.field import Field, Group, Kind, choice
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.editions import PriceSeries
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.reports.document import Block, Paragraph
from blcc_desktop.reports.federal.calculator_answers import PricesUsed, factor_table
from blcc_desktop.reports.federal.supplement import TABLES, TableRequest, supplement, table_blocks
from blcc_desktop.text.wording import percent
from blcc_desktop.ui.data.price_fields import STATE, data_and_state, prices_field, project_in
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.reporting.report_dialog import show_preview
from blcc_desktop.ui.widgets.basics import button
from blcc_desktop.ui.widgets.calculator import Calculator, Values

_YEARS = Field("years", "Years", Kind.WHOLE, bounds=(1, MAX_STUDY_YEARS), topic="factor")
_RATE_BOUNDS = (-0.5, 1.0)


def show_calculator(window: Host) -> None:
    data, state = data_and_state(project_in(window))
    fuels = [fuel for fuel in Fuel if any(series.fuel is fuel for series in data.prices.series)]
    growths = [(None, "At a steady rate"), *((fuel, f"As DOE projects {fuel.in_sentence}") for fuel in fuels)]
    prices = prices_field(data.prices)

    def fields(values: Values) -> list[Group]:
        steady = Field("steady", "Escalation", Kind.RATE, "real", bounds=_RATE_BOUNDS, topic="factor")
        found = [
            Field("rate", "Discount rate", Kind.RATE, "real", bounds=_RATE_BOUNDS, topic="factor"),
            _YEARS,
            Field("delay", "After a delay of", Kind.WHOLE, "years", bounds=(0, MAX_STUDY_YEARS), topic="factor"),
            choice("fuel", "Prices change", growths, topic="factor"),
            *([prices, STATE, SECTOR] if values.fuel else [steady]),
            Field("life", "Bought again every", Kind.NUMBER, "years", optional=True, blank="Never", topic="factor"),
            Field("amount", "Amount", Kind.MONEY, optional=True, blank="Optional"),
        ]
        return [Group("", found)]

    def answer(v: Values) -> list[Block]:
        escalator = PriceIndex(v.prices).find(v.state, v.sector, v.fuel) if v.fuel else v.steady
        found = factors(v.rate, v.years, v.delay, escalator, v.life)
        note = Paragraph.muted("Payments fall at the end of each year.")
        notice = PricesUsed.today(v.prices, [escalator]).blocks() if isinstance(escalator, PriceSeries) else []
        return [factor_table(found, v.years, v.delay, bool(escalator), v.amount), note, *notice]

    values = Values(rate=data.rates.doe_real, years=25, delay=0, fuel=None, steady=0.0, life=None, amount=None)
    values.prices, values.state, values.sector = data.prices, state, Sector.COMMERCIAL
    dialog = Calculator(window, "Factor calculator", values, fields, answer, (960, 440))
    dialog.finish()
    dialog.ask()


def show_tables(window: Host) -> None:
    data, _ = data_and_state(project_in(window))
    prices = prices_field(data.prices)
    values = Values(table="A", prices=data.prices, area="", years=30, rate=None, inflation=None)

    def request() -> TableRequest:
        rates = library.installed().rates(values.prices.year)
        chosen = data.replace(prices=values.prices, rates=rates)
        return TableRequest(chosen, values.years, values.rate, values.inflation, values.area)

    def fields(_: Values) -> list[Group]:
        areas = ["", *dict.fromkeys(series.area for series in values.prices.series)]
        values.area = values.area if values.area in areas else ""
        rates = request().data.rates
        doe_rate = f"{percent(rates.doe_real)} (DOE, {rates.year})"
        doe_inflation = f"{percent(rates.doe_inflation)} (DOE)"
        optional_rate = partial(Field, kind=Kind.RATE, optional=True, bounds=_RATE_BOUNDS)
        rate = optional_rate("rate", "Discount rate", blank=doe_rate, topic="discount_rate")
        inflation = optional_rate("inflation", "Inflation, for table S", blank=doe_inflation, topic="dollars")
        table = choice("table", "Table", list(TABLES.items()), topic="factor")
        area = choice("area", "Area", [(each, each or "All") for each in areas], topic="location")
        return [Group("", [table, prices, area, _YEARS, rate, inflation])]

    def export(keys: list[str]) -> None:
        name = f"Factor tables {values.prices.name}"
        show_preview(dialog, "Factor tables", name, partial(supplement, request(), keys))

    dialog = Calculator(
        window, "Factor tables", values, fields, lambda _: table_blocks(request(), values.table), (1340, 680), 340
    )
    dialog.finish(
        button("Print or export &all tables…", lambda: export(list(TABLES))),
        button("&Print or export this table…", lambda: export([values.table]), "primary"),
    )
    dialog.ask()
