"""`make bench`: every figure on the performance page. Each comparison checks agreement before it is timed."""

import argparse
from pathlib import Path

from tests.benchmarks import (
    calendars,
    chains,
    chances,
    classroom,
    continuous,
    first_visit,
    importance,
    level_limits,
    levelling,
    levels,
    loading,
    no_slower,
    pictures,
    priced_levels,
    release,
    repaint,
    sampler,
    scale,
    steering,
    waiting,
)

GROUPS = {
    "chains": chains,
    "scale": scale,
    "sampler": sampler,
    "calendars": calendars,
    "importance": importance,
    "waiting": waiting,
    "first-visit": first_visit,
    "continuous": continuous,
    "chances": chances,
    "levels": levels,
    "level-limits": level_limits,
    "priced-levels": priced_levels,
    "levelling": levelling,
    "steering": steering,
    "loading": loading,
    "pictures": pictures,
    "release": release,
    "no-slower": no_slower,
    "repaint": repaint,
    "classroom": classroom,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)}; by default all")
    parser.add_argument("--corpus", type=Path, help="a folder with PSPLIB files, searched in depth and then beside it")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"unknown group {unknown.pop()}")
    for name in options.groups or GROUPS:
        print(f"\n## {name}", flush=True)
        GROUPS[name].run(options.corpus)
