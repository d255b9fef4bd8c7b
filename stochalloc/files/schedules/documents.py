"""XML, read safely: a document that could declare entities is refused, so none is ever expanded."""

from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from ...model.errors import FileError
from ...model.progress import report

_CHUNK = 1 << 16
_BULK = {"TimephasedData", "Baseline", "Notes"}  # most of a large file, and never read
_SPARSE = {"Assignment", "Resource"}  # of which only a few fields are
_OF_RESOURCES = {"UID", "Name", "Type", "IsCostResource", "MaxUnits", "CalendarUID", "TaskUID", "ResourceUID", "Units"}


def parse(text: str) -> Element:
    """The root element, with namespaces taken off every tag."""
    text = text.lstrip()
    parser: XMLPullParser = XMLPullParser(["end"])
    root = None
    try:
        _refuse_doctype(text)
        for start in range(0, len(text), _CHUNK):
            report("Reading the file", start / len(text))
            parser.feed(text[start : start + _CHUNK])
            root = _tidy(parser, root)
        parser.close()
        root = _tidy(parser, root)
    except (ParseError, expat.ExpatError, UnicodeError) as error:
        raise FileError(f"the XML is damaged or cut short ({error}). Save it again from the tool.") from None
    assert root is not None
    return root


def _tidy(parser: XMLPullParser, last: Element | None) -> Element | None:
    """Go through the elements that have ended, and return the last; in the end that is the root."""
    for _, last in parser.read_events():  # type: ignore[misc, assignment]
        assert last is not None
        last.tag = last.tag.rpartition("}")[2]
        if last.tag in _BULK:
            last.clear()
        elif last.tag in _SPARSE:
            last[:] = [child for child in last if child.tag in _OF_RESOURCES]
    return last


def _refuse_doctype(text: str) -> None:
    """Entities can be declared only in a DOCTYPE, and that only before the root."""

    def refuse(*_: object) -> None:
        raise FileError("the XML has a DOCTYPE, which no schedule needs. Its entities are not expanded; remove it.")

    opened = []
    probe = expat.ParserCreate()
    probe.StartDoctypeDeclHandler = refuse
    probe.StartElementHandler = lambda *_: opened.append(True)
    for start in range(0, len(text), _CHUNK):
        probe.Parse(text[start : start + _CHUNK])
        if opened:
            return
