"""A pseudo-spectral solver of all the equations that spdg solves, which shares no code or method with it.

    ∂u/∂t = P(u × (ω + 2Ω) + J × B + (b − mean b) e + f) − α u + ν Δu        ∂ω_z/∂t gains −β (v − mean v)
    ∂B/∂t = curl(u × B) + η ΔB        ∂c/∂t = −div(u c) + κ Δc        ∂b/∂t = −div(u b) − S u·e + κ_b Δb

The box is [0, 2π] along each axis. Products are de-aliased by the two-thirds rule, and the steps are those of the
classical Runge-Kutta method with an integrating factor. Arrays are indexed [component, x, y, z].
"""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
State = dict[str, Array]

SPACE = (-3, -2, -1)
NAMES = {name: getattr(np, name) for name in ["pi", "sin", "cos", "cosh", "exp", "where"]}
# The setting that makes each field diffuse.
DIFFUSION = {
    "velocity": "viscosity",
    "magnetic": "resistivity",
    "dye": "diffusivity",
    "buoyancy": "buoyancy_diffusivity",
}


def cross(a: Array, b: Array) -> Array:
    return np.stack([a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)])


class Flow:
    """A case file whose vectors have three entries and whose expressions are valid Python too."""

    def __init__(self, path: Path, shape: Sequence[int]) -> None:
        self.case, self.shape = tomllib.loads(path.read_text(encoding="utf-8")), tuple(shape)
        self.points = np.meshgrid(*[2 * np.pi * np.arange(count) / count for count in shape], indexing="ij")
        # The last axis of a real transform is halved, and that must not be the flat one.
        counts = [np.fft.rfftfreq(shape[0], 1 / shape[0]), *[np.fft.fftfreq(count, 1 / count) for count in shape[1:]]]
        self.waves = np.stack(np.meshgrid(*counts, indexing="ij"))
        self.kept = np.all([abs(waves) < count / 3 for waves, count in zip(self.waves, shape, strict=True)], axis=0)
        self.square = (self.waves**2).sum(0)
        self.inverse_square = 1 / np.where(self.square == 0, np.inf, self.square)

        self.state = {name: self.forward(self.evaluate(field, 0)) for name, field in self.case["initial"].items()}
        if "vorticity" in self.state:
            self.state["velocity"] = self.curl(self.state.pop("vorticity")) * self.inverse_square

    def evaluate(self, field: str | list[str | float], time: float) -> Array:
        names = dict(NAMES, x=self.points[0], y=self.points[1], z=self.points[2], t=time)
        parts = field if isinstance(field, list) else [field]
        return np.stack([eval(str(part), names) + np.zeros(self.shape) for part in parts])

    def forward(self, values: Array) -> Array:
        return np.asarray(np.fft.rfftn(values, axes=SPACE[::-1], norm="forward") * self.kept)

    def back(self, modes: Array) -> Array:
        return np.fft.irfftn(modes, self.shape[::-1], axes=SPACE[::-1], norm="forward")

    def curl(self, modes: Array) -> Array:
        return cross(1j * self.waves, modes)

    def direction(self, setting: str, default: str) -> Array:
        """The unit vector along the axis that a setting names."""
        axis = "xyz".index(self.case["settings"].get(setting, default))
        return np.asarray(np.eye(3)[axis].reshape(3, 1, 1, 1))

    def slopes(self, state: State, time: float) -> State:
        """All terms but diffusion and drag."""
        settings = self.case["settings"]
        slopes: State = {}
        velocity = self.back(state["velocity"])
        spin = 2 * settings.get("rotation", 0) * self.direction("rotation_axis", "z")
        push = cross(velocity, self.back(self.curl(state["velocity"])) + spin)
        if "force" in self.case:
            push += self.evaluate(self.case["force"]["acceleration"], time)
        if "magnetic" in state:
            magnetic = self.back(state["magnetic"])
            push += cross(self.back(self.curl(state["magnetic"])), magnetic)
            slopes["magnetic"] = self.curl(self.forward(cross(velocity, magnetic)))
        for name in {"dye", "buoyancy"} & state.keys():
            slopes[name] = -1j * (self.waves * self.forward(velocity * self.back(state[name]))).sum(0, keepdims=True)
        modes = self.forward(push)
        if "buoyancy" in state:
            up = self.direction("up", "y" if self.shape[2] == 1 else "z")
            modes += state["buoyancy"] * (self.square > 0) * up
            slopes["buoyancy"] -= settings.get("stratification", 0) * (state["velocity"] * up).sum(0, keepdims=True)
        if "beta" in settings:
            vorticity_gain = -settings["beta"] * state["velocity"][1] * np.eye(3)[2].reshape(3, 1, 1, 1)
            modes += self.curl(vorticity_gain) * self.inverse_square
        slopes["velocity"] = modes - self.waves * (self.waves * modes).sum(0) * self.inverse_square
        return slopes

    def advance(self, steps: int) -> None:
        """From time zero to the end time."""
        settings = self.case["settings"]
        dt = settings["end_time"] / steps
        rates = {name: settings.get(DIFFUSION[name], 0) * self.square for name in self.state}
        rates["velocity"] += settings.get("drag", 0)
        half = {name: np.exp(-rate * dt / 2) for name, rate in rates.items()}
        for time in dt * np.arange(steps):
            now = self.state
            a = self.slopes(now, time)
            b = self.slopes({n: half[n] * (now[n] + dt / 2 * a[n]) for n in now}, time + dt / 2)
            c = self.slopes({n: half[n] * now[n] + dt / 2 * b[n] for n in now}, time + dt / 2)
            d = self.slopes({n: half[n] * (half[n] * now[n] + dt * c[n]) for n in now}, time + dt)
            self.state = {
                n: half[n] * (half[n] * (now[n] + dt / 6 * a[n]) + dt / 3 * (b[n] + c[n])) + dt / 6 * d[n] for n in now
            }

    def measure(self, point: Sequence[float]) -> dict[str, float]:
        """The means that history.csv holds, by its names, and each component of each field at `point`."""
        fields = {name: self.back(modes) for name, modes in self.state.items()}
        velocity, vorticity = fields["velocity"], self.back(self.curl(self.state["velocity"]))

        def mean(a: Array, b: Array) -> float:
            return float((a * b).sum(0).mean())

        values = {"energy": mean(velocity, velocity) / 2, "enstrophy": mean(vorticity, vorticity) / 2}
        if "magnetic" in fields:
            values["magnetic_energy"] = mean(fields["magnetic"], fields["magnetic"]) / 2
            values["cross_helicity"] = mean(velocity, fields["magnetic"])
        for name in sorted({"dye", "buoyancy"} & fields.keys()):
            values[f"{name}_variance"] = float(fields[name].var())
        if "buoyancy" in fields:
            upward = velocity * self.direction("up", "y" if self.shape[2] == 1 else "z")
            values["buoyancy_flux"] = mean(fields["buoyancy"] - fields["buoyancy"].mean(), upward)
        # A mode with kx > 0 stands for its conjugate too.
        turns = np.where(self.waves[0] > 0, 2, 1) * np.exp(1j * np.tensordot(point, self.waves, 1))
        for name, modes in self.state.items():
            suffixes = ["_x", "_y", "_z"][: 2 + int(modes[-1].any())] if len(modes) == 3 else [""]
            for suffix, component in zip(suffixes, modes, strict=False):
                values[f"at_point_{name}{suffix}"] = float((component * turns).sum().real)
        return values
