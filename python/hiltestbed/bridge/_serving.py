"""Starts and stops the servers of a script's devices."""
import atexit
import contextlib
import signal
import threading
import time

from ._device import Device
from ._server import Server


class Bridge:
    """Devices that are being served in the background. Closing it, or the end of Python, makes them safe."""

    def __init__(self, *devices: Device) -> None:
        if not devices or not all(isinstance(device, Device) for device in devices):
            raise TypeError("A bridge needs one or more devices, such as bridge.Controller(apply, rows=8, columns=8).")
        self._servers: list[Server] = []
        atexit.register(self.close)
        try:
            for device in devices:
                self._servers.append(Server(device))
        except OSError:
            self.close()
            raise
        self.resources = [server.resource for server in self._servers]
        """The resource string of each device, in the order given."""

    def close(self) -> None:
        atexit.unregister(self.close)
        servers = self._servers
        self._servers = []
        for server in servers:
            server.begin_closing()
        for server in servers:
            server.finish_closing()

    def __enter__(self) -> "Bridge":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def start(*devices: Device) -> Bridge:
    """Serves the devices in the background, and prints the line of a bench file for each."""
    bridge = Bridge(*devices)
    for device, resource in zip(devices, bridge.resources):
        print(f'{device.kind} = "{resource}"', flush=True)
    return bridge


def serve(*devices: Device) -> None:
    """As `start`, but waits until Ctrl+C or a request to terminate, and then makes the devices safe."""
    with contextlib.ExitStack() as stack, contextlib.suppress(KeyboardInterrupt):
        if threading.current_thread() is threading.main_thread():
            _interrupt_on_termination(stack)
        stack.enter_context(start(*devices))
        while True:
            time.sleep(1)


def _interrupt_on_termination(stack: contextlib.ExitStack) -> None:
    """Makes `kill` and a closed terminal act as Ctrl+C, unless the script or `nohup` has decided otherwise."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
            stack.callback(signal.signal, number, signal.SIG_DFL)
