"""Files for the browser to save. Whatever one leaves out of what is on the page is said."""

from base64 import b64encode

from ...exporting import exported
from ...files import project_file
from ...model.errors import StochallocError
from ...model.values import counted
from ...plots.printing.paper import USUAL_PAPER
from ...studies.classic.schedule import schedule
from ..editing.grid import table_of, wrong_cells
from ..html import markup
from ..html.cards import file_name
from ..scene import Scene
from ..state.event import Event
from ..state.state import Document, State
from .handlers import Outcome, Tools, on

_MOST_NAMED = 5  # cells


@on("file.download", slow=True)
def download(state: State, event: Event, tools: Tools) -> Outcome:
    """Until a better plan has been asked for, the results are those of the project as entered."""
    document = state.document
    name = file_name(document.name) + event.arg
    left_out = _unapplied(document)
    if event.arg != ".json":
        if document.has_asked:
            scene = Scene.of(document, tools.memory, is_optimised=True)
            plan = scene.plan
        else:
            scene = Scene(document.baseline.as_entered(document.settings, keeps_limits=True), tools.memory)
            plan = scene.given({})
        return _saved(state, name, exported(plan, event.arg, scene.original.project), left_out)
    try:
        project = document.baseline.applied(document.settings)
    except StochallocError as error:
        project = document.baseline.as_entered(document.settings, keeps_limits=True)
        left_out.append(f"It is without the bounds and limits at the side, which cannot be met. {error}")
    return _saved(state, name, project_file.write(project).encode(), left_out)


@on("file.schedule", slow=True)
def download_schedule(state: State, _: Event, tools: Tools) -> Outcome:
    project = Scene.of(state.document, tools.memory, is_optimised=False).project
    return _saved(state, "schedule.xlsx", exported(schedule(project), ".xlsx"), _unapplied(state.document))


@on("file.data", slow=True, step=False)
def download_data(state: State, event: Event, tools: Tools) -> State | Outcome:
    picture = tools.pictures.get(event.arg)
    if picture is None:
        return state
    return _saved(state, f"{file_name(picture.title)}.csv", exported(picture.to_frame(), ".csv"), [])


@on("file.picture", slow=True, step=False)
def download_picture(state: State, event: Event, tools: Tools) -> State | Outcome:
    """The browser saves SVG and PNG by itself, as they are zoomed. This is the whole picture, for print."""
    picture = tools.pictures.get(event.arg)
    if picture is None:
        return state
    content, faults = picture.printed("pdf", USUAL_PAPER)
    return _saved(state, f"{file_name(picture.title)}.pdf", content, faults)


def _saved(state: State, name: str, content: bytes, left_out: list[str]) -> Outcome:
    if left_out:
        state = state.saying(markup.problem(f"{name} is saved, but not with everything.", " ".join(left_out)))
    return Outcome(state, is_step=False, order=("download", {"name": name, "bytes": b64encode(content).decode()}))


def _unapplied(document: Document) -> list[str]:
    places = []
    for name, pending in document.pending.items():
        table = table_of(document.baseline, name)
        places += [
            f"row {cell.row + 1} of the {name}, {table.headers[cell.role]}" for cell in wrong_cells(table, pending)
        ]
    if not places:
        return []
    listed = "; ".join(places[:_MOST_NAMED]) + ("; and more" if len(places) > _MOST_NAMED else "")
    return [f"It has the last good value of {counted(len(places), 'cell')} that could not be applied: {listed}."]
