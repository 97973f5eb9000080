"""Curves that bound no face, in STEP, glTF and OBJ."""

import base64

import numpy as np
import pytest

from model_files import Gltf
from pictures import View, assert_traces
from step_files import Step
from test_cad import assert_bounds, paths

CORNERS = np.array([(0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 3)])
OBJ = "".join(f"v {x} {y} {z}\n" for x, y, z in CORNERS) + "l 1 2 3 4\n"
FRONT = View((2, -20, 1.5), (2, 0, 1.5), (0, 0, 1), height=8, size=200)


def step_wire():
    step = Step()
    step.product("wire", step.wire(*CORNERS))
    return step.text()


def gltf_wire(mode):
    gltf = Gltf(CORNERS, [(0, 1, 2)])
    gltf.primitive["mode"] = mode
    del gltf.primitive["indices"]
    return gltf.text()


@pytest.mark.parametrize("file, pairs", [
    (OBJ, "01 12 23"), (step_wire(), "01 12 23"), (gltf_wire(1), "01 23"),
    (gltf_wire(2), "01 12 23 30"), (gltf_wire(3), "01 12 23")],
    ids=["obj", "step", "gltf lines", "gltf loop", "gltf strip"])
def test_a_model_may_be_lines_alone(daemon, file, pairs):
    facts = daemon.store(file)
    assert (facts["triangles"], facts["lines"], facts["warnings"]) == (0, len(pairs.split()), [])
    model = {"data": base64.b64encode(file.encode() if isinstance(file, str) else file).decode()}
    assert_traces(FRONT.trace(daemon, model, {"preset": "lineart"})["marked"],
                  [FRONT.project(CORNERS[[int(a), int(b)]]) for a, b in pairs.split()])


@pytest.mark.parametrize("query", [{}, {"style": "phong"}, {"style": "cartoon"},
                                   {"style": "painting"}, {"style.lines.method": "hull"},
                                   {"figure.section": "x"}, {"figure.dimensions": "true"}])
def test_lines_alone_show_in_any_style(daemon, query):
    reply = daemon.render(OBJ, query | {"output.width": 100, "output.background": "transparent"})
    assert (reply.pixels()[..., 3] > 64).sum() > 50 and not reply.warnings


def cabled_board():
    step = Step()
    cable = step.product("cable", step.wire((0, 0, 1), (0, 0, 9), (2, 0, 9)))
    step.assembly("top", (step.product("board", step.cylinder(8, 1)), (0, 0, 0)),
                  (cable, (-4, 0, 0)), (cable, (4, 0, 0)))
    return step.text()


def test_a_cable_is_a_part_and_may_be_used_twice(daemon):
    facts = daemon.store(cabled_board())
    assert paths(facts) == ["top/board", "top/cable", "top/cable#2"] and facts["lines"] == 4
    assert_bounds(facts["part_list"][2]["bounds"], (4, 0, 1), (6, 0, 9))


@pytest.mark.parametrize("style, figure, uprights", [
    ("lineart", {}, 2), ("cartoon", {}, 2), ("lineart", {"hide": "top/cable#2"}, 1),
    ("lineart", {"only": "cable"}, 2)])
def test_a_figure_selects_cables(daemon, style, figure, uprights):
    view = View((0, -40, 5), (0, 0, 5), (0, 0, 1), height=20, size=100)
    job = view.job(daemon.store(cabled_board())["id"], {"preset": style}, background="transparent")
    inked = daemon.pixels(job | {"figure": figure})[50, :, 3] > 32
    assert np.count_nonzero(np.diff(inked)) == 2 * uprights


@pytest.mark.parametrize("kind", ["datum", "construction", "annotation", "hidden"])
def test_curves_that_are_not_the_product_are_left_out(daemon, kind):
    step = Step()
    wire = step.wire((0, 0, -50), (0, 0, 50),
                     kind="GEOMETRIC_SET" if kind == "datum" else "GEOMETRIC_CURVE_SET")
    part = step.product("pin", step.cylinder(1, 2), *[wire] * (kind in ("datum", "hidden")))
    if kind == "hidden":
        step.hide(step.paint(step.curve, (0, 0, 0)))
    elif kind != "datum":
        step.relate(part, step.shape(wire), "CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP"
                    if kind == "construction" else "REPRESENTATION_RELATIONSHIP")
    facts = daemon.store(step.text())
    assert facts["lines"] == 0 and not facts["warnings"]
    assert_bounds(facts["bounds"], (-1, -1, 0), (1, 1, 2))


def test_an_obj_group_of_lines_is_a_part(daemon):
    facts = daemon.store("o plate\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
                         "o wire\nv 0 0 1\nv 0 0 5\nl 4 5\no marks\nl 1 2\n")
    assert paths(facts) == ["plate", "wire"] and facts["lines"] == 2
