def pytest_addoption(parser):
    parser.addoption("--require-browser", action="store_true", help="fail, not skip, if there is no Chromium")
