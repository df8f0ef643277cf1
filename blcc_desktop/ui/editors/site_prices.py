"""The site's utility prices: a folded form for each fuel, and one for water."""

from collections.abc import Hashable
from functools import partial
from typing import Any

from msgspec.structs import asdict
from PySide6.QtWidgets import QWidget

from blcc_desktop.fields.field import Field
from blcc_desktop.fields.site import site_fields, supplies
from blcc_desktop.model import edits, site
from blcc_desktop.model.findings import InputError
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.schedules.inputs import schedule_makers
from blcc_desktop.ui.editors.tariffs.commands import TariffButtons
from blcc_desktop.ui.widgets.basics import Label, column
from blcc_desktop.ui.widgets.calculator import Values
from blcc_desktop.ui.widgets.form import Form
from blcc_desktop.ui.widgets.inputs import refuse_edit


class SitePrices(QWidget):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study = study
        self.forms: dict[site.Supply, Form] = {}
        about = Label("Every alternative pays these prices. You can also enter them later, with the costs.", "hint")
        self._layout = column(Label("The site's utility prices", "heading"), about, TariffButtons(study), gap=2)
        self.setLayout(self._layout)

    def refresh(self) -> None:
        project = self._study.project
        wanted = supplies(project)
        for supply in wanted:
            if supply not in self.forms:
                form = Form(schedule_makers(self._study))
                form.edited.connect(partial(self._edit, supply))
                self._layout.addWidget(form)
                self.forms[supply] = form
            blank = site.blank_price(supply)
            price = site.site_price(project.site_prices, supply) or blank
            # A record with anything but its defaults would unfold its form, and a blank one has its fuel's unit.
            shown = Values(**asdict(price)) if price == blank else price
            self.forms[supply].present(site_fields(project, supply), shown)
        for supply, form in self.forms.items():
            form.setVisible(supply in wanted)

    def _edit(self, supply: site.Supply, field: Field, _: Any, run: Hashable) -> None:
        try:
            changed = edits.change_site_price(self._study.project, supply, **self.forms[supply].changes(field))
        except InputError as error:
            refuse_edit(self, error, self.refresh)
        else:
            self._study.edit(f"Change the site's {field.label.lower()}", changed, run)
