"""A blank Word document with the report's page, styles, header and footer."""

import io
from datetime import UTC, datetime

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Inches, Pt, RGBColor
from docx.styles.style import ParagraphStyle
from docx.text.paragraph import Paragraph

from blcc_desktop.reports.document import Document, Tone
from blcc_desktop.reports.render.printed import LOGO_HEIGHT, WIDTH, logo_width, read_logo
from blcc_desktop.reports.render.shapes import Type
from blcc_desktop.reports.render.style import ACCENT, INK, MUTED
from blcc_desktop.reports.render.tones import TONES
from blcc_desktop.text.wording import shortened
from blcc_desktop.version import INDEPENDENCE, PRODUCT_VERSION

_FONT = "Arial"
"""The font of Word reports. Windows has Arial, and LibreOffice brings a font of the same widths."""


def element(name: str, attributes: str = "", content: str = "") -> BaseOxmlElement:
    """A Word XML element `w:name`, built from raw XML for features that python-docx does not offer."""
    return parse_xml(f"<w:{name} {nsdecls('w')} {attributes}>{content}</w:{name}>")


def text_size(document: Document) -> float:
    return 8.5 if document.is_form else 9.5


def callout_style(tone: Tone) -> str:
    return f"Callout {tone.name.title()}"


def add_picture(paragraph: Paragraph, png: bytes, width: float, alt_text: str) -> None:
    picture = paragraph.add_run().add_picture(io.BytesIO(png), Pt(width))
    picture._inline.docPr.set("descr", alt_text)
    for side in "LRTB":  # LibreOffice would put a margin around it.
        picture._inline.set(f"dist{side}", "0")


def _set_style(file: WordFile, name: str, type: Type, before: float = 0, after: float = 0) -> ParagraphStyle:
    """Create or reset a paragraph style, dropping its old font, borders and tabs but not its outline level."""
    if name not in file.styles:
        file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
    style: ParagraphStyle = file.styles[name]
    for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:numPr[not(w:numId)]"):
        old.getparent().remove(old)
    style.font.name, style.font.size, style.font.bold = _FONT, Pt(type.size), type.bold or None
    style.font.color.rgb = RGBColor.from_string(type.colour[1:])
    layout = style.paragraph_format
    layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.0
    return style


def _add_styles(file: WordFile, document: Document) -> None:
    size, space = text_size(document), 2 if document.is_form else 6
    _set_style(file, "Normal", Type(size), 0, space)
    _set_style(file, "Subtitle", Type(size + 1.5, True, ACCENT))
    _set_style(file, "Title", Type(14 if document.is_form else 18, True), 0, space)
    _set_style(file, "Heading 1", Type(10 if document.is_form else 14, True, ACCENT), 2.5 * space, space / 2)
    _set_style(file, "Heading 2", Type(size + 1.5, True), 1.5 * space, space / 2)
    _set_style(file, "Heading 3", Type(size, True), space, space / 2)
    _set_style(file, "List Bullet", Type(size), 0, space)
    _set_style(file, "Note", Type(size - 1, colour=MUTED), 0, space)
    _set_style(file, "Table Text", Type(size - 1), space / 4, space / 4)
    _set_style(file, "After Table", Type(space))
    _set_style(file, "Marking", Type(10, True)).paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    for name in ("Header", "Footer"):
        tabs = _set_style(file, name, Type(7, colour=MUTED)).paragraph_format.tab_stops
        tabs.add_tab_stop(Pt(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    for tone, (edge, fill) in TONES.items():
        layout = _set_style(file, callout_style(tone), Type(size), space, 1.5 * space).paragraph_format
        layout.keep_together, layout.left_indent, layout.right_indent = True, Pt(10), Pt(4)
        sides = (("top", fill, 4, 4), ("left", edge, 24, 7), ("bottom", fill, 4, 4), ("right", fill, 4, 4))
        borders = (
            f'<w:{side} w:val="single" w:color="{colour[1:]}" w:sz="{eighths}" w:space="{gap}"/>'
            for side, colour, eighths, gap in sides
        )
        spacing = layout.element.pPr.spacing
        spacing.addprevious(element("pBdr", content="".join(borders)))
        spacing.addprevious(element("shd", f'w:val="clear" w:color="auto" w:fill="{fill[1:]}"'))


def _add_header_and_footer(file: WordFile, document: Document) -> None:
    header, footer = file.sections[0].header, file.sections[0].footer
    top, foot = header.paragraphs[0], footer.paragraphs[0]
    if document.logo:
        # The logo may have been stored in a format that Word can't show.
        logo, png = read_logo(document.logo), io.BytesIO()
        logo.convert("RGBA").save(png, "PNG")
        add_picture(top, png.getvalue(), logo_width(logo), document.logo_text)
        top.add_run("  ")
    top.add_run(shortened(document.agency, 120)).font.color.rgb = RGBColor.from_string(INK[1:])
    top.add_run(f"\t{shortened(document.title, 60)}")
    foot.add_run(f"{document.provenance}\n{INDEPENDENCE}\t")
    for words, field in (("Page ", "PAGE"), (" of ", "NUMPAGES")):
        foot.add_run(words)
        foot._p.append(element("fldSimple", f'w:instr="{field}"', "<w:r><w:t>1</w:t></w:r>"))
    if marking := shortened(document.marking, 200):
        top.insert_paragraph_before(marking, "Marking")
        footer.add_paragraph(marking, "Marking")


def blank_file(document: Document) -> WordFile:
    file = docx.Document()
    # python-docx starts from an old template, which has a thumbnail and opens in Word's compatibility mode.
    package = file.part.package
    for key in [key for key, link in package.rels.items() if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del package.rels[key]
    for mode in file.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val"):
        mode.getparent().set(mode.attrname, "15")
    about = file.core_properties
    about.title = shortened(document.full_title, 255)
    about.author = about.last_modified_by = shortened(document.author, 255)
    about.comments, about.language = PRODUCT_VERSION, "en-US"
    about.created = about.modified = datetime.now(UTC)
    page = file.sections[0]
    page.page_width, page.page_height = Inches(8.5), Inches(11)
    page.left_margin = page.right_margin = Pt((Inches(8.5).pt - WIDTH) / 2)
    page.header_distance = page.footer_distance = Inches(0.5)
    marking = 13 if document.marking else 0
    page.top_margin, page.bottom_margin = Pt(42 + marking + (LOGO_HEIGHT if document.logo else 12)), Pt(62 + marking)
    _add_styles(file, document)
    _add_header_and_footer(file, document)
    return file
