"""Each format, read back by another program and compared with the PNG or with known lengths."""

import io
import re
import subprocess
from xml.etree import ElementTree

import ezdxf
import ezdxf.path
import numpy as np
import pytest
from PIL import Image, ImageSequence

from harness import decode_png
from pictures import SHADOW, SVG, box, centroid, ink, mesh, pen, svg_paths

CUBE = mesh(box((0, 0, 0), (100, 100, 100)))
BRICK = mesh(box((0, 0, 0), (80, 20, 40)))


def render(daemon, model="teapot", style="toon", camera=None, frames=None, **output):
    return daemon.render({"model": model, "style": style, "camera": camera, "frames": frames,
                          "output": output})


def image_of(reply):
    return Image.open(io.BytesIO(reply.expect(200).body))


def frames_of(reply):
    return np.array([np.array(frame.convert("RGBA"), int)
                     for frame in ImageSequence.Iterator(image_of(reply))])


def through(command, reply):
    return subprocess.run(command.split(), input=reply.expect(200).body, capture_output=True,
                          check=True).stdout


def drawing_of(reply):
    drawing = ezdxf.read(io.StringIO(reply.expect(200).body.decode()))
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes and drawing.units == ezdxf.units.MM
    return drawing


def size_of(mask):
    rows, columns = np.nonzero(mask)
    return np.array([np.ptp(columns), np.ptp(rows)]) + 1


# ---- for the web ----

@pytest.mark.parametrize("name, content_type", [
    ("webp", "image/webp"), ("jpg", "image/jpeg"), ("gif", "image/gif"), ("pdf", "application/pdf"),
    ("dxf", "image/vnd.dxf")])
def test_a_format_has_its_type_and_repeats_its_bytes(daemon, name, content_type):
    first, again = (render(daemon, format=name, width=120).expect(200) for _ in range(2))
    assert first.headers["Content-Type"] == content_type and not first.warnings
    assert first.body == again.body and b"CreationDate" not in first.body


def test_lossless_webp_is_the_png(daemon):
    [png], [webp] = (frames_of(render(daemon, format=name, width=200, background="transparent"))
                     for name in ("png", "webp"))
    shown = png[..., 3] > 0
    assert np.array_equal(png[..., 3], webp[..., 3]) and np.abs(png - webp)[shown].max() <= 1


@pytest.mark.parametrize("name", ["webp", "jpeg"])
def test_quality_trades_size_for_error(daemon, name):
    png = frames_of(render(daemon, width=200))
    low, high = (render(daemon, format=name, width=200, quality=quality) for quality in (20, 95))
    errors = [np.abs(frames_of(reply) - png).mean() for reply in (low, high)]
    assert len(low.body) < len(high.body) / 2 and errors[1] < min(1, errors[0])


def test_jpeg_says_what_it_was_flattened_onto(daemon):
    reply = render(daemon, format="jpeg", width=100, background="#0000ff80")
    assert np.abs(frames_of(reply)[0, 0, 0] - (127, 127, 255, 255)).max() <= 2
    assert "white" in str(reply.warnings)


@pytest.mark.parametrize("output", [{"format": "gif"}, {"format": "webp", "animate": True}])
def test_an_animation_has_the_apng_frames_and_its_speed(daemon, output):
    job = {"frames": {"count": 6, "fps": 15}, "width": 120, "background": "transparent"}
    reply = render(daemon, **job, **output)
    expected = frames_of(render(daemon, **job, format="apng"))
    frames, solid = frames_of(reply), expected[..., 3] == 255
    assert np.array_equal(frames[..., 3] >= 128, expected[..., 3] >= 128)
    assert np.abs(frames - expected)[solid].mean() < 0.5
    durations = [frame.copy().info["duration"] for frame in ImageSequence.Iterator(image_of(reply))]
    assert sum(durations) == 400 and image_of(reply).info["loop"] == 0


def test_a_gif_turntable_does_not_shimmer(daemon):
    true, gif = (frames_of(render(daemon, "gearbox", "phong", frames=4, width=160, format=name))
                 @ (1 << 16, 1 << 8, 1, 0) for name in ("apng", "gif"))
    assert len(np.unique(true)) > 1000 and 200 < len(np.unique(gif)) <= 256
    assert len(np.unique(true << 24 | gif)) == len(np.unique(true))  # each colour maps to one
    assert np.all(gif[true == true[0, 0, 0]] == true[0, 0, 0])


@pytest.mark.parametrize("style", ["toon", "lineart"])
def test_trim_keeps_what_is_drawn_and_the_margin(daemon, style):
    job = {"model": BRICK, "style": style, "camera": {"view": "front", "zoom": 0.5}, "width": 400}
    whole, trimmed = render(daemon, **job).pixels(), render(daemon, **job, trim=True).pixels()
    drawn = size_of((whole != whole[0, 0]).any(axis=-1))
    assert np.abs(trimmed.shape[1::-1] - (drawn + 2 * 20)).max() <= 1
    assert np.abs(trimmed - whole[0, 0]).sum() == np.abs(whole - whole[0, 0]).sum()
    root = ElementTree.fromstring(render(daemon, **job, trim=True, format="svg").body)
    assert (int(root.get("height")), int(root.get("width"))) == trimmed.shape[:2]


def test_trim_crops_all_frames_alike(daemon):
    frames = frames_of(render(daemon, BRICK, SHADOW, {"view": "front", "height": 200, "margin": 0},
                              4, width=200, format="apng", trim=True))
    assert frames.shape[:3] == (4, 20, 80)
    assert [size_of(frame[..., 0] < 128)[0] for frame in frames] == [80, 40, 80, 40]


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_pan_moves_the_model_by_shares_of_the_picture(daemon, projection):
    still, moved = (centroid(ink(render(daemon, "cube", SHADOW, {
        "zoom": 0.4, "pan": pan, "projection": projection}, width=300, height=200).pixels()))
        for pan in ([0, 0], [0.1, 0.25]))
    assert np.subtract(moved, still) == pytest.approx((30, -50), abs=0.1)


# ---- for print ----

def test_a_cube_at_half_scale_in_pdf(daemon, tmp_path):
    reply = render(daemon, CUBE, SHADOW, "front", format="pdf", page="A4", scale="1:2")
    (tmp_path / "cube.pdf").write_bytes(reply.body)
    subprocess.run(["qpdf", "--check", tmp_path / "cube.pdf"], check=True, capture_output=True)
    assert re.search(rb"595.27\d x 841.89 pts \(A4\)", through("pdfinfo -", reply))
    square = ink(decode_png(through("pdftocairo -png -singlefile -r 127 - -", reply)))
    assert np.sqrt(square.sum()) / 5 == pytest.approx(50, abs=0.1)
    assert np.divide(centroid(square), 5) == pytest.approx((105, 148.5), abs=0.2)


@pytest.mark.parametrize("style, has_image", [
    ("toon", False), ({"preset": "sketch", "hatch": {"noise": 0}}, False), ("technical", True)])
def test_pdf_looks_like_the_png_and_is_vectors_where_it_can_be(daemon, style, has_image):
    reply = render(daemon, style=style, format="pdf", width=400)
    drawn = decode_png(through("pdftocairo -png -singlefile -r 96 - -", reply))
    assert np.abs(drawn - render(daemon, style=style, width=400).pixels()).mean() < 3
    assert (b"/Subtype /Image" in reply.body) == has_image


@pytest.mark.parametrize("model, scale, page, side", [
    (CUBE, "1:2", "letter-landscape", 50), (CUBE, 2, None, 200), (CUBE, "1:1", [120, 130], 100),
    (CUBE | {"unit": "in"}, "1:20", None, 127), (CUBE | {"unit": "m"}, "1:1000", "A3", 100)])
def test_svg_is_in_millimetres(daemon, model, scale, page, side):
    reply = render(daemon, model, pen(width="0.35mm"), "front", format="svg", scale=scale,
                   page=page)
    root = ElementTree.fromstring(reply.expect(200).body)
    paper = [float(root.get(key).removesuffix("mm")) for key in ("width", "height")]
    sizes = {"letter-landscape": [279.4, 215.9], "A3": [297, 420], "None": [side / 0.9] * 2}
    assert root.get("width").endswith("mm")
    assert paper == pytest.approx(sizes.get(str(page), page), abs=0.001 if page else 0.15)
    mm = paper[0] / float(root.get("viewBox").split()[2])
    outline = np.vstack(svg_paths(reply.body)["silhouette"])
    assert np.ptp(outline, axis=0) * mm == pytest.approx((side, side), abs=0.01)
    width = root.find(f"{SVG}g[@class='silhouette']").get("stroke-width")
    assert float(width) * mm == pytest.approx(0.35, abs=0.001)


@pytest.mark.parametrize("name, dpi", [("png", None), ("jpeg", 150), ("webp", 100)])
def test_raster_files_record_their_dpi(daemon, name, dpi):
    image = image_of(render(daemon, CUBE, SHADOW, "front", format=name, page=[76.2, 50.8],
                            scale="1:4", dpi=dpi))
    dpi = dpi or 300
    recorded = image.getexif()[282] if name == "webp" else image.info["dpi"][0]
    assert image.size == (3 * dpi, 2 * dpi) and float(recorded) == pytest.approx(dpi, abs=0.01)
    assert np.abs(size_of(np.array(image.convert("L")) < 128) - 25 / 25.4 * dpi).max() <= 1


def test_a_drawing_that_does_not_fit_is_told_a_scale_that_would(daemon):
    job = {"model": CUBE, "style": "lineart", "camera": "front", "format": "svg", "page": "A4"}
    problem = render(daemon, **job, scale="5:1").problem(422)
    assert problem["pointer"] == "/output/scale" and "scale of 1:1 would" in problem["detail"]
    render(daemon, **job, scale="1:1").expect(200)
    render(daemon, **job, scale="2:1").problem(422)


def test_views_at_a_scale_line_up_in_third_angle(daemon):
    views = {"views": ["front", "right", "top"]}
    drawing = drawing_of(render(daemon, BRICK, "lineart", frames=views, format="dxf",
                                page="A4-landscape"))
    corners = [np.array(list(line.vertices())) for line in drawing.modelspace()]
    boxes = {tuple(np.ptp(points, axis=0).round(2)): points.min(axis=0) for points in corners}
    front, top, right = boxes[80, 20], boxes[80, 40], boxes[40, 20]
    assert top[0] == pytest.approx(front[0], abs=0.01) and top[1] > front[1] + 20
    assert right[1] == pytest.approx(front[1], abs=0.01) and right[0] > front[0] + 80


# ---- for cutters and CAD ----

@pytest.mark.parametrize("scale, factor", [(None, 1), ("1:4", 0.25)])
def test_dxf_outlines_are_closed_and_true(daemon, scale, factor):
    reply = render(daemon, BRICK, "toon", "top", format="dxf", scale=scale)
    [outline] = drawing_of(reply).modelspace()
    assert (outline.dxftype(), outline.dxf.layer) == ("LWPOLYLINE", "silhouette")
    assert outline.closed and len(outline) == 4
    assert np.ptp(list(outline.vertices()), axis=0) / factor == pytest.approx((80, 40), abs=0.005)


@pytest.mark.parametrize("scale, factor", [(None, 1), ("1:2", 0.5)])
def test_the_gearbox_is_drawn_in_its_own_unit(daemon, scale, factor):
    bounds = daemon.get("/v1/models/gearbox").json()["bounds"]
    lines = drawing_of(render(daemon, "gearbox", "lineart", "front", format="dxf", scale=scale))
    points = np.array([point.vec2 for line in lines.modelspace()
                       for point in ezdxf.path.make_path(line).flattening(0.01)])
    size = 100 * np.subtract(bounds["max"], bounds["min"])[:2]
    assert np.ptp(points, axis=0) / factor == pytest.approx(size, abs=0.5)


def test_dxf_has_a_layer_for_each_kind_with_y_up(daemon):
    lines = drawing_of(render(daemon, CUBE, pen(hidden="dashed"), "iso", format="dxf")).modelspace()
    assert {(line.dxf.layer, line.dxf.linetype) for line in lines} == {
        ("silhouette", "BYLAYER"), ("crease", "BYLAYER"), ("hidden", "DASHED")}
    low = {layer: min(y for line in lines.query(f"*[layer=='{layer}']") for _, y in line.vertices())
           for layer in ("silhouette", "crease", "hidden")}
    assert low["crease"] == pytest.approx(low["silhouette"], abs=0.01)
    assert low["hidden"] > low["crease"]


# ---- mistakes ----

@pytest.mark.parametrize("job, status, pointer", [
    ({"scale": "1:0"}, 422, "/output/scale"), ({"scale": "half"}, 422, "/output/scale"),
    ({"page": "B7"}, 422, "/output/page"), ({"page": [100]}, 422, "/output/page"),
    ({"page": [1, 1], "dpi": 1}, 422, "/output"), ({"page": "A3", "dpi": 2400}, 413, "/output"),
    ({"scale": 1e9}, 413, "/output"), ({"quality": 101}, 422, "/output/quality"),
    ({"scale": 1, "camera": {"projection": "perspective"}}, 422, "/output/scale"),
    ({"scale": 1, "camera": {"zoom": 2}}, 422, "/camera/zoom"),
    ({"style": pen(width="1mm")}, 422, "/style/lines"),
    ({"style": pen(width="-1mm"), "page": "A4"}, 422, "/style/lines/width"),
    ({"format": "jpeg", "pass": "depth"}, 422, "/output/pass"),
    ({"camera": {"pan": [1, 2, 3]}}, 422, "/camera/pan")])
def test_a_mistake_is_named(daemon, job, status, pointer):
    assert render(daemon, "cube", **job).problem(status)["pointer"] == pointer


@pytest.mark.parametrize("key, output", [
    ("quality", {"quality": 50}), ("animate", {"animate": True}), ("vector", {"vector": True}),
    ("trim", {"trim": True, "page": [20, 20]}), ("width", {"width": 9, "page": [20, 20]}),
    ("dpi", {"dpi": 72, "format": "gif"})])
def test_an_idle_key_is_warned_of(daemon, key, output):
    warnings = render(daemon, "cube", **output).expect(200).warnings
    assert f"output.{key} has no effect" in str(warnings)
