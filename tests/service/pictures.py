"""What a picture should hold, worked out from geometry, and ways to measure what it does hold."""

import re
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np

PRESETS = ["toon", "cartoon", "technical", "hatch", "etching", "sketch", "painting", "lineart",
           "blueprint", "manual", "phong", "gouraud", "flat", "studio"]
KINDS = ["silhouette", "crease", "boundary", "material", "marked", "intersection"]
OPTIONAL_KINDS = ["form", "tangent", "section"]
SVG = "{http://www.w3.org/2000/svg}"
NO_LINES = {"method": "none"}
# Black on white, so that darkness is coverage.
SHADOW = {"shading": "unlit", "color": "black", "background": "white", "lines": NO_LINES}
UNLIT = {"shading": "unlit", "background": "white", "lines": NO_LINES}
FINE_SPHERE = {"builtin": "sphere", "tessellation": {"segments": 48}}


def unit(vectors):
    vectors = np.asarray(vectors, float)
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def dot(a, b):
    return np.sum(np.asarray(a) * b, axis=-1, keepdims=True)


@dataclass
class View:
    """A camera with nothing left to the program's choice: orthographic unless it has a fov."""

    eye: tuple = (0, 0, 5)
    target: tuple = (0, 0, 0)
    up: tuple = (0, 1, 0)
    height: float = 2.5
    fov: float = None
    size: int = 200

    @property
    def camera(self):
        lens = {"fov": self.fov} if self.fov else {"height": self.height}
        places = {key: [float(x) for x in getattr(self, key)] for key in ("eye", "target", "up")}
        return places | lens | {"projection": "perspective" if self.fov else "orthographic"}

    @property
    def axes(self):
        """Rows: right, up, and towards the viewer."""
        back = unit(np.subtract(self.eye, self.target))
        right = unit(np.cross(self.up, back))
        return np.array([right, np.cross(back, right), back])

    @property
    def scale(self):
        """Pixels a unit; in perspective, at a distance of 1."""
        return self.size / (2 * np.tan(np.radians(self.fov) / 2) if self.fov else self.height)

    def project(self, points):
        """Pixel coordinates: x to the right and y down, from the picture's top left corner."""
        seen = (np.asarray(points, float) - self.eye) @ self.axes.T
        flat = seen[..., :2] / -seen[..., 2:] if self.fov else seen[..., :2]
        return self.size / 2 + flat * (self.scale, -self.scale)

    def rays(self):
        """The origin and direction of the ray through each pixel's centre."""
        right, up, back = self.axes
        steps = (np.arange(self.size) + 0.5 - self.size / 2) / self.scale
        across = steps[None, :, None] * right - steps[:, None, None] * up
        if self.fov:
            return self.eye + 0 * across, unit(across - back)
        return self.eye + across, 0 * across - back

    def on_sphere(self):
        """For the unit sphere: each pixel's normal (also its position), v, and a mask that keeps
        clear of the outline."""
        origin, direction = self.rays()
        along = dot(origin, direction)
        reach = np.sqrt(np.maximum(along ** 2 - dot(origin, origin) + 1, 0))
        return unit(origin - (along + reach) * direction), -direction, reach[..., 0] > 0.35

    def on_wall(self):
        """Where each pixel's ray meets the plane z = 0, and v there."""
        origin, direction = self.rays()
        return origin - direction * origin[..., 2:] / direction[..., 2:], -direction

    def job(self, model, style, **output):
        return {"model": model, "camera": self.camera, "style": style,
                "output": {"width": self.size, "height": self.size} | output}

    def draw(self, daemon, model, style, **output):
        return daemon.pixels(self.job(model, style, **output))

    def trace(self, daemon, model, style):
        return svg_paths(daemon.render(self.job(model, style, format="svg")).expect(200).body)


def pen(**lines):
    """Plain black strokes of every kind on white, and no shading. Only sharp edges are creases."""
    plain = {"method": "geometry", "width": 2, "color": "black", "taper": 0, "wobble": 0,
             "hidden": "none", "crease_angle": 30} | dict.fromkeys(KINDS, True)
    plain |= {"form": False, "crease": {"rounded": False}}
    return {"preset": "lineart", "shading": "none", "background": "white", "lines": plain | lines}


# ---- models ----

def mesh(triangles, **more):
    """An inline mesh of an array [triangle, corner, xyz]."""
    return {"mesh": {"positions": np.reshape(triangles, (-1, 3)).tolist()} | more}


def quad(corner, along, up):
    """Two triangles that face along × up."""
    a, b, d = np.array(corner, float), np.add(corner, along), np.add(corner, up)
    return np.array([[a, b, b + up], [a, b + up, d]])


def box(low=(-1, -1, -1), high=(1, 1, 1)):
    x, y, z = np.diag(np.subtract(high, low))
    near = [quad(low, b, a) for a, b in ((x, y), (y, z), (z, x))]
    return np.concatenate(near + [quad(high, -a, -b) for a, b in ((x, y), (y, z), (z, x))])


def globe():
    """A closed, finely faceted ball, wound outwards."""
    cube = box()
    for _ in range(3):
        a, b, c = cube.transpose(1, 0, 2)
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        cube = np.concatenate([np.stack(t, 1) for t in
                               ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))])
    return unit(cube)


SQUARE = quad((-1, -1, 0), (2, 0, 0), (0, 2, 0))
SQUARE_WITH_UVS = mesh(SQUARE, uvs=((SQUARE[..., :2] + 1) / 2).reshape(-1, 2).tolist())


def placed(model, translate, scale=1, **more):
    model = {"builtin": model} if isinstance(model, str) else model
    return model | {"transform": {"translate": list(translate), "scale": scale}} | more


# ---- pixels ----

def ink(pixels):
    """Darkness in 0..1."""
    return 1 - pixels[..., :3].mean(axis=-1) / 255


def at(pixels, point):
    return pixels[int(point[1]), int(point[0])]


def extent(mask):
    """Left, top, right and bottom of the true pixels, on the pixels' edges."""
    rows, columns = np.nonzero(mask)
    return np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1])


def centroid(weights):
    rows, columns = np.indices(weights.shape) + 0.5
    return np.array([np.sum(columns * weights), np.sum(rows * weights)]) / np.sum(weights)


def neighbours(values):
    """[dy, dx] shifted copies for a 3 × 3 filter, clamped at the border."""
    padded = np.pad(values, [(1, 1), (1, 1)] + [(0, 0)] * (values.ndim - 2), mode="edge")
    height, width = values.shape[:2]
    return np.array([[padded[y:y + height, x:x + width] for x in range(3)] for y in range(3)])


def steady(values, reach=2):
    """Pixels with no change of `values` within `reach`."""
    same = np.all(neighbours(values) == values, axis=(0, 1))
    same = same.reshape(*same.shape[:2], -1).all(axis=-1)
    for _ in range(reach - 1):
        same = neighbours(same).all(axis=(0, 1))
    return same


def assert_colors(pixels, expected, mask=..., within=2):
    """`expected` is in 0..1 and is clamped; `within` is in 255ths."""
    expected = np.broadcast_to(255 * np.clip(expected, 0, 1), pixels[..., :3].shape)
    error = np.abs(pixels[..., :3] - expected)[mask]
    assert error.size > 0
    assert error.max() <= within, f"{np.mean(error > within):.1%} are off, by up to {error.max()}"


def assert_alike(a, b, share=0.002):
    """All but `share` of the pixels agree, give or take the smoothing of an edge."""
    assert np.mean(np.abs(a - b).max(axis=-1) > 48) <= share


# ---- paths ----

def path_points(path):
    """The points of one subpath's data, with each arc in steps that sag by 0.02 px at most."""
    points = []
    for command in re.split("[LA]", path):
        *arc, x, y = map(float, re.findall(r"-?[\d.]+", command))
        if arc and (chord := complex(x, y) - points[-1]):
            radius, start = arc[0], points[-1]
            sweep = 2 * np.arcsin(min(abs(chord) / 2 / radius, 1)) * (1 if arc[4] else -1)
            spoke = chord / (np.exp(1j * sweep) - 1)
            angles = np.linspace(0, sweep, 2 + int(abs(sweep) * (radius / 0.16) ** 0.5))[1:-1]
            points += list(start + spoke * (np.exp(1j * angles) - 1))
        points.append(complex(x, y))
    return np.c_[np.real(points), np.imag(points)]


def svg_paths(document):
    """{class: [array of points]}. A closed path ends at its first point."""
    found = {name: [] for name in KINDS + OPTIONAL_KINDS + ["hidden"]}
    for group in ElementTree.fromstring(document).iter(SVG + "g"):
        for path in group.findall(SVG + "path"):
            for run in path.get("d").split("M")[1:]:
                points = path_points(run)
                found.setdefault(group.get("class"), []).append(
                    np.vstack([points, points[:"Z" in run]]))
    return found


def visible(paths):
    return [path for kind in KINDS for path in paths[kind]]


def segments(paths):
    """An array [segment, end, xy]."""
    return np.concatenate([np.stack([p[:-1], p[1:]], 1) for p in paths] or [np.zeros((0, 2, 2))])


def length(paths):
    return np.linalg.norm(np.diff(segments(paths), axis=1), axis=-1).sum()


def along(paths, step=1.0):
    """Points at most `step` apart on the paths, clear of the ends of their segments."""
    points = []
    for a, b in segments(paths):
        count = int(np.linalg.norm(b - a) / step) + 1
        points.append(a + (b - a) * (np.arange(count)[:, None] + 0.5) / count)
    return np.concatenate(points)


def gap(points, paths, far=10):
    """Each point's distance from the nearest path, or `far` if that is less."""
    ends, gaps = segments(paths), np.zeros(len(points))
    low, high = ends.min(axis=1) - far, ends.max(axis=1) + far
    for chunk in np.array_split(np.argsort(points[:, 0]), len(points) // 100 + 1):
        near = ends[(low[:, 0] < points[chunk, 0].max()) & (high[:, 0] > points[chunk, 0].min())]
        offset, run = points[chunk, None] - near[:, 0], near[:, 1] - near[:, 0]
        share = np.clip(dot(offset, run) / np.maximum(dot(run, run), 1e-12), 0, 1)
        gaps[chunk] = np.linalg.norm(offset - share * run, axis=-1).min(axis=1, initial=far)
    return gaps


def assert_traces(paths, expected, within=0.3):
    """The paths cover the expected polylines once, and nothing else."""
    assert paths, "nothing is drawn"
    assert gap(along(paths), expected).max() <= within, "a line is drawn where none belongs"
    assert gap(along(expected), paths).max() <= max(within, 1), "a line is missing"
    assert abs(length(paths) - length(expected)) <= 0.01 * length(expected) + 1
