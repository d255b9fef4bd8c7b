import pytest

from tests.browsing import SIZE, Visitor, find_browser, launch, serving


@pytest.fixture(scope="module")
def browser(request):
    firefox = request.config.getoption("--firefox")
    if find_browser(firefox) is None:
        stop = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
        stop("browser tests need the browser on the path (on Debian: apt-get install chromium firefox-esr)")
    with launch(firefox) as running:
        yield running


@pytest.fixture(scope="session")
def server():
    """As `make serve` starts it."""
    options = ("--address", "localhost", "--plugins", "stochalloc.ui.routes", "--port", "{port}")
    with serving("panel", "serve", "dashboard", *options) as running:
        yield running
        assert "/stochalloc/ui/" not in running.output(), running.output()


@pytest.fixture(scope="module")
def spare_visitors():
    """A page that is used again has the scripts compiled already, and opens in half the time."""
    return []


@pytest.fixture
def visit(browser, server, spare_visitors):
    """Opens the dashboard as a new visitor. Any console error or outside request fails the test."""
    visitors = []

    def open_page(query="", url=None, size=SIZE):
        visitor = spare_visitors.pop() if spare_visitors else Visitor(browser)
        visitors.append(visitor)
        visitor.page.set_viewport_size({"width": size[0], "height": size[1]})
        visitor.page.goto(url or f"{server.url}/dashboard{query}")
        return visitor if url else visitor.settle()

    yield open_page
    problems = [problem for visitor in visitors for problem in visitor.problems]
    for visitor in visitors:
        visitor.page.evaluate("localStorage.clear(); sessionStorage.clear()")
        visitor.page.goto("about:blank")
        visitor.problems.clear()
        spare_visitors.append(visitor)
    assert problems == []
