"""The portfolio's screen: budget and verdict above, and measures, ranking, totals and settings in tabs."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from blcc_desktop.data.new_study import measures_of
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.fields.field import Group
from blcc_desktop.fields.measures import headline_fields
from blcc_desktop.files import FileError, read_bytes, write_atomically
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.formats.portfolios.audit_layout import find_layout, pasted_layout
from blcc_desktop.formats.portfolios.buildingsync import is_buildingsync, read_buildingsync
from blcc_desktop.formats.portfolios.solver_output import quiet_plan
from blcc_desktop.formats.portfolios.study import as_study, effect_of_date
from blcc_desktop.formats.portfolios.template import template
from blcc_desktop.formats.projects import open_project
from blcc_desktop.formats.tables import TABLE_FILES, read_grids, text_grid
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Capital
from blcc_desktop.model.findings import InputError, Place
from blcc_desktop.model.kinds import Contract, of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Block, Callout, Paragraph, Tone
from blcc_desktop.reports.portfolio import ranking
from blcc_desktop.reports.portfolio.groupings import totals
from blcc_desktop.reports.portfolio.report import import_notes, portfolio_report
from blcc_desktop.reports.portfolio.studies import review_workbook
from blcc_desktop.text.wording import money
from blcc_desktop.ui.documents.host import DocumentView, Host
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.portfolio.cts_dialog import fill_cts
from blcc_desktop.ui.portfolio.import_dialog import ImportDialog, confirm_audit
from blcc_desktop.ui.portfolio.measures_page import MeasuresPage
from blcc_desktop.ui.portfolio.settings_page import SettingsPage
from blcc_desktop.ui.portfolio.studies_page import StudiesPage
from blcc_desktop.ui.reporting.report_dialog import export_document, show_preview
from blcc_desktop.ui.theme import GAP, LARGE, SMALL, icon
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.announcements import Announcer
from blcc_desktop.ui.widgets.basics import Grow, Label, WhenShown, action, button, column, page, panel, row, tab_widget
from blcc_desktop.ui.widgets.blocks_view import BlocksView, CalloutView
from blcc_desktop.ui.widgets.form import Form

_AUDITS = f"Tables and BuildingSync audits ({TABLE_FILES} *.xml)"
_STUDIES = "Studies (*.lcca *.blcc *.xml)"
_MODULES = (Module.ECIP, Module.FINANCED, Module.FEMP)
_NO_TOTALS = "Give measures a facility, category, funding source, goal or bundle to see their totals here."


class PortfolioView(DocumentView):
    def __init__(self, window: Host, document: OpenPortfolio) -> None:
        super().__init__()
        self._window, self.document = window, document
        self._headline, self._verdict = Form(label_width=52), CalloutView(self._waiting())
        self._headline.setFixedWidth(self.fontMetrics().averageCharWidth() * 24 + 70)
        self._headline.edited.connect(document.set_field)
        self._ground, self._cautions = Label(role="muted"), Label(role="caution")
        imports = {
            "An &audit: workbook, CSV or BuildingSync…": self.import_audit,
            "A &folder of studies…": self._import_folder,
            "One or more &studies…": self._import_studies,
            "Each a&lternative of one study…": self._import_alternatives,
            "Save a t&emplate to fill in…": self._save_template,
        }
        studies: dict[str, Callable[[], object]] = {
            f"{module.label}, from {words}": partial(self._make_study, module, of_chosen)
            for words, of_chosen in (("the best choice", True), ("the highlighted rows", False))
            for module in _MODULES
        }
        importer, exports = self._menu("&Import", "open", imports), self._menu("&Make a study", "project", studies)
        exports.menu().insertSeparator(exports.menu().actions()[len(_MODULES)])
        self.measures = MeasuresPage(document, importer, self._paste, exports, button("Fill &CTS…", self._fill_cts))
        self.studies = StudiesPage(window, document, self._menu("&Import", "open", imports), self._export_workbook)
        self._settings = SettingsPage(document)
        tabs = {
            "Studies": self.studies,
            "Measures": self.measures,
            "Ranking and choice": self._results_page(self._ranking),
            "Totals and bundles": self._results_page(lambda plan: totals(plan) or [Paragraph.muted(_NO_TOTALS)]),
            "Method and prices": self._settings,
        }
        self.tabs = tab_widget("Portfolio", tabs)
        top = row(self._headline, Grow(self._verdict), gap=LARGE)
        whole = column(column(top, self._ground, self._cautions, margin=GAP + 4, gap=SMALL), Grow(self.tabs), gap=0)
        self.setLayout(column(panel(whole, "page")))
        document.changed.connect(self._present)
        document.calculated.connect(self._show_verdict)
        window.editions_changed.connect(self._settings.offer_newest_prices)
        self._present()
        self.tabs.setCurrentWidget(self.studies if document.portfolio.holds_only_studies else self.measures)
        self._announcer = Announcer(self)
        self._show_verdict()

    def _menu(self, title: str, picture: str, commands: Mapping[str, Callable[[], object]]) -> QPushButton:
        made = QPushButton(icon(picture), f"{title}  ")
        made.setMenu(menu := QMenu(made))
        menu.addActions([action(self, text, command) for text, command in commands.items()])
        return made

    def _results_page(self, blocks_of: Callable[[Plan], list[Block]]) -> QWidget:
        def show() -> None:
            if plan := self.document.plan:
                view.set_blocks(blocks_of(plan) if plan.screened else [])
            elif self.document.problem:
                view.set_blocks([])

        view = BlocksView()
        WhenShown(view, show, self.document.calculated)
        return page(view)

    def _ranking(self, plan: Plan) -> list[Block]:
        notes = import_notes(self.document.portfolio)
        table: list[Block] = [ranking.ranking_table(plan), *ranking.key_to_choices(plan)]
        table += [Paragraph.muted(words) for words in ranking.implied_prices(self.document.portfolio)]
        return [*table, ranking.chart(plan), *ranking.warnings(plan), *notes]

    def take_focus(self) -> None:
        self._headline.focus()

    def settle(self) -> None:
        for form in (self._headline, self.measures.editor.form, *self._settings.forms):
            form.settle()

    def _present(self) -> None:
        portfolio = self.document.portfolio
        self._headline.present([Group("", headline_fields(portfolio))], portfolio)
        self._ground.show_text(f"Studies are ranked {ranking.ground_words(portfolio)}." if portfolio.studies else "")
        self.tabs.setTabVisible(0, bool(portfolio.studies or portfolio.study_paths))

    def _waiting(self) -> Callout:
        if problem := self.document.problem:
            return Callout("No choice can be made", problem, Tone.CAUTION)
        return Callout("Working…", "Finding the best set.")

    def _show_verdict(self) -> None:
        portfolio, plan = self.document.portfolio, self.document.plan
        verdict = ranking.verdict(portfolio, plan) if plan else self._waiting()
        self._verdict.set_callout(verdict)
        self._announcer.say(f"{verdict.title}. {verdict.text}")
        self._cautions.show_text(" ".join(ranking.portfolio_cautions(portfolio)))

    def _ask_and_append(self, dialog: ImportDialog, path: Path | None = None) -> None:
        if dialog.ask():
            self._append(dialog.audit, path)

    def _append(self, audit: Audit, path: Path | None) -> None:
        self.measures.append("Import measures", audit.citing(path.name) if path else audit, path.stem if path else "")

    def _paste(self) -> None:
        with dialogs.telling_errors(self, "Nothing was pasted."):
            if not (text := QApplication.clipboard().text()).strip():
                raise InputError("The clipboard has no cells. Copy some in Excel first.")
            self._ask_and_append(ImportDialog(self, self.document.portfolio, pasted_layout(text_grid(text))))

    def import_audit(self, path: Path | None = None) -> None:
        if not (path := path or dialogs.choose_to_open(self, "Import measures", _AUDITS)):
            return
        self.tabs.setCurrentWidget(self.measures)
        with dialogs.telling_errors(self, f"Nothing was imported from {path.name}."):
            raw, portfolio = read_bytes(path), self.document.portfolio
            if not is_buildingsync(raw):
                grids = read_grids(raw)
                self._ask_and_append(ImportDialog(self, portfolio, find_layout(grids), grids), path)
            elif confirm_audit(self, portfolio, audit := read_buildingsync(raw).apart_from(portfolio)):
                self._append(audit, path)

    def add_studies(self, paths: Sequence[Path]) -> None:
        """Add these study files, and the studies in these folders, to the portfolio, and show the Studies tab."""
        if paths:
            self.studies.add(paths)
            if self.tabs.isTabVisible(0):
                self.tabs.setCurrentWidget(self.studies)

    def _import_folder(self) -> None:
        if folder := dialogs.choose_folder(self, "Review a folder of studies"):
            self.add_studies([folder])

    def _import_studies(self) -> None:
        self.add_studies(dialogs.choose_several(self, "Review studies", _STUDIES))

    def _export_workbook(self) -> None:
        if plan := self._fresh_plan():
            build = partial(review_workbook, self.document.portfolio, plan)
            self._window.say_saved(export_document(self, self.document.title, ".xlsx", build))

    def _import_alternatives(self) -> None:
        if path := dialogs.choose_to_open(self, "Take measures from a study", _STUDIES):
            with dialogs.telling_errors(self, "Nothing was imported."):
                if not (measures := measures_of(open_project(path), self.document.portfolio.measures)):
                    raise FileError(path, "The study has no alternative to set against its base case.")
                self.measures.append("Add a study", Audit([m.replace(file=str(path.absolute())) for m in measures]))

    def _save_template(self) -> None:
        if path := dialogs.choose_to_save(self, "Save a template", "Measures", {".xlsx": "Excel workbook"}):
            with dialogs.telling_errors(self, "The template was not saved."):
                write_atomically(path, template())
                self._window.say_saved(path)

    def _fresh_plan(self) -> Plan | None:
        """The up-to-date plan, waiting for it if need be. None if the user cancels, or is told why there is none."""
        self._window.settled_document()
        portfolio = self.document.portfolio

        def choose(progress: Progress) -> Plan:
            return quiet_plan(screen(portfolio), portfolio.budget, progress)

        with dialogs.telling_errors(self, "No choice can be made."):
            if not portfolio.measures:
                raise InputError("Add some measures first.")
            return self.document.plan or dialogs.with_progress(self, "Finding the best set…", choose)
        return None

    def _make_study(self, module: Module, of_chosen: bool) -> None:
        if plan := self._fresh_plan():
            positions = sorted(plan.best.positions) if of_chosen else self.measures.selected
            with dialogs.telling_errors(self, "No study was made."):
                portfolio, chosen = self.document.portfolio, [plan.screened[k] for k in positions]
                study = as_study(portfolio, chosen, module)
                if effect := effect_of_date(study, portfolio, chosen):
                    title, advice = "The study's total differs", "Enter the project's date under Dates and rates."
                    if dialogs.ask(self, title, f"{effect} {advice}", "Open the study", "Cancel") != "Open the study":
                        return
                self._open_study(study)

    def _open_study(self, study: Project) -> None:
        """Open the study in a new window. For a Financed study, first offer to add financing, and go to its rate."""
        proposed, loan = study.alternatives[-1], edits.next_id(study)
        costs = study.costs_of(proposed) if study.rules.is_financed else []
        price = sum(cost.amount for cost in of_kind(costs, Capital))
        title = f"Will a contractor or utility finance the {money(price)}?"
        text = "If so, enter the interest rate and term next, or paste the vendor's payments."
        is_open = price > 0 and not any(isinstance(cost, Contract) for cost in costs)
        is_financed = is_open and dialogs.ask(self, title, text, "Finance it", "Pay outright") == "Finance it"
        document = OpenStudy(edits.finance(study, proposed.id) if is_financed else study)
        self._window.open_beside(document)
        if is_financed:
            document.go_to.emit(Place(loan, "rate"))

    def _fill_cts(self) -> None:
        if plan := self._fresh_plan():
            self._window.say_saved(fill_cts(self, self.document, plan))

    def report(self, export_pdf: bool = False, then_print: bool = False) -> Path | None:
        if not (plan := self._fresh_plan()):
            return None
        document = self.document
        build = partial(portfolio_report, document.portfolio, plan)
        if export_pdf:
            return export_document(self, document.title, ".pdf", build)
        show_preview(self, "Portfolio report", document.title, build, then_print)
        return None
