"""Audit tables as people keep them. In these, a bar starts a new row."""

import io
import json

import openpyxl
import pytest

from blcc_desktop.cli.main import main
from blcc_desktop.data.saving_prices import yearly_dollars
from blcc_desktop.data.shared_dollars import share_out
from blcc_desktop.formats.portfolios import audit
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.technologies import Technology
from tests.portfolio.test_portfolios import read
from tests.support import blcc, cents, upv


def table(text):
    return read(text.replace("|", "\n").encode())


def facts(measure):
    """Its first cost and yearly dollars, by what they are of."""
    found = {"cost": measure.investment, "om": measure.om_savings, "incentive": measure.incentive}
    for saving in share_out([measure]).savings.get(0, measure.savings):
        found[saving.resource] = found.get(saving.resource, 0) + yearly_dollars(saving)
    return {str(key): round(value, 2) for key, value in found.items() if value}


POWER = {"electricity": 2000}
BOTH = {"electricity": 2000, "natural-gas": 500}
READ = [
    ("Fuel,Energy savings ($/yr),Price ($/kWh)|Electricity,$2000,0.10", POWER),
    ("Fuel,Energy savings,Unit price|Electricity,$2000,0.10", POWER),
    ("Fuel,Energy saved,Unit,Unit price|Electricity,2000,$,0.10", POWER),
    ("Fuel,Energy saved,Unit,Price ($/kWh)|Electricity,20,MWh,0.10", POWER),
    ("Fuel,Energy saved,Price ($/MWh)|Electricity,20000 kWh,100", POWER),
    ("Fuel,Energy saved (kWh),Price|Electricity,20000,10¢/kWh", POWER),
    ("Fuel,Energy saved (thousands of kWh),Price (c/kWh)|Electricity,20,10", POWER),
    ("Fuel,Annual savings,Units,Rate|Electric,20000,kWh,0.1", POWER),
    ("Fuel,Energy saved,Unit price,Annual savings ($)|Electricity,19000,0.1,2000", POWER),
    ("Fuel,Annual savings ($)|Electricity,2000", POWER),
    ("Qty,Unit cost,Fuel,Energy saved,Utility rate|100,100,Electricity,20000,0.10", POWER),
    ("Qty,Unit price,kWh saved,Cost savings|100,100,20000,2000", POWER),
    ("Unit cost ($/fixture),kWh saved,Rate|100,20000,0.1", POWER),
    ("Cost per unit,Fuel,Energy saved,Electric rate|100,Electricity,20000,0.1", POWER),
    ("Utility,Rate class,kWh saved,Rate|Dominion,GS-2,20000,0.1", POWER),
    ("Fuel,Savings,Unit,Price,Price unit|Electricity,20,MWh,10,cents/kWh", POWER),
    ("Fuel,Quantity,Unit,Price|Electricity,20000,kWh,0.1", POWER),
    ("Electric use (kWh),Cooling savings (kWh),Rate|90000,20000,0.1", POWER),
    ("kWh savings,kWh cost savings|20000,2000", POWER),
    ("Annual kWh Savings,$/kWh|20000,0.1", POWER),
    ("kWh/yr,Electricity cost ($/kWh)|20000,0.1", POWER),
    ("annual_kwh_savings,electric_rate|20000,0.1", POWER),
    ("Energy savings (kWh),Energy cost savings ($)|20000,2000", POWER),
    ("Electric savings (kWh),Electric savings ($),Electric rate|15000,2000,0.1", POWER),
    ("Electric savings (kWh),Electric savings (MMBtu),Electric savings (%),Rate ($/kWh)|20000,68,4,0.1", POWER),
    ("Electric savings (kWh),Lifetime savings (kWh),Cost ($/sq ft),Rate ($/kWh)|20000,300000,2,0.1", POWER),
    ("Electric savings (kWh),Demand savings (kW),CO2 savings (tons),Payback,Rate|20000,5,8,5,0.1", POWER),
    ("Baseline use (kWh),Proposed use (kWh),Savings (kWh),Rate|50000,30000,20000,0.1", POWER),
    ("Electricity savings ($/month)|166.6666", POWER),
    ("Electric savings ($k/yr),Gas savings ($000)|2,0.5", BOTH),
    ("Electric savings ($),Gas savings ($),Total savings ($)|2000,500,2500", BOTH),
    ("Electric savings ($),Gas savings ($),Annual savings|2000,500,2500", BOTH),
    ("Electric savings ($),Gas savings ($),Total energy cost savings|2000,500,2500", BOTH),
    ("kWh saved,Therms saved,Total energy savings (MMBtu),$/kWh,$/therm,Cost savings|20000,500,118,.1,1,2500", BOTH),
    ("Elec. savings (MWh),Nat. gas savings (Dth),Elec. price ($/kWh),Gas price ($/therm)|20,50,0.1,1", BOTH),
    ("Gas savings (Mcf),Gas rate ($/CCF)|50,1", {"natural-gas": 500}),
    ("Gas savings (CCF),Gas rate ($/MMBtu)|1000,10", {"natural-gas": 1026}),
    ("Gas savings (kBtu),Gas rate ($/therm)|50000,1", {"natural-gas": 500}),
    ("Fuel,Energy saved,Unit,Price|Natural gas,50000,kBtu,0.01", {"natural-gas": 500}),
    ("Fuel,Energy saved,Unit,Price|#6 oil,10,bbl,50", {"residual-oil": 500}),
    ("No. 2 fuel oil savings (gal),Fuel oil price ($/gal)|100,3", {"distillate-oil": 300}),
    ("Steam savings (lbs),Steam price ($/klb)|20000,25", {"steam": 500}),
    (
        "Gas saved (therms),Gas rate,Electricity increase (kWh),Electric rate|500,1,2000,.1",
        {"natural-gas": 500, "electricity": -200},
    ),
    ("Water savings (gal),Water rate ($/kgal),Sewer rate ($/1000 gal)|100000,4,5", {"water": 400, "sewer": 500}),
    ("Water savings (CCF),Water/sewer rate ($/kgal)|100,10", {"water": 748.05}),
    ("Water savings (1000 gal),Water cost savings|100,900", {"water": 900}),
    ("Demand savings (kW),Demand rate ($/kW-month)|10,15", {"demand": 1800}),
    ("Energy cost savings,Demand cost savings,kWh saved|2000,300,20000", POWER | {"demand": 300}),
    ("kWh saved,Therms saved,Annual cost savings|20000,500,2500", {"unnamed": 2500}),
    ("Energy savings ($),O&M savings,Total savings|2000,300,2300", {"unnamed": 2000, "om": 300}),
    ("Energy savings ($),O&M savings|300,300", {"unnamed": 300, "om": 300}),
    ("O&M savings,Total annual savings|300,2300", {"unnamed": 2000, "om": 300}),
    ("Electric savings ($),O&M savings ($/mo),Other savings,Annual savings|2000,25,100,2400", POWER | {"om": 400}),
    ("Annual savings,Utility rebate,Net cost|2000,1000,9000", {"unnamed": 2000, "incentive": 1000}),
    ("Annual savings,Material cost,Labor cost,Notes|2000,6000,4000,Saves a lot", {"unnamed": 2000}),
]


@pytest.mark.parametrize(("text", "wanted"), READ, ids=[text for text, _ in READ])
def test_savings_are_read_in_their_units_and_counted_once(text, wanted):
    header, row = text.split("|")
    found = table(f"Measure,Cost,Life,{header}|LED,10000,15,{row}")
    assert not found.errors
    assert facts(found.measures[0]) == {"cost": 10_000, **wanted}


WHOLE = [
    "Measure,Cost,Life,Electricity saved,Electricity price|,$k,years,MWh/yr,cents/kWh|LED,10,15,20,10",
    "Measure,Cost,Life,Electricity saved,Electricity price|,($000),(months),(kWh),($/kWh)|LED,10,180,20000,.1",
    "Measure,Cost,Life,Electricity,,Payback|,,,Saved (kWh),Price ($/kWh),|LED,10000,15,20000,.1,5",
    ",,,Electricity,|Measure,Cost,Life,Savings (kWh),Rate ($/kWh)|LED,10000,15,20000,.1",
    ",Baseline,Annual savings,,,|Measure,Electricity (kWh),Electricity (kWh),Electricity ($),Installed cost,EUL|"
    "LED,90000,20000,2000,10000,15",
    "Measure,Installed,Useful,Annual kWh,Electric|Name,Cost,Life,Savings,Rate|LED,10000,15,20000,0.1",
    "State,Electric rate|Ohio,0.10||Measure,Cost,Years,kWh saved|-,$,-,kWh/yr|LED,10000,15,20000",
    "Utility:,Dominion,Rate schedule:,GS-2|Utility rate:,0.10|Measure,Cost,Life,kWh saved|LED,10000,15,20000",
    "Audit of 2026|Electric rate ($/kWh):,0.10|Measure,Cost,Life,kWh saved|LED,10000,15,20000",
    "Electricity: $0.10/kWh||Measure,Cost,Life,Fuel,Energy saved|LED,10000,15 yrs,Electricity,20000",
    "Electricity,10,cents/kWh,Gas,1,$/therm|Measure,Cost,Life,Electric savings (MWh)|LED,10000,15,20",
    "ECM,Description,Material cost,Labor cost,Life,Electric savings ($)|Lighting|"
    "ECM-1,LED,6000,4000,15,2000|,Total,6000,4000,,2000",
    "#,Measure,Net cost,Rebate,Life,Electric savings ($)|1,LED,10000,500,15,2000|,,10000,500,,2000",
]


@pytest.mark.parametrize("text", WHOLE)
def test_headers_may_take_several_rows_and_prices_may_stand_above(text):
    (measure,) = table(text).measures
    assert (measure.name, measure.life, facts(measure)) == ("LED", 15, {"cost": 10_000, **POWER})


REFUSED = [
    ("Cost,Energy savings (%),Price|10000,12,0.1", "Energy savings (%)"),
    ("Cost,Fuel,Energy saved (kW),Price|10000,Electricity,12,0.1", "Energy saved (kW)"),
    ("Cost,Fuel,Energy saved (lifetime kWh),Price|10000,Electricity,12,0.1", "lifetime"),
    ("Cost,Lifetime savings ($)|10000,30000", "Lifetime savings"),
    ("Cost ($/sq ft),Annual savings|2,2000", "Cost ($/sq ft)"),
    ("Cost (€),Annual savings|2,2000", "€"),
    ("Cost,Annual savings ($/sq ft)|2,2000", "Annual savings ($/sq ft)"),
    ("Cost,Life (hours),Annual savings|2,500,2000", "Life (hours)"),
    ("Cost,Electric savings ($),Gas savings (%)|2,2000,5", "Gas savings (%)"),
    ("Cost,Annual savings,O&M savings ($/week)|2,2000,5", "week"),
    ("Cost,Annual savings,Incentive ($/kWh)|2,2000,0.05", "Incentive ($/kWh)"),
    ("Cost,Annual savings,Annual O&M cost|2,2000,5", "a cost or a saving"),
    ("Cost,Steam savings (Mlb),Steam price|2,20,25", "Mlb"),
    ("Cost,Demand savings (kW),Demand rate ($/kW)|2,20,25", "kW-month"),
    ("Cost,Annual savings,Price|2,2000,0.1", "dollars or a quantity"),
    ("Cost,kWh saved,Therms saved,Price|2,2000,5,0.1", "which fuel"),
    ("Cost,Unit cost,Fuel,Energy saved|10000,100,Electricity,20000", "equipment or of energy"),
    ("Cost,Gas savings ($),Electric use (kWh)|2,20,25", "could be added use"),
    ("Cost,Initial cost,Annual savings|2,3,2000", "the same as"),
    ("Cost,Demand savings (kW)|2,20", "Demand savings (kW)"),
]


@pytest.mark.parametrize(("text", "words"), REFUSED, ids=[text for text, _ in REFUSED])
def test_what_is_not_understood_is_refused_by_name(text, words):
    with pytest.raises(InputError) as refusal:
        table("Measure," + text.replace("|", "|LED,"))
    assert words in str(refusal.value)


def test_a_scale_above_the_table_is_not_lost():
    with pytest.raises(InputError, match="All costs in thousands"):
        table("All costs in thousands|Measure,Cost,Annual savings|LED,10,2")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Electricity,12%,kWh,0.1", "percentage"),
        ("Electricity,12,kW,0.1", "“kW” is not understood"),
        ("Electricity,12,lifetime kWh,0.1", "lifetime kWh"),
        ("Natural gas,12,therm,1", "its price is per kWh"),
        ("Electric and gas,12,kWh,0.1", "is not a fuel"),
    ],
)
def test_a_bad_row_leaves_its_measure_unranked_and_no_other(row, words):
    good = "Electricity,100,kWh,0.1"
    found = table(f"Measure,Cost,Fuel,Energy saved,Unit,Price ($/kWh)|A,5,{good}|B,5,{good}|,,{row}|C,5,{good}")
    assert [(each.name, each.unknown) for each in found.measures] == [("A", ()), ("B", ("savings",)), ("C", ())]
    assert ", “B”: " in found.errors[0]
    assert words in found.errors[0]


def test_a_row_continues_a_measure_only_without_a_cost_or_a_new_name():
    found = table(
        "Measure,Building,Cost,Fuel,Energy saved,Unit price,Total savings|"
        "Heat pump,A,30000,Gas,3000,1,500|Heat pump,,0,Electricity,-25000,0.1|"
        "Setback,A,0,Gas,100,1|Setback,B,0,Gas,200,1|,,,O&M,50|Setback,B,10,Gas,300,1"
    )
    assert [facts(each) for each in found.measures] == [
        {"cost": 30_000, "natural-gas": 3000, "electricity": -2500},
        {"natural-gas": 100},
        {"natural-gas": 200, "om": 50},
        {"cost": 10, "natural-gas": 300},
    ]
    assert not found.notes


def test_a_total_that_disagrees_with_its_parts_is_named():
    found = table("Measure,Cost,Electric savings ($),Gas savings ($),Total savings|LED,1,2000,500,3500")
    assert "differ from the sum of their parts, and the parts count: row 2" in found.notes[0]


def test_places_categories_and_links():
    found = table(
        'Facility: Depot|Facility ID:,D-1,Location:,"Dayton, OH 45433"|'
        "ECM #,Measure,Category,Cost,Savings,Bundle,Depends on|1,Panel,Controls,1,1,A|2,Sensors,Gadgets,1,1,a,1"
    )
    assert [(m.facility, m.state, m.category, m.bundle, m.requires) for m in found.measures] == [
        ("Depot", "Ohio", Technology.AUTOMATION, "A", ""),
        ("Depot", "Ohio", None, "a", "Panel"),
    ]
    assert (found.facilities[0].identifier, "not among CTS's: row 5" in found.notes[-1]) == ("D-1", True)


def workbook(rows, *merged, dollars=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell in dollars:
        book.active[cell].number_format = '"$"#,##0'
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_merged_cells_fill_their_range_but_money_counts_once():
    rows = [
        ["Audit"],
        ["Measure", "State", "Cost", "O&M savings", "Fuel", "Savings ($)"],
        ["Heat pump", "Ohio", 30_000, 100, "Gas", 3000],
        [None, None, None, None, "Electricity", -2500],
        ["LED", None, 500, 10, "Electricity", 200],
        ["Sensors", None, None, 10, "Electricity", 50],
    ]
    found = read(workbook(rows, "A1:F1", "A3:A4", "B3:B6", "C3:C4", "D3:D4", "C5:C6"))
    assert facts(found.measures[0]) == {"cost": 30_000, "om": 100, "natural-gas": 3000, "electricity": -2500}
    assert [(each.state, each.investment) for each in found.measures[1:]] == [("Ohio", 500), ("Ohio", None)]
    assert "“Sensors”: Cost: the cell is merged" in found.errors[0]


def test_a_dollar_format_shows_that_a_saving_is_money():
    rows = [["Measure", "Cost", "Electric savings", "Rate"], ["LED", 10_000, 2000, 0.1]]
    assert facts(read(workbook(rows, dollars=["C2"])).measures[0])["electricity"] == 2000
    assert facts(read(workbook(rows)).measures[0])["electricity"] == 200


def test_the_limit_on_measures_is_exact(monkeypatch):
    monkeypatch.setattr(audit, "MAX_MEASURES", 3)
    assert len(table("Measure,Cost,Savings" + "|A,1,1" * 3).measures) == 3
    with pytest.raises(InputError, match="at most"):
        table("Measure,Cost,Savings" + "|A,1,1" * 4)


def test_the_command_keeps_good_rows_and_takes_prices_and_columns(capsys, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Measure,Cost,Life,Juice,Soft savings\nLED,10000,15,20,5\nFan,lots,15,20,5", encoding="utf-8")
    options = ["--method=own-life", "--rate=0.03", "--release=2022", "--state=OH", "--price=electricity=10 cents/kWh"]
    columns = ["--column=Electricity saved (MWh)=Juice", "--column=none=Soft savings"]
    printed = blcc(capsys, "screen", path, *options, *columns, status=1)
    assert "$12,296" in printed
    assert "Row 3, “Fan”: Cost: “lots” is not a number" in printed


def test_a_table_that_the_first_release_read_keeps_its_figures_without_a_method(capsys, tmp_path):
    path, header = tmp_path / "a.csv", "Measure,Investment,Life,State,Sector,Fuel,Energy saved,Unit price"
    path.write_text(f"{header},Rebate,Soft savings\nLED,10000,25,OH,com,Electricity,20000,.1,500,5", encoding="utf-8")
    found = blcc(capsys, "screen", path, "--json")
    assert found["measures"][0]["investment"] == 10_000
    assert "“Rebate” and “Soft savings” was left out: it is counted only when --method is given" in " ".join(
        found["notes"]
    )
    found = blcc(capsys, "screen", path, "--json", "--method=repurchase", "--column=none=Soft savings")
    assert found["measures"][0]["investment"] == 9500


@pytest.mark.parametrize(
    "header",
    [
        "FIRSTCOST ($),Life-time,ENERGYSAVINGS,UNITCOST,O.M. savings,ESCALATIONRATE,Notes",
        "capitalcost,lifeyears,energysaved,priceperunit,oandmsavings,escalation,Requires",
    ],
)
def test_the_first_releases_headers_are_read_however_they_are_spaced(capsys, tmp_path, header):
    path = tmp_path / "a.csv"
    path.write_text(f"Measure,State,Sector,Fuel,{header}\nLED,OH,com,Electricity,100,20,500,.1,7,0,x", encoding="utf-8")
    expected = 57 * upv(0.03, 25) - 100 - 100 / 1.03**20
    assert blcc(capsys, "screen", path, "--json")["net_savings"] == cents(expected)


def test_a_long_list_of_warnings_is_cut_short_on_screen_and_whole_in_the_json(capsys, tmp_path):
    (path := tmp_path / "a.csv").write_text("Measure,Cost,Life,Savings" + "\nA,100,24,8" * 40, encoding="utf-8")
    assert "16 more are in the JSON's notes" in blcc(capsys, "screen", path)
    assert len(blcc(capsys, "screen", path, "--json")["notes"]) == 41


def test_the_json_is_ascii_whatever_the_names_hold(capsys, tmp_path):
    name, path = 'Café 🔥 "CO₂"', tmp_path / "audit.csv"
    path.write_text("Measure,Investment,Life,O&M savings\n" + name + ",1000,10,300\n", encoding="utf-8")
    assert main(["screen", str(path), "--json"]) == 0
    printed = capsys.readouterr().out
    assert printed.isascii()
    assert json.loads(printed)["selected"] == [name]
