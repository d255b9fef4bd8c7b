"""Telling which tool a file is from, and reading it."""

import re
from pathlib import Path

from ...model.errors import FileError, brief
from ...model.project import Project
from ..decoding import decode
from . import documents, gantt_project, ms_project, primavera, xer
from .building import build
from .converting import converted

ENDINGS = (".xml", ".xer", ".gan", ".mpp", ".mpt", ".pod")
_SAVE_AS_XML = "Or in MS Project choose File, Save As, and the type XML Format; then open that file."
_EXPORT_AS_XER = "Or export the project from Primavera as XER, or as MS Project XML."
_POD = "a .pod file cannot be read. In ProjectLibre, choose Save As and the type XML; then open that file."
_SPREADSHEET = "this is a spreadsheet saved as XML. Save it as xlsx or CSV."


def is_schedule(content: str | bytes, name: str) -> bool:
    """Whether a file is for `read`, by its ending or by how it begins."""
    opening = _opening(content)
    return Path(name).suffix.lower() in ENDINGS or bool(re.match(r"ERMHDR|<\?xml|<[Pp]roject[\s>]", opening))


def read(content: str | bytes, name: str, *, project: str | None = None, encoding: str | None = None) -> Project:
    """The project in a schedule file. `project` picks one of several."""
    path = Path(name)
    opening = _opening(content)
    if not opening.startswith(("ERMHDR", "<")):
        if path.suffix.lower() in (".mpp", ".mpt") and isinstance(content, bytes):
            return read(converted(content, "xml", _SAVE_AS_XML), f"{path.stem}.xml", project=project)
        expected = "MS Project XML, Primavera XER or a GanttProject file"
        raise FileError(
            _POD if path.suffix.lower() == ".pod" else f"this is not {expected}: it begins {brief(opening)}."
        )
    if opening.startswith("ERMHDR"):
        text, notes = (content, []) if isinstance(content, str) else xer.decoded(content, encoding)
        return build(primavera.read(text, project), notes)
    text, notes = (content, []) if isinstance(content, str) else decode(content, encoding or _declared(content))
    root = documents.parse(text.lstrip("\ufeff"))
    if root.tag == "APIBusinessObjects":
        in_unicode = re.sub(r"^\W*<\?xml[^>]*>", "", text).encode()
        return read(converted(in_unicode, "xer", _EXPORT_AS_XER), name, project=project, encoding="utf-8")
    if root.tag == "Project" and root.find("Tasks") is not None:
        found = ms_project.read(root, path.stem)
    elif root.tag == "project" and root.find("tasks") is not None:
        found = gantt_project.read(root, path.stem)
    else:
        foreign = f"this XML has no tasks of MS Project or GanttProject: its root is {brief(root.tag)}."
        raise FileError(_SPREADSHEET if root.tag == "Workbook" else foreign)
    if project is not None and str(project).casefold() not in (found.name.casefold(), path.stem.casefold()):
        raise FileError(f"it has no project {brief(project)}; its only one is {brief(found.name)}.")
    return build(found, notes)


def _opening(content: str | bytes) -> str:
    """The first characters, whatever the encoding."""
    start = content[:2000]
    text = start.decode("ascii", errors="ignore") if isinstance(start, bytes) else start
    return text.replace("\0", "").lstrip("\ufeff").lstrip()[:200]


def _declared(content: bytes) -> str | None:
    """A legacy encoding that an XML file declares. Unicode is recognised from the bytes, which do not lie."""
    declaration = re.match(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w-]{1,30})", content[:2000])
    if declaration is None or declaration[1].lower().startswith(b"utf"):
        return None
    return declaration[1].decode()
