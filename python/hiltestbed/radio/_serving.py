"""Runs a flowgraph for as long as its bridge."""
from typing import Any

from .. import bridge


def serve(flowgraph: Any, *devices: bridge.Device) -> None:
    """Starts the flowgraph and serves the devices until Ctrl+C. Transmitters fall silent before it stops."""
    flowgraph.start()
    try:
        bridge.serve(*devices)
    finally:
        flowgraph.stop()
        flowgraph.wait()
