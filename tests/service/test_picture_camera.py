"""Where the camera puts things."""

import numpy as np
import pytest

from harness import binary_stl
from pictures import (SHADOW, UNLIT, View, assert_alike, at, box, centroid, extent, ink, mesh,
                      placed, unit)

# A marker on three axes, each hidden from no named view but the one from behind it.
MARKERS = {"red": (1, 0.3, -0.5), "lime": (-0.6, 1, 0.2), "blue": (0.1, -0.7, 1)}
SCENE = [placed("sphere", place, 0.15, color=color) for color, place in MARKERS.items()]


def marker_places(pixels):
    return np.array([centroid((pixels[..., k] == 255) & (pixels[..., :3].sum(-1) < 400))
                     for k in range(3)])


def draw(daemon, model, camera, style=SHADOW, width=240, height=240):
    return daemon.pixels({"model": model, "camera": camera, "style": style,
                          "output": {"width": width, "height": height}})


def assert_seen_from(daemon, camera, eye, up):
    """The markers lie as an orthographic camera sees them, wherever the fit has put them."""
    found = marker_places(draw(daemon, SCENE, camera | {"height": 3}, UNLIT))
    expected = View(eye, up=up, height=3, size=240).project(list(MARKERS.values()))
    assert found - found.mean(0) == pytest.approx(expected - expected.mean(0), abs=0.5)


@pytest.mark.parametrize("up, view, eye, top", [
    ("y", "front", (0, 0, 1), (0, 1, 0)), ("y", "back", (0, 0, -1), (0, 1, 0)),
    ("y", "right", (1, 0, 0), (0, 1, 0)), ("y", "left", (-1, 0, 0), (0, 1, 0)),
    ("y", "top", (0, 1, 0), (0, 0, -1)), ("y", "bottom", (0, -1, 0), (0, 0, 1)),
    ("y", "iso", (1, 1, 1), (0, 1, 0)), ("z", "front", (0, -1, 0), (0, 0, 1)),
    ("z", "right", (1, 0, 0), (0, 0, 1)), ("z", "top", (0, 0, 1), (0, 1, 0)),
    ("z", "iso", (1, -1, 1), (0, 0, 1)),
])
def test_named_views(daemon, up, view, eye, top):
    assert_seen_from(daemon, {"view": view, "up": up}, eye, top)


@pytest.mark.parametrize("azimuth, elevation", [(90, 0), (25, 40), (-130, -20), (745, 10)])
def test_angles(daemon, azimuth, elevation):
    a, e = np.radians([azimuth, elevation])
    eye = (np.sin(a) * np.cos(e), np.sin(e), np.cos(a) * np.cos(e))
    assert_seen_from(daemon, {"azimuth": azimuth, "elevation": elevation}, eye, (0, 1, 0))


@pytest.mark.parametrize("view", [
    View((2, 3, 6), (0.2, 0, 0.1), fov=30), View((-3, 1, 2), up=(1, 1, 0), fov=70),
    View((1, -4, 2), (0, 0.3, 0), (0, 0, 1), height=3.5),
])
def test_eye_and_target(daemon, view):
    found = marker_places(view.draw(daemon, SCENE, UNLIT))
    assert found == pytest.approx(view.project(list(MARKERS.values())), abs=0.5)


def test_fov_is_vertical(daemon):
    camera = {"eye": [0, 0, 4], "target": [0, 0, 0], "fov": 50}
    area = ink(draw(daemon, "sphere", camera, width=400, height=200)).sum()
    radius = 100 * np.tan(np.arcsin(1 / 4)) / np.tan(np.radians(25))
    assert np.sqrt(area / np.pi) == pytest.approx(radius, abs=0.3)


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
@pytest.mark.parametrize("model, width, height, margin", [
    ("teapot", 300, 300, 0.05), ("teapot", 400, 150, 0.1), ("gearbox", 160, 320, 0),
    ("cube", 200, 200, 0.3), (mesh(box((5, 5, 5), (25, 6, 5.1))), 300, 200, 0.05),
])
def test_the_fit_is_tight_and_centred(daemon, projection, model, width, height, margin):
    camera = {"projection": projection, "margin": margin}
    left, top, right, bottom = extent(ink(draw(daemon, model, camera, SHADOW, width, height)) > 0.1)
    assert (left + right, top + bottom) == pytest.approx((width, height), abs=3)
    spare = min(left - margin * width, top - margin * height)
    assert spare == pytest.approx(0, abs=1.5)


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_zoom_magnifies(daemon, projection):
    areas = [ink(draw(daemon, "cube", {"projection": projection, "zoom": zoom})).sum()
             for zoom in (1, 0.5)]
    assert areas[1] / areas[0] == pytest.approx(0.25, rel=0.01)


def test_height_is_in_model_units(daemon):
    pixels = draw(daemon, "cube", {"view": "front", "height": 8}, width=300, height=200)
    assert list(extent(ink(pixels) > 0.5)) == [125, 75, 175, 125]


def test_a_named_view_is_orthographic_unless_told(daemon):
    near_and_far = [placed("cube", (-2, 0, 3)), placed("cube", (2, 0, -3))]
    for camera, ratio in (({}, 1), ({"projection": "perspective", "fov": 60}, 2)):
        dark = ink(draw(daemon, near_and_far, {"view": "front"} | camera))
        heights = dark.sum(axis=0)[dark.any(axis=0)]
        assert (heights[3] / heights[-4] > 1.5) == (ratio > 1)
        assert ratio > 1 or heights[3] == pytest.approx(heights[-4], abs=0.1)


def test_up_follows_the_format(daemon):
    tower = box((0, 0, 0), (1, 2, 4))

    def shape(body):
        query = "camera=front&output.width=200&output.background=transparent&style.lines=none"
        left, top, right, bottom = extent(daemon.pixels(body, query)[..., 3] > 127)
        return (bottom - top) / (right - left)

    assert shape(binary_stl(tower)) == pytest.approx(4, rel=0.04)
    assert shape({"model": mesh(tower)}) == pytest.approx(2, rel=0.04)
    assert shape({"model": "teapot"}) == pytest.approx(3.15 / 6.434, rel=0.04)


@pytest.mark.parametrize("scale, shift", [(1e-6, 0), (1e6, 0), (1, 4e6)])
def test_any_scale_or_place_gives_one_picture(daemon, scale, shift):
    steps = np.concatenate([box((0, 0, 0), (3, 1, 2)), box((0.5, 1.25, 0.25), (1.5, 2, 1))])
    pictures = [draw(daemon, mesh(triangles), {}, "toon")
                for triangles in (steps, steps * scale + shift)]
    assert_alike(*pictures)


def test_nothing_in_front_of_the_eye_is_clipped(daemon):
    view = View((0, 0, 0), (0, 0, -1), fov=60)
    near, far = 0.05 * unit((-0.2, 0, -1)), 30 * unit((0.2, 0, -1))
    scene = [placed("sphere", near, 0.005, color="red"), placed("sphere", far, 3, color="blue"),
             placed("sphere", (0, 0, 3), color="lime")]
    pixels = view.draw(daemon, scene, UNLIT)
    assert list(at(pixels, view.project(near))[:3]) == [255, 0, 0]
    assert list(at(pixels, view.project(far))[:3]) == [0, 0, 255]
    assert np.all(pixels[..., 1] <= np.maximum(pixels[..., 0], pixels[..., 2]))


def test_a_camera_that_sees_nothing_is_an_error(daemon):
    job = View((0, 0, 5), (0, 0, 9), fov=30).job("cube", "toon")
    assert daemon.render(job).problem(422)["code"] == "nothing_visible"


@pytest.mark.parametrize("width, height", [(1, 1), (3, 501), (1023, 2)])
def test_any_size_renders(daemon, width, height):
    pixels = draw(daemon, "cube", {}, "toon", width, height)
    assert pixels.shape == (height, width, 4)
