#!/usr/bin/env python3
"""Measures the automatic step on the presets: its error against a run at CFL 0.4, and its time against CFL 0.9."""

import argparse
import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# For each preset that moves and takes the automatic step, a time by which it is not yet chaotic.
TIMES: dict[str, float] = {
    "abc": 1,
    "alfven-wave": 20,
    "cavity": 1,
    "channel": 2,
    "colliding-dipoles": 4,
    "cylinder": 4,
    "cylinder-in-channel": 0.3,
    "dye-mixing": 3,
    "forced-turbulence": 5,
    "heated-cavity": 4,
    "inertial-waves": 6,
    "internal-waves": 20,
    "kolmogorov": 10,
    "lock-exchange": 2,
    "magnetic-islands": 3,
    "orszag-tang": 1,
    "rayleigh-benard": 8,
    "rising-bubble": 3,
    "rossby-waves": 8,
    "shear-layer": 8,
    "sphere": 3,
    "stratified-shear": 12,
    "taylor-green": 10,
    "taylor-green-3d": 3,
    "taylor-green-re1600": 1.5,
    "turbulence-2d": 2,
    "vortex-merger": 8,
    "vortex-ring": 1.5,
    "wing": 0.5,
    "zonal-jets": 10,
}


@dataclass(frozen=True)
class Run:
    vorticity: NDArray[np.float64]
    steps: int
    seconds: float


def run(program: str, preset: str, cfl: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        flags = {"cfl": cfl, "end-time": TIMES[preset], "sample": 64, "record-every": 0, "threads": 1, "out": folder}
        command = [program, "run", preset, *(f"--{flag}={value}" for flag, value in flags.items())]
        subprocess.run(command, check=True, capture_output=True)
        summary = json.loads((Path(folder) / "summary.json").read_text(encoding="utf-8"))
        return Run(np.load(Path(folder) / "vorticity.npy"), summary["steps"], summary["stepping_seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", default=list(TIMES))
    parser.add_argument("--program", default="target/release/spdg")
    arguments = parser.parse_args()
    print(f"{'preset':<22} {'to t':>5} {'error':>8} {'steps':>6} {'time':>6}   (the last two over those at CFL 0.9)")
    times = []
    for preset in arguments.presets:
        automatic, usual, short = (run(arguments.program, preset, cfl) for cfl in ("auto", "0.9", "0.4"))
        error = np.linalg.norm(automatic.vorticity - short.vorticity) / np.linalg.norm(short.vorticity)
        steps = automatic.steps / usual.steps
        times.append(automatic.seconds / usual.seconds)
        print(f"{preset:<22} {TIMES[preset]:>5} {error:>8.3%} {steps:>6.2f} {times[-1]:>6.2f}", flush=True)
    print(f"median time {statistics.median(times):.2f}")


if __name__ == "__main__":
    main()
