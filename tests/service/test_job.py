"""Every key of a job over HTTP: spellings, shorthands and errors."""

import json
import re
from urllib.parse import urlencode

import pytest
from harness import ROOT, SANITIZED, binary_stl, multipart
from PIL import ImageColor

CUBE = {"model": "cube", "output": {"width": 32}}
TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0]


def etag(daemon, query):
    """Names the normalised job, and costs no render."""
    return daemon.get("/v1/render", query, {"If-None-Match": "*"}).expect(304).headers["ETag"]


def nest(key, value):
    """A job of the cube with one dotted key set."""
    job = {"model": {"builtin": "cube"}}
    *groups, last = key.split(".")
    node = job
    for group in groups:
        node = node.setdefault(group, {})
    node[last] = value
    return job


@pytest.fixture(scope="module")
def keys(daemon):
    """The schema of each dotted key."""
    api = daemon.get("/openapi.json").json()
    found = {one["name"]: one["schema"] for one in api["paths"]["/v1/render"]["parameters"]
             if one["name"].split(".")[0] in api["components"]["schemas"]["Job"]["properties"]}
    assert len(found) > 100
    return found


def forms_of(schema):
    return schema.get("anyOf", [schema])


def test_every_key_refuses_a_value_of_the_wrong_kind(daemon, keys):
    for key in keys:
        pointer = "/" + key.replace(".", "/")
        takes_any_list = keys[key].get("$ref", "").endswith("Numbers")
        problem = daemon.render(nest(key, True if takes_any_list else [[[]]])).problem(422)
        assert problem["code"] == "invalid_value" and problem["pointer"].startswith(pointer), key
        assert key in problem["detail"] and "must be" in problem["detail"], key


def test_every_misspelt_key_is_corrected(daemon, keys):
    for key in keys:
        last = key.split(".")[-1]
        for reply in (daemon.render(nest(key + "q", 1)), daemon.render(CUBE, {key + "q": 1})):
            problem = reply.problem(422)
            assert problem["code"] == "unknown_key" and problem["pointer"].endswith(f"/{last}q")
            assert f'nearest is "{last}"' in problem["detail"], key


def test_every_range_is_enforced_and_named(daemon, keys):
    ranges = [(key, form) for key, schema in keys.items() for form in forms_of(schema)
              if "maximum" in form]
    assert len(ranges) > 40
    for key, form in ranges:
        problem = daemon.render(nest(key, form["minimum"] - 1)).problem(422)
        assert problem["pointer"] == "/" + key.replace(".", "/")
        assert f"to {form['maximum']:.15g}" in problem["detail"]
        reply = daemon.render(nest(key, 2 * form["maximum"] + 1))
        assert reply.status == 422 or "--max-" in reply.problem(413)["detail"], key


def test_every_named_value_ignores_case_and_is_listed(daemon, keys):
    base = {"model": "cube", "model.texture": "wood", "model.bump": "wood",
            "figure.items.name": "glue"}
    for key, schema in keys.items():
        names = schema.get("enum", [])
        if not names:
            continue
        detail = daemon.render(nest(key, "nonsense")).problem(422)["detail"]
        others = {k: v for k, v in base.items() if k not in (
            "model" if key == "model.builtin" else "", key.removesuffix(".pattern"))}
        for name in names:
            assert name in detail
            job = others | ({"manual": "true"} if name in ("html", "zip") else {})
            assert (etag(daemon, job | {key: name})
                    == etag(daemon, job | {key.upper().replace("_", "-"): name.upper()}))


def test_css_names_are_the_css_colours(daemon):
    for name in ImageColor.colormap:
        digits = bytes(ImageColor.getrgb(name)).hex()
        assert (etag(daemon, {"model": "cube", "style.color": name})
                == etag(daemon, {"model": "cube", "style.color": digits})), name


@pytest.mark.parametrize("colour, rgba", [
    ("#f80", (255, 136, 0, 255)), ("FF8800", (255, 136, 0, 255)), ("#00ff0080", (0, 255, 0, 128)),
    ("Rebecca_Purple", (102, 51, 153, 255)), ([0.2, 0.4, "1"], (51, 102, 255, 255))])
def test_a_colour_is_the_colour_drawn(daemon, colour, rgba):
    job = {"model": "sphere", "output": {"width": 32, "background": colour}}
    assert tuple(daemon.pixels(job)[0, 0]) == rgba


@pytest.mark.parametrize("short, long", [
    ({"model": "torus"}, {"model": [{"builtin": "torus"}]}),
    ({"style": "hatch"}, {"style": {"preset": "hatch"}}),
    ({"camera": "iso"}, {"camera": {"view": "iso"}}),
    ({"frames": 2}, {"frames": {"count": "2"}}),
    ({"frames": ["top", "iso"]}, {"frames": {"views": ["top", "iso"]}}),
    ({"output": "svg"}, {"output": {"format": "svg"}}),
    ({"style": {"lines": False}}, {"style": {"lines": {"method": "none"}}}),
    ({"style": {"lines": "hull"}}, {"style": {"lines": {"method": "hull"}}}),
    ({"style": {"lines": {"crease": False}}}, {"style": {"lines": {"crease": {"enabled": False}}}}),
    ({"style": {"lights": {"direction": "x"}}}, {"style": {"lights": [{"direction": [1, 0, 0]}]}}),
    ({"model": {"builtin": "cube", "texture": "wood"}},
     {"model": {"builtin": "cube", "texture": {"pattern": "wood"}}})])
def test_a_shorthand_draws_what_it_stands_for(daemon, short, long):
    def picture(job):
        return daemon.render({"model": "cube"} | job, {"output.width": 48}).expect(200).body
    assert picture(short) == picture(long) != picture({})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_job_may_be_saved_in_any_encoding(daemon, encoding):
    job = CUBE | {"model": {"builtin": "cube", "name": "Würfel"},
                  "style": {"materials": {"Würfel": "red"}}}
    text = json.dumps(job, indent="\t", ensure_ascii=False).replace("\n", "\r\n")
    assert daemon.render(text.encode(encoding)).expect(200).body == daemon.render(job).body


def test_published_styles_can_be_sent_back(daemon):
    for name, settings in daemon.get("/v1/styles").json().items():
        assert (etag(daemon, {"model": "cube", "style": json.dumps(settings)})
                == etag(daemon, {"model": "cube", "style": name}))


def test_the_queries_in_the_reference_work(daemon):
    page = (ROOT / "docs/job.md").read_text()
    queries = re.findall(r"^\| `([^`]+=[^`]+)` \|", page, re.MULTILINE)
    assert len(queries) > 5
    for query in queries:
        pairs = [tuple(pair.split("=", 1)) for pair in query.split("&")]
        same = etag(daemon, [("model", "cube"), *pairs]) == etag(daemon, {"model": "cube"})
        assert same == query.endswith("null"), query


@pytest.mark.parametrize("job, pointer, words", [
    ({"model": None}, "/model", "is missing"),
    ({"model": {"builtin": "cube", "file": "a.stl"}}, "/model/file", '"builtin"'),
    ({"model": ["cube", {"color": "red"}]}, "/model/1", "no source"),
    ({"model": {"data": "v 0 0 0"}}, "/model/data", "base64"),
    ({"model": {"mesh": {"positions": TRIANGLE[:8]}}}, "/model/mesh/positions", "8 numbers"),
    ({"model": {"mesh": {"positions": TRIANGLE, "indices": [1, 2, 3]}}},
     "/model/mesh/indices/2", "0 to 2"),
    ({"model": {"mesh": {"positions": TRIANGLE, "uvs": [0, 0]}}}, "/model/mesh/uvs", "3 vertices"),
    ({"model": {"patches": [[[0, 0, 0]] * 9]}}, "/model/patches/0", "16"),
    (nest("model.texture", {"pattern": "wood", "image": "a.png"}), "/model/texture/pattern", "one"),
    (nest("model.texture", "wod"), "/model/texture", 'mean "wood"'),
    (nest("model.bump", {"scale": 2}), "/model/bump", "neither"),
    (nest("model.transform", {"matrix": [1, 0, 0, 0] * 3}), "/model/transform/matrix", "singular"),
    (nest("model.transform", {"scale": 2, "matrix": [1, 0, 0, 0, 0] * 3 + [1]}),
     "/model/transform/matrix", '"scale"'),
    (nest("model.tessellation", {"segments": 2, "tolerance": 1}),
     "/model/tessellation/tolerance", '"segments"'),
    ({"camera": {"eye": [1, 2, 3], "view": "top"}}, "/camera/eye", '"view"'),
    ({"camera": {"eye": [1, 2, 3], "target": [1, 2, 3]}}, "/camera/target", "same point"),
    ({"camera": {"up": [0, 0, 0]}}, "/camera/up", "not all zero"),
    ({"frames": {"views": ["top"], "count": 2}}, "/frames/count", "1 views"),
    ({"frames": ["top", "frnt"]}, "/frames/1", 'mean "front"'),
    ({"style": "tecnical"}, "/style", 'mean "technical"'),
    ({"style": {"color": "gren"}}, "/style/color", "#rrggbb"),
    ({"style": {"lights": [{}] * 5}}, "/style/lights", "0 to 4"),
    (nest("style.lights", [{"direction": "x", "position": [0, 0, 1]}]),
     "/style/lights/0/position", '"direction"'),
    (nest("style.toon", {"bands": 2, "ramp": ["red"]}), "/style/toon/ramp", '"bands"'),
    (nest("style.toon.ramp", ["red"] * 256), "/style/toon/ramp", "1 to 64"),
    (nest("style.toon.steps", [[0.5, 1], [0.2, 0]]), "/style/toon/steps/1", "rise"),
    (nest("style.lines", {"creaseAngle": "1,5"}), "/style/lines/creaseAngle", '"1,5"'),
    (nest("style.lines", {"crease_angle": 1, "creaseAngle": 2}),
     "/style/lines/creaseAngle", "once"),
    (nest("style.materials", {"a/~": {"visible": 2}}), "/style/materials/a~1~0/visible", "true"),
    ({"output": {"format": "svg", "pass": "depth"}}, "/output/pass", "png"),
    ({"width": 100}, "/width", "output.width"),
], ids=lambda value: value if isinstance(value, str) and value.startswith("/") else "")
def test_a_fault_is_pointed_at_and_explained(daemon, job, pointer, words):
    problem = daemon.render({"model": "cube"} | job).problem(422)
    assert problem["pointer"] == pointer and words in problem["detail"]


@pytest.mark.parametrize("text, words", [
    ('{\n  "model": "cube",\n}', "line 3, column 1"), ("{'model': 'cube'}", "double quotes"),
    ('{"model": "cube", "model": "torus"}', "duplicate"), ('{"model": "cube"', "too soon"),
    ('// a job\n{"model": "cube"}', "comments"), ('{"é": 1 x}', "column 9"),
    ('```json\n{"model": "cube"}\n```', "Markdown")])
def test_bad_json_is_located(daemon, text, words):
    assert words in daemon.render(text).problem(400)["detail"]


def test_a_job_part_that_is_only_a_file_name_is_bad_json(daemon):
    daemon.render(multipart(("job", "job.json"), ("model", "a.obj", "v 0 0 0\n"))).problem(400)


@pytest.mark.parametrize("short, long", [
    ("size=300", "output.width=300&output.height=300"),
    ("Size=300x200", "output.width=300&output.height=200"),
    ("width=30&height=20", "output.width=30&output.height=20"), ("format=svg", "output=svg"),
    ("background=red", "output.background=red"), ("view=top", "camera=top"),
    ("color=red", "model.color=red"), ("v=2&v=3&view=top", "camera=top")])
def test_a_short_key_stands_for_its_dotted_one(daemon, short, long):
    assert (etag(daemon, f"{short}&model=cube") == etag(daemon, f"model=cube&{long}")
            != etag(daemon, "model=cube"))


@pytest.mark.parametrize("query, words", [
    ("size=big", "300x200"), ("size=30x", "300x200"), ("size=30x20x10", "300x200"),
    ("size=0", "output.width"), ("width=3&output.width=4", "twice"),
    ("widht=3", 'nearest is "width"'), ("zoom=2", "belongs at camera.zoom")])
def test_a_wrong_short_key_is_explained(daemon, query, words):
    assert words in daemon.render(CUBE, query).problem(422)["detail"]


def test_a_hint_is_given_only_when_it_is_close(daemon):
    for job in {"thumbnail": 1}, {"style": {"glitter": 1}}:
        assert "nearest" not in daemon.render(job).problem(422)["detail"]
    detail = daemon.render({"size": 300}).problem(422)["detail"]
    assert "nearest" not in detail and "output.width and output.height" in detail


def test_a_form_encoded_body_is_a_job(daemon):
    job = {"model": {"builtin": "cube", "name": "a b&ü"}, "output": {"width": 32},
           "style": {"preset": "phong", "materials": {"a b&ü": "#ff0000"}}}
    form = urlencode({"model": "cube", "model.name": "a b&ü", "style": "phong", "size": 99,
                      "style.materials.a b&ü": "#ff0000"})
    for body in form, form + "\r\n":
        reply = daemon.render(body, "size=32").expect(200)
        assert reply.body == daemon.render(job).body and not reply.warnings
    assert daemon.render("model=cube&stile=hatch").problem(422)["pointer"] == "/stile"
    daemon.render("model=cu%00be").problem(400)
    daemon.render("model=cube" + "&v=1" * 2000).problem(413)


@pytest.mark.parametrize("model", ["https://models.example/a.stl", {"file": "s3://b/a.stl"}])
def test_a_url_is_never_fetched(daemon, model):
    detail = daemon.render({"model": model}).problem(404)["detail"]
    assert "never fetched" in detail and "/v1/models" in detail


def test_model_files_in_one_form_are_one_scene(daemon):
    files = [("file", "dir/lid.v2.STL", binary_stl([[[0, 0, 0], [1, 0, 0], [0, 0, 1]]])),
             ("file", "b.mtl", "newmtl m\nKd 0 1 0\n"),
             ("file", "base.obj", "mtllib b.mtl\nusemtl m\nv 2 0 0\nv 3 0 0\nv 2 0 1\nf 1 2 3\n")]
    query = {"size": 32, "style.materials.lid.v2.color": "red", "model.transform.rotate": "0,0,9"}
    scene = daemon.render(multipart(*files), query).expect(200)
    listed = {"model": [{"file": "lid.v2.stl", "name": "lid.v2"},
                        {"file": "base.obj", "name": "base"}]}
    assert scene.body == daemon.render(multipart(("job", listed), *files), query).body
    assert not scene.warnings
    alone = daemon.render(multipart(("model", "base.obj"), *files), "size=32").expect(200)
    assert len(alone.warnings) == 1 and "lid.v2.STL" in alone.warnings[0]


def test_a_parameter_given_twice_is_refused(daemon):
    assert "twice" in daemon.render(CUBE, "camera=top&camera=iso").problem(422)["detail"]


@pytest.mark.parametrize("query", [
    "output.width=8193", "output=apng&output.width=8000", "frames=100000",
    "frames=9&frames.columns=9&output.width=1000"])
def test_too_many_pixels_name_the_flag(daemon, query):
    assert "--max-pixels" in daemon.render({"model": "cube"}, query).problem(413)["detail"]


@pytest.mark.parametrize("query, words", [
    ("frames.fps=5", "frames.fps"), ("camera.height=3&camera.fov=9", "camera.fov"),
    ("style=cartoon&style.lines.hidden=dashed", "hidden"), ("model.texture=lost.png", "lost.png")])
def test_a_key_with_no_effect_gets_a_warning(daemon, query, words):
    assert words in "".join(daemon.render(CUBE, query).expect(200).warnings)


@pytest.mark.parametrize("query, idle", [
    ("frames=front,top", "camera.view=iso"), ("frames=front,top", "camera.elevation=20"),
    ("frames=front,top&camera.fov=40", "camera.eye=7,8,9"),
    ("camera.projection=perspective", "camera.height=9")])
def test_an_overruled_camera_key_changes_nothing(daemon, query, idle):
    reply = daemon.render(CUBE, f"{query}&{idle}").expect(200)
    assert reply.body == daemon.render(CUBE, query).body
    assert idle.split("=")[0] in reply.warnings[0]


@pytest.mark.parametrize("method", ["image", "hull", "normal", "none"])
def test_svg_takes_every_line_method(daemon, method):
    svg = daemon.render(CUBE, f"output=svg&style.lines={method}").expect(200).body
    assert b"<image" in svg and (b"<path" in svg) == (method != "none")


@pytest.mark.slow
@pytest.mark.skipif(SANITIZED, reason="the sanitizers change how much memory is used")
def test_the_largest_job_is_read_in_bounded_memory(start_daemon):
    daemon = start_daemon()
    before = daemon.memory("VmHWM")
    numbers = "0," * 16_000_001  # jansson alone would take 640 MB for them
    text = '{"model": {"mesh": {"positions": [' + numbers + '0], "indices": [-1]}}}'
    assert daemon.render(text).problem(422)["pointer"] == "/model/mesh/indices/0"
    assert daemon.memory("VmHWM") - before < 200e6
