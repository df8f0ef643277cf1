"""XML as BLCC 5.3 and text editors really save it, read so that unused elements and bad values can be named."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TypeVar
from xml.etree import ElementTree
from xml.parsers import expat

from blcc_desktop.files import decode_text
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_XML_TAGS

T = TypeVar("T")
Blank = TypeVar("Blank")
Node = ElementTree.Element

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding=["']([\w.-]+)""")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_FREE_TEXT = re.compile(r"(<(Name|Comment|Analyst|Location)>)([^<]*+(?:<(?!/?\2\s*>)[^<]*+)*+)(?=</\2\s*>)")
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_CONTROLS = [char for char in map(chr, range(32)) if char not in "\t\n\r"]
_SPECIAL = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z))", re.DOTALL)
_CUT_SHORT = {
    expat.errors.codes[name] for name in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


class _Document:
    def __init__(self, text: str) -> None:
        self._text = text
        self.root = ElementTree.fromstring(text)
        self.used = {self.root}

    @cached_property
    def lines(self) -> dict[Node, int]:
        """Each node's line number. The fast parser keeps none, so the text is parsed again when one is wanted."""
        parser, lines = expat.ParserCreate(), []
        parser.StartElementHandler = lambda *_: lines.append(parser.CurrentLineNumber)
        parser.Parse(self._text, True)
        return dict(zip(self.root.iter(), lines, strict=True))


class Element:
    """An XML element that remembers which children were read. Tags are matched without regard to case."""

    __slots__ = ("_children", "_document", "_node", "_parent", "_repeats")

    def __init__(self, node: Node, parent: "Element | None", document: _Document) -> None:
        self._node, self._parent, self._document = node, parent, document
        # A slice is quicker to loop over than the node itself.
        self._children = {child.tag.lower(): child for child in node[:]}
        self._repeats = len(self._children) != len(node)

    @property
    def tag(self) -> str:
        return self._node.tag

    @property
    def text(self) -> str:
        return (self._node.text or "").strip()

    @property
    def line(self) -> int:
        return self._document.lines[self._node]

    def _wrap(self, node: Node) -> "Element":
        return Element(node, self, self._document)

    def _all(self, key: str) -> list[Node]:
        return [child for child in self._node[:] if child.tag.lower() == key]

    def _only(self, tag: str) -> Node | None:
        node = self._children.get(key := tag.lower())
        if node is not None:
            if self._repeats and (first := self._all(key)[0]) is not node:
                raise self._wrap(node).error(f"it appears twice, first on line {self._wrap(first).line}.")
            self._document.used.add(node)
        return node

    def child(self, tag: str) -> "Element | None":
        node = self._only(tag)
        return None if node is None else Element(node, self, self._document)

    def _each(self, tag: str) -> list[Node]:
        key = tag.lower()
        if key not in self._children:
            return []
        nodes = self._all(key) if self._repeats else [self._children[key]]
        self._document.used.update(nodes)
        return nodes

    def each(self, tag: str) -> list["Element"]:
        return [Element(node, self, self._document) for node in self._each(tag)]

    def members(self, tag: str, group_tag: str = "") -> list["Element"]:
        """The <Tag> elements in <Tags>, or in the group that is named."""
        found = []
        for group in self._each(group_tag or tag + "s"):
            found += Element(group, self, self._document).each(tag) if len(group) else []
        return found

    def string(self, tag: str) -> str:
        node = self._only(tag)
        return (node.text or "").strip() if node is not None else ""

    def value(self, tag: str, parse: Callable[[str], T], blank: Blank) -> T | Blank:
        node = self._only(tag)
        if node is None or not (text := (node.text or "").strip()):
            return blank
        try:
            return parse(text)
        except InputError as error:
            raise self._wrap(node).error(str(error)) from None

    def place(self) -> str:
        """Where the element is, for a message: `Line 12, <Amount> of “Repair”`."""
        owner: Element | None = self
        while owner and "name" not in owner._children:
            owner = owner._parent
        name = (owner._children["name"].text or "").strip() if owner and owner._parent else ""
        return f"Line {self.line}, <{self.tag}>" + (f" of “{name:.60}”" if name else "")

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place()}: {cause}")

    def unused(self) -> Iterator[tuple["Element", str]]:
        """The unread parts: (element, "") for each outermost unread element, and (element, name) for each attribute."""
        used = self._document.used
        if used.issuperset(self._node.iter()) and not any(map(Node.keys, self._node.iter())):
            return
        yield from ((self, name) for name in self._node.attrib if not name.startswith("{"))
        for node in self._node:
            yield from self._wrap(node).unused() if node in used else [(self._wrap(node), "")]


def decode_xml(raw: bytes) -> str:
    declared = _DECLARED.match(raw)
    encoding = declared[1].decode("ascii").lower() if declared else ""
    # Editors re-save a file without changing its declaration, and Windows' Latin-1 is really code page 1252.
    is_code_page = encoding and not encoding.startswith(("utf", "us-ascii", "iso-8859-1", "latin"))
    return decode_text(raw, encoding if is_code_page else "cp1252")


def _escape_free_text(match: re.Match[str]) -> str:
    text = match[3]
    if "<" not in text and "]]>" not in text and "&" not in text:
        return match[0]
    pieces = _SPECIAL.split(text)
    pieces[::2] = (_BARE_AMPERSAND.sub("&amp;", p).replace("<", "&lt;").replace(">", "&gt;") for p in pieces[::2])
    return match[1] + "".join(pieces)


def parse_xml(text: str) -> Element:
    document = _parse(text)
    return Element(document.root, None, document)


def parse_nodes(text: str) -> Node:
    """The bare XML tree, checked as `parse_xml` checks it, for a format of which only a small part is read."""
    return _parse(text).root


def _parse(text: str) -> _Document:
    if text.count("<") > MAX_XML_TAGS:
        raise InputError(f"The file has more tags than the limit of {MAX_XML_TAGS:,}.")
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text.rstrip("\x00\x1a \t\r\n"))
    for char in _CONTROLS:
        text = text.replace(char, " ")
    # BLCC writes users' text without escaping "<".
    text = _FREE_TEXT.sub(_escape_free_text, text)
    # Entities, internal or external, can be declared only in a DOCTYPE.
    if (position := text.find("<!DOCTYPE")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise InputError(f"Line {line}: a DOCTYPE is not allowed. BLCC never writes one.")
    try:
        return _Document(text)
    except ElementTree.ParseError as error:
        damage = f"the XML is damaged ({expat.ErrorString(error.code)})"
        cause = "the file is cut short" if error.code in _CUT_SHORT else damage
        raise InputError(f"Line {error.position[0]}: {cause}.") from None
