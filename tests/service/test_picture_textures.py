"""Images and patterns, their mappings, and bump."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

from pictures import (FINE_SPHERE, NO_LINES, SQUARE, SQUARE_WITH_UVS, UNLIT, View, assert_alike,
                      assert_colors, at, box, ink, mesh, steady)

FRONT, FILLING = View(), View(height=2)
PATTERNS = ["checker", "stripes", "noise", "marble", "wood"]
QUARTERS = np.array([[[1, 0, 0], [0, 1, 0]], [[0, 0, 1], [1, 1, 0]]])


def image(values):
    """An array [row, column(, rgb)] in 0..1, as a job holds an image."""
    file = io.BytesIO()
    Image.fromarray(np.round(255 * np.asarray(values)).astype("uint8")).save(file, "png")
    return base64.b64encode(file.getvalue()).decode()


def enlarged(cells, factor):
    return np.repeat(np.repeat(cells, factor, 0), factor, 1)


QUARTERED = image(enlarged(QUARTERS, 64))
PATCH = {"patches": [[[-1, -1, 0], [1, -1, 0], [-1, 1, 0], [1, 1, 0]]]}


@pytest.mark.parametrize("model", [SQUARE_WITH_UVS, PATCH, {"builtin": "cube"}],
                         ids=["mesh", "patch", "cube"])
@pytest.mark.parametrize("scale", [1, 2])
def test_an_image_stands_upright_and_repeats(daemon, model, scale):
    texture = {"image": QUARTERED, "mapping": "uv", "scale": scale}
    expected = enlarged(np.tile(QUARTERS, (scale, scale, 1)), 100 // scale)
    pixels = FILLING.draw(daemon, model | {"texture": texture}, UNLIT)[3:-3, 3:-3]
    assert_colors(pixels, expected[3:-3, 3:-3], steady(expected, 3)[3:-3, 3:-3])


def test_texture_multiplies_the_colour_and_style_colour_replaces_both(daemon):
    model = SQUARE_WITH_UVS | {"color": [0.5, 0.8, 1], "texture": {"image": QUARTERED}}
    assert_colors(FILLING.draw(daemon, model, UNLIT)[150, 150], (0.5, 0.8, 0))
    assert_colors(FILLING.draw(daemon, model, UNLIT | {"color": "#336699"})[5:-5, 5:-5],
                  (0.2, 0.4, 0.6))
    model |= {"color": "white", "texture": {"image": QUARTERED, "strength": 0.25}}
    assert_colors(FILLING.draw(daemon, model, UNLIT)[50, 50], (1, 0.75, 0.75))


def test_textures_are_right_in_perspective(daemon):
    view = View((1.5, -2, 1.2), up=(0, 0, 1), fov=50)
    points, _ = view.on_wall()
    expected = QUARTERS[1 * (points[..., 1] < 0), 1 * (points[..., 0] > 0)]
    pixels = view.draw(daemon, SQUARE_WITH_UVS | {"texture": {"image": QUARTERED}}, UNLIT)
    assert_colors(pixels, expected, steady(expected, 5) & (np.abs(points).max(-1) < 0.8))


def test_images_are_mipmapped(daemon):
    texture = {"image": image(np.indices((256, 256)).sum(0) % 2), "scale": 7.3}
    pixels = FILLING.draw(daemon, SQUARE_WITH_UVS | {"texture": texture}, UNLIT)
    assert_colors(pixels[5:-5, 5:-5], 0.5, within=4)


@pytest.mark.parametrize("mapping", ["sphere", "uv"])
@pytest.mark.parametrize("eye", [(0, 0, 5), (5, 0, 0), (0, 0, -5), (-5, 0, 0)])
def test_longitude_and_latitude_wrap_a_sphere_with_no_seam(daemon, mapping, eye):
    down, across = (np.indices((256, 256)) + 0.5) / 256
    waves = np.stack([np.cos(2 * np.pi * across), np.sin(2 * np.pi * across), 2 * down - 1], -1)
    texture = {"image": image((waves + 1) / 2), "mapping": mapping}
    view = View(eye)
    n, _, mask = view.on_sphere()
    longitude = np.arctan2(n[..., 0], n[..., 2]) + np.pi  # the image's middle faces the front
    expected = np.stack([(np.cos(longitude) + 1) / 2, (np.sin(longitude) + 1) / 2,
                         np.arccos(n[..., 1]) / np.pi], -1)
    assert_colors(view.draw(daemon, FINE_SPHERE | {"texture": texture}, UNLIT), expected, mask, 3)


@pytest.mark.parametrize("eye, up", [((0, 0, 5), (0, 1, 0)), ((5, 0, 0), (0, 1, 0)),
                                     ((0, 5, 0), (0, 0, -1))])
def test_triplanar_covers_every_side_without_streaks(daemon, eye, up):
    model = mesh(box()) | {"texture": {"image": QUARTERED, "mapping": "triplanar", "scale": 2}}
    pixels = View(eye, up=up, height=2).draw(daemon, model, UNLIT)[..., :3]
    for color in QUARTERS.reshape(4, 3):
        assert 0.15 < np.mean(np.abs(pixels - 255 * color).max(-1) <= 2) < 0.35


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("model", [SQUARE_WITH_UVS, mesh(SQUARE)], ids=["uvs", "no uvs"])
def test_a_pattern_runs_through_its_colours(daemon, pattern, model):
    texture = {"pattern": pattern, "colors": ["red", "blue"]}
    pixels = FILLING.draw(daemon, model | {"texture": texture}, UNLIT)[2:-2, 2:-2]
    assert pixels[..., 1].max() <= 2 and np.abs(pixels[..., 0] + pixels[..., 2] - 255).max() <= 3
    assert np.ptp(pixels[..., 0]) > 100


@pytest.mark.parametrize("pattern", ["checker", "stripes"])
def test_scale_repeats_a_pattern_and_fine_ones_fade_to_grey(daemon, pattern):
    def draw(scale):
        texture = {"pattern": pattern, "colors": ["black", "white"], "scale": scale}
        return ink(FILLING.draw(daemon, SQUARE_WITH_UVS | {"texture": texture}, UNLIT))

    def changes(dark):
        return max(np.count_nonzero(np.diff(line > 0.5)) for line in (dark[3], dark[:, 3]))

    assert changes(draw(2)) == pytest.approx(2 * changes(draw(1)), abs=2)
    assert np.abs(draw(313.7)[3:-3, 3:-3] - 0.5).max() < 0.1


def test_a_solid_pattern_moves_with_its_model(daemon):
    model = {"builtin": "sphere", "texture": {"pattern": "marble", "mapping": "solid"}}
    turned = model | {"transform": {"rotate": [0, 90, 0]}}
    assert_alike(View((5, 0, 0)).draw(daemon, turned, UNLIT), FRONT.draw(daemon, model, UNLIT))


@pytest.mark.parametrize("shading", ["toon", "gooch", "hatch", "paint", "phong", "gouraud", "flat"])
def test_texture_and_bump_show_under_every_shading(daemon, shading):
    style = {"shading": shading, "lines": NO_LINES}
    plain = FRONT.draw(daemon, "sphere", style)
    for more in ({"texture": {"pattern": "checker", "colors": ["black", "white"]}},
                 {"bump": {"pattern": "noise", "strength": 3}}):
        changed = np.abs(FRONT.draw(daemon, {"builtin": "sphere"} | more, style) - plain).max(-1)
        assert np.mean(changed > 8) > 0.03, more


@pytest.mark.parametrize("axis", [0, 1])
def test_bump_tilts_the_normal_away_from_rising_ground(daemon, axis):
    rise = np.tile(1 - np.abs(np.linspace(-1, 1, 256)), (256, 1))
    ridge = image(rise.T if axis else rise)

    def slope(strength, place):
        model = SQUARE_WITH_UVS | {"bump": {"image": ridge, "strength": strength}}
        pixels = FRONT.draw(daemon, model, "phong", **{"pass": "normals"})
        x, y = FRONT.project(np.eye(3)[axis] * place).astype(int)
        n = pixels[y - 8:y + 8, x - 8:x + 8, :3].mean(axis=(0, 1)) / 127.5 - 1
        assert abs(n[1 - axis]) < 0.02
        return -n[axis] / n[2]

    assert slope(4, -0.5) > 0.03
    assert slope(4, 0.5) == pytest.approx(-slope(4, -0.5), abs=0.02)
    assert slope(-8, 0.5) == pytest.approx(2 * slope(4, -0.5), rel=0.1, abs=0.02)
    assert list(at(FRONT.draw(daemon, SQUARE_WITH_UVS, "phong", **{"pass": "normals"}),
                   (100, 100))[:3]) == pytest.approx([127.5, 127.5, 255], abs=1)
