"""What all bridged devices share."""
import os
import re
import sys
from typing import Any, Callable

from ._numbers import require_real, require_whole

Calls = dict[str, Callable[..., Any]]


class Device:
    """One device on a loopback port of its own. Its functions are called one at a time, on one thread.

    Every kind takes these keywords:
        name: tells it from others of its kind, as a serial number does. A calibration belongs to its controller's
            name. The default is the name of the script.
        port: the default, 0, takes any free port.
        timeout: the seconds that one call of a function may take.
    """

    kind = ""
    """The key that names such a device in a bench file."""

    def __init__(self, name: str | None, port: int, timeout: float) -> None:
        script = os.path.splitext(os.path.basename(sys.argv[0]))[0]
        self.name = re.sub(r"[^\w .-]", "_", name or script or "python")[:64]
        self.port = require_whole("port", port, 0, 65535)
        self.timeout = require_real("timeout", timeout, 0.01, 3600)

    def describe(self) -> dict[str, Any]:
        """What `hil` must know before it uses the device."""
        return {}

    def calls(self) -> Calls:
        """What `hil` may ask for, by name."""
        raise NotImplementedError

    def make_safe(self) -> None:
        """RF off, elements at level 0 or motion stopped, whichever applies."""

    def interrupt(self) -> bool:
        """Cuts short a call that nobody waits for, and says whether it can. This alone runs on another thread."""
        return False
