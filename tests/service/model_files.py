"""Small model files in each format, written for the tests, and a way to look at them."""

import base64
import io
import json
import struct
import zipfile

import numpy as np
from PIL import Image

from harness import multipart
from pictures import UNLIT, View, at

FRONT = View(size=64, height=4)
# A square about the origin that faces FRONT, and a point in each of its quarters.
CORNERS = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
QUARTERS = [(-0.5, 0.5, 0), (0.5, 0.5, 0), (-0.5, -0.5, 0), (0.5, -0.5, 0)]
RED, GREEN, BLUE, YELLOW, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0), (255,) * 3
QUARTER_COLORS = [RED, GREEN, BLUE, YELLOW]

# An L-shaped prism: its two ends are concave.
OUTLINE = [(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)]
POINTS = np.array([(x, y, z) for z in (1, 0) for x, y in OUTLINE], float)
POLYGONS = ([[0, 1, 2, 3, 4, 5], [6, 11, 10, 9, 8, 7]]
            + [[i, i + 6, (i + 1) % 6 + 6, (i + 1) % 6] for i in range(6)])
END = [[1, 2, 3], [1, 3, 4], [1, 4, 5], [1, 5, 0]]
FACES = (END + [[c + 6, b + 6, a + 6] for a, b, c in END]
         + [face for a, b, c, d in POLYGONS[2:] for face in ([a, b, c], [a, c, d])])


def look(daemon, model, *companions):
    """The Reply to an unlit picture from FRONT. Each companion is (name, content)."""
    job = FRONT.job(None, UNLIT)
    del job["model"]
    return daemon.render(multipart(("job", job), ("model", "model", model),
                                   *[("file", *companion) for companion in companions]))


def assert_shows(reply, colors, points=QUARTERS, within=4):
    pixels = reply.pixels()
    found = [at(pixels, FRONT.project(point))[:3] for point in points]
    np.testing.assert_allclose(found, colors, atol=within)


def words(values):
    return " ".join(f"{value:.17g}" for value in np.ravel(values))


def image(kind="PNG", side=32, alphas=None, **options):
    """QUARTER_COLORS, in reading order."""
    pixels = np.array(QUARTER_COLORS if alphas is None else np.c_[QUARTER_COLORS, alphas], np.uint8)
    picture = Image.fromarray(pixels.reshape(2, 2, -1)).resize((side, side), Image.NEAREST)
    file = io.BytesIO()
    picture.convert(options.pop("mode", picture.mode)).save(file, kind, **options)
    return file.getvalue()


def zipped(files, zip64=False):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            with archive.open(name, "w", force_zip64=zip64) as member:
                member.write(content.encode() if isinstance(content, str) else content)
    return file.getvalue()


def obj(points=POINTS, faces=FACES):
    return ("".join(f"v {words(point)}\n" for point in points)
            + "".join(f"f {words(np.add(face, 1))}\n" for face in faces))


TEXTURED_OBJ = ("mtllib a.mtl\n" + obj(CORNERS, []) + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
                "usemtl paint\nf 1/1 2/2 3/3 4/4\n")


def text_stl(faces=FACES, normal="0 0 0"):
    facets = "".join(f" facet normal {normal}\n  outer loop\n"
                     + "".join(f"   vertex {words(POINTS[i])}\n" for i in face)
                     + "  endloop\n endfacet\n" for face in faces)
    return f"solid part\n{facets}endsolid part\n"


def off(points=POINTS, faces=POLYGONS, tail=()):
    return (f"OFF\n{len(points)} {len(faces)} 0\n" + "".join(words(p) + "\n" for p in points)
            + "".join(words([len(face), *face, *tail]) + "\n" for face in faces))


def ply(encoding="ascii", points=POINTS, faces=POLYGONS, vertex_colors=None, face_colors=None):
    rgb = "property uchar red\nproperty uchar green\nproperty uchar blue\n"
    header = (f"ply\nformat {encoding} 1.0\nelement vertex {len(points)}\n"
              "property double x\nproperty float y\nproperty float z\n" + rgb * bool(vertex_colors)
              + f"element face {len(faces)}\nproperty list uchar int vertex_indices\n"
              + rgb * bool(face_colors) + "end_header\n")
    rows = [("dff", [*point, *(vertex_colors[i] if vertex_colors else ())])
            for i, point in enumerate(points)]
    rows += [("B" + "i" * len(face), [len(face), *face, *(face_colors[i] if face_colors else ())])
             for i, face in enumerate(faces)]
    order = ">" if "big" in encoding else "<"
    return header.encode() + b"".join(
        (words(values) + "\n").encode() if encoding == "ascii"
        else struct.pack(order + kinds.ljust(len(values), "B"), *values) for kinds, values in rows)


class Gltf:
    """A glTF document with one node, one mesh and one primitive, to be changed at will."""

    def __init__(self, points=CORNERS, faces=((0, 1, 2), (0, 2, 3))):
        self.data = b""
        self.node, self.primitive = {"mesh": 0}, {}
        self.root = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [self.node],
                     "meshes": [{"primitives": [self.primitive]}], "accessors": [],
                     "bufferViews": []}
        self.attributes = {"POSITION": self.accessor(points)}
        self.primitive |= {"attributes": self.attributes,
                           "indices": self.accessor(np.reshape(faces, (-1, 1)), "u4")}

    def view(self, data):
        self.root["bufferViews"].append(
            {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)})
        self.data += data + bytes(-len(data) % 4)
        return len(self.root["bufferViews"]) - 1

    def accessor(self, values, kind="f4", **more):
        values = np.asarray(values, "<" + kind)
        shape = {1: "SCALAR", 16: "MAT4"}.get(values.shape[1], f"VEC{values.shape[1]}")
        code = 5120 + ["i1", "u1", "i2", "u2", "i4", "u4", "f4"].index(kind)
        self.root["accessors"].append({"bufferView": self.view(values.tobytes()), "type": shape,
                                       "componentType": code, "count": len(values)} | more)
        return len(self.root["accessors"]) - 1

    def paint(self, picture=None, factor=(1, 1, 1, 1), use=None, **material):
        colors = {"baseColorFactor": factor}
        if picture:
            colors["baseColorTexture"] = {"index": 0} | (use or {})
            self.root["textures"] = [{"source": 0}]
            self.root["images"] = [{"bufferView": self.view(picture)}]
            self.attributes["TEXCOORD_0"] = self.accessor(
                [(0, 255), (255, 255), (255, 0), (0, 0)], "u1", normalized=True)
        self.root["materials"] = [{"pbrMetallicRoughness": colors} | material]
        self.primitive["material"] = 0
        return self

    def text(self, uri=None):
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.data).decode()
        return json.dumps(self.root | {"buffers": [{"uri": uri, "byteLength": len(self.data)}]})

    def binary(self):
        text = json.dumps(self.root | {"buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = (struct.pack("<I4s", len(text), b"JSON") + text
                  + struct.pack("<I4s", len(self.data), b"BIN") + self.data)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def mesh_3mf(points=CORNERS, faces=((0, 1, 2), (0, 2, 3)), extras=None):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in points)
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}" {extras[i] if extras else ""}/>'
                        for i, (a, b, c) in enumerate(faces))
    return f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>"


def document_3mf(resources, build='<item objectid="1"/>', required="p"):
    base = "http://schemas.microsoft.com/3dmanufacturing"
    return (f'<model xmlns="{base}/core/2015/02" xmlns:m="{base}/material/2015/02" '
            f'xmlns:p="{base}/production/2015/06" xmlns:b="{base}/beamlattice/2017/02" '
            f'requiredextensions="{required}"><resources>{resources}</resources>'
            f"<build>{build}</build></model>")


def threemf(*document, files=None, **options):
    relationships = ('<Relationships><Relationship Target="/3D/top.model" Type="http://schemas.'
                     'microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>')
    return zipped((files or {}) | {"_rels/.rels": relationships,
                                   "3D/top.model": document_3mf(*document, **options)}, zip64=True)


def collada(points=POINTS, faces=POLYGONS, up="Y_UP", nodes="",
            scene='<instance_geometry url="#shape"/>'):
    return f"""<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis> {up} </up_axis></asset>
<library_geometries><geometry id="shape"><mesh>
<source id="xyz"><float_array id="numbers" count="{np.size(points)}">{words(points)}</float_array>
<technique_common><accessor source="#numbers" count="{len(points)}" stride="3">
<param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/>
</accessor></technique_common></source>
<vertices id="corners"><input semantic="POSITION" source="#xyz"/></vertices>
<polylist count="{len(faces)}"><input semantic="VERTEX" source="#corners" offset="0"/>
<vcount>{words([len(face) for face in faces])}</vcount><p>{words(np.concatenate(faces))}</p>
</polylist></mesh></geometry></library_geometries>
<library_nodes>{nodes}</library_nodes>
<library_visual_scenes><visual_scene id="all"><node id="top">{scene}</node></visual_scene>
</library_visual_scenes><scene><instance_visual_scene url="#all"/></scene></COLLADA>
"""


def fbx(up_axis=1):
    corners = [index for *rest, last in POLYGONS for index in (*rest, ~last)]
    return f"""; FBX 7.4.0 project file
FBXHeaderExtension: {{
  FBXVersion: 7400
}}
GlobalSettings: {{
  Properties70: {{
    P: "UpAxis", "int", "Integer", "",{up_axis}
  }}
}}
Objects: {{
  Geometry: 1, "Geometry::", "Mesh" {{
    Vertices: *{POINTS.size} {{
      a: {words(POINTS).replace(" ", ",")}
    }}
    PolygonVertexIndex: *{len(corners)} {{
      a: {words(corners).replace(" ", ",")}
    }}
  }}
  Model: 2, "Model::prism", "Mesh" {{
    Version: 232
  }}
}}
Connections: {{
  C: "OO",2,0
  C: "OO",1,2
}}
"""
