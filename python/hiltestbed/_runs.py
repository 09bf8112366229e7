"""Stored runs as arrays."""
import os
import tempfile
from dataclasses import dataclass, field
from typing import Any, BinaryIO, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _tool

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Readings:
    """The readings of one phase of a run, with a row for each pattern. What is not known is NaN."""

    z: NDArray[np.complex128]
    """S21, the root of milliwatts, or a fraction of a radio's full scale.

    The loop's phases have a column for each stream, and units of their own.
    """
    levels: NDArray[np.int64]
    theta_deg: Floats
    phi_deg: Floats
    frequency_hz: Floats
    ap: Floats
    step: Floats
    port: Floats
    has_phase: Floats
    disturbance: Floats
    unix_time: Floats


@dataclass(frozen=True)
class Run:
    """One stored run."""

    id: str
    name: str
    procedure: str
    phases: dict[str, Readings] = field(repr=False)
    """By name, such as "measurement", "calibration" or "data"."""
    intervals: dict[str, Floats] = field(repr=False)
    """For the loop: time, measured_rates, predicted_rates and others, with a row for each interval."""
    result: dict[str, Any] = field(default_factory=dict, repr=False)
    """What the procedure found, as under --json. Only a run that comes from a Bench has it."""

    @property
    def readings(self) -> Readings:
        """Those that the procedure was run for, without its references and checks."""
        for name in ("measurement", "data", "calibration", "check"):
            if name in self.phases:
                return self.phases[name]
        raise KeyError(f"Run {self.id} has no such readings; its phases are {sorted(self.phases)}.")


def load_run(run: str = "latest", store: str | os.PathLike[str] = "hil-runs", *,
             hil: str | Sequence[str] | None = None) -> Run:
    """Reads a run from a store. It needs the hil command, but no service and no bench."""
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "run.npz")
        _tool.run([*_tool.command(hil), "runs", "export", "--store", os.fspath(store), "--out", path, "--", run])
        with open(path, "rb") as archive:
            return read_archive(archive, {})


def read_archive(archive: BinaryIO, result: dict[str, Any]) -> Run:
    groups: dict[str, dict[str, Any]] = {}
    with np.load(archive) as arrays:
        for key in arrays.files:
            group, name = key.split("/")
            # Unsigned levels would wrap round in 2 * levels - 1.
            groups.setdefault(group, {})[name] = arrays[key].astype(np.int64) if name == "levels" else arrays[key]
    info = groups.pop("info")
    intervals = groups.pop("intervals", {})
    known = Readings.__dataclass_fields__
    phases = {phase: Readings(**{name: columns[name] for name in known}) for phase, columns in groups.items()}
    return Run(str(info["run_id"]), str(info["name"]), str(info["procedure"]), phases, intervals, result)
