"""The page's scripts, compressed once and cached by browsers. `panel serve --plugins` takes this module as it is."""

import gzip
from functools import cache
from pathlib import Path

import panel as pn
from bokeh.settings import settings
from tornado.web import HTTPError, RequestHandler

_YEAR = 365 * 24 * 3600


class Script(RequestHandler):
    """The patterns below let only plain file names through."""

    def initialize(self, folder: Path) -> None:
        self._folder = folder

    def head(self, name: str) -> None:
        if not (self._folder / name).is_file():
            raise HTTPError(404)
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        if self.get_query_argument("v", ""):  # the address changes with the version
            self.set_header("Cache-Control", f"public, max-age={_YEAR}, immutable")

    def get(self, name: str) -> None:
        self.head(name)
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(_compressed(self._folder / name))
        else:
            self.write((self._folder / name).read_bytes())


@cache
def _compressed(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=6, mtime=0)


ROUTES = [
    (r"/static/js/(bokeh[a-z-]*\.min\.js)", Script, {"folder": Path(settings.bokehjs_path()) / "js"}),
    (r"/static/extensions/panel/(panel\.min\.js)", Script, {"folder": Path(pn.__file__).parent / "dist"}),
]
