"""Offline help: a page for each field, a glossary, and guides. The text is in resources/help."""

from functools import cache

from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit, QListWidget, QTextBrowser, QWidget

from blcc_desktop.paths import RESOURCES
from blcc_desktop.ui.theme import GAP, LARGE
from blcc_desktop.ui.widgets.basics import Label, column, panel, row
from blcc_desktop.ui.widgets.dialog_frame import DialogFrame

FIRST_TOPIC = "welcome"
HELP_TOPIC = "help_topic"
"""The name of the Qt property that holds a widget's help topic, which F1 opens."""


@cache
def topics() -> dict[str, dict[str, str]]:
    """The help topics: guides first, then fields by title. A topic's `also` lists other fields that it covers."""
    import tomllib

    files = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted((RESOURCES / "help").glob("*.toml"))}
    guides = files.pop("guides")
    fields = {key: topic for file in files.values() for key, topic in file.items()}
    return guides | dict(sorted(fields.items(), key=lambda item: item[1]["title"].casefold()))


def topic_key(name: str) -> str | None:
    return next((key for key, topic in topics().items() if name in (key, *topic.get("also", "").split())), None)


def focused_topic() -> str:
    widget = QApplication.focusWidget()
    while widget and not widget.property(HELP_TOPIC):
        widget = widget.parentWidget()
    return widget.property(HELP_TOPIC) if widget else FIRST_TOPIC


class HelpWindow(DialogFrame):
    def __init__(self, parent: QWidget, topic: str) -> None:
        super().__init__(parent, "Help", 820, 540)
        self._search = QLineEdit(placeholderText="Search the help", clearButtonEnabled=True)
        self._search.setAccessibleName("Search the help")
        self._search.textChanged.connect(self._filter)
        self._list = QListWidget()
        self._list.setWordWrap(True)
        self._list.setAccessibleName("Help topics")
        self._list.addItems([each["title"] for each in topics().values()])
        self._list.currentRowChanged.connect(self._show)
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Help text")
        self.text.document().setDocumentMargin(LARGE)
        side = panel(column(self._search, self._list, margin=GAP), "side")
        side.setFixedWidth(240)
        self.lay_out(row(side, self.text, gap=0))
        self._list.setCurrentRow(list(topics()).index(topic_key(topic) or FIRST_TOPIC))
        self.text.setFocus()

    def _show(self, position: int) -> None:
        topic = list(topics().values())[position]
        self.text.setMarkdown(f"## {topic['title']}\n\n{topic['text']}")

    def _filter(self, wanted: str) -> None:
        for position, topic in enumerate(topics().values()):
            words = f"{topic['title']} {topic['text']}".casefold()
            self._list.setRowHidden(position, not all(word in words for word in wanted.casefold().split()))


class FieldGuide(QFrame):
    """A card with the first paragraph of the help for whichever field has the focus."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._title, self._text = Label(role="strong"), Label(role="muted")
        self.setLayout(column(self._title, self._text, Label("Press F1 for more.", "hint"), margin=GAP + 2, gap=2))
        self._show(FIRST_TOPIC)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow)

    def _follow(self) -> None:
        if (key := topic_key(focused_topic())) and key != FIRST_TOPIC:
            self._show(key)

    def _show(self, key: str) -> None:
        self._title.setText(topics()[key]["title"])
        opening = topics()[key]["text"].strip().split("\n\n")[0]
        self._text.setText(QTextDocumentFragment.fromMarkdown(opening).toPlainText())


def show_help(parent: QWidget, topic: str = "") -> None:
    """Open the help on a topic, or else on the field that has the focus."""
    HelpWindow(parent, topic or focused_topic()).ask()
