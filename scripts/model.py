"""A NumPy model of the published method (docs/method.md), which shares no code with spdg.

Arrays are indexed [component, x, y, z]. Operators are dense matrices along each axis, and `to` names the mesh that
one lands on.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Formula = Callable[[Array, Array, Array], Sequence[Array]]

PRIMAL, DUAL = 0, 1
CFL = 0.9


def gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def basis(degree: int, points: ArrayLike, derivative: int = 0) -> Array:
    """The Lagrange polynomials on the Gauss nodes, one row a point."""
    modes = np.linalg.inv(legendre.legvander(2 * gauss(degree + 1)[0] - 1, degree))
    values = legendre.legval(2 * np.atleast_1d(points) - 1, legendre.legder(modes, derivative))
    return np.asarray(values.T * 2**derivative)


def stencils(degree: int, spacing: float) -> dict[str, tuple[Array, Array]]:
    """The left and right blocks of the projection a and the derivative d."""
    nodes, weights = gauss(degree + 2)
    low, high, mass = nodes / 2, (nodes + 1) / 2, gauss(degree + 1)[1][:, None]

    def overlap(own: Array, source: Array, derivative: int) -> Array:
        return np.asarray(basis(degree, own, derivative).T @ (weights[:, None] / 2 * basis(degree, source)))

    def face(at: float) -> Array:
        return np.asarray(basis(degree, at).T @ basis(degree, 0.5))

    return {
        "a": (overlap(low, high, 0) / mass, overlap(high, low, 0) / mass),
        "d": ((-overlap(low, high, 1) - face(0)) / mass / spacing, (face(1) - overlap(high, low, 1)) / mass / spacing),
    }


def compatible_stencils(degree: int) -> dict[str, tuple[Array, Array]]:
    """The blocks of p and q for h = 1: the smallest with q a = p d, of which p keeps polynomials."""
    (a_left, a_right), (d_left, d_right) = stencils(degree, 1).values()
    nodes, zero = gauss(degree + 1)[0], 0 * a_left
    left, middle, right = (legendre.legvander(2 * (nodes + shift) - 1, degree) for shift in [-0.5, 0, 0.5])
    system = np.block(
        [
            [a_left, a_right, zero, zero],
            [zero, a_left, a_right, zero],
            [-d_left, -d_right, zero, left],
            [zero, -d_left, -d_right, right],
        ]
    )
    rows = np.linalg.lstsq(system.T, np.hstack([zero, zero, zero, middle]).T, rcond=1e-11)[0].T
    q_left, q_right, p_left, p_right = np.hsplit(rows, 4)
    return {"p": (p_left, p_right), "q": (q_left, q_right)}


def along(matrices: Sequence[Array], values: Array) -> Array:
    """Applies one matrix along each axis of a scalar."""
    for matrix in matrices:
        # Each product moves its axis to the end, so a full round restores the order.
        values = np.tensordot(values, matrix, (0, 1))
    return values


class Cube:
    """A periodic cube with its primal and dual meshes."""

    def __init__(self, degree: int, cells: int, origin: float, side: float) -> None:
        self.degree, self.cells, self.origin, self.spacing = degree, cells, origin, side / cells
        self.stencils = stencils(degree, self.spacing)
        self.blocks: dict[tuple[int, ...], Array] = {}
        same = np.eye(cells)
        self.matrices: dict[tuple[str, int], Array] = {}
        for name, (left, right) in self.stencils.items():
            self.matrices[name, DUAL] = np.kron(same, left) + np.kron(np.roll(same, 1, 1), right)
            self.matrices[name, PRIMAL] = np.kron(np.roll(same, -1, 1), left) + np.kron(same, right)

    def sample(self, formula: Formula, rule: int = 0) -> Array:
        """On the nodes of the primal mesh, or on `rule` Gauss points an axis of its cells."""
        within = gauss(rule or self.degree + 1)[0]
        points = self.origin + self.spacing * (np.arange(self.cells)[:, None] + within).ravel()
        return np.stack(np.broadcast_arrays(*formula(points[:, None, None], points[:, None], points)))

    def partial(self, values: Array, axis: int | None, to: int) -> Array:
        """The derivative of a scalar along `axis`; with none, its projection."""
        return along([self.matrices["d" if each == axis else "a", to] for each in range(3)], values)

    def project(self, field: Array, to: int) -> Array:
        return np.stack([self.partial(values, None, to) for values in field])

    def curl(self, field: Array, to: int) -> Array:
        return np.stack(
            [
                self.partial(field[i - 1], (i + 1) % 3, to) - self.partial(field[i - 2], (i + 2) % 3, to)
                for i in range(3)
            ]
        )

    def double_curl(self, field: Array) -> Array:
        return self.curl(self.curl(field, DUAL), PRIMAL)

    def errors(self, field: Array, exact: Formula) -> list[float]:
        """The L1 and the largest error of the first component of a primal field, on N + 2 Gauss points an axis."""
        nodes, weights = gauss(self.degree + 2)
        lift = np.kron(np.eye(self.cells), basis(self.degree, nodes))
        error = abs(along([lift] * 3, field[0]) - self.sample(exact, self.degree + 2)[0])
        return [along([np.tile(weights, self.cells)[None] * self.spacing] * 3, error).item(), error.max()]

    def block(self, wave: tuple[int, ...]) -> Array:
        """The double curl on the nodes of one cell, for a field that is one wave from cell to cell."""
        if wave not in self.blocks:
            turns = np.exp(2j * np.pi * np.array(wave) / self.cells)

            def partial(axis: int) -> Array:
                pairs = [self.stencils["d" if each == axis else "a"] for each in range(3)]
                x, y, z = (left + turn * right for (left, right), turn in zip(pairs, turns, strict=True))
                return np.kron(x, np.kron(y, z))

            x, y, z = map(partial, range(3))
            curl = np.block([[0 * x, -z, y], [z, 0 * x, -x], [-y, x, 0 * x]])
            # The way back has the same stencils, one cell to the left.
            self.blocks[wave] = curl @ curl / turns.prod()
        return self.blocks[wave]

    def solve(self, shift: float, factor: float, right: Array) -> Array:
        """(shift + factor × double curl)⁻¹ right, wave by wave, leaving out the waves that hold only round-off."""
        by_cell = right.reshape(3, *[self.cells, self.degree + 1] * 3).transpose(1, 3, 5, 0, 2, 4, 6)
        waves = np.fft.rfftn(by_cell, axes=(0, 1, 2))
        sizes = abs(waves).max(axis=(3, 4, 5, 6))
        solution = np.zeros_like(waves)
        for wave in map(tuple, np.argwhere(sizes > 1e-12 * sizes.max())):
            matrix = factor * self.block(wave) + shift * np.eye(waves[wave].size)
            solution[wave] = np.linalg.solve(matrix, waves[wave].ravel()).reshape(waves[wave].shape)
        by_cell = np.fft.irfftn(solution, [self.cells] * 3, axes=(0, 1, 2))
        return by_cell.transpose(3, 0, 4, 1, 5, 2, 6).reshape(right.shape)

    def velocity(self, vorticity: Array) -> Array:
        """u = C Ψ, where (L + δ) Ψ = ω and δ = h^(N+1)."""
        return self.curl(self.solve(self.spacing ** (self.degree + 1), 1, vorticity), DUAL)


def tableaux(order: int, published: bool = True) -> tuple[list[list[float]], list[list[float]]]:
    """The rows of the explicit and the implicit matrix. The weights are the last implicit row.

    The published pairs amplify every undamped wave. The default variant's explicit rows of third order do not.
    """
    if order == 2:
        gamma = 1 - 0.5**0.5
        return [[], [0.5 / gamma]], [[gamma], [1 - gamma, gamma]]
    gamma = 0.435866521508459
    if published:
        third, fourth = [1.437744973764015, -0.719811713009785], [0.916993298352020, 0.5]
    else:
        third, fourth = [1.243893189483364, -0.525959928729135], [0.630412558152872, 0.786580740199148]
    return (
        [[], [gamma], third, [*fourth, -0.416993298352020]],
        [[gamma], [0, gamma], [0, (1 - gamma) / 2, gamma], [0, 1.208496649176010, -0.644363170684469, gamma]],
    )


def amplification(turn: float, published: bool) -> float:
    """|R(iy)| of the third-order pair: what a step does to the size of a wave that it turns by the angle y."""
    explicit, implicit = tableaux(3, published)
    slopes: list[complex] = []
    for row in explicit:
        slopes.append(1j * turn * (1 + sum(weight * slope for weight, slope in zip(row, slopes, strict=True))))
    return abs(1 + sum(weight * slope for weight, slope in zip(implicit[-1], slopes, strict=True)))


def step(cube: Cube, start: Array, viscosity: float, dt: float) -> Array:
    """∂ω/∂t = C(u × Aω) − ν L ω, in the paper's semi-implicit Runge-Kutta form."""
    explicit, implicit = tableaux(min(cube.degree + 1, 3))
    slopes: list[Array] = []

    def moved(row: Sequence[float]) -> Array:
        return start + dt * sum(weight * slope for weight, slope in zip(row, slopes, strict=False))

    for explicit_row, implicit_row in zip(explicit, implicit, strict=True):
        vorticity = moved(explicit_row)
        slope = cube.curl(np.cross(cube.velocity(vorticity), cube.project(vorticity, DUAL), axis=0), PRIMAL)
        if viscosity:
            slope -= viscosity * cube.double_curl(moved(implicit_row))
            slope = cube.solve(1, viscosity * dt * implicit_row[-1], slope)
        slopes.append(slope)
    return moved(implicit[-1])


def run(cube: Cube, vorticity: Array, viscosity: float, end: float) -> Array:
    """The vorticity at the time `end`."""
    left = end
    while left > 0:
        dt = min(left, CFL * cube.spacing / abs(cube.velocity(vorticity)).max(axis=(1, 2, 3)).sum())
        vorticity, left = step(cube, vorticity, viscosity, dt), left - dt
    return vorticity


if __name__ == "__main__":
    print("turn   published   default")
    for angle in (0.1, 0.35, 0.7, 1.0, 2.0, 2.8):
        print(f"{angle:4}   {amplification(angle, True):9.7f}   {amplification(angle, False):9.7f}")
