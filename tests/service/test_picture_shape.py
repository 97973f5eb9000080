"""Lines that tell the shape: rounded edges, form lines and crowds, at any density of mesh."""

import io
import json

import numpy as np
import pytest
from PIL import Image

from pictures import View, along, assert_traces, box, gap, ink, length, quad, svg_paths, visible
from shapes import arc, ball, grid, grooved_ball, ring, rounded_cube, stl, turned

CORNER = View((5, 5, 5), up=(0, 0, 1), height=3.6, size=800)
ABOVE = View((0, -5, 2.5), up=(0, 0, 1), height=3.6, size=800)


def send(daemon, view, triangles, format, model={}, **lines):
    keys = {f"camera.{key}": value for key, value in view.camera.items()}
    keys |= {f"style.lines.{key}": value for key, value in lines.items()}
    keys |= {f"model.{key}": value for key, value in model.items()}
    keys |= {"style": "lineart", "output.width": view.size, "output.format": format}
    query = "&".join(f"{key}={json.dumps(value).strip('[]').replace(' ', '')}".replace('"', "")
                     for key, value in keys.items())
    return daemon.render(stl(triangles), query).expect(200)


def trace(daemon, view, triangles, model={}, **lines):
    return svg_paths(send(daemon, view, triangles, "svg", model, **lines).body)


def near_side(view, radius, height, degrees=60):
    """The arc of a circle about z that faces ABOVE."""
    return view.project([(*point, height) for point in
                         arc((0, 0), radius, 270 - degrees, 270 + degrees, 60)])


# ---- rounded edges ----

@pytest.mark.parametrize("facets", [3, 4, 7, 20])
def test_a_rounded_cube_has_three_lines_that_meet(daemon, facets):
    radius = 0.12
    creases = trace(daemon, CORNER, rounded_cube(radius, facets))["crease"]
    middle = 1 - radius + radius / np.sqrt(2)
    edges = [CORNER.project([np.roll((t, middle, middle), i) for t in (-1, middle)])
             for i in range(3)]
    inner = along(creases)[np.linalg.norm(along(creases) - 400, axis=1) < 300]
    assert gap(inner, edges).max() < 1.5
    assert gap(np.array([[400.0, 400.0]]), creases).max() < 1
    assert length(creases) == pytest.approx(length(edges), rel=0.06)


@pytest.mark.parametrize("degrees", [-1.5, -0.7, 0.3, 0.7, 1.5, 3])
def test_a_narrow_fillet_has_a_line_as_its_flank_passes_edge_on(daemon, degrees):
    """The underside of a flange is so narrow that the fillets' normals bend its own."""
    flange = turned([(0, -1), (0.97, -1), *arc((0.98, -0.01), 0.01, 180, 90, 4),
                     *arc((0.99, 0.01), 0.01, -90, 0, 4), (1, 0.5), (0, 0.5)])
    view = View((0, -5, 5 * np.tan(np.radians(degrees))), up=(0, 0, 1), height=3.6, size=800)
    drawn = visible(trace(daemon, view, flange))
    assert gap(near_side(view, 1, 0, degrees=50), drawn).max() < 2.5


def test_two_facets_make_one_line(daemon):
    """The bends are 30 degrees each, so that none is a crease."""
    profile = [(0, -1), (1, -1), (1, 0.9), (0.97, 0.952), (0.918, 0.982), (0, 0.982)]
    creases = trace(daemon, ABOVE, turned(profile))["crease"]
    assert gap(near_side(ABOVE, *profile[3]), creases).max() < 1.5
    assert length(creases) < 0.52 * length([ABOVE.project(ring(*profile[3]))])


@pytest.mark.parametrize("facets", [3, 12])
def test_a_concave_fillet_has_a_line(daemon, facets):
    profile = [(0, -1), (1.5, -1), (1.5, -0.5), *arc((0.7, -0.4), 0.1, 270, 180, facets),
               (0.6, 1), (0, 1)]
    inset = 0.1 / np.sqrt(2)
    creases = trace(daemon, ABOVE, turned(profile))["crease"]
    assert gap(near_side(ABOVE, 0.7 - inset, -0.4 - inset), creases).max() < 1.2


@pytest.mark.parametrize("radius, drawn", [(0.22, True), (0.27, False)])
def test_a_wide_fillet_is_a_curved_face(daemon, radius, drawn):
    """An arc of 85 pixels is a radius of 0.243 here."""
    assert bool(trace(daemon, CORNER, rounded_cube(radius, 10))["crease"]) == drawn


def test_rounded_edges_can_be_switched_off_and_hidden(daemon):
    cube = rounded_cube(0.1, 5)
    assert not trace(daemon, CORNER, cube, **{"crease.rounded": False})["crease"]
    view = View((5, 3, 2), up=(0, 0, 1), height=3.6, size=800)
    paths = trace(daemon, view, cube, hidden="faint")
    assert length(paths["hidden"]) == pytest.approx(length(paths["crease"]), rel=0.03)


@pytest.mark.parametrize("sides", [12, 24, 200, 3000])
@pytest.mark.parametrize("radius", [0.05, 1])
def test_a_cylinder_has_no_line_along_it(daemon, sides, radius):
    paths = trace(daemon, ABOVE, turned([(radius, -1), (radius, 1)], sides))
    assert not paths["crease"] and not paths["form"]


@pytest.mark.parametrize("rounds", [3, 4, 5, 6])
def test_a_ball_is_only_a_circle(daemon, rounds):
    paths = trace(daemon, ABOVE, ball(rounds))
    assert not paths["crease"] and not paths["form"]
    assert length(paths["silhouette"]) == pytest.approx(2 * np.pi * ABOVE.scale, rel=0.01)


@pytest.mark.parametrize("degrees, drawn", [(31, True), (15, True), (13, False)])
def test_a_shoulder_is_an_edge(daemon, degrees, drawn):
    narrow = 1 - 0.5 * np.tan(np.radians(degrees))
    creases = trace(daemon, ABOVE, turned([(1, -1), (1, 0), (narrow, 0.5), (narrow, 1)]))["crease"]
    for shoulder in (near_side(ABOVE, 1, 0), near_side(ABOVE, narrow, 0.5)):
        assert bool(creases and gap(shoulder, creases).max() < 0.5) == drawn


# ---- form lines ----

@pytest.mark.parametrize("rounds", [5, 6, 7])
def test_a_groove_is_drawn_along_its_floor_at_any_density(daemon, rounds):
    form = trace(daemon, ABOVE, grooved_ball(rounds), {"surface": "organic"},
                 crease_angle=180)["form"]
    assert gap(near_side(ABOVE, 0.92, 0, degrees=45), form).max() < 4
    rings = [ABOVE.project(ring(radius, z)) for radius, z in [(0.92, 0), (1, 0.1), (1, -0.1)]]
    assert gap(along(form), rings).max() < 9, "a line lies away from the groove and its lips"


def test_detail_adds_lines(daemon):
    shape = grooved_ball(6, depth=0.02)
    lengths = [length(trace(daemon, ABOVE, shape, **{"form.detail": detail})["form"])
               for detail in (0, 1)]
    assert lengths[0] == 0 and lengths[1] > ABOVE.scale


def test_form_follows_the_other_kinds_unless_it_is_named(daemon):
    shape = grooved_ball(6)
    assert trace(daemon, ABOVE, shape)["form"]
    assert not trace(daemon, ABOVE, shape, crease=False)["form"]
    assert not trace(daemon, ABOVE, shape, silhouette=False)["form"]
    assert trace(daemon, ABOVE, shape, crease=False, form=True)["form"]


def test_surface_overrules_the_guess(daemon):
    assert not trace(daemon, ABOVE, grooved_ball(6), {"surface": "machined"})["form"]
    hexagonal = turned([(1, -1), (1, 1)], 6)
    assert trace(daemon, CORNER, hexagonal)["crease"]
    assert not trace(daemon, CORNER, hexagonal, {"surface": "organic"})["crease"]


# ---- crowds ----

def test_a_thread_does_not_clog_a_thumbnail(daemon):
    screw = turned([(0, -1.5), *((0.5 + 0.04 * (i % 2), i / 60 - 1.5) for i in range(181)),
                    (0, 1.5)], 48)
    view = View(ABOVE.eye, up=ABOVE.up, height=3.6, size=128)
    thinned, kept = (ink(np.asarray(Image.open(io.BytesIO(
        send(daemon, view, screw, "png", crowded=mode).body)))) for mode in ("auto", "keep"))
    assert kept[40:88, 56:72].mean() > 0.6 and 0.15 < thinned[40:88, 56:72].mean() < 0.45
    for side in (slice(42, 49), slice(79, 86)):
        assert thinned[30:98, side].max(axis=1).min() > 0.25, "the outline has a gap"


# ---- subdivision ----

def test_subdivision_rounds_a_coarse_ball(daemon):
    view = View((0.3, -5, 1), up=(0, 0, 1), size=400)
    sharpest = []
    for rounds in (0, 3):
        outline, = trace(daemon, view, ball(2), {"subdivide": rounds})["silhouette"]
        headings = np.unwrap(np.arctan2(*np.diff(outline, axis=0).T))
        sharpest.append(np.degrees(np.abs(np.diff(headings)).max()))
    assert sharpest[0] > 20 and sharpest[1] < 7


def test_subdivision_keeps_creases_corners_and_borders(daemon):
    for shape in (box(), quad((-1, -1, 0), (2, 0, 0), (0, 2, 0))):
        assert_traces(visible(trace(daemon, CORNER, shape, {"subdivide": 2})),
                      visible(trace(daemon, CORNER, shape)))


def test_subdivision_keeps_texture_coordinates(daemon):
    job = {"model": {"builtin": "cube", "texture": "checker"}, "style": "phong", "output": {
        "width": 200}}
    plain, divided = (daemon.pixels(job, f"model.subdivide={n}") for n in (0, 2))
    assert np.mean(np.abs(plain - divided) > 30) < 0.002


def test_subdivision_counts_against_the_triangle_limit(start_daemon):
    daemon = start_daemon("--max-triangles", 1000)
    daemon.render(stl(ball(1)), "model.subdivide=2").expect(200)
    daemon.render(stl(ball(1)), "model.subdivide=3").expect(413)


# ---- density ----

@pytest.mark.parametrize("rounds", [4, 5, 6])
def test_a_small_ball_is_outlined(daemon, rounds):
    view = View((0, -5, 0), up=(0, 0, 1), height=800 / 6.5, size=800)
    paths = trace(daemon, view, np.concatenate([ball(rounds) + (x, 0, 0) for x in (-50, 50)]))
    assert length(paths["silhouette"]) == pytest.approx(2 * 13 * np.pi, rel=0.03)


@pytest.mark.parametrize("sides, phase", [(64, 0), (64, 0.37), (350, 0.37), (356, 0.37)])
def test_a_figure_of_eight_crosses_itself(daemon, sides, phase):
    """356 sides make just over 250,000 faces."""
    angles = (np.arange(sides + 1) % sides + phase) * 2 * np.pi / sides
    eight = turned(np.round(np.stack([1 + 0.25 * np.sin(2 * angles), 0.5 * np.sin(angles)], 1), 7),
                   sides)
    view = View((0, -5, 1), up=(0, 0, 1), height=3, size=400)
    paths = trace(daemon, view, eight)
    assert gap(near_side(view, 1, 0, degrees=40), visible(paths)).max() < 0.6
    normals = daemon.pixels(stl(eight), "camera=front&output.width=100&output.pass=normals")
    for row in (38, 62):
        assert normals[row, 50, 2] > 230


def test_slanting_rods_are_searched_to_the_end(daemon):
    rod = turned([(0, -30), (0.3, -30), (0.3, 30), (0, 30)], 32)
    rods = np.concatenate([rod + (i, j, 0) for i in range(20) for j in range(20)])
    slant = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    reply = send(daemon, View((0, -200, 0), up=(0, 0, 1), height=90), rods @ slant, "svg")
    assert "Inkpot-Warning" not in reply.headers and not svg_paths(reply.body)["intersection"]


@pytest.mark.parametrize("other_sides", [30, 48, 60])
def test_unsewn_faces_have_no_border_between_them(daemon, other_sides):
    tube = np.concatenate([turned([(1, -1), (1, 0)], 36), turned([(1, 0), (1, 1)], other_sides)])
    assert gap(near_side(ABOVE, 1, 0), visible(trace(daemon, ABOVE, tube))).min() > 5


def test_a_narrow_leaf_keeps_its_border(daemon):
    x = np.linspace(-1, 1, 10)
    half = 0.003 * (1 - x ** 2)
    sides = [np.stack([x, 0 * x, half], -1), np.stack([np.sign(x) * x ** 2, 0 * x, -half], -1)]
    paths = trace(daemon, View((0, -5, 0), up=(0, 0, 1), size=2000), grid(np.stack(sides, 1)),
                  crowded="keep")
    assert length(paths["boundary"]) > 1.8 * 1600
