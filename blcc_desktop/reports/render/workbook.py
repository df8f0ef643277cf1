"""A document as an Excel workbook."""

import re
from collections.abc import Iterator
from datetime import date
from typing import assert_never

from blcc_desktop.engine.contracts.contract import contracts_of
from blcc_desktop.engine.results import Results
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.catalog import SECTIONS
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Chart,
    Document,
    Facts,
    Heading,
    PageBreak,
    Paragraph,
    Signatures,
    Table,
    Tiles,
    Tone,
)
from blcc_desktop.reports.render.live_schedule import write_schedule
from blcc_desktop.reports.render.live_sheets import write_ledger, write_summary
from blcc_desktop.reports.render.sheets import Book, Sheet, value_axis
from blcc_desktop.reports.render.style import INK, MUTED, PAPER
from blcc_desktop.reports.render.tones import TONES
from blcc_desktop.reports.sections.input_listing import assumptions, input_listing

_CHART_ROWS = 17


def render_workbook(document: Document, results: Results | None, progress: Progress = no_progress) -> bytes:
    book = Book(document)
    parts = list(_parts(document))
    # A verified savings report opens on its own sheet, and the estimate's working follows.
    sheets = [book.sheet(title) for title, _ in parts] if document.kind == "verified" else []
    if results:
        if document.kind == "contract":
            _write_schedules(book, results)
        summary, ledger = book.sheet("Summary"), book.sheet("Ledger")
        write_summary(summary, results, write_ledger(ledger, results, lambda done: progress(done / 2)))
        if document.kind != "contract":
            _write_schedules(book, results)
        # Every study's workbook has its inputs, once.
        if document.kind != "input" and SECTIONS["input"] not in dict(parts):
            parts.append((SECTIONS["input"], [Facts(assumptions(results)), *input_listing(results)]))
    sheets += [book.sheet("Verdict" if title == "Decision" else title) for title, _ in parts[len(sheets) :]]
    has_charts = any(isinstance(block, Chart) for block in document.blocks)
    chart_data = book.sheet("Chart data") if has_charts else sheets[0]
    for done, (sheet, (title, blocks)) in enumerate(zip(sheets, parts, strict=True)):
        sheet.title(title)
        if blocks and isinstance(blocks[0], Table):
            sheet.worksheet.freeze_panes(sheet.row + 1, 1)
        else:
            sheet.freeze()
        for position, block in enumerate(blocks):
            progress(0.5 + (done + position / len(blocks)) / len(parts) / 2)
            _write(sheet, block, chart_data)
    return book.close()


def _write_schedules(book: Book, results: Results) -> None:
    for contract in contracts_of(results):
        write_schedule(book.sheet("Live schedule"), contract)


def _parts(document: Document) -> Iterator[tuple[str, list[Block]]]:
    """Each sheet's title and blocks. Every top-level heading starts a sheet."""
    title = "Study" if document.cover else document.subtitle.partition(",")[0]
    blocks: list[Block] = [document.cover] if document.cover else []
    for block in document.blocks:
        if isinstance(block, Heading) and block.level == 1:
            if blocks:
                yield title, blocks
            title, blocks = re.sub(r"^Appendix [A-Z]\. ", "", block.text), []
        else:
            blocks.append(block)
    yield title, blocks


def _write(sheet: Sheet, block: Block, chart_data: Sheet) -> None:
    match block:
        case Heading():
            sheet.line(block.text, bold=True, font_size=13 if block.level < 3 else 11)
        case Paragraph():
            sheet.prose(block.text, font_color=MUTED if block.tone is Tone.MUTED else INK)
        case Bullets():
            for item in block.items:
                sheet.prose(item)
        case Callout():
            _, fill = TONES[block.tone]
            sheet.prose(block.title, bold=True, bg_color=fill)
            sheet.prose(block.text, bg_color=fill)
            sheet.row += 1
        case Facts() | Tiles():
            for label, value in block.pairs:
                sheet.line(label, value)
            sheet.row += 1
        case Table():
            sheet.table(block)
        case Signatures():
            for role, name in block.lines:
                sheet.row += 1
                sheet.line(f"{role}: {name}", "Signature", "", "Date", top=1)
        case Chart():
            _add_chart(sheet, block, chart_data)
        case PageBreak():
            sheet.row += 1
        case _:
            assert_never(block)


def _add_chart(sheet: Sheet, chart: Chart, data: Sheet) -> None:
    if not (chart.bars or chart.lines):
        return
    data.line(chart.title, bold=True)
    name, header = data.worksheet.name, data.row
    data.table(chart.table())
    workbook = sheet.book.workbook
    bars = workbook.add_chart(
        {"type": "bar" if chart.horizontal else "column", **({"subtype": "stacked"} if chart.stacked else {})}
    )
    lines = workbook.add_chart({"type": "line"})
    for column, series in enumerate((*chart.bars, *chart.lines), 1):
        colour = {"color": PAPER.colour_of(series.look)}
        is_bar = column <= len(chart.bars)
        (bars if is_bar else lines).add_series(
            {
                "name": [name, header, column],
                "categories": [name, header + 1, 0, header + len(chart.points), 0],
                "values": [name, header + 1, column, header + len(chart.points), column],
                **({"fill": colour, "gap": 40, "overlap": 100} if is_bar else {"line": colour}),
            }
        )
    native = bars if chart.bars else lines
    if chart.bars and chart.lines:
        bars.combine(lines)
    points = {"label_position": "low", "reverse": chart.horizontal}
    if chart.dated:
        for row, day in enumerate(chart.positions, header + 1):
            data.put_date(row, 0, date.fromordinal(int(day)))
        years = 1 + int(chart.positions[-1] - chart.positions[0]) // 3700
        points |= {"date_axis": True, "num_format": "mmm yyyy", "major_unit": years, "major_unit_type": "years"}
    values = value_axis(chart.style) | ({"crossing": chart.origin} if chart.origin else {})
    native.set_x_axis(values if chart.horizontal else points)
    native.set_y_axis(points if chart.horizontal else values)
    # The title refers to a cell, since one given as text could be read as a formula.
    native.set_title({"name": [name, header - 1, 0], "name_font": {"size": 12}})
    native.set_legend({"position": "bottom"})
    native.set_size({"width": 860, "height": 20 * (_CHART_ROWS - 1)})
    sheet.worksheet.insert_chart(sheet.row, 0, native, {"description": chart.description})
    sheet.row += _CHART_ROWS
