"""Duration laws: the probability distribution of one activity's duration or work content."""

from .base import Law
from .bounded import Beta, BetaShaped, Pert, Triangular, Uniform
from .discrete import Discrete
from .erlang import Erlang, OneNumber
from .frozen import SciPyLaw
from .lognormal import Lognormal

__all__ = [
    "Beta",
    "BetaShaped",
    "Discrete",
    "Erlang",
    "Law",
    "Lognormal",
    "OneNumber",
    "Pert",
    "SciPyLaw",
    "Triangular",
    "Uniform",
]
