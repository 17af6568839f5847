"""Collapse on twenty-node bricks as a semidefinite program, solved by Clarabel.

It shares nothing with the solver but the mesh and the soil of a file that `slipfield field` wrote.
Run on such a file, it prints the time that it takes over the first realisations.
"""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import clarabel
import h5py
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]

SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)]
# Each node of a brick, as a node of the section's element and a value of zeta.
LAYOUT = [(node, zeta) for zeta in (-1, 0, 1) for node in range(8 if zeta else 4)]
LOCAL = np.array([(*SQUARE[node], zeta) for node, zeta in LAYOUT], float)
# Clarabel's order for a symmetric matrix, whose entries off the diagonal carry a root of two.
TRIANGLE = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)]
IDENTITY = np.array([[float(i == j)] for i, j in TRIANGLE])


def serendipity(point: Array) -> tuple[Array, Array]:
    """The twenty shape functions, and their derivatives by axis and node."""
    is_middle = LOCAL == 0
    factors = np.where(is_middle, 1 - point**2, (1 + LOCAL * point) / 2)
    slopes = np.where(is_middle, -2 * point, LOCAL / 2)
    is_corner = ~is_middle.any(axis=1)
    last = np.where(is_corner, LOCAL @ point - 2, 1)
    product = factors.prod(axis=1)
    derivatives = slopes / factors * (product * last)[:, None]
    derivatives += LOCAL * (product * is_corner)[:, None]
    return product * last, derivatives.T


@dataclass
class Bricks:
    """Points are Gauss points, eight to a brick."""

    nodes: Array
    bricks: NDArray[np.intp]
    free: NDArray[np.bool_]
    values: Array
    gradients: Array
    volumes: Array

    @classmethod
    def read(cls, file: h5py.File) -> "Bricks":
        """The base must be level."""
        plane, stations = file["mesh/nodes"][()][file["mesh/elements"][()]], file["mesh/z"][()]
        slabs = np.empty((len(stations) - 1, len(plane), len(LAYOUT), 3))
        for local, (node, zeta) in enumerate(LAYOUT):
            slabs[:, :, local, :2] = plane[:, node]
            slabs[:, :, local, 2] = (stations[:-1] + np.diff(stations) * (zeta + 1) / 2)[:, None]
        places = slabs.reshape(-1, len(LAYOUT), 3)
        nodes, numbers = np.unique(places.reshape(-1, 3).round(8), axis=0, return_inverse=True)
        at_least, at_most = np.isclose(nodes, nodes.min(0)), np.isclose(nodes, nodes.max(0))
        free = ~(at_least | (at_most & [True, False, True]))
        free[at_least[:, 1]] = False
        ends = json.loads(file.attrs["study"])["slope"]["ends"]
        for end, on_it in zip(np.broadcast_to(ends, 2), (at_least, at_most), strict=True):
            free[on_it[:, 2]] &= end == "smooth"
        shapes = [serendipity(point / np.sqrt(3)) for point in LOCAL[(LOCAL != 0).all(axis=1)]]
        values, derivatives = map(np.array, zip(*shapes, strict=True))
        jacobians = derivatives @ places[:, None]
        gradients = np.linalg.inv(jacobians) @ derivatives
        bricks = numbers.reshape(len(places), -1)
        return cls(nodes, bricks, free, values, gradients, np.linalg.det(jacobians))

    def points(self) -> Array:
        return self.values @ self.nodes[self.bricks]

    def forces(self, body: Array, pore_pressures: Array | float = 0.0) -> Array:
        """By node, from each brick's body force and each point's pore pressure."""
        by_brick = (self.volumes @ self.values)[:, :, None] * body[:, None]
        by_brick += np.einsum("bp,bpin->bni", self.volumes * pore_pressures, self.gradients)
        forces = np.zeros_like(self.nodes)
        np.add.at(forces, self.bricks, by_brick)
        return forces

    def equilibrium(self) -> sparse.csr_matrix:
        """From each point's stress to the forces at the free dofs."""
        weighted = (self.gradients * self.volumes[:, :, None, None]).reshape(-1, 3, len(LAYOUT))
        nodes = np.repeat(self.bricks, len(self.values), axis=0)
        points = np.broadcast_to(np.arange(len(nodes))[:, None], nodes.shape)
        matrix = sparse.csr_matrix((self.nodes.size, 6 * len(nodes)))
        for entry, (i, j) in enumerate(TRIANGLE):
            for force, slope in {(i, j), (j, i)}:
                shares = weighted[:, slope].ravel() / (1 if i == j else np.sqrt(2))
                places = (3 * nodes + force).ravel(), (6 * points + entry).ravel()
                matrix += sparse.csr_matrix((shares, places), matrix.shape)
        return matrix[self.free.ravel()]


def multiplier(mesh: Bricks, forces: Array, cohesion: Array, tan_friction: Array) -> float:
    """The most times the forces that the soil can carry. Its strength is by brick.

    A stress is its greatest principal value times the identity, less a matrix whose own values
    lie between zero and the diameter that Mohr's circle may have there.
    """
    unit, equilibrium = cohesion.mean(), mesh.equilibrium()
    c, tan = (np.repeat(values, len(mesh.values)) for values in (cohesion / unit, tan_friction))
    passive = np.hypot(1, tan) + tan
    count, scale = len(c), abs(equilibrium).max()
    isotropic, each = sparse.kron(sparse.identity(count), IDENTITY), sparse.identity(6 * count)
    load = forces[mesh.free][:, None] / unit
    matrix = sparse.bmat(
        [
            [-equilibrium / scale, equilibrium @ isotropic / scale, -load / scale],
            [-each, None, None],
            [each, isotropic @ sparse.diags(2 * tan * passive), None],
        ],
        format="csc",
    )
    matrix.data[abs(matrix.data) < 1e-11] = 0
    matrix.eliminate_zeros()
    limits = np.concatenate([np.zeros(len(load) + 6 * count), isotropic @ (2 * c * passive)])
    cones = [clarabel.ZeroConeT(len(load)), *[clarabel.PSDTriangleConeT(3)] * (2 * count)]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.chordal_decomposition_enable, settings.max_threads = False, False, 1
    settings.static_regularization_constant = 1e-7
    cost = np.zeros(matrix.shape[1])
    cost[-1] = -1
    solver = clarabel.DefaultSolver(
        sparse.csc_matrix((len(cost), len(cost))), cost, matrix, limits, cones, settings
    )
    solution = solver.solve()
    if "Solved" not in str(solution.status):
        raise RuntimeError(f"Clarabel ended with {solution.status}")
    return float(solution.x[-1])


def factor_of_safety(
    mesh: Bricks, forces: Array, cohesion: Array, tan_friction: Array, guess: float
) -> float:
    """By secants on the logarithms. Without friction the first step is exact."""
    factor, slope, before = np.log(guess), -1.0, None
    for _ in range(20):
        reduction = np.exp(-factor)
        margin = np.log(multiplier(mesh, forces, cohesion * reduction, tan_friction * reduction))
        if before:
            slope = (margin - before[1]) / (factor - before[0])
        before = factor, margin
        factor -= margin / slope
        if abs(margin) < 2e-4 or not tan_friction.any():
            return float(np.exp(factor))
    raise RuntimeError("the factor of safety did not settle")


def timed(path: Path, unit_weight: float) -> dict[str, float]:
    """For undrained soil: the mean FS of a file's realisations, and the median time of one."""
    with h5py.File(path) as file:
        mesh, soils = Bricks.read(file), file["field/cohesion"][()].astype(float)
    forces = mesh.forces(np.tile([0, -unit_weight, 0], (len(mesh.bricks), 1)))
    results, seconds = [], []
    for soil in soils.reshape(len(soils), -1):
        started = time.perf_counter()
        results.append(multiplier(mesh, forces, soil, 0 * soil))
        seconds.append(time.perf_counter() - started)
    return {"fs": float(np.mean(results)), "seconds": float(np.median(seconds))}


if __name__ == "__main__":
    print(json.dumps(timed(Path(sys.argv[1]), float(sys.argv[2]))))
