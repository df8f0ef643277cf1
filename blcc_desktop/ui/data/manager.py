"""The data manager: every installed edition, to look at, add, edit, remove or hand on."""

from PySide6.QtWidgets import QListWidget, QWidget

from blcc_desktop.data import library
from blcc_desktop.model.editions import Edition, OmbEdition, RateEdition
from blcc_desktop.reports.federal.editions import title_of
from blcc_desktop.ui.data.edition_view import EditionView
from blcc_desktop.ui.data.importing import choose_and_import, offer_to_study
from blcc_desktop.ui.data.rates_dialog import ask_for_rates
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Label, button, column, page, panel, row


class DataManager(dialogs.Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Data manager", 1000, 620)
        self.has_added = False
        self._keys: list[str] = []
        self.list, self.view, self._damaged = QListWidget(), EditionView(), Label(role="error")
        self.list.setAccessibleName("Installed editions")
        self.list.currentRowChanged.connect(self._show)
        self._edit = button("&Edit rates…", lambda: self._set_rates(self._edition))
        self._remove = button("&Remove", self._remove_edition)
        side = panel(column(self.list, margin=GAP), "side")
        side.setFixedWidth(270)
        self.lay_out(
            row(side, page(self._damaged, self.view), gap=0),
            button("&Import…", self._import, "primary", "data"),
            button("&Add a year's rates…", lambda: self._set_rates(None)),
            None,
            self._edit,
            button("E&xport…", self._export),
            self._remove,
            self.closer(),
        )
        self._fill()

    @property
    def _key(self) -> str:
        return self._keys[self.list.currentRow()]

    @property
    def _edition(self) -> Edition:
        return library.installed().edition(self._key)

    def _fill(self, chosen: Edition | None = None) -> None:
        installed = library.installed()
        self._damaged.show_text(" ".join(installed.damaged))
        self._keys = list(dict.fromkeys(map(library.key_of, installed.all().editions)))
        self.list.clear()
        origins = dict.fromkeys(installed.imported, " (imported)") | dict.fromkeys(installed.from_site, " (site)")
        self.list.addItems([title_of(installed.edition(key)) + origins.get(key, "") for key in self._keys])
        self.list.setCurrentRow(self._keys.index(library.key_of(chosen)) if chosen else 0)

    def _show(self, position: int) -> None:
        if position >= 0:
            self.view.show_edition(self._edition)
            self._edit.setEnabled(isinstance(self._edition, RateEdition | OmbEdition))
            installed = library.installed()
            self._remove.setEnabled(self._key in installed.imported.keys() - installed.from_site)

    def _import(self) -> None:
        if imported := choose_and_import(self):
            self.has_added = True
            self._fill(imported[0])

    def _set_rates(self, edition: Edition | None) -> None:
        if rates := ask_for_rates(self, edition if isinstance(edition, RateEdition | OmbEdition) else None):
            with dialogs.telling_errors(self, "The rates were not saved."):
                library.install(rates)
                self.has_added = True
                self._fill(rates)

    def _export(self) -> None:
        kinds = {library.SUFFIX: "BLCC Desktop data"}
        if path := dialogs.choose_to_save(self, "Export for colleagues", self._key, kinds):
            with dialogs.telling_errors(self, "The edition was not exported."):
                library.export(path, self._edition)

    def _remove_edition(self) -> None:
        text = "Studies that use it keep their own copy, and their results."
        if dialogs.ask(self, f"Remove the {title_of(self._edition)}?", text, "&Remove", "Cancel") == "&Remove":
            with dialogs.telling_errors(self, "The edition was not removed."):
                library.remove(self._key)
                self._fill()


def show_manager(window: Host) -> None:
    manager = DataManager(window)
    manager.ask()
    window.editions_changed.emit()
    if manager.has_added:
        offer_to_study(window)
