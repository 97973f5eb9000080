"""Models under --library."""

import os
import re
import time
from pathlib import Path

import pytest
from PIL import Image

from traffic import FLAT, SMALL, SQUARE_OBJ, centre, paint, terrain, tetrahedron

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
TEXTURED_OBJ = SQUARE_OBJ.replace("f 1 2 3 4", "vt 0.5 0.5\nf 1/1 2/1 3/1 4/1")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outside") / "library"
    folder.mkdir()
    return folder


@pytest.fixture(scope="module")
def served(start_module_daemon, library):
    return start_module_daemon("--library", library)


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, tuple):
        Image.new("RGB", (4, 4), content).save(path, "PNG")
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    time.sleep(0.03)  # the daemon does not remember a file that is younger than a clock tick


def colour_of(daemon, path):
    return centre(daemon.get("/v1/render", FLAT | {"model": path}).pixels())


def test_a_changed_file_is_redrawn(served, library):
    query = SMALL | {"model": "parts/a b.stl"}
    put(library / query["model"], tetrahedron(1))
    first = served.get("/v1/render", query).expect(200)
    known = {"If-None-Match": first.headers["ETag"]}
    assert "max-age=0" in first.headers["Cache-Control"]
    served.get("/v1/render", query, known).expect(304)

    before = (library / query["model"]).stat()
    put(library / query["model"], tetrahedron(2))  # of the same size, and given the same time
    os.utime(library / query["model"], ns=(before.st_atime_ns, before.st_mtime_ns))
    second = served.get("/v1/render", query, known).expect(200)
    assert second.body == served.render(tetrahedron(2), SMALL).body != first.body

    (library / query["model"]).unlink()
    served.get("/v1/render", query, known).problem(404)


def test_a_companion_may_appear_and_change(served, library):
    put(library / "late/a.obj", SQUARE_OBJ.format("colours.mtl"))
    assert served.get("/v1/render", SMALL | {"model": "late/a.obj"}).expect(200).warnings
    put(library / "late/colours.mtl", paint(1, 0, 0))
    assert colour_of(served, "late/a.obj") == RED
    put(library / "late/colours.mtl", paint(0, 0, 1))
    assert colour_of(served, "late/a.obj") == BLUE


@pytest.mark.parametrize("case, written, real", [
    (1, "maps\\Skin.PNG", "Maps/skin.png"),
    (2, "C:\\Users\\me\\skin.png", "textures/skin.png"),
    (3, "../shared/skin.png", "../shared/skin.png"),
    (4, "my%20skin.png", "my skin.png"),
])
def test_a_texture_is_found_as_exporters_name_it(served, library, case, written, real):
    folder = library / f"textured{case}"
    put(folder / "a.obj", TEXTURED_OBJ.format("a.mtl"))
    put(folder / "a.mtl", paint(1, 1, 1) + f"map_Kd {written}\n")
    for colour in [GREEN, BLUE]:
        put(folder / real, colour)
        assert colour_of(served, f"{folder.name}/a.obj") == colour


def test_a_job_may_name_a_library_texture(served, library):
    put(library / "green.png", GREEN)
    job = {"model": {"builtin": "cube", "color": "white", "texture": {"image": "green.png"}}}
    assert centre(served.pixels(job, FLAT)) == GREEN


def test_an_unchanged_model_is_not_read_again(served, library):
    def bytes_read():
        counters = Path(f"/proc/{served.process.pid}/io").read_text()
        return int(re.search(r"rchar: (\d+)", counters)[1])
    model = terrain(70)
    put(library / "terrain.stl", model)
    for name in ["terrain.stl", served.store(model)["id"]]:
        served.pixels({"model": name}, SMALL)
        before = bytes_read()
        served.pixels({"model": name}, SMALL)
        assert bytes_read() - before < len(model) / 10


def test_links_that_stay_inside_are_followed(served, library):
    put(library / "real/a.stl", tetrahedron())
    (library / "relative").symlink_to("real")
    (library / "absolute.stl").symlink_to(library / "real/a.stl")
    for path in ["relative/a.stl", "absolute.stl", "real/../real/./a.stl"]:
        served.render({"model": path}, SMALL).expect(200)


def test_nothing_outside_and_no_special_file_is_reached(served, library):
    secret = library.parent / "secret.stl"
    put(secret, tetrahedron())
    put(library.parent / "library2/secret.stl", tetrahedron())
    (library / "link.stl").symlink_to(secret)
    (library / "up").symlink_to("..")
    (library / "loop.stl").symlink_to("loop.stl")
    os.mkfifo(library / "pipe.stl")
    for path in ["../secret.stl", "..\\secret.stl", str(secret), "link.stl", "up/secret.stl",
                 "up/library2/secret.stl", "loop.stl", "pipe.stl", ".", f"file://{secret}"]:
        assert served.render({"model": {"file": path}}, SMALL).status in (404, 422), path


def test_a_model_cannot_name_a_companion_outside(served, library):
    secret = library.parent / "secret.mtl"
    put(secret, paint(1, 0, 0))
    (library / "linked.mtl").symlink_to(secret)
    for name in ["../secret.mtl", secret, "linked.mtl"]:
        put(library / "prying.obj", SQUARE_OBJ.format(name))
        assert colour_of(served, "prying.obj") != RED


def test_without_a_library_no_file_is_read(daemon, tmp_path):
    put(tmp_path / "a.stl", tetrahedron())
    assert "--library" in daemon.render({"model": {"file": f"{tmp_path}/a.stl"}}).json()["detail"]
