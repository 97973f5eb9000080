"""Which side of a face shows, what is see-through, and dark colours."""

import base64
import io
import json

import numpy as np
import pytest
from PIL import Image

from pictures import (PRESETS, SQUARE, SQUARE_WITH_UVS, UNLIT, View, at, box, globe, ink, mesh, pen,
                      quad, visible)

CORNER = View((3, 2, 5), height=5)
RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)


def gltf(*primitives, double_sided=False):
    """Of (triangles, linear colour) pairs."""
    document = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
                "meshes": [{"primitives": []}], "buffers": [], "bufferViews": [], "accessors": [],
                "materials": []}
    for i, (triangles, color) in enumerate(primitives):
        data = np.asarray(triangles, "<f4").tobytes()
        uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
        document["buffers"].append({"uri": uri, "byteLength": len(data)})
        document["bufferViews"].append({"buffer": i, "byteLength": len(data)})
        document["accessors"].append({"bufferView": i, "componentType": 5126, "type": "VEC3",
                                      "count": len(data) // 12})
        document["materials"].append({"doubleSided": double_sided, "pbrMetallicRoughness": {
            "baseColorFactor": [*np.divide(color, 255), 1]}})
        document["meshes"][0]["primitives"].append({"attributes": {"POSITION": i}, "material": i})
    return {"data": base64.b64encode(json.dumps(document).encode()).decode()}


def reversed_faces(triangles):
    return np.asarray(triangles)[:, ::-1]


def centre(daemon, model, view=CORNER):
    return tuple(at(view.draw(daemon, model, UNLIT), (100, 100))[:3])


ROOM = [(reversed_faces(box()), BLUE), (box((-0.3,) * 3, (0.3,) * 3), RED)]


def test_a_room_is_seen_into(daemon):
    assert centre(daemon, gltf(*ROOM)) == RED
    assert centre(daemon, gltf(*ROOM, double_sided=True)) == BLUE
    assert centre(daemon, gltf(*ROOM) | {"sides": "both"}) == BLUE
    assert centre(daemon, gltf(*ROOM, double_sided=True) | {"sides": "front"}) == RED


def test_a_room_has_no_lines_on_its_near_walls(daemon):
    corners = np.concatenate(visible(CORNER.trace(daemon, gltf(*ROOM), pen())))
    distances = [np.linalg.norm(corners - CORNER.project(point), axis=1).min()
                 for point in [(1, 1, 1), (0.3, 0.3, 0.3), (-1, 1, -1)]]
    assert distances[0] > 5 and max(distances[1:]) < 0.5


def test_an_outline_shell_is_a_rim(daemon):
    model = gltf((globe(), RED), (reversed_faces(1.1 * globe()), (0, 0, 0)))
    pixels = View().draw(daemon, model, {"preset": "toon", "specular": 0})
    assert at(pixels, (100, 100))[0] > 150 and at(pixels, (100 + 84, 100))[:3].max() < 45


@pytest.mark.parametrize("shape", [box(), box()[2:], globe(), SQUARE])
def test_a_model_that_is_wound_the_wrong_way_still_draws(daemon, shape):
    right, wrong = (CORNER.draw(daemon, gltf((faces, RED)), "toon")
                    for faces in (shape, reversed_faces(shape)))
    assert np.mean(np.abs(right - wrong) > 40) < 0.002


def test_a_single_sided_sheet_hides_nothing_from_behind(daemon):
    wall = reversed_faces(quad((-2, -2, 1), (4, 0, 0), (0, 4, 0)))
    model = gltf((wall, BLUE), (box((-0.3,) * 3, (0.3,) * 3), RED))
    assert centre(daemon, model, View()) == RED
    assert tuple(at(View().draw(daemon, model, UNLIT), (20, 20))[:3]) == WHITE


@pytest.mark.parametrize("other_diagonal", [False, True])
def test_coincident_faces_each_show_from_their_own_side(daemon, other_diagonal):
    front = quad((-1, -1, 0), (2, 0, 0), (0, 2, 0))
    back = quad((1, -1, 0), (-2, 0, 0), (0, 2, 0)) if other_diagonal else reversed_faces(front)
    model = gltf((back, BLUE), (front, RED), double_sided=True)
    for eye, color in [((1, 1, 5), RED), ((1, 1, -5), BLUE)]:
        assert np.all(View(eye).draw(daemon, model, UNLIT)[60:140, 60:140, :3] == color)


def test_a_doubled_cube_shows_its_outside(daemon):
    pixels = CORNER.draw(daemon, gltf((reversed_faces(box()), BLUE), (box(), RED),
                                      double_sided=True), UNLIT)
    assert np.all(pixels[75:125, 75:125, :3] == RED)


def clear_image():
    file = io.BytesIO()
    Image.new("RGBA", (4, 4), (255, 0, 0, 0)).save(file, "png")
    return base64.b64encode(file.getvalue()).decode()


@pytest.mark.parametrize("card, see_through", [
    (SQUARE_WITH_UVS | {"texture": {"image": clear_image(), "strength": 0}}, False),
    (SQUARE_WITH_UVS | {"texture": {"image": clear_image(), "strength": 0.1}}, False),
    (SQUARE_WITH_UVS | {"texture": {"image": clear_image()}}, True),
    (SQUARE_WITH_UVS | {"texture": {"image": clear_image(), "mapping": "triplanar"}}, True),
    (SQUARE_WITH_UVS | {"texture": {"pattern": "stripes", "colors": ["#f000", "#0f00"]}}, True),
    (mesh(quad((-1, -1, 0), (2, 0, 0), (0, 2, 0)), colors=[[1, 0, 0, 0.1]] * 6), True)])
def test_lines_and_shading_agree_on_what_is_see_through(daemon, card, see_through):
    scene = [card, mesh(box((-0.5, -0.5, -2), (0.5, 0.5, -1))) | {"color": "blue"}]
    style = {"shading": "unlit", "lines": {"color": "lime", "width": 3}}
    pixels = View().draw(daemon, scene, style)
    assert (at(pixels, (100, 100))[2] > 200 > at(pixels, (100, 100))[0] + 100) == see_through
    assert (tuple(at(pixels, (140, 100))[:3]) == (0, 255, 0)) == see_through


def test_a_hidden_part_takes_its_marked_lines(daemon):
    obj = b"o a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\no b\nv 3 0 0\nv 4 0 0\nv 3 1 0\nf 4 5 6\n"
    for query in ("style.materials.b.visible=false", "figure.hide=b"):
        assert np.array_equal(daemon.pixels(obj + b"l 4 5 6 4\n", query), daemon.pixels(obj, query))


@pytest.mark.parametrize("preset", sorted(set(PRESETS) - {"lineart", "blueprint", "manual"}))
def test_a_black_model_has_tones(daemon, preset):
    view = View((3, 3, 5), height=4, size=400)
    darkness = ink(view.draw(daemon, gltf((box(), (0, 0, 0))), preset))
    faces = [darkness[y - 12:y + 12, x - 12:x + 12].mean()
             for x, y in view.project(np.eye(3)).astype(int)]
    assert max(faces) < 0.92 and np.ptp(faces) > 0.04


def test_a_blank_picture_warns(daemon):
    job = {"model": "cube", "style": "phong", "output": {"width": 50}}
    assert any("blank" in text for text in daemon.render(job, "output.pass=edges").warnings)
    assert not daemon.render(job).warnings
