"""A slider that can play itself."""

import asyncio
from collections.abc import Callable

import panel as pn

from .widgets import Slider, button


class Player:
    """It takes the next step only once the last has been drawn, so a slow project plays slowly and skips nothing."""

    def __init__(
        self, slider: Slider, dispatch: Callable[[Callable[[], None]], None], seconds: float, stride: int = 1
    ) -> None:
        self.slider, self._dispatch, self._seconds, self._stride = slider, dispatch, seconds, stride
        self._playing = False
        self._timer: asyncio.TimerHandle | None = None
        self._toggle = button("Play", self.toggle, variant="contained", width=72)
        back, forward = button("Back", lambda: self._step(-1)), button("Next", lambda: self._step(1))
        self.controls = [slider, pn.Row(self._toggle, back, forward, margin=0)]

    def toggle(self) -> None:
        if self._playing:
            self.stop()
            return
        self._playing, self._toggle.label = True, "Pause"
        if self.slider.value >= self.slider.end:
            self.slider.value = self.slider.start
        else:
            self._step(self._stride)

    def stop(self) -> None:
        self._playing, self._toggle.label = False, "Play"
        if self._timer:
            self._timer.cancel()

    def drawn(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self._playing and self.slider.value >= self.slider.end:
            self.stop()
        elif self._playing:
            self._timer = asyncio.get_running_loop().call_later(self._seconds, self._dispatch, self._advance)

    def _advance(self) -> None:
        if self._playing:
            self._step(self._stride)

    def _step(self, steps: int) -> None:
        slider = self.slider
        slider.value = min(max(round(slider.value + steps * slider.step, 12), slider.start), slider.end)
