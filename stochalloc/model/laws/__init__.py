"""Duration laws: the probability distribution of one activity's duration or work content."""

from .base import Law
from .bounded import Beta, BetaShaped, Pert, Triangular, Uniform
from .discrete import Discrete
from .erlang import Erlang, OneNumber
from .frozen import SciPyLaw
from .lognormal import Lognormal
from .normal import Normal

__all__ = [
    "Beta",
    "BetaShaped",
    "Discrete",
    "Erlang",
    "Law",
    "Lognormal",
    "Normal",
    "OneNumber",
    "Pert",
    "SciPyLaw",
    "Triangular",
    "Uniform",
]
