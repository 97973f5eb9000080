"""STEP solids on every kind of curve and surface, with their measures from formulas."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from step_files import Step

X, Y, Z = np.eye(3)
HALF = math.sqrt(0.5)
RING = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
RING_KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]


def listed(values):
    if isinstance(values, str):
        return values
    if np.isscalar(values):
        return f"{values:.12g}" if values % 1 else f"{values:.0f}."
    return f"({','.join(map(listed, values))})"


def flag(value):
    return ".T." if value else ".F."


def basis(knots, degree, t):
    """The B-spline basis functions, by column, at shares `t` of their domain."""
    knots = np.array(knots, float)
    t = (knots[degree] + np.minimum(t, 1 - 1e-12) * (knots[-degree - 1] - knots[degree]))[:, None]
    values = (knots[:-1] <= t) & (t < knots[1:])
    for order in range(1, degree + 1):
        rise = (t - knots[:-order]) / np.maximum(knots[order:] - knots[:-order], 1e-9)
        values = rise[:, :-1] * values[:, :-1] + (1 - rise[:, 1:]) * values[:, 1:]
    return values


def spline_entity(form, degrees, points, knots, weights=None):
    """`form` is the entity's type, with {} for CURVE or SURFACE."""
    kind = "SURFACE" if len(degrees) == 2 else "CURVE"
    base = f"{','.join(map(str, degrees))},{listed(points)},.UNSPECIFIED.,.F.,.F."
    base += ",.F." * (len(degrees) - 1)
    runs = [np.unique(values, return_counts=True) for values in knots]
    own = [listed(list(map(str, counts))) for _, counts in runs]
    own += [listed(values) for values, _ in runs] + [".UNSPECIFIED."]
    own = own if "KNOTS" in form else []
    if weights is None:
        return f"{form.format(kind)}('',{','.join([base, *own])})"
    return (f"(BOUNDED_{kind}() B_SPLINE_{kind}({base}) {form.format(kind)}({','.join(own)}) "
            f"{kind}() GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_{kind}({listed(weights)}) "
            "REPRESENTATION_ITEM(''))")


@dataclass
class Sketch:
    """A plane in which curves are written."""
    step: Step
    origin: np.ndarray
    x: np.ndarray
    y: np.ndarray

    def point(self, xy):
        return self.step.triple("CARTESIAN_POINT", self.origin + xy[0] * self.x + xy[1] * self.y)

    def vertex(self, xy):
        return self.step.add(f"VERTEX_POINT('',{self.point(xy)})")

    def frame(self, xy=(0, 0)):
        axes = [self.step.triple("DIRECTION", way) for way in (np.cross(self.x, self.y), self.x)]
        return self.step.add(f"AXIS2_PLACEMENT_3D('',{self.point(xy)},{','.join(axes)})")

    def vector(self, xy):
        way = self.step.triple("DIRECTION", xy[0] * self.x + xy[1] * self.y)
        return self.step.add(f"VECTOR('',{way},{listed(math.hypot(*xy))})")


@dataclass
class Curve:
    at: Callable  # from shares of its range to points [share, xy]
    entity: Callable  # from a Sketch to its text
    net: tuple = None  # a spline's degree, points, knots and weights

    def write(self, sketch):
        return sketch.step.add(self.entity(sketch))

    def moved(self, by):
        return Curve(lambda t: self.at(t) + by, lambda sketch: self.entity(Sketch(
            sketch.step, sketch.origin + by[0] * sketch.x + by[1] * sketch.y, sketch.x, sketch.y)))

    @property
    def points(self):
        return self.at(np.linspace(0, 1, 4001))


def line(start, end):
    way = np.subtract(end, start)
    return Curve(lambda t: start + t[:, None] * way,
                 lambda sketch: f"LINE('',{sketch.point(start)},{sketch.vector(way)})")


def conic(kind, centre, lengths, low, high):
    a, b = lengths[0], lengths[-1]
    formula = {"HYPERBOLA": lambda t: (a * np.cosh(t), b * np.sinh(t)),
               "PARABOLA": lambda t: (a * t * t, 2 * a * t)
               }.get(kind, lambda t: (a * np.cos(t), b * np.sin(t)))
    return Curve(lambda t: centre + np.transpose(formula(low + t * (high - low))),
                 lambda sketch: f"{kind}('',{sketch.frame(centre)},{listed(lengths)[1:-1]})")


def spline(form, degree, points, knots, weights=None):
    def at(t):
        shares = basis(knots, degree, t) * (weights or 1)
        return shares @ points / shares.sum(axis=1)[:, None]

    def entity(sketch):
        written = [sketch.point(point) for point in points]
        if form == "POLYLINE":
            return f"POLYLINE('',{listed(written)})"
        return spline_entity(form, [degree], written, [knots], weights)
    return Curve(at, entity, (degree, points, knots, weights or [1] * len(points)))


def trimmed(curve, *parameters):
    """By its parameters, or with none by its end points."""
    def entity(sketch):
        ends = [f"(PARAMETER_VALUE({listed(value)}))" for value in parameters]
        ends = ends or [f"({sketch.point(point)})" for point in curve.points[[0, -1]]]
        return f"TRIMMED_CURVE('',{curve.write(sketch)},{','.join(ends)},.T.,.UNSPECIFIED.)"
    return Curve(curve.at, entity)


def on_surface(curve):
    return Curve(curve.at, lambda sketch: f"SURFACE_CURVE('',{curve.write(sketch)},(),.CURVE_3D.)")


class Shapes(Step):
    def sketch(self, x=X, y=Y, z=0):
        return Sketch(self, z * Z, x, y)

    def edge(self, start, end, curve):
        return self.add(f"EDGE_CURVE('',{start},{end},{curve},.T.)")

    def loop(self, *edges):
        """Each edge is (reference, whether it runs forwards)."""
        uses = [self.add(f"ORIENTED_EDGE('',*,*,{edge},{flag(way)})") for edge, way in edges]
        return self.add(f"EDGE_LOOP('',{listed(uses)})")

    def bounded(self, surface, forward, *loops):
        bounds = [self.add(f"FACE_BOUND('',{loop},.T.)") for loop in loops]
        return self.add(f"ADVANCED_FACE('',{listed(bounds)},{surface},{flag(forward)})")

    def plane(self, z):
        return self.add(f"PLANE('',{self.sketch(z=z).frame()})")

    def shell(self, faces):
        return self.add(f"CLOSED_SHELL('',{listed(faces)})")

    def solid(self, faces):
        return self.add(f"MANIFOLD_SOLID_BREP('',{self.shell(faces)})")

    def about_z(self, kind, *values, z=0):
        return self.add(f"{kind}('',{self.sketch(z=z).frame()},"
                        + ",".join(map(listed, values)) + ")")

    def offset(self, surface, distance):
        return self.add(f"OFFSET_SURFACE('',{surface},{listed(distance)},.F.)")

    def revolution(self, profile):
        axis = self.add(f"AXIS1_PLACEMENT('',{self.sketch().point((0, 0))},$)")
        return self.add(f"SURFACE_OF_REVOLUTION('',{profile.write(self.sketch(X, Z))},{axis})")

    def rational_revolution(self, profile):
        degree, points, knots, weights = profile.net
        net = [[self.triple("CARTESIAN_POINT", (r * x, r * y, z)) for r, z in points]
               for x, y in RING]
        shares = np.outer([HALF if x * y else 1 for x, y in RING], weights)
        return self.add(spline_entity("B_SPLINE_{}_WITH_KNOTS", [2, degree], net,
                                      [RING_KNOTS, knots], shares))

    def turned_faces(self, profile, surface, bounds):
        """The profile is (radius, z), and rises. Discs close the ends that are off the axis.

        `bounds` is "seam", "rings", or "vertices" for rings with a vertex loop at each pole.
        """
        section, ends = self.sketch(X, Z), profile.points[[0, -1]]
        vertices = [section.vertex(end) for end in ends]
        rings = [self.edge(vertex, vertex, self.about_z("CIRCLE", r, z=z)) if r > 1e-9 else None
                 for vertex, (r, z) in zip(vertices, ends)]
        uses = [[(ring, way)] if ring else [] for ring, way in zip(rings, (True, False))]
        is_closed = np.allclose(*ends)
        if bounds == "seam":
            seam = self.edge(*vertices, profile.write(section))
            top = [(rings[0], False)] if is_closed else uses[1]
            loops = [self.loop(*uses[0], (seam, True), *top, (seam, False))]
        else:
            loops = [self.loop(*use) for use in uses if use and not is_closed]
            loops += [self.add(f"VERTEX_LOOP('',{vertex})") for vertex, ring in zip(vertices, rings)
                      if bounds == "vertices" and (is_closed or not ring)]
        discs = [self.bounded(self.plane(z), up, self.loop((ring, up)))
                 for ring, (_, z), up in zip(rings, ends, (False, True)) if ring and not is_closed]
        return [self.bounded(surface, True, *loops), *discs]

    def walls(self, sides, height, outwards):
        """On a loop of curves. Returns the faces, and the loops of their bottom and top."""
        def loop(*uses):
            return self.loop(*(uses if outwards else [(edge, not way) for edge, way in uses[::-1]]))

        ends, levels = [side.points[0] for side in sides], [self.sketch(), self.sketch(z=height)]
        count, up = len(sides), self.sketch(X, Z).vector((0, 1))
        low, high = [[level.vertex(end) for end in ends] for level in levels]
        bottom, top = [[self.edge(at[i], at[(i + 1) % count], sides[i].write(level))
                        for i in range(count)] for level, at in zip(levels, (low, high))]
        posts = [self.edge(low[i], high[i], self.add(f"LINE('',{levels[0].point(ends[i])},{up})"))
                 for i in range(count)]
        faces = [self.bounded(
            self.add(f"SURFACE_OF_LINEAR_EXTRUSION('',{sides[i].write(levels[0])},{up})"), outwards,
            loop((bottom[i], True), (posts[(i + 1) % count], True), (top[i], False),
                 (posts[i], False))) for i in range(count)]
        return (faces, loop(*[(edge, False) for edge in bottom[::-1]]),
                loop(*[(edge, True) for edge in top]))

    def plate(self, loops, height):
        """The first loop of curves is its outline, and the rest are holes."""
        faces, bottom, top = zip(*[self.walls(sides, height, sides is loops[0]) for sides in loops])
        return self.solid([*sum(faces, []), self.bounded(self.plane(0), False, *bottom),
                           self.bounded(self.plane(height), True, *top)])

    def prism(self, curve, height):
        """On the region between a curve that turns left and its chord."""
        ends = curve.points[[0, -1]]
        return self.plate([[curve] if np.allclose(*ends) else [curve, line(*ends[::-1])]], height)

    def cushion(self, form, degree, knots, heights):
        """A spline over the square from 0 to 10, whose x and y are linear in its parameters."""
        means = np.convolve(knots[1:-1], np.ones(degree) / degree, "valid")
        across = 10 * (means - knots[degree]) / (knots[-degree - 1] - knots[degree])
        net = [[self.triple("CARTESIAN_POINT", (x, y, z)) for y, z in zip(across, row)]
               for x, row in zip(across, heights)]
        corners, floor = [(0, 10), (0, 0), (10, 0), (10, 10)], self.sketch()
        at = [floor.vertex(corner) for corner in corners]
        edges = [self.edge(at[i - 1], at[i], line(corners[i - 1], corners[i]).write(floor))
                 for i in range(4)]
        top = self.add(spline_entity(form, [degree] * 2, net, [knots] * 2))
        return self.solid([
            self.bounded(top, True, self.loop(*[(edge, True) for edge in edges])),
            self.bounded(self.plane(0), False, self.loop(*[(e, False) for e in edges[::-1]]))])

    def faceted(self, faces, with_planes):
        """Each face is a list of loops, the outer first, and each loop a list of points."""
        written = []
        for loops in faces:
            bounds = listed([self.add("FACE_BOUND('',{},.T.)".format(self.add(
                f"POLY_LOOP('',{listed([self.triple('CARTESIAN_POINT', p) for p in loop])})")))
                for loop in loops])
            a, b, c = np.array(loops[0][:3], float)
            frame = Sketch(self, a, b - a, c - a).frame()
            written.append(self.add(
                f"FACE_SURFACE('',{bounds}," + self.add(f"PLANE('',{frame})") + ",.T.)"
                if with_planes else f"FACE('',{bounds})"))
        return self.add(f"FACETED_BREP('',{self.shell(written)})")


def turned_measures(profile):
    """Volume and area, as a stack of thin frustums with a disc at each end."""
    r, z = profile.points.T
    volume = math.pi / 3 * np.sum((r[1:] ** 2 + r[1:] * r[:-1] + r[:-1] ** 2) * np.diff(z))
    discs = 0 if np.allclose(*profile.points[[0, -1]]) else r[0] ** 2 + r[-1] ** 2
    return volume, math.pi * (np.sum((r[1:] + r[:-1]) * np.hypot(np.diff(r), np.diff(z))) + discs)


def prism_measures(curve, height):
    points = curve.points
    (x, y), (dx, dy) = points.T, (np.roll(points, -1, axis=0) - points).T
    base = np.sum(x * dy - y * dx) / 2
    return base * height, 2 * base + height * np.hypot(dx, dy).sum()


WITH_KNOTS = "B_SPLINE_{}_WITH_KNOTS"
BULGE = [(4, -5), (8, -3), (9, 0), (7, 4), (3, 5)]
ARC = conic("CIRCLE", (2, 0), [6], -1, 1.2)

# Each rises, keeps to x > 0, and lies on one side of its chord.
CURVES = {
    "circle": ARC,
    "ellipse": conic("ELLIPSE", (2, 0), [7, 4], -1.3, 1),
    "parabola": conic("PARABOLA", (3, 0), [2], -1, 1.5),
    "hyperbola": conic("HYPERBOLA", (1, 0), [2, 3], -1, 1.4),
    "trimmed by parameters": trimmed(ARC, 2 * math.pi - 1, 1.2),
    "trimmed by points": trimmed(ARC),
    "surface curve": on_surface(ARC),
    "polyline": spline("POLYLINE", 1, BULGE, [0, 0, 1, 2, 3, 4, 4]),
    "knots": spline(WITH_KNOTS, 3, BULGE, [2, 2, 2, 2, 3, 7, 7, 7, 7]),
    "bezier": spline("BEZIER_{}", 4, BULGE, [0] * 5 + [1] * 5),
    "uniform": spline("UNIFORM_{}", 2, BULGE, range(8)),
    "quasi-uniform": spline("QUASI_UNIFORM_{}", 2, BULGE, [0, 0, 0, 1, 2, 3, 3, 3]),
    "rational": spline(WITH_KNOTS, 2, BULGE, [0, 0, 0, 1, 3, 4, 4, 4], [1, 3, 1, 0.5, 1]),
}

MERIDIAN = conic("CIRCLE", (0, 0), [5], -math.pi / 2, math.pi / 2)
TUBE = conic("CIRCLE", (8, 0), [3], 0, 2 * math.pi)
RATIONAL_MERIDIAN = spline(WITH_KNOTS, 2, [(0, -5), (5, -5), (5, 0), (5, 5), (0, 5)],
                           [0, 0, 0, 1, 1, 2, 2, 2], [1, HALF, 1, HALF, 1])
RATIONAL_TUBE = spline(WITH_KNOTS, 2, [(8 + 3 * x, 3 * y) for x, y in RING], RING_KNOTS,
                       [HALF if x * y else 1 for x, y in RING])
WALL, SPIKE, SLOPE = line((5, 0), (5, 9)), line((0, 0), (6, 8)), line((3, 4), (6, 8))


def cone(step, radius=3):
    return step.about_z("CONICAL_SURFACE", radius, math.atan(0.75), z=4)


# A profile, and what writes the surface that it sweeps.
TURNED = {
    "cylinder": (WALL, lambda s: s.about_z("CYLINDRICAL_SURFACE", 5)),
    "cone": (SPIKE, cone),
    "frustum": (SLOPE, cone),
    "cone past its apex": (line((6, -8), (0, 0)), cone),
    "sphere": (MERIDIAN, lambda s: s.about_z("SPHERICAL_SURFACE", 5)),
    "dome": (conic("CIRCLE", (0, 0), [5], -0.5, math.pi / 2),
             lambda s: s.about_z("SPHERICAL_SURFACE", 5)),
    "torus": (TUBE, lambda s: s.about_z("TOROIDAL_SURFACE", 8, 3)),
    "tyre": (conic("CIRCLE", (8, 0), [3], -1.2, 1.4),
             lambda s: s.about_z("TOROIDAL_SURFACE", 8, 3)),
    "apple": (conic("CIRCLE", (3, 0), [6], -2 * math.pi / 3, 2 * math.pi / 3),
              lambda s: s.about_z("DEGENERATE_TOROIDAL_SURFACE", 3, 6, ".T.")),
    "lemon": (conic("CIRCLE", (-3, 0), [6], -math.pi / 3, math.pi / 3),
              lambda s: s.about_z("DEGENERATE_TOROIDAL_SURFACE", 3, 6, ".F.")),
    "turned line": (SLOPE, lambda s: s.revolution(SLOPE)),
    "turned meridian": (RATIONAL_MERIDIAN, lambda s: s.revolution(RATIONAL_MERIDIAN)),
    "turned tube": (TUBE, lambda s: s.revolution(TUBE)),
    "spline sphere": (RATIONAL_MERIDIAN, lambda s: s.rational_revolution(RATIONAL_MERIDIAN)),
    "spline torus": (RATIONAL_TUBE, lambda s: s.rational_revolution(RATIONAL_TUBE)),
    "spline vase": (CURVES["knots"], lambda s: s.rational_revolution(CURVES["knots"])),
    "offset cylinder": (WALL, lambda s: s.offset(s.about_z("CYLINDRICAL_SURFACE", 7), -2)),
    "offset cone": (SLOPE, lambda s: s.offset(cone(s, 1.75), 1)),
    "offset sphere": (MERIDIAN, lambda s: s.offset(s.about_z("SPHERICAL_SURFACE", 4), 1)),
    "offset torus": (TUBE, lambda s: s.offset(s.about_z("TOROIDAL_SURFACE", 8, 2), 1)),
    "offset revolution": (ARC, lambda s: s.offset(
        s.revolution(trimmed(conic("CIRCLE", (2, 0), [5], -1.3, 1.3))), 1)),
    "trimmed cylinder": (WALL, lambda s: s.add(
        f"RECTANGULAR_TRIMMED_SURFACE('',{s.about_z('CYLINDRICAL_SURFACE', 5)},0.,"
        f"{2 * math.pi},0.,9.,.T.,.T.)")),
} | {f"turned {name}": (curve, lambda s, curve=curve: s.revolution(curve))
     for name, curve in CURVES.items()}

# A form, its degree and knots, and how many rows at each border are flat.
CUSHIONS = {
    "knots": (WITH_KNOTS, 3, [2, 2, 2, 2, 3, 7, 7, 7, 7], 1),
    "bezier": ("BEZIER_{}", 3, [0] * 4 + [1] * 4, 1),
    "uniform": ("UNIFORM_{}", 2, list(range(9)), 2),
    "quasi-uniform": ("QUASI_UNIFORM_{}", 2, [0, 0, 0, 1, 2, 3, 3, 3], 1),
}


def cushion_heights(degree, knots, flat):
    inner = len(knots) - degree - 1 - 2 * flat
    return np.pad(3 + np.arange(inner ** 2).reshape(inner, inner) % 4, flat)


def square_tube():
    """Faces of a cube of side 6 with a square hole of side 2 through it."""
    def square(half, z):
        return [(half * x, half * y, z) for x, y in RING[1::2]]
    walls = [[[low[i - 1], low[i], high[i], high[i - 1]][::way]] for half, way in [(3, 1), (1, -1)]
             for low, high in [(square(half, 0), square(half, 6))] for i in range(4)]
    return walls + [[square(3, 6), square(1, 6)[::-1]], [square(3, 0)[::-1], square(1, 0)]]


# A pyramid on a square of side 4, 3 high: a fan round its apex, and a strip for its base.
PYRAMID = [(0, 0, 3), (2, 2, 0), (-2, 2, 0), (-2, -2, 0), (2, -2, 0)]


def tessellated_pyramid(step, form):
    points = step.add(f"COORDINATES_LIST('',5,{listed(PYRAMID)})")
    triangles = "((1,2,3),(1,3,4),(1,4,5),(1,5,2),(2,5,3),(3,5,4))"
    faces = {
        "triangles": [f"TRIANGULATED_FACE('',{points},5,(),$,(),{triangles})"],
        "strips and fans": [
            f"COMPLEX_TRIANGULATED_FACE('',{points},5,(),$,(),(),((1,2,3,4,5,2)))",
            f"COMPLEX_TRIANGULATED_FACE('',{points},4,((0.,0.,-1.)),$,(2,5,3,4),((1,2,3,4)),())"],
        "surface set": [f"TRIANGULATED_SURFACE_SET('',{points},5,(),(),{triangles})"]}[form]
    faces = [step.add(face) for face in faces]
    return faces[0] if "set" in form else step.add(f"TESSELLATED_SOLID('',{listed(faces)},$)")
