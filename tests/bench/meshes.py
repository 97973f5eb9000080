"""The benchmark's models: our own, generated, and the files they are sent as. Y is up."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass
class Mesh:
    positions: np.ndarray  # (vertices, 3)
    faces: np.ndarray  # (triangles, 3), counter-clockwise from outside


def unit(vectors):
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def triangulate(grid):
    """Two triangles for each cell of a 2D array of vertex numbers."""
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def cube_sphere(cells):
    """A welded unit sphere of 12 * cells**2 triangles of about one size."""
    side = np.arange(cells + 1)
    u, v = np.meshgrid(side, side, indexing="ij")
    top = np.stack([u, v, np.full_like(u, cells)], axis=-1)
    bottom = np.stack([v, u, np.zeros_like(u)], axis=-1)
    lattice = np.array([np.roll(face, axis, -1) for face in (top, bottom) for axis in range(3)])
    keys = lattice @ (cells + 1) ** np.arange(3)
    _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    points = np.tan((lattice.reshape(-1, 3)[first] / cells - 0.5) * np.pi / 2)
    faces = [triangulate(grid) for grid in numbers.reshape(keys.shape)]
    return Mesh(unit(points), np.concatenate(faces))


def scan(cells=76):
    """A lumpy creature with a scanner's noise; by default as large as the Stanford bunny."""
    random = np.random.default_rng(1)
    sphere = cube_sphere(cells)
    directions = unit(sphere.positions + random.normal(0, 0.12 / cells, sphere.positions.shape))
    radius = np.ones(len(directions))
    limbs = [((-0.8, 0.6, 0.2), 0.55, 9), ((-0.3, 1, 0.35), 0.75, 60), ((-0.2, 1, -0.3), 0.7, 60),
             ((1, -0.1, 0), 0.3, 40), ((-0.6, -0.7, 0.5), 0.4, 30), ((0.4, -0.6, 0.8), 0.35, 14),
             ((-0.6, -0.7, -0.5), 0.4, 30), ((0.4, -0.6, -0.8), 0.35, 14)]
    for axis, length, sharpness in limbs:
        radius += length * np.exp(sharpness * (directions @ unit(np.array(axis)) - 1))
    for frequency in np.geomspace(4, 50, 24):
        phase = frequency * directions @ unit(random.normal(size=3)) + random.uniform(0, 7)
        radius += 0.07 / frequency * np.sin(phase)
    radius += random.normal(0, 0.02 / cells, len(radius))
    # Scanners write their patches in no useful order.
    patches = np.array_split(sphere.faces, len(sphere.faces) // 4)
    faces = np.concatenate([patches[i] for i in random.permutation(len(patches))])
    return Mesh(directions * radius[:, None], faces)


def part():
    """A toothed pulley with flat faces, bores and chamfers, as large as the fandisk."""
    teeth, steps = 24, 384
    # Radius, height, and how far the teeth stand out there.
    profile = np.array([
        (0.22, 0, 0), (0.86, 0, 0.14), (0.86, 0.3, 0.14), (0.76, 0.3, 0), (0.76, 0.62, 0),
        (0.8, 0.66, 0), (0.8, 0.74, 0), (0.66, 0.74, 0), (0.66, 0.5, 0), (0.44, 0.5, 0),
        (0.4, 0.54, 0), (0.4, 1.16, 0), (0.36, 1.2, 0), (0.28, 1.2, 0), (0.28, 1.05, 0),
        (0.22, 1.05, 0), (0.22, 0.5, 0)])
    angle = np.arange(steps) * 2 * np.pi / steps
    tooth = np.interp(np.arange(steps) % (steps // teeth), [0, 3, 8, 11], [0, 1, 1, 0])
    radius = profile[:, :1] + profile[:, 2:] * tooth
    height = np.broadcast_to(profile[:, 1:2], radius.shape)
    positions = np.stack([radius * np.cos(angle), height, radius * np.sin(angle)], axis=-1)
    grid = np.pad(np.arange(radius.size).reshape(radius.shape), ((0, 1), (0, 1)), mode="wrap")
    return Mesh(positions.reshape(-1, 3), triangulate(grid))


def creased(mesh, degrees=40):
    """Splits vertices at creases. Gives (vertices, 6) positions and normals, and faces."""
    corners = mesh.positions[mesh.faces]
    weighted = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    face_normals = unit(weighted)
    vertex = mesh.faces.ravel()
    by_vertex = np.argsort(vertex)
    valence = np.bincount(vertex)
    start = np.cumsum(valence) - valence
    normals = np.zeros((len(vertex), 3))
    for turn in range(valence.max()):
        corner = np.flatnonzero(valence[vertex] > turn)
        other = by_vertex[start[vertex[corner]] + turn] // 3
        cosine = np.sum(face_normals[corner // 3] * face_normals[other], axis=1)
        normals[corner] += weighted[other] * (cosine > np.cos(np.radians(degrees)))[:, None]
    table = np.column_stack([vertex, unit(normals).round(4)])
    rows, numbers = np.unique(table, axis=0, return_inverse=True)
    return np.hstack([mesh.positions[rows[:, 0].astype(int)], rows[:, 1:]]), numbers.reshape(-1, 3)


def read_obj(path):
    """Enough of OBJ for a file of triangles."""
    rows = [line.split() for line in Path(path).read_text().splitlines() if line.strip()]
    positions = [[float(word) for word in row[1:4]] for row in rows if row[0] == "v"]
    faces = [[int(word.split("/")[0]) - 1 for word in row[1:]] for row in rows if row[0] == "f"]
    used, numbers = np.unique(faces, return_inverse=True)
    return Mesh(np.array(positions)[used], numbers.reshape(-1, 3))


def as_obj(mesh):
    lines = [f"v {x:.6f} {y:.6f} {z:.6f}\n" for x, y, z in mesh.positions.tolist()]
    lines += [f"f {a} {b} {c}\n" for a, b, c in (mesh.faces + 1).tolist()]
    return "".join(lines).encode()


def as_stl(mesh):
    """Binary, with facet normals, turned so that Z is up as it is in STL."""
    corners = (mesh.positions[:, [0, 2, 1]] * [1, -1, 1]).astype("<f4")[mesh.faces]
    facets = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")])
    facets["normal"] = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    facets["corners"] = corners
    return bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def unseen(mesh, number):
    """The same shape at another size, so that no cache knows the file or its geometry."""
    return Mesh(mesh.positions * (1 + (number + 1) / 100), mesh.faces)
