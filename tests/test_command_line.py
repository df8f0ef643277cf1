import json
import subprocess
import sys

from blcc_desktop import api
from blcc_desktop.cli.main import main
from blcc_desktop.model.choices import Module
from blcc_desktop.model.span import Span
from tests.support import DATA, blcc, example_path, save_project, study

FEMP = DATA / "blcc5" / "femp-02.xml"


def test_a_bad_file_does_not_stop_the_rest_and_qt_is_never_imported(tmp_path):
    script = "import sys; sys.modules['PySide6'] = None; from blcc_desktop.cli.main import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", script, "run", "--json", "missing.xml", FEMP], capture_output=True, cwd=tmp_path
    )
    first, second = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, first) == (1, {"file": "missing.xml", "error": "missing.xml: There is no such file."})
    assert second == api.run(FEMP)
    assert b"Traceback" not in done.stderr


def test_run_prints_a_readable_table(capsys):
    printed = blcc(capsys, "run", example_path(Module.ECIP), FEMP)
    for words in ("The project pays for itself", "$1,197,939", "Life-cycle cost", "$2,838,240"):
        assert words in printed


def test_convert_keeps_the_results_and_the_release(capsys, tmp_path):
    blcc(capsys, "convert", FEMP, tmp_path / "a.lcca", "--release", 2019)
    before, after = (
        blcc(capsys, "run", "--json", "--release=2019", FEMP),
        blcc(capsys, "run", "--json", tmp_path / "a.lcca"),
    )
    assert after | {"file": ""} == before | {"file": ""}
    assert after["editions"] == {"rates": 2019, "prices": 2019}


def test_report_writes_the_format_that_the_name_asks_for(capsys, tmp_path):
    blcc(capsys, "report", FEMP, "-o", tmp_path / "a.PDF", "--kind", "input")
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")
    assert ".pdf, .docx, .xlsx or .html" in blcc(capsys, "report", FEMP, "-o", tmp_path / "a.doc", status=1)


def test_bad_options_exit_with_one(capsys):
    assert "No 2031 energy prices" in blcc(capsys, "run", FEMP, "--release", 2031, status=1)
    assert "invalid choice" in blcc(capsys, "run", FEMP, "--basis", "other", status=1)


def test_a_long_list_is_answered_in_order():
    names = [*map(str, sorted((DATA / "traps").glob("*.xml"))), "missing.xml"] * 45
    done = subprocess.run([sys.executable, "-m", "blcc_desktop.cli", "run", "--json", *names], capture_output=True)
    answers = list(map(json.loads, done.stdout.splitlines()))
    assert [each["file"] for each in answers] == names
    assert (done.returncode, answers[-2]) == (1, api.run(names[-2]))


def test_a_long_list_is_answered_in_order_whatever_fails_in_it(capsys, tmp_path):
    save_project(study([], study=Span()), no_period := tmp_path / "no period.lcca")
    names = [str(each) for each in (FEMP, tmp_path / "missing.xml", no_period)] * 8
    assert main(["run", "--json", *names]) == 1
    lines = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert [line["file"] for line in lines] == names
    assert [line.get("error", "").startswith(line["file"]) for line in lines] == [False, True, True] * 8
