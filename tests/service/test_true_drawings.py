"""Nothing in a drawing is dropped, reversed or ignored."""

import io
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from harness import binary_stl
from pictures import SVG, segments, svg_paths

LINEART = {"style": "lineart", "output.format": "svg"}


def box(low, high):
    """Triangles, wound outwards."""
    corners = np.array([low, high], float)[np.indices((2, 2, 2)).reshape(3, -1).T, range(3)]
    quads = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return corners[[face for a, b, c, d in quads for face in ((a, b, c), (a, c, d))]]


# ---- sections ----

@pytest.mark.parametrize("sunk", [0, 1], ids=["touching", "overlapping"])
def test_every_shell_of_a_part_is_hatched(daemon, sunk):
    stack = [box((-3 + i, -1 - i / 4, 4 * i - sunk * i), (3 - i, 1, 4 * i + 4)) for i in range(3)]
    svg = daemon.render(binary_stl(np.concatenate(stack)), LINEART | {
        "figure.section": "y", "camera.view": "front", "camera.height": 16, "size": 320}).body
    hatch = segments(svg_paths(svg)["section-hatch"])
    area = np.linalg.norm(hatch[:, 1] - hatch[:, 0], axis=1).sum() * 4.53 / 20 ** 2
    assert area == pytest.approx(4 * (6 + 4 + 2), rel=0.03)  # lines are 4.53 px apart here


@pytest.mark.parametrize("query, is_dark", [
    ({"model.color": "#101018"}, True), ({"figure.section.0.color": "navy"}, True),
    ({"figure.section.0.color": "black", "style": "lineart"}, True),
    ({"model.color": "#e0d0a0"}, False), ({"model.color": "black", "style": "lineart"}, False)])
def test_hatching_stands_out_from_its_cap(daemon, query, is_dark):
    cap = daemon.get("/v1/render", {"model": "cube", "style": "toon", "figure.section.0": "z",
                                    "camera.view": "front", "camera.up": "0,1,0"} | query
                     ).pixels()[300:500, 300:500, :3].mean(axis=2)
    assert np.ptp(cap) > 70 and (np.median(cap) < cap.mean()) == is_dark


@pytest.mark.parametrize("at", [0.2, 0.9])
def test_a_chosen_axis_is_cut_where_the_job_says(daemon, at):
    def section(**cut):
        return daemon.render({"model": "gearbox", "figure": {"section": cut},
                              "output": {"format": "json"}}).expect(200).json()["frames"][0]
    chosen = section(at=at)
    assert chosen["section"][0]["at"] == pytest.approx(at)
    assert chosen == section(at=at, axis=chosen["section"][0]["axis"])
    assert section(normal=[1, 1, 0], point=[0, 0, 0])["section"][0]["axis"] is None


# ---- formats ----

def test_svg_groups_are_named_inkscape_layers(daemon):
    svg = daemon.get("/v1/render", LINEART | {"model": "gearbox", "figure.balloons": "true"}).body
    inkscape = "{http://www.inkscape.org/namespaces/inkscape}"
    layers = ElementTree.fromstring(svg).findall(SVG + "g")
    assert {"silhouette", "balloons"} <= {layer.get("class") for layer in layers}
    for layer in layers:
        assert layer.get(inkscape + "groupmode") == "layer"
        assert layer.get(inkscape + "label") == layer.get("class")


def test_dxf_declares_its_code_page(daemon):
    dxf = daemon.get("/v1/render", {"model": "cube", "format": "dxf"}).body
    assert b"\n$DWGCODEPAGE\n3\nANSI_1252\n" in dxf.split(b"ENDSEC")[0]


@pytest.mark.parametrize("length, unit", [(4000, 1), (12000, 3)])
def test_a_long_pdf_page_has_a_user_unit(daemon, length, unit):
    pdf = daemon.render(binary_stl(box((0, 0, 0), (length, 500, 500))), {
        "style": "lineart", "format": "pdf", "view": "front", "output.scale": "1:1",
        "camera.margin": 0}).expect(200).body
    done = subprocess.run(["pdfinfo", "-"], input=pdf, capture_output=True, check=True)
    width = float(re.search(rb"Page size: +([\d.]+)", done.stdout)[1])
    assert not done.stderr and width <= 14400
    assert width * unit * 25.4 / 72 == pytest.approx(length + 2, abs=4)
    assert re.findall(rb"/UserUnit (\d+)", pdf) == [b"%d" % unit] * (unit > 1)
    assert unit == 1 or pdf.startswith(b"%PDF-1.6")


@pytest.mark.parametrize("format", ["gif", "apng", "webp"])
def test_no_frame_is_so_short_that_browsers_slow_it(daemon, format):
    reply = daemon.get("/v1/render", {
        "model": "teapot", "size": 24, "format": format, "frames.count": 12, "frames.fps": 100}
        | ({"output.animate": "true"} if format == "webp" else {}))
    image = Image.open(io.BytesIO(reply.expect(200).body))
    for frame in range(12):
        image.seek(frame)
        image.load()
        assert 10 < image.info["duration"] <= 20
    assert "frames a second" in reply.warnings[0]


@pytest.mark.parametrize("format, advises_vectors", [("png", True), ("pdf", False)])
def test_the_advice_on_too_many_pixels_suits_the_format(daemon, format, advises_vectors):
    detail = daemon.get("/v1/render", {"model": "cube", "format": format, "output.page": "a3",
                                       "output.dpi": 9600}).problem(413)["detail"]
    assert "output.dpi" in detail and ("a vector format" in detail) == advises_vectors
