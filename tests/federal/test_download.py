import contextlib
import hashlib
import json
import random
import shutil
import ssl
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from blcc_desktop.data import library
from blcc_desktop.formats.download import network, newest
from blcc_desktop.formats.download.service import Release, Service
from blcc_desktop.formats.editions.edition_reader import read_editions
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.findings import InputError
from tests.loopback import FAULTS, PRICE_FILE, growth, rows_for, service, set_policy, stand_in
from tests.support import SHARED, blcc, needs_shared
from tests.test_fuzzing import mutated


@pytest.fixture(autouse=True)
def no_policy(site_folder):
    set_policy(site_folder)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(network, "MAX_SILENT_SECONDS", 0.3)


@pytest.fixture
def as_nist(monkeypatch):
    def point_at(server, sha256=None):
        monkeypatch.setattr(newest, "SERVICE", server.api)
        monkeypatch.setattr(newest, "PINNED_FILE", f"{server.address}/pinned.csv")
        monkeypatch.setattr(newest, "PINNED_SHA256", sha256 or hashlib.sha256(PRICE_FILE).hexdigest())

    return point_at


def update(capsys, source=None, status=0):
    return blcc(capsys, "data", "update", "--json", *(["--source", source] if source else []), status=status)


def refusal(capsys, source=None):
    message = update(capsys, source, status=1)["error"]
    assert not library.installed().imported
    assert "Import prices" in message
    return message


def test_a_later_release_is_installed_once_with_its_rates(capsys):
    with service(2026) as server:
        first, second = update(capsys, server.api), update(capsys, server.api + "/")
    assert (first["release"], first["updated"], first["warnings"]) == (2026, True, [])
    assert (second["release"], second["updated"]) == (2026, False)
    gas = next(s for s in library.installed().prices(2026).series if (s.area, s.fuel) == ("Pacific", Fuel.NATURAL_GAS))
    assert gas.prices[:2] == pytest.approx((9, 9 * (1 + growth("Pacific", "naturalGas", 2027))))
    rates = library.installed().rates(2026)
    assert (rates.year, rates.doe_inflation, [each.years for each in rates.omb]) == (2026, 0.02, [3, 5, 7, 10, 20, 30])


@pytest.mark.parametrize(
    ("field", "change", "is_offered"),
    [
        ("doe_real", 0.001, True),
        ("doe_inflation", -0.001, True),
        ("omb", 0.001, True),
        ("doe_inflation", 0.0005, False),
    ],
)
def test_a_rate_revised_by_a_tenth_of_a_point_is_offered_but_rounding_is_not(capsys, field, change, is_offered):
    with service(2026) as server:
        update(capsys, server.api)
        served = library.installed().rates(2026)
        if field == "omb":
            held = served.replace(omb=(served.omb[0].replace(real=served.omb[0].real + change), *served.omb[1:]))
        else:
            held = served.replace(**{field: getattr(served, field) + change})
        library.install(held)
        assert update(capsys, server.api)["updated"] == is_offered
    assert library.installed().rates(2026) == (served if is_offered else held)


@needs_shared
@pytest.mark.parametrize("fault", [None, "shuffled"])
def test_the_stand_in_gives_the_prices_of_nists_file(capsys, fault):
    with stand_in(fault) as address:
        answer = update(capsys, address)
    assert ([each["key"] for each in answer["editions"]], answer["warnings"]) == (["prices-2025"], [])
    (published,) = read_editions(SHARED / "nist" / "data" / "energy_prices_2025_ref.csv").editions
    found = {(s.area, s.sector, s.fuel): s.prices for s in library.installed().prices(2025).series}
    assert len(found) == len(published.series)
    for series in published.series:
        base = series.prices[0] if series.fuel is Fuel.COAL else 1
        assert found[series.area, series.sector, series.fuel] == pytest.approx([p / base for p in series.prices])


@needs_shared
def test_the_stand_ins_misfiled_year_is_refused():
    with stand_in() as address, pytest.raises(InputError, match="wrong fuel or year"):
        Service(address, "", lambda _: None).editions(Release(2024, 2054))


@needs_shared
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_of_the_stand_in_is_explained(capsys, impatient, fault):
    with stand_in(fault) as address:
        assert FAULTS[fault] in refusal(capsys, address)


@pytest.mark.parametrize(("fault", "words"), [*FAULTS.items(), ("moved", "not followed")])
def test_a_given_source_that_fails_is_the_only_one_asked(capsys, impatient, as_nist, fault, words):
    with service() as nist, service(fault=fault) as given:
        as_nist(nist)
        assert words in refusal(capsys, given.api)
    assert (nist.requests, given.requests) == ([], [("/api/release_year", b"")])


@pytest.mark.parametrize(
    ("call", "change", "words"),
    [
        ("escalation_rates", lambda rows: [r | {"naturalGas": r["electricity"]} for r in rows], "wrong fuel or year"),
        ("escalation_rates", lambda rows: rows[:5] + rows[6:], "skip or repeat a year"),
        ("escalation_rates", lambda rows: [r | {"division": "Pacific"} for r in rows], "it sent others"),
        ("energy_prices", lambda rows: rows[1:], "wrong fuel or year"),
        ("energy_prices", lambda rows: [100 / rows[-1] * price / rows[-1] for price in rows], "look wrong"),
        ("discount_rates", lambda rows: rows[:9], "incomplete"),
        ("discount_rates", lambda rows: [r | {"inflation": 0.09} for r in rows], "look wrong"),
    ],
)
def test_wrong_figures_are_refused_whole(capsys, call, change, words):
    with service(tamper=lambda name, rows: change(rows) if name == call else rows) as server:
        assert words in refusal(capsys, server.api)


@pytest.mark.parametrize(
    ("release", "fault", "installed", "is_warned"),
    [(2026, None, 2026, False), (2025, None, 2025, False), (2024, None, 2025, False), (2026, "error", 2025, True)],
)
def test_the_pinned_file_serves_unless_the_service_has_newer(capsys, as_nist, release, fault, installed, is_warned):
    with service(release, fault) as server:
        as_nist(server)
        answer = update(capsys)
    assert answer["release"] == installed
    assert (("/pinned.csv", b"") in server.requests) == (installed == 2025)
    assert any("newer than 2025 may exist" in each["message"] for each in answer["warnings"]) == is_warned


def test_a_pinned_file_with_another_hash_is_never_used(capsys, as_nist):
    with service(2025, "error") as server:
        as_nist(server, "0" * 64)
        message = refusal(capsys)
        assert "HTTP 400" in message and "hash differs" in message
        server.fault = None
        assert "Census divisions" in update(capsys)["editions"][0]["coverage"]


def test_tests_cannot_reach_nist(capsys):
    assert refusal(capsys).count("at 127.0.0.1") == 2


def test_nothing_is_kept_if_one_edition_cannot_be_written(capsys, user_folder):
    (user_folder / "editions" / "rates-2026.lccdata").mkdir(parents=True)
    with service() as server:
        assert "Nothing was written" in update(capsys, server.api, status=1)["error"]
    assert [path.name for path in (user_folder / "editions").iterdir()] == ["rates-2026.lccdata"]


@pytest.mark.parametrize(("limit", "value"), [("MAX_DOWNLOAD_BYTES", 20_000), ("MAX_DOWNLOAD_SECONDS", -1)])
def test_size_and_time_are_capped(capsys, monkeypatch, limit, value):
    monkeypatch.setattr(network, limit, value)
    with service() as server:
        assert "than the limit" in refusal(capsys, server.api)


@pytest.mark.parametrize("source", ["prices.csv", "file:///prices.csv", "http://", "http://127.0.0.1:port/api"])
def test_a_source_must_be_a_web_address(capsys, source):
    assert "not a web address" in refusal(capsys, source)


def test_the_policy_turns_downloads_off_or_fixes_their_source(capsys, site_folder, as_nist):
    with service() as nist, service() as own:
        as_nist(nist)
        set_policy(site_folder, download="no")
        assert "turned downloads off" in refusal(capsys, own.api)
        set_policy(site_folder, downlaod="no")
        assert "Line 1" in refusal(capsys)
        set_policy(site_folder, source=f"{own.address}/copy.csv")
        assert "allows downloads only from" in refusal(capsys, nist.api)
        assert update(capsys)["release"] == 2025
    assert (nist.requests, own.requests) == ([], [("/copy.csv", b"")])


def test_the_systems_proxy_is_used(capsys, monkeypatch, dead_address):
    with service() as proxy:
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setenv("http_proxy", proxy.address)
        assert update(capsys, f"{dead_address}/api")["release"] == 2026
    assert proxy.requests[0][0] == f"{dead_address}/api/release_year"


@pytest.mark.parametrize(("status", "words"), [(407, "proxy wants a sign-in"), (403, "proxy would not connect")])
def test_a_proxy_that_refuses_a_secure_connection_is_explained(capsys, monkeypatch, dead_address, status, words):
    class Refusing(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            self.send_response_only(status)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Refusing) as proxy:
        threading.Thread(target=proxy.handle_request, daemon=True).start()
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{proxy.server_port}")
        message = refusal(capsys, f"{dead_address.replace('http:', 'https:')}/api")
    assert words in message
    assert f"HTTP {status}" in message
    assert "Tunnel" not in message


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("openssl"), reason="needs OpenSSL's own trust store")
@pytest.mark.parametrize(("name", "is_trusted"), [("IP:127.0.0.1", True), ("IP:127.0.0.1", False), ("DNS:other", True)])
def test_a_certificate_must_be_trusted_and_name_the_host(capsys, monkeypatch, tmp_path, name, is_trusted):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), "-addext", f"subjectAltName={name}", *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    if is_trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with service(tls=tls) as server:
        if is_trusted and name.startswith("IP"):
            assert update(capsys, server.api)["release"] == 2026
        else:
            assert "does not trust its certificate" in refusal(capsys, server.api)
            assert not server.requests


@pytest.mark.parametrize("damaged", ["release_year", "discount_rates", "escalation_rates", "energy_prices"])
def test_a_damaged_reply_never_gives_a_traceback(monkeypatch, dead_address, damaged):
    def reply(request):
        call = request.url.rpartition("/")[2]
        raw = json.dumps(rows_for(call, json.loads(request.json or "{}"), 2026)).encode()
        return mutated(raw, unused.pop()) if call == damaged and unused else raw

    monkeypatch.setattr(network.Connection, "fetch", lambda _, requests, progress: list(map(reply, requests)))
    for seed in range(12):
        unused = [random.Random(seed)]
        with contextlib.suppress(InputError):
            assert newest.download(lambda _: None, f"{dead_address}/api").editions
