"""The size of a printed picture."""

from typing import Any, NamedTuple

from ...model.errors import ProjectError, brief, located
from ...model.values import number
from ..drawing.marks import Size

_TYPE = 11  # pixels, of the usual type on a screen
_MARGINS = (10, 35)  # pixels around the drawing area, across and up, with a line of legend
_TITLE = 22  # pixels
_LEAST_AREA = (160, 100)  # pixels
_MOST_DOTS = 100_000_000


class Paper(NamedTuple):
    """`width` and `height` are in inches, and `type_size` in points."""

    width: float
    height: float
    type_size: float
    dpi: float = 300
    has_title: bool = True

    @classmethod
    def of(cls, size: Any, type_size: Any, dpi: Any, has_title: bool) -> "Paper":
        with located(place="The picture's size"):
            if not isinstance(size, tuple | list) or len(size) != 2:
                raise ProjectError(f"expected a width and a height in inches, not {brief(size)}.")
            width, height, points, dots = (number(value, positive=True) for value in (*size, type_size, dpi))
            paper = cls(width, height, points, dots, has_title)
            if width * height * dots**2 > _MOST_DOTS:
                raise ProjectError(f"{width:g} by {height:g} inches at {dots:g} dpi is over {_MOST_DOTS:,} dots.")
            if any(own < least for own, least in zip(paper.area, _LEAST_AREA)):
                raise ProjectError(f"{width:g} by {height:g} inches is too small for type of {points:g} points.")
        return paper

    @classmethod
    def around(cls, area: Size) -> "Paper":
        """The size on which a picture looks as it does in this area of a screen, but has no title."""
        width, height = ((pixels + margin) / 96 for pixels, margin in zip(area, _MARGINS))
        return cls(width, height, _TYPE * 72 / 96, has_title=False)

    @property
    def pixel(self) -> float:
        """In points. Lines and symbols keep their proportion to the type."""
        return self.type_size / _TYPE

    @property
    def area(self) -> Size:
        """The room for the drawing, in those pixels, less the margins and the title."""
        across, up = (round(72 * inches / self.pixel) for inches in (self.width, self.height))
        return across - _MARGINS[0], up - _MARGINS[1] - _TITLE * self.has_title


USUAL_PAPER = Paper(8, 4.5, 9)
