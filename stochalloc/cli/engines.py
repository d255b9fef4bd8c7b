"""The flags that choose an engine."""

from argparse import ArgumentParser, Namespace
from typing import Any

from ..timing.engines import ENGINES


def add_engine(command: ArgumentParser) -> None:
    engine = command.add_argument_group("engine")
    engine.add_argument("--engine", choices=ENGINES, default="auto")
    engine.add_argument("--max-states", type=int, metavar="N", help="the largest Markov chain to build")
    engine.add_argument("--samples", type=int, metavar="N", help="how many runs to simulate")
    engine.add_argument("--seed", type=int, default=0, dest="rng", metavar="N")


def engine_of(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("engine", "max_states", "samples", "rng")}
