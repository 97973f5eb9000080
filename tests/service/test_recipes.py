"""Runs each block of docs/recipes.md as it stands, but for the daemon's address."""

import hashlib
import http.server
import os
import re
import shutil
import subprocess
import sys
import threading
from xml.etree import ElementTree

import pytest
from PIL import Image

from harness import BINARY, PATIENCE, ROOT, decode_png, environment
from traffic import SQUARE_OBJ, centre, paint, tetrahedron

pytestmark = pytest.mark.slow
SVG = "{http://www.w3.org/2000/svg}"
RUNNERS = {"sh": ["sh", "-c"], "python": [sys.executable, "-c"],
           "js": ["node", "--input-type=module", "-e"]}


def blocks(heading):
    """The (language, text) of each block under a heading."""
    section = (ROOT / "docs/recipes.md").read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", section)


@pytest.fixture
def follow(tmp_path, start_daemon):
    """follow(block, **variables) runs it beside the models that the page speaks of."""
    (tmp_path / "models/tools").mkdir(parents=True)
    (tmp_path / "models/pump.stl").write_bytes(tetrahedron())
    (tmp_path / "models/tools/clamp.obj").write_text(SQUARE_OBJ.format("clamp.mtl"))
    (tmp_path / "models/tools/clamp.mtl").write_text(paint(0, 1, 0))
    daemon = start_daemon("--library", tmp_path / "models")

    def run_block(block, succeeds=True, **variables):
        language, text = block
        variables |= {"PATH": f"{BINARY.parent}:{os.environ['PATH']}", "no_proxy": "127.0.0.1"}
        command = [*RUNNERS[language], text.replace("localhost:8080", f"127.0.0.1:{daemon.port}")]
        done = subprocess.run(command, cwd=tmp_path, env=environment(variables), text=True,
                              capture_output=True, timeout=PATIENCE, check=False)
        printed = done.stdout + done.stderr
        assert (done.returncode == 0) == succeeds and "warning" not in printed, printed
        return printed
    return run_block


@pytest.fixture
def bucket():
    """Object storage on loopback: its address, and its objects by path."""
    objects = {}

    class Handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def answer(self, status, body=b""):
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def do_GET(self):
            self.answer(200 if self.path in objects else 404, objects.get(self.path, b"<Error/>"))

        def do_PUT(self):
            objects[self.path] = self.rfile.read(int(self.headers["Content-Length"]))
            self.answer(200)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}", objects
        server.shutdown()


def test_every_recipe_has_a_test():
    headings = re.findall(r"(?m)^## (.*)", (ROOT / "docs/recipes.md").read_text())
    with open(__file__) as source:
        assert re.findall(r'= blocks\("(.*)"\)', source.read()) == headings


def test_a_docs_build(follow, tmp_path):
    (_, job), command = blocks("Figures for a docs build")
    (tmp_path / "figures/pump").mkdir(parents=True)
    (tmp_path / "figures/pump/cutaway.json").write_text(job)
    assert "1 drawn" in follow(command)
    assert 'class="dimensions"' in (tmp_path / "site/images/pump/cutaway.svg").read_text()
    assert "1 up to date" in follow(command)
    (tmp_path / "models/pump.stl").write_bytes(tetrahedron()[:150])
    assert "1 failed" in follow(command, succeeds=False)


def test_thumbnails(follow, tmp_path):
    ahead, on_demand = blocks("Thumbnails for a model library")
    assert "2 drawn" in follow(ahead)
    follow(on_demand)
    for name, corner in ("thumbnails/tools/clamp.webp", 0), ("clamp.webp", 255):
        picture = Image.open(tmp_path / name).convert("RGBA")
        assert picture.size == (256, 256) and picture.getpixel((0, 0))[3] == corner


def test_python(follow, tmp_path):
    [program] = blocks("Python")
    assert "4 triangles" in follow(program)
    pictures = {path.read_bytes() for path in tmp_path.glob("pump-*.png")}
    assert [decode_png(picture).shape for picture in pictures] == [(400, 400, 4)] * 3
    (tmp_path / "models/pump.stl").write_bytes(tetrahedron()[:150])
    assert "STL" in follow(program, succeeds=False)


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
def test_javascript(follow, tmp_path):
    [program] = blocks("JavaScript")
    follow(program)
    red, green, blue = centre(decode_png((tmp_path / "clamp.png").read_bytes()))
    assert green > 2 * max(red, blue)


def test_object_storage(follow, bucket, tmp_path):
    once, stored = blocks("Models in object storage")
    address, objects = bucket
    variables = {"MODEL_URL": f"{address}/model?a=1&b=2", "PICTURE_URL": f"{address}/picture?c=3",
                 "MODEL_SHA256": hashlib.sha256(tetrahedron()).hexdigest()}
    for content in None, b"not a model":
        objects.update({"/model?a=1&b=2": content} if content else {})
        for block in once, stored:
            assert "curl: (22)" in follow(block, succeeds=False, **variables)
    assert not list(tmp_path.glob("*.png")) and len(objects) == 1

    objects["/model?a=1&b=2"] = tetrahedron()
    follow(once, **variables)
    assert decode_png(objects["/picture?c=3"]).shape == (512, 512, 4)
    for _ in "downloaded", "already stored":
        follow(stored, **variables)
        assert decode_png((tmp_path / "top.png").read_bytes()).shape == (800, 800, 4)
        objects.clear()


def test_a_pen_plot(follow, tmp_path):
    [command] = blocks("A pen plot")
    follow(command)
    root = ElementTree.parse(tmp_path / "plot.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("297mm", "210mm")
    assert {element.tag for element in root.iter()} == {SVG + "svg", SVG + "g", SVG + "path"}
    assert {element.get("fill") for element in root.iter()} <= {None, "none"}
    assert {"hatch", "silhouette"} <= {group.get("class") for group in root if len(group)}
