"""Regenerates every reference value that `spdg verify` and the tests compare with. It needs only NumPy.

    python3 scripts/references.py [model] [stencils] [spectral]

assets/model.csv              the paper's tables, by the model in model.py
tests/reference/stencils.csv  the left blocks of its stencils for h = 1, row by row
tests/reference/spectral.csv  the flows beside it, by the solver in fourier.py
"""

import argparse
import csv
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import fourier
import model
import numpy as np
from model import DUAL, PRIMAL, Array, Cube
from numpy import cos, pi, sin

ROOT = Path(__file__).resolve().parent.parent
Rows = Iterator[Sequence[object]]

ERRORS = ["vorticity_l1", "vorticity_max", "velocity_l1", "velocity_max"]
ABC_END = 0.1
# Each flow with its grid and its steps.
SPECTRAL: dict[str, tuple[list[int], int]] = {
    "shear-layer": ([128, 128, 1], 400),
    "taylor-green-3d": ([72, 72, 72], 120),
    "forced-dye": ([128, 128, 1], 300),
    "orszag-tang": ([256, 256, 1], 400),
    "everything-3d": ([40, 40, 40], 40),
    "stratified": ([128, 128, 1], 300),
    "beta-plane": ([128, 128, 1], 200),
    "swirling-plane": ([96, 96, 1], 150),
    "rotating-3d": ([48, 48, 48], 60),
    "everything-rotating-3d": ([40, 40, 40], 40),
}
# One of the points of `spdg run --sample 5`.
POINT = [2 * pi * (index + 0.5) / 5 for index in [0, 1, 3]]


def potential(x: Array, y: Array, z: Array) -> list[Array]:
    x, y, z = 2 * pi * x, 2 * pi * y, 2 * pi * z
    return [-sin(x) * cos(y) * cos(z), 2 * cos(x) * sin(y) * cos(z), cos(x) * cos(y) * sin(z)]


def first_of_its_curl(x: Array, y: Array, z: Array) -> list[Array]:
    return [2 * pi * cos(2 * pi * x) * sin(2 * pi * y) * sin(2 * pi * z)]


def abc(x: Array, y: Array, z: Array) -> list[Array]:
    return [sin(z) + cos(y), sin(x) + cos(z), sin(y) + cos(x)]


def operator_errors(cube: Cube) -> dict[str, float]:
    stream = cube.sample(potential)
    velocity = cube.project(cube.curl(stream, DUAL)[:1], PRIMAL)
    errors = cube.errors(velocity, first_of_its_curl) + cube.errors(stream, potential)
    return dict(zip(["velocity_l1", "velocity_max", "stream_l1", "stream_max"], errors, strict=True))


def residuals(cube: Cube) -> dict[str, float]:
    """max |L Ψ − ω| of the regularised solve."""
    vorticity = cube.sample(abc)
    powers = {"residual_delta_n_plus_1": cube.degree + 1, "residual_delta_n": cube.degree}
    streams = {name: cube.solve(cube.spacing**power, 1, vorticity) for name, power in powers.items()}
    return {name: abs(cube.double_curl(stream) - vorticity).max() for name, stream in streams.items()}


def abc_errors(cube: Cube, viscosity: float, artificial: float) -> dict[str, float]:
    def exact(x: Array, y: Array, z: Array) -> list[Array]:
        return [np.exp(-viscosity * ABC_END) * component for component in abc(x, y, z)]

    vorticity = model.run(cube, cube.sample(abc), viscosity + artificial, ABC_END)
    errors = cube.errors(vorticity, exact) + cube.errors(cube.project(cube.velocity(vorticity), PRIMAL), exact)
    return dict(zip(ERRORS, errors, strict=True))


def model_rows() -> Rows:
    def rows(table: str, cube: Cube, values: dict[str, float]) -> Rows:
        return ([table, cube.degree, cube.cells, quantity, f"{value:.4e}"] for quantity, value in values.items())

    yield ["table", "degree", "cells", "quantity", "value"]
    for cube in (Cube(degree, cells, 0, 1) for degree in range(1, 6) for cells in [6, 12, 24]):
        yield from rows("operators", cube, operator_errors(cube))
    for cube in (Cube(degree, cells, -pi, 2 * pi) for degree in [1, 2] for cells in [8, 16, 24, 32]):
        yield from rows("regularisation", cube, residuals(cube))
        yield from rows("abc_inviscid", cube, abc_errors(cube, 0, 0))
        # The paper takes Re_h = 1e2 at N = 1, and 1e4 at N = 2.
        yield from rows("abc_mesh_reynolds", cube, abc_errors(cube, 0, cube.spacing / 100**cube.degree))
        yield from rows("abc_viscous", cube, abc_errors(cube, 1e-2, 0))


def stencil_rows() -> Rows:
    for degree in range(1, 4):
        for name, (left, _) in (model.stencils(degree, 1) | model.compatible_stencils(degree)).items():
            yield [name, degree, *(f"{value:.9f}" for value in left.ravel().round(9) + 0)]


def spectral_rows() -> Rows:
    yield ["flow", "quantity", "value"]
    for name, (shape, steps) in SPECTRAL.items():
        flow = fourier.Flow(ROOT / "tests" / "reference" / f"{name}.toml", shape)
        flow.advance(steps)
        yield from ([name, quantity, f"{value:.7g}"] for quantity, value in flow.measure(POINT).items())


FILES: dict[str, tuple[str, Callable[[], Rows]]] = {
    "model": ("assets/model.csv", model_rows),
    "stencils": ("tests/reference/stencils.csv", stencil_rows),
    "spectral": ("tests/reference/spectral.csv", spectral_rows),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="|".join(FILES), help="all, unless some are named")
    names = parser.parse_args().files or list(FILES)
    if unknown := set(names) - set(FILES):
        parser.error(f"unknown: {', '.join(unknown)}")
    for path, compute in (FILES[name] for name in names):
        rows = []
        for row in compute():
            print(*row, file=sys.stderr)
            rows.append(row)
        with (ROOT / path).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
