"""Which editions a study takes, what it is told about them, and what an import flags."""

from datetime import date

import msgspec
import pytest

from blcc_desktop.data import library
from blcc_desktop.data.new_study import new_study
from blcc_desktop.data.places import STATES
from blcc_desktop.data.plausibility import doubts, is_unfit
from blcc_desktop.data.rates import federal_rate
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.formats import lcca
from blcc_desktop.formats.editions.edition_reader import read_editions
from blcc_desktop.model.choices import Dollars, Fuel, Module, Sector
from blcc_desktop.model.costs import Energy, Yearly
from blcc_desktop.model.editions import PriceEdition, PriceSeries
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.span import Span
from tests.federal.test_federal_data import NIST, editions
from tests.support import DATA, SHARED, as_text, blcc, codes, needs_shared, price_rows, save_project, study

POWER = Energy(quantity=10_000, price=0.1)
RATE_HEADER = "Release Year,Rate,Year,Real,Nominal,Inflation\n"


def dated(day, cost=POWER, **settings):
    return study([cost], base_date=day, data=library.data_for(day), **settings)


def install_prices(year):
    library.install(*editions(as_text(price_rows(year)).encode()))


@pytest.mark.parametrize(
    ("year", "day", "expected"),
    [
        (2025, date(2026, 12, 21), []),
        (2025, date(2025, 5, 1), []),
        (2025, date(2027, 2, 1), []),
        (2025, date(2027, 3, 1), ["check-for-newer"]),
        (2024, date(2025, 7, 31), []),
        (2024, date(2025, 8, 1), ["stale-prices"]),
        (2024, date(2030, 1, 1), ["stale-prices"]),
        (2026, date(2026, 12, 1), []),
    ],
)
def test_prices_are_stale_only_once_a_newer_edition_is_known(year, day, expected):
    install_prices(year)
    assert codes(dated(day)) == expected


def test_the_stale_warning_names_the_edition_that_was_out_and_a_way_to_it():
    (today,), (earlier,) = (calculate(dated(day)).findings for day in (date(2026, 12, 1), date(2023, 6, 1)))
    assert all(words in today.message for words in ("2022", "2025 edition", "Get NIST's newest data"))
    assert "NIST's 2023 file" in earlier.message


@pytest.mark.parametrize("day", [date(2010, 1, 1), date(2020, 6, 1), date(2026, 12, 1), date(2031, 1, 1)])
def test_nothing_is_said_of_unused_prices_or_rates(day):
    assert codes(dated(day, Yearly(amount=100), discount_rate=0.03)) == []
    assert codes(dated(day, Yearly(amount=100), discount_rate=0.03, dollars=Dollars.CURRENT, inflation=0.02)) == []


def test_does_rates_stand_until_they_are_old_enough_to_check():
    assert codes(dated(date(2026, 12, 1), Yearly(amount=100), dollars=Dollars.CURRENT)) == []
    assert codes(dated(date(2027, 6, 1), Yearly(amount=100))) == ["check-for-newer"]


@pytest.mark.parametrize(
    ("day", "release", "omb", "doe"),
    [
        (date(2025, 1, 1), None, 0.022, 2024),
        (date(2024, 12, 31), None, 0.025, 2024),
        (date(2026, 1, 1), None, 0.020, 2025),
        (date(2026, 12, 1), 2022, -0.005, 2022),
    ],
)
def test_ombs_rates_follow_the_calendar_year(day, release, omb, doe):
    project = study(module=Module.OMB, base_date=day, data=library.data_for(day, release))
    assert (federal_rate(project).real, project.data.rates.year) == (pytest.approx(omb), doe)
    assert lcca.decode(lcca.encode(project).decode()) == project


def test_assumed_inflation_is_noted_only_where_it_counts():
    def said(years, dollars):
        return codes(
            dated(date(2026, 12, 1), Yearly(amount=100), module=Module.OMB, study=Span(years), dollars=dollars)
        )

    assert (said(7, Dollars.CURRENT), said(20, Dollars.CONSTANT)) == ([], [])
    assert said(8, Dollars.CURRENT) == ["assumed-inflation"]


def test_a_study_saved_without_ombs_own_edition_keeps_its_rate_and_is_told():
    project = dated(date(2026, 12, 1), Yearly(amount=100), module=Module.OMB)
    saved = msgspec.json.decode(lcca.encode(project))
    del saved["project"]["data"]["omb"]
    opened = lcca.FORMAT.convert(saved)
    assert (federal_rate(opened).real, codes(opened)) == (pytest.approx(0.022), ["borrowed-rates"])


def test_a_release_pins_ombs_rates_too(capsys, tmp_path):
    install_prices(2025)
    save_project(dated(date(2026, 12, 1), module=Module.OMB), tmp_path / "a.lcca")
    own, pinned = (blcc(capsys, "run", "--json", *more, tmp_path / "a.lcca") for more in ([], ["--release=2025"]))
    assert (own["editions"], own["real_discount_rate"]) == ({"rates": 2026, "prices": 2025}, 0.02)
    assert (pinned["editions"]["rates"], pinned["real_discount_rate"], pinned["warnings"]) == (2025, 0.022, [])


def test_imported_omb_rates_stand_in_for_bundled_ones():
    for rows, real in (("2026,DOE,0,0.03,0.045,\n2026,OMB,10,0.01,0.03,", 0.01), ("2026,OMB,10,0.015,0.03,", 0.015)):
        library.install(*editions((RATE_HEADER + rows).encode()))
        assert federal_rate(new_study(Module.OMB, date(2026, 12, 1))).real == real


@pytest.mark.parametrize(("nominal", "words"), [("0.042", "imply 1.2%"), ("", "far above")])
def test_twelve_percent_for_one_point_two_is_flagged_and_so_is_a_study_that_uses_it(nominal, words):
    (edition,) = editions(f"{RATE_HEADER}2026,DOE,0,0.03,{nominal},0.12\n2026,OMB,10,0.02,0.041,0.021".encode())
    (doubt,) = doubts(edition)
    assert words in doubt
    library.install(edition)
    assert codes(dated(date(2026, 12, 1), Yearly(amount=100))) == ["doubtful-rates"]
    assert codes(dated(date(2026, 12, 1), Yearly(amount=100), module=Module.OMB)) == []


def by_division(same_as):
    """Commercial electricity and LPG, in which a division has the prices of `same_as(state, fuel)`."""
    names = sorted({area for state in STATES for area in (state.division, state.region)})
    series = {
        (state.division, fuel): tuple(30 + names.index(same_as(state, fuel)) / 2 + k * step for k in range(31))
        for state in sorted(STATES, key=lambda state: state.division)
        for fuel, step in ((Fuel.ELECTRICITY, 0.1), (Fuel.LPG, 0.2))
    }
    found = tuple(PriceSeries(area, Sector.COMMERCIAL, fuel, prices) for (area, fuel), prices in series.items())
    return PriceEdition(year=2025, source="test", series=found)


@pytest.mark.parametrize("copied", [[Fuel.ELECTRICITY], [Fuel.ELECTRICITY, Fuel.LPG]])
def test_a_copied_area_imports_and_only_its_studies_are_warned(copied):
    def same_as(state, fuel):
        return "East North Central" if state.division == "West North Central" and fuel in copied else state.division

    edition = by_division(same_as)
    assert (len(doubts(edition)), is_unfit(edition)) == (len(copied), False)
    library.install(edition)
    day = date(2026, 12, 1)
    assert [codes(dated(day, location=state)) for state in ("Kansas", "Ohio")] == [["doubtful-prices"], []]


def test_series_that_areas_truly_share_are_not_copies():
    assert doubts(by_division(lambda state, fuel: state.region)) == []
    assert doubts(by_division(lambda state, fuel: "South")) == []
    assert doubts(by_division(lambda s, fuel: "South" if fuel is Fuel.LPG and s.region != "West" else s.division)) == []


@needs_shared
def test_of_nists_files_only_encost_2024_has_copies():
    for path in (*NIST.iterdir(), *(SHARED / "nist" / "indices").iterdir()):
        found = [doubt for edition in read_editions(path).editions for doubt in doubts(edition)]
        assert sum("copy" in doubt for doubt in found) == (12 if path.name == "ENCOST-2024.txt" else 0)
        assert bool(found) == (path.name in ("ENCOST-2024.txt", "ENCOST-2022-withdrawn.txt"))


def test_data_files_of_each_version(tmp_path):
    old, new = (library.DataFile.decode((DATA / "formats" / f"data-{k}.lccdata").read_bytes()) for k in (1, 2))
    assert (old.version, old.omb, old.rates[0].doe_nominal, old.prices[0].series[0].is_index) == (2, (), None, False)
    assert (new.rates[0].doe_nominal, new.prices[0].series[0].is_index) == (0.045, True)
    assert [each.is_inflation_assumed for each in new.omb[0].omb] == [False, True]
    library.export(tmp_path / "again.lccdata", *new.editions)
    assert library.DataFile.decode((tmp_path / "again.lccdata").read_bytes()) == new
    with pytest.raises(InputError, match="newer"):
        library.DataFile.decode('{"format": "blcc-desktop-data", "version": 3}')
