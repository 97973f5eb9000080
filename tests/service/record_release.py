"""Writes releases/VERSION/ from the release that INKPOT_BINARY names, for test_releases.py."""

import base64
import hashlib
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np

import model_files as files
import release_probes as probes
from harness import ROOT, Daemon, binary_stl, multipart, run
from release_probes import AUTHORIZED, PLAIN, with_key

PNG = base64.b64encode(files.image()).decode()
SQUARE = {"positions": files.CORNERS, "indices": [0, 1, 2, 0, 2, 3]}
PRISM = {"positions": files.POINTS.tolist(), "indices": files.FACES}
PATCH = [[0, 0, 0], [2, 0, 0], [0, 1, 0], [1, 1, 1]]
LIT = {"model": {"builtin": "torus", "name": "a", "tessellation": {"segments": 3}},
       "output": {"width": 32, "height": 24}}

# The job in which a key is tried: that of the longest prefix here.
BASES = {
    "": PLAIN | {"model": {"mesh": PRISM}},
    **{f"model.{source}": PLAIN for source in ("source", "builtin", "data", "id", "file")},
    "model.mesh": PLAIN | {"model": {"mesh": SQUARE}},
    "model.patches": PLAIN,
    "model.points": PLAIN | {"model": {"patches": [[0, 1, 2, 3]]}},
    "model.texture": with_key(LIT, "model.texture.pattern", "checker"),
    "model.texture.image": LIT,
    "model.bump": with_key(LIT, "model.bump.pattern", "noise"),
    "model.bump.image": LIT,
    "model.normals": LIT,
    "model.tessellation": with_key(LIT, "model.tessellation", {}),
    "camera": PLAIN | {"model": {"mesh": PRISM}, "camera": {"view": "iso"}},
    "camera.fov": PLAIN | {"model": {"mesh": PRISM}},
    "camera.eye": PLAIN | {"model": {"mesh": PRISM}, "camera": {}},
    "frames": PLAIN | {"model": {"mesh": PRISM}, "camera": {}},
    "frames.columns": PLAIN | {"model": {"mesh": PRISM}, "frames": {"count": 4}},
    "frames.orbit": PLAIN | {"model": {"mesh": PRISM}, "frames": {"count": 4}},
    "frames.fps": with_key(LIT, "output.format", "apng") | {"frames": {"count": 2}},
    "output.pass": LIT,
    "style": LIT,
    **{f"style.{name}": with_key(LIT, "style.shading", name)
       for name in ("gooch", "hatch", "paint")},
    "style.lights": with_key(LIT, "style.lights", [{}]),
    "style.lights.0.marker": with_key(LIT, "style.lights", [{"position": [0, 0.5, 0.5]}]),
    "style.lines.image": with_key(LIT, "style.lines.method", "image"),
    "style.lines.normal": with_key(LIT, "style.lines.method", "normal"),
}

# Values for the keys whose schema does not suggest one.
SAMPLES = {
    "model.source": ["cube"], "model.name": ["a"], "model.file": ["prism.obj"],
    "model.data": [base64.b64encode(files.obj().encode()).decode()],
    "model.mesh.positions": [files.POINTS[:4].tolist()], "model.mesh.indices": [[0, 1, 2]],
    "model.mesh.normals": [[0, 0, 1] * 4], "model.mesh.uvs": [[0, 0, 1, 0, 1, 1, 0, 1]],
    "model.mesh.colors": [[1, 0, 0] * 4, ["red", "lime", "blue", "yellow"]],
    "model.mesh.edges": [[0, 2]], "model.patches": [[PATCH]], "model.points": [PATCH],
    "model.texture.image": [PNG], "model.bump.image": [PNG],
    "model.transform.matrix": [[0, -1, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]],
    "model.transform.rotate": [[20, 50, 90]], "model.transform.scale": [2, [-1, 2, 1]],
    "model.tessellation.tolerance": [4], "camera.eye": [[3, 4, 6]], "camera.target": [[1, 1.5, 0]],
    "camera.azimuth": [-110], "camera.height": [5], "camera.zoom": [2],
    "style.toon.steps": [[[0.3, 0.2], [0.7, 1]]], "style.seed": [4294967295],
    "style.materials.a.visible": [True], "style.materials.a": ["teal", True],
    "output.width": [20], "output.height": [20],
}
REFERENCED = {"Color": ["teal", "#c33", [0.2, 0.4, 1]], "Point": [[1, 2, 3]],
              "Axis": ["x", "y", "z", "-x", "-y", "-z"]}


def models():
    """Forms that upload a model of each format."""
    textured = files.Gltf().paint(files.image())
    material = "newmtl paint\nmap_Kd textures/a.png\n"
    companions = {"a.mtl": material, "textures/a.png": files.image()}
    uploads = [
        {"a.stl": binary_stl(files.POINTS[files.FACES])}, {"a.stl": files.text_stl()},
        {"a.off": files.off()}, {"a.dae": files.collada()}, {"a.fbx": files.fbx()},
        {"a.ply": files.ply("binary_little_endian", face_colors=files.QUARTER_COLORS * 2)},
        {"a.3mf": files.threemf(f'<object id="1">{files.mesh_3mf(files.POINTS, files.FACES)}'
                                "</object>")},
        {"a.bpt": "1\n1 1\n" + "".join(files.words(point) + "\n" for point in PATCH)},
        {"a.glb": textured.binary()}, {"a.gltf": textured.text("a.bin"), "a.bin": textured.data},
        {"a.obj": files.TEXTURED_OBJ} | companions,
        {"a.zip": files.zipped({"a.obj": files.TEXTURED_OBJ} | companions)}]
    return [multipart(*[("file" if i else "model", *file) for i, file in enumerate(upload.items())])
            for upload in uploads]


def record_models(daemon):
    stored = [daemon.store(form) for form in models()]
    return {facts["id"]: {"facts": facts, "quadrants": probes.quadrants(
        daemon.render(PLAIN | {"model": facts["id"]}))} for facts in stored}


def values_of(form):
    """Every named value of one form of a key, or a sample of its numbers, colours or lists."""
    if "$ref" in form:
        return REFERENCED.get(form["$ref"].rpartition("/")[2], [])
    if "minimum" in form:
        low, high = form["minimum"], form["maximum"]
        return [3] if form["type"] == "integer" else [min(max(low, 0) + 3, 0.75 * high)]
    if form.get("type") == "array":
        items = [] if "minimum" in form["items"] else values_of(form["items"])
        return [items] if items else []
    if form.get("type") == "boolean":
        return [True, False]
    return [form["const"]] if "const" in form else form.get("enum", [])


def base_for(key):
    return max((prefix for prefix in BASES if (key + ".").startswith(prefix + ".") or not prefix),
               key=len)


def record_case(daemon, key, value):
    """A plain picture is noted by its quadrants; another, by whether the key clearly changes it."""
    base = base_for(key)
    reply = daemon.render(with_key(BASES[base], key, value))
    assert reply.status == 200, (key, value, reply.body)
    case = {"key": key, "value": value, "base": base, "file": probes.file_kind(reply)}
    if case["file"]["type"] != "image/png":
        return case
    if BASES[base].get("style") == PLAIN["style"]:
        return case | ({"quadrants": probes.quadrants(reply)} if is_stated(key, value) else {})
    before, after = daemon.pixels(BASES[base]), reply.pixels()
    changes = before.shape != after.shape or np.mean(np.abs(before - after) > 32) > 0.02
    return case | ({"changes": True} if changes else {})


def is_stated(key, value):
    """False where the renderer chooses the camera, which a later release may do better."""
    chooses = key.startswith("frames") and key not in ("frames.views", "frames.columns")
    return not chooses and value != "auto"


def record_keys(daemon, model_id):
    api = daemon.get("/openapi.json").json()
    keys, cases = probes.job_keys(api), []
    samples = SAMPLES | {"model.id": [model_id]}
    for key, schema in keys.items():
        forms = probes.alternatives(api, schema)
        values = samples.get(key) or [value for form in forms for value in values_of(form)]
        if key in samples and {"const": "auto"} in forms:
            values = values + ["auto"]
        assert values or any(form.get("type") == "object" for form in forms), f"no sample: {key}"
        cases += [record_case(daemon, key, value) for value in values]
    return {key: probes.key_limits(api, schema) for key, schema in keys.items()}, cases


def requests():
    """[method, path, body, headers] for each route and each error that a client can cause."""
    model = files.off(faces=files.FACES)
    stored = "/v1/models/" + hashlib.sha256(model.encode()).hexdigest()
    cube = "/v1/render?model=cube&output.width=8"
    signed = run("sign", "model=cube&output.width=8", "--signing-key", probes.SIGNING_KEY,
                 "--expires", 5_000_000_000).stdout.decode().strip()
    allowed = [
        *[("GET", path, None) for path in ("/", "/health", "/ready", "/metrics", "/openapi.json",
                                           "/v1/styles", cube, cube + "&camera=top&camera.fov=9"
                                           "&camera.projection=orthographic")],
        ("HEAD", cube, None), ("OPTIONS", "/v1/render", None), ("POST", cube, None),
        ("POST", "/v1/render?output.width=8", model), ("POST", "/v1/models", model),
        ("GET", stored, None), ("DELETE", stored, None), ("GET", stored, None),
        ("GET", "/nowhere", None), ("PUT", "/v1/render", None),
        ("POST", "/v1/render", '{"model": '), ("POST", "/v1/models", "not a model"),
        ("POST", "/v1/models", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n"),
        ("GET", cube + "&no_such_key=1", None), ("GET", cube + "&camera.zoom=-1", None),
        ("GET", cube + "&camera.eye=0,0,5&camera.target=0,0,9", None),
        ("GET", "/v1/render?model=cube&frames=4096&output.format=apng", None)]
    return [[*request, AUTHORIZED] for request in allowed] + [
        ["GET", cube, None, {}], ["GET", signed, None, {}],
        ["GET", signed.replace("cube", "torus"), None, {}]]


def record_routes(daemon):
    unpinned = ("/openapi.json", "/v1/styles")  # keys.json and styles.json cover their fields
    return [{"request": request, "reply": probes.reply_shape(probes.send(daemon, request),
                                                             request[1] not in unpinned)}
            for request in requests()]


def record_examples(daemon):
    return {path.stem: {"job": json.loads(path.read_text()),
                        "file": probes.file_kind(daemon.render(path, probes.THUMBNAIL))}
            for path in sorted((ROOT / "api" / "examples").glob("*.json"))}


def write(path, pins):
    """JSON with one entry to a line."""
    if isinstance(pins, dict):
        lines, ends = [f"{json.dumps(key)}: {json.dumps(pins[key])}" for key in pins], "{}"
    else:
        lines, ends = map(json.dumps, pins), "[]"
    path.write_text(ends[0] + "\n" + ",\n".join(lines) + "\n" + ends[1] + "\n")


def record_jobs(folder, scratch):
    (folder / "library").mkdir()
    (folder / "library" / "prism.obj").write_text(files.obj())
    daemon = Daemon(scratch, "--library", folder / "library")
    try:
        stored = record_models(daemon)
        keys, cases = record_keys(daemon, next(iter(stored)))
        pins = {"models": stored, "keys": keys, "bases": BASES, "values": cases,
                "examples": record_examples(daemon), "styles": daemon.get("/v1/styles").json()}
    finally:
        daemon.stop()
    shutil.move(daemon.data_dir, folder / "data")
    return pins


def record_service(scratch):
    daemon = Daemon(scratch, *probes.GUARDED)
    try:
        return {"routes": record_routes(daemon), "monitoring": probes.monitoring(daemon),
                "flags": {command: probes.flags(command) for command in probes.COMMANDS}}
    finally:
        daemon.stop()


def main():
    folder = Path(__file__).parent / "releases" / run("--version").stdout.decode().split()[-1]
    folder.mkdir()  # fails if the release has pins: they are never rewritten
    with tempfile.TemporaryDirectory() as scratch:
        for name, pins in (record_jobs(folder, scratch) | record_service(scratch)).items():
            write(folder / f"{name}.json", pins)


if __name__ == "__main__":
    main()
