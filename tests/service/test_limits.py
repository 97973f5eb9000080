"""What is past a limit is refused before it takes memory or time."""

import base64
import gzip
import io
import json
import resource
import select
import struct
import zlib

import pytest
from PIL import Image

from harness import SANITIZED, multipart
from traffic import CUBE, SMALL, head, receive, terrain

MIB = 1 << 20

pytestmark = pytest.mark.measures_memory


@pytest.fixture(scope="module")
def capped(start_module_daemon):
    """Default limits but for the body, with little memory and CPU time beyond its start-up."""
    daemon = start_module_daemon("--max-body", "40MiB")
    if not SANITIZED:
        memory = daemon.memory("VmData") + 256 * MIB
        seconds = int(daemon.metric("process_cpu_seconds_total")) + 20
        resource.prlimit(daemon.process.pid, resource.RLIMIT_DATA, (memory, memory))
        resource.prlimit(daemon.process.pid, resource.RLIMIT_CPU, (seconds, seconds))
    return daemon


def instanced_gltf():
    """5,000 triangles, 5,000 times over."""
    vertices = struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, 1, 0) * 5000
    uri = "data:application/octet-stream;base64," + base64.b64encode(vertices).decode()
    return json.dumps({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": list(range(5000))}],
        "nodes": [{"mesh": 0, "translation": [i, 0, 0]} for i in range(5000)],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 15000, "type": "VEC3",
                       "min": [0, 0, 0], "max": [1, 1, 0]}],
        "bufferViews": [{"buffer": 0, "byteLength": len(vertices)}],
        "buffers": [{"byteLength": len(vertices), "uri": uri}]})


def huge_texture():
    """A PNG that claims 60,000 pixels a side."""
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    png = (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + struct.pack(">IIB4x", 60000, 60000, 8))
           + chunk(b"IDAT" + zlib.compress(bytes(99999))) + chunk(b"IEND"))
    job = {"model": {"builtin": "cube", "texture": {"image": "huge.png"}}}
    return multipart(("job", job), ("file", "huge.png", png))


@pytest.mark.parametrize("make_body, named", [
    (lambda: bytes(40 * MIB + 1), "--max-body"),
    (lambda: b'{"model": "cube"' + b" " * 32 * MIB + b"}", "32 MiB"),
    (lambda: gzip.compress(b"v 0 0 0\n" * 6 * MIB, 1), "--max-body"),
    (instanced_gltf, "--max-triangles"),
    (lambda: {"model": [{"builtin": "teapot", "tessellation": {"segments": 128}}] * 200},
     "--max-triangles"),
    (lambda: CUBE | {"frames": {"count": 68}, "output": {"width": 1000}}, "--max-pixels"),
], ids=["body", "json", "unpacked", "instances", "tessellation", "frames"])
def test_too_large_names_its_limit(capped, make_body, named):
    assert named in capped.render(make_body()).problem(413)["detail"]
    capped.render(CUBE).expect(200)


def test_deep_json_is_refused(capped):
    assert capped.render('{"model":' + "[" * MIB).status in (400, 413)


def test_a_huge_texture_is_not_decoded(capped):
    reply = capped.render(huge_texture(), SMALL)
    assert "60000" in (reply.warnings[0] if reply.status == 200 else reply.problem(413)["detail"])


def test_a_promised_body_is_refused_before_it_is_sent(capped):
    connection = capped.connect()
    connection.sendall(head("/v1/render", 1 << 50))
    assert "--max-body" in receive(connection).problem(413)["detail"]


def test_an_endless_chunked_body_is_refused_while_it_is_sent(capped):
    connection = capped.connect()
    connection.sendall(head("/v1/render"))
    for _ in range(400):
        connection.sendall(b"100000\r\n" + bytes(MIB) + b"\r\n")
        if select.select([connection], [], [], 0)[0]:
            break
    assert "--max-body" in receive(connection).problem(413)["detail"]


def test_the_flags_set_the_limits_exactly(start_daemon):
    model = terrain(5)
    daemon = start_daemon("--max-body", len(model), "--max-triangles", 50, "--max-pixels", 48 * 48)
    daemon.pixels(model, SMALL), daemon.pixels(iter([model]), SMALL)
    for body, query, named in [(model + b" ", SMALL, "--max-body"),
                               (iter([model, b" "]), SMALL, "--max-body"),
                               (gzip.compress(model), {"output.width": 49}, "--max-pixels"),
                               ({"model": "teapot"}, SMALL, "--max-triangles")]:
        assert named in daemon.render(body, query).problem(413)["detail"]


@pytest.mark.slow
def test_the_largest_picture_renders(start_daemon, monkeypatch):
    daemon = start_daemon("--timeout", 100)
    reply = daemon.render({"model": "teapot", "output": {"width": 8192}})
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", None)
    picture = Image.open(io.BytesIO(reply.expect(200).body))
    assert picture.size == (8192, 8192)
    assert picture.getpixel((4096, 4096)) != picture.getpixel((0, 0))
    assert SANITIZED or daemon.memory() < 400 * MIB  # and its memory is given back


def test_a_304_gives_no_length(daemon):
    reply = daemon.get("/v1/render?model=cube", None, {"If-None-Match": "*"}).expect(304)
    assert not {"Content-Length", "Transfer-Encoding"} & set(reply.headers)
    assert reply.headers["ETag"] and not reply.body


def test_a_form_encoded_body_is_read_like_a_query(daemon):
    keys = "model=cube&size=40x30&background=%23ff0000"
    reply = daemon.render(keys, headers={"Content-Type": "application/x-www-form-urlencoded"})
    assert reply.pixels().shape == (30, 40, 4)
    assert reply.body == daemon.get("/v1/render", keys).body
