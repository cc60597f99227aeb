"""XML in, within limits. No entity is expanded and nothing is fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.sax import ContentHandler, SAXParseException

from reliefcore.errors import InputError
from reliefroute.formats.limits import MAX_LIST_FILE, MAX_XML_DEPTH, MAX_XML_ELEMENTS
from reliefroute.formats.source import require_file_size

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)""")


@dataclass(slots=True)
class Element:
    #: Without the prefix of its namespace.
    tag: str
    line: int
    attributes: dict[str, str]
    pieces: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def text_of(self, tag: str) -> str:
        """The text of the first child of this kind."""
        return next((child.text for child in self.children if child.tag == tag), "")

    def descendants(self, *tags: str) -> Iterator["Element"]:
        for child in self.children:
            if not tags or child.tag in tags:
                yield child
            yield from child.descendants(*tags)


def looks_like_xml(text: str) -> bool:
    return re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|gpx)\b)", text) is not None


def declared_encoding(data: bytes) -> str | None:
    """A claim of Unicode is left to the usual detection, since an editor may have made it untrue."""
    match = _DECLARED.match(data[:200])
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def parse_xml(text: str) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.sax import make_parser

    require_file_size(len(text), MAX_LIST_FILE)
    body = text.lstrip()
    parser = make_parser()
    builder = _Builder(parser, first_line=text.count("\n", 0, len(text) - len(body)))
    parser.setContentHandler(builder)
    try:
        parser.feed(body)
        parser.close()
    except SAXParseException as error:
        raise InputError(
            f"not valid XML: {error.getMessage()}", line=builder.first_line + (error.getLineNumber() or 1)
        ) from None
    except DefusedXmlException:
        raise InputError(
            "the XML declares entities or refers to another file, and neither is read", line=builder.line
        ) from None
    except UnicodeError:
        raise InputError("not valid XML: it holds a character that is not Unicode") from None
    return builder.open[0].children[0]


class _Builder(ContentHandler):
    def __init__(self, parser: Any, first_line: int) -> None:
        super().__init__()
        self._parser, self.first_line, self._count = parser, first_line, 0
        self.open = [Element("", 0, {})]

    @property
    def line(self) -> int:
        return int(self.first_line + self._parser.getLineNumber())

    def startElement(self, name: str, attrs: Any) -> None:
        self._count += 1
        if len(self.open) > MAX_XML_DEPTH:
            raise InputError(
                f"the XML is nested deeper than the limit of {MAX_XML_DEPTH} levels", line=self.line
            )
        if self._count > MAX_XML_ELEMENTS:
            raise InputError(f"the XML exceeds the limit of {MAX_XML_ELEMENTS:,} elements", line=self.line)
        element = Element(name.rpartition(":")[2], self.line, dict(attrs))
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        if self.open[-1].pieces or not content.isspace():
            self.open[-1].pieces.append(content)
