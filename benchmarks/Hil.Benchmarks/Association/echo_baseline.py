"""Runs `hil associate` and the NumPy baseline on the same halls with echoes, and judges both on the baseline's channel.

echo_baseline.py BASELINE_FOLDER DRAWS BASELINE_DRAWS HIL_COMMAND...
"""
import importlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np

FLIGHT_METRES = np.arange(0.031, 0.5, 0.062)


def write_hall(folder: Path, net: Any, room: Any, wavelength: float) -> None:
    """Writes rays.csv, and scenarios for continuous and for two-level surfaces."""
    step = 1e-5
    amplitudes, units = room.rays()
    stepped, _ = room.rays((0, step, 0))
    dopplers = np.angle(stepped / amplitudes) / (2 * np.pi * step)  # at 1 m/s
    ap, uav, antenna, _ = np.indices(amplitudes.shape)
    theta = np.degrees(np.arccos(units[..., 2]))
    phi = np.degrees(np.arctan2(units[..., 1], units[..., 0]))
    columns = [ap, uav, antenna, amplitudes.real, amplitudes.imag, theta, phi, dopplers]
    header = 'ap,uav,antenna,re,im,theta_deg,phi_deg,doppler_hz'
    rows = np.stack([column.ravel() for column in columns], 1)
    np.savetxt(folder / 'rays.csv', rows, '%.9g', ',', header=header, comments='')
    uavs = ''.join(f'[[uav]]\nantennas = {antennas.tolist()}\n' for antennas in net.ant)
    hall = f'[radio]\nwavelength = {wavelength}\n[channel]\nrays = "rays.csv"\n{uavs}'
    (folder / 'continuous.toml').write_text(hall)
    (folder / 'pin.toml').write_text(hall + '[surface]\nlevels = 2\n')


def associate(hil: list[str], scenario: Path, options: list[str]) -> tuple[Any, float]:
    command = [*hil, 'associate', str(scenario), '--json', '--repeat', '1', *options]
    result = json.loads(subprocess.run(command, check=True, capture_output=True, timeout=600).stdout)
    return (np.array(result['patterns']), np.array(result['serving'])), result['solve_seconds']


def timed(solve: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return solve(), time.perf_counter() - start


def one_draw(seed: int, hil: list[str], with_baseline: bool) -> dict[tuple[str, str], tuple[float, float, float]]:
    echoes, joint, model = map(importlib.import_module, ['echoes', 'joint', 'model'])
    net = model.hall(seed)
    room = echoes.Room(net, seed)
    still = [room.at()]
    flying = [room.at((0, metres, 0)) for metres in FLIGHT_METRES]
    design = ['--patterns', 'joint']
    tasks: list[tuple[str, str, list[str], list[Any], Callable[[], Any]]] = [
        ('Algorithm 1, still', 'continuous', [], still, lambda: model.algorithm1(room.at())),
        ('joint, still', 'continuous', design, still, lambda: joint.solve(room.at())),
        ('joint, still, two levels', 'pin', design, still, lambda: echoes.on_two_levels(room.at())),
        ('joint, held for 500 ms', 'continuous', [*design, '--hold', '500ms'], flying,
         lambda: echoes.solve_over(echoes.imagined(net, room.share, seed))),
    ]
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        write_hall(Path(folder), net, room, model.LAM)
        for name, surface, options, truth, baseline in tasks:
            solutions = {'hil': associate(hil, Path(folder) / f'{surface}.toml', options)}
            if with_baseline:
                solutions['NumPy'] = timed(baseline)
            for solver, (decision, seconds) in solutions.items():
                rates = np.mean([moment.rates(*decision) for moment in truth], 0)
                results[name, solver] = rates.min(), rates.mean(), seconds
    return results


def main() -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, sys.argv[1])
    compared = int(sys.argv[3])
    draws = [one_draw(seed, sys.argv[4:], seed < compared) for seed in range(int(sys.argv[2]))]
    print(f'| Method | hil, {len(draws)} draws | hil, first {compared} | NumPy, first {compared} | Times faster |')
    print('| --- | --- | --- | --- | --- |')
    for name in [name for name, solver in draws[0] if solver == 'hil']:
        columns = [('hil', draws), ('hil', draws[:compared]), ('NumPy', draws[:compared])]
        means = [np.mean([draw[name, solver] for draw in chosen], 0) for solver, chosen in columns if chosen]
        cells = [f'{least:.3f} / {mean:.3f} in {seconds:.2f} s' for least, mean, seconds in means]
        ratio = f'{means[2][2] / means[1][2]:.1f}' if compared else ''
        print('|', ' | '.join([name, *cells, ratio]), '|')


if __name__ == '__main__':
    main()
