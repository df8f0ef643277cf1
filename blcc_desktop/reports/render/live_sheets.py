"""The ledger and a summary as live formulas, so that a reviewer can change the discount rate."""

from dataclasses import dataclass

from xlsxwriter.utility import xl_col_to_name

from blcc_desktop.engine.ledger import CATEGORIES
from blcc_desktop.engine.measures import INVESTMENT
from blcc_desktop.engine.results import Results
from blcc_desktop.model.findings import InputError
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Figure
from blcc_desktop.reports.render.sheets import Sheet, number_format
from blcc_desktop.reports.render.style import MUTED, PAPER
from blcc_desktop.reports.sections.breakdown import SAVINGS_NOTE, used_categories

_EXCEL_ROWS = 1_048_000
EDITABLE = {"bg_color": "#fff8dc", "border": 1, "font_color": "#0000ff"}
_LEDGER_HEADERS = (
    "Item", "Alternative", "Alternative number", "Category", "Date", "Years from base date",
    "Base-date amount", "Real escalation", "Amount", "Discount factor", "Present value",
)  # fmt: skip


def cents(value: float) -> Figure:
    return Figure(value, places=2)


@dataclass(frozen=True)
class LedgerRange:
    first: int
    last: int

    def column(self, letter: str) -> str:
        return f"Ledger!${letter}${self.first}:${letter}${self.last}"


def write_ledger(sheet: Sheet, results: Results, progress: Progress) -> LedgerRange:
    project, ledger = results.project, results.ledger
    count = sum(len(outcome.rows) for outcome in results.outcomes)
    if count > _EXCEL_ROWS:
        raise InputError(f"The ledger has {count:,} rows, more than a worksheet can hold.")
    sheet.title("Ledger")
    sheet.header(_LEDGER_HEADERS, [False, False, True, False, *[True] * 7])
    sheet.freeze()
    sheet.worksheet.set_column(1, 1, 28)
    sheet.worksheet.set_column(3, 3, 26)
    first = sheet.row + 1
    real_growth = ledger.escalation / results.rates.inflation_factors(ledger.time)
    for number, outcome in enumerate(results.outcomes, 1):
        for row in sorted(outcome.rows.tolist(), key=lambda r: (ledger.item[r], ledger.category[r], ledger.time[r])):
            n = sheet.row + 1
            progress((n - first) / count)
            sheet.put(0, project.name_of(project.costs[ledger.item[row]]))
            sheet.put(1, outcome.name)
            sheet.put(2, Figure(number, "number"))
            sheet.put(3, results.category_name(CATEGORIES[ledger.category[row]]))
            sheet.put_date(sheet.row, 4, results.timeline.date_at(ledger.time[row]))
            sheet.put(5, Figure(float(ledger.time[row]), "number", 4))
            sheet.put(6, cents(float(ledger.base_amount[row])))
            sheet.put(7, Figure(float(real_growth[row]), "number", 6))
            sheet.put(8, cents(float(ledger.amount[row])), f"=G{n}*H{n}*(1+Inflation)^F{n}")
            sheet.put(9, Figure(float(ledger.discount[row]), "number", 6), f"=(1+DiscountRate)^(-F{n})")
            sheet.put(10, cents(float(ledger.present_value[row])), f"=I{n}*J{n}")
            sheet.row += 1
    last = max(first, sheet.row)
    sheet.worksheet.autofilter(first - 2, 0, last - 1, len(_LEDGER_HEADERS) - 1)
    return LedgerRange(first, last)


def _write_rates(sheet: Sheet, results: Results) -> None:
    rates = results.rates
    real = "EXP(RealRate)" if rates.continuous else "(1+RealRate)"
    whole = "INT(StudyYears+0.000000001)"
    annuity = f"(1-(1+DiscountRate)^(-{whole}))/DiscountRate+(StudyYears-{whole})/(1+DiscountRate)^StudyYears"
    lines = (
        ("RealRate", "Real discount rate (change me)", Figure(rates.real, "percent", 3), ""),
        ("Inflation", "Inflation in the amounts", Figure(rates.inflation, "percent", 3), ""),
        ("DiscountRate", "Discount rate applied", Figure(rates.discount, "percent", 3), f"={real}*(1+Inflation)-1"),
        ("StudyYears", "Length of the study, in years", Figure(results.timeline.end, "number", 4), ""),
        (
            "AnnuityFactor",
            "Present value of $1 a year",
            Figure(results.base.annuity_factor, "number", 6),
            f"=IF(ABS(DiscountRate)<0.000000001,StudyYears,{annuity})",
        ),
    )
    for name, label, figure, formula in lines:
        sheet.put(0, label)
        sheet.put(1, figure, formula, **(EDITABLE if name == "RealRate" else {}))
        sheet.row += 1
        sheet.book.workbook.define_name(name, f"=Summary!$B${sheet.row}")
    sheet.row += 1


def write_summary(sheet: Sheet, results: Results, ledger: LedgerRange) -> None:
    outcomes, rules = results.outcomes, results.project.rules
    letters = [xl_col_to_name(column) for column in range(1, len(outcomes) + 1)]
    sheet.title("Summary")
    sheet.freeze()
    sheet.worksheet.set_column(1, len(outcomes), 22)
    sheet.prose(
        "This sheet and the ledger follow the yellow cell. The other sheets stay as reported.", font_color=MUTED
    )
    _write_rates(sheet, results)

    def line(label: str, cells: list[tuple[Figure, str] | None], **look: object) -> int:
        sheet.put(0, label, **look)
        for column, cell in enumerate(cells, 1):
            if cell:
                sheet.put(column, *cell, **look)
        sheet.row += 1
        return sheet.row

    sheet.header(["Present value", *(outcome.name for outcome in outcomes)], [False] + [True] * len(outcomes))
    top = sheet.row + 1
    invested = []
    for category in used_categories(outcomes) or CATEGORIES[:1]:
        matching = f"{ledger.column('K')},{ledger.column('D')},$A{sheet.row + 1},{ledger.column('C')}"
        at = line(
            results.category_name(category),
            [(cents(o.present_values[category]), f"=SUMIFS({matching},{k})") for k, o in enumerate(outcomes, 1)],
        )
        invested += [at] if category in INVESTMENT else []
    bottom, pairs = sheet.row, list(zip(letters, outcomes, strict=True))
    lcc = line("Life-cycle cost", [(cents(o.lcc), f"=SUM({c}{top}:{c}{bottom})") for c, o in pairs], bold=True, top=1)
    line("Annual value", [(cents(o.annual_value), f"={c}{lcc}/AnnuityFactor") for c, o in pairs])
    investment = line(
        "Of which investment",
        [(cents(o.investment), "=" + ("+".join(f"{c}{n}" for n in invested) or "0")) for c, o in pairs],
    )
    compared = [
        (c, results.compare(results.base, o)) if o is not results.base and not o.is_empty else None for c, o in pairs
    ]
    if any(compared):
        base = next((f"${c}" for c, o in pairs if o is results.base), None)
        base_lcc, base_investment = (f"{base}{lcc}", f"{base}{investment}") if base else ("0", "0")
        sheet.row += 1
        net = line(
            "Net savings", [x and (cents(x[1].net_savings), f"={base_lcc}-{x[0]}{lcc}") for x in compared], bold=True
        )
        added = line(
            "Added investment",
            [x and (cents(x[1].added_investment), f"={x[0]}{investment}-{base_investment}") for x in compared],
        )
        saved = line(
            "Operating savings",
            [x and (cents(x[1].operating_savings), f"={x[0]}{net}+{x[0]}{added}") for x in compared],
        )
        if not rules.is_financed:
            ratio = '=IF(AND({0}{1}>0.000001,{0}{2}>-0.000001),MAX({0}{2},0)/{0}{1},"–")'
            sir = line(
                "SIR",
                [x and (Figure(x[1].ratios.sir, "number", 2), ratio.format(x[0], added, saved)) for x in compared],
            )
            rate = '=IF(ISNUMBER({0}{1}),(1+DiscountRate)*{0}{1}^(1/StudyYears)-1,"–")'
            line("AIRR", [x and (Figure(x[1].ratios.airr, "percent", 2), rate.format(x[0], sir)) for x in compared])
    if rules.entered_as_savings:
        sheet.prose(SAVINGS_NOTE.text, font_color=MUTED)
    _add_chart(sheet, top - 1, bottom - 1, len(outcomes))


def _add_chart(sheet: Sheet, first: int, last: int, across: int) -> None:
    chart = sheet.book.workbook.add_chart({"type": "column", "subtype": "stacked"})
    for look, row in enumerate(range(first, last + 1)):
        chart.add_series(
            {
                "name": ["Summary", row, 0],
                "categories": ["Summary", first - 1, 1, first - 1, across],
                "values": ["Summary", row, 1, row, across],
                "fill": {"color": PAPER.colour_of(look), "transparency": 40 * (look // 7)},
            }
        )
    chart.set_title({"name": "Life-cycle cost by category", "name_font": {"size": 12}})
    chart.set_x_axis({"label_position": "low"})
    chart.set_y_axis(
        {"num_format": number_format(Figure(None)), "major_gridlines": {"visible": True, "line": {"color": PAPER.grid}}}
    )
    chart.set_size({"width": 720, "height": 340})
    sheet.worksheet.insert_chart(
        sheet.row + 1, 0, chart, {"description": "Life-cycle cost of each alternative by category"}
    )
