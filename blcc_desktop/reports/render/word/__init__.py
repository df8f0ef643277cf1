"""A document as a Word file, whose headings, tables and charts can be edited or moved into a memo."""

import io
from typing import assert_never

from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Pt
from docx.text.paragraph import Paragraph as WordParagraph

from blcc_desktop.progress import Progress, no_progress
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
    Trail,
    trail_words,
    with_trails,
)
from blcc_desktop.reports.render.printed import WIDTH
from blcc_desktop.reports.render.shapes import POINTS_PER_INCH
from blcc_desktop.reports.render.word import tables
from blcc_desktop.reports.render.word.styles import add_picture, blank_file, callout_style, element, text_size


class _Writer:
    def __init__(self, document: Document) -> None:
        self.file = blank_file(document)
        self._document, self._size = document, text_size(document)
        self._end = self.file.element.body.sectPr
        self._starts_page = self._follows_heading = False

    def paragraph(self, text: str, style: str = "Normal") -> WordParagraph:
        # python-docx's add_paragraph searches the body and the styles each time, which is slow in a long report.
        xml = element("p", content=f'<w:pPr><w:pStyle w:val="{style.replace(" ", "")}"/></w:pPr>')
        self._end.addprevious(xml)
        paragraph = WordParagraph(xml, self.file)
        if text:
            paragraph.add_run("\n".join(text.splitlines()))
        if self._starts_page:
            paragraph.paragraph_format.page_break_before, self._starts_page = True, False
        return paragraph

    def table(self, table: BaseOxmlElement) -> None:
        if self._starts_page:
            self.paragraph("", "After Table")
        self._end.addprevious(table)
        # Word joins two tables that have no paragraph between them.
        self.paragraph("", "After Table")

    def block(self, block: Block, trail: Trail = ()) -> None:
        name, table_size = trail_words(trail) or self._document.subtitle, self._size - 1
        match block:
            case Heading():
                self.paragraph(block.text.strip() or "Untitled", f"Heading {len(trail) + 1}")
            case Paragraph():
                paragraph = self.paragraph(block.text, "Note" if block.tone is Tone.MUTED else "Normal")
                paragraph.paragraph_format.keep_with_next = self._follows_heading or None
            case Bullets():
                for item in filter(None, block.items):
                    self.paragraph(item, "List Bullet")
            case Callout():
                self._callout(block)
            case Facts():
                if block.pairs:
                    self.table(tables.facts_table(block, name, table_size))
            case Tiles():
                self.table(tables.tiles_table(block, name, table_size))
            case Table():
                self.table(tables.data_table(block, name, table_size))
            case Signatures():
                self.table(tables.signatures_table(block, table_size))
            case Chart():
                from blcc_desktop.reports.render.chart.output import chart_png

                picture = chart_png(block, WIDTH, block.height * POINTS_PER_INCH)
                add_picture(self.paragraph(""), picture, WIDTH, block.alt_text)
            case PageBreak():
                self._starts_page = True
            case _:
                assert_never(block)
        self._follows_heading = isinstance(block, Heading)

    def _callout(self, callout: Callout) -> None:
        paragraph = self.paragraph("", callout_style(callout.tone))
        title = paragraph.add_run(callout.title)
        title.bold, title.font.size = True, Pt(self._size + 3)
        if callout.text:
            paragraph.add_run(f"\n{callout.text}")


def render_word(document: Document, progress: Progress = no_progress) -> bytes:
    writer = _Writer(document)
    writer.paragraph(document.subtitle, "Subtitle")
    writer.paragraph(document.title or document.subtitle, "Title")
    if document.cover:
        writer.block(document.cover)
    for done, (block, trail) in enumerate(with_trails(document.blocks)):
        progress(done / len(document.blocks))
        writer.block(block, trail)
    content = io.BytesIO()
    writer.file.save(content)
    return content.getvalue()
