"""The thread on which one device's functions run."""
import queue
import sys
import threading
import traceback
from typing import Any, Callable

from ._faults import DeviceFault, describe_exception, describe_stack

Reply = dict[str, Any]


class Job:
    """One call. It is answered at most once, and never started after it has been abandoned."""

    def __init__(self, work: Callable[[], object], answer: Callable[[Reply], None]) -> None:
        self.done = threading.Event()
        self._work = work
        self._answer = answer
        self._lock = threading.Lock()
        self._is_awaited = True

    def abandon(self) -> bool:
        """Whether it was still unanswered. If so, the answer is now up to the caller."""
        with self._lock:
            was_awaited = self._is_awaited
            self._is_awaited = False
        return was_awaited

    def run(self) -> None:
        if self._is_awaited:
            reply = self._attempt()
            if self.abandon():
                self._answer(reply)
        self.done.set()

    def _attempt(self) -> Reply:
        try:
            return {"result": self._work()}
        except BaseException as error:  # Even a library's sys.exit() must not end the thread that makes things safe.
            if not isinstance(error, DeviceFault):
                traceback.print_exc()
            return {"error": describe_exception(error)}


class Worker:
    """Runs jobs in the order given, so that a late one can never undo a newer one."""

    def __init__(self, name: str) -> None:
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._thread.start()

    def submit(self, work: Callable[[], object], answer: Callable[[Reply], None]) -> Job:
        job = Job(work, answer)
        self._jobs.put(job)
        return job

    def place(self) -> str:
        """Where it is in the user's code now."""
        return describe_stack(sys._current_frames().get(self._thread.ident or 0))

    def finish(self) -> None:
        """Lets the thread end after the jobs that it has."""
        self._jobs.put(None)

    def join(self, seconds: float) -> bool:
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def _run(self) -> None:
        while job := self._jobs.get():
            job.run()
