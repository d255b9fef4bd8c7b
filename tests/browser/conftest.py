import pytest

from tests.browsing import Visitor, find_chromium, launch, serving


@pytest.fixture(scope="module")
def chromium(request):
    if find_chromium() is None:
        stop = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
        stop("browser tests need Chromium on the path (on Debian: apt-get install chromium)")
    with launch() as browser:
        yield browser


@pytest.fixture(scope="session")
def server():
    """As `make serve` starts it."""
    options = ("--address", "localhost", "--plugins", "stochalloc.ui.routes", "--port", "{port}")
    with serving("panel", "serve", "dashboard", *options) as running:
        yield running
        assert "/stochalloc/ui/" not in running.output(), running.output()


@pytest.fixture
def visit(chromium, server):
    """Opens the dashboard as a new visitor. Any console error or outside request fails the test."""
    visitors = []

    def open_page(query="", url=None, **options):
        visitors.append(visitor := Visitor(chromium, **options))
        visitor.page.goto(url or f"{server.url}/dashboard{query}")
        return visitor if url else visitor.settle()

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []
