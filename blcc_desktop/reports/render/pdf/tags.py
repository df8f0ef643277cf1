"""The structure tree, by which a screen reader follows a PDF (ISO 32000-1, 14.7 and 14.8; ISO 14289-1).

Reportlab has no public way to write one, so this module alone uses its internals. pyproject.toml bounds its version.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from reportlab.pdfbase import pdfdoc
from reportlab.pdfgen.canvas import Canvas

_METADATA = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/"
 xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/">
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title>
<pdfuaid:part>1</pdfuaid:part>
</rdf:Description></rdf:RDF></x:xmpmeta>
<?xpacket end="w"?>
"""


@dataclass(eq=False, slots=True)
class Tag:
    """An element of the tree. It joins its parent when it is first drawn, so the tree is in reading order."""

    role: str
    parent: "Tag | None" = None
    attributes: str = ""
    """The element's attributes. They are PDF syntax, so they must never hold users' text."""
    alt: str = ""
    kids: list["Tag | tuple[int, int]"] = field(default_factory=list)
    """The element's children: other tags, and a (page index, marked-content id) pair for each thing drawn under it."""
    has_joined: bool = False

    def join(self) -> None:
        if self.parent and not self.has_joined:
            self.has_joined = True
            self.parent.join()
            self.parent.kids.append(self)

    def family(self) -> Iterator["Tag"]:
        yield self
        for kid in self.kids:
            if isinstance(kid, Tag):
                yield from kid.family()


def header_cell(row: Tag, scope: str, span: int = 1) -> Tag:
    return Tag("TH", row, f"/O/Table/Scope/{scope}" + (f"/ColSpan {span}" if span > 1 else ""))


def row_of_cells(table: Tag, texts: Sequence[str]) -> list[Tag]:
    """Start a row of `table`, and return a tag for each cell. The first is a row header, unless its text is empty."""
    row = Tag("TR", table)
    return [header_cell(row, "Row") if texts[0] else Tag("TD", row), *(Tag("TD", row) for _ in texts[1:])]


class _Written(pdfdoc.PDFObject):  # type: ignore[misc]
    """An object already in PDF syntax. For a tree this large, reportlab's dictionaries are slow."""

    source = ""

    def format(self, _: Any) -> bytes:
        return self.source.encode("ascii")


def _string(text: str) -> str:
    return f"<FEFF{text.encode('utf-16-be', 'replace').hex()}>"


def _element(tag: Tag, parent: str, names: dict[Tag, str], pages: Sequence[str]) -> str:
    first_page = next((kid[0] for kid in tag.kids if isinstance(kid, tuple)), None)

    def kid_source(kid: Tag | tuple[int, int]) -> str:
        if isinstance(kid, Tag):
            return names[kid]
        page, number = kid
        return str(number) if page == first_page else f"<</Type/MCR/Pg {pages[page]}/MCID {number}>>"

    source = f"<</S/{tag.role}/P {parent}/K[{' '.join(map(kid_source, tag.kids))}]"
    if first_page is not None:
        source += f"/Pg {pages[first_page]}"
    if tag.attributes:
        source += f"/A<<{tag.attributes}>>"
    if tag.alt:
        source += f"/Alt{_string(tag.alt)}"
    return source + ">>"


def write_structure(canvas: Canvas, root: Tag, marked: Sequence[Sequence[Tag]], title: str) -> None:
    """Write the structure tree after the last page ends. `marked` lists each page's tags by marked-content id."""
    file = canvas._doc

    def name_of(thing: Any) -> str:
        return str(file.Reference(thing).format(file).decode())

    for number, page in enumerate(file.Pages.pages):
        page.__NoDefault__ = [*page.__NoDefault__, "StructParents", "Tabs"]
        page.StructParents, page.Tabs = number, "/S"
    pages = [name_of(page) for page in file.Pages.pages]
    tree, elements = _Written(), {tag: _Written() for tag in root.family()}
    names = {tag: name_of(element) for tag, element in elements.items()}
    for tag, element in elements.items():
        element.source = _element(tag, names[tag.parent] if tag.parent else name_of(tree), names, pages)
    parents = "\n".join(f"{number}[{' '.join(names[tag] for tag in tags)}]" for number, tags in enumerate(marked))
    tree.source = f"<</Type/StructTreeRoot/K {names[root]}/ParentTree<</Nums[{parents}]>>>>"
    kind = pdfdoc.PDFDictionary({"Type": "/Metadata", "Subtype": "/XML"})
    canvas.setCatalogEntry("Metadata", pdfdoc.PDFStream(kind, _METADATA.format(title=escape(title)).encode(), []))
    canvas.setCatalogEntry("StructTreeRoot", file.Reference(tree))
    canvas.setCatalogEntry("MarkInfo", {"Marked": "true"})
