"""SVG that a plotter or an editor can use, and that looks like the PNG."""

import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from harness import decode_png
from pictures import (KINDS, OPTIONAL_KINDS, SVG, along, length, pen, segments, svg_paths, unit,
                      visible)


def render(daemon, model, style, camera=None, **output):
    return daemon.render({"model": model, "style": style, "camera": camera,
                          "output": {"width": 500, "height": 400} | output}).expect(200)


def test_structure(daemon):
    reply = render(daemon, "gearbox", pen(hidden="dashed"), format="svg")
    assert reply.headers["Content-Type"].startswith("image/svg+xml")
    root = ElementTree.fromstring(reply.body)
    assert (root.tag, root.get("viewBox")) == (SVG + "svg", "0 0 500 400")
    assert (root.get("width"), root.get("height")) == ("500", "400")
    classes = [group.get("class") for group in root.iter(SVG + "g")]
    assert len(set(classes)) == len(classes) and {"silhouette", "crease", "hidden"} <= set(classes)
    assert set(classes) <= {*KINDS, *OPTIONAL_KINDS, "hidden"}
    assert root.find(f".//{SVG}image") is None
    for path in root.iter(SVG + "path"):
        assert re.fullmatch(r"(M[-\d. ,]+([LA][-\d. ,]+)+Z? ?)+", path.get("d"))


def test_shading_lies_under_the_lines_as_an_image(daemon):
    root = ElementTree.fromstring(render(daemon, "teapot", "toon", format="svg").body)
    tags = [element.tag for element in root.iter()]
    assert tags.count(SVG + "image") == 1 and tags.index(SVG + "image") < tags.index(SVG + "path")


def test_paths_are_few_long_and_simplified(daemon):
    paths = visible(svg_paths(render(daemon, "teapot", pen(), format="svg").body))
    assert len(paths) < 40 and length(paths) / len(segments(paths)) > 4
    cube = {"builtin": "cube", "tessellation": {"segments": 20}}
    paths = visible(svg_paths(render(daemon, cube, pen(), "iso", format="svg").body))
    assert len(segments(paths)) <= 10 and len(paths) <= 4


def doubled_share(paths):
    """The share of the ink that runs along the inside of another segment, within 0.05 px."""
    ends = segments(paths)
    ends = ends[np.argsort(ends[..., 0].min(axis=1))]
    last = np.searchsorted(ends[..., 0].min(axis=1), ends[..., 0].max(axis=1) + 0.1)
    start, way = ends[:, 0], unit(ends[:, 1] - ends[:, 0])
    size = np.linalg.norm(ends[:, 1] - start, axis=1)
    doubled = 0
    for i in range(len(ends)):
        offsets = ends[i + 1:last[i]] - start[i]
        beside = np.abs(offsets @ (way[i, 1], -way[i, 0])).max(axis=1, initial=0) < 0.05
        reach = np.clip(offsets[beside] @ way[i], 0, size[i])
        doubled += np.abs(reach[:, 1] - reach[:, 0]).sum()
    return doubled / size.sum()


@pytest.mark.parametrize("model, camera", [("gearbox", "front"), ("gearbox", "top"),
                                           ("gearbox", "iso"), ("teapot", "front"),
                                           ("torus", "front")])
def test_no_stretch_is_drawn_twice(daemon, model, camera):
    paths = svg_paths(render(daemon, model, pen(hidden="faint"), camera, format="svg").body)
    assert doubled_share(visible(paths) + paths["hidden"]) < 0.002


def test_paths_stay_on_the_page(daemon):
    paths = visible(svg_paths(render(daemon, "gearbox", pen(), {"zoom": 4}, format="svg").body))
    points = along(paths, 5)
    assert points.min() >= -2 and np.all(points.max(axis=0) <= (502, 402))


@pytest.mark.parametrize("model, style, background", [
    ("gearbox", {"preset": "lineart", "lines": {"crowded": "thin"}}, None),
    ("gearbox", {"preset": "technical", "lines": {"crowded": "thin"}}, None),
    ("cube", "blueprint", None),
    ("teapot", "toon", "transparent"), ("teapot", "sketch", None), ("teapot", "cartoon", None),
    ("cube", pen(hidden="dashed", width=4), None), ("torus", pen(hidden="faint", width=4), None),
])
def test_rasterised_it_matches_the_png(daemon, model, style, background):
    svg = render(daemon, model, style, format="svg", background=background).body
    drawn = decode_png(subprocess.run(["rsvg-convert"], input=svg, capture_output=True,
                                      check=True).stdout)
    png = render(daemon, model, style, background=background).pixels()
    premultiplied = [np.dstack([p[..., :3] * p[..., 3:] / 255, p[..., 3]]) for p in (drawn, png)]
    difference = np.abs(premultiplied[0] - premultiplied[1]).max(axis=-1)
    assert difference.mean() < 2 and np.mean(difference > 96) < 0.002
