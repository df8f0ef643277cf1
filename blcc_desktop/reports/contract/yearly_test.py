"""Each year's savings against that year's payments, for any alternative that adds contract payments."""

import numpy as np

from blcc_desktop.engine.contracts.cover import Cover, by_year, cover, in_dollars, record_of
from blcc_desktop.engine.measures import CONTRACT, OPERATING, Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import Category, Dollars
from blcc_desktop.reports.contract.years import year_name
from blcc_desktop.reports.document import (
    Block,
    Callout,
    Figure,
    Paragraph,
    Row,
    Table,
    Tone,
    Trace,
    Weight,
)
from blcc_desktop.reports.sections.charts import GROUPS, payments_against_savings
from blcc_desktop.text.year_labels import year_words


def contract_cover(results: Results, comparison: Comparison) -> list[Block]:
    """A finding, a chart and a table of whether each year's savings cover that year's contract payments."""
    found, own_dollars = cover(results, comparison), results.project.dollars
    if not found.payments.any():
        return [Paragraph("This alternative adds no contract payments.", Tone.MUTED)]
    if record_of(results, comparison).guaranteed:
        results, comparison = in_dollars(results, comparison, Dollars.CURRENT)
    project, ours, base = results.project, comparison.alternative.id, comparison.base.id
    is_traced = project.dollars is own_dollars and found.first_year == 1
    energy, net = (
        by_year(results, each) for each in (comparison.savings(False, GROUPS["Energy"]), comparison.savings())
    )
    if found.first_year and project.construction:
        # The row for construction shows what is invested then.
        found = Cover(
            *(np.append(0.0, each) for each in (found.payments, found.estimated)),
            np.append(np.nan, found.listed),
            found.share,
            0,
        )
    elif not project.construction:
        # The base date is booked in year 1, but the row for construction has its own part of it.
        net[:2] += np.array([1, -1]) * (found.estimated[0] - found.payments[0]) * (1 - found.first_year)
    energy, net = energy[found.first_year :], net[found.first_year :]
    columns: list[tuple[str, Floats, tuple[int, int, tuple[Category, ...]] | None]] = [
        ("Contract payments", found.payments, (base, ours, CONTRACT)),
        ("Energy savings", energy, (ours, base, GROUPS["Energy"])),
        ("All operating savings", found.estimated, (ours, base, OPERATING)),
        ("Savings less payments", found.estimated - found.payments, (ours, base, (*OPERATING, *CONTRACT))),
    ]
    if found.has_guarantee:
        columns[3:] = [
            ("Guaranteed savings", found.guaranteed, None),
            ("Guaranteed less payments", found.guaranteed - found.payments, None),
        ]
    columns.append(("Net savings, with capital", net, (ours, base, ())))
    # A working shows the ledger's rows, in the study's dollars and for one cash-flow year.
    period_of = {period.service_year: k for k, period in enumerate(results.periods) if period.service_year}

    def figure(value: float, of: tuple[int, int, tuple[Category, ...]] | None, period: int | None) -> Figure:
        return Figure(float(value), trace=Trace(*of, period, discounted=False) if of and is_traced else None)

    rows = []
    for k, (year, is_short) in enumerate(zip(found.years, found.short, strict=True)):
        name, figures = (
            year_name(project, year),
            [figure(values[k], of if year else None, period_of.get(year)) for _, values, of in columns],
        )
        rows.append(Row([f"{name}, shortfall", *figures], Weight.FLAGGED) if is_short else Row([name, *figures]))
    rows.append(Row(["Total", *(figure(values.sum(), of, None) for _, values, of in columns)], Weight.TOTAL))
    saved, note = (
        "Guaranteed savings" if found.has_guarantee else "Savings",
        f"Amounts are in {project.dollars.label.lower()}, and not discounted.",
    )
    finding = Callout(f"{saved} cover the payment in every year", note, Tone.GOOD)
    if short := found.years_where(found.short):
        finding = Callout(f"{saved} fall short of the payment in {year_words(short)}", note, Tone.CAUTION)
    chart = payments_against_savings(results, comparison)
    return [finding, chart, Table(["Year", *(title for title, _, _ in columns)], rows)]
