"""Colours, textures and companion files, checked in unlit pictures of a square."""

import gzip
import struct

import numpy as np
import pytest

from harness import binary_stl
from model_files import (BLUE, CORNERS, GREEN, QUARTER_COLORS, QUARTERS, RED, TEXTURED_OBJ, WHITE,
                         YELLOW, Gltf, assert_shows, image, look, mesh_3mf, obj, off, ply, threemf,
                         zipped)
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
    "TIFF": image("TIFF"), "TIFF with LZW": image("TIFF", compression="tiff_lzw", mode="P"),
    "DDS": image("DDS"), "DDS with alpha": image("DDS", alphas=[255] * 4),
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
                                     image("TGA")[:900], image("WEBP")[:60],
                                     image("TIFF")[:900], image("DDS")[:900]], ids=range(8))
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


@pytest.mark.parametrize("resources, color", [
    ('<basematerials id="2"><base name="a" displaycolor="#0000FF80"/></basematerials>',
     (127, 127, 255)),
    ('<m:colorgroup id="2"><m:color color="#0000FF40"/></m:colorgroup>', (191, 191, 255)),
    ('<m:colorgroup id="2"><m:color color="#0000FF00"/></m:colorgroup>', BLUE),
    ('<m:colorgroup id="3"><m:color color="#FF0000"/><m:color color="#0000FF40"/></m:colorgroup>'
     '<m:multiproperties id="2" pids="3 3"><m:multi pindices="0 1"/></m:multiproperties>',
     (191, 0, 64))], ids=["base", "colour", "none", "layers"])
def test_3mf_alpha(daemon, resources, color):
    file = threemf(f'{resources}<object id="1" pid="2" pindex="0">{mesh_3mf()}</object>')
    assert_shows(look(daemon, file), [color] * 4)


def test_a_texture_replaces_vertex_colours_in_obj_and_ply(daemon):
    tinted = TEXTURED_OBJ.replace(obj(CORNERS, []), obj([(*at, 0, 0.5, 1) for at in CORNERS], []))
    mtl = ("a.mtl", "newmtl paint\nmap_Kd t.png\n")
    scan = ("ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 4\n"
            + "".join(f"property float {name}\n" for name in "xyzst")
            + "".join(f"property uchar {name}\n" for name in ("red", "green", "blue"))
            + "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
            + "".join(f"{x} {y} 0 {(x + 1) / 2} {(y + 1) / 2} 0 128 255\n" for x, y, _ in CORNERS)
            + "4 0 1 2 3\n")
    for file in (tinted, scan):
        assert_shows(look(daemon, file, mtl, ("t.png", image())), QUARTER_COLORS)
        assert_shows(look(daemon, file, mtl), [(0, 128, 255)] * 4)


def gltf_over_blue(faces=TRIANGLES, material=None):
    """A small square, in front of a blue one that faces the camera."""
    model = Gltf().paint(factor=(0, 0, 1, 1))
    small = {"attributes": {"POSITION": model.accessor(np.multiply(CORNERS, 0.5) + (0, 0, 0.5))},
             "indices": model.accessor(np.reshape(faces, (-1, 1)), "u4")}
    model.root["materials"].append(material or {})
    model.root["meshes"][0]["primitives"].append(small | ({"material": 1} if material else {}))
    return model.binary()


@pytest.mark.parametrize("material", [None, {"name": "plain"}])
def test_gltf_is_white_and_single_sided_by_default(daemon, material):
    middle = [(0.1, 0.2, 0)]
    assert_shows(look(daemon, gltf_over_blue(TRIANGLES, material)), [WHITE], middle)
    assert_shows(look(daemon, gltf_over_blue(np.fliplr(TRIANGLES), material)), [BLUE], middle)


def test_a_colourless_gltf_takes_the_colour_of_the_style(daemon):
    plain = look(daemon, obj(CORNERS, TRIANGLES)).pixels()
    assert np.array_equal(look(daemon, Gltf().binary()).pixels(), plain)


def test_gltf_nearest_filter(daemon):
    model = Gltf().paint(image(side=2))
    beside_the_middle = np.multiply(QUARTERS, 0.25)
    with pytest.raises(AssertionError):
        assert_shows(look(daemon, model.binary()), QUARTER_COLORS, beside_the_middle)
    model.root["samplers"] = [{"magFilter": 9728}]
    model.root["textures"][0]["sampler"] = 0
    assert_shows(look(daemon, model.binary()), QUARTER_COLORS, beside_the_middle)


def test_a_required_basis_texture_costs_only_the_texture(daemon):
    model = Gltf().paint(b"\xabKTX 20\xbb", factor=(1, 0, 0, 1))
    model.root["textures"] = [{"extensions": {"KHR_texture_basisu": {"source": 0}}}]
    model.root["extensionsRequired"] = ["KHR_texture_basisu"]
    reply = look(daemon, model.binary())
    assert_shows(reply, [RED] * 4)
    assert "KHR_texture_basisu" in reply.warnings[0]


def dds(code, blocks, dxgi=None):
    """An image of 8 × 8 texels, so that each block is a quarter."""
    header = struct.pack("<4s4I56x2I4s40x", b"DDS ", 124, 0x1007, 8, 8, 32, 4, code)
    return header + (struct.pack("<5I", dxgi, 3, 0, 1, 0) if dxgi else b"") + b"".join(blocks)


def color_block(code, first=0xf800, second=0x001f):
    return struct.pack("<HH", first, second) + bytes([code * 0x55] * 4)


def bc3_block(first, second, code):
    return bytes([first, second]) + (code * int("1" * 16, 8)).to_bytes(6, "little") + color_block(0)


def red_at(*alphas):
    return [(255, 255 - alpha, 255 - alpha) for alpha in alphas]


THIRDS = [RED, BLUE, (170, 0, 85), (85, 0, 170)]
TEXTURES = {
    "BC1": (dds(b"DXT1", map(color_block, range(4))), THIRDS),
    "BC1 by its DXGI number": (dds(b"DX10", map(color_block, range(4)), 72), THIRDS),
    "BC1 with holes": (dds(b"DXT1", [color_block(i, 0x001f, 0xf800) for i in range(4)]),
                       [BLUE, RED, (127, 0, 127), WHITE]),
    "BC2": (dds(b"DXT3", [bytes([a] * 8) + color_block(0) for a in (255, 170, 85, 0)]),
            red_at(255, 170, 85, 0)),
    "BC3": (dds(b"DXT5", [bc3_block(210, 0, 2), bc3_block(0, 200, 3), bc3_block(0, 200, 6),
                          bc3_block(0, 200, 7)]), red_at(180, 80, 0, 255)),
    "TIFF with alpha": (image("TIFF", alphas=[255, 64, 191, 0]),
                        [RED, (191, 255, 191), (64, 64, 255), WHITE]),
}


@pytest.mark.parametrize("name", TEXTURES)
def test_block_compression_and_alpha(daemon, name):
    texture, colors = TEXTURES[name]
    assert_shows(look(daemon, Gltf().paint(texture, alphaMode="BLEND").binary()), colors)


def test_an_unread_dds_encoding_is_named(daemon):
    reply = look(daemon, Gltf().paint(dds(b"DX10", [bytes(64)], 98)).binary())
    assert "BC3" in reply.warnings[0]
