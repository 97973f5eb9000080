"""The process that decodes files: its limits, its confinement, and its end."""

import contextlib
import gzip
import os
import resource
import signal
import struct
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from harness import SANITIZED, binary_stl, multipart, wait_until
from model_files import TEXTURED_OBJ, Gltf, collada, image, mesh_3mf, obj, ply, threemf, zipped

SMALL = {"output.width": 32}


def children(process):
    """The ids of a process's live children."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, parent = stat.read_text().rpartition(")")[2].split()[:2]
            found += [int(stat.parent.name)] * (int(parent) == process and state != "Z")
    return found


def has_ended(process):
    try:
        return ") Z " in Path(f"/proc/{process}/stat").read_text()
    except OSError:
        return True


def spawner_of(daemon):
    (spawner,) = children(daemon.process.pid)
    return spawner


def seccomp_filters(process):
    with contextlib.suppress(OSError):
        status = Path(f"/proc/{process}/status").read_text()
        return int(status.split("Seccomp_filters:")[1].split()[0])
    return 0


def confined_child(daemon):
    spawner = spawner_of(daemon)
    return wait_until(lambda: [child for child in children(spawner)
                               if seccomp_filters(child) > seccomp_filters(spawner)],
                      "a confined child")[0]


@pytest.fixture(scope="module")
def endless():
    """One star-shaped polygon with so many dents that it takes minutes to triangulate."""
    count = 300_000
    angles = np.arange(count) * 2 * np.pi / count
    points = np.c_[np.cos(angles), np.sin(angles), 0 * angles] * (1 + np.arange(count) % 2)[:, None]
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\nproperty double x\n"
              "property double y\nproperty double z\nelement face 1\n"
              "property list int int vertex_indices\nend_header\n")
    return header.encode() + points.tobytes() + np.int32([count, *range(count)]).tobytes()


@pytest.mark.measures_memory
def test_a_child_is_confined_and_its_crash_costs_one_job(start_daemon, endless):
    daemon = start_daemon("--cors", "https://secret.example", env={"SOME_SECRET": "secret"})
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(daemon.render, endless)
        child = confined_child(daemon)
        facts = Path(f"/proc/{child}")
        assert b"secret" not in (facts / "environ").read_bytes() + (facts / "cmdline").read_bytes()
        assert max(map(int, os.listdir(facts / "fd"))) == 3
        threads = len(os.listdir(facts / "task"))
        assert resource.prlimit(child, resource.RLIMIT_CPU)[1] in range(1, 35 * threads)
        assert SANITIZED or 0 < resource.prlimit(child, resource.RLIMIT_AS)[1] < 3 << 30
        os.kill(child, signal.SIGABRT)
        assert "crashed" in reply.result().problem(422)["detail"]
    daemon.pixels(collada(), SMALL)
    assert "libassimp" not in Path(f"/proc/{daemon.process.pid}/maps").read_text()


def test_a_late_child_is_killed(start_daemon, endless):
    daemon = start_daemon("--timeout", 1)
    daemon.render(endless).problem(504)
    wait_until(lambda: not children(spawner_of(daemon)), "the child to end")


def test_the_spawner_is_replaced_and_nothing_outlives_the_daemon(start_daemon, endless):
    daemon = start_daemon("--timeout", 1000)
    os.kill(spawner_of(daemon), signal.SIGKILL)
    daemon.pixels(obj(), SMALL)
    wait_until(lambda: not children(spawner_of(daemon)), "the child to end")

    def upload():
        connection = daemon.connect()
        head = f"POST /v1/render HTTP/1.1\r\nHost: a\r\nContent-Length: {len(endless)}\r\n\r\n"
        connection.sendall(head.encode() + endless)
        return connection
    with upload():
        child = confined_child(daemon)
    wait_until(lambda: has_ended(child), "an abandoned child to end")
    with upload():
        processes = [spawner_of(daemon), confined_child(daemon)]
        daemon.kill()
    wait_until(lambda: all(map(has_ended, processes)), "the daemon's processes to end")


def multiplied_3mf():
    objects = "".join(f'<object id="{i}"><components>' + f'<component objectid="{i + 1}"/>' * 10
                      + "</components></object>" for i in range(1, 30))
    return threemf(f'<object id="30">{mesh_3mf()}</object>{objects}')


def multiplied_gltf():
    model = Gltf()
    model.root["accessors"].append({"componentType": 5126, "type": "VEC3", "count": 2_000_000_000})
    model.node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2}}}
    return model.binary()


def inflated_gltf():
    model = Gltf()
    model.root["accessors"][0] = {"componentType": 5126, "type": "VEC3", "count": 2_000_000_000}
    return model.binary()


def with_texture(picture, offset, size):
    picture = picture[:offset] + size + picture[offset + len(size):]
    return multipart(("model", "a.obj", TEXTURED_OBJ), ("file", "t", picture),
                     ("file", "a.mtl", "newmtl paint\nmap_Kd t\n"))


@pytest.fixture(scope="module")
def strict(start_module_daemon):
    return start_module_daemon("--max-triangles", 1000, "--max-body", 1_000_000)


EXCESSES = {
    "STL": (binary_stl(np.ones((1001, 3, 3))), "--max-triangles"),
    "polygon": (obj(faces=[[0, 1, 2] * 400]), "--max-triangles"),
    "PLY header": (ply().replace(b"face 8", b"face 4000000000"), "--max-triangles"),
    "patches": ("4000000000\n3 3\n", "--max-triangles"),
    "3MF components": (multiplied_3mf(), "--max-triangles"),
    "glTF instances": (multiplied_gltf(), "--max-triangles"),
    "COLLADA instances": (collada(scene='<node><instance_geometry url="#shape"/></node>' * 51),
                          "--max-triangles"),
    "glTF accessor": (inflated_gltf(), "--max-body"),
    "gzip": (gzip.compress(bytes(2_000_000)), "--max-body"),
    "gzip that understates its size": (gzip.compress(bytes(2_000_000)) + gzip.compress(b"v"),
                                       "--max-body"),
    "zip": (zipped({"a.stl": bytes(2_000_000)}), "--max-body"),
    "PNG": (with_texture(image(), 16, struct.pack(">II", 50000, 50000)), "--max-pixels"),
    "JPEG": (with_texture(image("JPEG"), image("JPEG").index(b"\xff\xc0") + 5, b"\xc0\0\xc0\0"),
             "--max-pixels"),
    "TGA": (with_texture(image("TGA"), 12, b"\0\xc0\0\xc0"), "--max-pixels"),
}


@pytest.mark.parametrize("name", EXCESSES)
def test_an_excess_is_refused_with_the_flag_that_raises_the_limit(strict, name):
    file, flag = EXCESSES[name]
    assert flag in strict.render(file, SMALL).problem(413)["detail"]


@pytest.mark.slow
@pytest.mark.skipif(SANITIZED, reason="a sanitizer cannot run under a cap on memory")
def test_a_file_that_exhausts_assimp_harms_no_other_job(strict):
    def chain(repeats, last):
        return "".join(f'<node id="n{i}">' + f'<instance_node url="#n{(i + 1) % last}"/>' * repeats
                       + "</node>" for i in range(40)) + '<node id="n40"/>'
    for nodes, status in ((chain(4, 41), 413), (chain(1, 40), 422)):
        strict.render(collada(nodes=nodes, scene='<instance_node url="#n0"/>')).problem(status)
        strict.pixels(obj(), SMALL)
