"""The output passes, the line methods that work on pixels, smoothing and transparency."""

import numpy as np
import pytest

from pictures import (FINE_SPHERE, NO_LINES, PRESETS, SHADOW, SQUARE, UNLIT, View, assert_colors,
                      at, box, dot, ink, mesh, neighbours, pen, placed, quad, steady)

FRONT, OBLIQUE = View(), View((3, 2, 4), fov=40)


def draw_pass(daemon, view, model, style, name, **output):
    return view.draw(daemon, model, style, **{"pass": name}, **output)


@pytest.mark.parametrize("view", [FRONT, View((0, 0, 2), fov=70)], ids=["ortho", "perspective"])
def test_depth_is_linear_in_sixteen_bits(daemon, view):
    depth = draw_pass(daemon, view, FINE_SPHERE, "toon", "depth") / 65535
    position, _, mask = view.on_sphere()
    distance = (view.eye[2] - position[..., 2])[mask]
    slope, start = np.polyfit(distance, depth[mask], 1)
    assert slope > 0.1 and np.abs(slope * distance + start - depth[mask]).max() < 0.002
    assert depth[0, 0] == 1 and len(np.unique(depth)) > 500


def test_normals_are_in_camera_space(daemon):
    n, _, mask = OBLIQUE.on_sphere()
    pixels = draw_pass(daemon, OBLIQUE, FINE_SPHERE, "toon", "normals")
    assert_colors(pixels, (n @ OBLIQUE.axes.T + 1) / 2, mask)


def test_each_part_has_one_colour_of_its_own(daemon):
    view = View(height=8)
    places = [(x, y, 0) for x in (-2.5, 0, 2.5) for y in (-2.5, 0, 2.5)]
    pixels = draw_pass(daemon, view, [placed("sphere", p) for p in places], "toon", "parts",
                       antialias="off")
    assert len({tuple(at(pixels, view.project(place))) for place in places}) == 9
    assert len(np.unique(pixels.reshape(-1, 4), axis=0)) == 10


@pytest.mark.parametrize("method", ["geometry", "image", "hull", "normal"])
def test_the_picture_is_its_shading_under_its_edges(daemon, method):
    style = {"preset": "toon", "background": "white", "lines": {"method": method, "color": "black"}}
    color, shading, edges = (draw_pass(daemon, OBLIQUE, "torus", style, name, antialias="off")
                             for name in ("color", "shading", "edges"))
    assert 0.003 < ink(edges).mean() < 0.2
    assert_colors(color, shading[..., :3] * edges[..., :3] / 255 ** 2, within=3)
    assert np.mean(ink(shading) > 0.95) == 0


def prewitt(values):
    near = neighbours(values)
    return np.hypot(near[:, 2].sum(0) - near[:, 0].sum(0), near[2].sum(0) - near[0].sum(0))


@pytest.mark.parametrize("depth_gain, normal_gain", [(10, 0), (0, 0.5), (10, 1)])
def test_image_lines_are_the_prewitt_filter(daemon, depth_gain, normal_gain):
    view = View((3, 2, 4), fov=24)  # the scene runs off the picture, to try the border
    scene = [placed("cube", (0, 0, 0), 0.7), placed("sphere", (0.7, 0.5, 0.6), 0.5)]
    style = {"preset": "cartoon", "background": "white", "lines": {
        "color": "black", "image": {"depth_gain": depth_gain, "normal_gain": normal_gain}}}
    color, shading, depth, normals = (draw_pass(daemon, view, scene, style, name, antialias="off")
                                      for name in ("color", "shading", "depth", "normals"))
    kept = np.clip(1 - depth_gain * prewitt(depth / 65535), 0, 1)
    kept *= np.clip(1 - normal_gain * prewitt(normals[..., :3] / 255), 0, 1).prod(-1)
    assert kept.min() < 0.3
    # The normals pass is rounded to 8 bits, and each of three filters sums six of its pixels.
    assert_colors(color, shading[..., :3] / 255 * kept[..., None], within=2 + 6 * normal_gain)


@pytest.mark.parametrize("view", [FRONT, View((0, 0, 3), fov=50), View((0, 0, 30), fov=6)])
def test_a_hull_has_a_constant_width(daemon, view):
    style = UNLIT | {"color": "white", "lines": {"method": "hull", "width": 5, "color": "black"}}
    dark = ink(view.draw(daemon, FINE_SPHERE, style))
    radius = view.scale * (np.tan(np.arcsin(1 / view.eye[2])) if view.fov else 1)
    assert np.sqrt(dark.sum() / np.pi + radius ** 2) - radius == pytest.approx(5, abs=0.3)
    assert dark[view.on_sphere()[2]].max() == 0


@pytest.mark.parametrize("model", ["cube", mesh(box())], ids=["built-in", "mesh"])
def test_a_hull_has_no_gap_at_corners(daemon, model):
    style = UNLIT | {"color": "red", "lines": {"method": "hull", "width": 6, "color": "black"}}
    view = View((3, 2, 4), height=4)
    near_cube = view.draw(daemon, model, SHADOW)[..., 1] < 128
    for _ in range(2):
        near_cube = neighbours(near_cube).any(axis=(0, 1))
    assert view.draw(daemon, model, style)[..., 1][near_cube].max() < 30


@pytest.mark.parametrize("view", [FRONT, View((0, 0, 3), fov=50)])
def test_normal_lines(daemon, view):
    n, v, mask = view.on_sphere()
    facing = dot(n, v)
    style = UNLIT | {"color": [0.8, 0.6, 0.4]}
    lines = {"method": "normal", "color": "black", "normal": {"cutoff": 0.6}}
    assert_colors(view.draw(daemon, FINE_SPHERE, style | {"lines": lines}),
                  (facing >= 0.6) * (0.8, 0.6, 0.4), mask & steady(facing >= 0.6))
    ramp = np.array([[0, 0, 0], [1, 0, 0], [0.5, 0.5, 1], [1, 1, 1]])
    tone = ramp[np.clip(facing[..., 0] * 4, 0, 3).astype(int)]
    lines = {"method": "normal", "normal": {"ramp": ramp.tolist()}}
    assert_colors(view.draw(daemon, FINE_SPHERE, style | {"lines": lines}),
                  tone * (0.8, 0.6, 0.4), mask & steady(tone))


# ---- smoothing ----

SLANTED = View(up=(0.07, 1, 0), height=3)


def roughness(coverage):
    """How far a nearly level edge strays from a straight line, in pixels. Stair-steps give 0.29."""
    heights = coverage.sum(axis=0)
    columns = np.arange(len(heights))
    return np.std(heights - np.polyval(np.polyfit(columns, heights, 1), columns))


@pytest.mark.parametrize("lines", [{"wobble": 0, "taper": 0}, NO_LINES], ids=["lines", "bare"])
@pytest.mark.parametrize("preset", [p for p in PRESETS if p != "painting"])
def test_no_preset_leaves_stair_steps_on_the_outline(daemon, preset, lines):
    style = {"preset": preset, "lines": lines}
    if preset in ("lineart", "blueprint", "hatch", "etching", "sketch"):
        style["shading"] = "unlit"  # else there may be no surface to see, or strokes across it
    pixels = SLANTED.draw(daemon, "cube", style, background="transparent")
    assert roughness(pixels[20:50, 60:140, 3] / 255) < 0.12


@pytest.mark.parametrize("shading", ["flat", "phong", "toon", "gooch", "unlit"])
@pytest.mark.parametrize("border", ["crease", "overlap", "crossing"])
def test_borders_inside_the_model_are_smooth_without_lines(daemon, border, shading):
    upper = {"crease": quad((-1, 0, 0), (2, 0, 0), (0, 1, -1)),
             "overlap": quad((-1, 0, 0.5), (2, 0, 0), (0, 1, 0)),
             "crossing": quad((-1, -1, -1), (2, 0, 0), (0, 2, 2))}[border]
    lower = quad((-1, -1, 0), (2, 0, 0), (0, 1, 0)) if border == "crease" else SQUARE
    scene = [mesh(upper) | {"color": "black"}, mesh(lower) | {"color": "white"}]
    style = {"shading": shading, "lines": NO_LINES, "specular": 0}
    dark = ink(SLANTED.draw(daemon, scene, style))[85:115, 60:140]
    assert roughness((dark - dark[-1, 0]) / (dark[0, 0] - dark[-1, 0])) < 0.12


def test_off_and_best(daemon):
    def outline(antialias):
        return ink(SLANTED.draw(daemon, "cube", SHADOW, antialias=antialias))[20:50, 60:140]

    assert set(np.unique(outline("off"))) == {0, 1}
    assert roughness(outline("best")) < 0.06
    assert outline("best").sum() == pytest.approx(outline("auto").sum(), abs=0.15 * 80)


# ---- transparency ----

def over(pixels, background):
    alpha = pixels[..., 3:] / 255
    return (pixels[..., :3] * alpha + np.array(background) * (1 - alpha)) / 255


@pytest.mark.parametrize("preset", ["toon", "cartoon", "technical", "phong", "lineart", "hatch"])
def test_a_transparent_picture_laid_on_a_colour_equals_one_drawn_on_it(daemon, preset):
    clear = OBLIQUE.draw(daemon, "torus", preset, background="transparent")
    assert clear[0, 0, 3] == 0 and clear[..., 3].max() > 200
    for name, color in (("black", (0, 0, 0)), ("white", (255, 255, 255)), ("lime", (0, 255, 0))):
        assert_colors(OBLIQUE.draw(daemon, "torus", preset, background=name), over(clear, color),
                      within=3)


@pytest.mark.parametrize("antialias", ["auto", "best"])
@pytest.mark.parametrize("style", [UNLIT | {"color": "#e08020"}, pen(color="#e08020")])
def test_edge_pixels_keep_their_own_colour(daemon, style, antialias):
    pixels = OBLIQUE.draw(daemon, "torus", style, background="transparent", antialias=antialias)
    edge = (pixels[..., 3] >= 48) & (pixels[..., 3] < 255)
    assert edge.sum() > 100
    assert_colors(pixels, np.array([224, 128, 32]) / 255, edge, within=6)


def test_a_translucent_background(daemon):
    pixels = FRONT.draw(daemon, "sphere", "toon", background="#20408080")
    assert list(pixels[0, 0]) == pytest.approx([32, 64, 128, 128], abs=1)
    assert pixels[100, 100, 3] == 255
