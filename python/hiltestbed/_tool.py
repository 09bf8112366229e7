"""Runs the `hil` command."""
import json
import os
import queue
import shlex
import shutil
import subprocess
import sys
import threading
from typing import Sequence

from ._errors import HilError, InputError

BAD_INPUT = 2
STOP_SECONDS = 60
EXPORT_SECONDS = 3600


def command(hil: str | Sequence[str] | None) -> list[str]:
    """The one given, or that in the variable HIL_COMMAND, or `hil` on the PATH or among .NET's global tools."""
    if hil is not None:
        return [hil] if isinstance(hil, str) else list(hil)
    if text := os.environ.get("HIL_COMMAND"):
        return [word.strip('"') for word in shlex.split(text, posix=os.name != "nt")]
    found = shutil.which("hil") or shutil.which("hil", path=os.path.expanduser("~/.dotnet/tools"))
    if found is None:
        raise HilError("The hil command was not found; install it, or name it in the variable HIL_COMMAND.")
    return [found]


def run(arguments: Sequence[str]) -> None:
    done = subprocess.run(arguments, capture_output=True, encoding="utf-8", errors="replace", timeout=EXPORT_SECONDS)
    if done.returncode != 0:
        raise _failure(done.returncode, done.stderr)


def _failure(exit_code: int, message: str) -> HilError:
    kind = InputError if exit_code == BAD_INPUT else HilError
    return kind(message.strip().removeprefix("error: ") or f"hil ended with the code {exit_code}.")


class Service:
    """`hil serve` as a child process. It ends, with the bench safe, when its input closes, as when Python dies."""

    def __init__(self, arguments: Sequence[str], token: str, timeout: float) -> None:
        # In a session of its own it does not get the Ctrl+C that is meant to stop one call.
        self._process = subprocess.Popen(
            [*arguments, "--port", "0", "--json", "--until-input-ends"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            encoding="utf-8", errors="replace", env={**os.environ, "HIL_TOKEN": token}, start_new_session=True,
        )
        self._last_error = ""
        self._relay = threading.Thread(target=self._relay_messages, daemon=True)
        self._relay.start()
        try:
            self.url = self._await_url(timeout)
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        assert self._process.stdin and self._process.stdout
        self._process.stdin.close()
        try:
            self._process.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            raise HilError("The service did not stop and was killed; see that every source is off.") from None
        self._process.stdout.close()

    def _await_url(self, timeout: float) -> str:
        assert self._process.stdout
        read_line = self._process.stdout.readline
        lines: queue.Queue[str] = queue.Queue()
        threading.Thread(target=lambda: lines.put(read_line()), daemon=True).start()
        try:
            line = lines.get(timeout=timeout)
        except queue.Empty:
            raise HilError(f"The service did not start within {timeout} s.") from None
        if not line:
            self._relay.join(STOP_SECONDS)
            raise _failure(self._process.wait(STOP_SECONDS), self._last_error)
        return str(json.loads(line)["url"])

    def _relay_messages(self) -> None:
        assert self._process.stderr
        with self._process.stderr as messages:
            for line in messages:
                if line.startswith("error: "):
                    self._last_error = line
                elif line.startswith("warning: "):
                    sys.stderr.write(f"hil {line}")
