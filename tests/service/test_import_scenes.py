"""Nodes, instances, skins and compressed geometry, checked by a stored model's facts."""

import subprocess

import numpy as np
import pytest

from model_files import CORNERS, Gltf, collada, document_3mf, mesh_3mf, ply, threemf

QUARTER_TURN = [0, 0, np.sqrt(0.5), np.sqrt(0.5)]


def assert_facts(daemon, file, triangles, parts, low, high):
    facts = daemon.store(file)
    assert (facts["triangles"], facts["parts"]) == (triangles, parts)
    bounds = facts["bounds"]
    np.testing.assert_allclose([bounds["min"], bounds["max"]], [low, high], atol=1e-3)
    return facts


def test_gltf_nodes_compose_and_only_the_scene_is_drawn(daemon):
    model = Gltf()
    model.root["nodes"] = [
        {"children": [1, 2], "rotation": QUARTER_TURN},
        {"mesh": 0, "translation": [5, 0, 0], "scale": [2, 1, 1]},
        {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1]},
        {"mesh": 0, "translation": [99, 0, 0]}]
    assert_facts(daemon, model.binary(), 4, 2, (-1, -1, 0), (1, 7, 3))


@pytest.mark.parametrize("has_scene", [True, False])
def test_gltf_hidden_nodes_and_coarse_levels_are_left_out(daemon, has_scene):
    model = Gltf()
    far = {"mesh": 0, "translation": [99, 0, 0]}
    model.root["nodes"] = [
        {"mesh": 0, "extensions": {"MSFT_lod": {"ids": [1]}}}, far,
        {"children": [3], "extensions": {"KHR_node_visibility": {"visible": False}}}, far]
    model.root["scenes"] = [{"nodes": [0, 2]}] * has_scene
    model.root["extensionsRequired"] = ["MSFT_lod", "KHR_node_visibility"]
    assert_facts(daemon, model.binary(), 2, 1, (-1, -1, 0), (1, 1, 0))


@pytest.mark.parametrize("old, new", [("}]}", "}],}"), ("[0]", "[0,\n]")])
def test_a_trailing_comma_in_gltf_is_named(daemon, old, new):
    before, _, after = Gltf().text().rpartition(old)
    detail = daemon.render(before + new + after).problem(422)["detail"]
    assert "trailing comma" in detail and "truncated" not in detail


def test_a_comment_in_gltf_is_refused_as_bad_json(daemon):
    detail = daemon.render("// by hand\n" + Gltf().text()).problem(422)["detail"]
    assert "not valid JSON (line 1" in detail


def test_gltf_gpu_instances(daemon):
    model = Gltf()
    places = {"TRANSLATION": model.accessor([(0, 0, z) for z in range(5)])}
    model.node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": places}}
    assert_facts(daemon, model.binary(), 10, 5, (-1, -1, 0), (1, 1, 4))


def test_gltf_skins_follow_their_joints_and_not_their_node(daemon):
    model = Gltf()
    model.node |= {"skin": 0, "translation": [99, 0, 0]}
    model.root["nodes"] += [{"children": [2]}, {"translation": [0, 5, 0]}]
    bound_at_one = np.eye(4)
    bound_at_one[3, 1] = -1
    inverses = model.accessor([np.eye(4).ravel(), bound_at_one.ravel()])
    model.root["skins"] = [{"joints": [1, 2], "inverseBindMatrices": inverses}]
    model.attributes["JOINTS_0"] = model.accessor([(0, 1, 0, 0)] * 4, "u1")
    model.attributes["WEIGHTS_0"] = model.accessor([(1, 0, 0, 0)] * 2 + [(0.5, 0.5, 0, 0)] * 2)
    assert_facts(daemon, model.binary(), 2, 1, (-1, -1, 0), (1, 3, 0))


def test_gltf_quantised_sparse_and_morphed_positions(daemon):
    model = Gltf()
    sparse = {"count": 1, "values": {"bufferView": model.view(np.int16([0, 0, 32767]).tobytes())},
              "indices": {"bufferView": model.view(bytes([2])), "componentType": 5121}}
    model.attributes["POSITION"] = model.accessor(
        np.multiply(CORNERS, 32767), "i2", normalized=True, sparse=sparse)
    model.primitive["targets"] = [{"POSITION": model.accessor([(4, 0, 0)] * 4)}]
    model.root["meshes"][0]["weights"] = [0.5]
    assert_facts(daemon, model.binary(), 2, 1, (1, -1, 0), (3, 1, 1))


@pytest.mark.parametrize("mode, order", [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_gltf_strips_and_fans(daemon, mode, order):
    model = Gltf(faces=order)
    model.primitive["mode"] = mode
    assert assert_facts(daemon, model.binary(), 2, 1, (-1, -1, 0), (1, 1, 0))["boundary_edges"] == 4


def test_gltf_meshopt_indices(daemon):
    """The sequence codec: a version byte, zigzag steps shifted left once, and four of padding."""
    model = Gltf()
    steps = np.diff([0, 0, 1, 2, 0, 2, 3])
    stream = bytes([0xd1, *(2 * (2 * s if s >= 0 else -2 * s - 1) for s in steps), 0, 0, 0, 0])
    packing = model.root["bufferViews"][model.view(stream)]
    packing |= {"byteStride": 4, "count": 6, "mode": "INDICES"}
    model.root["bufferViews"][1] = {"buffer": 1, "byteLength": 24,
                                    "extensions": {"EXT_meshopt_compression": packing}}
    model.root["extensionsRequired"] = ["EXT_meshopt_compression"]
    assert assert_facts(daemon, model.binary(), 2, 1, (-1, -1, 0), (1, 1, 0))["boundary_edges"] == 4


@pytest.mark.parametrize("side, miscount", [(5, 0), (5, -3), (5, 3), (260, 0)])
def test_gltf_draco(daemon, tmp_path, side, miscount):
    """A grid, whose file may misstate its number of vertices, or need more than 16 bits."""
    points = [(x, y, 0) for y in range(side) for x in range(side)]
    cells = [y * side + x for y in range(side - 1) for x in range(side - 1)]
    faces = np.add.outer(cells, [0, 1, side, 1, side + 1, side]).reshape(-1, 3)
    header = ply(points=[], faces=[]).decode().replace("double", "float")
    header = header.replace("ascii", "binary_little_endian").replace("uchar", "int")
    header = header.replace("vertex 0", f"vertex {len(points)}")
    header = header.replace("face 0", f"face {len(faces)}")
    (tmp_path / "a.ply").write_bytes(header.encode() + np.float32(points).tobytes()
                                     + np.insert(np.int32(faces), 0, 3, axis=1).tobytes())
    subprocess.run(["draco_encoder", "-qp", "20", "-i", "a.ply", "-o", "a.drc"], cwd=tmp_path,
                   check=True, capture_output=True)
    model = Gltf()
    stream = {"bufferView": model.view((tmp_path / "a.drc").read_bytes()),
              "attributes": {"POSITION": 0}}
    model.primitive["extensions"] = {"KHR_draco_mesh_compression": stream}
    model.root["accessors"] = [
        {"componentType": 5126, "type": "VEC3", "count": len(points) + miscount},
        {"componentType": 5125, "type": "SCALAR", "count": 3 * len(faces)}]
    facts = assert_facts(daemon, model.binary(), len(faces), 1, (0, 0, 0), (side - 1, side - 1, 0))
    assert facts["boundary_edges"] == 4 * (side - 1)


def test_collada_instances(daemon):
    file = collada(nodes='<node id="one"><instance_geometry url="#shape"/></node>', scene="".join(
        f'<node><translate> 0 0 {z}</translate><instance_node url="#one"/></node>' for z in (0, 4)))
    assert_facts(daemon, file, 40, 2, (0, 0, 0), (2, 2, 5))


def lifted(z):
    return f'transform="1 0 0 0 1 0 0 0 1 0 0 {z}"'


def test_3mf_components_in_other_documents_without_modifiers_or_supports(daemon):
    objects = "".join(f'<object id="{i}" type="{kind}">{mesh_3mf()}</object>'
                      for i, kind in enumerate(["model", "other", "support"], 1))
    components = "".join(f'<component p:path="/3D/Objects/a.model" objectid="{i}" {lifted(i)}/>'
                         for i in (1, 2, 3))
    file = threemf(
        f'<object id="1"><components>{components}</components></object>',
        '<item objectid="1"/><item objectid="1" transform="0 2 0 -1 0 0 0 0 1 10 0 0"/>',
        files={"3D/Objects/a.model": document_3mf(objects, ""),
               "Metadata/model_settings.config": '<config><object id="1"><part id="1" subtype='
               '"normal_part"/><part id="2" subtype="modifier_part"/></object></config>'})
    assert_facts(daemon, file, 4, 2, (-1, -2, 1), (11, 2, 1))


def test_3mf_from_prusaslicer_and_cura_without_modifiers(daemon):
    both = mesh_3mf(CORNERS + [(0, 0, 9)], [(0, 1, 4), (0, 1, 2), (0, 2, 3)])
    file = threemf(
        f'<object id="1">{both}</object><object id="2"><metadatagroup><metadata name='
        f'"cura:anti_overhang_mesh">True</metadata></metadatagroup>{both}</object>',
        '<item objectid="1"/><item objectid="2"/>',
        files={"Metadata/Slic3r_PE_model.config": '<config><object id="1">' + "".join(
            f'<volume firstid="{first}" lastid="{last}">'
            f'<metadata key="volume_type" value="{kind}"/></volume>'
            for first, last, kind in [(0, 0, "SupportBlocker"), (1, 2, "ModelPart")])
            + "</object></config>"})
    assert_facts(daemon, file, 2, 1, (-1, -1, 0), (1, 1, 0))


def test_loops_are_refused(daemon):
    model = Gltf()
    model.node["children"] = [0]
    assert "loop" in daemon.render(model.binary()).problem(422)["detail"]
    file = threemf('<object id="1"><components><component objectid="1"/></components></object>')
    assert "itself" in daemon.render(file).problem(422)["detail"]
