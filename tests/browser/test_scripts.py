import re
from urllib.request import Request, urlopen


def test_the_large_scripts_come_compressed_and_may_be_cached(server):
    with urlopen(f"{server.url}/dashboard", timeout=120) as page:
        scripts = re.findall(r'src="/?(static/[^"]+/(?:bokeh|panel)\.min\.js[^"]*)"', page.read().decode())
    assert len(scripts) == 2
    for script in scripts:
        with urlopen(Request(f"{server.url}/{script}", headers={"Accept-Encoding": "gzip"}), timeout=120) as reply:
            assert reply.headers["Content-Encoding"] == "gzip"
            assert "immutable" in reply.headers["Cache-Control"]
