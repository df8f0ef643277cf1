"""The page of verified savings."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence

from blcc_desktop.engine.contracts.vendor_columns import study_columns, with_record, with_report
from blcc_desktop.engine.contracts.verification import Verification, built_comparison, has_contract, verification
from blcc_desktop.fields.field import Field
from blcc_desktop.fields.verified import verified_fields
from blcc_desktop.model.savings_record import Column, given_years
from blcc_desktop.reports.document import Callout
from blcc_desktop.reports.sections.verified import verified_blocks
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.pages import Page
from blcc_desktop.ui.editors.schedules.savings_dialog import REPORT, SavingsDialog
from blcc_desktop.ui.reporting.report_dialog import ReportDialog
from blcc_desktop.ui.widgets.basics import ComboBox, Label, action, button, column, page, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.form import Form

_NO_ESTIMATE = Callout(
    "There is no estimate to verify yet", "The study needs an alternative to its base case, and no errors."
)


class VerifiedPage(Page):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__(study)
        self._found: Verification | None = None
        self._chosen: int | None = None
        self._built = ComboBox("Alternative that was built")
        self._built.activated.connect(self._choose)
        self._enter = button("Enter verified savings…", self.edit, "primary")
        self._report = button("Report…", self._show_report, picture="report")
        self.view, self.form = BlocksView(), Form()
        self.form.edited.connect(self._edit)
        self.forms = [self.form]
        paste = action(
            self, "Paste verified savings", lambda: self.edit(is_pasted=True), QKeySequence.StandardKey.Paste
        )
        paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.addAction(paste)
        about = Label(
            "What was found after the project was built. It changes neither the estimate nor its tests.", "muted"
        )
        heading = column(Label("Verified savings", "title"), about, gap=0)
        self.setLayout(column(page(heading, row(self._enter, self._report, self._built, None), self.view, self.form)))

    def _choose(self) -> None:
        self._chosen = self._built.value
        self.refresh()

    def refresh(self) -> None:
        results, self._found = self.study.results, None
        if results and (likeliest := built_comparison(results)):
            comparisons = {each.alternative.id: each for each in results.comparisons}
            comparison = comparisons.get(self._chosen or likeliest.alternative.id, likeliest)
            names = [(id_, each.alternative.name) for id_, each in comparisons.items()]
            self._built.offer(names, comparison.alternative.id)
            self._found = verification(results, comparison)
        found = self._found
        self._built.setVisible(bool(found and len(found.results.comparisons) > 1))
        self._enter.setEnabled(found is not None)
        for widget in (self._report, self.form):
            widget.setVisible(bool(found and found.verified_years))
        self.view.set_blocks(verified_blocks(found) if found else [_NO_ESTIMATE])
        if found:
            is_contract = has_contract(found.results, found.comparison)
            self.form.present(verified_fields(is_contract), found.record)

    def focus(self, field: str = "") -> None:
        if not (field and self.form.focus(field)):
            self._enter.setFocus()

    def _edit(self, field: Field, _: Any, run: Hashable) -> None:
        if self._found:
            changed = with_record(self.study.project, self._found.comparison.alternative.id, **self.form.changes(field))
            self.study.edit(f"Change {field.label.lower()}", changed, run)

    def edit(self, is_pasted: bool = False) -> None:
        self.settle()
        self.study.fresh_results()
        self.refresh()
        if not (found := self._found):
            return
        project, dollars = self.study.project, found.results.project.dollars
        columns = study_columns(found)
        columns |= {each: given_years(getattr(found.record, each)) for each in (Column.GUARANTEED, Column.VERIFIED)}
        purpose = REPORT._replace(about=f"{REPORT.about} Amounts are in {dollars.label.lower()}.")
        if not (project.rules.is_financed or has_contract(found.results, found.comparison)):
            purpose = purpose._replace(shown=(Column.ESTIMATED, Column.VERIFIED), typed=(Column.VERIFIED,))
        years = found.every_year[-1].year
        dialog = SavingsDialog(
            self, project, purpose, columns, years, lambda given: with_report(found, project, given, dollars)
        )
        if is_pasted:
            dialog.paste()
        if dialog.ask():
            self._chosen = found.comparison.alternative.id
            self.study.edit("Enter verified savings", dialog.taken.project)

    def _show_report(self) -> None:
        self.settle()
        if results := self.study.fresh_results():
            ReportDialog(self, results, self.study.path.name if self.study.path else "", "verified").show_and_wait()
