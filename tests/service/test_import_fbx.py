"""FBX scenes, written as text and as binary from one description."""

import base64
import struct
import zlib

import numpy as np
import pytest

from model_files import (BLUE, CORNERS, QUARTER_COLORS, RED, WHITE, assert_shows, image, look)


class Fbx:
    """A record is (name, values, children), and an object's id is its place, from 1."""

    def __init__(self, version=7400):
        self.version, self.objects, self.connections = version, [], []

    def add(self, kind, subclass, owner, *records, name="thing", slot=None, **properties):
        listed = [("P", [key.replace("_", " "), "", "", "A", *np.atleast_1d(value).tolist()], [])
                  for key, value in properties.items()]
        number = len(self.objects) + 1
        children = [(key, values if isinstance(values, list) else [values], rest)
                    for key, values, *rest in records] + [("Properties70", [], listed)]
        self.objects.append((kind, [number, (kind, name), subclass], children))
        self.connect(number, owner, slot)
        return number

    def connect(self, source, owner, slot=None):
        self.connections.append(
            ("C", ["OP", source, owner, slot] if slot else ["OO", source, owner], []))

    def mesh(self, owner=0, polygons=((0, 1, 2, 3),), layers=(), records=(), **more):
        """A square. Returns the ids of its model and its geometry."""
        model = self.add("Model", "Mesh", owner, *records, **more)
        corners = [index for *rest, last in polygons for index in (*rest, ~last)]
        return model, self.add("Geometry", "Mesh", model, ("Vertices", np.float64(CORNERS)),
                               ("PolygonVertexIndex", np.int32(corners)), *layers)

    def records(self):
        return [("FBXHeaderExtension", [], [("FBXVersion", [self.version], [])]),
                ("Objects", [], self.objects), ("Connections", [], self.connections)]

    def text(self):
        def value(v):
            if isinstance(v, np.ndarray):
                return f"*{v.size} {{\na: " + ",".join(map(str, v.ravel())) + "\n}"
            v = base64.b64encode(v).decode() if isinstance(v, bytes) else v
            v = "::".join(v) if isinstance(v, tuple) else v
            return f'"{v}"' if isinstance(v, str) else str(v)

        def record(name, values, children):
            inner = " {\n" + "".join(record(*child) for child in children) + "}" if children else ""
            return f"{name}: " + ", ".join(map(value, values)) + inner + "\n"
        return "; FBX project file\n" + "".join(record(*top) for top in self.records())

    def big_endian(self):
        return self.binary(">")

    def binary(self, order="<"):
        header = struct.Struct(order + ("QQQB" if self.version >= 7500 else "IIIB"))

        def pack(letters, *values):
            return struct.pack(order + letters, *values)

        def value(v):
            if isinstance(v, np.ndarray):
                packed = zlib.compress(v.astype(v.dtype.newbyteorder(order)).tobytes())
                letter = b"i" if v.dtype == np.int32 else b"d"
                return letter + pack("III", v.size, 1, len(packed)) + packed
            v = f"{v[1]}\0\1{v[0]}" if isinstance(v, tuple) else v
            if isinstance(v, (str, bytes)):
                letter, v = (b"S", v.encode()) if isinstance(v, str) else (b"R", v)
                return letter + pack("I", len(v)) + v
            return b"L" + pack("q", v) if type(v) is int else b"D" + pack("d", v)

        def records(all, at):
            data = b""
            for name, values, children in all:
                body = name.encode() + b"".join(map(value, values))
                start = at + len(data) + header.size + len(body)
                inner = records(children, start) if children else b""
                data += header.pack(start + len(inner), len(values), len(body) - len(name),
                                    len(name)) + body + inner
            return data + bytes(header.size)
        start = b"Kaydara FBX Binary  \0\x1a" + pack("?I", order == ">", self.version)
        return start + records(self.records(), len(start))


def layer(kind, mapping, *arrays):
    reference = "IndexToDirect" if len(arrays) > 1 else "Direct"
    return (f"LayerElement{kind}", [], ("MappingInformationType", [mapping], []),
            ("ReferenceInformationType", [reference], []),
            *[(name, [values], []) for name, values in arrays])


@pytest.fixture(params=["text", "binary", "big_endian"])
def write(request):
    return getattr(Fbx, request.param)


def assert_bounds(facts, low, high):
    np.testing.assert_allclose([facts["bounds"]["min"], facts["bounds"]["max"]], [low, high],
                               atol=1e-4)


def paths(facts):
    return [part["path"] for part in facts["part_list"]]


@pytest.mark.parametrize("properties, low, high", [
    ({"Lcl_Scaling": (2, 1, 1), "Lcl_Rotation": (0, 0, 90), "Lcl_Translation": (5, 0, 0)},
     (4, -2, 0), (6, 2, 0)),
    ({"Lcl_Rotation": (90, 0, 90)}, (0, -1, -1), (0, 1, 1)),
    ({"Lcl_Rotation": (90, 0, 90), "RotationOrder": 5}, (-1, 0, -1), (1, 0, 1)),
    ({"Lcl_Rotation": (0, 0, 180), "RotationPivot": (3, 0, 0)}, (5, -1, 0), (7, 1, 0)),
    ({"Lcl_Scaling": (2, 2, 2), "ScalingPivot": (1, 1, 0)}, (-3, -3, 0), (1, 1, 0)),
    ({"PreRotation": (0, 0, 90), "GeometricTranslation": (3, 0, 0)}, (-1, 2, 0), (1, 4, 0)),
    ({"PostRotation": (0, 0, 90), "GeometricTranslation": (3, 0, 0)}, (-1, -4, 0), (1, -2, 0)),
    ({"RotationActive": 0, "PreRotation": (0, 0, 90), "PostRotation": (0, 40, 0),
      "GeometricTranslation": (3, 0, 0)}, (2, -1, 0), (4, 1, 0)),
    ({"RotationActive": 0, "Lcl_Rotation": (90, 0, 90), "RotationOrder": 5},
     (0, -1, -1), (0, 1, 1))])
def test_transforms(daemon, properties, low, high):
    file = Fbx(7500)
    file.mesh(**properties)
    assert_bounds(daemon.store(file.binary()), low, high)


@pytest.mark.parametrize("inherit_type, width, height", [(0, 5, 3 * 2), (1, 3 * 2, 5), (2, 5, 2)])
def test_how_a_turned_child_inherits_scale(daemon, write, inherit_type, width, height):
    """Its x is its parents' y. The outer parent stretches x by 2, and the inner by 3."""
    file = Fbx()
    outer = file.add("Model", "Null", 0, Lcl_Scaling=(2, 1, 1))
    inner = file.add("Model", "Null", outer, Lcl_Scaling=(3, 1, 1))
    file.mesh(inner, InheritType=inherit_type, Lcl_Rotation=(0, 0, 90), Lcl_Translation=(1, 0, 0),
              Lcl_Scaling=(5, 1, 1) if inherit_type == 1 else (1, 5, 1))
    assert_bounds(daemon.store(write(file)), (6 - width, -height, 0), (6 + width, height, 0))


def test_hidden_models_take_their_children_with_them(daemon, write):
    file = Fbx()
    file.mesh(name="shown")
    group = file.add("Model", "Null", 0, name="group", Visibility=0)
    file.mesh(group, name="child")
    file.mesh(group, name="independent", Visibility_Inheritance=0)
    file.connect(file.mesh(name="layered")[0],
                 file.add("CollectionExclusive", "DisplayLayer", -1, Show=0))
    assert paths(daemon.store(write(file))) == ["shown", "group/independent"]


def test_a_wholly_hidden_file_is_drawn_with_a_warning(daemon):
    file = Fbx()
    file.mesh(Visibility=0)
    facts = daemon.store(file.text())
    assert facts["triangles"] == 2 and "hidden" in facts["warnings"][0]


@pytest.mark.parametrize("subclass", ["LodGroup", "Null"])
def test_only_the_finest_level_of_detail_is_drawn(daemon, write, subclass):
    file = Fbx()
    group = file.add("Model", subclass, 0, name="levels")
    file.add("NodeAttribute", "LodGroup", group)
    file.mesh(group, [(0, 1, 2)], name="far")
    file.mesh(group, name="near", Visibility=0)
    file.mesh(name="other")
    assert paths(daemon.store(write(file))) == ["levels/near", "other"]


@pytest.mark.parametrize("percent, shapes, lift", [
    (0, {100: 4}, 0), (25, {100: 4}, 1), (100, {100: 4}, 4),
    (25, {50: 1, 100: 5}, 0.5), (75, {50: 1, 100: 5}, 3)])
def test_blend_shapes_take_their_default_weights(daemon, write, percent, shapes, lift):
    file = Fbx()
    deformer = file.add("Deformer", "BlendShape", file.mesh()[1])
    channel = file.add("Deformer", "BlendShapeChannel", deformer, ("DeformPercent", percent),
                       ("FullWeights", np.float64(list(shapes))))
    for height in shapes.values():
        file.add("Geometry", "Shape", channel, ("Indexes", np.int32([2])),
                 ("Vertices", np.float64([0, 0, height])))
    assert_bounds(daemon.store(write(file)), (-1, -1, 0), (1, 1, lift))


def test_a_skin_follows_its_bone_from_where_it_was_bound(daemon, write):
    """The mesh is scaled by 100, and the bone has risen by 50 since it stood at y = 10."""
    file = Fbx()
    skin = file.add("Deformer", "Skin", file.mesh(Lcl_Scaling=(100, 100, 100))[1])
    to_bone = np.diag([100.0, 100, 100, 1])
    to_bone[3, 1] = -10
    cluster = file.add("Deformer", "Cluster", skin, ("Indexes", np.int32([2, 3])),
                       ("Weights", np.ones(2)), ("Transform", to_bone))
    file.connect(file.add("Model", "LimbNode", 0, Lcl_Translation=(0, 60, 0)), cluster)
    assert_bounds(daemon.store(write(file)), (-100, -100, 0), (100, 150, 0))


def test_a_real_skin_keeps_its_size_and_axes(daemon, shared_models):
    facts = daemon.store(shared_models / "fbx/huesitos.fbx")
    size = np.subtract(facts["bounds"]["max"], facts["bounds"]["min"])
    np.testing.assert_allclose(size, (536, 544, 322), rtol=0.01)  # as Blender reads it


def test_materials_by_polygon(daemon, write):
    file = Fbx()
    model, _ = file.mesh(polygons=[(0, 1, 2), (0, 2, 3)],
                         layers=[layer("Material", "ByPolygon", ("Materials", np.int32([1, 0])))])
    file.add("Material", "", model, DiffuseColor=(1, 0, 0), DiffuseFactor=0.8)
    file.add("Material", "", model, DiffuseColor=(0, 0, 1), Opacity=0.5)
    assert_shows(look(daemon, write(file)), [(128, 128, 255), (204, 0, 0)],
                 [(0.5, -0.5, 0), (-0.5, 0.5, 0)])


@pytest.mark.parametrize("embedded", [False, True])
def test_textures(daemon, write, embedded):
    file = Fbx()
    model, _ = file.mesh(layers=[layer("UV", "ByPolygonVertex",
                                       ("UV", np.float64([0, 1, 1, 1, 1, 0, 0, 0])),
                                       ("UVIndex", np.int32([3, 2, 1, 0])))])
    name = ("RelativeFilename", "maps\\t.png")
    texture = file.add("Texture", "", file.add("Material", "", model), name, slot="DiffuseColor")
    file.add("Video", "Clip", texture, name, *[("Content", image())] * embedded)
    assert_shows(look(daemon, write(file), *[("t.png", image())] * (not embedded)), QUARTER_COLORS)


@pytest.mark.parametrize("culling, color", [("CullingOff", RED), ("CullingOnCCW", BLUE)])
def test_a_culled_sheet_hides_nothing_from_behind(daemon, culling, color):
    file = Fbx()
    sheet, _ = file.mesh(polygons=[(3, 2, 1, 0)], records=[("Culling", culling)],
                         Lcl_Translation=(0, 0, 0.5))
    file.add("Material", "", sheet, DiffuseColor=(1, 0, 0))
    file.add("Material", "", file.mesh()[0], DiffuseColor=(0, 0, 1))
    assert_shows(look(daemon, file.text()), [color] * 4)


def test_doubled_faces_each_show_from_their_own_side(daemon):
    for front, back, color in [((1, 0, 0), (1, 1, 1), RED), ((1, 1, 1), (1, 0, 0), WHITE)]:
        file = Fbx()
        file.add("Material", "", file.mesh(polygons=[(3, 2, 1, 0)])[0], DiffuseColor=back)
        file.add("Material", "", file.mesh()[0], DiffuseColor=front)
        assert_shows(look(daemon, file.text()), [color] * 4)


def test_nurbs_are_named(daemon, write):
    file = Fbx()
    file.add("Geometry", "NurbsSurface", file.add("Model", "NurbsSurface", 0))
    assert "only NURBS" in daemon.render(write(file)).problem(422)["detail"]
    file.mesh()
    assert "NURBS" in daemon.store(write(file))["warnings"][0]


def test_an_old_version_and_a_cut_file_are_named(daemon, write):
    assert "version 6.1" in daemon.render(write(Fbx(6100))).problem(422)["detail"]
    file = Fbx()
    file.mesh()
    whole = write(file)
    for size in range(40, len(whole) - 20, 23):
        assert "truncated" in daemon.render(whole[:size]).problem(422)["detail"]
