"""Asking for the units that a web BLCC file leaves out."""

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.review.errors import where
from blcc_desktop.formats.web.missing_units import costs_without_units, with_units
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.site import supply_of
from blcc_desktop.model.units import units_of
from blcc_desktop.text.wording import number, price
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Label, column, page

_WHY = (
    "The file gives no unit for these. Choose the unit that their quantities and prices are in. "
    "That decides the savings in gallons or Btu, and changes no cost."
)


def _figures(cost: UtilityCost) -> str:
    """Text giving a cost's yearly quantity and mean price, to help the user tell its unit. Empty with no quantity."""
    quantity = cost.quantity if isinstance(cost, Energy) else cost.summer_use + cost.winter_use
    return f": {number(quantity)} a year at {price(cost.use_cost / quantity)} each" if quantity else ""


def ask_for_units(parent: QWidget, study: OpenStudy) -> None:
    """Ask about each cost whose unit was assumed. With no answer, the study keeps its note on that assumption."""
    if not (costs := costs_without_units(study.project)):
        return
    boxes, questions = {}, []
    for cost in costs:
        name = where(study.project, cost)
        boxes[cost.id] = box = ComboBox(f"Unit of {name}")
        box.offer([(unit, unit.plural) for unit in units_of(supply_of(cost))], cost.unit)
        questions.append(column(Label(name + _figures(cost)), box))
    dialog = dialogs.Dialog(parent, "Choose the missing units", 520, 170 + 70 * min(len(costs), 4))
    dialog.lay_out(
        page(Label(_WHY), *questions, None), None, dialog.accepter("&Use these units"), dialog.closer("Later")
    )
    boxes[costs[0].id].setFocus()
    if dialog.ask():
        study.edit("Choose units", with_units(study.project, {id_: box.value for id_, box in boxes.items()}))
