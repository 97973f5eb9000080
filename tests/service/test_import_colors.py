"""Colours, textures and companion files, checked in unlit pictures of a square."""

import gzip
import struct

import numpy as np
import pytest

from harness import binary_stl
from model_files import (BLUE, CORNERS, GREEN, QUARTER_COLORS, RED, TEXTURED_OBJ, WHITE, YELLOW,
                         Gltf, assert_shows, image, look, mesh_3mf, obj, off, ply, threemf, zipped)
from pictures import SQUARE

HALVES = [(0.5, -0.5, 0), (-0.5, 0.5, 0)]
TRIANGLES = [(0, 1, 2), (0, 2, 3)]
IMAGES = {
    "PNG": image(), "PNG with a palette": image(mode="P"), "PNG to be reduced": image(side=4100),
    "JPEG": image("JPEG", quality=100, subsampling=0),
    "JPEG in CMYK": image("JPEG", mode="CMYK", quality=100, progressive=True),
    "WebP": image("WEBP", lossless=True), "BMP": image("BMP"),
    "TGA": image("TGA"), "TGA packed": image("TGA", rle=True),
    "TGA with empty alpha": image("TGA", alphas=[0] * 4),
}


def look_at_obj(daemon, mtl, *files):
    return look(daemon, TEXTURED_OBJ, ("a.mtl", "newmtl paint\n" + mtl), *files)


@pytest.mark.parametrize("kind", IMAGES)
def test_a_texture_lies_upright_in_any_format(daemon, kind):
    reply = look_at_obj(daemon, "Kd 0 0 0\nmap_Kd t.img\n", ("t.img", IMAGES[kind]))
    assert_shows(reply, QUARTER_COLORS)
    assert not reply.warnings


@pytest.mark.parametrize("reference, name", [
    (r"C:\Users\me\Maps\Wood.PNG", "wood.png"), ("../maps/my wood.png", "textures/My Wood.png"),
    ("-s 1 1 1 -bm 0.5 wood.png", "wood.png"), ("my%20wood.png", "my wood.png"),
    ("wood.tif", "wood.png"), ("GRÜN.png", "grün.png")])
def test_companions_are_matched_loosely(daemon, reference, name):
    mtl = f"newmtl paint\r\nmap_Kd {reference}\r\n".encode("cp1252")
    assert_shows(look(daemon, TEXTURED_OBJ, ("A.MTL", mtl), (name, image())), QUARTER_COLORS)


def test_in_a_zip_the_nearest_companion_wins(daemon):
    mtl = "newmtl paint\nmap_Kd t.png\n"
    files = {"a/t.png": b"no", "b/t.png": image(), "c/t.png": b"no", "b/renamed.mtl": mtl,
             "b/m.obj": TEXTURED_OBJ}
    assert_shows(look(daemon, zipped(files)), QUARTER_COLORS)
    packed = gzip.compress(TEXTURED_OBJ.encode())
    assert_shows(look(daemon, packed, ("a.mtl", mtl), ("t.png", image())), QUARTER_COLORS)


@pytest.mark.parametrize("content", [None, b"not an image", image()[:70], image("JPEG")[:-40],
                                     image("TGA")[:900], image("WEBP")[:60]], ids=range(6))
def test_a_missing_or_unreadable_texture_gives_a_picture_and_a_warning(daemon, content):
    reply = look_at_obj(daemon, "Kd 0 0 1\nmap_Kd t.png\n", *[("t.png", content)] * bool(content))
    assert_shows(reply, [BLUE] * 4)
    assert len(reply.warnings) == 1 and "t.png" in reply.warnings[0]


def test_a_missing_library_leaves_the_colour_to_the_style(daemon):
    reply = look(daemon, TEXTURED_OBJ)
    assert np.array_equal(reply.pixels(), look(daemon, obj(CORNERS, TRIANGLES)).pixels())
    assert "a.mtl" in reply.warnings[0]


@pytest.mark.parametrize("line, color", [("d 0", RED), ("Tr 1", RED), ("Tr 1\nd 1", RED),
                                         ("d 0.5", (255, 128, 128)), ("Tr 0.75", (255, 191, 191))])
def test_mtl_opacity_never_blanks_a_model(daemon, line, color):
    assert_shows(look_at_obj(daemon, f"Kd 1 0 0\n{line}\n"), [color] * 4)


def test_mtl_tints_shifts_and_masks_its_texture(daemon):
    files = [("t.png", image()), ("m.png", image(alphas=[255, 0, 255, 255]))]
    for mtl, colors in [("Kd 1 0 1\nmap_Kd t.png", [RED, (0, 0, 0), BLUE, RED]),
                        ("map_Kd -o 0.5 0 t.png", [GREEN, RED, YELLOW, BLUE]),
                        ("map_Kd t.png\nmap_d m.png", [RED, WHITE, BLUE, YELLOW])]:
        assert_shows(look_at_obj(daemon, mtl, *files), colors)


def colored_stl(header, attributes):
    file = bytearray(binary_stl(SQUARE))
    file[:len(header)] = header
    file[132:134], file[182:184] = (struct.pack("<H", bits) for bits in attributes)
    return bytes(file)


COLORED = {
    "PLY faces": (ply("binary_big_endian", CORNERS, TRIANGLES, None, [RED, BLUE]), [RED, BLUE]),
    "PLY vertices": (ply("ascii", CORNERS, TRIANGLES, [GREEN] * 4), [GREEN] * 2),
    "PLY faces over default vertices": (
        ply("ascii", CORNERS, TRIANGLES, [(192,) * 3] * 4, [RED, BLUE]), [RED, BLUE]),
    "OFF bytes": (off(CORNERS, TRIANGLES, (0, 128, 255)), [(0, 128, 255)] * 2),
    "OFF fractions and no alpha": (off(CORNERS, TRIANGLES, (0, 0.5, 1, 0)), [(0, 128, 255)] * 2),
    "OBJ vertices": (obj([(*at, 0, 0.5, 1) for at in CORNERS], TRIANGLES), [(0, 128, 255)] * 2),
    "STL from VisCAM": (colored_stl(b"", [0xfc00, 0x801f]), [RED, BLUE]),
    "STL from Magics": (colored_stl(b"COLOR=\0\xff\0\xff", [0x001f, 0x8000]), [RED, GREEN]),
    "glTF in linear light": (Gltf().paint(factor=(0.2140, 0, 1, 1)).binary(), [(128, 0, 255)] * 2),
    "3MF materials and colours": (threemf(
        '<basematerials id="2"><base name="a" displaycolor="#FF000000"/></basematerials>'
        '<m:colorgroup id="3"><m:color color="#000000"/><m:color color="#0000FF"/></m:colorgroup>'
        '<object id="1" pid="2" pindex="0">' + mesh_3mf(extras=["", 'pid="3" p1="1"'])
        + "</object>"), [RED, BLUE]),
    "3MF coloured through its assembly": (threemf(
        f'<m:colorgroup id="3"><m:color color="#000000"/></m:colorgroup><object id="2">{mesh_3mf()}'
        '</object><object id="1" pid="3" pindex="0"><components><component objectid="2"/>'
        "</components></object>"), [(0, 0, 0)] * 2),
    "3MF filaments and paint": (threemf(
        '<object id="1">' + mesh_3mf(extras=["", 'paint_color="0C"']) + "</object>", files={
            "Metadata/project_settings.config":
                '{"filament_colour": ["#FF0000", "#00FF00", "#0000FF"]}',
            "Metadata/model_settings.config":
                '<config><object id="1"><metadata key="extruder" value="2"/></object></config>'}),
        [GREEN, BLUE]),
}


@pytest.mark.parametrize("name", COLORED)
def test_a_file_keeps_its_colours(daemon, name):
    file, colors = COLORED[name]
    assert_shows(look(daemon, file), colors, HALVES)


def test_gltf_textures_take_their_transform(daemon):
    def transformed(**transform):
        use = {"extensions": {"KHR_texture_transform": transform}}
        return look(daemon, Gltf().paint(image(), use=use).binary())
    assert_shows(transformed(), QUARTER_COLORS)
    assert_shows(transformed(offset=[0, 0.5], scale=[0.5, 1]), [BLUE, BLUE, RED, RED])
    # (u, v) becomes (v, 1 - u): the picture turns clockwise.
    assert_shows(transformed(rotation=np.pi / 2, offset=[0, 1]), [BLUE, RED, YELLOW, GREEN])


@pytest.mark.parametrize("mode, colors", [
    ("OPAQUE", QUARTER_COLORS), ("MASK", [RED, WHITE, BLUE, WHITE]),
    ("BLEND", [RED, (191, 255, 191), (64, 64, 255), WHITE])])
def test_gltf_alpha_modes(daemon, mode, colors):
    model = Gltf().paint(image(alphas=[255, 64, 191, 0]), alphaMode=mode)
    assert_shows(look(daemon, model.text("a%20b.bin"), ("A b.bin", model.data)), colors)


def test_a_wholly_transparent_model_is_drawn_with_a_warning(daemon):
    reply = look(daemon, Gltf().paint(factor=(1, 0, 0, 0), alphaMode="BLEND").binary())
    assert_shows(reply, [RED] * 4)
    assert "transparent" in reply.warnings[0]


def test_3mf_textures_lie_over_their_base_layer(daemon):
    uvs = "".join(f'<m:tex2coord u="{(x + 1) / 2}" v="{(y + 1) / 2}"/>' for x, y, _ in CORNERS)
    layers = "".join(f'<m:multi pindices="0 {i}"/>' for i in range(4))
    extras = [f'pid="5" p1="{a}" p2="{b}" p3="{c}"' for a, b, c in TRIANGLES]
    file = threemf(
        '<m:texture2d id="2" path="/3D/t.png"/><m:colorgroup id="3"><m:color color="#00FFFF"/>'
        f'</m:colorgroup><m:texture2dgroup id="4" texid="2">{uvs}</m:texture2dgroup>'
        f'<m:multiproperties id="5" pids="3 4">{layers}</m:multiproperties>'
        f'<object id="1">{mesh_3mf(extras=extras)}</object>',
        files={"3D/t.png": image(alphas=[255, 255, 255, 0])})
    assert_shows(look(daemon, file), [RED, GREEN, BLUE, (0, 255, 255)])
