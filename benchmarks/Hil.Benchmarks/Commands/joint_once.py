"""Solves one scenario once with the NumPy baseline's joint design, as a user's script would.

joint_once.py BASELINE_FOLDER SCENARIO
"""
import importlib
import sys


def main() -> None:
    sys.path.insert(0, sys.argv[1])
    model = importlib.import_module('model')
    joint = importlib.import_module('joint')
    network = model.load(sys.argv[2])
    rates = network.rates(*joint.solve(network))
    print(rates.min(), rates.mean())


if __name__ == '__main__':
    main()
