"""Editions for everyone: the site's folders, its policy file, and the packages."""

import sys
import threading
from pathlib import Path

import pytest

from blcc_desktop import paths
from blcc_desktop.data import issued_editions, library, site
from blcc_desktop.data.policy import read_policy
from blcc_desktop.formats.editions.edition_reader import find_editions
from tests.loopback import PRICE_FILE, service, set_policy
from tests.support import blcc

sys.path.append(str(Path(__file__).resolve().parents[2] / "installer"))

from windows import editions, product, runtime
from windows.pruning import is_shipped
from windows.tools import BuildError


def put_prices(folder, source="From IT"):
    folder.mkdir(parents=True, exist_ok=True)
    library.export(folder / "New prices.LCCDATA", *find_editions(PRICE_FILE, source).editions)


@pytest.fixture
def slow_share(site_folder, tmp_path, monkeypatch):
    """Answers once the event is set."""
    answers, read_folder = threading.Event(), site.read_folder

    def slowly(folder, is_share=False):
        if is_share:
            answers.wait()
        return read_folder(folder, is_share)

    put_prices(tmp_path / "share")
    set_policy(site_folder, editions=tmp_path / "share")
    monkeypatch.setattr(site, "read_folder", slowly)
    yield answers
    answers.set()


@pytest.mark.parametrize("place", ["machine", "program", "share"])
def test_one_file_updates_everyone(capsys, site_folder, tmp_path, monkeypatch, place):
    monkeypatch.setattr(paths, "PACKED_RUNTIME", tmp_path / "app" / product.RUNTIME)
    (tmp_path / "share").mkdir()
    set_policy(site_folder, editions=f'"{tmp_path / "share"}"')
    folders = {"machine": site_folder / "editions", "program": tmp_path / "app/editions", "share": tmp_path / "share"}
    put_prices(folders[place])
    listed = blcc(capsys, "data", "list", "--json")
    assert ([each["key"] for each in listed["editions"] if each["site"]], listed["damaged"]) == (["prices-2025"], [])
    assert "site's editions" in blcc(capsys, "data", "remove", "prices-2025", status=1)
    library.install(*find_editions(PRICE_FILE, "Mine").editions)
    assert library.installed().prices(2025).source == "Mine"
    library.remove("prices-2025")
    assert library.installed().prices(2025).source == "From IT"


def test_what_the_site_cannot_give_is_named(site_folder, tmp_path, caplog):
    put_prices(site_folder / "editions")
    for name in ("cut.lccdata", "raw.csv"):
        (site_folder / "editions" / name).write_bytes(b"{")
    set_policy(site_folder, editions=tmp_path / "gone")
    assert 2025 in library.installed().price_years
    for words in ("cut.lccdata", "raw.csv", "gone was not reached"):
        assert words in caplog.text and words in " ".join(library.installed().damaged)


def test_a_command_waits_for_a_slow_share(slow_share):
    threading.Timer(0.1, slow_share.set).start()
    assert 2025 in library.installed().price_years


def test_a_command_that_gave_up_on_the_share_says_so_and_keeps_to_that(slow_share, monkeypatch, caplog):
    monkeypatch.setattr(site, "SHARE_SECONDS", 0.01)
    assert 2025 not in library.installed().price_years
    assert "was not reached" in caplog.text
    slow_share.set()
    site.site()._reader.join()
    assert 2025 not in library.installed().price_years


def test_the_window_takes_the_share_when_it_comes(slow_share, monkeypatch):
    monkeypatch.setattr(site, "SHARE_SECONDS", None)
    site.site().waits = False
    assert 2025 not in library.installed().price_years
    slow_share.set()
    site.site()._reader.join()
    assert 2025 in library.installed().price_years
    assert not library.installed().damaged


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_policy_as_notepad_saves_it(site_folder, encoding):
    text = "; Café\r\n[BLCC Desktop]\r\n\r\nEditions=année\r\n  Download = OFF ; for now\r\n"
    (site_folder / "policy.ini").write_bytes(text.encode(encoding))
    policy = read_policy()
    assert (policy.share, policy.problems) == (site_folder / "année", ())
    assert "turned downloads off" in policy.refusal


def test_the_build_adds_editions_and_warns_without_them(site_folder, tmp_path):
    assert editions.newest_known() == issued_editions.NEWEST_KNOWN
    assert "2022 energy prices" in editions.stale_warning([])
    (tmp_path / "prices.csv").write_bytes(PRICE_FILE)
    set_policy(site_folder)
    with service(2026) as server:
        added = editions.gather([str(tmp_path / "prices.csv"), "latest"], server.api, tmp_path / "data")
    assert [path.stem for path in added] == ["prices-2025", "prices-2026", "rates-2026"]
    assert editions.stale_warning(added) == ""
    runtime.add_app(tmp_path, added)
    assert (tmp_path / runtime.LIBRARIES / "blcc_desktop/resources/data/prices-2026.lccdata").is_file()
    with pytest.raises(BuildError, match="absent"):
        editions.gather([str(tmp_path / "absent.csv")], None, tmp_path / "data")


def test_the_packages_keep_openssl():
    assert all(map(is_shipped, ["libssl-3.dll", "libcrypto-3.dll", "_ssl.pyd", "truststore/_windows.py"]))
