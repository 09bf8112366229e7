"""Serves one device to one client at a time, and makes it safe whenever that client goes."""
import contextlib
import secrets
import socket
import sys
import threading
from typing import Any

from ._client import Client
from ._device import Calls, Device
from ._faults import describe_exception
from ._worker import Job, Reply, Worker

PROTOCOL = 1
_HELLO_SECONDS = 10
_POLL_SECONDS = 0.2
_INTERRUPTIONS = 5


class Server:
    def __init__(self, device: Device) -> None:
        try:
            self._listener = socket.create_server(("127.0.0.1", device.port))
        except OSError as error:
            raise OSError(
                f"The {device.kind} cannot listen on port {device.port}; end the bridge that has it, or choose another."
            ) from error
        self._listener.settimeout(_POLL_SECONDS)
        self.device = device
        self.resource = f"BRIDGE::{self._listener.getsockname()[1]}"
        self._calls: Calls = {"ping": lambda: None, "make_safe": device.make_safe, **device.calls()}
        # It tells a restart of the bridge from a dropped connection.
        self._instance = secrets.token_hex(8)
        self._lock = threading.Lock()
        self._client: Client | None = None
        self._overdue: Job | None = None
        self._is_closed = False
        self._worker = Worker(f"bridged {device.kind}")
        self._acceptor = threading.Thread(target=self._accept, daemon=True)
        self._acceptor.start()

    def begin_closing(self) -> None:
        """Takes no more requests, and starts to make the device safe."""
        with self._lock:
            self._is_closed = True
            self._dismiss_client()
            self._worker.submit(self.device.make_safe, self._report_unsafe)
            self._worker.finish()

    def finish_closing(self) -> None:
        if not self._worker.join(self.device.timeout):
            self._report_unsafe({"error": "a call has not returned" + self._worker.place()})
        self._acceptor.join()

    def _accept(self) -> None:
        with self._listener:
            while not self._is_closed:
                with contextlib.suppress(TimeoutError, ConnectionError):
                    link, _ = self._listener.accept()
                    threading.Thread(target=self._converse, args=(link,), daemon=True).start()

    def _converse(self, link: socket.socket) -> None:
        with link, contextlib.suppress(OSError):
            client = Client(link)
            try:
                self._greet(client, client.receive(_HELLO_SECONDS))
                while self._client is client:
                    self._serve_request(client)
            finally:
                with self._lock:
                    if self._client is client:
                        self._release()

    def _greet(self, client: Client, hello: dict[str, Any]) -> None:
        """Only `hil`, asking for this kind of device, takes the place of the client before it."""
        kind = self.device.kind
        if hello.get("call") != "hello":
            return
        if hello.get("protocol") != PROTOCOL:
            client.send({"error": f"it speaks protocol {PROTOCOL}; install the hiltestbed that belongs to this hil"})
            return
        if hello.get("kind") != kind:
            client.send({"error": f"{self.resource} is a {kind}, not a {hello.get('kind')}; check the port"})
            return

        with self._lock:
            if self._is_closed:
                return
            self._release()
            self._client = client
            client.keeps_state = hello.get("keep") is True
        description = {"name": self.device.name, "timeout": self.device.timeout, **self.device.describe()}
        client.send({"result": {"instance": self._instance, "device": description}})

    def _serve_request(self, client: Client) -> None:
        """The worker answers, so this thread listens meanwhile and sees at once that a client has gone."""
        try:
            request = client.receive(self.device.timeout)
        except TimeoutError:
            if client.job is not None and client.job.abandon():
                self._overdue = client.job
                reply = self._overdue_reply()
                self._interrupt(client.job)
                client.send(reply)
            return

        if self._overdue is not None and not self._overdue.done.is_set():
            client.send(self._overdue_reply())
            return
        with self._lock:
            if self._client is client:
                client.job = self._worker.submit(
                    lambda: self._calls[request["call"]](**request["arguments"]), client.send)

    def _overdue_reply(self) -> Reply:
        return {
            "error": f"a call has not returned after {self.device.timeout:g} s{self._worker.place()}; "
                     f"if it needs longer, raise timeout= where the {self.device.kind} is made"
        }

    def _release(self) -> None:
        client = self._client
        self._dismiss_client()
        if client is not None and not client.keeps_state:
            self._worker.submit(self.device.make_safe, self._report_unsafe)

    def _dismiss_client(self) -> None:
        client = self._client
        self._client = None
        if client is not None:
            client.hang_up()
            if client.job is not None and client.job.abandon():
                self._interrupt(client.job)

    def _interrupt(self, job: Job) -> None:
        """More than once, since the first may come just before a motion starts."""
        for _ in range(_INTERRUPTIONS):
            try:
                is_interruptible = self.device.interrupt()
            except Exception as error:
                self._report_unsafe({"error": describe_exception(error)})
                return
            if not is_interruptible or job.done.wait(_POLL_SECONDS):
                return

    def _report_unsafe(self, reply: Reply) -> None:
        if "error" in reply:
            print(f"warning: the {self.device.kind} could not be made safe: {reply['error']}.", file=sys.stderr)
