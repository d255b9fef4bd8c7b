"""Using an explorer through its HTML, as a browser would, but without one."""

import re
from base64 import b64decode, b64encode
from html import unescape
from html.parser import HTMLParser

import stochalloc as sa
from stochalloc.ui.screen import Event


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


class Driver:
    def __init__(self, project="three_activities", tab="Overview", **settings):
        self.explorer = sa.ui.Explorer(sa.example(project) if isinstance(project, str) else project)
        self.session = self.explorer.session
        self.orders = []
        self.session.screen.order = lambda *order: self.orders.append(order)
        with self.session.changing():
            self.explorer.settings.param.update(settings)
            self.explorer.tab = tab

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
        return self.session.stage.pictures[self.session.tab.place(card)]

    def controls(self, **wanted):
        return [
            c for c in _Controls(self.html()).found if all(c.get(k.replace("_", "-")) == v for k, v in wanted.items())
        ]

    def use(self, control, value=""):
        assert "disabled" not in control
        self.session.hear(Event(control["data-key"], value, control.get("data-arg", "")))
        return self

    def press(self, label):
        return self.use((self.controls(tag="button", text=label) or self.controls(aria_label=label))[0])

    def enter(self, label, value):
        return self.use(self.controls(aria_label=label)[0], value)

    def paste(self, table):
        return self.enter("Or paste a table", table).press("Load the pasted table")

    def upload(self, name, content, size=None):
        piece = {"name": name, "size": size or len(content), "index": 0, "count": 1}
        return self.use(self.controls(type="file")[0], piece | {"bytes": b64encode(content).decode()})

    def download(self, label):
        self.press(label)
        return b64decode(self.orders.pop()[1]["bytes"])
