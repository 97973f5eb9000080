"""Sections, exploded views, steps and annotation, against solids whose answers are known."""

import itertools
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from pictures import (PRESETS, SVG, View, along, assert_traces, at, box, extent, gap, ink, length,
                      mesh, quad, svg_paths)
from shapes import turned

FRONT = View(height=4, size=400)
FLAT = {"shading": "unlit", "background": "white", "lines": "none"}


def named(name, triangles, color="gray"):
    return mesh(triangles) | {"name": name, "color": color}


def tube(inner, outer, low, high, sides=64):
    """About z."""
    return turned([(inner, low), (outer, low), (outer, high), (inner, high), (inner, low)], sides)


def bolted_stack():
    """Two plates and a washer, on a bolt with a nut."""
    bolt = turned([(0, -0.5), (0.2, -0.5), (0.2, 0.7), (0.4, 0.7), (0.4, 0.9), (0, 0.9)], 64)
    return [named("bottom", tube(0.21, 1.6, 0, 0.3)), named("top", tube(0.21, 1.2, 0.3, 0.6)),
            named("washer", tube(0.21, 0.5, 0.6, 0.7)), named("bolt", bolt),
            named("nut", tube(0.2, 0.4, -0.25, 0))]


def row():
    """Three different blocks, side by side and apart."""
    return [named(name, box((x - 0.4, -size, -0.4), (x + 0.4, size, 0.4)), color)
            for name, x, size, color in [("left", -1.2, 0.3, "red"), ("middle", 0, 0.4, "lime"),
                                         ("right", 1.2, 0.5, "blue")]]


def job(model, figure, style=FLAT, view=FRONT, **output):
    return view.job(model, style, **output) | {"figure": figure}


def describe(daemon, request):
    return daemon.render(request, "output.format=json").expect(200).json()


def layer(document, name):
    return ElementTree.fromstring(document).find(f".//{SVG}g[@class='{name}']")


def texts(document, name):
    return [text.text for text in layer(document, name).iter(SVG + "text")]


def area_of(pixels, color, view=FRONT):
    return np.all(pixels[..., :3] == color, axis=-1).sum() / view.scale ** 2


# ---- selection and emphasis ----

@pytest.mark.parametrize("figure, shown", [({"hide": "LEFT"}, ["middle", "right"]),
                                           ({"only": ["l*", "r*"]}, ["left", "right"]),
                                           ({"only": "*i*", "hide": "right"}, ["middle"])])
def test_parts_are_left_out(daemon, figure, shown):
    request = job(row(), figure)
    assert [part["path"] for part in describe(daemon, request)["frames"][0]["parts"]] == shown
    pixels = daemon.pixels(request)
    for name, x in [("left", -1.2), ("middle", 0), ("right", 1.2)]:
        assert (ink(at(pixels, FRONT.project((x, 0, 0)))) > 0) == (name in shown)


def test_a_selector_that_matches_nothing_names_the_nearest(daemon):
    problem = daemon.render(job(row(), {"hide": "midle"})).expect(422).json()
    assert "middle" in problem["detail"] and problem["pointer"] == "/figure/hide"
    assert daemon.render(job(row(), {"hide": "*"})).expect(422).json()["code"] == "nothing_visible"


def test_a_highlight_keeps_its_colour_and_the_rest_go_pale(daemon):
    pixels = daemon.pixels(job(row(), {"highlight": "left"}))
    assert tuple(at(pixels, FRONT.project((-1.2, 0, 0)))[:3]) == (255, 0, 0)
    red, green, blue = at(pixels, FRONT.project((1.2, 0, 0)))[:3]
    assert blue == 255 and 150 < red == green < 230
    accented = daemon.pixels(job(row(), {"highlight": "left"}, FLAT | {"accent": "#123456"}))
    assert tuple(at(accented, FRONT.project((-1.2, 0, 0)))[:3]) == (0x12, 0x34, 0x56)


def test_a_ghost_hides_nothing(daemon):
    model = [named("case", box()), named("core", box((-0.3,) * 3, (0.3,) * 3), "red")]
    document = daemon.render(job(model, {"ghost": "case"}, "lineart", format="svg")).body
    square = FRONT.project(0.3 * np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]))
    assert gap(square, svg_paths(document)["silhouette"]).max() < 0.3
    red, green, _ = at(daemon.pixels(job(model, {"ghost": "case"})), (200, 200))[:3]
    assert red > 220 and green < 40


def test_focus_frames_the_part(daemon):
    request = {"model": row(), "camera": {"view": "front", "focus": "right", "margin": 0.1},
               "style": FLAT, "output": {"width": 400}}
    blue = np.all(daemon.pixels(request)[..., :3] == (0, 0, 255), axis=-1)
    assert np.abs(extent(blue) - (72, 40, 328, 360)).max() <= 1


# ---- sections ----

def test_a_cut_tube_is_capped_and_stays_hollow(daemon):
    cut = {"axis": "z", "fill": "solid", "color": "red"}
    request = job([named("tube", tube(0.5, 1.5, -1, 1, 256))], {"section": cut})
    request["style"] = FLAT | {"lines": {"method": "none", "section": False}}
    assert area_of(daemon.pixels(request), (255, 0, 0)) == pytest.approx(2 * np.pi, rel=0.02)
    document = daemon.render(job(request["model"], {"section": "z"}, "lineart", format="svg")).body
    outline = length(svg_paths(document)["section"])
    assert outline == pytest.approx(4 * np.pi * FRONT.scale, rel=0.01)


def test_a_cut_is_where_the_job_puts_it(daemon):
    cone = [named("cone", turned([(0, -1), (1.5, -1), (0, 1)], 256))]
    for cut, radius in [({"axis": "z", "at": 0.25}, 1.125),
                        ({"normal": [0, 0, 1], "point": [0, 0, 0.5]}, 0.375)]:
        paths = svg_paths(daemon.render(job(cone, {"section": cut}, "lineart", format="svg")).body)
        radii = np.linalg.norm(along(paths["section"]) - 200, axis=1) / FRONT.scale
        assert np.abs(radii - radius).max() < 0.005


def test_two_cuts_take_out_only_their_corner(daemon):
    view = View((1e-3, 1e-3, 5), height=4, size=400)
    pixels = daemon.pixels(job([named("cube", box(), "red")], {"section": ["x", "y"]}, view=view))
    assert area_of(pixels, (255, 0, 0)) == pytest.approx(3, rel=0.03)
    assert ink(at(pixels, view.project((0.5, 0.5, 0)))) == 0


def test_neighbours_are_hatched_differently_and_excepted_parts_stay_whole(daemon):
    model = [named("sleeve", tube(0.8, 1.5, -1, 1)), named("bush", tube(0.4, 0.8, -1, 1)),
             named("shaft", turned([(0, -1), (0.4, -1), (0.4, 1), (0, 1)], 64))]
    figure = {"section": {"axis": "z", "except": "shaft"}}
    document = daemon.render(job(model, figure, "lineart", format="svg")).expect(200).body
    slopes = {}
    for path in layer(document, "section-hatch").iter(SVG + "path"):
        x0, y0, x1, y1 = map(float, path.get("d").replace("M", "").replace("L", "").split())
        if abs(x1 - x0) > 10:
            slopes.setdefault(path.get("data-part"), set()).add(round((y1 - y0) / (x1 - x0), 1))
    assert sorted(slopes) == ["bush", "sleeve"]
    assert sorted([*slopes["bush"], *slopes["sleeve"]]) == [-1, 1]


def test_an_open_mesh_is_cut_without_a_cap(daemon):
    sheet = [named("sheet", quad((-1, -1, 0), (2, 0, 0), (0, 2, 0)))]
    cut = {"normal": [1, 0, 0], "point": [0.5, 0, 0]}
    for _ in range(2):  # the second comes from the cache
        reply = daemon.render(job(sheet, {"section": cut}, "lineart", format="svg")).expect(200)
        assert "open" in reply.headers["Inkpot-Warning"]
        assert_traces(svg_paths(reply.body)["section"],
                      [FRONT.project([(0.5, -1, 0), (0.5, 1, 0)])])


# ---- exploded views and steps ----

def stack_job(figure, **more):
    return {"model": bolted_stack(), "camera": {"up": "z"}, "style": "lineart", "figure": figure,
            **more}


def test_a_bolted_stack_separates_along_its_axis_in_order(daemon):
    parts = describe(daemon, stack_job({"explode": True}))["frames"][0]["parts"]
    offsets = {part["path"]: np.array(part["offset"]) for part in parts}
    assert all(np.abs(offset[:2]).max() < 1e-3 for offset in offsets.values())
    spans = {"nut": (-0.25, 0), "bottom": (0, 0.3), "top": (0.3, 0.6), "washer": (0.6, 0.7),
             "bolt": (-0.5, 0.9)}
    heights = np.concatenate([np.add(span, offsets[name][2]) for name, span in spans.items()])
    assert np.all(np.diff(heights) > 0)
    assert all(part["box"] for part in parts)


def test_trails_lie_on_the_axis_and_can_be_left_out(daemon):
    side = {"up": "z", "view": "front"}
    document = daemon.render(stack_job({"explode": True}, camera=side, output="svg")).body
    for path in layer(document, "trails").iter(SVG + "path"):
        numbers = path.get("d").replace("M", "").replace("L", "").split()
        assert np.abs(np.array(numbers[::2], float) - 400).max() < 0.5
    bare = daemon.render(stack_job({"explode": {"trails": False}}, output="svg")).body
    assert layer(bare, "trails") is None


def test_moves_overrule_the_plan(daemon):
    figure = {"explode": {"parts": "bolt", "move": {"nut": [1, 2, -3]}}}
    offsets = {part["path"]: part["offset"]
               for part in describe(daemon, stack_job(figure))["frames"][0]["parts"]}
    assert offsets["nut"] == [1, 2, -3] and offsets["top"] == [0, 0, 0] and offsets["bolt"][2] > 1


def test_steps_add_their_parts_under_one_camera(daemon):
    steps = ["bottom", ["top", "washer"], "bolt", "nut"]
    frames = describe(daemon, stack_job({"steps": steps}))["frames"]
    assert [len(frame["parts"]) for frame in frames] == [1, 3, 4, 5]
    assert all(frame["camera"] == frames[0]["camera"] for frame in frames)
    assert [part["path"] for part in frames[2]["parts"] if any(part["offset"])] == ["bolt"]
    assert daemon.pixels(stack_job({"steps": steps}, output={"width": 100})).shape[:2] == (200, 200)


def test_automatic_steps_end_with_every_part_and_give_a_page_each(daemon):
    frames = describe(daemon, stack_job({"steps": "auto"}))["frames"]
    counts = [len(frame["parts"]) for frame in frames]
    assert counts[0] == 1 and counts[-1] == 5 and np.all(np.diff(counts) > 0)
    document = daemon.render(stack_job({"steps": "auto"}, output="pdf")).expect(200).body
    text = subprocess.check_output(["pdftotext", "-", "-"], input=document).decode()
    assert [page.strip() for page in text.split("\f")[:-1]] == [
        str(number + 1) for number in range(len(frames))]


def test_automatic_steps_count_against_the_pixel_limit(start_daemon):
    start_daemon("--max-pixels", 1000000).render(stack_job({"steps": "auto"})).expect(413)


# ---- annotation ----

def crosses(a, b):
    def side(line, point):
        return np.cross(line[1] - line[0], point - line[0])
    return side(a, b[0]) * side(a, b[1]) < 0 and side(b, a[0]) * side(b, a[1]) < 0


@pytest.mark.parametrize("size, labels", [(300, []), (800, []),
                                          (800, [{"text": "the base", "part": "base"}])])
def test_balloons_stand_clear_and_point_at_their_parts(daemon, size, labels):
    request = {"model": "gearbox", "output": {"width": size},
               "figure": {"explode": True, "balloons": True, "parts_list": True, "labels": labels}}
    frame, = describe(daemon, request)["frames"]
    balloons, shown = frame["balloons"], [part for part in frame["parts"] if part["box"]]
    assert sorted(b["item"] for b in balloons) == sorted({part["item"] for part in shown})
    boxes = np.array([part["box"] for part in shown])
    for balloon in balloons:
        centre, radius = np.array(balloon["centre"]), balloon["radius"]
        nearest = np.clip(centre, boxes[:, :2], boxes[:, 2:])
        assert np.linalg.norm(nearest - centre, axis=1).min() > radius
        assert np.all((centre >= radius) & (centre <= size - radius))
    for a, b in itertools.combinations(balloons, 2):
        assert np.linalg.norm(np.subtract(a["centre"], b["centre"])) > 2 * a["radius"]
        assert not crosses(*(np.array([c["centre"], c["anchor"]]) for c in (a, b)))
    for balloon in balloons[::5]:
        paths = [part["path"] for part in shown if part["item"] == balloon["item"]]
        lit = {"model": "gearbox", "camera": frame["camera"], "style": FLAT | {"color": "blue",
               "accent": "red"}, "figure": {"explode": True, "highlight": paths},
               "output": {"width": size, "antialias": "off"}}
        assert tuple(at(daemon.pixels(lit), balloon["anchor"])[:3]) == (255, 0, 0)


@pytest.mark.parametrize("camera", [{}, {"view": "top"}, {"view": "iso", "zoom": 1.5},
                                    {"fov": 70, "pan": [0.1, -0.2]}])
def test_the_described_camera_draws_the_same_picture(daemon, camera):
    request = {"model": row(), "camera": camera, "style": FLAT, "output": {"width": 300,
                                                                           "height": 200}}
    frame, = describe(daemon, request)["frames"]
    pixels = daemon.pixels(request)
    assert np.abs(pixels - daemon.pixels(request | {"camera": frame["camera"]})).mean() < 0.05
    assert np.abs(extent(np.all(pixels[..., :3] == (0, 255, 0), axis=-1))
                  - frame["parts"][1]["box"]).max() <= 2


def test_the_parts_list_counts_identical_parts_and_keeps_names_as_text(daemon):
    name = "Втулка <é> & co"
    model = [named(name, box((-2, 0, 0), (-1, 1, 1))), named(name, box((0, 0, 0), (1, 1, 1))),
             named("slab", box((-2, -1, 0), (1, -0.5, 1)))]
    request = {"model": model, "figure": {"parts_list": True}, "output": "svg"}
    reply = daemon.render(request).expect(200)
    assert texts(reply.body, "parts-list") == [
        "Item", "Name", "Qty", "1", name, "2", "2", "slab", "1"]
    assert "Inkpot-Warning" not in reply.headers
    assert describe(daemon, request)["items"][0] == {
        "item": 1, "name": name, "quantity": 2, "kind": "part", "size": "1 x 1 x 1 mm",
        "part_number": "", "pieces": [name, name + "#2"]}
    assert describe(daemon, {"model": model})["items"][0] == {"item": 1, "name": name,
                                                              "quantity": 2}


def test_labels_and_dimensions(daemon):
    figure = {"dimensions": True, "labels": [{"text": "corner", "point": [0, 0, 0]},
                                             {"text": "\U0001f9a9", "part": "block"}]}
    model = [named("block", box((0, 0, 0), (12.5, 3, 7))) | {"unit": "in"}]
    reply = daemon.render({"model": model, "figure": figure, "output": "svg"}).expect(200)
    assert texts(reply.body, "dimensions") == ["12.5 in", "3 in", "7 in"]
    assert "corner" in texts(reply.body, "labels") and "font" in reply.headers["Inkpot-Warning"]


def test_every_path_names_its_part(daemon):
    document = daemon.render(job(row(), {}, "lineart", format="svg")).body
    for path in layer(document, "silhouette").iter(SVG + "path"):
        x = float(path.get("d")[1:].split()[0])
        assert path.get("data-part") == ("left" if x < 150 else "middle" if x < 250 else "right")


@pytest.mark.parametrize("preset", PRESETS)
def test_a_figure_is_drawn_in_every_preset(daemon, preset):
    request = stack_job({"explode": True, "section": "x", "balloons": True, "ghost": "top"},
                        style=preset, output={"width": 200})
    figure = daemon.pixels(request)
    assert np.mean(np.abs(figure - daemon.pixels(request | {"figure": {}})) > 40) > 0.03


@pytest.mark.parametrize("format", ["webp", "jpeg", "gif", "pdf", "dxf", "apng"])
def test_a_figure_is_written_in_every_format(daemon, format):
    output = {"width": 300, "format": format}
    plain, annotated = (
        daemon.render(stack_job(figure, output=output, frames={"count": 1})).expect(200).body
        for figure in ({"section": "x"}, {"section": "x", "balloons": True, "parts_list": True}))
    assert plain != annotated
