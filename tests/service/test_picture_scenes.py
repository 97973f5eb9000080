"""Transforms, exploded assemblies, patches, sheets and animations."""

import io

import numpy as np
import pytest
from PIL import Image, ImageSequence

from pictures import (SHADOW, UNLIT, View, assert_alike, assert_colors, assert_traces, at,
                      box, centroid, dot, extent, ink, mesh, pen, placed, svg_paths, unit, visible)

OBLIQUE = View((6, 4, 8), fov=40)
WEDGE = box((0, 0, 0), (1, 0.6, 0.3))


def rotation(axis, degrees):
    matrix, (i, j) = np.eye(3), ((axis + 1) % 3, (axis + 2) % 3)
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix[[i, i, j, j], [i, j, i, j]] = c, -s, s, c
    return matrix


@pytest.mark.parametrize("scale", [[2, 3, 4], [-2, 3, 4]], ids=["plain", "mirrored"])
def test_a_transform_scales_then_turns_then_moves(daemon, scale):
    linear = rotation(2, 50) @ rotation(1, -35) @ rotation(0, 20) @ np.diag(scale)
    move = [0.5, -1, 0.25]
    expected = OBLIQUE.draw(daemon, mesh(WEDGE @ linear.T + move), "technical")
    matrix = np.block([[linear, np.c_[move]], [0, 0, 0, 1]]).tolist()
    for transform in ({"scale": scale, "rotate": [20, -35, 50], "translate": move},
                      {"matrix": matrix}):
        assert_alike(OBLIQUE.draw(daemon, mesh(WEDGE) | {"transform": transform}, "technical"),
                     expected)


def test_normals_follow_an_uneven_scale(daemon):
    view, radii = View(), np.array([1.1, 0.5, 0.8])
    model = placed("sphere", (0, 0, 0), radii.tolist(), tessellation={"segments": 48})
    flat = view.on_wall()[0] / radii
    height = np.sqrt(np.maximum(1 - dot(flat, flat), 0))
    expected = (unit((flat + height * (0, 0, 1)) / radii) + 1) / 2
    assert_colors(view.draw(daemon, model, "phong", **{"pass": "normals"}), expected,
                  height[..., 0] > 0.4)


def test_models_hide_each_other_and_keep_their_colours(daemon):
    scene = [placed("cube", (0, 0, -3), color="red"),
             placed("sphere", (0, 0, 0), 0.5, color="blue")]
    for order in (scene, scene[::-1]):
        pixels = View().draw(daemon, order, UNLIT)
        assert list(pixels[100, 100, :3]) == [0, 0, 255] and list(pixels[30, 30, :3]) == [255, 0, 0]


def two_part_obj(centres):
    lines = []
    for number, centre in enumerate(centres):
        lines.append(f"o part{number}")
        for triangle in box() * 0.2 + centre:
            lines += [f"v {x} {y} {z}" for x, y, z in triangle] + ["f -3 -2 -1"]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("explode", [0, 0.5, 1])
def test_explode_moves_parts_from_the_centre(daemon, explode):
    view, centre, offset = View(height=6), np.array([0.3, 0.2, 0]), np.array([0.8, 0.4, 0])
    query = {"model.explode": explode, "style.shading": "unlit", "style.color": "black",
             "style.lines": "none", "output.background": "white", "output.width": 200,
             "camera.eye": "0,0,5", "camera.target": "0,0,0", "camera.height": 6}
    dark = ink(daemon.pixels(two_part_obj([centre - offset, centre + offset]), query))
    left = np.arange(200) < view.project(centre)[0]
    expected = view.project([centre - (1 + explode) * offset, centre + (1 + explode) * offset])
    assert np.array([centroid(dark * left), centroid(dark * ~left)]) == pytest.approx(expected,
                                                                                      abs=0.3)


def test_an_exploded_model_is_fitted_too(daemon):
    job = {"model": {"builtin": "gearbox", "explode": 1}, "style": SHADOW,
           "camera": {"margin": 0.1}, "output": {"width": 200}}
    left, top, right, bottom = extent(ink(daemon.pixels(job)) > 0.1)
    assert min(left, top, 200 - right, 200 - bottom) == pytest.approx(20, abs=1.5)


# ---- patches ----

def strip(profile):
    """A bicubic patch that carries four (x, z) control points along y."""
    return [[x, y, z] for y in np.linspace(-1, 1, 4) for x, z in profile]


LEFT = [(-1, -0.4), (-0.7, 0), (-0.3, -0.2), (0, 0)]


@pytest.mark.parametrize("handle, crease_angle, creased", [
    ((0.3, 0.2), 10, False), ((0.3, -0.2), 30, True), ((0.3, -0.2), 80, False),
], ids=["C1", "C0", "C0 within the angle"])
@pytest.mark.parametrize("tessellation", [{"tolerance": 0.25}, {"segments": 3}])
def test_only_a_sharp_join_is_inked(daemon, handle, crease_angle, creased, tessellation):
    right = strip([(0, 0), handle, (0.7, 0), (1, -0.1)])[::-1]  # the shared edge runs backwards
    model = {"patches": [strip(LEFT), right], "tessellation": tessellation}
    view = View()
    expected = [view.project([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (-1, -1, 0)])]
    expected += [view.project([(0, -1, 0), (0, 1, 0)])] * creased
    assert_traces(visible(view.trace(daemon, model, pen(crease_angle=crease_angle))), expected)


def test_indexed_patches_equal_inline_ones(daemon):
    points = strip(LEFT)
    indexed = {"points": points[::-1], "patches": [list(range(15, -1, -1))]}
    assert np.array_equal(OBLIQUE.draw(daemon, indexed, "toon"),
                          OBLIQUE.draw(daemon, {"patches": [points]}, "toon"))


@pytest.mark.parametrize("size, height", [(200, 2.5), (1000, 2.5), (400, 0.2)])
def test_tessellation_follows_the_size_on_screen(daemon, size, height):
    view = View((0, 1 - height * 0.4, 5), (0, 1 - height * 0.4, 0), height=height, size=size)
    points = np.concatenate(view.trace(daemon, "sphere", pen())["silhouette"])
    radii = np.linalg.norm(points - view.project((0, 0, 0)), axis=1)
    assert np.abs(radii - view.scale).max() < 0.4


@pytest.mark.parametrize("name", ["teapot", "teapot.bpt", "teapot.bez"])
def test_published_teapots_match_the_built_in(daemon, shared_models, name):
    query = "camera=front&output.width=300&style.shading=unlit&style.color=black&style.lines=none"
    assert_alike(daemon.pixels(shared_models / "patches" / name, query),
                 daemon.pixels({"model": "teapot"}, query))


# ---- frames ----

def sheet(daemon, model, frames, style=SHADOW, camera=None, size=100, **output):
    return daemon.render({"model": model, "camera": camera, "style": style, "frames": frames,
                          "output": {"width": size, "height": size} | output}).expect(200)


def cells(pixels, size=100):
    return [pixels[y:y + size, x:x + size] for y in range(0, pixels.shape[0], size)
            for x in range(0, pixels.shape[1], size)]


def test_views_share_one_scale(daemon):
    frames = {"views": ["front", "top", "right", "iso"], "columns": 3}
    pixels = sheet(daemon, mesh(box((0, 0, 0), (4, 2, 1))), frames, size=200).pixels()
    assert pixels.shape == (400, 600, 4)
    areas = np.array([ink(cell).sum() for cell in cells(pixels, 200)])
    assert areas / areas[0] * 8 == pytest.approx([8, 4, 2, 14 / np.sqrt(3), 0, 0], rel=0.015)


def test_a_turntable_goes_round_once_without_jitter(daemon):
    """A sphere on the axis must not move, while a marker circles it."""
    scene = [placed("sphere", (0, 1, 0), 0.5, color="red"),
             placed("sphere", (1.5, 0, 0), 0.2, color="blue"),
             placed("sphere", (-1.5, -1, 0), 0.2, color="white")]
    camera = {"azimuth": 0, "elevation": 0, "projection": "orthographic"}
    frames = cells(sheet(daemon, scene, {"count": 8, "columns": 8}, UNLIT, camera).pixels())
    still = [1 - frame[..., 2] / 255 for frame in frames]
    assert np.ptp([centroid(dark) for dark in still], axis=0).max() < 0.15
    assert np.ptp([dark.sum() for dark in still]) < 0.02 * still[0].sum()
    scale = np.sqrt(still[0].sum() / np.pi) / 0.5
    swing = [centroid(1 - frame[..., 0] / 255)[0] - 50 for frame in frames]
    assert swing == pytest.approx(1.5 * scale * np.cos(np.arange(8) * np.pi / 4), abs=0.8)


def test_no_frame_of_a_turn_is_cut_off(daemon):
    frames = cells(sheet(daemon, "teapot", {"count": 9}, camera={"margin": 0.05}).pixels())
    extents = np.array([extent(ink(frame) > 0.1) for frame in frames])
    assert 4 <= min(extents.min(), 100 - extents.max()) <= 9


def test_an_orbiting_light_moves_and_the_camera_stays(daemon):
    style = {"preset": "phong", "lights": [{"direction": [1, 0, 0]}], "ambient": 0, "specular": 0,
             "diffuse": 1, "color": "white", "background": "blue"}
    frames = cells(sheet(daemon, "sphere", {"count": 4, "orbit": "light"}, style, "front").pixels())
    outlines = [frame[..., 2] - frame[..., 0] for frame in frames]
    assert all(np.abs(outline - outlines[0]).max() <= 2 for outline in outlines)
    assert centroid(frames[0][..., 0])[0] > 65 and centroid(frames[2][..., 0])[0] < 35
    middles = sorted(at(frame, (50, 50))[0] for frame in frames[1::2])
    assert middles == pytest.approx([0, 255], abs=2)


@pytest.mark.parametrize("background", ["white", "transparent"])
def test_an_animation_holds_the_frames_of_the_sheet(daemon, background):
    frames = {"count": 4, "fps": 8}
    reply = sheet(daemon, "teapot", frames, "toon", format="apng", background=background)
    assert reply.headers["Content-Type"] in ("image/apng", "image/png")
    animation = Image.open(io.BytesIO(reply.body))
    assert (animation.n_frames, animation.info["loop"], animation.info["duration"]) == (4, 0, 125)
    expected = cells(sheet(daemon, "teapot", frames, "toon", background=background).pixels())
    for frame, cell in zip(ImageSequence.Iterator(animation), expected):
        assert np.array_equal(np.asarray(frame.convert("RGBA")), cell)


def test_an_svg_sheet_puts_each_view_in_its_cell(daemon):
    reply = sheet(daemon, "cube", {"views": ["front", "top"], "columns": 2}, pen(), {"height": 4},
                  format="svg")
    square = np.array([(25, 25), (75, 25), (75, 75), (25, 75), (25, 25)], float)
    assert_traces(visible(svg_paths(reply.body)), [square, square + (100, 0)])


def test_a_zoomed_frame_stays_in_its_cell(daemon):
    style = pen(width=6) | {"shading": "unlit"}
    pixels = sheet(daemon, "cube", {"count": 3, "columns": 2}, style, {"zoom": 1.6}).pixels()
    assert ink(cells(pixels)[3]).max() == 0
