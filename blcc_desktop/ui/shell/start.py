"""The start screen: which module applies, worked examples, and recent files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QFrame, QWidget

from blcc_desktop.model.choices import Module
from blcc_desktop.model.modules import MODULES
from blcc_desktop.ui.data.price_notice import PriceNotice
from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.shell.file_actions import FileActions
from blcc_desktop.ui.theme import GAP, LARGE, SMALL, icon
from blcc_desktop.ui.widgets.basics import Gallery, Label, button, clear, column, panel, row, scrolling, short_link
from blcc_desktop.ui.widgets.help import show_help
from blcc_desktop.version import INDEPENDENCE, PRODUCT

_PICTURES = {
    Module.FEMP: "energy",
    Module.FINANCED: "contract",
    Module.OMB: "scales",
    Module.MILCON_ENERGY: "shield",
    Module.ECIP: "report",
    Module.MILCON_NON_ENERGY: "project",
}
_SIDE_WIDTH = 236


class StartScreen(QWidget):
    def __init__(self, settings: Settings, files: FileActions, tools: Sequence[QAction], notice: PriceNotice) -> None:
        super().__init__()
        self._settings, self._files, self._notice = settings, files, notice
        self._recent = column(gap=2)
        links = column(*(button(tool.iconText(), tool.trigger, "link") for tool in tools), gap=0)
        opener = button("&Open a study…", files.open, picture="open")
        accepted = Label(
            "From here, BLCC 5.3 or web BLCC, or an audit's workbook. Or drop a file or a folder here.", "hint"
        )
        recent_title, tools_title = Label("Recent", "strong"), Label("Tools", "strong")
        side = column(opener, accepted, recent_title, self._recent, tools_title, links, None, margin=LARGE)
        side_area = scrolling(panel(side, "page"))
        side_area.setFixedWidth(_SIDE_WIDTH + 2 * LARGE)

        about = Label("Show whether a federal building project pays for itself, and print the report.", "muted")
        which = button("Which module do I need?", lambda: show_help(self.window(), "modules"), "link", "help")
        main = column(
            column(Label(PRODUCT, "title"), about, gap=0),
            notice,
            row(Label("Start a new study", "heading", wrap=False), None, which),
            Gallery(262, [self._card(module) for module in Module], GAP + 4),
            None,
            Label(f"{INDEPENDENCE} It works offline.", "hint"),
            margin=LARGE + GAP,
            gap=LARGE,
        )
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Start screen")
        self.setLayout(row(scrolling(panel(main, "side")), side_area, gap=0))

    def _card(self, module: Module) -> QFrame:
        rules = MODULES[module]
        picture = Label(wrap=False)
        picture.setPixmap(icon(_PICTURES[module], "accent").pixmap(26, 26))
        start = button("New study", partial(self._files.new, module), "primary")
        start.setAccessibleName(f"New {rules.short_name} study")
        if not self.focusProxy():
            self.setFocusProxy(start)
        example = button("See an example", partial(self._files.open_example, module), "link")
        example.setAccessibleName(f"Open the {rules.short_name} example")
        heading = row(picture, Label(rules.short_name, "heading", wrap=False), None)
        facts = Label(f"{rules.rate_source} discount rate · {rules.authority}", "hint")
        buttons = row(start, None, example)
        return panel(column(heading, Label(rules.when), facts, None, buttons, margin=LARGE, gap=SMALL + 2), "card")

    def showEvent(self, event: QShowEvent) -> None:
        # Later, so that the window appears before the editions are read.
        QTimer.singleShot(0, self, self._notice.speak_of_installed)
        clear(self._recent)
        for path in map(Path, self._settings.recent[:7]):
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, _SIDE_WIDTH - 40)
            self._recent.addWidget(short_link(name, str(path), partial(self._files.open, path), "report"))
        if not self._settings.recent:
            self._recent.addWidget(Label("Studies that you open or save appear here.", "hint"))
