"""The page of a site's outages and each alternative's backup."""

from collections.abc import Hashable
from typing import Any

from blcc_desktop.engine.outage_frequency import backup_fault, named_backups, outages_fault
from blcc_desktop.fields import outage_inputs as fields
from blcc_desktop.fields.field import Field
from blcc_desktop.model.edits.backups import change_backup, change_outage, without_outages
from blcc_desktop.model.options.outages import MAX_OUTAGE_KINDS, Outage
from blcc_desktop.reports.sections.backup_power import outage_results
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.pages import SettingsPage
from blcc_desktop.ui.reporting.working import traceable
from blcc_desktop.ui.theme import icon
from blcc_desktop.ui.widgets.basics import Label, Part, button, column
from blcc_desktop.ui.widgets.record_table import RecordTable

_LEAST_ROWS = 3
_OUTAGES_HINT = "A row for each kind. Once in 50 years is 1/50 a year. A length can be 30 min, 8 hours or 14 days."
_BACKUP_HINT = "“Needed” is how many generators it takes to carry the critical load. Enter what backup costs as costs."


class OutagesPage(SettingsPage):
    def __init__(self, study: OpenStudy) -> None:
        self._outages = RecordTable(fields.OUTAGE_FIELDS)
        self._backups = RecordTable(fields.BACKUP_FIELDS)
        self._reliability = RecordTable(fields.RELIABILITY_FIELDS)
        self._tables = (self._outages, self._backups, self._reliability)
        self._fold = button("Reliability of a generator", self._toggle_reliability, "fold")
        self._results = traceable(study)
        self._remove = button("Remove outages from this study", self._remove_outages, "link", "remove")
        above: list[Part] = [
            column(Label("Grid outages", "heading"), Label(_OUTAGES_HINT, "hint"), self._outages, gap=2),
            column(Label("Backup power", "heading"), Label(_BACKUP_HINT, "hint"), self._backups, gap=2),
            self._fold,
            self._reliability,
        ]
        about = "How much of the year the critical load has power. Nothing here changes a life-cycle cost or an SIR."
        sections = [("outages", lambda _: fields.SITE_GROUPS)]
        super().__init__(study, "Outages", about, sections, self._results, self._remove, above=above)
        self._outages.edited.connect(self._edit_outage)
        self._backups.edited.connect(self._edit_backup)
        self._reliability.edited.connect(self._edit_backup)
        backups = (backup for _, backup in named_backups(study.project))
        self._show_reliability(any(not b.is_default(f.name) for b in backups for f in fields.RELIABILITY_FIELDS))

    def has(self, name: str) -> bool:
        tabled = (*fields.OUTAGE_FIELDS, *fields.BACKUP_FIELDS, *fields.RELIABILITY_FIELDS)
        return super().has(name) or any(field.name == name for field in tabled)

    def focus(self, field: str = "") -> None:
        self.refresher.catch_up()
        if any(each.name == field for each in fields.RELIABILITY_FIELDS):
            self._show_reliability(True)
        if not any(table.focus(field or "frequency") for table in self._tables):
            super().focus(field)

    def settle(self) -> Field | None:
        return next(filter(None, [*(table.settle() for table in self._tables), super().settle()]), None)

    def refresh(self) -> None:
        super().refresh()
        project, results = self.study.project, self.study.results
        kinds = project.outages.kinds
        # A blank row is always on offer.
        count = min(MAX_OUTAGE_KINDS, max(_LEAST_ROWS, len(kinds) + (Outage() not in kinds[-1:])))
        rows = [*kinds, *[Outage()] * (count - len(kinds))]
        longest = max(rows, key=lambda kind: kind.frequency * kind.hours)
        self._outages.present(
            [(f"Outage {number}", kind) for number, kind in enumerate(rows, 1)],
            [("hours", outages_fault(project.outages) if kind is longest else "") for kind in rows],
        )
        backups = named_backups(project)
        self._backups.present(backups, [("needed", backup_fault(backup)) for _, backup in backups])
        self._reliability.present(backups)
        self._results.set_blocks(outage_results(results) if results else [])
        self._remove.setVisible(project.uses_outages)

    def _toggle_reliability(self) -> None:
        self._show_reliability(self._reliability.isHidden())

    def _show_reliability(self, is_open: bool) -> None:
        self._reliability.setVisible(is_open)
        self._fold.setIcon(icon("less" if is_open else "more"))
        self._fold.setAccessibleDescription("Expanded" if is_open else "Collapsed")

    def _edit_outage(self, row: int, _: Field, changes: dict[str, Any], run: Hashable) -> None:
        self.study.edit("Change an outage", change_outage(self.study.project, row, **changes), run)

    def _edit_backup(self, row: int, _: Field, changes: dict[str, Any], run: Hashable) -> None:
        project = self.study.project
        ids = [*([None] if project.rules.entered_as_savings else []), *(each.id for each in project.alternatives)]
        self.study.edit("Change a backup", change_backup(project, ids[row], **changes), run)

    def _remove_outages(self) -> None:
        self.study.edit("Remove outages", without_outages(self.study.project))
