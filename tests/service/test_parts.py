"""The facts `unit` and `part_list`: paths, item numbers and bounds."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from model_files import (FACES, POINTS, Gltf, collada, document_3mf, fbx, mesh_3mf, obj,
                         threemf, zipped)

SCALENE = np.array([(0, 0, 0), (3, 0, 0), (0, 2, 0), (0, 0, 1)], float)
SCALENE_FACES = [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]
TURN = np.linalg.qr([[1, 2, 3], [-4, 5, 6], [7, 8, -9]])[0]
TURN *= np.linalg.det(TURN)


def column(facts, key):
    return [part[key] for part in facts["part_list"]]


def objects(*solids):
    """An OBJ file with an object for each (name, points, faces)."""
    text = ""
    for name, points, faces in solids:
        text += f"o {name}\n" + "".join(f"v {x:.6f} {y:.6f} {z:.6f}\n" for x, y, z in points)
        text += "".join("f " + " ".join(str(i - len(points)) for i in face) + "\n"
                        for face in faces)
    return text


def test_gltf_paths_follow_the_named_nodes(daemon):
    model = Gltf()
    model.root["nodes"] = [
        {"name": "arm", "children": [1, 2, 6]},
        {"name": "wrist", "children": [3, 4]},
        {"name": "wrist", "children": [5]},
        {"name": "M3x8", "mesh": 0},
        {"name": "m3X8", "mesh": 0, "translation": [5, 0, 0], "rotation": [0, 0.6, 0, 0.8]},
        {"name": "M3x8", "mesh": 0, "scale": [2, 2, 2]},
        {"children": [7]},
        {"name": "plate", "mesh": 0, "translation": [0, 0, 7]}]
    facts = daemon.store(model.binary())
    assert facts["unit"] == "m"
    assert column(facts, "path") == ["arm/wrist/M3x8", "arm/wrist/m3X8#2", "arm/wrist#2/M3x8",
                                     "arm/plate"]
    assert column(facts, "name") == ["M3x8", "m3X8", "M3x8", "plate"]
    assert column(facts, "item") == [1, 1, 3, 2]
    assert facts["part_list"][3]["bounds"] == {"min": [-1, -1, 7], "max": [1, 1, 7]}


def test_congruent_copies_are_one_item_and_a_mirror_image_is_another(daemon):
    facts = daemon.store(objects(
        ("a", SCALENE, SCALENE_FACES),
        ("a (1)", SCALENE @ TURN + (40, -7, 9), SCALENE_FACES[::-1]),
        ("a (2)", SCALENE * (-1, 1, 1), SCALENE_FACES),
        ("a (3)", SCALENE * (1.01, 1, 1), SCALENE_FACES),
        ("symmetric", POINTS, FACES),
        ("symmetric(Mirror)", POINTS * (1, 1, -1) + 5, FACES)))
    assert column(facts, "item") == [1, 1, 2, 3, 4, 4]
    assert facts["unit"] == "mm"


def test_a_name_that_looks_like_a_repeat_keeps_paths_unique(daemon):
    facts = daemon.store(threemf(
        "".join(f'<object id="{i + 1}" name="{name}">{mesh_3mf()}</object>'
                for i, name in enumerate(["a#2", "a", "a"])),
        "".join(f'<item objectid="{i + 1}"/>' for i in range(3))))
    assert column(facts, "path") == ["a#2", "a", "a#3"]


def test_3mf_components_make_a_sub_assembly(daemon):
    facts = daemon.store(threemf(
        f'<object id="1" name="leaf">{mesh_3mf()}</object><object id="2" name="hinge"><components>'
        '<component objectid="1"/><component objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 4"/>'
        '</components></object>', '<item objectid="2"/>'))
    assert column(facts, "path") == ["hinge/leaf", "hinge/leaf#2"]
    assert column(facts, "item") == [1, 1]


@pytest.mark.parametrize("name, unit", [("inch", "in"), ("meter", "m"), ("micron", "0.001mm")])
def test_3mf_units(daemon, name, unit):
    resources = f'<object id="1">{mesh_3mf()}</object>'
    document = document_3mf(resources).replace("<model ", f'<model unit="{name}" ')
    assert daemon.store(zipped({"3D/3dmodel.model": document}))["unit"] == unit


def test_collada_and_fbx_units(daemon):
    tags = ["", '<unit name="centimeter" meter="0.01"/>', "<unit meter = '0.0254' name='inch'/>"]
    files = [re.sub("<unit [^>]*>", tag, collada()) for tag in tags] + [fbx()]
    assert [daemon.store(file)["unit"] for file in files] == ["m", "cm", "in", "cm"]


def test_a_model_with_no_parts_lists_one(daemon):
    assert daemon.store(obj())["part_list"] == [
        {"name": "part", "path": "part", "item": 1,
         "bounds": {"min": [0, 0, 0], "max": [2, 2, 1]}}]


def test_the_gearbox_has_facts(daemon):
    facts = daemon.get("/v1/models/gearbox").expect(200).json()
    items = dict(zip(column(facts, "path"), column(facts, "item")))
    assert len(items) == facts["parts"]
    assert len({item for path, item in items.items() if "cover bolt" in path}) == 1
    assert len({item for path, item in items.items() if path.endswith("shaft")}) == 3
    daemon.request("DELETE", "/v1/models/gearbox").problem(404)


def test_models_that_the_first_release_stored_gain_the_facts(start_daemon, tmp_path):
    data = shutil.copytree(Path(__file__).parent / "releases/0.1.0/data", tmp_path / "data")
    names = [path.parent.name for path in data.glob("models-v1/*/facts.json")]
    daemon = start_daemon("--data-dir", data)
    for name in names:
        facts = daemon.get(f"/v1/models/{name}").expect(200).json()
        assert facts["unit"] and len(facts["part_list"]) == facts["parts"]
    reply = start_daemon("--data-dir", data, "--max-triangles", 1).get(f"/v1/models/{names[0]}")
    assert reply.expect(200).json()["id"] == names[0] and "part_list" in reply.warnings[0]
