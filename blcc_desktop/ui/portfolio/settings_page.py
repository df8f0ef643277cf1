"""A portfolio's method and rates, and the prices that its measures share."""

import contextlib
from collections.abc import Hashable
from datetime import date
from types import SimpleNamespace

from PySide6.QtWidgets import QWidget

from blcc_desktop.data.library import data_for, installed
from blcc_desktop.data.saving_prices import conversion
from blcc_desktop.data.shared_dollars import share_out
from blcc_desktop.fields.field import Field, Group, choice
from blcc_desktop.fields.measures import price_field, setting_fields
from blcc_desktop.model.editions import PriceEdition, RateEdition
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.savings import Price, Resource
from blcc_desktop.ui.data.price_fields import prices_field
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Grow, Label, WhenShown, column, page, panel, row
from blcc_desktop.ui.widgets.form import Form

_USUAL = (Resource.ELECTRICITY, Resource.NATURAL_GAS, Resource.WATER)


def _rates_field(own: RateEdition) -> Field:
    editions = dict.fromkeys([*map(installed().rates, reversed(installed().rate_years)), own])
    hint = "On common ground, every study is rerun on these editions."
    choices = [(each, each.name) for each in editions]
    return choice("rates", "Federal rates", choices, hint, topic="reviewing-studies")


class SettingsPage(QWidget):
    def __init__(self, document: OpenPortfolio) -> None:
        super().__init__()
        self._document = document
        self._settings, self._data, self._prices = self.forms = Form(), Form(), Form()
        self._settings.edited.connect(document.set_field)
        self._data.edited.connect(lambda field, edition: self._set_editions(**{field.name: edition}))
        self._prices.edited.connect(self._set_price)
        left = column(Label("Method and rates", "heading"), self._settings, self._data, None)
        hint = Label(
            "These apply to each quantity that has no price of its own, and share a total among its fuels.", "hint"
        )
        self._utility_prices = panel(column(Label("Utility prices", "heading"), hint, self._prices, None))
        halves = row(Grow(left), Grow(self._utility_prices), gap=3 * LARGE)
        self.setLayout(column(page(halves, widest=1100)))
        self._presenter = WhenShown(self, self._present, document.changed)

    def offer_newest_prices(self) -> None:
        """Offer to put the portfolio on newer prices, after the installed editions have changed."""
        self._presenter.request()
        own, newest = self._document.portfolio.data.prices, data_for(date.today()).prices
        if newest.year > own.year:
            title = f"Use the {newest.name} energy prices in this portfolio?"
            text = (
                f"The portfolio now uses the prices of {own.name}. Its figures will change, and Undo brings them back."
            )
            if dialogs.ask(self, title, text, "&Use them", "&Keep mine") == "&Use them":
                self._set_editions(prices=newest)

    def _units(self) -> dict[Resource, str]:
        """The unit in which to ask for each resource's price: the existing price's, else a saving's, else ""."""
        portfolio = self._document.portfolio
        savings = (each for measure in reversed(portfolio.measures) for each in measure.savings if each.quantity)
        units = dict.fromkeys(_USUAL, "") | {each.resource: each.unit for each in savings}
        return units | {price.resource: price.unit for price in portfolio.prices}

    def _present(self) -> None:
        portfolio, units = self._document.portfolio, self._units()
        self._settings.present([Group("", setting_fields(portfolio))], portfolio)
        editions = [prices_field(portfolio.data.prices)]
        if portfolio.studies:
            editions.append(_rates_field(portfolio.data.rates))
        self._data.present([Group("", editions)], portfolio.data)
        self._utility_prices.setVisible(not portfolio.holds_only_studies)
        prices = dict.fromkeys(map(str, units)) | {str(price.resource): price.dollars for price in portfolio.prices}
        implied = {}
        for price in share_out(portfolio.measures, portfolio.prices).implied_prices:
            with contextlib.suppress(InputError):
                implied[price.resource] = price.dollars * conversion(price.resource, units[price.resource], price.unit)
        fields = [price_field(each, units[each], implied.get(each)) for each in Resource if each in units]
        self._prices.present([Group("", fields)], SimpleNamespace(**prices))

    def _set_editions(self, **editions: PriceEdition | RateEdition) -> None:
        portfolio = self._document.portfolio
        data = portfolio.data.replace(**editions)
        if "rates" in editions:
            data = data.with_omb(installed().omb(data.rates.year))
        self._document.edit("Change edition", portfolio.replace(data=data))

    def _set_price(self, field: Field, dollars: float | None, run: Hashable) -> None:
        resource = Resource(field.name)
        price = None if dollars is None else Price(resource=resource, dollars=dollars, unit=self._units()[resource])
        self._document.edit("Change price", self._document.portfolio.with_price(resource, price), run)
