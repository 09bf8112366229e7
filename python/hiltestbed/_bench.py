"""A bench behind `hil serve`."""
import io
import os
import secrets
import urllib.parse
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _jobs, _tool, _values
from ._errors import InputError, warn_of
from ._http import Http
from ._runs import Floats, Run, read_archive

REQUEST_SECONDS = 3600.0
JOB_SECONDS = 7 * 86400.0
START_SECONDS = 300.0

Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Setup:
    """How the bench stands. The angles are None when they are not known, and rf when it cannot be switched."""

    theta_deg: float | None
    phi_deg: float | None
    frequency_hz: float
    rf: bool | None
    has_turntable: bool


@dataclass(frozen=True)
class Steered:
    """A designed pattern, and the levels in dB that the model predicts for it and for the nominal hologram."""

    pattern: NDArray[np.int64]
    beams_db: Floats
    nulls_db: Floats
    sidelobe_db: float | None
    nominal_pattern: NDArray[np.int64]
    nominal_beams_db: Floats
    calibrated: bool


class Bench:
    """One AP of a bench. Make it with start or connect. Angles are in degrees, and frequencies in hertz."""

    def __init__(self, http: Http, ap: int, name: str, service: _tool.Service | None = None) -> None:
        self._http = http
        self._service = service
        self.ap = ap
        self.name = name
        """What the run is called that keeps the readings of apply and read."""
        self.last_run: str | None = None
        """The id of the run that has the newest readings."""
        aps = http.call("GET", "bench")["aps"]
        if not 0 <= ap < len(aps):
            raise InputError(f"There is no AP {ap}; the bench has APs 0 to {len(aps) - 1}.")
        self.shape: tuple[int, int] = (aps[ap]["rows"], aps[ap]["columns"])
        self.elements: int = self.shape[0] * self.shape[1]
        self.highest_level: int = aps[ap]["highest_level"]
        self._pattern: NDArray[np.int64] | None = None

    def __enter__(self) -> "Bench":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Switches RF off and ends the run of apply and read. A service that start began is stopped."""
        if self._service is None:
            self._http.call("POST", "readings/end")
        else:
            self._service.stop()

    def set(self, *, theta: float | None = None, phi: float | None = None, frequency: float | None = None,
            rf: bool | None = None) -> Setup:
        """Turns the table, tunes, or switches RF. While RF is off, it goes on only for each reading."""
        body = {**_conditions(theta, phi, frequency), "rf": None if rf is None else bool(rf)}
        return Setup(**self._http.call("PUT", f"aps/{self.ap}/setup", body))

    def apply(self, pattern: ArrayLike) -> complex:
        """Latches one pattern, leaves it on, and gives its reading."""
        if np.ndim(pattern) != 1:
            raise InputError(f"apply takes one pattern of {self.elements} levels; read takes several.")
        return complex(self.read(pattern))

    def read(self, patterns: ArrayLike | None = None, *, theta: float | None = None, phi: float | None = None,
             frequency: float | None = None, port: int | None = None) -> NDArray[np.complex128]:
        """Measures each pattern now, or the last one again, and stores the readings.

        A reading is S21 from a network analyser. From any other receiver it is the root of milliwatts, with no phase.
        A radio of unknown scale gives fractions of full scale, and one with a reference channel gives phases.
        """
        patterns = self._pattern if patterns is None else patterns
        if patterns is None:
            raise InputError("No pattern has been applied yet; give one.")
        rows, shape = _values.pattern_rows(patterns, self.elements)
        body = {**_conditions(theta, phi, frequency), "patterns": rows.tolist(), "name": self.name}
        body["port"] = None if port is None else int(port)
        reply = self._http.call("POST", f"aps/{self.ap}/readings", body)
        self.last_run = reply["run_id"]
        self._pattern = rows[-1]
        return _values.complex_array(reply, shape)

    def measure(self, patterns: ArrayLike, *, theta: ArrayLike | None = None, phi: ArrayLike | None = None,
                frequency: ArrayLike | None = None, **options: Any) -> NDArray[np.complex128]:
        """As hil measure. The axes of the result are those of phi, theta, the patterns and frequency, in that order."""
        if any(isinstance(axis, str) for axis in (theta, phi, frequency)):
            raise InputError("theta, phi and frequency must be numbers or arrays here; perform takes text.")
        _, shape = _values.pattern_rows(patterns, self.elements)
        run = self.perform("measure", patterns, theta=theta, phi=phi, frequency=frequency, **options)
        shapes = [() if axis is None else np.shape(axis) for axis in (phi, theta, frequency)]
        # An IQ analyser's phases hold only within a block, which an array cannot show.
        readings = run.readings.z if run.result["has_phase"] else np.abs(run.readings.z).astype(np.complex128)
        return readings.reshape(shapes[0] + shapes[1] + shape + shapes[2])

    def perform(self, procedure: str, patterns: ArrayLike | None = None, *, name: str | None = None,
                gate: str | None = None, timeout: float = JOB_SECONDS, **options: Any) -> Run:
        """Any procedure on one surface, such as sweep or optimise, with the options of its command."""
        given = {key.replace("_", "-"): value for key, value in options.items() if value is not None}
        texts = {key: _values.option_text(value) for key, value in given.items()}
        request = {"kind": procedure, "ap": self.ap, "name": name, "gate": gate, "options": texts}
        if patterns is None:
            return self._job(request, timeout)
        rows, _ = _values.pattern_rows(patterns, self.elements)
        uploaded = self._http.upload(f"aps/{self.ap}/pattern-lists", _values.pattern_file(rows))
        return self._job({**request, "pattern_list": uploaded["id"]}, timeout)

    def calibrate(self, *, accuracy_db: float | None = None, gate: str | None = None, name: str | None = None,
                  timeout: float = JOB_SECONDS) -> Run:
        """As hil calibrate. From then on steer, predict and run use the calibration."""
        request = {"kind": "calibration", "ap": self.ap, "accuracy_db": accuracy_db, "gate": gate, "name": name}
        run = self._job(request, timeout)
        run.result.update(self._http.call("GET", f"aps/{self.ap}/calibration"))
        return run

    def run(self, *, timeout: float = JOB_SECONDS, **settings: Any) -> Run:
        """As hil run, on every AP, with the keys of POST /api/jobs such as patterns="joint"."""
        return self._job({"kind": "run", **settings}, timeout)

    def steer(self, theta: float, phi: float = 0, *, beams: ArrayLike = (), nulls: ArrayLike = (),
              sidelobes_db: float | None = None, frequency: float | None = None) -> Steered:
        """As hil steer. Further beams and nulls are pairs of theta and phi."""
        body = {"beams": [[float(theta), float(phi)], *_values.direction_pairs(beams)]}
        [best] = self._steer(body, nulls, sidelobes_db, frequency)
        return Steered(np.array(best["levels"]), np.array(best["beams_db"]), np.array(best["nulls_db"]),
                       best["sidelobe_db"], np.array(best["nominal_levels"]), np.array(best["nominal_beams_db"]),
                       best["calibrated"])

    def codebook(self, theta: ArrayLike, phi: ArrayLike = 0, *, nulls: ArrayLike = (),
                 sidelobes_db: float | None = None, frequency: float | None = None) -> NDArray[np.int64]:
        """A pattern for each direction. theta and phi are broadcast together."""
        pairs = np.stack(np.broadcast_arrays(theta, phi), axis=-1)
        found = self._steer({"codebook": _values.direction_pairs(pairs)}, nulls, sidelobes_db, frequency)
        return np.array([best["levels"] for best in found]).reshape(pairs.shape[:-1] + (self.elements,))

    def predict(self, patterns: ArrayLike, theta: ArrayLike = 0, phi: ArrayLike = 0, *,
                frequency: float | None = None) -> NDArray[np.complex128]:
        """The readings to expect from a far source. The axes are those of the directions, then of the patterns."""
        rows, shape = _values.pattern_rows(patterns, self.elements)
        pairs = np.stack(np.broadcast_arrays(theta, phi), axis=-1)
        body = {"patterns": rows.tolist(), "directions": _values.direction_pairs(pairs)}
        reply = self._http.call("POST", f"aps/{self.ap}/predict", {**body, "frequency_hz": _values.number(frequency)})
        warn_of(reply["warnings"])
        return _values.complex_array(reply, pairs.shape[:-1] + shape)

    def load_run(self, run: str = "latest") -> Run:
        """Reads a run from the service's store, and repeats its warnings."""
        # "latest" could become another run between the two requests.
        run_id = self._http.call("GET", f"runs/{urllib.parse.quote(run, safe='')}")["run"]["id"]
        report = self._http.call("GET", f"runs/{run_id}/result")
        warn_of(report["warnings"])
        archive = self._http.exchange("GET", f"runs/{run_id}/export?format=npz")
        return read_archive(io.BytesIO(archive), report["result"] or {})

    def _job(self, request: dict[str, Any], timeout: float) -> Run:
        self.last_run = _jobs.perform(self._http, request, timeout)
        return self.load_run(self.last_run)

    def _steer(self, body: dict[str, Any], nulls: ArrayLike, sidelobes_db: float | None,
               frequency: float | None) -> list[dict[str, Any]]:
        sidelobe_ceiling = _values.number(sidelobes_db)
        limits: dict[str, Any] = {"nulls": _values.direction_pairs(nulls), "sidelobes_db": sidelobe_ceiling}
        request = {**body, **limits, "frequency_hz": _values.number(frequency)}
        found: list[dict[str, Any]] = self._http.call("POST", f"aps/{self.ap}/steer", request)
        warn_of(warning for best in found for warning in best["warnings"])
        return found


def _conditions(theta: float | None, phi: float | None, frequency: float | None) -> dict[str, Any]:
    names = ("theta_deg", "phi_deg", "frequency_hz")
    return dict(zip(names, map(_values.number, (theta, phi, frequency))))


def connect(url: str = "http://127.0.0.1:8470", *, token: str | None = None, ap: int = 0,
            name: str = "from Python") -> Bench:
    """Joins a service that is running. The token defaults to the variable HIL_TOKEN."""
    return Bench(Http(url, token or os.environ.get("HIL_TOKEN"), REQUEST_SECONDS), ap, name)


def start(bench: Path, *, store: Path = "hil-runs", ap: int = 0, name: str = "from Python", seed: int | None = None,
          plugins: Sequence[Path] = (), hil: str | Sequence[str] | None = None) -> Bench:
    """Starts a service of its own on a bench file. It ends, leaving the bench safe, on close or with Python."""
    arguments = [*_tool.command(hil), "serve", os.path.abspath(bench), "--store", os.path.abspath(store)]
    arguments += [] if seed is None else ["--seed", str(seed)]
    for plugin in plugins:
        arguments += ["--plugin", os.path.abspath(plugin)]
    token = secrets.token_hex(16)
    service = _tool.Service(arguments, token, START_SECONDS)
    try:
        return Bench(Http(service.url, token, REQUEST_SECONDS), ap, name, service)
    except BaseException:
        service.stop()
        raise
