"""Reference solutions and timings from the pseudo-spectral code fluidsim."""

import contextlib
import io
import os
import tempfile
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Problem:
    """A preset on [0, 2π] along each axis, and the field by which solvers are compared."""

    preset: str
    dimensions: int
    viscosity: float
    end_time: float
    field: str
    samples: int
    reference_points: int


PROBLEMS: dict[str, Problem] = {
    problem.preset: problem
    for problem in [
        Problem("shear-layer", 2, 1e-3, 8.0, "vorticity", 128, 512),
        Problem("taylor-green-3d", 3, 1e-2, 6.0, "velocity", 32, 96),
    ]
}


@dataclass(frozen=True)
class Outcome:
    """The final field at the centres of a uniform grid, and the seconds that stepping took."""

    field: Array
    seconds: float


def at_centres(values: Array, samples: int) -> Array:
    """Sums the Fourier series of periodic grid values at the centres of `samples` cells an axis."""
    points = values.shape[0]
    waves = np.exp(2j * np.pi * np.outer((np.arange(samples) + 0.5) / samples, np.fft.fftfreq(points) * points))
    series = np.fft.fftn(values, norm="forward")
    for _ in range(values.ndim):
        # Each contraction moves its axis to the end, so a full round restores the order.
        series = np.tensordot(series, waves, (0, 1))
    return np.asarray(series.real)


def simulation(problem: Problem, points: int, cfl: float, dealiasing: float) -> Any:
    """fluidsim at time zero, on one thread, which is its fastest at these sizes."""
    scratch = tempfile.gettempdir()
    os.environ.update(OMP_NUM_THREADS="1", MPLBACKEND="agg", FLUIDSIM_PATH=scratch, FLUIDDYN_PATH_SCRATCH=scratch)
    with contextlib.redirect_stdout(io.StringIO()):
        import fluidsim

        solver = fluidsim.import_simul_class_from_key(f"ns{problem.dimensions}d")
        options = solver.create_default_params()
        options.nu_2 = problem.viscosity
        options.init_fields.type = "in_script"
        options.output.HAS_TO_SAVE = False
        options.oper.type_fft = f"fft{problem.dimensions}d.with_pyfftw"
        options.oper.coef_dealiasing = dealiasing
        options.time_stepping.cfl_coef = cfl
        options.time_stepping.deltat_max = problem.end_time
        for axis in "xyz"[: problem.dimensions]:
            setattr(options.oper, f"n{axis}", points)
            setattr(options.oper, f"L{axis}", 2 * np.pi)
        flow = solver(options)

    grid = 2 * np.pi / points * np.indices([points] * problem.dimensions)
    if problem.dimensions == 2:
        (y, x), beta = grid, np.pi / 15
        side = np.where(y <= np.pi, -1.0, 1.0)
        vorticity = 0.05 * np.cos(x) + side / beta / np.cosh((y - np.pi - side * np.pi / 2) / beta) ** 2
        flow.state.init_from_rotfft(flow.oper.fft(vorticity))
    else:
        (_, sin_y, sin_x), (cos_z, cos_y, cos_x) = np.sin(grid), np.cos(grid)
        u, v = sin_x * cos_y * cos_z, -cos_x * sin_y * cos_z
        flow.state.init_from_vxvyvzfft(flow.oper.fft(u), flow.oper.fft(v), flow.oper.fft(np.zeros_like(u)))
    flow.oper.dealiasing(flow.state.state_spect)
    flow.state.statephys_from_statespect()
    return flow


def solve(problem: Problem, points: int, cfl: float, dealiasing: float = 2 / 3) -> Outcome:
    """Steps to exactly the end time, without fluidsim's output hooks."""
    flow = simulation(problem, points, cfl, dealiasing)
    clock, left = flow.time_stepping, problem.end_time
    started = time.perf_counter()
    while left > 0:
        clock.compute_time_increment_CLF()
        clock.deltat = min(left, clock.deltat)
        clock.one_time_step_computation()
        left -= clock.deltat
    seconds = time.perf_counter() - started
    names = ["rot"] if problem.dimensions == 2 else ["vx", "vy", "vz"]
    field = [at_centres(flow.state.state_phys.get_var(name), problem.samples) for name in names]
    return Outcome(np.squeeze(field), seconds)
