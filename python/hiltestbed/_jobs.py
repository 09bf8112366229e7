"""Queues a job, and waits for it."""
import time
from typing import Any

from ._errors import HilError
from ._http import Http

ENDED = ("completed", "cancelled", "failed")
FIRST_PAUSE = 0.02
LONGEST_PAUSE = 0.5


def perform(http: Http, request: dict[str, Any], timeout: float) -> str:
    """Gives the id of the job's run. On Ctrl+C or after the timeout the job is cancelled, and its readings stay."""
    job = http.call("POST", "jobs", request)
    try:
        job = _await_end(http, job, timeout)
    except (KeyboardInterrupt, TimeoutError):
        _cancel(http, job)
        raise
    if job["status"] != "completed":
        kept = f" Its readings are in run {job['run_id']}." if job["run_id"] else ""
        raise HilError((job["message"] or "The job was cancelled.") + kept)
    return str(job["run_id"])


def _await_end(http: Http, job: dict[str, Any], timeout: float) -> dict[str, Any]:
    deadline = time.monotonic() + timeout
    pause = FIRST_PAUSE
    while job["status"] not in ENDED:
        if time.monotonic() > deadline:
            raise TimeoutError(f"Job {job['id']} did not end within {timeout} s, and was cancelled.")
        time.sleep(pause)
        pause = min(2 * pause, LONGEST_PAUSE)
        job = http.call("GET", f"jobs/{job['id']}")
    return job


def _cancel(http: Http, job: dict[str, Any]) -> None:
    try:
        http.call("POST", f"jobs/{job['id']}/cancel")
    except HilError:
        # It may have ended just now. A job that is still going on must not pass in silence.
        if http.call("GET", f"jobs/{job['id']}")["status"] not in ENDED:
            raise
