"""What a lab would write with PyVISA and pyserial. Each prints its seconds for one step."""
import random
import statistics
import sys
import time
import zlib
from typing import Callable

import pyvisa
import serial


def points(controller_resource, analyser_resource, baud, bandwidth, count):
    manager = pyvisa.ResourceManager("@py")
    controller = manager.open_resource(
        controller_resource, read_termination="\n", write_termination="\n", baud_rate=int(baud))
    analyser = manager.open_resource(analyser_resource, read_termination="\n", write_termination="\n")
    analyser.query("SYST:FPR;:CALC1:PAR:DEF:EXT 'M1',S21;:SENS1:SWE:MODE HOLD;TYPE CW;POIN 1;"
                   f":SENS1:BAND {bandwidth};:FORM ASC;*OPC?")
    start = time.perf_counter()
    for _ in range(int(count)):
        packed = random.randbytes(32)
        controller.write_raw(b"PATT #236" + packed + zlib.crc32(packed).to_bytes(4, "big") + b";*OPC?\n")
        assert controller.read() == "1"
        analyser.query("SENS1:SWE:MODE SING;*OPC?")
        assert len(analyser.query_ascii_values("CALC1:MEAS1:DATA:SDATA?")) == 2
    return (time.perf_counter() - start) / int(count)


def round_trip(path, count):
    times = []
    with serial.Serial(path, 115200, timeout=5) as port:
        for _ in range(int(count)):
            start = time.perf_counter()
            port.write(b"*OPC?\n")
            assert port.read(2) == b"1\n"
            times.append(time.perf_counter() - start)
    return statistics.median(times)


if __name__ == "__main__":
    baselines: dict[str, Callable[..., float]] = {"points": points, "round-trip": round_trip}
    print(baselines[sys.argv[1]](*sys.argv[2:]))
