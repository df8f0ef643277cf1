"""Seeded mutations of good files. Each must be refused with a message, or give finite results that can be saved."""

import contextlib
import json
import math
import os
import random
import re
from datetime import date

import pytest

from blcc_desktop import readable_json
from blcc_desktop.data.library import DataFile
from blcc_desktop.data.plausibility import doubts
from blcc_desktop.data.policy import parse_policy
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.files import decode_text
from blcc_desktop.formats import lcca
from blcc_desktop.formats.e3.request import read_request
from blcc_desktop.formats.e3.response import respond
from blcc_desktop.formats.editions.edition_reader import find_editions
from blcc_desktop.formats.json_file import load_json
from blcc_desktop.formats.portfolios import lccp
from blcc_desktop.formats.portfolios.buildingsync import read_buildingsync
from blcc_desktop.formats.portfolios.cts import Template
from blcc_desktop.formats.portfolios.study import as_study
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.formats.targets import TARGETS
from blcc_desktop.model.choices import Module, Timing
from blcc_desktop.model.costs import OneOff
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.savings import Price, Resource
from blcc_desktop.model.schedules import Afterward
from blcc_desktop.model.span import Span
from blcc_desktop.reports.answer import answer
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.portfolio.report import portfolio_report
from blcc_desktop.text.year_lists import parse_cell, read_year_list
from tests.engine.test_by_year import esco, metered
from tests.federal.test_federal_data import BY_YEAR, RATES, workbook
from tests.federal.test_index_tables import PRICES, ca_tables, data_set, flat_rows
from tests.portfolio.test_audit_exchange import audited, small_template
from tests.portfolio.test_measures import own_life
from tests.portfolio.test_portfolios import ROWS, portfolio, read
from tests.support import DATA, as_text, example, price_rows, study
from tests.web_files import CURRENT, MID_YEAR, every_kind

ROUNDS = 3 * int(os.environ.get("BLCC_EXAMPLES", 40))
NUMBERS = [
    "0",
    "-1",
    "1",
    "-0.999999",
    "9.99",
    "1e14",
    "-1e14",
    "1e-300",
    "1e999",
    "NaN",
    "Infinity",
    "99999",
    "999",
    "199",
    "11",
    "2.5",
]
OTHERS = ["", "null", "[]", "{}", "true", '"x"', '"\\ud800"', "<", "&", "\x00", "é", ",", "\n", "²", "Remaining"]


def mutated(raw, rng):
    if raw.startswith(b"PK"):
        at = rng.randrange(len(raw))
        return raw[:at] + bytes([rng.randrange(256)]) + raw[at + 1 : rng.choice([len(raw)] * 9 + [at])]
    text = raw.decode("latin-1")
    for _ in range(rng.randint(1, 4)):
        # Most of our own files is their price table, which would take most of the mutations.
        reach = text.find('"series"') if '"series"' in text and rng.random() < 0.9 else len(text)
        kind = rng.choices(["number", "word", "line"], [6, 2, 2])[0]
        found = list(
            re.finditer({"number": r"-?\d+\.?\d*", "word": r'"[^"\n]*"|\w+', "line": r".*\n"}[kind], text[:reach])
        )
        if found:
            match = rng.choice(found)
            choices = {"number": NUMBERS, "word": [*OTHERS, rng.choice(found)[0]], "line": ["", match[0] * 2]}[kind]
            text = text[: match.start()] + rng.choice(choices) + text[match.end() :]
    return text.encode("latin-1")


def assert_finite(document):
    assert not re.search(r"=(nan|-?inf)\b|[( ](nan|-?inf)[,)]", repr(document.blocks))


def use_project(raw):
    project = decode_project(raw)
    assert lcca.decode(lcca.encode(project).decode()) == project
    results = calculate(project)
    json.dumps(answer(results), allow_nan=False)
    for kind in ("full", "ecip"):
        assert_finite(build_report(results, kind))
    for target in TARGETS:
        target.export(project)


def use_editions(raw):
    found = DataFile.of(*find_editions(raw, "").editions)
    assert DataFile.decode(readable_json.encode(found)) == found
    for edition in found.editions:
        doubts(edition)


def use_portfolio(saved):
    assert lccp.FORMAT.decode(lccp.FORMAT.encode(saved).decode()) == saved
    assert_finite(portfolio_report(saved, Plan.of(screen(saved), saved.budget)))
    # A study needs a price by which to share the sample audit's one dollar figure between gas and oil.
    priced = saved.with_price(Resource.NATURAL_GAS, Price(resource=Resource.NATURAL_GAS, dollars=1))
    as_study(priced, screen(priced)[:3], Module.ECIP)


AUDIT_TABLE = """State:,Ohio,Gas rate:,9.4,$/Mcf
Measure,Cost,Life,Electricity,,Gas saved,Water saved,Water rate,Total savings,Rebate,Salvage,Bundle,Requires
,$k,years,Saved (MWh),Price (cents/kWh),therms,gal,$/kgal
LED,10,15,20,10,-50,,,1954,500,100,A
Boiler,90,24.5,,,4000,9000,8,3737,,,A,LED
,,,-2,10
"""


def use_audit(audit):
    use_portfolio(audit.added_to(own_life()))


def use_cts(raw):
    template = Template(raw)
    template.filled(template.filling(audited(), range(3)))


def use_e3(raw):
    json.dumps(respond(read_request(load_json(decode_text(raw)))), allow_nan=False)
    use_project(raw)


def use_year_list(raw):
    cells = [line.split("\t") for line in raw.decode("latin-1").splitlines()]
    assert all(math.isfinite(parse_cell(text)) for text in read_year_list(cells, date(2027, 4, 1)).texts)


def study_by_year():
    costs = [
        esco(afterward=Afterward.ESCALATE),
        metered(),
        OneOff(amount=9, start=Span(2), repeat=Span(2), repeats_at_end=True),
    ]
    return lcca.encode(study(costs, discount_rate=0.08, rate_is_nominal=True, inflation=0.04, timing=Timing.MID_ALL))


READERS = {
    "year list": (use_year_list, lambda: b"Year\tPayment\n2027\t=2*(3+4)^2\n2028\t$1,200.50\n2029\t9/3\nTotal\t1\n"),
    "lcca by year": (use_project, study_by_year),
    "policy": (lambda raw: parse_policy(decode_text(raw)), lambda: b"download = no\nsource = a\neditions = b\n"),
    "financed xml": (use_project, lambda: (DATA / "blcc5" / "financed-02.xml").read_bytes()),
    "ecip xml": (use_project, lambda: (DATA / "blcc5" / "ecip-01.xml").read_bytes()),
    "small xml": (use_project, lambda: (DATA / "traps" / "residual-without-purchase.xml").read_bytes()),
    "lcca": (use_project, lambda: (DATA / "formats" / "project-1.lcca").read_bytes()),
    "web": (use_project, every_kind),
    "web in current dollars": (use_project, lambda: every_kind(**CURRENT, **MID_YEAR)),
    "ecip lcca": (use_project, lambda: lcca.encode(example(Module.ECIP))),
    "price blocks": (use_editions, lambda: as_text(price_rows()[:10]).encode()),
    "prices by year": (use_editions, lambda: as_text(BY_YEAR, ",").encode()),
    "Ca tables": (use_editions, lambda: ca_tables().partition("Table Ca-2")[0].encode()),
    "series rows": (use_editions, lambda: as_text(flat_rows()[:6], ",").encode()),
    "escalation data set": (use_editions, lambda: data_set(PRICES.series[:3]).encode()),
    "data file 2": (use_editions, lambda: (DATA / "formats" / "data-2.lccdata").read_bytes()),
    "rates": (use_editions, lambda: as_text(RATES, ",").encode()),
    "workbook": (use_editions, lambda: workbook(RATES)),
    "data file": (use_editions, lambda: (DATA / "formats" / "data-1.lccdata").read_bytes()),
    "measures": (lambda raw: use_portfolio(portfolio(*read(raw).measures)), lambda: as_text(ROWS[:5], ",").encode()),
    "audit table": (lambda raw: use_audit(read(raw)), lambda: AUDIT_TABLE.encode()),
    "buildingsync": (lambda raw: use_audit(read_buildingsync(raw)), lambda: (DATA / "buildingsync.xml").read_bytes()),
    "cts template": (use_cts, small_template),
    "portfolio 2": (
        lambda raw: use_portfolio(lccp.FORMAT.decode(decode_text(raw))),
        lambda: (DATA / "formats" / "portfolio-2.lccp").read_bytes(),
    ),
    "portfolio": (
        lambda raw: use_portfolio(lccp.FORMAT.decode(decode_text(raw))),
        lambda: (DATA / "formats" / "portfolio-1.lccp").read_bytes(),
    ),
    "e3": (use_e3, lambda: (DATA / "e3" / "monument.json").read_bytes()),
}


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_never_gives_a_traceback_or_a_nan(name):
    use, sample = READERS[name]
    use(good := sample())
    for seed in range(ROUNDS):
        with contextlib.suppress(InputError):
            use(mutated(good, random.Random(seed)))
