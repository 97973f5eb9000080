"""Turned solids as triangles, and glTF files of them. Lengths are millimetres."""

import base64
import json

import numpy as np

SIDES = 24
# Not square to any axis, so that nothing can rely on the file's own.
TILT = np.linalg.qr([[1, 2, 3], [-4, 5, 6], [7, 8, -9]])[0]
TILT *= np.linalg.det(TILT)


def turned(*profile):
    """A closed loop of (radius, z), turned about z. A third number makes that ring a polygon of so
    many sides, whose radius is to its flats."""
    angles = 2 * np.pi * np.arange(SIDES) / SIDES
    rings = []
    for radius, z, *sides in profile:
        pitch = 2 * np.pi / sides[0] if sides else 0
        radii = radius / np.cos(angles % pitch - pitch / 2) if sides else radius
        rings.append(np.stack([radii * np.cos(angles), radii * np.sin(angles),
                               np.full(SIDES, z)], axis=1))
    triangles = []
    for low, high in zip(rings, rings[1:] + rings[:1]):
        low_next, high_next = np.roll(low, -1, axis=0), np.roll(high, -1, axis=0)
        triangles += [np.stack([low, low_next, high_next], 1), np.stack([low, high_next, high], 1)]
    triangles = np.concatenate(triangles)
    areas = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return triangles[np.linalg.norm(areas, axis=1) > 1e-9]


def rod(diameter, start, end):
    return turned((0, start), (diameter / 2, start), (diameter / 2, end), (0, end))


def ring(bore, outside, start, end, *sides):
    return turned((bore / 2, start), (outside / 2, start, *sides), (outside / 2, end, *sides),
                  (bore / 2, end))


def cap_screw(size, length):
    """Its head stands on z = 0."""
    socket, head = 0.42 * size, 0.9 * size
    return turned((0, -length), (size / 2, -length), (size / 2, 0), (head, 0), (head, size),
                  (socket, size, 6), (socket, size / 3, 6), (0, size / 3))


def block(low, high):
    corners = np.array([[(high if i >> axis & 1 else low)[axis] for axis in range(3)]
                        for i in range(8)], float)
    quads = [(0, 4, 6, 2), (1, 3, 7, 5), (0, 1, 5, 4), (2, 6, 7, 3), (0, 2, 3, 1), (4, 5, 7, 6)]
    return corners[[corner for a, b, c, d in quads for corner in ((a, b, c), (a, c, d))]]


def ball(diameter):
    return turned(*[(diameter / 2 * np.sin(angle), -diameter / 2 * np.cos(angle))
                    for angle in np.linspace(0, np.pi, 9)])


def gltf(*nodes, scale=0.001, turn=np.eye(3)):
    """Each node is (name, triangles), with a colour after it or not, or (name, [nodes])."""
    root = {key: [] for key in ("nodes", "meshes", "accessors", "bufferViews", "materials")}
    data = bytearray()

    def add_mesh(triangles, color=(0.5, 0.5, 0.5)):
        points = (triangles.reshape(-1, 3) @ turn * scale).astype("f4")
        number = len(root["meshes"])
        root["bufferViews"].append({"buffer": 0, "byteOffset": len(data),
                                    "byteLength": points.nbytes})
        data.extend(points.tobytes())
        root["accessors"].append({"bufferView": number, "componentType": 5126, "type": "VEC3",
                                  "count": len(points), "min": points.min(0).tolist(),
                                  "max": points.max(0).tolist()})
        root["materials"].append({"pbrMetallicRoughness": {"baseColorFactor": [*color, 1]}})
        root["meshes"].append({"primitives": [{"attributes": {"POSITION": number},
                                               "material": number}]})
        return number

    def add(name, content, *color):
        node = ({"children": [add(*child) for child in content]} if isinstance(content, list)
                else {"mesh": add_mesh(content, *color)})
        root["nodes"].append(node | ({"name": name} if name else {}))
        return len(root["nodes"]) - 1

    scene = {"nodes": [add(*node) for node in nodes]}
    uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
    return json.dumps(root | {"asset": {"version": "2.0"}, "scenes": [scene],
                              "buffers": [{"byteLength": len(data), "uri": uri}]})
