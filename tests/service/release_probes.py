"""What record_release.py notes of a release, and test_releases.py looks for in later builds."""

import copy
import io
import json
import re
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from harness import run, wait_until

# Unlit, without lines and from a stated angle, a picture follows from the job's geometry alone.
PLAIN = {"camera": {"azimuth": 30, "elevation": 20},
         "style": {"shading": "unlit", "base_color": "gray", "lines": False},
         "output": {"width": 32, "height": 24, "background": "transparent"}}
THUMBNAIL = {"output.width": 32, "output.height": 24}
TOKEN, SIGNING_KEY, ORIGIN = "pinned-token", "pinned-key", "https://pinned.example"
AUTHORIZED = {"Authorization": f"Bearer {TOKEN}", "Origin": ORIGIN}
GUARDED = ["--token", TOKEN, "--signing-key", SIGNING_KEY, "--cors", ORIGIN]
COMMANDS = ["serve", "render", "sign", "health"]


def with_key(job, key, value):
    """A copy of the job with a dotted key set."""
    job = node = copy.deepcopy(job)
    *parents, last = key.split(".")
    for name in parents:
        node = node[int(name)] if name.isdigit() else node.setdefault(name, {})
    node[int(last) if last.isdigit() else last] = value
    return job


def file_kind(reply):
    """What a client relies on in any picture: its type, size and frames, and any warnings."""
    kind = {"type": reply.expect(200).headers["Content-Type"], "warnings": len(reply.warnings)}
    if "svg" in kind["type"]:
        root = ElementTree.fromstring(reply.body)
        return kind | {"size": [int(root.get("width")), int(root.get("height"))]}
    image = Image.open(io.BytesIO(reply.body))
    return kind | {"size": list(image.size), "frames": image.n_frames}


def quadrants(reply):
    """Mean premultiplied RGBA of each quarter of a picture: where the model is, in what colour."""
    pixels = reply.pixels().astype(float)
    pixels[..., :3] *= pixels[..., 3:] / 255
    return [int(mean) for half in np.array_split(pixels, 2)
            for quarter in np.array_split(half, 2, axis=1) for mean in quarter.mean(axis=(0, 1))]


def field_types(document, prefix=""):
    """{dotted field: JSON type} of an object."""
    names = {bool: "boolean", int: "number", float: "number", str: "string", list: "array"}
    found = {}
    for name, value in document.items():
        found |= (field_types(value, f"{prefix}{name}.") if isinstance(value, dict)
                  else {prefix + name: names[type(value)]})
    return found


def send(daemon, request):
    method, path, body, headers = request
    return daemon.request(method, path, body, headers=headers)


def reply_shape(reply, with_fields=True):
    """A reply's status, type, header names, JSON fields, and error code and pointer."""
    shape = {"status": reply.status, "type": reply.headers["Content-Type"],
             "headers": sorted({name.lower() for name in reply.headers} - {"connection", "date"})}
    if with_fields and "json" in (shape["type"] or "") and reply.body:
        document = reply.json()
        shape["fields"] = field_types(document)
        shape |= {name: document[name] for name in ("code", "pointer") if name in document}
    return shape


def monitoring(daemon):
    """The names of the metrics, of a render's timings and of the fields of its log line."""
    reply = daemon.get("/v1/render?model=cube", None, AUTHORIZED).expect(200)
    metrics = daemon.get("/metrics", headers=AUTHORIZED).body.decode()
    return {"metrics": sorted(re.findall(r"(?m)^# TYPE (.*)$", metrics)),
            "timings": re.findall(r"(\w+);dur=", reply.headers["Server-Timing"]),
            "log": sorted(logged(daemon, reply.headers["X-Request-Id"]))}


def logged(daemon, request_id):
    line = wait_until(lambda: re.search(rf'(?m)^.*"{request_id}".*\n', daemon.log()), "the log")
    return json.loads(line[0])


def flags(command):
    """{flag: its placeholder and, if that is a plain value, its default} from a command's help."""
    lines = re.findall(r"(?m)^  --([\w-]+) (\S+) .*?(?:\(default: (\S+)\))?$",
                       run(command, "--help").stdout.decode())
    return {name: {"takes": takes, "default": default} for name, takes, default in lines}


def alternatives(api, schema):
    """The forms that a value may take. Only references to the job's sections are followed."""
    name = schema.get("$ref", "").rpartition("/")[2]
    if name.lower() in api["components"]["schemas"]["Job"]["properties"]:
        return alternatives(api, api["components"]["schemas"][name])
    if "anyOf" in schema:
        return [form for choice in schema["anyOf"] for form in alternatives(api, choice)]
    return [schema]


def job_keys(api, schema=None, prefix=""):
    """{dotted key: schema} for every key of the job, with item 0 of a list and "a" of a map."""
    keys = {}
    for form in alternatives(api, schema or api["components"]["schemas"]["Job"]):
        members = form.get("properties", {})
        if isinstance(form.get("additionalProperties"), dict):
            members = {"a": form["additionalProperties"]}
        for name, member in members.items():
            key = prefix + name
            below = key + (".0." if name == "lights" else ".")
            keys |= {key: member} | job_keys(api, member, below)
    return keys


def key_limits(api, schema):
    """A key's published default, and the bounds on its number and on its list's length."""
    limits = {"default": schema["default"]} if "default" in schema else {}
    for form in alternatives(api, schema):
        limits = {bound: form[bound] for bound in ("minimum", "maximum", "minItems", "maxItems")
                  if bound in form} | limits
    return limits
