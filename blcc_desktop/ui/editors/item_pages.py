"""The pages that edit an alternative or a cost."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QStackedWidget

from blcc_desktop.engine.contracts.negotiation import own_terms
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.fields.costs import cost_fields
from blcc_desktop.fields.field import Field, Group, Kind, fields_in
from blcc_desktop.fields.study import COMMENT, NAME
from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import COSTS, Category
from blcc_desktop.model.costs import Cost, Financing, Investment
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import COST_KINDS, Contract, Equipment, UtilityCost
from blcc_desktop.model.project import Alternative
from blcc_desktop.reports.contract.section import at_a_glance
from blcc_desktop.reports.document import Block, Heading, Trace
from blcc_desktop.reports.sections import breakdown
from blcc_desktop.text.wording import listed, money, quoted, shortened
from blcc_desktop.ui.data.eerc_dialog import ask_for_contract_rate
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.commands import Commands, Spot
from blcc_desktop.ui.editors.life_dialog import life_input, pick_life
from blcc_desktop.ui.editors.outline import PageLine
from blcc_desktop.ui.editors.pages import FORM_WIDTH, Page
from blcc_desktop.ui.editors.schedules.inputs import schedule_makers
from blcc_desktop.ui.editors.schedules.vendor_schedule import VendorSchedule
from blcc_desktop.ui.editors.tariffs.pasting import CostAmountInput
from blcc_desktop.ui.reporting.working import show_working, traceable
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Gallery, Grow, Label, Part, button, column, page, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.form import Form
from blcc_desktop.ui.widgets.inputs import NOT_USED, drop_unusable, refuse_edit


class _ItemPage(Page):
    def __init__(self, study: OpenStudy, spot: Spot, form: Form) -> None:
        super().__init__(study)
        self.spot, self.form, self.forms = spot, form, [form]
        self.title, self.about = Label(role="title"), Label(role="muted")
        form.edited.connect(self._edit)

    def lay_out(self, *parts: Part) -> None:
        self.setLayout(column(page(*parts, widest=FORM_WIDTH)))

    def _edit(self, field: Field, value: Any, run: Hashable) -> None:
        project = self.typed_over(run)
        if not (self.spot.item and self.spot.exists(project)):
            return
        try:
            changed = edits.change(project, self.spot.item, **self.form.changes(field))
        except InputError as error:
            refuse_edit(self, error, self.refresh)
        else:
            self.commit(f"Change {field.label.lower()}", changed, run)
            if field.name in ("sioh", "design") and "markup" in self.form.changes(field):
                # Typing a percentage replaced this dollar field with the share field, so move the focus there.
                self.form.focus(f"{field.name}_share")


def _adder(command: QAction, about: str) -> QPushButton:
    """A tile that adds one kind of cost."""
    made = button("", command.trigger, "tile")
    picture = Label(wrap=False)
    picture.setPixmap(command.icon().pixmap(22, 22))
    words = column(Label(command.iconText().removesuffix("…"), "strong"), Label(about, "hint"), None, gap=0)
    layout = row(picture, Grow(words), margin=GAP)
    layout.setAlignment(picture, Qt.AlignmentFlag.AlignTop)
    made.setLayout(layout)
    made.setMinimumHeight(made.fontMetrics().lineSpacing() * 3 + 2 * GAP)
    made.setAccessibleName(f"Add {command.iconText()}")
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    return made


class AlternativePage(_ItemPage):
    def __init__(self, study: OpenStudy, spot: Spot, commands: Commands) -> None:
        super().__init__(study, spot, Form())
        self._make_base = button("Make this the base case", commands.make_base.trigger, "link")
        adders = [_adder(command, COST_KINDS[kind].explanation) for kind, command in commands.adders.items()]
        self._costs = traceable(study)
        noun = "saving" if study.project.rules.entered_as_savings else "cost"
        heading = column(self.title, self.about, self._make_base, gap=0)
        self.lay_out(heading, self.form, Label(f"Add a {noun}", "heading"), Gallery(190, adders), self._costs)

    def refresh(self) -> None:
        project, results = self.study.project, self.study.results
        alternative = edits.find(project, self.spot.alternative)
        if not isinstance(alternative, Alternative):
            return
        is_base = alternative is project.base
        self.title.setText(shortened(project.name_of(alternative), 90))
        about = "The base case: every other alternative is measured against it."
        if project.rules.entered_as_savings:
            about = "Enter what the project saves against doing nothing. An added cost is a negative saving."
        elif not is_base:
            about = f"Measured against the base case, {quoted(project.name_of(project.base))}."
        self.about.setText(about)
        self._make_base.setVisible(not is_base)
        self.form.present([Group("", [NAME]), Group("Notes", [COMMENT], folded=True)], alternative)
        outcomes = [o for o in (results.outcomes if results else ()) if o.id == alternative.id and len(o.rows)]
        blocks: list[Block] = []
        if results and outcomes:
            heading = Heading("This alternative's costs so far", 2)
            blocks = [heading, breakdown.by_item(results, outcomes[0]), *breakdown.sign_note(results)]
        self._costs.set_blocks(blocks)


class CostPage(_ItemPage):
    def __init__(self, study: OpenStudy, spot: Spot, commands: Commands) -> None:
        makers = schedule_makers(study)
        makers[Kind.MONEY] = makers[Kind.NUMBER] = partial(CostAmountInput, study)
        makers[Kind.OPEN_SPAN] = partial(life_input, self._pick_life)
        super().__init__(study, spot, Form(makers))
        self._value = button("", self._show_working, "link")
        self._value.setToolTip("See how this figure is worked out")
        self._unshare = button("Give this alternative its own copy", commands.unshare.trigger, "link", "shared")
        self._general = Label(role="caution")
        self._advice = Label(role="muted")
        self._to_site = button("Use this price site-wide", self._make_site_price, "link", "shared")
        self._counter = button("Counter with your own terms", self._use_own_terms, "link", "percent")
        self._counter.setToolTip("Replace the vendor's payments with the rate, term and rise that they imply")
        links = (row(self._value, self._to_site, self._counter, None, gap=2 * GAP), self._unshare)
        heading = column(self.title, self.about, *links, self._advice, self._general, gap=0)
        self._finder = button("Find a contract escalation rate (EERC)…", self._find_rate, "link", "percent")
        self._glance = BlocksView()
        self._schedule = VendorSchedule(study, spot.alternative, spot.cost, self.settle)
        self.lay_out(heading, self._glance, self._schedule, self.form, self._finder)

    def refresh(self) -> None:
        project, results = self.study.project, self.study.results
        if not self.spot.exists(project):
            return
        cost = project.cost(self.spot.cost or 0)
        owners = [quoted(project.name_of(owner)) for owner in project.owners(cost.id)]
        self.title.setText(shortened(project.name_of(cost), 90))
        kind = project.rules.kind_name(type(cost))
        whose = f"{kind}, {'shared by' if len(owners) > 1 else 'in'} {listed(owners, most=4)}"
        self.about.setText(COST_KINDS[type(cost)].explanation if project.rules.entered_as_savings else whose)
        self._unshare.setVisible(len(owners) > 1)
        self._advice.show_text(cost.hint)
        self._to_site.setVisible(site.could_be_shared(project.costs, cost))
        self._counter.setVisible(isinstance(cost, Financing) and cost.is_quoted)
        self._glance.setVisible(isinstance(cost, Financing))
        if isinstance(cost, Financing):
            self._glance.set_blocks(at_a_glance(results, self.spot.alternative, cost) if results else [])
        self._finder.setVisible(isinstance(cost, Contract) and not cost.years_of("payment"))
        groups = cost_fields(project, cost)
        self.form.present(groups, cost)
        self._schedule.refresh(self.form)
        findings = [finding for finding in self.study.findings if finding.place.item == cost.id]
        self.form.flag(findings)
        names = {field.name for field in fields_in(groups)}
        self._general.show_text(" ".join(each.message for each in findings if each.place.field not in names))
        value = results.present_value_of(cost.id) if results else None
        self._value.setEnabled(value is not None)
        self._value.setText(self._value_words(value))

    @property
    def _cost(self) -> Cost | None:
        """The page's cost as the study has it, or None once it has been deleted."""
        return self.study.project.costs_by_id().get(self.spot.cost or 0)

    @property
    def _is_saving(self) -> bool:
        return self.study.project.rules.entered_as_savings and not isinstance(self._cost, Investment)

    def _value_words(self, value: float | None) -> str:
        if value is None:
            return "No present value until the errors are fixed"
        if self._is_saving:
            return f"Discounted savings: {money(-value)}"
        return f"{'Total investment' if isinstance(self._cost, Investment) else 'Present value'}: {money(value)}"

    def _show_working(self) -> None:
        if results := self.study.fresh_results():
            against = results.base.id if self._is_saving else None
            trace = Trace(self.spot.alternative or 0, against, (*COSTS, Category.BENEFIT), cost=self.spot.cost)
            show_working(self, results, trace)

    def _pick_life(self) -> None:
        self.settle()
        if isinstance(cost := self._cost, Equipment):
            pick_life(self, self.study, cost)

    def _make_site_price(self) -> None:
        if isinstance(cost := self._cost, UtilityCost):
            self.study.edit("Set the site's price", edits.make_site_price(self.study.project, cost))

    def _use_own_terms(self) -> None:
        self.settle()
        project = self.study.project
        if isinstance(cost := self._cost, Financing):
            own = own_terms(Schedule(cost, project.construction))
            changes = {name: getattr(own, name) for name in ("payment", "by_year", "term", "rise")}
            rate = round(max(own.rate, 0.0), 5)
            self.study.edit("Counter the vendor's terms", edits.change(project, cost.id, rate=rate, **changes))
            self.focus("rate")

    def _find_rate(self) -> None:
        cost = self._cost
        if cost and (escalation := ask_for_contract_rate(self, self.study.project, cost.id, self.spot.alternative)):
            changes = {"rise": escalation.steps[0].value} if isinstance(cost, Financing) else {"escalation": escalation}
            self.study.edit("Set the contract rate", edits.change(self.study.project, cost.id, **changes))


class PageStack(QStackedWidget):
    """Shows the page selected in the outline. Each newly chosen item gets a new page, so no typed text carries over."""

    def __init__(self, study: OpenStudy, commands: Commands, lines: Sequence[PageLine]) -> None:
        super().__init__()
        self._study, self._commands = study, commands
        self._makers = {line.key: line.make for line in lines}
        self._pages: dict[str, Page] = {}
        self._item_page: _ItemPage | None = None

    @property
    def page(self) -> Page:
        current = self.currentWidget()
        assert isinstance(current, Page)
        return current

    def page_for(self, key: str) -> Page:
        if key not in self._pages:
            self._pages[key] = self._makers[key](self._study)
            self.addWidget(self._pages[key])
        return self._pages[key]

    def show_spot(self, spot: Spot) -> None:
        old = self._item_page
        if spot.page:
            self._show_page(self.page_for(spot.page))
        elif old and old.spot == spot:
            self._show_page(old)
        else:
            self._item_page = (CostPage if spot.cost else AlternativePage)(self._study, spot, self._commands)
            self.addWidget(self._item_page)
            self._show_page(self._item_page)
            if old:
                self.removeWidget(old)
                old.deleteLater()

    def _show_page(self, wanted: Page) -> None:
        if self.page is not wanted:
            self.page.settle()
            if rejected := drop_unusable(self.page):
                # Deferred, so that the dialog does not open during the click that is leaving the page.
                QTimer.singleShot(0, self, lambda: dialogs.tell(self, NOT_USED, rejected))
        wanted.refresher.catch_up()
        self.setCurrentWidget(wanted)
