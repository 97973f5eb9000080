"""Replays a manual's plan on the model's triangles, with FCL, and says what is wrong with it.

A move is free if no overlap grows past its seated depth by more than the mesh's own error, or for a
screw, a nut or an insert, by more than the height of a thread.
"""

import collections
import functools
import subprocess

import numpy as np
import pytest

from harness import BINARY, environment

MESH_ERROR = 0.01  # of the smaller part's diagonal
THREAD = 0.1  # of the width of a head or a nut
THREADED = ("screw", "nut", "insert")


@functools.cache
def tool(name):
    target = f"tests/checker/{name}"
    built = subprocess.run(["ninja", "-C", BINARY.parent, target], capture_output=True, check=False)
    if b"unknown target" in built.stderr:
        pytest.skip("FCL is not installed")
    assert built.returncode == 0, built.stdout
    return BINARY.parent / target


def read_parts(model, file):
    """{path: array [triangle, corner, xyz]} of a Path or of "gearbox"; `file` gets them too."""
    with file.open("wb") as out, open("/dev/null" if model == "gearbox" else model, "rb") as source:
        subprocess.run([tool("write_parts"), str(model)], stdin=source, stdout=out, check=True,
                       env=environment({"INKPOT_MODULE_DIR": BINARY.parent}))
    parts = {}
    with file.open("rb") as written:
        while path := written.readline():
            corners = np.frombuffer(written.read(72 * int(written.readline())))
            parts[path.decode()[:-1]] = corners.reshape(-1, 3, 3)
    return parts


def crossings(triangles, origins, ways):
    """By ray, the distance to the nearest triangle (Möller and Trumbore); inf if it meets none."""
    a, u, v = triangles[:, 0], triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    nearest = []
    for origin, way in zip(origins, ways):
        p, q = np.cross(way, v), np.cross(origin - a, u)
        with np.errstate(all="ignore"):
            s, t, far = np.array([((origin - a) * p).sum(1), q @ way, (v * q).sum(1)]) / (
                u * p).sum(1)
            nearest.append(far[(s >= 0) & (t >= 0) & (s + t <= 1) & (far > 0)].min(initial=np.inf))
    return np.array(nearest)


class Replay:
    def __init__(self, model, reply, folder):
        self.file = folder / "parts"
        parts = read_parts(model, self.file)
        self.numbers = {path: number for number, path in enumerate(parts)}
        self.parts = {path: triangles for path, triangles in parts.items() if len(triangles)}
        self.boxes = {path: np.array([triangles.min((0, 1)), triangles.max((0, 1))])
                      for path, triangles in self.parts.items()}
        self.reply = reply
        self.kinds = {path: item["kind"] for item in reply["items"] for piece in item["pieces"]
                      for path in self.parts if path == piece or path.startswith(piece + "/")}

    def miscounted(self):
        """The parts that are not added exactly once, or that never reach the product."""
        added = collections.Counter(path for each in self.reply["apart"] for path in each["parts"])
        holder = dict.fromkeys(added)
        for step in self.reply["steps"]:
            assert set(step["onto"]) == {path for path, name in holder.items()
                                         if name == (step["assembly"] or "")}
            for path in step["moved"]:
                added[path] += holder.get(path) in (None, "", step["assembly"])
                holder[path] = step["assembly"] or ""
        return [path for path in self.parts if added[path] != 1 or holder[path]]

    def moves(self):
        """Each with its step and the parts that are there, of the copy that is shown."""
        there = collections.defaultdict(list)
        for step in self.reply["steps"]:
            for move in step["moves"]:
                yield step, move, list(there[step["assembly"]])
                there[step["assembly"]] += move["parts"]

    def stretch(self, moving, fixed, start, way, length):
        """The part of a leg along which two parts' boxes overlap, or None."""
        low = self.boxes[fixed][0] - self.boxes[moving][1] - start
        high = self.boxes[fixed][1] - self.boxes[moving][0] - start
        ends = np.sort(np.array([low, high]) / np.where(abs(way) < 1e-12, 1e-12, way), 0)
        near, far = max(ends[0].max(), 0), min(ends[1].min(), length)
        return (start + near * way, start + far * way) if near < far else None

    def allowance(self, *pair):
        sizes = {path: np.diff(self.boxes[path], axis=0)[0] for path in pair}
        threads = [THREAD * np.median(sizes[p]) for p in pair if self.kinds.get(p) in THREADED]
        return MESH_ERROR * min(map(np.linalg.norm, sizes.values())) + max(threads, default=0)

    def collision(self, depth, move, there):
        start = np.zeros(3)
        for leg in reversed(move["legs"]):
            way = np.array(leg["from"], float)
            length = np.inf if leg is move["legs"][0] else leg["distance"]
            for moving in move["parts"]:
                for fixed in there:
                    if not (ends := self.stretch(moving, fixed, start, way, length)):
                        continue
                    seated = depth(moving, fixed, np.zeros(3), np.zeros(3), 0)
                    swept = depth(moving, fixed, *ends, 24)
                    if swept > 1.1 * seated + self.allowance(moving, fixed):
                        return f"{moving} goes {swept:.3g} into {fixed}, seated {seated:.3g}"
            start = start + leg["distance"] * way
        return None

    def collisions(self):
        """(step, move, what happens) for each move that is not free."""
        with subprocess.Popen([tool("overlap"), self.file], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, text=True) as fcl:
            def depth(moving, fixed, start, end, steps):
                print(self.numbers[moving], self.numbers[fixed], *start, *end, steps,
                      file=fcl.stdin, flush=True)
                return float(fcl.stdout.readline())
            return [(step, move, what) for step, move, there in self.moves()
                    if (what := self.collision(depth, move, there))]

    def clamped_by(self, move):
        """The parts that lie closely all round a screw's shank, somewhere along it."""
        way = np.array(move["legs"][-1]["from"], float)
        points = np.concatenate([self.parts[path] for path in move["parts"]]).reshape(-1, 3)
        u = np.cross(way, np.eye(3)[abs(way).argmin()])
        u /= np.linalg.norm(u)
        frame = np.array([u, np.cross(way, u), way])
        local = points @ frame.T
        low, high = local.min(0), local.max(0)
        radii = np.hypot(*(local - (low + high) / 2).T[:2])
        radius = radii[local[:, 2] < low[2] + 0.4 * (high[2] - low[2])].max()
        head = local[radii > 1.2 * radius, 2].min(initial=high[2])
        stations = np.array([[*(low + high)[:2] / 2, z]
                             for z in np.linspace(low[2], head, 14)[1:-1]]) @ frame
        ways = [np.cos(a) * frame[0] + np.sin(a) * frame[1] for a in 0.1 + np.arange(6) * np.pi / 3]
        reach = np.array([stations.min(0) - 2 * radius, stations.max(0) + 2 * radius])
        for path, triangles in self.parts.items():
            near = triangles[((triangles.max(1) > reach[0]) & (triangles.min(1) < reach[1])).all(1)]
            if len(near) and path not in move["parts"] and any(
                    (crossings(near, [at] * 6, ways) < 1.3 * radius).all() for at in stations):
                yield path

    def early_screws(self):
        """(screw, part) for each part but a nut or a washer that comes after a screw through it."""
        apart = {path for each in self.reply["apart"] for path in each["parts"]}
        return [(move["parts"][0], path) for _, move, there in self.moves()
                if move["legs"] and all(self.kinds.get(p) == "screw" for p in move["parts"])
                for path in self.clamped_by(move)
                if path not in there and path not in apart
                and self.kinds.get(path) not in ("nut", "washer")]
