import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.files import FileError, write_atomically
from blcc_desktop.formats import lcca
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import decode_project, open_project
from blcc_desktop.model.choices import Basis, Module
from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.answer import answer
from tests.support import (
    DATA,
    REFERENCE_PROJECTS,
    assert_matches,
    cents,
    example,
    example_path,
    lccs,
    save_project,
    study,
)

XML = (DATA / "blcc5" / "femp-02.xml").read_text(encoding="ascii")
NAME = "Café – “B” wing <200 tons & up"


@pytest.mark.parametrize("path", REFERENCE_PROJECTS, ids=lambda path: path.stem)
def test_results_survive_xml_to_lcca_to_xml(path):
    original = open_project(path, 2022)
    ours = decode_project(lcca.encode(original))
    assert ours == original
    theirs = decode_project(to_blcc5(ours).content, 2022)
    for basis in Basis:
        assert_matches(*(answer(calculate(each.replace(basis=basis))) for each in (original, theirs)))


def test_export_has_the_elements_that_blcc_wrote_in_the_same_order():
    def tags(text):
        return [
            line.strip().partition(">")[0]
            for line in text.splitlines()
            if line.strip().startswith("<") and "</" not in line[: line.find("<") + 2]
        ]

    written = [tag for tag in tags(to_blcc5(decode_project(XML.encode())).content.decode()) if tag != "<Emissions"]
    assert written == tags(XML)


def test_export_is_ascii_and_lists_what_blcc_cannot_hold():
    project = example(Module.MILCON_ENERGY).replace(name=NAME)
    exported = to_blcc5(project)
    assert b"Caf&#233; &#8211;" in exported.content
    assert decode_project(exported.content).name == NAME
    notes = " ".join(exported.notes)
    for words in ("2 separate costs", "no chilled water", "By BLCC's rules", "report details"):
        assert words in notes


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_xml_as_it_is_really_saved(encoding):
    text = XML.replace("Base case", NAME).replace("Electricity</Fuel", "ELECTRICITY</Fuel").replace("\n", "\r\n")
    project = decode_project(text.encode(encoding))
    assert project.alternatives[0].name == NAME
    assert lccs(project) == lccs(decode_project(XML.encode()))


def test_an_unknown_element_is_reported_and_the_note_is_saved():
    project = decode_project(XML.replace("<Amount>", "<Bonus>12</Bonus><Amount>", 1).encode())
    (warning,) = [
        f.message for f in calculate(decode_project(lcca.encode(project))).findings if f.code == "not-imported"
    ]
    assert "<Bonus>" in warning
    assert "“12”" in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (XML[:3000], "cut short"),
        (XML.replace("<YearlyUsage>", "<YearlyUsage>lots ", 1), r"Line \d+, <YearlyUsage> of .*lots"),
        (XML.replace("<FuelType>", "<FuelType>Peat", 1), "Peat"),
        (XML.replace("<DiscountRate>0.03", "<DiscountRate>NaN"), "NaN"),
        (XML.replace("<DiscountRate>0.03", "<DiscountRate>-1"), "above -100%"),
        (XML.replace("<BaseDate>", "<BaseDate>May 1, 2020</BaseDate><BaseDate>"), "twice"),
        (XML.replace("<Values>", "<Values>1,", 1), "intervals but"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "other.xml">]><Project>&b;</Project>', "DOCTYPE"),
        ("<a>" * 2_000_001, "more tags than the limit"),
        ("<html></html>", "not a BLCC project"),
        ('{"a":' * 100_000, "nested"),
        ('{"format": "blcc-desktop-project", "version": 99, "project": {}}', "newer"),
    ],
    ids=range(13),
)
def test_a_bad_file_names_the_place_and_the_cause(text, words):
    with pytest.raises(InputError, match=words):
        decode_project(text.encode())


def test_a_bad_value_in_our_own_file_names_its_item():
    document = json.loads(example_path(Module.FEMP).read_bytes())
    document["project"]["costs"][0]["price"] = float("nan")
    with pytest.raises(InputError, match=r"costs\[0\].price \(Natural gas\).*NaN"):
        decode_project(json.dumps(document).encode())


def test_an_unfinished_study_can_be_saved(tmp_path):
    project = study(location="")
    save_project(project, tmp_path / "a.lcca")
    assert open_project(tmp_path / "a.lcca") == project


def test_a_sample_of_every_released_format_still_gives_its_results():
    samples = {1: [1_800_490.92], 2: [91_826.93], 3: [5_078_256.98]}
    assert list(samples) == [int(path.stem[-1]) for path in sorted((DATA / "formats").glob("project-*.lcca"))]
    for version, expected in samples.items():
        assert lccs(open_project(DATA / "formats" / f"project-{version}.lcca"))[1:2] == cents(expected)


@pytest.mark.parametrize(
    ("target", "error", "words"),
    [
        ("os.fsync", OSError(errno.ENOSPC, "full"), "disk is full"),
        ("pathlib.Path.replace", PermissionError(), "open in another program"),
    ],
)
def test_a_failed_write_harms_nothing(tmp_path, monkeypatch, target, error, words):
    def fail(*_):
        raise error

    path = tmp_path / "report.pdf"
    path.write_bytes(b"old")
    monkeypatch.setattr(target, fail)
    with pytest.raises(FileError, match=words):
        write_atomically(path, b"new")
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("report.pdf", b"old")]


def test_a_read_only_file_is_left_alone(tmp_path):
    path = tmp_path / "report.pdf"
    path.write_bytes(b"old")
    path.chmod(0o444)
    with pytest.raises(FileError, match="read-only"):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old"


@pytest.mark.parametrize(
    ("stop_at", "survivor"), [("os.fsync", "old"), ("pathlib.Path.replace", "old"), ("pathlib.Path.unlink", "new")]
)
def test_a_process_killed_during_a_save_leaves_a_whole_file(tmp_path, stop_at, survivor):
    path = tmp_path / "a.lcca"
    save_project(study(name="old"), path)
    script = (
        "import os, pathlib, sys\n"
        "from blcc_desktop.files import write_atomically\n"
        "from blcc_desktop.formats import lcca, projects\n"
        "project = projects.open_project(sys.argv[1]).replace(name='new')\n"
        f"{stop_at} = lambda *_: os._exit(9)\n"
        "write_atomically(pathlib.Path(sys.argv[1]), lcca.encode(project))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script, path], cwd=Path(__file__).parents[2], env=os.environ).returncode
        == 9
    )
    assert open_project(path).name == survivor
