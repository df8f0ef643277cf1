"""The menu bar and the toolbar."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton

from blcc_desktop.formats.targets import TARGETS
from blcc_desktop.model.choices import Module
from blcc_desktop.text.wording import shortened
from blcc_desktop.ui import theme
from blcc_desktop.ui.data.price_notice import GET_NEWEST
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.shell import commands
from blcc_desktop.ui.shell.file_actions import FileActions
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import action, literal
from blcc_desktop.ui.widgets.help import show_help
from blcc_desktop.ui.widgets.manual import show_manual
from blcc_desktop.version import INDEPENDENCE, PRODUCT_VERSION

Keys = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: Host, files: FileActions) -> None:
        self._window, self._files = window, files
        make = partial(action, window)
        home = make("&Close", files.close, "Ctrl+W", "home")
        home.setIconText("Start")
        opener = make("&Open…", files.open, Keys.Open, "open")
        save = make("&Save", files.save, Keys.Save, "save")
        save_as = make("Save &as…", files.save_as, "Ctrl+Shift+S")
        as_start = make("Save as a startin&g point…", partial(commands.save_starting_point, window))
        reports = make("&Reports…", partial(commands.report, window), "Ctrl+R", "report")
        self.export_pdf = make("&Export PDF…", partial(commands.report, window, export_pdf=True), "Ctrl+E", "export")
        printer = make("&Print…", partial(commands.report, window, then_print=True), Keys.Print, "print")
        exports = [make(f"Export to &{each.name}…", partial(commands.export_to, window, each)) for each in TARGETS]
        compare = make("Compare with a saved &version…", partial(commands.compare_versions, window))
        update = make("&Update this study…", partial(commands.bring_up_to_date, window))
        undo = window.undo_group.createUndoAction(window, "&Undo")
        redo = window.undo_group.createRedoAction(window, "&Redo")
        for each, name, keys in ((undo, "Undo", ["Ctrl+Z"]), (redo, "Redo", ["Ctrl+Y", "Ctrl+Shift+Z"])):
            each.setIcon(theme.icon(name.lower()))
            each.setIconText(name)
            each.setShortcuts([QKeySequence(key) for key in keys])
        self._for_documents = [home, save, save_as, reports, self.export_pdf, printer]
        self._for_studies = [as_start, compare, *exports, update]

        bar = window.menuBar()
        menu = bar.addMenu("&File")
        new = menu.addMenu(theme.icon("new"), "&New")
        new.addActions([make(module.label, partial(files.new, module)) for module in Module])
        portfolio = make("Portfolio of many measures", partial(commands.new_portfolio, window), picture="list")
        new.addSeparator()
        new.addAction(portfolio)
        menu.addAction(opener)
        recent = menu.addMenu("Open recen&t")
        recent.aboutToShow.connect(lambda: self._fill_recent(recent))
        menu.addMenu("Open an exa&mple").addActions([make(m.label, partial(files.open_example, m)) for m in Module])
        energyplus = make("&Import EnergyPlus…", partial(commands.import_energyplus, window))
        review = make("Review a &folder of studies…", partial(commands.review_folder, window))
        menu.addActions([review, energyplus])
        self.tools = [portfolio, review, energyplus]
        for group in (
            [save, save_as, as_start, compare],
            [reports, self.export_pdf, printer, *exports],
            [home, make("E&xit", window.close)],
        ):
            menu.addSeparator()
            menu.addActions(group)
        bar.addMenu("&Edit").addActions([undo, redo])
        self._study_menu = bar.addMenu("S&tudy")
        self._study_menu.aboutToShow.connect(self._fill_study_menu)
        self.downloader = make(f"&{GET_NEWEST}", partial(commands.get_newest_data, window))
        self.importer = make("&Import prices…", partial(commands.import_data, window), "Ctrl+I", "data")
        manager = make("&Data manager…", partial(commands.show_data_manager, window))
        tools = [
            make("&Factor tables…", partial(commands.show_factor_tables, window)),
            make("Factor &calculator…", partial(commands.show_factor_calculator, window)),
            make("Contract &escalation rate (EERC)…", partial(commands.show_eerc, window)),
        ]
        self.tools += [self.downloader, self.importer, manager, *tools]
        menu = bar.addMenu("&Data")
        menu.addActions([self.downloader, self.importer, update, manager])
        menu.addSeparator()
        menu.addActions(tools)
        self._add_themes(bar.addMenu("&View"))
        self._add_help(bar.addMenu("&Help"))

        self.toolbar = window.addToolBar("Toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.setIconSize(QSize(18, 18))
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in ([home, opener, save], [undo, redo], [reports, self.export_pdf, printer]):
            self.toolbar.addActions(group)
            self.toolbar.addSeparator()
        self.toolbar.addAction(self._help)
        for tool in self.toolbar.findChildren(QToolButton):
            tool.setAccessibleName(tool.text() or "More tools")

    def enable_for(self, has_document: bool, is_study: bool) -> None:
        for each in self._for_documents:
            each.setEnabled(has_document)
        for each in (*self._for_studies, self._study_menu.menuAction()):
            each.setEnabled(is_study)

    def _fill_study_menu(self) -> None:
        if self._window.view:
            self._window.view.fill_study_menu(self._study_menu)

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in map(Path, self._window.settings.recent):
            words = f"{shortened(path.name, 60)}    ({shortened(path.parent.name, 30)})"
            menu.addAction(action(menu, literal(words), partial(self._files.open, path)))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    def _add_themes(self, menu: QMenu) -> None:
        settings, group = self._window.settings, QActionGroup(menu)

        def choose(choice: str) -> None:
            settings.theme = choice
            settings.save()
            theme.apply(choice)

        for choice, title in theme.CHOICES.items():
            option = action(group, title, partial(choose, choice))
            option.setCheckable(True)
            option.setChecked(choice == settings.theme)
            menu.addAction(option)

    def _add_help(self, menu: QMenu) -> None:
        window = self._window
        self._help: QAction = action(window, "&Help on this field", partial(show_help, window), "F1", "help")
        self._help.setIconText("Help")
        menu.addAction(self._help)
        menu.addAction(action(window, "&User guide", partial(show_manual, window)))
        guides = {
            "welcome": "&Getting started",
            "modules": "&Which module?",
            "glossary": "G&lossary",
            "keys": "&Keyboard",
        }
        menu.addActions([action(window, title, partial(show_help, window, key)) for key, title in guides.items()])
        about = (
            f"Life-cycle cost analysis under 10 CFR 436.\n\n{INDEPENDENCE} "
            "It goes online only when you ask for NIST's newest data, and sends nothing about your studies."
        )
        menu.addSeparator()
        menu.addAction(action(window, "&About", lambda: dialogs.inform(window, PRODUCT_VERSION, about)))
