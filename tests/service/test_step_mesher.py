"""STEP's mesher: against formulas on every kind of geometry, and against OpenCASCADE."""

import base64
import json
import math
import re
import subprocess
import zipfile

import numpy as np
import pytest

from harness import BINARY, PATIENCE, environment
from pictures import View
from step_shapes import (CURVES, CUSHIONS, TUBE, TURNED, WALL, Shapes, X, Z, basis, conic,
                         cushion_heights, line, listed, prism_measures, square_tube,
                         tessellated_pyramid, trimmed, turned_measures)

TOOLS = BINARY.parent / "tests" / "oracle"
WITHIN = 0.005


def measure(tool, *arguments, text=b""):
    done = subprocess.run([TOOLS / tool, *map(str, arguments)], input=text, capture_output=True,
                          timeout=PATIENCE, env=environment(), check=False)
    assert done.returncode == 0, done.stderr
    return [json.loads(row) for row in done.stdout.splitlines() if row.startswith(b"{")]


def text_of(step, item):
    step.product("part", item)
    return step.text()


def meshed(text):
    """The one body of a file. Its vertices are rows of position, normal and surface."""
    body, = measure("step_bodies", 0, "vertices", text=text.encode())
    return body | {"vertices": np.array(body["vertices"])}


def turned(name, bounds):
    step, (profile, surface) = Shapes(), TURNED[name]
    return text_of(step, step.solid(step.turned_faces(profile, surface(step), bounds)))


def assert_solid(body, volume, area):
    assert (body["sound"], body["missing_faces"], body["open_edges"]) == (1, 0, 0)
    assert (body["volume"], body["area"]) == pytest.approx((volume, area), rel=WITHIN)


def assert_on_curve(curve, points, normals, side=1):
    """In the curve's plane, each point is on it and has its normal, on one side of any kink."""
    dense = curve.points
    steps = np.diff(dense, axis=0)
    along = steps / np.linalg.norm(steps, axis=1)[:, None]
    distinct = np.unique(np.round(np.hstack([points, normals]), 5), axis=0)
    for point, normal in distinct[::1 + len(distinct) // 30].reshape(-1, 2, 2):
        nearest = np.linalg.norm(dense[:-1] + steps / 2 - point, axis=1).argsort()[:3]
        assert np.abs(np.cross(along[nearest], point - dense[nearest])).min() < 1e-3
        assert (side * np.cross(normal, along[nearest])).max() > math.cos(math.radians(0.6))


@pytest.mark.parametrize("name", TURNED)
def test_turned_solids(name):
    profile = TURNED[name][0]
    for bounds in ["seam", "rings", "vertices"]:
        body = meshed(turned(name, bounds))
        assert_solid(body, *turned_measures(profile))
        x, y, z, nx, ny, nz, _ = body["vertices"][body["vertices"][:, 6] == 1].T
        r = np.maximum(np.hypot(x, y), 1e-6)
        assert_on_curve(profile, np.c_[r, z][r > 1e-6], np.c_[(nx * x + ny * y) / r, nz][r > 1e-6])
        np.testing.assert_allclose(nx * y - ny * x, 0, atol=2e-3)


def test_an_apex_has_a_normal_for_each_triangle_and_a_pole_has_its_own():
    cone, ball = [meshed(turned(name, "rings"))["vertices"] for name in ("cone", "spline sphere")]
    apex = cone[np.linalg.norm(cone[:, :3], axis=1) < 1e-9]
    assert len(apex) > 30 and apex[:, 5] == pytest.approx(-0.6, abs=1e-6)
    np.testing.assert_allclose(ball[:, 3:6], ball[:, :3] / 5, atol=0.005)


@pytest.mark.parametrize("name", [*CURVES, "whole ellipse", "closed spline"])
def test_extruded_solids(name):
    curve = CURVES.get(name) or {"whole ellipse": conic("ELLIPSE", (0, 0), [7, 3], 0, 2 * math.pi),
                                 "closed spline": TURNED["spline torus"][0]}[name]
    step = Shapes()
    body = meshed(text_of(step, step.prism(curve, 6)))
    volume, area = prism_measures(curve, 6)
    side = np.sign(volume)  # one that turns right is written inside out
    assert_solid(body, side * volume, area + (side - 1) * volume / 3)
    wall = body["vertices"][body["vertices"][:, 6] == 1]
    assert_on_curve(curve, wall[:, :2], wall[:, 3:5], side)


@pytest.mark.parametrize("name", CUSHIONS)
def test_spline_surfaces(name):
    form, degree, knots, flat = CUSHIONS[name]
    step, heights = Shapes(), cushion_heights(degree, knots, flat)
    body = meshed(text_of(step, step.cushion(form, degree, knots, heights)))

    def height(x, y):
        return np.sum(basis(knots, degree, x / 10) @ heights * basis(knots, degree, y / 10), axis=1)

    def normal(x, y, h=1e-5):
        x, y = np.clip([x, y], h, 10 - h)
        return np.c_[height(x - h, y) - height(x + h, y), height(x, y - h) - height(x, y + h),
                     0 * x + 2 * h] / (2 * h)

    x, y = (np.indices((100, 100)).reshape(2, -1) + 0.5) / 10
    assert_solid(body, 100 * height(x, y).mean(),
                 100 + 100 * np.linalg.norm(normal(x, y), axis=1).mean())
    top = body["vertices"][body["vertices"][:, 6] == 1]
    x, y = np.clip(top[:, :2].T, 0, 10)
    np.testing.assert_allclose(top[:, 2], height(x, y), atol=1e-6)
    np.testing.assert_allclose(top[:, 3:6] * np.linalg.norm(normal(x, y), axis=1)[:, None],
                               normal(x, y), atol=2e-3)


@pytest.mark.parametrize("with_planes", [False, True])
def test_a_faceted_solid_with_a_hole(with_planes):
    step = Shapes()
    body = meshed(text_of(step, step.faceted(square_tube(), with_planes)))
    assert_solid(body, 6 * 32, 2 * 32 + 6 * (24 + 8))
    assert body["triangles"] == 32


@pytest.mark.parametrize("orientation", [".F.", ".T."])
def test_a_void_takes_its_volume_away(orientation):
    step, profile = Shapes(), conic("CIRCLE", (0, 4), [3], -math.pi / 2, math.pi / 2)
    outer = step.turned_faces(WALL, step.about_z("CYLINDRICAL_SURFACE", 5), "seam")
    ball = step.turned_faces(profile, step.about_z("SPHERICAL_SURFACE", 3, z=4), "vertices")
    void = step.add(f"ORIENTED_CLOSED_SHELL('',*,{step.shell(ball)},{orientation})")
    body = meshed(text_of(step, step.add(f"BREP_WITH_VOIDS('',{step.shell(outer)},({void}))")))
    assert_solid(body, math.pi * (225 - 36), math.pi * (140 + 36))


@pytest.mark.parametrize("form", ["triangles", "strips and fans", "surface set"])
def test_tessellated_solids(form):
    step = Shapes()
    assert_solid(meshed(text_of(step, tessellated_pyramid(step, form))), 16, 16 + 8 * math.sqrt(13))


@pytest.mark.parametrize("name", [*CURVES, "line", "ring"])
def test_wires_have_their_length(name):
    curve = (CURVES | {"line": line((0, 0), (3, 4)), "ring": TUBE})[name]
    step = Shapes()
    wire = (curve if curve.net or name == "ring" else trimmed(curve)).write(step.sketch(X, Z))
    body = meshed(text_of(step, step.add(f"GEOMETRIC_CURVE_SET('',{listed([wire])})")))
    assert body["triangles"] == 0
    assert body["length"] == pytest.approx(
        np.linalg.norm(np.diff(curve.points, axis=0), axis=1).sum(), rel=0.002)


def flipped(entity, count):
    """Turns the last flag of the first `count` entities of a type, or of all of them for 0."""
    return lambda text: re.sub(rf"(={entity}\(.*\.)([TF])(\.\);)",
                               lambda m: m[1] + "TF"[m[2] == "T"] + m[3], text, count=count)


def edges_out_of_order(text):
    return re.sub(r"(EDGE_LOOP\('',\()(#\d+),(#\d+)", r"\1\3,\2", text)


def in_degrees(text):
    radian = re.search(r"#(\d+)=(\(NAMED_UNIT\(\*\) PLANE_ANGLE.*);", text)
    text = text.replace(radian[0], f"#{radian[1]}=(CONVERSION_BASED_UNIT('DEGREE',#9001) "
                        f"NAMED_UNIT(*) PLANE_ANGLE_UNIT());#9002={radian[2]};#9001=PLANE_ANGLE_"
                        f"MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({math.pi / 180}),#9002);")
    return text.replace(listed(math.atan(0.75)), listed(math.degrees(math.atan(0.75))))


@pytest.mark.parametrize("change", [
    flipped("ADVANCED_FACE", 1), flipped("ADVANCED_FACE", 0), flipped("FACE_BOUND", 1),
    flipped("FACE_BOUND", 0), edges_out_of_order, in_degrees,
    lambda text: flipped("ADVANCED_FACE", 0)(flipped("FACE_BOUND", 0)(text))],
    ids=["a face", "faces", "a bound", "bounds", "order", "degrees", "inside out"])
def test_what_exporters_get_wrong_or_write_otherwise(change):
    for name in ["cylinder", "cone", "frustum", "spline vase"]:
        for bounds in ["seam", "rings"]:
            assert_solid(meshed(change(turned(name, bounds))), *turned_measures(TURNED[name][0]))


def test_the_same_bytes_on_any_number_of_cores():
    step = Shapes()
    solids = [step.solid(step.turned_faces(profile, surface(step), "seam"))
              for profile, surface in TURNED.values()]
    many_faces = [face for profile, surface in list(TURNED.values())[:12]
                  for face in step.turned_faces(profile, surface(step), "rings")]
    step.product("all", *solids, step.solid(many_faces))
    alone = measure("step_bodies", 0, "vertices", text=step.text().encode())
    assert len(alone) == len(TURNED) + 1
    assert measure("step_bodies", 3, "vertices", text=step.text().encode()) == alone


def inner_lines(daemon, text):
    view = View((40, 7, 0), (0, 0, 0), (0, 0, 1), height=40, size=400)
    lines = view.trace(daemon, {"data": base64.b64encode(text.encode()).decode()},
                       {"preset": "lineart", "lines": {"tangent": True, "form": False}})
    return {kind: paths for kind, paths in lines.items() if paths and kind != "silhouette"}


@pytest.mark.parametrize("name", ["sphere", "lemon", "spline sphere", "turned meridian"])
def test_a_seam_is_no_line(daemon, name):
    assert not inner_lines(daemon, turned(name, "seam"))


@pytest.mark.parametrize("upper_half, is_line", [
    (lambda s: s.about_z("SPHERICAL_SURFACE", 5), False),
    (lambda s: s.revolution(trimmed(conic("ELLIPSE", (0, 0), [5, 8], 0, math.pi / 2))), True)],
    ids=["sphere", "egg"])
def test_a_split_is_no_line_but_a_change_of_surface_is(daemon, upper_half, is_line):
    step = Shapes()
    vertex = step.sketch().vertex((5, 0))
    equator = step.edge(vertex, vertex, step.about_z("CIRCLE", 5))
    surfaces = TURNED["sphere"][1](step), upper_half(step)
    lines = inner_lines(daemon, text_of(step, step.solid(
        [step.bounded(surface, True, step.loop((equator, up)))
         for surface, up in zip(surfaces, (False, True))])))
    assert list(lines) == ["tangent"] * is_line
    assert not is_line or np.concatenate(lines["tangent"])[:, 1] == pytest.approx(200, abs=0.1)


# Face #20732 has a hole of radius 3 that touches its outline. OpenCASCADE adds the hole, and gives
# the face more area than its bounding rectangle has.
SURPLUS_AREAS = {("klicky-ng.step", 1363): 2 * math.pi * 3 ** 2}


def agree(path, ours, theirs):
    theirs = theirs | {"area": theirs["area"] - SURPLUS_AREAS.get((path.name, ours["id"]), 0)}
    size = np.ptp(theirs["bounds"], axis=0).max()
    return (all(ours[key] == pytest.approx(theirs[key], rel=WITHIN) for key in ("volume", "area"))
            and np.allclose(ours["bounds"], theirs["bounds"], rtol=0, atol=WITHIN * size))


@pytest.mark.slow
@pytest.mark.skipif(not (TOOLS / "occt_solids").exists(), reason="this build has no OpenCASCADE")
def test_real_files_against_opencascade(shared_models, tmp_path):
    for archive in shared_models.glob("*/*.zip"):
        zipfile.ZipFile(archive).extractall(tmp_path)
    files = [path for path in [*shared_models.glob("*/*"), *tmp_path.iterdir()]
             if path.suffix.lower() in (".step", ".stp")]
    compared, wrong = 0, []
    for path in files:
        ours = {body["id"]: body for body in measure("step_bodies", 1, text=path.read_bytes())}
        solids = measure("occt_solids", path)
        assert {solid["id"] for solid in solids} <= set(ours), path
        compared += len(solids)
        wrong += [(path.name, body) for body in (ours[solid["id"]] for solid in solids)
                  if body["open_edges"] or body["missing_faces"] or not body["sound"]]
        doubted = [solid["id"] for solid in solids if not agree(path, ours[solid["id"]], solid)]
        wrong += [(path.name, ours[solid["id"]], solid)
                  for solid in (measure("occt_solids", path, *doubted) if doubted else [])
                  if not agree(path, ours[solid["id"]], solid)]
    assert compared and not wrong, "\n".join(map(str, wrong))
