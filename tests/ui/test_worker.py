import asyncio
import threading
import time

import pytest

from stochalloc.model.progress import report
from stochalloc.ui.runtime import worker
from stochalloc.ui.runtime.worker import Worker


@pytest.mark.parametrize("from_a_thread", [False, True])
def test_a_worker_runs_one_job_at_a_time_and_shows_only_the_newest(from_a_thread):
    shown, started, running = [], [], threading.Event()

    class Display:
        def dispatch(self, change):
            change()

        def publish(self, updates, progress):
            for update in updates:
                update()

    def job(name):
        started.append(name)
        yield lambda: shown.append(name)
        running.set()
        while name == "endless":
            report("Working")

    async def submit_three():
        runner = Worker(Display(), asyncio.get_running_loop())

        def submit(*names):
            def each():
                for name in names:
                    runner.submit(lambda name=name: job(name))

            if from_a_thread:
                (thread := threading.Thread(target=each, daemon=True)).start()
                thread.join(10)
            else:
                each()

        submit("endless")
        await asyncio.to_thread(running.wait)
        submit("skipped", "last")
        await asyncio.sleep(0)
        await runner._task

    asyncio.run(submit_three())
    assert (started, shown[-1]) == (["endless", "last"], "last")


class Messages(list):
    """For each message, what its updates return."""

    def dispatch(self, change):
        change()

    def publish(self, updates, progress):
        if updates:
            self.append([update() for update in updates])


def follow(messages, *jobs):
    async def one_after_another():
        runner = Worker(messages)
        for job in jobs:
            runner.submit(job)
            await runner._task

    asyncio.run(one_after_another())
    return messages


def test_a_quick_job_is_sent_whole(monkeypatch):
    monkeypatch.setattr(worker, "_QUICK", 600)

    def job():
        yield lambda: "answer"
        yield worker.let_it_paint
        yield lambda: "plot"

    assert follow(Messages(), job, job) == [["answer", "plot"]] * 2


def test_a_slow_job_sends_a_result_without_waiting_for_the_rest(monkeypatch):
    monkeypatch.setattr(worker, "_QUICK", 0)
    monkeypatch.setattr(worker, "_NEWS", 600)
    is_shown = threading.Event()

    def job():
        time.sleep(0.02)
        yield lambda: is_shown.set() or "answer"
        was_shown = is_shown.wait(30)
        yield lambda: was_shown

    assert follow(Messages(), job) == [["answer"], [True]]
