"""The loopback example with more noise, and with transmitters whose connections drop.

The first argument is the number of UAVs, and the rest are the example's. It prints its channel as JSON.
"""
import json
import sys
import time

import radio_loopback as example
from hiltestbed import bridge, radio

uavs = int(sys.argv.pop(1))
example.SINES = example.SINES[[*range(uavs), -1]]
example.NOISE_VOLTAGE = 0.01
paths = example.element_paths()
print(json.dumps({
    "re": paths.real.tolist(), "im": paths.imag.tolist(),
    "loss_db": example.PATH_LOSS_DB, "noise_voltage": example.NOISE_VOLTAGE,
}))

servers: dict = {}
captures = {"source": 0, "fleet": 0}
capture = radio.ReceiveBlock.capture


def capture_after_drop(block, hertz, gain_db, length):
    """Drops the source once in mid-calibration, and the fleet at every fifth capture of pilots."""
    kind = "fleet" if length == 8192 else "source"
    captures[kind] += 1
    if captures[kind] % 5 == 0 if kind == "fleet" else captures[kind] == 70:
        print("dropped", kind)
        servers[kind]._client.hang_up()
        time.sleep(0.05)
    return capture(block, hertz, gain_db, length)


def serve(*devices):
    with bridge.start(*devices) as served:
        servers.update({server.device.kind: server for server in served._servers})
        time.sleep(3600)


setattr(radio.ReceiveBlock, "capture", capture_after_drop)
bridge.serve = serve
example.main()
