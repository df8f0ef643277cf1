"""XML as BLCC 5.3 and text editors really save it, read into elements that remember their line and use."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar
from xml.parsers import expat

from blcc_desktop.files import decode_text
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_NESTING

T = TypeVar("T")
Blank = TypeVar("Blank")

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_FREE_TEXT = re.compile(r"(<(Name|Comment|Analyst|Location)>)([^<]*+(?:<(?!/?\2\s*>)[^<]*+)*+)(?=</\2\s*>)")
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_SPECIAL = re.compile(r"(<!\[CDATA\[.*?\]\]>|<!--.*?-->)", re.DOTALL)


class Element:
    __slots__ = ("children", "line", "parent", "tag", "text", "used")

    def __init__(self, tag: str, line: int, parent: "Element | None") -> None:
        self.tag = tag
        self.line = line
        self.parent = parent
        self.text = ""
        self.children: dict[str, list[Element]] = {}
        """By lower-case tag."""
        self.used = False

    def child(self, tag: str) -> "Element | None":
        found = self.children.get(tag.lower())
        if not found:
            return None
        if len(found) > 1:
            raise found[1].error(f"it appears twice, on lines {found[0].line} and {found[1].line}.")
        found[0].used = True
        return found[0]

    def each(self, tag: str) -> list["Element"]:
        found = self.children.get(tag.lower(), [])
        for element in found:
            element.used = True
        return found

    def members(self, tag: str) -> list["Element"]:
        """The <Tag> elements in <Tags>."""
        return [element for group in self.each(tag + "s") for element in group.each(tag)]

    def string(self, tag: str) -> str:
        element = self.child(tag)
        return element.text.strip() if element else ""

    def value(self, tag: str, parse: Callable[[str], T], blank: Blank) -> T | Blank:
        element = self.child(tag)
        if element is None or not (text := element.text.strip()):
            return blank
        try:
            return parse(text)
        except InputError as error:
            raise element.error(str(error)) from None

    def place(self) -> str:
        """`Line 12, <Amount> of “Repair”`."""
        owner = self.parent
        while owner and owner.parent and "name" not in owner.children:
            owner = owner.parent
        name = owner.children["name"][0].text.strip() if owner and owner.parent else ""
        return f"Line {self.line}, <{self.tag}>" + (f" of “{name:.60}”" if name else "")

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place()}: {cause}")

    def unused(self) -> Iterator["Element"]:
        """The outermost elements below this one that nobody asked for."""
        for group in self.children.values():
            for element in group:
                if not element.used:
                    yield element
                elif element.children:
                    yield from element.unused()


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
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text.rstrip("\x00\x1a \t\r\n"))
    # BLCC writes users' text without escaping "<".
    text = _FREE_TEXT.sub(_escape_free_text, _CONTROL.sub(" ", text))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    top = Element("", 0, None)
    open_elements = [top]

    def start(tag: str, attributes: dict[str, str]) -> None:
        parent = open_elements[-1]
        element = Element(tag, parser.CurrentLineNumber, None if parent is top else parent)
        if len(open_elements) > MAX_NESTING:
            raise element.error(f"elements are nested deeper than the limit of {MAX_NESTING}.")
        parent.children.setdefault(tag.lower(), []).append(element)
        open_elements.append(element)
        for name in attributes:
            if not name.startswith(("xmlns", "xsi:")):
                element.children[f"@{name}"] = [Element(f'{tag} {name}="…"', element.line, element.parent)]

    def characters(data: str) -> None:
        element = open_elements[-1]
        if element.text or not data.isspace():
            element.text += data

    def refuse_doctype(*_: object) -> None:
        raise InputError(f"Line {parser.CurrentLineNumber}: a DOCTYPE is not allowed. BLCC never writes one.")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text, False)
    except expat.ExpatError as error:
        raise InputError(f"Line {error.lineno}: the XML is damaged ({expat.ErrorString(error.code)}).") from None
    try:
        parser.Parse("", True)
    except expat.ExpatError as error:
        inside = f", inside <{open_elements[-1].tag}>" if len(open_elements) > 1 else ""
        raise InputError(f"Line {error.lineno}: the file is cut short{inside}.") from None
    return next(iter(top.children.values()))[0]
