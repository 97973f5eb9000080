"""The benchmark's models: our own, generated, and the files they are sent as. Y is up."""
import json
import struct
from dataclasses import dataclass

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


def fan_cylinder(sides):
    """Its caps are fans about their centres."""
    angle = np.arange(sides) * 2 * np.pi / sides
    rings = [np.column_stack([np.cos(angle), np.full(sides, y), np.sin(angle)]) for y in (0, 1)]
    low, after = np.arange(sides), (np.arange(sides) + 1) % sides
    hub = np.full(sides, 2 * sides)
    faces = [(hub, low, after), (hub + 1, after + sides, low + sides),
             (low, low + sides, after + sides), (low, after + sides, after)]
    return Mesh(np.vstack([*rings, [0, 0, 0], [0, 1, 0]]),
                np.vstack([np.column_stack(face) for face in faces]))


def concave_polygon(corners):
    """One face, with a wavy rim."""
    angle = np.arange(corners) * 2 * np.pi / corners
    radius = 1 + 0.3 * np.sin(25 * angle)
    return Mesh(np.column_stack([radius * np.cos(angle), radius * np.sin(angle), 0 * angle]),
                np.arange(corners)[None])


def cubes(count):
    """Separate, in a lattice."""
    cube, side = cube_sphere(1), int(np.ceil(count ** (1 / 3)))
    places = 2.0 * np.column_stack(np.unravel_index(np.arange(count), (side,) * 3))
    firsts = len(cube.positions) * np.arange(count)
    return Mesh((places[:, None] + cube.positions).reshape(-1, 3),
                (firsts[:, None, None] + cube.faces).reshape(-1, 3))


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


def from_corners(floats):
    """Welds what write_triangles.c gives, and keeps the order of its vertices."""
    triples = np.frombuffer(floats, "f4").reshape(-1, 3).astype(float)
    up, corners = triples[0], triples[1:]
    if up[2]:
        corners = corners[:, [0, 2, 1]] * [1, 1, -1]
    _, first, numbers = np.unique(corners, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    faces = np.argsort(order)[numbers].reshape(-1, 3)
    return Mesh(corners[first[order]], faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def as_obj(mesh):
    lines = [f"v {x:.8g} {y:.8g} {z:.8g}\n" for x, y, z in mesh.positions.tolist()]
    lines += [f"f {' '.join(map(str, face))}\n" for face in (mesh.faces + 1).tolist()]
    return "".join(lines).encode()


def as_stl(mesh):
    """Binary, with facet normals, turned so that Z is up as it is in STL."""
    corners = (mesh.positions[:, [0, 2, 1]] * [1, -1, 1]).astype("<f4")[mesh.faces]
    facets = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")])
    facets["normal"] = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    facets["corners"] = corners
    return bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def as_ply(mesh):
    faces = np.zeros(len(mesh.faces), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, mesh.faces
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(mesh.positions)}\n"
              "property float x\nproperty float y\nproperty float z\n"
              f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n")
    return header.encode() + mesh.positions.astype("<f4").tobytes() + faces.tobytes()


def as_glb(mesh, places):
    """One mesh, and a node for each of its places."""
    points, faces = mesh.positions.astype("<f4"), mesh.faces.astype("<u4")
    data = points.tobytes() + faces.tobytes()
    text = json.dumps({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": list(range(len(places)))}],
        "nodes": [{"mesh": 0, "translation": place.tolist()} for place in places],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": len(points), "type": "VEC3"},
            {"bufferView": 0, "componentType": 5125, "count": faces.size, "type": "SCALAR",
             "byteOffset": points.nbytes}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data)}]}).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(data), b"BIN") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
