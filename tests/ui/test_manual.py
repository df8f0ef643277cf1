"""The manual: its links and pictures, and reading it from the Help menu."""

import re

import pytest
from PySide6.QtCore import QUrl

from blcc_desktop.paths import MANUAL
from blcc_desktop.ui.widgets.manual import ManualWindow, anchor_of

PAGES = [*sorted(MANUAL.glob("*.md")), MANUAL.parent / "README.md"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_picture_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.is_file(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in map(anchor_of, headings), f"{target}#{anchor}"


def test_the_user_guide_opens_from_help_and_follows_only_its_own_links(user):
    user.menu("Help", "User guide")
    manual = user.window.findChild(ManualWindow)
    assert manual.isVisible() and manual.text.toPlainText().startswith("User guide")
    for outside in ("https://example.invalid/user-guide.md", "../README.md", "missing.md"):
        manual.follow(QUrl(outside))
        assert manual.text.toPlainText().startswith("User guide")
    manual.follow(QUrl("method.md#income-tax"))
    assert manual.text.toPlainText().startswith("Method") and manual.text.verticalScrollBar().value() > 1000
    manual.close()
