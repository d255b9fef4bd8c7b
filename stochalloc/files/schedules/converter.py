"""The program that `converting` runs: SOURCE RESULT xml|xer. It imports nothing of this package, so it starts soon."""

import sys
from importlib import import_module

NO_JAVA = 3
UNREADABLE = 4


def convert(source: str, result: str, target: str) -> int:
    jpype = import_module("jpype")
    import_module("mpxj")  # which puts its jars on the class path
    try:
        jpype.startJVM("-Djava.awt.headless=true", "-Xmx2g")
        reader = jpype.JClass("org.mpxj.reader.UniversalProjectReader")()
    except (OSError, RuntimeError, ValueError, TypeError, ImportError):
        return NO_JAVA
    projects = reader.readAll(source)
    if projects.isEmpty():
        return UNREADABLE
    if target == "xml":
        jpype.JClass("org.mpxj.mspdi.MSPDIWriter")().write(projects.get(0), result)
        return 0
    writer = jpype.JClass("org.mpxj.primavera.PrimaveraXERFileWriter")()
    writer.setCharset(jpype.JClass("java.nio.charset.StandardCharsets").UTF_8)
    writer.write(projects, result)
    return 0


if __name__ == "__main__":
    sys.exit(convert(*sys.argv[1:]))
