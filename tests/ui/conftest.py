import pytest
from PySide6.QtCore import QEvent

from blcc_desktop.ui.app import prepare
from blcc_desktop.ui.settings import Settings
from tests.support import DATA
from tests.ui.user import User


@pytest.fixture(scope="session")
def app(qapp):
    prepare(qapp, Settings())
    return qapp


@pytest.fixture
def user(app, qtbot, monkeypatch, tmp_path):
    # The tests have examples of their own, whose figures stay when the shipped ones are renewed.
    monkeypatch.setattr("blcc_desktop.ui.shell.file_actions.RESOURCES", DATA)
    person = User(qtbot, monkeypatch, tmp_path)
    yield person
    person.leave()
    app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
