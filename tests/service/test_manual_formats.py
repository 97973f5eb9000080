"""A manual's command, its formats other than PDF, and the keys that stand beside it."""

import csv
import io
import json
import os
import pty
import re
import subprocess
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import cmarkgfm
import markdown
import numpy as np
import pytest
from PIL import Image, ImageSequence

from hardware import block, gltf
from harness import BINARY, PATIENCE, environment, run
from kit import HOSTILE, accented, kit, kit_job

DIALECTS = {"GitHub": cmarkgfm.github_flavored_markdown_to_html,
            "MkDocs": lambda text: markdown.markdown(text, extensions=["tables", "attr_list"])}
QUICK = {"dpi": 60}


class Markup(HTMLParser):
    """`elements` has each tag with its attributes, and `text` all that is not style or script."""

    def __init__(self, source):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += "" if self.cdata_elem else data

    def all(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]


def frames_of(reply):
    """Each as (picture, milliseconds)."""
    return [(frame.convert("RGBA"), frame.info["duration"])
            for frame in ImageSequence.Iterator(Image.open(io.BytesIO(reply.expect(200).body)))]


def two_blocks(daemon, way, **output):
    model = gltf(("base", block((-30, -20, 0), (30, 20, 10))),
                 ("lid", block((-8, -8, 10), (8, 8, 14))))
    steps = [{"add": "base"}, {"add": "lid", "from": way, "camera": "front"}]
    return {"model": {"id": daemon.store(model)["id"]}, "camera": {"up": "z"},
            "manual": {"steps": steps}, "output": {"width": 240, "height": 200} | output}


# ---- the command ----

@pytest.fixture
def folder(tmp_path, daemon):
    job = kit_job(daemon, **QUICK)
    del job["model"]
    (tmp_path / "kit.gltf").write_text(kit())
    (tmp_path / "plan.json").write_text(json.dumps(job))
    return tmp_path


def test_the_command_gives_what_the_service_does(daemon, folder):
    done = run("manual", "kit.gltf", "plan.json", "manual.title=Mine", "-o", "m.html", cwd=folder)
    assert done.returncode == 0, done.stderr
    reply = daemon.render(kit_job(daemon, title="Mine", format="html", **QUICK)).expect(200)
    assert (folder / "m.html").read_bytes() == reply.body


def test_with_only_a_model_it_writes_a_pdf_and_shows_its_progress_on_a_terminal(folder):
    ours, theirs = pty.openpty()
    subprocess.run([BINARY, "manual", "kit.gltf"], cwd=folder, env=environment(), stderr=theirs,
                   timeout=PATIENCE, check=True)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours), os.close(theirs)
    assert (folder / "kit.pdf").read_bytes().startswith(b"%PDF")
    assert re.search(r"kit.gltf: (importing|planning|laying out|drawing picture \d+ of \d+)", shown)
    assert "wrote ./kit.pdf" in shown


@pytest.mark.parametrize("arguments, message", [
    (["sphere", "-o", "m.pdf"], "this model is one part"),
    (["sphere", "-o", "m.csv"], "this model is one part"),
    (["kit.gltf", "-o", "m.png"], "cannot hold a manual; use pdf, html"),
    (["kit.gltf", "-o", "m.md"], ".zip (Markdown and SVG)"),
    (["kit.gltf", "absent.json"], "absent.json cannot be read"),
    (["kit.gltf", "kit.gltf"], "is not a JSON job"),
    (["plan.json", "kit.gltf"], "give the model first"),
    (["kit.gltf", "plan.json", "-o", "plan.json"], "would replace plan.json"),
    (["."], "is a folder")])
def test_the_command_says_what_is_wrong_and_writes_nothing(folder, arguments, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = run("manual", *arguments, cwd=folder)
    assert done.returncode == 1 and message in done.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_zip_after_a_model_is_still_a_second_model(folder):
    with zipfile.ZipFile(folder / "other.zip", "w") as archive:
        archive.write(folder / "kit.gltf", "kit.gltf")
    assert run("render", "kit.gltf", "other.zip", "size=32", cwd=folder).returncode == 0
    assert (folder / "kit.png").exists() and (folder / "other.png").exists()


def test_help_and_completion_know_the_command():
    text = run("help", "manual").stdout.decode()
    assert "inkpot manual MODEL [JOB.json]" in text and "per_page" in text
    assert run("complete", "man").stdout.split() == [b"manual"]
    assert run("complete", "manual", "a.step", "manual.ti").stdout.split() == [b"manual.title="]


# ---- HTML ----

def test_html_holds_the_whole_book_and_each_view_once_and_loads_nothing(daemon):
    reply = daemon.render(kit_job(daemon, format="html", **QUICK)).expect(200)
    assert reply.headers["Content-Type"] == "text/html; charset=utf-8"
    assert reply.headers["Content-Security-Policy"].startswith("sandbox allow-scripts")
    page = Markup(reply.body.decode())
    ids = [attributes["id"] for _, attributes in page.elements if "id" in attributes]
    assert len(ids) == len(set(ids))
    assert [name for name in ids if name[0] != "v"] == [
        "cover", "parts", "actual-size", *(f"step-{i}" for i in range(1, 6)), "finished"]
    links = {value for _, attributes in page.elements for key, value in attributes.items()
             if key in ("href", "src")}
    assert links - {f"#{name}" for name in ids} == {"data:,"}
    assert not re.search(r"url\(|@import|\bimport\b|fetch\(", reply.body.decode())
    for words in "Not too tight.", "glue", "Turn":
        assert words in page.text
    assert "Detail A of step 3" in [svg.get("aria-label") for svg in page.all("svg")]


def test_rows_of_one_item_share_a_view(daemon):
    job = kit_job(daemon, format="html", **QUICK)
    job["manual"]["steps"][2:3] = [{"add": "M3x8 (0)"}, {"add": "M3x8 (1)"}]
    assert len(Markup(daemon.render(job).expect(200).body.decode()).all("use")) == 1


def test_text_stays_text_in_html(daemon):
    job = kit_job(daemon, HOSTILE, HOSTILE, HOSTILE[:100], format="html", **QUICK)
    page = Markup(daemon.render(job).expect(200).body.decode())
    assert len(page.all("script")) == 1 and not page.all("img")
    assert page.text.count(HOSTILE) == 3  # the window's title, the heading and the note
    assert page.text.count(HOSTILE[:60]) == 5  # and two rows


# ---- Markdown ----

def test_a_zip_has_markdown_and_the_pictures_that_it_names(daemon):
    job = kit_job(daemon, format="zip", **QUICK)
    body = daemon.render(job).expect(200).body
    assert daemon.render(job | {"style": "manual"}).body == body
    archive = zipfile.ZipFile(io.BytesIO(body))
    assert archive.testzip() is None
    assert {entry.date_time for entry in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    for convert in DIALECTS.values():
        page = Markup(convert(archive.read("manual.md").decode()))
        assert {image["src"] for image in page.all("img")} | {"manual.md"} == {*archive.namelist()}
        assert len(page.all("h3")) == 5 and len(page.all("table")) == 2 + 5
    assert len(set(archive.namelist())) == len(archive.namelist())
    drawn = subprocess.run(["rsvg-convert"], input=archive.read("images/step-2.svg"), check=True,
                           capture_output=True).stdout
    assert 0.03 < accented(Image.open(io.BytesIO(drawn))).mean() < 0.5
    screw, = [name for name in archive.namelist() if "actual-size" in name and
              ElementTree.fromstring(archive.read(name)).get("width").startswith("12.")]
    root = ElementTree.fromstring(archive.read(screw))
    # 8 mm under a head of 3 × 5.4, with a margin for the outline.
    assert float(root.get("width")[:-2]) - float(root.get("height")[:-2]) == pytest.approx(5.6, 0.1)


@pytest.mark.parametrize("note", [HOSTILE, "1. one\n- two\n===\n!!! three\n    four\n<div>"])
def test_text_stays_text_in_markdown(daemon, note):
    job = kit_job(daemon, note, HOSTILE, HOSTILE[:100], format="zip", **QUICK)
    archive = zipfile.ZipFile(io.BytesIO(daemon.render(job).expect(200).body))
    for convert in DIALECTS.values():
        page = Markup(convert(archive.read("manual.md").decode()))
        assert {tag for tag, _ in page.elements} <= {
            "h1", "h2", "h3", "p", "img", "table", "thead", "tbody", "tr", "th", "td", "strong",
            "blockquote", "br", "a"}
        assert all(image["src"].startswith("images/") for image in page.all("img"))
        assert HOSTILE in page.text and page.text.count(HOSTILE[:100].strip()) >= 3
        assert " ".join(note.split()) in " ".join(page.text.split())


def test_a_repeated_sub_assembly_has_its_count_in_both(daemon):
    job = kit_job(daemon, format="html", **QUICK)
    job["manual"]["steps"][3:] = [{"assembly": "foot", "add": "sole*"},
                                  {"assembly": "foot", "add": "pad*"}, {"add": "foot"}]
    assert "foot × 2" in Markup(daemon.render(job).expect(200).body.decode()).text
    archive = zipfile.ZipFile(io.BytesIO(daemon.render(job, "format=zip").expect(200).body))
    assert "\n## foot × 2\n" in archive.read("manual.md").decode()


# ---- animations ----

def path_of_lid(frames):
    """The middle of the accented piece in each frame of the second step."""
    return np.array([np.argwhere(accented(picture)).mean(axis=0)[::-1]
                     for picture, _ in frames[1:-1]])


@pytest.mark.parametrize("format", ["gif", "webp"])
def test_a_piece_slides_home_and_rests_and_the_product_comes_last(daemon, format):
    frames = frames_of(daemon.render(two_blocks(daemon, "+z", format=format), {"frames.fps": 10}))
    assert {picture.size for picture, _ in frames} == {(240, 200)}
    path, times = path_of_lid(frames), [time for _, time in frames]
    assert np.ptp(path[:, 0]) < 1 and (np.diff(path[:, 1]) >= 0).all() and np.ptp(path[:, 1]) > 8
    assert times == [800, 500] + [100] * 6 + [800, 3000]
    assert not accented(frames[-1][0]).any()
    captions = [np.asarray(picture)[:28].tobytes() for picture, _ in frames]
    assert len(set(captions[1:-1])) == 1 and len(set(captions)) == 3


def test_a_gif_keeps_its_length_at_a_rate_that_it_cannot_play(daemon):
    reply = daemon.render(two_blocks(daemon, "+z", format="gif", width=64), {"frames.fps": 500})
    assert sum(time for _, time in frames_of(reply)) == pytest.approx(800 + 2000 + 3000, abs=30)


@pytest.mark.parametrize("size", [(1, 1), (2, 300), (500, 3)])
def test_an_animation_of_any_shape_is_drawn(daemon, size):
    job = kit_job(daemon, format="gif", width=size[0], height=size[1])
    assert frames_of(daemon.render(job, {"frames.fps": 1}))[0][0].size == size


def test_a_piece_follows_its_legs(daemon):
    job = two_blocks(daemon, ["+x", "+z"], format="gif")
    path = path_of_lid(frames_of(daemon.render(job)))
    moves = np.abs(np.diff(path, axis=0))
    across, down = np.flatnonzero(moves[:, 0] > 0.7), np.flatnonzero(moves[:, 1] > 0.7)
    assert path[0, 0] > path[-1, 0] and path[0, 1] < path[-1, 1] and across.max() <= down.min()


def test_an_animation_has_fewer_frames_to_keep_within_the_limit(start_daemon):
    daemon = start_daemon("--max-pixels", 6 * 400 * 400)
    reply = daemon.render(two_blocks(daemon, "+z", format="gif", width=400, height=400))
    assert len(frames_of(reply)) == 6 and "--max-pixels" in " ".join(reply.warnings)
    problem = daemon.render(two_blocks(daemon, "+z", format="gif", width=700, height=700))
    assert "at least 3 frames" in problem.problem(413)["detail"]


# ---- the parts list, and what is refused ----

def test_csv_is_the_inventory(daemon):
    text = daemon.render(kit_job(daemon, format="csv")).expect(200).body.decode()
    assert {row["name"]: row["quantity"] for row in csv.DictReader(io.StringIO(text))} == {
        "base": "1", "lid": "1", "M3x8": "2", "sole": "2", "pad": "2", "glue": "1"}


@pytest.mark.parametrize("query, pointer", [
    *((f"manual=true&format={name}", "/output/format")
      for name in ("png", "apng", "jpeg", "svg", "dxf")),
    ("format=html", "/output/format"), ("format=zip", "/output/format"),
    ("manual=true&output.scale=1", "/manual"), ("manual=true&frames=3", "/manual"),
    ("manual=true&format=gif&output.pass=edges", "/manual"),
    ("manual=true&format=webp&output.animate=false", "/output/animate")])
def test_what_cannot_be_a_manual_is_refused(daemon, query, pointer):
    assert daemon.get("/v1/render", "model=gearbox&" + query).problem(422)["pointer"] == pointer


@pytest.mark.slow
def test_a_manual_that_cannot_meet_its_deadline_is_stopped_early(start_daemon):
    daemon = start_daemon("--timeout", 20, "--max-pixels", "10000M")
    job = two_blocks(daemon, "+z", format="webp", width=2400, height=2400)
    job["manual"]["steps"][2:] = [{"note": "Wait."}] * 1500
    reply = daemon.render(job | {"style": "painting"})
    assert "stopped early" in reply.problem(504)["detail"]


@pytest.mark.slow
@pytest.mark.parametrize("format", ["pdf", "html", "gif"])
def test_every_preset_draws_a_manual(daemon, format):
    size = {"width": 160} if format == "gif" else QUICK
    job = kit_job(daemon, format=format, **size) | {"frames": {"fps": 1} if format == "gif" else {}}
    styles = daemon.get("/v1/styles").json()
    assert len({daemon.render(job | {"style": name}).expect(200).body for name in styles}) >= 12


def draw_with(daemon, format, key=""):
    job = two_blocks(daemon, "+z") | {"frames": {"fps": 2} if format == "gif" else {}}
    job["output"] = {"format": format} | ({"width": 160} if format == "gif" else QUICK)
    return daemon.render(job, key).expect(200)


@pytest.mark.parametrize("format, keys", [
    ("pdf", "figure.highlight=lid figure.ghost=lid figure.section.0.axis=x figure.balloons=true "
            "figure.parts_list=true figure.dimensions=true camera.focus=lid output.trim=true "
            "output.width=300 frames.fps=5 frames.columns=2 output.quality=50 output.animate=true"),
    ("gif", "output.page=letter output.trim=true manual.cover=false manual.inventory=false "
            "manual.per_page=4"),
    ("csv", "manual.title=Mine manual.cover=false")])
def test_keys_that_a_manual_does_not_use_are_warned_of(daemon, format, keys):
    reply = draw_with(daemon, format, "&".join(keys.split()))
    assert reply.body == draw_with(daemon, format).body
    idle = {re.sub(r"\[(\d)\]", r".\1", text.split()[0]) for text in reply.warnings}
    assert idle == {key.split("=")[0] for key in keys.split()}


@pytest.mark.parametrize("format, key", [
    ("pdf", "style.accent=red"), ("pdf", "style.lines.width=0.6mm"), ("pdf", "output.page=letter"),
    ("html", "output.page=A4-landscape"), ("pdf", "output.dpi=70"), ("pdf", "camera.fov=50"),
    ("zip", "camera.view=top"), ("pdf", "camera.margin=0.2"), ("html", "output.background=navy"),
    ("zip", "manual.cover=false"), ("html", "manual.inventory=false"),
    ("gif", "manual.title=Mine"), ("gif", "output.height=90"), ("gif", "style.accent=red")])
def test_keys_that_a_manual_uses_are_not(daemon, format, key):
    reply = draw_with(daemon, format, key)
    assert reply.warnings == [] and reply.body != draw_with(daemon, format).body
