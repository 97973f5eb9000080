"""Nothing in a drawing is dropped, reversed or ignored."""

import base64
import io
import math
import re
import subprocess
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from PIL import Image

from harness import binary_stl
from model_files import Gltf
from pictures import SVG, segments, svg_paths, visible
from step_shapes import TURNED, Shapes, conic, line

LINEART = {"style": "lineart", "output.format": "svg"}


def box(low, high):
    """Triangles, wound outwards."""
    corners = np.array([low, high], float)[np.indices((2, 2, 2)).reshape(3, -1).T, range(3)]
    quads = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return corners[[face for a, b, c, d in quads for face in ((a, b, c), (a, c, d))]]


def polygon(corners):
    return [line(a, b) for a, b in zip(corners, np.roll(corners, -1, axis=0))]


def rectangle(x, y, width, height):
    return polygon(np.array([(0, 0), (width, 0), (width, height), (0, height)]) + (x, y))


def regular(sides, radius, centre=(0, 0)):
    angles = np.arange(sides) * 2 * math.pi / sides
    return centre + radius * np.c_[np.cos(angles), np.sin(angles)]


def circle(centre, radius):
    return [conic("CIRCLE", centre, [radius], 0, 2 * math.pi)]


def step_of(make):
    step = Shapes()
    step.product("part", make(step))
    return step.text()


def stl_prism(corners):
    """On a convex polygon."""
    low, high = [np.c_[corners, np.full(len(corners), z)] for z in (0, 2)]
    return binary_stl([face for i in range(len(low)) for face in (
        (low[i - 1], low[i], high[i]), (low[i - 1], high[i], high[i - 1]),
        (high[i - 1], high[i], high.mean(axis=0)), (low[i], low[i - 1], low.mean(axis=0)))])


# ---- crowds ----

@pytest.mark.parametrize("query", [{"output.scale": "1:1"}, {"size": 200},
                                   {"size": 200, "style.lines.crowded": "thin"}])
def test_a_grille_keeps_every_contour(daemon, query):
    slots = [rectangle(2 + 0.8 * i, 2 + 9 * row, 0.4, 8.6) for i in range(40) for row in range(2)]
    grille = step_of(lambda step: step.plate([rectangle(0, 0, 36, 22), *slots], 1))
    paths = visible(svg_paths(daemon.render(grille, LINEART | {"view": "top"} | query).body))
    assert sum(np.array_equal(path[0], path[-1]) for path in paths) == len(paths) == 81


def test_a_vector_file_keeps_the_edges_that_its_pen_can_resolve(daemon):
    """Sixty stairs, 1.5 pen widths apart, on which no line is closed."""
    stairs = [(x, y) for i in range(60) for x, y in ((60 - i, i), (60 - i, i + 1))]
    model = step_of(lambda step: step.plate([polygon(np.array([*stairs, (0, 60), (0, 0)]))], 60))
    job = LINEART | {"view": "right", "camera.height": 800 / 2.4}
    lengths = [np.linalg.norm(np.diff(segments(visible(svg_paths(daemon.render(
        model, job | {"style.lines.crowded": crowded}).body))), axis=1), axis=2).sum() / 2.4
        for crowded in ("auto", "thin")]
    assert lengths[0] == pytest.approx(63 * 60, rel=0.002) and lengths[1] < 0.8 * lengths[0]


# ---- arcs ----

def dxf_of(daemon, model, **query):
    reply = daemon.render(model, {"style": "lineart", "format": "dxf", "view": "top"} | query)
    drawing = ezdxf.read(io.StringIO(reply.expect(200).body.decode()))
    assert not drawing.audit().has_errors
    return drawing.modelspace()


def radii(entities):
    return sorted(round(entity.dxf.radius, 3) for entity in entities)


SLOT = [line((40, 10), (50, 10)), conic("CIRCLE", (50, 12), [2], -math.pi / 2, math.pi / 2),
        line((50, 14), (40, 14)), conic("CIRCLE", (40, 12), [2], math.pi / 2, 3 * math.pi / 2)]
PLATE = [rectangle(0, 0, 100, 60), circle((20, 30), 0.6), circle((70, 35), 12.5), SLOT,
         [TURNED["spline torus"][0].moved((0, 10))], polygon(regular(24, 5, (40, 45))),
         [conic("ELLIPSE", (90, 10), [5, 4], 0, 2 * math.pi)]]


@pytest.mark.parametrize("query", [{}, {"output.scale": "1:1"}, {"view": "bottom"}])
def test_a_cad_plate_has_its_own_circles_and_no_others(daemon, query):
    dxf = dxf_of(daemon, step_of(lambda step: step.plate(PLATE, 3)), **query)
    assert radii(dxf.query("CIRCLE")) == [0.6, 3, 12.5] and radii(dxf.query("ARC")) == [2, 2]
    small, _, large = sorted(dxf.query("CIRCLE"), key=lambda circle: circle.dxf.radius)
    assert small.dxf.center.distance(large.dxf.center) == pytest.approx(math.hypot(50, 5), abs=1e-3)
    sides = [[point[:2] for point in side] for side in dxf.query("LWPOLYLINE") if not side.closed]
    ends = [end.vec2 for arc in dxf.query("ARC") for end in (arc.start_point, arc.end_point)]
    assert len(sides) == 2 and all(min(map(end.distance, map(ezdxf.math.Vec2, sum(sides, []))))
                                   < 1e-3 for end in ends)
    tips = [arc.construction_tool().bounding_box for arc in dxf.query("ARC")]
    assert np.ptp([[box.extmin.x, box.extmax.x] for box in tips]) == pytest.approx(14, abs=1e-3)


@pytest.mark.parametrize("name, query, expected", [
    ("sphere", {"view": "iso"}, [5]), ("torus", {}, [5, 11]),
    ("sphere", {"figure.section.0.axis": "z", "figure.section.0.at": 0.2}, [4]),
    ("cone", {"figure.section": "z"}, [3]),
    ("torus", {"figure.section": "y", "view": "front"}, [3, 3])])
def test_outlines_and_cuts_of_cad_surfaces_are_circles(daemon, name, query, expected):
    profile, surface = TURNED[name]
    model = step_of(lambda step: step.solid(step.turned_faces(profile, surface(step), "seam")))
    found = radii(dxf_of(daemon, model, **query).query("CIRCLE"))
    assert found == pytest.approx(expected, abs=0.01)


def test_each_instance_has_its_circles_where_it_stands(daemon):
    step = Shapes()
    pin = step.product("pin", step.cylinder(2, 9))
    step.assembly("row", *[(pin, (7 * i, 0, 0)) for i in range(3)])
    circles = dxf_of(daemon, step.text(), **{"model.transform.scale": 2}).query("CIRCLE")
    assert radii(circles) == [4] * 3
    assert np.diff(sorted(c.dxf.center.x for c in circles)) == pytest.approx(14, abs=1e-3)


@pytest.mark.parametrize("corners, circles, arcs", [
    (regular(16, 10), [10], []), (regular(90, 10), [10], []), (regular(8, 10), [], []),
    (regular(48, 10) * (1, 0.6), [], []), (regular(48, 10)[6:], [], [10])],
    ids=["16", "90", "octagon", "ellipse", "flat"])
def test_circles_are_fitted_to_a_mesh(daemon, corners, circles, arcs):
    dxf = dxf_of(daemon, stl_prism(corners))
    assert (radii(dxf.query("CIRCLE")), radii(dxf.query("ARC"))) == (circles, arcs)


def test_svg_and_pdf_have_the_arcs_too(daemon):
    job = {"style": "lineart", "view": "top", "camera.height": 25, "size": 500}
    svg, pdf = [daemon.render(stl_prism(regular(16, 10)), job | {"format": format}).body
                for format in ("svg", "pdf")]
    assert not re.search(rb' d="[^"]*L', svg)
    rim, = visible(svg_paths(svg))
    assert np.linalg.norm(rim - 250, axis=1) == pytest.approx(200, abs=0.02)
    page = subprocess.run(["pdftoppm", "-r", "96", "-gray"], input=pdf, capture_output=True,
                          check=True).stdout
    ink = np.argwhere(np.asarray(Image.open(io.BytesIO(page))) < 128) + 0.5
    assert np.linalg.norm(ink - 250, axis=1) == pytest.approx(200, abs=1.6)  # a facet sags by 3.8


# ---- rounds ----

def test_the_mitre_of_two_fillets_has_no_spur(daemon):
    """A square boss on a plate, with a fillet of radius 1 at its foot."""
    angles = np.linspace(0, math.pi / 2, 10)
    profile = [(9, -1), (9, 0), *zip(4 - np.sin(angles), 1 - np.cos(angles)), (3, 5)]
    rings = [[(half * x, half * y, z) for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
             for half, z in [(0, -1), *profile, (0, 5)]]
    boss = binary_stl([face for a, b in zip(rings, rings[1:]) for i in range(4)
                       for face in ((a[i - 1], a[i], b[i]), (a[i - 1], b[i], b[i - 1]))])
    reach = {}
    for rounded in ("true", "false"):
        svg = daemon.render(boss, LINEART | {"view": "top", "camera.height": 20, "style.lines."
                                             "crease_angle": 12, "style.lines.crease.rounded":
                                             rounded}).body
        halves = np.abs(np.concatenate(visible(svg_paths(svg))) - 400).max(axis=1) / 40
        reach[rounded] = halves[halves < 8].max()
    assert reach["true"] == pytest.approx(4 - math.sqrt(0.5), abs=0.03) and reach["false"] > 3.5


def test_the_facets_of_two_pins_in_one_place_are_no_lines(daemon):
    step = Shapes()
    pin = step.product("pin", step.cylinder(1, 30))
    step.assembly("twice", (pin, (0, 0, 0)), (pin, (0.002, 0.001, 0)))
    svg = daemon.render(step.text(), LINEART | {"model.tessellation.segments": 9}).body
    assert not svg_paths(svg)["intersection"]


# ---- framing ----

def share_filled(reply):
    opaque = np.argwhere(reply.pixels()[..., 3] == 255)
    return np.ptp(opaque, axis=0).max() / 200


CLEAR = {"size": 200, "background": "transparent"}


@pytest.mark.parametrize("model_at, stray_at", [(0, 300), (0, 1e9), (1e5, 0)])
def test_a_far_fragment_is_left_out(daemon, model_at, stray_at):
    stray = box((0, 0, 0), (1, 1, 1))[:1] * max(stray_at / 1e9, 1) + (stray_at, 0, 0)
    reply = daemon.render(binary_stl([*box((0, 0, 0), (9, 9, 9)) + model_at, *stray]), CLEAR)
    assert share_filled(reply) > 0.8 and "1 stray triangle" in reply.warnings[0]


def with_second_part(name, triangles):
    return "".join(f"o {name}\n" + "".join(
        "".join(f"v {x} {y} {z}\n" for x, y, z in face) + "f -3 -2 -1\n" for face in faces)
        for name, faces in [("stool", box((-1, 0, -1), (1, 2, 1))), (name, triangles)])


@pytest.mark.parametrize("name, triangles, is_outside", [
    ("chip", box((90, 0, 0), (90.1, 0.1, 0.1)), True), ("twin", box((90, 0, 0), (92, 2, 2)), False),
    ("Shadow", box((-8, -1, -8), (8, 0, 8))[6:8], True),
    ("floor", box((-8, -1, -8), (8, 0, 8))[6:8], False)])
def test_a_far_speck_or_a_shadow_is_not_framed(daemon, name, triangles, is_outside):
    def scale(**query):
        reply = daemon.render(with_second_part(name, triangles),
                              {"view": "front", "format": "json"} | query).expect(200)
        return reply.json()["frames"][0]["camera"]["height"], reply.warnings

    height, warnings = scale()
    assert (height < 2.5) == is_outside == any(name in text for text in warnings)
    assert scale(**{"camera.focus": "*"})[0] > 16


def test_a_see_through_picture_under_a_model_is_a_shadow(daemon):
    floor, blot = box((-8, -1, -8), (8, 0, 8))[6:8], io.BytesIO()
    Image.new("RGBA", (2, 2), (0, 0, 0, 60)).save(blot, "png")
    file = Gltf(box((-1, 0, -1), (1, 2, 1)).reshape(-1, 3), np.arange(36))
    file.root["meshes"][0]["primitives"].append({"material": 1, "attributes": {
        "POSITION": file.accessor(floor.reshape(-1, 3)),
        "TEXCOORD_0": file.accessor(floor.reshape(-1, 3)[:, ::2])}})
    file.root |= {"textures": [{"source": 0}], "materials": [{}, {
        "alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "images": [{"uri": "data:image/png;base64," + base64.b64encode(blot.getvalue()).decode()}]}
    reply = daemon.render(file.binary(), CLEAR)
    assert share_filled(reply) > 0.8 and any("shadow" in text for text in reply.warnings)


# ---- text ----

def labelled(daemon, *texts, format, **figure):
    return daemon.render({"model": "gearbox", "style": "lineart", "output": {"format": format},
                          "figure": figure | {"labels": [{"text": text, "point": [0, 0, 0]}
                                                         for text in texts]}}).expect(200)


@pytest.mark.parametrize("text, visual", [
    ("בורג M12x150", "M12x150 גרוב"), ("M8 (בורג 25) x", "M8 (25 גרוב) x")])
def test_mixed_directions_are_in_order(daemon, text, visual):
    """As the same characters, in the order that they are seen, under a left-to-right override."""
    drawn, expected = [labelled(daemon, label, format="png").pixels()
                       for label in (text, f"\u202d{visual}\u202c")]
    assert np.abs(drawn - expected).max() < 8
    found = subprocess.run(["pdftotext", "-bbox", "-", "-"], capture_output=True, check=True,
                           input=labelled(daemon, text, format="pdf").body).stdout.decode()
    words = sorted((float(x), word) for x, word in re.findall(r'xMin="([\d.]+)".*>(.+)</w', found))
    assert words[0][1] == visual.split()[0]


def test_other_scripts_come_from_installed_fonts(daemon):
    if not subprocess.run(["fc-list", ":lang=ko"], capture_output=True, check=True).stdout:
        pytest.skip("no font here has Chinese, Japanese and Korean")
    replies = [labelled(daemon, text, format="png") for text in ("螺栓", "ネジ", "나사")]
    assert len({reply.body for reply in replies}) == 3 and not any(r.warnings for r in replies)
    pdf = labelled(daemon, "M8 螺栓 나사", format="pdf").body
    found = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
    assert "M8螺栓나사" in "".join(found.stdout.decode().split())


def test_with_no_such_font_the_warning_names_a_package(start_daemon, tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    daemon = start_daemon(env={"FONTCONFIG_FILE": tmp_path / "fonts.conf"})
    assert "fonts-noto-cjk" in labelled(daemon, "螺栓", format="png").warnings[0]


@pytest.mark.parametrize("text", ["Tighten in a cross pattern. " * 8, "x" * 200, "螺" * 120])
def test_a_long_label_is_wrapped_and_shrinks_nothing(daemon, text):
    reply = labelled(daemon, text, "short", format="svg", balloons=True)
    texts = list(ElementTree.fromstring(reply.body).iter(SVG + "text"))
    assert {element.get("font-size") for element in texts} == {"13"}
    assert text.replace(" ", "") in "".join(element.text for element in texts).replace(" ", "")
    places = np.array([(float(e.get("x")) > 400, float(e.get("y"))) for e in texts])
    for side in (0, 1):
        assert np.diff(np.sort(places[places[:, 0] == side, 1])).min() > 15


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
