#!/usr/bin/env python3
"""Compares spdg with fluidsim: the error of each against a fine spectral run, and its time to 1% error."""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

# Idle BLAS threads spin for a while after a product, and would take a core from the next entry.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from spectral import PROBLEMS, Array, Outcome, Problem, solve

TARGET: float = 0.01
REPEATS: int = 7
# fluidsim's points, CFL number and de-aliasing, and spdg's settings: the fastest found for each.
ENTRIES: dict[str, tuple[int, float, float, list[str]]] = {
    "shear-layer": (80, 1.2, 1.0, ["--degree 7 --cells 16 --cfl 2.6 --stabilisation 0.8 --long-steps --implicit-stabilisation"]),
    "taylor-green-3d": (40, 5.0, 0.8, ["--degree 4 --cells 11 --cfl 10 --stabilisation 1.3 --implicit-stabilisation"]),
}
# With nothing chosen but the resolution: fluidsim's points, and spdg's degree and cells.
UNTUNED: dict[str, tuple[int, str]] = {
    "shear-layer": (120, "--degree 7 --cells 16"),
    "taylor-green-3d": (48, "--degree 4 --cells 11"),
}


def reference(problem: Problem) -> Array:
    """The fine run takes minutes, so it is kept in the build folder."""
    path = Path(__file__).resolve().parent.parent / "target" / f"{problem.preset}-{problem.reference_points}.npy"
    if not path.exists():
        print(f"computing the reference on {problem.reference_points} points an axis", flush=True)
        path.parent.mkdir(exist_ok=True)
        np.save(path, solve(problem, problem.reference_points, 1.0).field)
    return np.asarray(np.load(path))


def run_spdg(program: str, problem: Problem, settings: str) -> Outcome:
    flags = {"viscosity": problem.viscosity, "end-time": problem.end_time, "sample": problem.samples, "record-every": 0}
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "run", problem.preset, "--out", folder, *settings.split()]
        subprocess.run(command + [f"--{flag}={value}" for flag, value in flags.items()], check=True)
        field = np.load(Path(folder) / f"{problem.field}.npy")
        summary = json.loads((Path(folder) / "summary.json").read_text(encoding="utf-8"))
    return Outcome(field if problem.dimensions == 3 else field[2, 0], summary["stepping_seconds"])


def score(name: str, outcomes: list[Outcome], truth: Array) -> float:
    """Prints an entry, and returns its best time if it is accurate enough."""
    error = float(np.linalg.norm(outcomes[0].field - truth) / np.linalg.norm(truth))
    seconds = min(outcome.seconds for outcome in outcomes)
    print(f"{name:<46} {seconds:7.3f} s   L2 error {100 * error:.2f}%")
    return seconds if error <= TARGET else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("preset", choices=PROBLEMS)
    parser.add_argument("settings", nargs="*", help="other settings for spdg, each set in quotes")
    parser.add_argument("--program", default="target/release/spdg")
    arguments = parser.parse_args()
    problem = PROBLEMS[arguments.preset]
    points, cfl, dealiasing, usual = ENTRIES[problem.preset]
    plain_points, plain = UNTUNED[problem.preset]
    truth, entries = reference(problem), [plain, f"{plain} --threads 1", *(arguments.settings or usual)]

    # The solvers take turns, so that a busy spell of the machine slows both.
    rounds = [
        [
            solve(problem, points, cfl, dealiasing),
            solve(problem, plain_points, 1.0),
            *(run_spdg(arguments.program, problem, entry) for entry in entries),
        ]
        for _ in range(REPEATS)
    ]
    names = [f"fluidsim, {points} points, CFL {cfl}", f"fluidsim, {plain_points} points, its defaults"]
    names += [f"spdg {settings}" for settings in entries]
    peer, plain_peer, untuned, one_thread, *ours = (score(name, list(outcomes), truth) for name, outcomes in zip(names, zip(*rounds)))
    print(f"time to {TARGET:.0%} error, spdg / fluidsim on one thread:")
    print(f"  untuned against tuned    {untuned / peer:.2f}")
    print(f"  the same on one thread   {one_thread / peer:.2f}")
    print(f"  both untuned             {untuned / plain_peer:.2f}")
    print(f"  both tuned               {min(ours) / peer:.2f}")


if __name__ == "__main__":
    main()
