"""Makes the manual's pictures again, from the commands that it shows. Every device is simulated.

    python3 docs/images/make.py

It needs Chromium, Pillow, and `hil` on the PATH or in the variable HIL_COMMAND. It takes a few minutes.
"""
import base64
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

IMAGES = Path(__file__).resolve().parent
CLIENT = IMAGES.parents[1] / "examples" / "client.py"
HIL = shlex.split(os.environ.get("HIL_COMMAND", "hil"))


def hil(folder: Path, command: str) -> str:
    """Runs a command in the folder, and returns its standard output."""
    print("hil", command, flush=True)
    return subprocess.run(HIL + command.split(), cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def save_plot(output: str, caption: str, name: str) -> None:
    """Saves the plot whose caption begins with these words, from the report that a command's output names."""
    report = Path(re.findall(r"(?m)^Report: (.+)$", output)[0]).read_text(encoding="utf-8")
    plots = re.findall(f'<img alt="{re.escape(caption)}[^"]*" src="data:image/svg\\+xml;base64,([^"]+)"', report)
    (IMAGES / name).write_bytes(base64.b64decode(plots[0]))


def save_surface_plots(folder: Path) -> None:
    hil(folder, "init")
    calibration = hil(folder, "calibrate bench.toml --out surface.cal.json")
    save_plot(calibration, "Gain of each feeder coefficient", "feeder-gain.svg")
    save_plot(calibration, "Phase of each feeder coefficient", "feeder-phase.svg")

    hil(folder, "steer surface.cal.json --theta 30 --phi 0 --null -20,0 --with-nominal --out beams.csv")
    save_plot(hil(folder, "measure bench.toml beams.csv --theta -80:80:2"), "The cut at", "three-cuts.svg")

    hil(folder, "steer surface.cal.json --theta 30 --phi 0 --out beam.csv")
    cut = hil(folder, "measure bench.toml beam.csv --theta -80:80:2 --out cut.csv")
    save_plot(cut, "The same on polar axes", "polar-cut.svg")

    save_plot(hil(folder, "optimise bench.toml --theta 20 --out best.csv"), "The search", "search.svg")

    # [simulation] is the last table of the file.
    bench = (folder / "bench.toml").read_text(encoding="utf-8")
    (folder / "resonant.toml").write_text(bench + 'resonance = "12 GHz"\n', encoding="utf-8")
    sweep = hil(folder, "sweep resonant.toml --frequency 10GHz:14GHz:20MHz")
    save_plot(sweep, "What one element adds", "resonance.svg")


def save_hall_plots(folder: Path) -> None:
    save_plot(hil(folder, "run"), "The weakest UAV", "weakest-uav.svg")
    hil(folder, "study min-rate")
    shutil.copyfile(folder / "studies" / "min-rate.svg", IMAGES / "min-rate.svg")


def save_dashboard(folder: Path) -> None:
    hil(folder, "init factory --out factory.toml")
    screenshot = folder / "dashboard.png"
    browser = ["chromium", "--headless", "--hide-scrollbars", "--window-size=1400,900"]
    browser += ["--virtual-time-budget=5000", "--timeout=15000"]  # Lets the page fetch its data and draw.
    browser += [f"--user-data-dir={folder / 'browser'}", f"--screenshot={screenshot}"]
    browser += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    if os.geteuid() == 0:
        browser.append("--no-sandbox")  # Chromium does not start as root without it.

    serve = HIL + ["serve", "factory.toml", "--port", "0", "--json"]
    with subprocess.Popen(serve, cwd=folder, stdout=subprocess.PIPE, text=True) as service:
        try:
            assert service.stdout is not None
            url = json.loads(service.stdout.readline())["url"]
            subprocess.run([sys.executable, str(CLIENT), url], check=True)
            subprocess.run(browser + [url], check=True, timeout=120)
        finally:
            service.terminate()

    # A palette keeps the file under 100 kB.
    Image.open(screenshot).convert("RGB").quantize(256).save(IMAGES / "dashboard.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        save_surface_plots(Path(scratch))
        save_hall_plots(Path(scratch))
        save_dashboard(Path(scratch))
