"""One visitor's background work: one job in flight, and only the newest one is ever shown."""

import asyncio
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

from ...model.progress import watching
from .scheduler import Ticket

Update = Callable[[], None]
Job = Callable[[], Iterator[Update]]

_QUICK = 0.06  # seconds; a job that ends sooner is best sent whole, since each message costs the browser a frame
_LINGER = 0.005  # seconds for which a slower job's result waits for the next
_PAINTING = 0.04  # seconds to send a view and paint it
_NEWS = 0.25  # seconds between reports of a job's progress


def let_it_paint() -> None:
    """A job yields this before work that can wait. Otherwise that work would slow the showing of what is ready."""


class Display(Protocol):
    def dispatch(self, change: Update) -> None:
        """Call `change` as soon as the page may be changed."""

    def publish(self, updates: list[Update], progress: tuple[str, float | None] | None) -> None:
        """Apply updates. `progress` is None once the job is over."""

    def fail(self, error: Exception) -> None: ...


class _Abandoned(BaseException):
    """Unwinds a job that nobody is waiting for. Not an Exception, so that no handler on the way takes it for one."""


@dataclass
class _Run:
    job: Job
    ready: deque[Update] = field(default_factory=deque)
    progress: tuple[str, float | None] = ("Solving", None)
    error: Exception | None = None
    abandoned: bool = False
    ticket: Ticket = field(default_factory=Ticket)
    on_ready: Callable[[], None] = lambda: None

    def abandon(self) -> None:
        self.abandoned = True
        self.ticket.withdraw()

    def listen(self, task: str, fraction: float | None) -> None:
        self.ticket.take_turn()
        if self.abandoned:
            raise _Abandoned
        self.progress = task, fraction

    def work(self) -> None:
        try:
            with watching(self.listen):
                self.listen(*self.progress)
                for update in self.job():
                    if update is let_it_paint:
                        self.ticket.stand_aside(_PAINTING)
                    else:
                        self.ready.append(update)
                        self.on_ready()
                    self.listen(*self.progress)
        except _Abandoned:
            pass
        except Exception as error:  # shown to the visitor by `Display.fail`
            self.error = error
        finally:
            self.ticket.withdraw()

    def hand_over(self, display: Display, finished: bool) -> None:
        if self.abandoned:
            return
        try:
            display.publish([self.ready.popleft() for _ in range(len(self.ready))], None if finished else self.progress)
        except Exception as error:  # or it would end the worker, and every later job with it
            self.abandon()
            display.fail(error)
            return
        if finished and self.error:
            display.fail(self.error)


class Worker:
    """Jobs compute in a thread of their own and yield updates, which are applied on the event loop.

    Given that `loop`, it takes jobs from any thread, as it must where Bokeh handles a page's events in a pool.
    """

    def __init__(self, display: Display, loop: asyncio.AbstractEventLoop | None = None) -> None:
        self._display, self._loop = display, loop
        self._newest: _Run | None = None
        self._waiting: _Run | None = None
        self._task: asyncio.Task | None = None
        self._was_quick = True  # the last job that ran to its end

    @property
    def busy(self) -> bool:
        return self._task is not None and not self._task.done()

    def submit(self, job: Job) -> None:
        """Abandon whatever is running, and run this. With no event loop, as in a script, it runs at once."""
        self.cancel()
        self._newest = run = _Run(job)
        if running_loop():
            self._enqueue(run)
        elif self._loop:
            self._loop.call_soon_threadsafe(self._enqueue, run)
        else:
            run.work()
            self._display.dispatch(partial(run.hand_over, self._display, True))

    def attempt(self, job: Job, seconds: float) -> None:
        """Run a job here and now, and show it unless it takes longer than this."""
        self.cancel()
        run = _Run(job)
        (timer := threading.Timer(seconds, run.abandon)).start()
        run.work()
        timer.cancel()
        run.hand_over(self._display, True)

    def cancel(self) -> None:
        if self._newest:
            self._newest.abandon()

    def _enqueue(self, run: _Run) -> None:
        if run.abandoned:
            return
        self._waiting = run
        if not self.busy:
            self._task = asyncio.create_task(self._serve())

    async def _serve(self) -> None:
        while run := self._waiting:
            self._waiting = None
            await self._follow(run)

    async def _follow(self, run: _Run) -> None:
        """Send each result as soon as it is ready, so that the browser paints while the next is computed."""
        news = asyncio.Event()
        run.on_ready = _from_any_thread(news.set)
        done = _in_thread(run.work)
        done.add_done_callback(lambda _: news.set())
        began = time.monotonic()
        if self._was_quick:
            await asyncio.wait([done], timeout=_QUICK)
        is_over = False
        while not is_over:
            with suppress(TimeoutError):
                await asyncio.wait_for(news.wait(), _NEWS)
            await asyncio.wait([done], timeout=_LINGER)
            news.clear()
            is_over = done.done()
            if not run.abandoned:
                self._display.dispatch(partial(run.hand_over, self._display, is_over))
        if not run.abandoned:
            self._was_quick = time.monotonic() - began < _QUICK


def running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


def _from_any_thread(call: Callable[[], None]) -> Callable[[], None]:
    """A function that has the running loop make this call, unless the loop has been closed since."""
    loop = asyncio.get_running_loop()

    def request() -> None:
        with suppress(RuntimeError):
            loop.call_soon_threadsafe(call)

    return request


def _in_thread(work: Callable[[], None]) -> asyncio.Future:
    """A thread for each job, not a shared pool, so that a few heavy visitors cannot keep the rest waiting."""
    done = asyncio.get_running_loop().create_future()
    finish = _from_any_thread(partial(done.set_result, None))

    def run() -> None:
        try:
            work()
        finally:
            finish()

    threading.Thread(target=run, name="stochalloc-worker", daemon=True).start()
    return done
