import json

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Unit
from tests.support import cents, lccs, upv
from tests.web_files import CURRENT, document, every_kind, water


def test_a_web_file_opens_with_its_notes_and_goes_back(user):
    (path := user.file("annex.blcc")).write_bytes(original := every_kind(**CURRENT))
    user.open(path)
    user.select("Project and site")
    user.wait_for("Where web BLCC's figures differ")
    user.click("I have read these")
    assert not user.project.import_differences
    written = user.file("back.blcc")
    with user.answering("Export"):
        user.menu("File", "Export to web BLCC")
    assert "Water became OM&R" in user.last_dialog
    assert lccs(open_project(written)) == cents(lccs(user.project))
    assert path.read_bytes() == original


def test_a_missing_unit_is_asked_for(user):
    (path := user.file("annex.blcc")).write_text(json.dumps(document(water(name="Irrigation", unit=None))))

    def choose_liters(*_):
        assert "40 a year at $2.50 each" in user.sees()
        user.choose("Unit of “Irrigation”", "thousand liters")
        user.click("Use these units")

    with user.answering(choose_liters):
        user.open(path)
    (cost,) = user.project.costs
    assert (cost.unit, cost.summer_use, cost.hint) == (Unit.KILOLITER, 40, "")
    assert "no unit" not in " ".join(user.project.import_notes)
    assert lccs(user.project) == cents([100 * upv(0.03, 10)])
