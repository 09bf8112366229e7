"""Sets a pattern and reads its power with PyVISA alone: pyvisa_example.py CONTROLLER X_SERIES_ANALYSER"""
import math
import re
import sys
import zlib

import pyvisa
from pyvisa_py.protocols import rpc


def connect(resource):
    # Old pyvisa-py cannot take a VXI-11 port from the resource, so it is told to look for the port mapper there.
    explicit = re.fullmatch(r"(TCPIP\d*::[^:,]+),(\d+)(::.*)", resource)
    if explicit:
        resource, rpc.PMAP_PORT = explicit[1] + explicit[3], int(explicit[2])
    device = pyvisa.ResourceManager("@py").open_resource(
        resource, read_termination="\n", write_termination="\n", timeout=10000)
    if resource.startswith("ASRL"):
        device.baud_rate = 115200
    return device


def payload(levels, level_count):
    bits = "".join(format(level, f"0{(level_count - 1).bit_length()}b") for level in levels)
    bits += "0" * (-len(bits) % 8)
    packed = int(bits, 2).to_bytes(len(bits) // 8, "big")
    return packed + zlib.crc32(packed).to_bytes(4, "big")


def main():
    controller, analyser = connect(sys.argv[1]), connect(sys.argv[2])
    _, rows, columns, level_count = (int(field) for field in controller.query("SYSTem:CAPability?").split(",")[:4])
    pattern = payload([int(n % 3 == 0) for n in range(rows * columns)], level_count)
    controller.write_binary_values("PATTern ", pattern, datatype="B")
    assert controller.query("SYSTem:ERRor?").startswith("0,")
    assert controller.query_binary_values("PATTern?", datatype="B", container=bytes) == pattern

    analyser.write("INSTrument:SELect BASIC;:CONFigure:WAVeform;:INITiate:CONTinuous OFF")
    analyser.write("FREQuency:CENTer 12 GHz;:WAVeform:SRATe 1 MHz;SWEep:TIME 1 ms;:FORMat REAL,32")
    volts = analyser.query_binary_values("READ:WAVeform0?", datatype="f", is_big_endian=True)
    watts = sum(v * v for v in volts) / (len(volts) / 2) / 100
    print(f"{len(volts) // 2} samples, {10 * math.log10(watts) + 30:.3f} dBm")


if __name__ == "__main__":
    main()
