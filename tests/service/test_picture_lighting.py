"""Pixel values against the lighting, toon and Gooch formulas of docs/styles.md."""

import numpy as np
import pytest

from pictures import (FINE_SPHERE, NO_LINES, SQUARE, View, assert_alike, assert_colors, at, box,
                      dot, globe, mesh, placed, steady, unit)

BASE = np.array([0.8, 0.5, 0.3])
KEY = unit((-0.4, 0.5, 0.75))
AMBIENT, DIFFUSE, SPECULAR, SHININESS = 0.2, 0.7, 0.4, 12
FRONT, CLOSE = View(), View((0, 0, 3), fov=50)


def style(shading, **more):
    return {"preset": "phong", "shading": shading, "color": BASE.tolist(), "lines": NO_LINES,
            "ambient": AMBIENT, "diffuse": DIFFUSE, "specular": SPECULAR, "shininess": SHININESS,
            "highlight": "phong", "lights": [{"direction": KEY.tolist()}],
            "background": "white"} | more


def highlight(n, v, to_light, blinn=False):
    cosine = dot(n, unit(to_light + v)) if blinn else dot(2 * dot(n, to_light) * n - to_light, v)
    return np.maximum(cosine, 0) ** SHININESS * (dot(n, to_light) > 0)


def lit(n, v, lights=((KEY, 1),), blinn=False):
    return BASE * AMBIENT + sum(
        np.asarray(power) * (BASE * DIFFUSE * np.maximum(dot(n, to_light), 0) +
                             SPECULAR * highlight(n, v, to_light, blinn))
        for to_light, power in lights)


@pytest.mark.parametrize("view", [FRONT, CLOSE])
@pytest.mark.parametrize("kind", ["phong", "blinn"])
def test_phong(daemon, view, kind):
    n, v, mask = view.on_sphere()
    pixels = view.draw(daemon, FINE_SPHERE, style("phong", highlight=kind))
    assert_colors(pixels, lit(n, v, blinn=kind == "blinn"), mask & steady(dot(n, KEY) > 0))


def test_four_lights_add_up_in_either_space(daemon):
    view = View((3, 2, -2), fov=35)
    n, v, mask = view.on_sphere()
    lights = [
        {"direction": [0, 2, 1], "color": "red", "intensity": 0.8},
        {"direction": [3, 0, -1], "space": "world", "color": [0.2, 1, 0.4], "intensity": 0.5},
        {"position": [1, -2, -2], "space": "world", "color": "blue"},
        {"position": [-2, 0, -1], "intensity": 1.5},
    ]
    expected = lit(n, v, [
        (unit((0, 2, 1)) @ view.axes, (0.8, 0, 0)), (unit((3, 0, -1)), (0.1, 0.5, 0.2)),
        (unit((1, -2, -2) - n), (0, 0, 1)), (unit(view.eye + (-2, 0, -1) @ view.axes - n), 1.5)])
    assert_colors(view.draw(daemon, FINE_SPHERE, style("phong", lights=lights)), expected, mask)


def test_no_lights_leave_the_ambient_colour(daemon):
    pixels = FRONT.draw(daemon, "sphere", style("phong", lights=[], ambient=[1, 0.5, 0.2]))
    assert_colors(pixels, BASE * (1, 0.5, 0.2), FRONT.on_sphere()[2])


@pytest.mark.parametrize("shading", ["flat", "gouraud", "phong"])
def test_where_each_shading_is_evaluated(daemon, shading):
    corners = np.array([(-1.1, -1, 0), (1.1, -1, 0), (0.2, 1.1, 0)])
    normals = unit([(-0.5, -0.3, 1), (0.5, -0.2, 1), (0, 0.4, 1)])
    lamp = np.array([0.1, -0.2, 1.5])
    points, _ = CLOSE.on_wall()
    weights = (points + (0, 0, 1)) @ np.linalg.inv(corners + (0, 0, 1))

    def color(position, normal):
        return lit(unit(normal), unit(CLOSE.eye - position), [(unit(lamp - position), 1)])

    expected = {"flat": color(corners.mean(0), (0, 0, 1)),
                "gouraud": weights @ color(corners, normals),
                "phong": color(points, weights @ normals)}[shading]
    lights = [{"position": lamp.tolist(), "space": "world"}]
    pixels = CLOSE.draw(daemon, mesh(corners, normals=normals.tolist()),
                        style(shading, lights=lights))
    assert_colors(pixels, expected, weights.min(-1) > 0.03)


@pytest.mark.parametrize("shading", ["flat", "gouraud", "phong"])
def test_a_back_face_is_lit_as_a_front_face(daemon, shading):
    pixels = FRONT.draw(daemon, mesh(SQUARE[:, ::-1]), style(shading))
    assert_colors(pixels[30:170, 30:170], lit(np.array([0, 0, 1]), np.array([0, 0, 1])))


@pytest.mark.parametrize("preset", ["toon", "phong", "cartoon"])
@pytest.mark.parametrize("shape", [globe(), box(), box()[2:10]], ids=["ball", "box", "open"])
def test_winding_does_not_show(daemon, shape, preset):
    view = View((3, 2, 4), fov=40)
    mixed = np.where(np.random.default_rng(1).random((len(shape), 1, 1)) < 0.5,
                     shape[:, ::-1], shape)
    tidy = view.draw(daemon, mesh(shape), preset)
    for untidy in (mixed, shape[:, ::-1]):
        assert_alike(view.draw(daemon, mesh(untidy), preset), tidy)


def test_computed_normals_are_smooth_but_split_at_creases(daemon):
    n, v, mask = FRONT.on_sphere()
    matte = style("phong", specular=0)
    expected = BASE * (AMBIENT + DIFFUSE * np.maximum(dot(n, KEY), 0))
    assert_colors(FRONT.draw(daemon, mesh(globe()), matte), expected, mask, within=8)
    face = BASE * (AMBIENT + DIFFUSE * KEY[2])
    assert_colors(FRONT.draw(daemon, mesh(box()), matte)[25:175, 25:175], face)
    rounded = FRONT.draw(daemon, mesh(box()) | {"normals": "smooth"}, matte)
    assert np.ptp(rounded[25:175, 99, 0]) > 40
    octahedron = {"builtin": "sphere", "tessellation": {"segments": 1}, "normals": "flat"}
    facet = BASE * (AMBIENT + DIFFUSE * dot(unit((-1, 1, 1)), KEY))
    assert_colors(FRONT.draw(daemon, octahedron, matte)[70:95, 70:95], facet)


def test_vertex_colours_are_interpolated(daemon):
    colors = ((SQUARE.reshape(-1, 3) + 1) / 2).tolist()
    pixels = FRONT.draw(daemon, mesh(SQUARE, colors=colors), style("unlit", color=None))
    assert_colors(pixels, (FRONT.on_wall()[0] + 1) / 2, np.s_[25:175, 25:175])


def test_a_marker_shows_a_point_light_unless_it_is_hidden(daemon):
    def draw(position, marker):
        light = {"position": position, "space": "world", "color": "lime", "marker": marker}
        return FRONT.draw(daemon, "sphere", style("phong", lights=[light], background="black"))

    place = [0.95, 0.95, 0.5]
    assert at(draw(place, True), FRONT.project(place))[1] > 200
    assert at(draw(place, False), FRONT.project(place))[1] == 0
    assert_alike(draw([0, 0, -2], True), draw([0, 0, -2], False), share=0)


# ---- toon ----

NORMALS, TO_EYE, ON_SPHERE = FRONT.on_sphere()
D = np.maximum(dot(NORMALS, KEY), 0)


def draw_toon(daemon, toon, specular=0, **more):
    return FRONT.draw(daemon, FINE_SPHERE,
                      style("toon", toon={"softness": 0} | toon, specular=specular, **more))


def cell(colors, value):
    return np.array(colors)[np.minimum(value[..., 0] * len(colors), len(colors) - 1).astype(int)]


def test_toon_steps(daemon):
    level = np.select([D >= 0.5, D >= 0.4, D >= 0.2], [1, 0.4, 0.2])
    lights = [{"direction": KEY.tolist(), "color": [1, 0.5, 1], "intensity": 0.9}]
    pixels = draw_toon(daemon, {"steps": [[0.2, 0.2], [0.4, 0.4], [0.5, 1]]}, lights=lights)
    expected = BASE * (AMBIENT + DIFFUSE * np.array([0.9, 0.45, 0.9]) * level)
    assert_colors(pixels, expected, ON_SPHERE & steady(level, 1))


@pytest.mark.parametrize("bands", [2, 3, 5])
def test_toon_bands_are_even(daemon, bands):
    level = cell(np.linspace(0, 1, bands)[:, None], D)
    assert_colors(draw_toon(daemon, {"bands": bands}), BASE * (AMBIENT + DIFFUSE * level),
                  ON_SPHERE & steady(level, 1))


def test_toon_ramp(daemon):
    ramp = [[0.2, 0.1, 0.6], [1, 0.3, 0.3], [0.4, 1, 0.5], [1, 1, 1]]
    tone = cell(ramp, D)
    assert_colors(draw_toon(daemon, {"ramp": ramp}), BASE * tone, ON_SPHERE & steady(tone, 1))


def test_toon_highlight_is_a_flat_spot(daemon):
    spot = highlight(NORMALS, TO_EYE, KEY) >= 0.5
    pixels = draw_toon(daemon, {"ramp": ["#808080"]}, specular=0.3)
    assert_colors(pixels, BASE * 128 / 255 + 0.3 * spot, ON_SPHERE & steady(spot, 1))


def test_toon_specular_ramp(daemon):
    ramp = [[0, 0, 0], [0.1, 0, 0.3], [0.4, 0.5, 0.1]]
    added = cell(ramp, highlight(NORMALS, TO_EYE, KEY))
    pixels = draw_toon(daemon, {"ramp": ["#808080"], "specular_ramp": ramp}, specular=1)
    assert_colors(pixels, BASE * 128 / 255 + added, ON_SPHERE & steady(added, 1))


def test_a_tone_border_is_a_pixel_wide_until_softened(daemon):
    def border_width(softness):
        pixels = draw_toon(daemon, {"steps": [[0.6, 1]], "softness": softness},
                           lights=[{"direction": [0, 0, 1]}])
        level = (pixels[..., 0] / 255 / BASE[0] - AMBIENT) / DIFFUSE
        between = (level > 0.03) & (level < 0.97) & ON_SPHERE
        return between.sum() / (2 * np.pi * 0.8 * FRONT.scale)

    assert 0.6 < border_width(0) < 1.6
    assert border_width(0.3) > 8


def test_material_overrides(daemon):
    view = View(height=5)
    scene = [placed("sphere", (x, y, 0), name=name, color=BASE.tolist()) for name, x, y in
             (("skin", -1.2, 1.2), ("eye", 1.2, 1.2), ("gem", -1.2, -1.2), ("gone", 1.2, -1.2))]
    materials = {"eye": {"specular": 0.3, "shininess": 4}, "gone": {"visible": False},
                 "gem": {"shading": "unlit", "color": "#2060c0"}}
    pixels = view.draw(daemon, scene, style(
        "toon", color=None, specular=0, toon={"ramp": ["#808080"]}, materials=materials,
        lights=[{"direction": [0, 0, 1]}]))
    assert_colors(at(pixels, view.project((-1.2, 1.2, 0))), BASE * 128 / 255)
    assert_colors(at(pixels, view.project((-1.2, -1.2, 0))), np.array([32, 96, 192]) / 255)
    assert_colors(at(pixels, view.project((1.2, -1.2, 0))), 1)
    spot = np.abs(pixels[..., :3] - 255 * (BASE * 128 / 255 + 0.3)).max(-1)[:100, 100:] < 38
    radius = np.sin(np.arccos(0.5 ** (1 / 4)) / 2) * view.scale
    assert np.sqrt(spot[30:74, 26:70].sum() / np.pi) == pytest.approx(radius, abs=0.5)


def test_gooch(daemon):
    cool, warm, alpha, beta = np.array([0, 0.1, 0.9]), np.array([0.7, 0.4, 0]), 0.45, 0.6
    gooch = {"cool": cool.tolist(), "warm": warm.tolist(), "alpha": alpha, "beta": beta}
    t = (1 + dot(NORMALS, KEY)) / 2
    expected = ((1 - t) * np.minimum(cool + alpha * BASE, 1) + t * np.minimum(warm + beta * BASE, 1)
                + SPECULAR * highlight(NORMALS, TO_EYE, KEY))
    assert_colors(FRONT.draw(daemon, FINE_SPHERE, style("gooch", gooch=gooch)), expected, ON_SPHERE)


def test_technical_keeps_its_tones_from_black_and_white(daemon):
    pixels = FRONT.draw(daemon, "sphere", {"preset": "technical", "specular": 0})[..., :3]
    assert 30 < pixels[ON_SPHERE].mean(-1).min() and pixels[ON_SPHERE].mean(-1).max() < 240
    warmth = pixels[..., 0] - pixels[..., 2]
    assert warmth[40, 100] > 0 > warmth[165, 100]
