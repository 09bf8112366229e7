"""A bench of all five kinds of device around a model of a 4 x 3 surface. It prints the model as JSON.

Arguments: "analyser" or "power", and optionally a seed for faults. A fault drops a device's connection or restarts its
bridge, and a restart loses the device's state. Faults come in the middle of a reading, when they do most harm.
"""
import cmath
import json
import math
import random
import sys
import threading
import time

from hiltestbed import bridge

WAVENUMBER = 2 * math.pi * 12e9 / 299_792_458
PLACES = [(0.005 * (column - 1.5), 0.005 * (row - 1)) for row in range(3) for column in range(4)]
UAV_SINES = [0.6, -1 / math.sqrt(5)]
UAV_LOSS = 1e-4
RANGE_LOSS = 1e-3
CALIBRATION_PORT = 2

errors = random.Random(7)
feeder = [cmath.rect(errors.uniform(0.8, 1.2), errors.gauss(0, 0.4) - WAVENUMBER * math.hypot(*xy)) for xy in PLACES]
feeder[5] = 0
print(json.dumps({"re": [g.real for g in feeder], "im": [g.imag for g in feeder]}))

AFTER_RESTART: dict[str, dict] = {
    "controller": {"levels": [0] * 12}, "source": {"on": False, "dbm": -100}, "switch": {"port": 0},
    "receiver": {"hertz": 0}, "turntable": {},
}
state: dict = {"angles": (0, 0), **{key: value for lost in AFTER_RESTART.values() for key, value in lost.items()}}
faults = random.Random(sys.argv[2]) if len(sys.argv) > 2 else None
readings = 0


def transmission():
    if state["port"] == CALIBRATION_PORT:
        theta, phi = map(math.radians, state["angles"])
        u, v, loss = math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), RANGE_LOSS
    else:
        u, v, loss = UAV_SINES[state["port"]], 0, UAV_LOSS
    waves = [cmath.exp(1j * WAVENUMBER * (x * u + y * v)) for x, y in PLACES]
    signal = loss * sum(g * level * wave for g, level, wave in zip(feeder, state["levels"], waves))
    return signal * (state["on"] and state["hertz"] == 12e9) + complex(errors.gauss(0, 1e-8), errors.gauss(0, 1e-8))


def read_dbm():
    global readings
    readings += 1
    if faults and readings % 400 == 100:
        disturb(["source", "switch", "turntable"][readings // 400 % 3], restart=readings // 1200 % 2 == 0)
    elif faults and readings > 60 and faults.random() < 0.02:
        disturb(faults.choice(["controller", "receiver"]), restart=faults.random() < 0.25)
    return state["dbm"] + 20 * math.log10(abs(transmission()))


def disturb(kind, restart):
    print("restart" if restart else "drop", kind)
    if not restart:
        served[kind]._servers[0]._client.hang_up()
        time.sleep(0.01)
    elif kind == "receiver":
        threading.Thread(target=start_again, args=(kind,)).start()
        time.sleep(0.01)
    else:
        start_again(kind)


def start_again(kind):
    served[kind].close()
    state.update(AFTER_RESTART[kind])
    devices[kind].port = int(served[kind].resources[0].split("::")[1])
    served[kind] = bridge.Bridge(devices[kind])


def output(on):
    state["on"] = on


devices: dict[str, bridge.Device] = {
    "controller": bridge.Controller(lambda levels: state.update(levels=levels), rows=3, columns=4),
    "switch": bridge.Switch(lambda port: state.update(port=port), ports=3),
    "turntable": bridge.Turntable(
        lambda *angles: state.update(angles=angles), stop=None, position=lambda: state["angles"]),
}
if sys.argv[1] == "analyser":
    devices["receiver"] = bridge.Analyser(transmission, lambda hertz, dbm: state.update(hertz=hertz), output)
else:
    devices["receiver"] = bridge.Receiver(read_dbm, lambda hertz: state.update(hertz=hertz))
    devices["source"] = bridge.Source(lambda hertz, dbm: state.update(dbm=dbm), output)
served = {kind: bridge.start(device) for kind, device in devices.items()}
time.sleep(3600)
