"""Hidden-line removal against a ray caster that tries every triangle."""

from collections import defaultdict

import numpy as np
import pytest

from pictures import View, box, gap, mesh, pen, unit, visible

CREASE_ANGLE = 40
SAMPLES = 1500


def creases(triangles):
    """An array [edge, end, xyz] of the edges that are clearly past the crease angle."""
    normals = unit(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]))
    faces = defaultdict(list)
    for normal, (a, b, c) in zip(normals, triangles.round(6).tolist()):
        for edge in ((a, b), (b, c), (c, a)):
            faces[tuple(sorted(map(tuple, edge)))].append(normal)
    limit = np.cos(np.radians(CREASE_ANGLE + 5))
    return np.array([edge for edge, n in faces.items() if len(n) == 2 and n[0] @ n[1] < limit])


def is_hidden(points, triangles, view):
    """Möller and Trumbore's test, from each point towards the eye."""
    corner, first, second = triangles[:, 0], *(triangles[:, k] - triangles[:, 0] for k in (1, 2))
    normal, hidden = np.cross(first, second), []
    for point in points:
        ray = unit(view.eye - point) if view.fov else view.axes[2]
        offset = point - corner
        swept = np.cross(offset, ray)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = -1 / (normal @ ray)
            u, v = (second * swept).sum(1) * share, -(first * swept).sum(1) * share
            far = (offset * normal).sum(1) * share
            hidden.append(np.any((u >= 0) & (v >= 0) & (u + v <= 1) & (far > 1e-4)))
    return np.array(hidden)


def check(daemon, triangles, view):
    """Samples creases by their length in the picture, on a model scaled to fit the unit ball."""
    triangles = triangles - (triangles.min((0, 1)) + triangles.max((0, 1))) / 2
    triangles /= np.linalg.norm(triangles, axis=-1).max()
    edges, random = creases(triangles), np.random.default_rng(1)
    lengths = np.linalg.norm(np.diff(view.project(edges), axis=1)[:, 0], axis=1)
    chosen = edges[random.choice(len(edges), SAMPLES, p=lengths / lengths.sum())]
    points = chosen[:, 0] + random.random((SAMPLES, 1)) * (chosen[:, 1] - chosen[:, 0])
    hidden = is_hidden(points, triangles, view)
    assert 0.1 < hidden.mean() < 0.9

    # A sample counts as drawn if the line goes on through it: one that only crosses does not.
    drawn = visible(view.trace(daemon, mesh(triangles), pen(crease_angle=CREASE_ANGLE)))
    places = view.project(points)
    way = unit(np.diff(view.project(chosen), axis=1)[:, 0])
    assert np.mean(gap(places[~hidden], drawn) < 1) >= 0.99
    followed = np.all([gap((places + step * way)[hidden], drawn) < 0.3 for step in (-2, 0, 2)], 0)
    assert followed.mean() <= 0.01


VIEWS = [View((3, 2, 4), height=2.1, size=1200), View((-2, 1.3, -1.7), fov=42, size=1200)]


@pytest.mark.parametrize("view", VIEWS, ids=["orthographic", "perspective"])
def test_a_heap_of_plates_and_bars(daemon, view):
    random = np.random.default_rng(2)
    sizes = random.choice([0.004, 0.1, 0.3, 0.6], (40, 3))
    check(daemon, np.concatenate([box(-size, size) @ np.linalg.qr(random.normal(size=(3, 3)))[0]
                                  + random.uniform(-1, 1, 3) for size in sizes]), view)


def read_triangles(path):
    data = path.read_bytes()
    if path.suffix == ".obj":
        rows = [line.split() for line in data.decode().splitlines() if line.strip()]
        points = np.array([row[1:4] for row in rows if row[0] == "v"], float)
        return points[[[int(word.split("/")[0]) - 1 for word in row[1:4]]
                       for row in rows if row[0] == "f"]]
    records = np.frombuffer(data, [("xyz", "<f4", (4, 3)), ("_", "<u2")], offset=84)
    return records["xyz"][:, 1:].astype(float)


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS, ids=["orthographic", "perspective"])
@pytest.mark.parametrize("name", ["stl/featuretype.STL", "obj/fandisk.obj"])
def test_cad_parts(daemon, shared_models, name, view):
    check(daemon, read_triangles(shared_models / name), view)
