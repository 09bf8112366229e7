"""A codebook by phase search in NumPy, timed at the fewest phases that reach a given mean gain.

Usage: phase_search.py MODEL.json. CodebookBenchmark writes that file, and reads the JSON that this prints.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

PHASE_COUNTS = (4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
EQUAL_GAIN_DB = 0.01
# The quickest of these block sizes counts, since the best depends on the cache.
SCORES_PER_BLOCK = (1 << 16, 1 << 18, 1 << 20, 1 << 22)
REPEATS = 5

Search = Callable[["Model", np.ndarray, np.ndarray, np.ndarray], np.ndarray]


class Model:
    """An additive surface in single precision: a reading is leakage + gain * sum(g * a(level) * (I + K) h)."""

    def __init__(self, path: Path) -> None:
        data = json.loads(path.read_text())

        def complex_array(name: str) -> np.ndarray:
            return np.array(data[name], dtype=np.float32).view(np.complex64)[..., 0]

        self.kx = np.array(data["kx"], dtype=np.float32)
        self.ky = np.array(data["ky"], dtype=np.float32)
        self.u = np.array(data["u"], dtype=np.float32)
        self.v = np.array(data["v"], dtype=np.float32)
        self.gains = complex_array("gains")
        self.leakages = complex_array("leakages")
        self.coupled = complex_array("coupled") if data["coupled"] else None
        self.responses = complex_array("responses")
        self.parts = self.responses.view(np.float32).reshape(*self.responses.shape, 2)
        self.target_db = data["target_db"]

    def incident(self) -> np.ndarray:
        """The wave at each element for each beam, from one phasor per column and one per row."""
        along_x = np.exp(1j * np.outer(self.kx, self.u))
        along_y = np.exp(1j * np.outer(self.ky, self.v)) * self.gains
        waves = (along_y[:, None, :] * along_x[None, :, :]).reshape(-1, len(self.u))
        return waves if self.coupled is None else self.coupled @ waves

    def mean_db(self, levels: np.ndarray) -> float:
        chosen = np.take_along_axis(self.responses, levels.astype(int), axis=1)
        readings = self.leakages + (chosen * self.incident()).sum(axis=0)
        return float(np.mean(20 * np.log10(np.abs(readings))))


def two_levels(model: Model, waves: np.ndarray, leakages: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """With two levels, the reach along a phase is a sum of magnitudes, and half of the phases give all."""
    steps = waves * (model.responses[:, 1] - model.responses[:, 0])[:, None]
    centres = leakages + model.responses.mean(axis=1) @ waves
    half = turns[: len(turns) // 2]
    scores = steps.view(np.float32).reshape(-1, 2) @ np.stack([half.real, -half.imag])
    spread = np.abs(scores, out=scores).reshape(len(waves), -1).sum(axis=0).reshape(-1, len(half)) / 2
    reach = np.tile(spread, 2) + np.outer(centres, turns).real
    return (steps * turns[reach.argmax(axis=1)]).real > 0


def any_levels(model: Model, waves: np.ndarray, leakages: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Each element takes the level that adds most along a phase, and the phase that reaches farthest wins."""

    def scores(turned: np.ndarray) -> np.ndarray:
        return model.parts @ np.stack([turned.real, -turned.imag], axis=1)

    turned = (waves[:, :, None] * turns).reshape(len(waves), -1)
    reach = scores(turned).max(axis=1).sum(axis=0).reshape(-1, len(turns)) + np.outer(leakages, turns).real
    return scores(waves * turns[reach.argmax(axis=1)]).argmax(axis=1)


def codebook(model: Model, search: Search, phases: int, scores_per_block: int) -> np.ndarray:
    """The level of each element for each beam."""
    turns = np.exp(2j * np.pi * np.arange(phases) / phases).astype(np.complex64)
    waves = model.incident()
    size = max(1, scores_per_block // (phases * model.responses.size))
    blocks = [slice(start, start + size) for start in range(0, waves.shape[1], size)]
    return np.hstack([search(model, waves[:, block], model.leakages[block], turns) for block in blocks])


def seconds(model: Model, search: Search, phases: int, scores_per_block: int) -> float:
    start = time.perf_counter()
    codebook(model, search, phases, scores_per_block)
    return time.perf_counter() - start


def least_seconds(model: Model, search: Search, phases: int) -> float:
    return min(seconds(model, search, phases, size) for size in SCORES_PER_BLOCK for _ in range(REPEATS))


def main() -> None:
    model = Model(Path(sys.argv[1]))
    for phases in PHASE_COUNTS:
        mean_db = model.mean_db(codebook(model, any_levels, phases, SCORES_PER_BLOCK[1]))
        if mean_db >= model.target_db - EQUAL_GAIN_DB:
            break
    result = {"phases": phases, "mean_db": mean_db, "seconds": least_seconds(model, any_levels, phases)}
    if model.responses.shape[1] == 2:
        assert abs(model.mean_db(codebook(model, two_levels, phases, SCORES_PER_BLOCK[1])) - mean_db) < EQUAL_GAIN_DB
        result["two_level_seconds"] = least_seconds(model, two_levels, phases)
    print(json.dumps(result))


if __name__ == "__main__":
    main()
