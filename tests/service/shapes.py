"""Rounded and smooth solids, as arrays [triangle, corner, xyz] with z up."""

import numpy as np

from pictures import unit


def stl(triangles):
    records = np.zeros(len(triangles), [("n", "<f4", 3), ("v", "<f4", (3, 3)), ("a", "<u2")])
    records["v"] = triangles
    return b"x" * 80 + len(records).to_bytes(4, "little") + records.tobytes()


def grid(points):
    """The surface through an array [row, column, xyz]."""
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return np.concatenate([np.stack(t, -2).reshape(-1, 3, 3) for t in ((a, b, c), (a, c, d))])


def arc(centre, radius, start, end, facets):
    angles = np.radians(np.linspace(start, end, facets + 1))
    return (centre + radius * np.stack([np.cos(angles), np.sin(angles)], 1)).tolist()


def ring(radius, height, sides=360):
    angles = np.arange(sides + 1) % sides * 2 * np.pi / sides
    return np.stack([radius * np.cos(angles), radius * np.sin(angles), height + 0 * angles], -1)


def turned(profile, sides=96):
    """A profile of (radius, z), turned about z."""
    return grid(np.stack([ring(radius, z, sides) for radius, z in profile], 1))


def rounded_cube(radius, facets):
    """From -1 to 1."""
    rows = []
    for quarter, signs in enumerate([(1, 1), (-1, 1), (-1, -1), (1, -1)]):
        for heading in arc((0, 0), 1, 90 * quarter, 90 * quarter + 90, facets):
            profile = (arc((0, radius - 1), radius, -90, 0, facets)
                       + arc((0, 1 - radius), radius, 0, 90, facets))
            side = [[*(np.multiply(signs, 1 - radius) + np.multiply(heading, out)), z]
                    for out, z in profile]
            rows.append([(0, 0, -1), *side, (0, 0, 1)])
    return grid(np.round(rows + rows[:1], 7))


def ball(rounds):
    """8 × 4^rounds faces, no two in one plane."""
    faces = np.array([np.diag((x, y, z)) for x in (1, -1) for y in (1, -1) for z in (1, -1)], float)
    for _ in range(rounds):
        a, b, c = faces.transpose(1, 0, 2)
        ab, bc, ca = unit(a + b), unit(b + c), unit(c + a)
        faces = np.concatenate([np.stack(t, 1) for t in
                                ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))])
    return faces


def grooved_ball(rounds, depth=0.08, width=0.07):
    """A unit ball with a smooth groove round its equator."""
    faces = ball(rounds)
    return faces * (1 - depth * np.exp(-(faces[..., 2:] / width) ** 2))
