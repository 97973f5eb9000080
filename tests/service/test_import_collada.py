"""What COLLADA says beyond plain meshes: holes, sides, hidden nodes, morphs and skins."""

import re

import numpy as np
import pytest

from model_files import BLUE, CORNERS, RED, WHITE, assert_shows, collada, look, words

GEOMETRY = re.search("<geometry.*</geometry>", collada(CORNERS, [(0, 1, 2, 3)]), re.S)[0]


def with_library(file, library):
    return file.replace("<library_nodes>", library + "<library_nodes>")


def bounds(daemon, file):
    return list(daemon.store(file)["bounds"].values())


def source(name, kind, values, stride, param):
    count = len(values.split())
    return (f'<source id="{name}"><{kind}_array id="{name}s" count="{count}">{values}'
            f'</{kind}_array><technique_common><accessor source="#{name}s" stride="{stride}" '
            f'count="{count // stride}"><param {param}/></accessor></technique_common></source>')


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("stride", [1, 2])
def test_polygons_have_holes_wound_either_way(daemon, order, stride):
    """The way from the first corner to the second hole crosses the first."""
    centres = [(-0.5, -0.5, 0), (0.5, 0.5, 0)]
    points = np.concatenate([CORNERS, *[np.multiply(CORNERS, 0.3) + at for at in centres]])
    rings = [words(np.repeat(np.arange(4)[::way] + first, stride))
             for first, way in [(0, 1), (4, order), (8, -1)]]
    inputs = ('<input semantic="VERTEX" source="#corners" offset="0"/>'
              + '<input semantic="NORMAL" source="#xyz" offset="1"/>' * (stride - 1))
    polygons = (f'<polygons count="1">{inputs}<ph>\n <p> {rings[0]}</p>\n <h>{rings[1]} </h>'
                f"<h>{rings[2]}</h></ph></polygons>")
    file = re.sub("<polylist.*</polylist>", polygons, collada(points), flags=re.S)
    facts = daemon.store(file)
    assert (facts["triangles"], facts["boundary_edges"]) == (12 + 2 * 2 - 2, 12)
    assert_shows(look(daemon, file), [WHITE] * 2, centres)


def two_sheets(z, extra=""):
    """A blue square that faces the camera, and at `z` a red one that faces away."""
    effects = "".join(
        f'<effect id="{name}-fx"><profile_COMMON><technique sid="t"><lambert><diffuse><color>{rgb}'
        f" 1</color></diffuse></lambert></technique></profile_COMMON>{extra}</effect>"
        for name, rgb in [("red", "1 0 0"), ("blue", "0 0 1")])
    materials = "".join(f'<material id="{name}"><instance_effect url="#{name}-fx"/></material>'
                        for name in ("red", "blue"))
    scene = "".join(
        f'<node><matrix>{s} 0 0 0 0 1 0 0 0 0 {s} {at} 0 0 0 1</matrix><instance_geometry '
        'url="#shape"><bind_material><technique_common><instance_material symbol="m" '
        f'target="#{name}"/></technique_common></bind_material></instance_geometry></node>'
        for name, s, at in [("red", -1, z), ("blue", 1, 0)])
    file = collada(CORNERS, [(0, 1, 2, 3)], scene=scene)
    file = file.replace("<polylist", '<polylist material="m"')
    return with_library(file, f"<library_effects>{effects}</library_effects>"
                              f"<library_materials>{materials}</library_materials>")


@pytest.mark.parametrize("value, color", [(None, RED), (1, RED), (0, BLUE)])
def test_an_effect_may_say_that_it_is_single_sided(daemon, value, color):
    extra = (f'<extra><technique profile="MAX3D"><double_sided>{value}</double_sided></technique>'
             "</extra>")
    assert_shows(look(daemon, two_sheets(0.5, extra * (value is not None))), [color] * 4)


def test_doubled_faces_each_show_from_their_own_side(daemon):
    assert_shows(look(daemon, two_sheets(0)), [BLUE] * 4)


def test_hidden_nodes_are_left_out(daemon):
    shape = '<instance_geometry url="#shape"></instance_geometry>'
    scene = "".join(
        f'<node><translate>0 0 {z}</translate>{shape}<node/><node>{shape}</node><extra><technique '
        f'profile="FCOLLADA"><visibility>{shown}</visibility></technique></extra></node>'
        for z, shown in [(9, 0), (0, 1)])
    facts = daemon.store(collada(scene=scene))
    assert (facts["triangles"], facts["bounds"]["max"]) == (40, [2, 2, 1])
    assert [part["name"] for part in facts["part_list"]] == ["part", "part"]


@pytest.mark.parametrize("method, weight, low, high", [
    ("NORMALIZED", 0, (-1, -1, 0), (1, 1, 0)), ("NORMALIZED", 0.25, (-1, -1, 1), (1, 1, 1)),
    ("RELATIVE", 0.5, (-1.5, -1.5, 2), (1.5, 1.5, 2))])
def test_morphs_take_their_default_weights(daemon, method, weight, low, high):
    lifted = GEOMETRY.replace(words(CORNERS), words(np.add(CORNERS, (0, 0, 4))))
    lifted = re.sub('(id="|"#)', r"\1lifted-", lifted)
    morph = (f'<library_controllers><controller id="c"><morph source="#shape" method="{method}">'
             + source("target", "IDREF", "lifted-shape", 1, 'name="IDREF" type="IDREF"')
             + source("weight", "float", str(weight), 1, 'name="MORPH_WEIGHT" type="float"')
             + '<targets><input semantic="MORPH_TARGET" source="#target"/><input semantic='
             '"MORPH_WEIGHT" source="#weight"/></targets></morph></controller>'
             "</library_controllers>")
    # Blender places the base mesh, and other programs the controller.
    for scene in ('<instance_geometry url="#shape"/>', '<instance_controller url="#c"/>',
                  '<instance_controller url="#c"></instance_controller>'):
        file = collada(CORNERS, [(0, 1, 2, 3)], scene=scene).replace(GEOMETRY, GEOMETRY + lifted)
        np.testing.assert_allclose(bounds(daemon, with_library(file, morph)), [low, high])


@pytest.mark.parametrize("tool, in_parent", [("Blender 3.4.1", True), ("Blender 2.79.0", False),
                                             ("Maya", False)])
def test_a_skin_under_a_turned_armature_stands_as_it_was_bound(daemon, tool, in_parent):
    armature = np.array([[2, 0, 0, 0], [0, 0, -2, 0], [0, 2, 0, 0], [0, 0, 0, 1]])
    inverse = np.linalg.inv(armature)
    joints = '<input semantic="JOINT" source="#joint" offset="0"/>'
    skin = ('<library_controllers><controller id="c"><skin source="#shape"><bind_shape_matrix>'
            f"{words(inverse if in_parent else np.eye(4))}</bind_shape_matrix>"
            + source("joint", "Name", "bone", 1, 'name="JOINT" type="name"')
            + source("bind", "float", words(inverse), 16, 'name="TRANSFORM" type="float4x4"')
            + source("weight", "float", "1", 1, 'name="WEIGHT" type="float"')
            + f'<joints>{joints}<input semantic="INV_BIND_MATRIX" source="#bind"/></joints>'
            f'<vertex_weights count="4">{joints}<input semantic="WEIGHT" source="#weight" '
            f'offset="1"/><vcount>1 1 1 1</vcount><v>{words([0] * 8)}</v></vertex_weights></skin>'
            "</controller></library_controllers>")
    file = collada(CORNERS, [(0, 1, 2, 3)], scene=(
        f'<matrix>{words(armature)}</matrix><node id="b" sid="bone" type="JOINT"/><node id="m">'
        '<instance_controller url="#c"><skeleton>#b</skeleton></instance_controller></node>'))
    file = with_library(file, skin).replace(
        "<asset>", f"<asset><contributor><authoring_tool>{tool}</authoring_tool></contributor>")
    np.testing.assert_allclose(bounds(daemon, file), [(-1, -1, 0), (1, 1, 0)], atol=1e-4)
