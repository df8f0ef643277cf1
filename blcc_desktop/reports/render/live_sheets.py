"""The ledger and a summary as live formulas, so that a reviewer can change the discount rate."""

from collections.abc import Callable, Mapping

from xlsxwriter.utility import xl_col_to_name

from blcc_desktop.engine.ledger import CATEGORIES
from blcc_desktop.engine.measures import INVESTMENT, Comparison, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.model.findings import InputError
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Figure, cents
from blcc_desktop.reports.render.sheets import Sheet, value_axis
from blcc_desktop.reports.render.style import MUTED, PAPER
from blcc_desktop.reports.sections.breakdown import SAVINGS_NOTE, used_categories

_EXCEL_ROWS = 1_048_000
_LEDGER_HEADERS = (
    "Item", "Alternative", "Alternative number", "Category", "Date", "Years from base date",
    "Base-date amount", "Real escalation", "Amount", "Discount factor", "Present value",
)  # fmt: skip


def write_ledger(sheet: Sheet, results: Results, progress: Progress) -> dict[str, str]:
    """Write the ledger sheet. Returns each column's cell range for formulas, keyed by the column's letter."""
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
    letters = map(xl_col_to_name, range(len(_LEDGER_HEADERS)))
    return {letter: f"Ledger!${letter}${first}:${letter}${last}" for letter in letters}


def _write_rates(sheet: Sheet, results: Results) -> None:
    rates, factor = results.rates, results.base.annuity_factor
    real = "EXP(RealRate)" if rates.continuous else "(1+RealRate)"
    discount = f"={real}*(1+Inflation)-1"
    whole = "INT(StudyYears+0.000000001)"
    discounted = f"(1-(1+DiscountRate)^(-{whole}))/DiscountRate+(StudyYears-{whole})/(1+DiscountRate)^StudyYears"
    annuity = f"=IF(ABS(DiscountRate)<0.000000001,StudyYears,{discounted})"
    cells = {
        "RealRate": sheet.term("Real discount rate (change me)", Figure(rates.real, "percent", 3), is_editable=True),
        "Inflation": sheet.term("Inflation in the amounts", Figure(rates.inflation, "percent", 3)),
        "DiscountRate": sheet.term("Discount rate applied", Figure(rates.discount, "percent", 3), discount),
        "StudyYears": sheet.term("Length of the study, in years", Figure(results.timeline.end, "number", 4)),
        "AnnuityFactor": sheet.term("Present value of $1 a year", Figure(factor, "number", 6), annuity),
    }
    for name, cell in cells.items():
        sheet.book.workbook.define_name(name, f"=Summary!{cell}")
    sheet.row += 1


def _write_line(sheet: Sheet, label: str, cells: Mapping[int, tuple[Figure, str]], **look: object) -> int:
    """Write a row of `label` and `cells`, a (value, formula) pair by column index. Returns its row number in Excel.

    In a formula, # stands for the letter of the cell's own column.
    """
    sheet.put(0, label, **look)
    for column, (figure, formula) in cells.items():
        sheet.put(column, figure, formula.replace("#", xl_col_to_name(column)), **look)
    sheet.row += 1
    return sheet.row


def _write_costs(sheet: Sheet, results: Results, ledger: Mapping[str, str]) -> tuple[int, int]:
    """Write each alternative's costs. Returns the Excel row numbers of the life-cycle cost and of the investment."""
    outcomes = dict(enumerate(results.outcomes, 1))
    first_row, investment_cells = sheet.row + 1, []
    for category in used_categories(results.outcomes) or CATEGORIES[:1]:
        matching = f"{ledger['K']},{ledger['D']},$A{sheet.row + 1},{ledger['C']}"
        cells = {k: (cents(each.present_values[category]), f"=SUMIFS({matching},{k})") for k, each in outcomes.items()}
        row = _write_line(sheet, results.category_name(category), cells)
        if category in INVESTMENT:
            investment_cells.append(f"#{row}")

    def line(label: str, value_of: Callable[[Outcome], float], formula: str, **look: object) -> int:
        return _write_line(sheet, label, {k: (cents(value_of(each)), formula) for k, each in outcomes.items()}, **look)

    lcc_row = line("Life-cycle cost", lambda each: each.lcc, f"=SUM(#{first_row}:#{sheet.row})", bold=True, top=1)
    line("Annual value", lambda each: each.annual_value, f"=#{lcc_row}/AnnuityFactor")
    return lcc_row, line("Of which investment", lambda each: each.investment, f"={'+'.join(investment_cells) or 0}")


def _write_comparisons(sheet: Sheet, results: Results, lcc_row: int, investment_row: int) -> None:
    comparisons, base_lcc, base_investment = {}, "0", "0"
    for column, outcome in enumerate(results.outcomes, 1):
        if outcome is results.base:
            base_lcc, base_investment = (f"${xl_col_to_name(column)}{row}" for row in (lcc_row, investment_row))
        elif not outcome.is_empty:
            comparisons[column] = results.compare(results.base, outcome)
    if not comparisons:
        return

    def line(label: str, figure_of: Callable[[Comparison], Figure], formula: str, **look: object) -> str:
        cells = {column: (figure_of(each), formula) for column, each in comparisons.items()}
        return f"#{_write_line(sheet, label, cells, **look)}"

    sheet.row += 1
    net = line("Net savings", lambda each: cents(each.net_savings), f"={base_lcc}-#{lcc_row}", bold=True)
    added = line("Added investment", lambda each: cents(each.added_investment), f"=#{investment_row}-{base_investment}")
    saved = line("Operating savings", lambda each: cents(each.operating_savings), f"={net}+{added}")
    if not results.project.rules.is_financed:
        ratio = f'=IF(AND({added}>0.000001,{saved}>-0.000001),MAX({saved},0)/{added},"–")'
        sir = line("SIR", lambda each: Figure(each.ratios.sir, "number", 2), ratio)
        rate = f'=IF(ISNUMBER({sir}),(1+DiscountRate)*{sir}^(1/StudyYears)-1,"–")'
        line("AIRR", lambda each: Figure(each.ratios.airr, "percent", 2), rate)


def write_summary(sheet: Sheet, results: Results, ledger: Mapping[str, str]) -> None:
    outcomes = results.outcomes
    sheet.title("Summary")
    sheet.freeze()
    sheet.worksheet.set_column(1, len(outcomes), 22)
    sheet.prose(
        "This sheet and the ledger follow the yellow cell. The other sheets stay as reported.", font_color=MUTED
    )
    _write_rates(sheet, results)
    sheet.header(["Present value", *(outcome.name for outcome in outcomes)], [False] + [True] * len(outcomes))
    first_cost = sheet.row
    lcc_row, investment_row = _write_costs(sheet, results, ledger)
    _write_comparisons(sheet, results, lcc_row, investment_row)
    if results.project.rules.entered_as_savings:
        sheet.prose(SAVINGS_NOTE.text, font_color=MUTED)
    _add_chart(sheet, first_cost, lcc_row - 2, len(outcomes))


def _add_chart(sheet: Sheet, first: int, last: int, across: int) -> None:
    """Add a stacked chart of the costs in rows `first` to `last`, from 0. `across` is the number of alternatives."""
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
    chart.set_y_axis(value_axis(Figure(None)))
    chart.set_size({"width": 720, "height": 340})
    sheet.worksheet.insert_chart(
        sheet.row + 1, 0, chart, {"description": "Life-cycle cost of each alternative by category"}
    )
