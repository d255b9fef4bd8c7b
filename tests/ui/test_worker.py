import asyncio
import threading

import pytest

from stochalloc.model.progress import report
from stochalloc.ui.worker import Worker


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
        worker = Worker(Display(), asyncio.get_running_loop())

        def submit(*names):
            def each():
                for name in names:
                    worker.submit(lambda name=name: job(name))

            if from_a_thread:
                (thread := threading.Thread(target=each, daemon=True)).start()
                thread.join(10)
            else:
                each()

        submit("endless")
        await asyncio.to_thread(running.wait)
        submit("skipped", "last")
        await asyncio.sleep(0)
        await worker._task

    asyncio.run(submit_three())
    assert (started, shown[-1]) == (["endless", "last"], "last")
