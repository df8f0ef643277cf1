"""Colours, fonts, spacing and icons: light, dark and high contrast."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QByteArray, QObject, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from blcc_desktop import win32
from blcc_desktop.paths import RESOURCES
from blcc_desktop.reports.render.style import ACCENT, FONT_FAMILY, INK, MUTED, PAPER, ChartTheme, text_font

SMALL, GAP, LARGE = 4, 8, 16
"""The spacing scale, in pixels."""
_ICON_STROKE = b"#808893"


@dataclass(frozen=True)
class Theme:
    window: str
    surface: str
    band: str
    ink: str
    muted: str
    rule: str
    edge: str
    accent: str
    on_accent: str
    selected: str
    good: str
    good_fill: str
    caution: str
    caution_fill: str
    error: str
    series: tuple[str, ...]

    @property
    def chart(self) -> ChartTheme:
        return ChartTheme(self.surface, self.ink, self.muted, self.rule, self.series)


_BRIGHT_SERIES = ("#6cb4f5", "#f0a830", "#4f9d69", "#cfe6f7", "#e07b6c", "#a892d8", "#6d7580")
THEMES = {
    "light": Theme(
        "#f3f5f8", "#ffffff", "#eef2f6", INK, MUTED, "#dde2e8", "#aab3bd", ACCENT, "#ffffff", "#dceafa",
        "#1a7340", "#ebf6ef", "#8a5200", "#fdf4e3", "#b42318", PAPER.colours,
    ),
    "dark": Theme(
        "#1b1e23", "#24282f", "#2e333c", "#e8ebef", "#a9b2bd", "#3a414b", "#5f6875", "#6cb4f5", "#0c1a28", "#27415c",
        "#6fd197", "#20362b", "#f2bd63", "#3b3220", "#ff9088", _BRIGHT_SERIES,
    ),
    "contrast": Theme(
        "#000000", "#000000", "#1a1a1a", "#ffffff", "#ffffff", "#9a9a9a", "#ffffff", "#ffff00", "#000000", "#1f3f8f",
        "#3ff23f", "#000000", "#ffd24d", "#000000", "#ff9d9d", _BRIGHT_SERIES,
    ),
}  # fmt: skip
CHOICES = {"system": "Follow &Windows", "light": "&Light", "dark": "&Dark", "contrast": "&High contrast"}


class _State(QObject):
    changed = Signal()
    choice = "system"
    theme = THEMES["light"]


_state = _State()
changed = _state.changed


def current() -> Theme:
    return _state.theme


def install(app: QApplication) -> None:
    app.setStyle("Fusion")
    if QFontDatabase.hasFamily("Segoe UI"):
        app.setFont(QFont("Segoe UI", max(9, app.font().pointSize())))
    else:
        for bold in (False, True):
            QFontDatabase.addApplicationFont(str(text_font(bold)))
        font = QFont(FONT_FAMILY)
        font.setPointSizeF(10.5)
        app.setFont(font)
    app.styleHints().colorSchemeChanged.connect(_follow_system)
    # No signal tells of high contrast, so look again when the user comes back from Windows' settings.
    app.applicationStateChanged.connect(_follow_system)


def _follow_system() -> None:
    if _state.choice not in THEMES and THEMES[_system_choice()] is not _state.theme:
        apply(_state.choice)


def _system_choice() -> str:
    hints = QApplication.styleHints()
    # Qt reports high contrast only from 6.10 on.
    if win32.IS_WINDOWS and win32.is_high_contrast():
        return "contrast"
    if hasattr(hints, "accessibility") and hints.accessibility().contrastPreference().name == "HighContrast":
        return "contrast"
    return "dark" if hints.colorScheme() == Qt.ColorScheme.Dark else "light"


def apply(choice: str) -> None:
    theme = THEMES.get(choice) or THEMES[_system_choice()]
    _state.choice, _state.theme = choice, theme
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.band), QColor(theme.window))
    for colour, roles in (
        (theme.surface, (role.Base, role.ToolTipBase)),
        (theme.band, (role.AlternateBase,)),
        (theme.ink, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.selected, (role.Highlight,)),
        (theme.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#858d97"))
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    app.setPalette(palette)
    size = app.font().pointSizeF()
    sizes = {name: f"{size * scale:.1f}pt" for name, scale in (("small", 0.92), ("large", 1.18), ("huge", 1.5))}
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    app.setStyleSheet(sheet.substitute(asdict(theme), **sizes, icons=(RESOURCES / "icons").as_posix()))
    # A style brings back Windows' own fonts for these, and a table measured in another font clips its headers.
    for kind in ("QAbstractItemView", "QMenu", "QMenuBar"):
        app.setFont(app.font(), kind)  # type: ignore[arg-type]  # The stubs say bytes.
    changed.emit()


class _Tinted(QIconEngine):
    """An icon that takes its colour from the theme each time it is drawn."""

    def __init__(self, name: str, colour: str) -> None:
        super().__init__()
        self._name, self._colour = name, colour
        self._svg = (RESOURCES / "icons" / f"{name}.svg").read_bytes()

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colour = current().edge if mode == QIcon.Mode.Disabled else getattr(current(), self._colour)
        QSvgRenderer(QByteArray(self._svg.replace(_ICON_STROKE, colour.encode()))).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap

    def clone(self) -> "_Tinted":
        return _Tinted(self._name, self._colour)


@cache
def icon(name: str, colour: str = "muted") -> QIcon:
    """An icon from resources/icons, in the colour of the Theme field that `colour` names."""
    return QIcon(_Tinted(name, colour))
