#!/usr/bin/env python3
"""Compares the history of a run of taylor-green-re1600 with a DNS table of time, energy and −dE/dt."""

import argparse
from pathlib import Path

import numpy as np


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("history", type=Path, help="history.csv of `spdg run`")
    parser.add_argument("dns", type=Path, help="a table with white space between its columns")
    arguments = parser.parse_args()
    run = np.genfromtxt(arguments.history, delimiter=",", names=True)
    time, energy, dissipation = np.loadtxt(arguments.dns, usecols=(0, 1, 2), unpack=True)

    rates = {"spdg": (run["time"], -np.gradient(run["energy"], run["time"])), "DNS": (time, dissipation)}
    for name, (times, rate) in rates.items():
        print(f"{name}: −dE/dt peaks at {rate.max():.5f} at t = {times[rate.argmax()]:.2f}")
    shared = run[run["time"] <= time[-1]]
    gap = np.abs(shared["energy"] - np.interp(shared["time"], time, energy)).max()
    print(f"the energies differ by up to {gap / energy[0]:.1%} of the start, up to t = {shared['time'][-1]:.1f}")


if __name__ == "__main__":
    main()
