"""One connection from `hil`. Each request and each reply is a line of JSON."""
import contextlib
import json
import socket
from typing import Any

from ._worker import Job, Reply

_LONGEST_REQUEST = 1 << 27


class Client:
    def __init__(self, link: socket.socket) -> None:
        self.job: Job | None = None
        self.keeps_state = False
        self._link = link
        self._received = bytearray()
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def receive(self, seconds: float) -> dict[str, Any]:
        """The next request. Raises TimeoutError after so long a silence, and ConnectionError at the end."""
        self._link.settimeout(seconds)
        while not self._received.endswith(b"\n"):
            data = self._link.recv(1 << 16)
            self._received += data
            if not data or len(self._received) > _LONGEST_REQUEST:
                raise ConnectionError
        try:
            request = json.loads(self._received)
        except (ValueError, RecursionError):
            raise ConnectionError from None
        self._received.clear()
        if not isinstance(request, dict):
            raise ConnectionError
        return request

    def send(self, reply: Reply) -> None:
        try:
            self._link.sendall(json.dumps(reply).encode() + b"\n")
        except OSError:
            self.hang_up()

    def hang_up(self) -> None:
        """Ends the connection, and so wakes the thread that is receiving."""
        with contextlib.suppress(OSError):
            self._link.shutdown(socket.SHUT_RDWR)
