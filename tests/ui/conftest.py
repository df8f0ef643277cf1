import pytest
from PySide6.QtCore import QEvent

from blcc_desktop.ui.app import prepare
from blcc_desktop.ui.settings import Settings
from tests.ui.user import User


@pytest.fixture(scope="session")
def app(qapp):
    prepare(qapp, Settings())
    return qapp


@pytest.fixture
def user(app, qtbot, monkeypatch, tmp_path):
    person = User(qtbot, monkeypatch, tmp_path)
    yield person
    person.leave()
    app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
