"""The page that holds the grid."""

from PySide6.QtCore import QTimer

from blcc_desktop.fields.field import Field
from blcc_desktop.model.costs import Investment
from blcc_desktop.model.findings import Severity
from blcc_desktop.model.kinds import COST_KINDS, UtilityCost
from blcc_desktop.ui import theme
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.grid.actions import GridActions
from blcc_desktop.ui.editors.grid.details import Detail
from blcc_desktop.ui.editors.grid.rows import GridRow
from blcc_desktop.ui.editors.grid.sheet import FIRST_ALTERNATIVE, NAME, UNIT
from blcc_desktop.ui.editors.grid.totals import Totals
from blcc_desktop.ui.editors.pages import Page
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Grow, Label, button, column, panel, row
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.inputs import NOT_USED

_INVITATION = "Name the alternatives, then type what each costs. Use the rows that you need, and skip the rest."
_SAVINGS_INVITATION = "Type what the project saves against doing nothing. An added cost is a negative saving."
_TAKES_NOTHING = (
    "A grey cell takes nothing. If the alternative lacks this cost, type its amount in the row above first."
)
_NEW_COST_ADVICE = "Type a name and press Enter, or paste rows of cost, kind, amount and figures."
_AMOUNT_ADVICE = "Type an amount, or a sum such as 23.1*6000."
_ONE_PRICE = "This price applies to every alternative. For a PPA or the like, add a cost from another supplier."
_SITE_ADVICE = {"demand_rate": "If the tariff charges for demand, type its rate, and a row for the kW appears."}
_ROW_ADVICE = {
    "demand_kw": "What this cost adds to the site's billed peak. Type 0 if nothing. Alt+Down gives it by month.",
    "demand_months": "The months of the year in which that demand is billed.",
    "summer_disposal": "The water that goes down the drain and is charged for. For indoor fixtures, that is all of it.",
    "financed": "The part that the contractor or lender pays for. The financing repays it.",
}


class GridPage(Page):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__(study)
        actions = GridActions(study, self)
        self._grid, self.view = actions.grid, actions.view
        self._totals = Totals(study, self.view)
        self._status = Label(role="hint")
        self._blocker = Label(role="error")
        self._is_first_visit = True
        self.setProperty(HELP_TOPIC, "all_costs")
        actions.said.connect(self._status.show_text)
        self.view.selectionModel().currentChanged.connect(self._advise)
        self.view.refused.connect(lambda: self._status.show_text(_TAKES_NOTHING, "error"))
        self.view.dropped.connect(self._tell_dropped)
        theme.changed.connect(self._totals.refresh)

        is_savings = study.project.rules.entered_as_savings
        self._invitation = Label(_SAVINGS_INVITATION if is_savings else _INVITATION, "muted")
        adder = button(
            "Add a &saving" if is_savings else "Add a &cost", lambda: actions.add_cost("", adder), picture="add"
        )
        more = button("&More for this row", lambda: actions.show_menu(more), picture="sliders")
        more.setToolTip(
            "Bills, time of use, demand by month, falling output, another supplier, typical lives and units (Alt+Down)"
        )
        adders = [adder, more]
        if not is_savings:
            adders.append(button("Add an &alternative", actions.add_alternative, picture="alternative"))
        top = row(
            Grow(Label("All costs", "title")),
            *adders,
            button("Copy all", actions.copy_all, picture="copy"),
            button("Paste", actions.paste),
        )
        table = column(self.view, self._totals, gap=0)
        # Under the table, so that no row moves when the invitation goes.
        content = column(top, table, self._invitation, self._blocker, self._status, margin=theme.GAP)
        content.setStretchFactor(table, 1)
        self.setLayout(column(panel(content, "page")))

    def refresh(self) -> None:
        self.view.refresh()
        self._totals.refresh()
        self._invitation.setVisible(all(isinstance(cost, Investment) for cost in self.study.project.costs))
        if not self.view.currentIndex().isValid():
            self._go_to_first()
        self._advise()

    def _go_to_first(self) -> None:
        """Move the cursor to the first cell to fill in, skipping an ECIP investment, which has its own page."""
        self.view.start_at(sum(isinstance(each.line.model, Investment) for each in self._grid.sheet.rows))

    def focus(self, field: str = "") -> None:
        self.refresher.catch_up()
        self.view.setFocus()
        if self._is_first_visit:
            self._go_to_first()
            if not self.study.project.costs:
                self.view.rename(FIRST_ALTERNATIVE)
        self._is_first_visit = False

    def settle(self) -> Field | None:
        self.view.settle()
        return None

    def _tell_dropped(self) -> None:
        words = self._status.text()
        # Deferred, so that the dialog does not open during the click that is leaving the cell.
        QTimer.singleShot(0, self, lambda: dialogs.tell(self.window(), NOT_USED, words))

    def _advise(self) -> None:
        """Show the current cell's finding or else a hint on what to type, and any error that blocks the totals."""
        index = self.view.currentIndex()
        found = self._grid.row_at(index)
        finding = self._grid.finding(found, index.column()) if found else None
        error = next((each for each in self.study.findings if each.severity is Severity.ERROR), None)
        self._blocker.show_text(f"No totals yet. {error.message}" if error and error is not finding else "")
        if not found:
            self._status.show_text(_NEW_COST_ADVICE, "hint")
        elif finding:
            self._status.show_text(finding.message, "error" if finding.severity is Severity.ERROR else "caution")
        else:
            self._status.show_text(self._advice(found, index.column()), "hint")

    def _advice(self, at: GridRow, column_: int) -> str:
        sheet, model = self._grid.sheet, at.line.model
        about = model.hint or f"{COST_KINDS[type(model)].explanation}."
        if column_ == NAME:
            return f"{about} Type to rename it. Alt+Enter or a double click opens its page, with every field."
        if column_ == UNIT:
            units = ", and other fuels and units" if isinstance(model, UtilityCost) else ""
            return f"{about} Alt+Down or a double click offers more rows{units}."
        if column_ == sheet.source_column:
            return "Where the figure came from, and when: Quote from the installer, March 2026."
        if at.is_site:
            advice = at.entry.advice if isinstance(at.entry, Detail) else _SITE_ADVICE.get(at.name, "")
            return f"{advice} {_ONE_PRICE}".strip()
        if isinstance(at.entry, Detail):
            return at.entry.advice
        about = _ROW_ADVICE.get(at.name) or (sheet.cost_at(at, column_) or model).hint or about
        if at.line.costs and sheet.cost_at(at, column_) is None:
            about = "This alternative has no such cost, and typing here adds one."
        elif self._grid.is_shared(at, column_):
            about = "This cost is shared, so it changes everywhere at once."
        elif at.is_price:
            about = "This price applies to this alternative alone."
        across = "Ctrl+Enter gives it to every alternative." if len(sheet.alternatives) > 1 else ""
        return " ".join(filter(None, (about, _AMOUNT_ADVICE, across)))
