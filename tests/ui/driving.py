"""Using an explorer through its HTML, as a browser would, but without one."""

import copy
import json
import re
from base64 import b64decode, b64encode
from html import unescape
from html.parser import HTMLParser

import stochalloc as sa
from stochalloc.ui.state.address import fields_of
from stochalloc.ui.state.event import Event
from stochalloc.ui.state.history import History
from stochalloc.ui.state.state import State
from stochalloc.ui.tabs import views_for

_ONE_OF_EACH_KIND = map(sa.example, ("shared_crane", "levels_series", "branching_nine"))
TABS = {project.kind: list(views_for(project).values()) for project in _ONE_OF_EACH_KIND}


class _Controls(HTMLParser):
    """Every element with a key, as its attributes and the text that follows its opening tag."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        self._open = None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self._open = {"tag": tag, "text": "", **dict(attributes)}
        if "data-key" in self._open:
            self.found.append(self._open)

    def handle_data(self, text):
        if self._open and not self._open["text"]:
            self._open["text"] = text


class Storage(dict):
    """What a browser keeps, by id, as the page's script would keep it."""

    def __init__(self):
        super().__init__()
        self.is_full = False

    def write(self, key, entry, text):
        if self.is_full:
            return ""
        self[key] = json.loads(json.dumps({"entry": entry | {"id": key}, "text": text or self[key]["text"]}))
        return key


class Driver:
    def __init__(self, project="three_activities", tab="Overview", **settings):
        self.explorer = sa.ui.Explorer(sa.example(project) if isinstance(project, str) else project)
        self.session = self.explorer.session
        self.orders = []
        self.storage = Storage()
        self.session.screen.order = lambda *order: self.orders.append(order)
        with self.session.changing():
            self.explorer.settings.param.update(settings)
            self.explorer.tab = tab

    @classmethod
    def visiting(cls, query="", storage=None, visit=None):
        """A whole page, which has an address and the browser's storage."""
        page = cls(tab="Glossary")
        page.storage = Storage() if storage is None else storage
        page.session.is_live = False
        page.session.history = History(State.of(page.state.document))
        page.session.attach(fields := fields_of(query))
        projects = [stored["entry"] for stored in page.storage.values()]
        kept = {"projects": projects, "found": page.storage.get(fields.get("project")), "visit": visit}
        return page.send("page.hello", kept | {"theme": "light", "sizes": {}})

    def reloaded(self):
        regions = self.session.screen.regions
        visit = {name.removeprefix("visit "): part for name, part in regions.items() if name.startswith("visit ")}
        return Driver.visiting(self.address, copy.deepcopy(self.storage), visit)

    @property
    def state(self):
        return self.session.state

    @property
    def address(self):
        return self.session.screen.regions["address"]

    def send(self, key, value="", arg="", how=""):
        """An event, and then the browser's answers to whatever it is told to store or fetch."""
        self.session.hear(Event(key, value, arg, how))
        while order := next((order for order in self.orders if order[0] != "download"), None):
            self.orders.remove(order)
            action, details = order
            if action == "store":
                self.send("project.stored", self.storage.write(**details), details["key"])
            elif action == "fetch":
                self.send("project.fetched", self.storage.get(details), details)
            elif action == "forget":
                self.storage.pop(details, None)
        return self

    def html(self, region="page"):
        inner = re.compile(r'data-region="([^"]+)"[^>]*>')
        html = self.session.screen.regions.get(region, "")
        return inner.sub(lambda found: found[0] + self.html(unescape(found[1])), html)

    def text(self, region="page"):
        return unescape(re.sub(r"<[^>]+>", "", re.sub(r"</(td|th|p|span|div|h\d)>", " ", self.html(region))))

    def figure(self, name):
        return unescape(re.search(f"<span>{name}</span><b>([^<]*)", self.html("headline"))[1])

    def problem(self):
        return self.text("status") if "problem" in self.html("status") else ""

    def picture(self, card):
        return self.session.results.pictures[f"{self.state.tab}/{card}"]

    def grid(self, table="activities"):
        return json.loads(self.session.screen.regions[f"data {self.state.tab}/{table}"])

    def headers(self, table="activities"):
        return [column["title"] for column in self.grid(table)["columns"]]

    def column(self, title, table="activities"):
        return [cells[self.headers(table).index(title)] for cells in self.grid(table)["rows"]]

    def fill(self, title, row, *lines, table="activities"):
        """Type a cell, or paste lines with tabs in them, from a column and a row that counts from 1."""
        roles = [column["role"] for column in self.grid(table)["columns"]][self.headers(table).index(title) :]
        return self.send("edit.fill", {"row": row - 1, "roles": roles, "block": [t.split("\t") for t in lines]}, table)

    def edit(self, action, first=1, last=None, table="activities"):
        """A button above an editor, with these rows selected."""
        return self.send(f"edit.{action}", [first - 1, (last or first) - 1], table)

    def controls(self, **wanted):
        return [
            c for c in _Controls(self.html()).found if all(c.get(k.replace("_", "-")) == v for k, v in wanted.items())
        ]

    def use(self, control, value="", how=""):
        assert "disabled" not in control
        return self.send(control["data-key"], value, control.get("data-arg", ""), how)

    def slide(self, control, value):
        return self.use(control, str(value), "slid")

    def press(self, label):
        button = (self.controls(tag="button", text=label) or self.controls(aria_label=label))[0]
        return self.use(button, button.get("value", ""))

    def enter(self, label, value):
        return self.use(self.controls(aria_label=label)[0], value)

    def paste(self, table):
        return self.enter("Or paste a table", table).press("Load the pasted table")

    def upload(self, name, content, size=None):
        chooser = self.controls(type="file")[0]
        piece = {"name": name, "size": size or len(content), "most": chooser["data-most"], "index": 0, "count": 1}
        return self.use(chooser, piece | {"bytes": b64encode(content).decode()}, "uploaded")

    def download(self, label):
        self.press(label)
        return b64decode(self.orders.pop()[1]["bytes"])
