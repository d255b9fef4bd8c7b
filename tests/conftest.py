import gc

import pytest

gc.set_threshold(20_000)  # as the command does

# Workers take whole files in this order, and then the rest. The first compiles most kernels while the second, which
# needs few, keeps another worker from compiling them too. The long ones follow, so that all workers end together.
FIRST = ("tests/plots/test_pictures.py", "tests/files/", "tests/browser/", "tests/ui/", "tests/test_notebooks.py")


def pytest_addoption(parser):
    parser.addoption("--require-browser", action="store_true", help="fail, not skip, if there is no browser")
    parser.addoption("--firefox", action="store_true", help="run the browser tests in Firefox, not Chromium")


@pytest.hookimpl(tryfirst=True)  # before -m picks by the marks
def pytest_collection_modifyitems(items):
    def rank(item):
        return next((place for place, start in enumerate(FIRST) if item.nodeid.startswith(start)), len(FIRST))

    items.sort(key=rank)
    _mark_long(items)


def _mark_long(items):
    """Besides those marked by name: the browser's tests but for the main file, and a sweep after its first case."""
    begun = set()
    for item in items:
        in_browser = item.nodeid.startswith("tests/browser/") and item.path.name != "test_dashboard.py"
        test = item.nodeid.partition("[")[0]
        if in_browser or (item.get_closest_marker("sweep") and test in begun):
            item.add_marker("long")
        begun.add(test)


def pytest_collection_finish():
    gc.freeze()  # the libraries are loaded, and need not be walked at every collection
