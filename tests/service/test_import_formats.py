"""One solid gives one picture, in every format and however untidily it was saved."""

import gzip
import re
import struct

import numpy as np
import pytest

from harness import binary_stl, multipart
from model_files import (FACES, POINTS, POLYGONS, Gltf, collada, fbx, mesh_3mf, obj, off, ply,
                         text_stl, threemf, zipped)
from pictures import assert_alike, mesh

LOOK = {"output.width": 96, "camera.up": "y", "camera.azimuth": 35, "camera.elevation": 25}
STL = binary_stl(POINTS[FACES])
THREEMF = threemf(f'<object id="1">{mesh_3mf(POINTS, FACES)}</object>')


def mirrored_gltf():
    model = Gltf(POINTS * (-1, 1, 1), np.fliplr(FACES))
    model.node["scale"] = [-1, 1, 1]
    return model.binary()


TEXTS = {"obj": obj(faces=POLYGONS), "stl": text_stl(), "ply": ply().decode(), "off": off()}
MARKUP = {"gltf": Gltf(POINTS, FACES).text(), "collada": collada(), "fbx": fbx()}
FILES = {
    "stl binary": STL,
    "stl binary that starts with solid": b"solid part\nfacet" + STL[16:],
    "stl binary in its exporter's grey": b"STLB COLOR=\xa0\xa0\xa0\xff" + STL[15:],
    "stl binary with no count": STL[:80] + bytes(4) + STL[84:],
    "stl binary with a line break added": STL + b"\r\n",
    "stl with wrong normals": text_stl(normal="0 0 -1"),
    "stl with unprintable normals": text_stl(normal="-1.#IND00 nan 1.#QNAN"),
    "stl of two solids": text_stl(FACES[:7]) + text_stl(FACES[7:]),
    "stl on one line": text_stl().replace("\n", " "),
    "stl with bad triangles": binary_stl([*POINTS[FACES], POINTS[FACES[0]], POINTS[[0, 0, 1]],
                                          [(0, 0, 0), (np.nan, 0, 0), (0, np.inf, 0)]]),
    "obj with negative indices": obj(faces=np.subtract(FACES, len(POINTS) + 1)),
    "obj with faces first": obj([], FACES) + obj(faces=[]),
    "obj with zero normals": "vn 0 0 0\n" + obj(faces=[]) + re.sub(r"(\d+)", r"\1//1", obj([])),
    "obj in the millions": obj(POINTS / 10 + (4e6, -7e6, 1e6)),
    "obj in millionths": obj(POINTS * 1e-6),
    "obj in a legacy code page": ("# Würfel\no Größe\n" + obj()).encode("cp1252"),
    "ply little-endian": ply("binary_little_endian"),
    "ply big-endian": ply("binary_big_endian"),
    "ply with colours left at zero": ply(vertex_colors=[(0, 0, 0)] * len(POINTS)),
    "off with counts run into its name": off().replace("OFF\n", "OFF"),
    "gltf binary": Gltf(POINTS, FACES).binary(),
    "gltf mirrored": mirrored_gltf(),
    "3mf package": THREEMF,
    "stl gzipped": gzip.compress(STL),
    "obj gzipped in pieces": b"".join(gzip.compress(piece.encode())
                                      for piece in obj().partition("f")),
    "obj zipped on a Mac": zipped({"__MACOSX/._a.obj": bytes(5000), "read me.txt": "x" * 5000,
                                   "a.obj": obj()}),
    "3mf in a zip": zipped({"files/part.3mf": THREEMF}),
    "stl in a zip in a zip, with no extension": zipped({"source/a.zip": zipped({"part": STL})}),
} | TEXTS | MARKUP
SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
}
TYPINGS = {
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t "),
    "capitals": str.upper,
    "no last line break": str.rstrip,
}


@pytest.fixture(scope="module")
def expected(daemon):
    return daemon.pixels({"model": mesh(POINTS[FACES])}, LOOK)


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_the_picture_of_its_solid(daemon, expected, name):
    reply = daemon.render(FILES[name], LOOK)
    assert_alike(reply.pixels(), expected)
    facts = daemon.store(FILES[name])
    assert (facts["format"], facts["boundary_edges"]) == (name.split()[0], 0)
    assert facts["triangles"] == len(FACES) or "bad triangles" in name


@pytest.mark.parametrize("name", TEXTS | MARKUP)
def test_text_may_be_saved_in_any_way(daemon, name):
    text = FILES[name]
    tidy = daemon.render(text, LOOK).expect(200).body
    for way, change in (SAVINGS | (TYPINGS if name in TEXTS else {})).items():
        assert daemon.render(change(text), LOOK).body == tidy, way


@pytest.mark.parametrize("file, up", [
    (STL, "z"), (THREEMF, "z"), (obj(), "y"), (collada(up="Z_UP"), "z"), (collada(), "y"),
    (fbx(up_axis=2), "z"), (fbx(), "y")], ids=range(7))
def test_a_model_stands_on_its_declared_axis_in_its_own_coordinates(daemon, file, up):
    size = {"output.width": 64}
    assert np.array_equal(daemon.pixels(file, size), daemon.pixels(file, size | {"camera.up": up}))
    assert daemon.store(file)["bounds"] == {"min": [0, 0, 0], "max": [2, 2, 1]}


def test_the_patch_layouts_agree_with_inline_patches(daemon):
    points = [(u, v, (u * v) % 3) for v in range(4) for u in range(4)]
    lines = [" ".join(map(str, point)) for point in points]
    size = {"output.width": 64}
    inline = daemon.pixels({"model": {"patches": [points]}, "camera": {"up": "z"}}, size)
    for text in ("1\n3 3\n" + "\n".join(lines),
                 "1\n" + "\n".join("  ".join(lines[i:i + 4]) for i in range(0, 16, 4)),
                 "1\n" + "\n".join(lines),
                 "1\n" + ",".join(map(str, range(16, 0, -1))) + "\n16\n"
                 + "\n".join(lines[::-1]).replace(" ", ",")):
        assert np.array_equal(daemon.pixels(text, size), inline)


def test_names_in_a_legacy_code_page_become_utf8(daemon):
    assert daemon.store(("usemtl grün\n" + obj()).encode("cp1252"))["materials"] == ["grün"]


def requiring(extension):
    model = Gltf()
    model.root["extensionsRequired"] = [extension]
    return model.binary()


def with_commas(text):
    return text.replace("2 1 1", "2,5 1,5 1,5", 1)


REFUSALS = {
    "STEP cut short": ("ISO-10303-21;\nHEADER;\n", 422, "STEP.*truncated"),
    "IFC": ("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\n", 415, "IFC.*convert"),
    "DXF in a zip": (zipped({"a.dxf": "0\nSECTION\n9\n$ACADVER\n"}), 415, "DXF"),
    "LFS": ("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", 415, "git lfs pull"),
    "web page": ("<!DOCTYPE html>\n<html></html>\n", 415, "web page"),
    "MTL": ("newmtl a\nKd 1 0 0\n", 415, "MTL.*OBJ"),
    "noise": (np.random.default_rng(1).bytes(4000), 415, "STL, OBJ"),
    "empty zip": (zipped({"a.txt": "hello"}), 415, "no model"),
    "XYZ cloud": ("1 2 3\n" * 9, 415, "point cloud"),
    "PLY cloud": (ply(faces=[]), 422, "point cloud"),
    "OBJ cloud": (obj(faces=[]), 422, "point cloud"),
    "no triangles": (binary_stl(np.zeros((0, 3, 3))), 422, "no triangles"),
    "glTF extension": (requiring("ACME_voxels"), 422, "ACME_voxels"),
    "glTF 1": (b"glTF" + struct.pack("<4I", 1, 20, 0, 0), 422, "2.0"),
    "glTF buffer": (Gltf().text("parts/shape.bin"), 422, "shape.bin.*missing"),
    "glTF index": (Gltf(faces=[(0, 1, 9)]).binary(), 422, "vertex 9"),
    "3MF extension": (threemf("", required="b"), 422, "beamlattice"),
    "OBJ index": (obj(faces=[(0, 1, 98)]), 422, "Line 13.*vertex 99"),
    "cut OBJ": (obj()[:-4], 422, "truncated"),
    "STL cut in a keyword": (text_stl().rpartition("cet normal")[0], 422, "truncated"),
    "cut text STL": (text_stl()[:300], 422, "truncated"),
} | {
    f"cut {name}": (FILES[name][:len(FILES[name]) * 4 // 5], 422, "truncated")
    for name in ("stl binary", "stl binary that starts with solid", "ply", "ply big-endian", "off",
                 "gltf", "gltf binary", "3mf package", "collada", "fbx", "stl gzipped")
} | {
    f"{name} with decimal commas": (with_commas(text), 422, "Line.*2,5.*decimal comma")
    for name, text in TEXTS.items()
} | {
    f"{name} through curl -d": (text.replace("\n", ""), 422, "line breaks.*--data-binary")
    for name, text in (TEXTS | {"commented obj": "# by hand\n" + obj()}).items()
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_names_its_cause(daemon, name):
    file, status, cause = REFUSALS[name]
    problem = daemon.render(multipart(("model", "model", file))).problem(status)
    assert re.search(cause, problem["detail"]), problem["detail"]


def test_an_obj_cut_after_a_corner_gets_a_warning(daemon):
    vertices = "".join(f"v {i} {i % 2} 0\n" for i in range(40))
    faces = "\n".join(f"f {i} {i + 1} {i + 2}" for i in range(1, 39))
    assert not daemon.store(vertices + faces)["warnings"]
    assert "truncated" in daemon.store(vertices + faces.partition("\nf 20")[0])["warnings"][0]


@pytest.mark.slow
def test_every_shared_model_has_its_triangles_and_a_picture(daemon, shared_models):
    rows = [line.split("\t") for line in (shared_models / "EXPECTED.tsv").read_text().splitlines()]
    for name, count in rows[1:]:
        path = shared_models / name
        beside = [other for other in path.parent.iterdir() if other != path and name.count("/") > 1]
        facts = daemon.store(multipart(("model", path), *[("file", other) for other in beside]))
        assert count == "-" or 0.98 * int(count) <= facts["triangles"] <= int(count), name
        assert not beside or not facts["warnings"], name
        output = {"width": 128, "background": "transparent"}
        alpha = daemon.pixels({"model": facts["id"], "output": output})[..., 3]
        assert alpha.max() == 255 and not alpha[[0, -1]].any() and not alpha[:, [0, -1]].any(), name
