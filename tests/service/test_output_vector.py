"""output.vector: shading as strokes and fills, rasterised by librsvg and compared with the PNG."""

import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from harness import decode_png
from pictures import NO_LINES, SVG, View, along, length, mesh, pen, placed, quad


def render(daemon, model, style, camera=None, **output):
    return daemon.render({"model": model, "style": style, "camera": camera,
                          "output": {"width": 400} | output})


def vectors(daemon, *job, **output):
    svg = render(daemon, *job, **output, format="svg", vector=True).expect(200).body
    assert b"<image" not in svg
    return svg


def rasterised(svg):
    return decode_png(subprocess.run(["rsvg-convert"], input=svg, capture_output=True,
                                     check=True).stdout)


def elements(svg, layer):
    return ElementTree.fromstring(svg).findall(f"{SVG}g[@class='{layer}']/*")


def lines(svg, layer):
    return [np.array(re.findall(r"-?[\d.]+", path.get("d")), float).reshape(-1, 2)
            for path in elements(svg, layer)]


def tones(pixels, side=25):
    """The mean grey of each square."""
    count = len(pixels) // side
    return pixels[..., :3].reshape(count, side, count, side, 3).mean(axis=(1, 3, 4))


@pytest.mark.parametrize("model, preset, camera", [
    ("teapot", "hatch", None), ("gearbox", "etching", None), ("torus", "sketch", None),
    ("cube", "etching", {"zoom": 30}), ("teapot", "hatch", {"eye": [2, -2.5, 2], "fov": 100})])
def test_hatching_has_the_tone_of_the_png(daemon, model, preset, camera):
    job = model, {"preset": preset, "lines": NO_LINES}, camera
    svg, png = vectors(daemon, *job), tones(render(daemon, *job).pixels())
    drawn, paper = tones(rasterised(svg)), png.max()
    assert np.abs(drawn - png)[png < paper - 5].mean() < 6
    assert not elements(svg, "shading")
    assert not any(path.get("stroke-width") for path in elements(svg, "hatch"))  # one pen


def test_hatching_stops_at_what_is_in_front(daemon):
    view = View(size=400)
    wall = mesh(quad((-0.5, -2, 1.5), (1, 0, 0), (0, 4, 0))) | {"name": "wall"}
    style = {"preset": "etching", "hatch": {"noise": 0}, "materials": {"wall": {"shading": "none"}}}
    points = along(lines(vectors(daemon, [placed("sphere", (0, 0, 0)), wall], style, view.camera),
                         "hatch"), 0.5) - 200
    assert np.abs(points[:, 0]).min() == pytest.approx(0.5 * view.scale, abs=1.5)
    assert np.linalg.norm(points, axis=1).max() == pytest.approx(view.scale, abs=2)


def test_the_pen_travels_little(daemon):
    paths = lines(vectors(daemon, "gearbox", "hatch"), "hatch")
    travel = sum(np.linalg.norm(b[0] - a[-1]) for a, b in zip(paths, paths[1:]))
    assert len(paths) > 300 and travel < 0.3 * length(paths)


def test_dashes_are_real(daemon):
    job = "cube", pen(hidden="dashed"), "iso"
    svg, plain = vectors(daemon, *job), render(daemon, *job, format="svg").body
    assert b"dasharray" not in svg and len(lines(svg, "hidden")) > 5 * len(lines(plain, "hidden"))
    assert np.abs(rasterised(svg) - rasterised(plain)).max() < 64


@pytest.mark.parametrize("model, style", [
    ("teapot", "toon"), ("gearbox", {"preset": "toon", "lines": NO_LINES}),
    ("gearbox", {"shading": "unlit", "lines": {"crowded": "thin"}}),
    ("teapot", {"preset": "toon", "color": "#ff000080", "lines": {"crowded": "thin"}})])
def test_fills_look_like_the_png(daemon, model, style):
    difference = np.abs(rasterised(vectors(daemon, model, style))
                        - render(daemon, model, style, antialias="best").pixels()).max(axis=-1)
    assert difference.mean() < 1.5 and np.mean(difference > 64) < 0.001


def test_fills_leave_no_hairlines(daemon):
    job = "sphere", {"preset": "toon", "toon": {"bands": 8}, "lines": NO_LINES}, View().camera
    svg = vectors(daemon, *job, background="transparent")
    radii = np.hypot(*(np.mgrid[:400, :400] - 199.5))
    alpha = rasterised(svg)[..., 3]
    assert len(elements(svg, "shading")) >= 8
    assert alpha[radii < 157].min() >= 250 and alpha[radii > 161].max() == 0


def test_the_toon_teapot_is_small(daemon):
    assert len(vectors(daemon, "teapot", "toon", width=800)) < 150_000


@pytest.mark.parametrize("model, style, cause", [
    ("cube", "phong", "shadings"), ("cube", "painting", "shadings"), ("cube", "cartoon", "method"),
    ({"builtin": "cube", "texture": "wood"}, "toon", "texture"),
    ({"builtin": "cube", "bump": "noise"}, "hatch", "bump"),
    ("cube", {"preset": "toon", "toon": {"softness": 0.2}}, "softness")])
def test_what_cannot_be_vectors_is_refused(daemon, model, style, cause):
    problem = render(daemon, model, style, format="svg", vector=True).problem(422)
    assert problem["pointer"] == "/output/vector" and cause in problem["detail"]


def test_a_lines_only_svg_has_the_light_marker(daemon):
    view = View(size=400)
    style = pen() | {"lights": [{"position": [1, 1, 0], "space": "world", "marker": True}]}
    svg = render(daemon, "sphere", style, view.camera, format="svg").body
    assert [disc.mean(axis=0) for disc in lines(svg, "markers")] == [
        pytest.approx(view.project((1, 1, 0)), abs=0.05)] * 2
