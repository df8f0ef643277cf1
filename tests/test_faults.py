"""Faults under stress: files that would not open again, output that can't be written, and values past the limits."""

import errno
import io
import json
import math
import sys

import pytest

from blcc_desktop.cli.main import main
from blcc_desktop.data import library
from blcc_desktop.files import FileError, read_bytes, write_atomically
from blcc_desktop.formats import json_file, lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Dollars, Module
from blcc_desktop.model.costs import Capital, Energy, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.schedules import ByYear
from blcc_desktop.reports.document import Chart, Series
from blcc_desktop.reports.render.chart.output import chart_svg
from tests import web_files
from tests.support import blcc, example_path, save_project, study


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        (Energy(name="Power", bill=1.6e15), r"At costs\[0\].bill \(Power\): it must be at most 1,000,000,000,000,000"),
        (Capital(amount=math.inf), "not finite"),
        (Capital(name="half \ud800"), "broken text"),
    ],
)
def test_a_study_that_would_not_open_again_is_not_written(cost, words):
    with pytest.raises(InputError, match=f"would not open again. .*{words}"):
        lcca.encode(study([cost]))


def test_a_study_past_the_size_limit_is_not_written(monkeypatch):
    monkeypatch.setattr(json_file, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        lcca.encode(study())


def test_an_edition_that_would_not_open_again_leaves_the_installed_one():
    rates = library.installed().rates(2025)
    library.install(good := rates.replace(doe_real=0.04))
    with pytest.raises(InputError, match="it must be above -1"):
        library.install(rates.replace(doe_real=-2.0))
    assert library.installed().rates(2025) == good


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"alternatives": [{"id": k} for k in range(2001)]}, "it must have at most 2,000 items, and has 2,001."),
        ({"study": {"years": 1000}}, "At study.years: it must be at most 999; found 1000."),
        ({"inflation": "high"}, 'it must be a number or empty; found "high".'),
        ({"timing": "noon"}, 'it is not one of the choices; found "noon".'),
        ({"base_date": "soon"}, "it must be a date such as"),
        ({"workings": [{"field": "a", "text": "1" * 201}]}, "at most 200 characters, and has 201"),
        ({"workings": [{"field": "a"}]}, "“text” is missing."),
        ({"colour": 1}, "“colour” is not a known field."),
    ],
)
def test_a_file_is_refused_in_our_words(changes, words):
    document = json.loads(lcca.encode(study()))
    document["project"] |= changes
    with pytest.raises(InputError) as refusal:
        lcca.FORMAT.convert(document)
    assert words in str(refusal.value) and "`" not in str(refusal.value)


def test_a_web_file_whose_product_is_past_a_limit_is_refused_in_our_words(tmp_path):
    document = web_files.document(web_files.other(numberOfUnits=1e14, valuePerUnit=1e14))
    (path := tmp_path / "a.blcc").write_text(json.dumps(document), encoding="utf-8")
    with pytest.raises(InputError, match=r"“Item” has a value past the limits.*must be at most 1,000,") as refusal:
        open_project(path)
    assert "`" not in str(refusal.value)


ODD_NAME = "Boiler\x0bhouse\x00A\x1bB\x7fC\x9bD\uffffE"


def oddly_named_study():
    project = study([Yearly(name=ODD_NAME, amount=900)], [Capital(name=ODD_NAME, amount=50)], name=ODD_NAME)
    return project.replace(alternatives=(project.alternatives[0], project.alternatives[1].replace(name=ODD_NAME)))


def test_a_control_character_in_a_name_does_not_reach_the_prompt(capsys, tmp_path):
    save_project(oddly_named_study(), path := tmp_path / "a.lcca")
    printed = blcc(capsys, "run", path)
    assert "Boiler house A B C D E" in printed
    assert printed.replace("\n", "").isprintable()


@pytest.mark.parametrize("suffix", [".xml", ".blcc"])
def test_a_control_character_in_a_name_spoils_no_export(capsys, tmp_path, suffix):
    save_project(oddly_named_study(), path := tmp_path / "a.lcca")
    assert blcc(capsys, "convert", path, path.with_suffix(suffix)).replace("\n", "").isprintable()
    assert open_project(path.with_suffix(suffix)).alternatives[1].name.startswith("Boiler")


def test_a_control_character_in_a_name_is_a_space_in_a_saved_chart():
    drawing = chart_svg(Chart("Costs", "", (ODD_NAME,), (Series("Cost", (1.0,)),), horizontal=True), 600, 200)
    # Matplotlib repeats each label in a comment.
    assert b"<!-- Boiler house A B C D E -->" in drawing


@pytest.mark.parametrize("arguments", [["--version"], ["run", "--json", str(example_path(Module.OMB))]])
def test_output_that_cannot_be_written_gets_a_message(capsys, monkeypatch, arguments):
    class FullDisk(io.BytesIO):
        def write(self, _):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(FullDisk(), "utf-8"))
    assert main(arguments) == 1
    assert capsys.readouterr().err == "blcc: The output can't be written. No space left on device.\n"


def test_a_path_with_a_nul_is_refused(tmp_path):
    for use in (read_bytes, lambda path: write_atomically(path, b"")):
        with pytest.raises(FileError, match="file can have this name"):
            use(tmp_path / "a\0b")


def test_compare_names_the_years_that_changed_and_cuts_nothing(capsys, tmp_path):
    def save(name, values, comment):
        years = ByYear(field="amount", values=tuple(values), dollars=Dollars.CURRENT)
        save_project(study([Yearly(amount=values[0], by_year=(years,), comment=comment)]), tmp_path / name)
        return tmp_path / name

    values, opening = [1000.0 + year for year in range(1, 19)], "The same long opening. " * 4
    earlier = save("a.lcca", values, f"{opening}Draft.")
    later = save("b.lcca", [*values[:6], 7.0, 8.0, *values[8:], 19.0], f"{opening}Final.")
    printed = blcc(capsys, "compare", earlier, later)
    for words in ("Years 7 to 8 and 19: $1,007 and $1,008", "Years 7 to 8 and 19: $7, $8 and $19", "Draft.", "Final."):
        assert words in printed
