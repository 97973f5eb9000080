"""A key that changes nothing is warned of, and a key that is warned of changes nothing."""

import functools

import numpy as np
import pytest

from shapes import rounded_cube
from step_files import Step

BASE = {"model": "torus", "model.tessellation.segments": 3, "size": 32}


def draw(daemon, query):
    return daemon.get("/v1/render", BASE | dict(pair.split("=") for pair in query.split("&")))


def idle_keys(reply):
    return [text.split()[0] for text in reply.expect(200).warnings if "has no effect" in text]


@pytest.mark.parametrize("key, idle_in, used_in", [
    ("style.hatch.spacing=3", "style=toon", "style=hatch"),
    ("style.hatch.spacing=3", "style=hatch&output.pass=edges", "style.materials.t.shading=hatch"),
    ("style.hatch.weight=8", "style=hatch&style.hatch.spacing=3", "style=hatch"),
    ("style.hatch.paper=red", "style=toon", "style.background=auto"),
    ("style.gooch.cool=red", "style=hatch", "style=technical"),
    ("style.paint.brush=9", "style=toon", "style=painting"),
    ("style.toon.bands=5", "style=phong", "style=toon"),
    ("style.color=red", "style=lineart", "style=toon"),
    ("model.color=red", "style=lineart", "style=toon"),
    ("model.texture.pattern=stripes", "style.color=red", "style=toon"),
    ("model.bump.pattern=stripes", "style=lineart", "style=phong"),
    ("model.unit=in", "style=toon", "format=dxf"),
    ("style.color=red", "format=dxf", "format=svg"),
    ("style.base_color=red", "style.color=blue", "style=toon"),
    ("style.background=red", "background=blue", "style=toon"),
    ("style.ambient=0.1", "style=technical", "style=phong"),
    ("style.shininess=2", "style.specular=0", "style=phong"),
    ("style.lights.0.intensity=0.2", "style.shading=unlit", "style=toon"),
    ("style.lines.silhouette.enabled=false", "style=cartoon", "style=cartoon&format=svg"),
    ("style.lines.silhouette.color=red", "style.lines=none", "style=cartoon"),
    ("style.lines.silhouette.weight=9", "style.lines.width=2", "style.lines=hull"),
    ("style.lines.width=4", "style.lines=normal", "style.lines=image"),
    ("style.lines.hidden=dashed", "style=cartoon", "style=toon"),
    ("style.lines.color=red", "output.pass=shading", "output.pass=edges"),
    ("style.lines.image.normal_gain=0", "style=toon", "style=cartoon"),
    ("style.lines.normal.cutoff=0.8", "style.lines=normal&format=dxf", "style.lines=normal"),
    ("style.lines.section.width=4", "style=toon", "style=phong&figure.section=x"),
    ("style.accent=red", "style=toon", "style=lineart&figure.highlight=t"),
    ("figure.section.0.color=red", "figure.section.0.fill=none", "figure.section.0=x"),
    ("figure.dimensions=true", "output.pass=depth", "size=128"),
    ("camera.fov=70", "camera.height=3", "style=toon"),
    ("camera.margin=0.3", "camera.height=3", "style=toon"),
    ("frames.columns=1", "frames=2&format=gif", "frames=2"),
    ("frames.fps=5", "frames=2", "frames=2&format=gif"),
    ("style.lines.hidden_opacity=0.5", "style=lineart", "style.lines.hidden=dashed"),
    ("frames.fps=5", "format=gif", "frames=2&format=gif"),
    ("frames.orbit=light", "figure.steps=auto", "frames=2"),
    ("figure.section.0.color=red", "figure.section.0=x&format=dxf", "figure.section.0=x"),
    ("output.antialias=off", "style=lineart&format=svg", "style=toon&format=svg"),
    ("output.antialias=off", "style=toon&format=pdf", "style=phong&format=pdf"),
    ("output.antialias=off", "format=dxf", "style=lineart"),
    ("output.antialias=off", "output.pass=normals", "style=toon"),
    ("output.background=red", "output.pass=depth", "output.pass=normals")])
def test_a_key_is_warned_of_where_it_changes_nothing(daemon, key, idle_in, used_in):
    for context, is_idle in (idle_in, True), (used_in, False):
        context += "&model.name=t"
        reply = draw(daemon, f"{context}&{key}")
        assert (key.split("=")[0] in idle_keys(reply)) == is_idle, context
        assert (reply.body == draw(daemon, context).body) == is_idle, context


@pytest.mark.parametrize("query", [
    "style=cartoon&style.lines.form.detail=1",
    "style=cartoon&style.lines.tangent.enabled=true", "style=cartoon&style.lines.crowded=keep",
    "style.lines=hull&style.lines.crease.rounded=false", "style.lights.0.marker=true",
    "style.lines.crease=false&style.lines.crease.color=red", "figure.explode.enabled=false&"
    "figure.explode.rigid=*"])
def test_just_the_idle_key_is_named(daemon, query):
    assert idle_keys(draw(daemon, query)) == [query.split("&")[-1].split("=")[0]]


def test_a_value_of_the_preset_is_never_warned_of(daemon):
    for name, style in daemon.get("/v1/styles").json().items():
        for query in {}, {"output.pass": "depth"}, {"format": "dxf", "background": "auto"}:
            assert idle_keys(daemon.render({"style": style}, BASE | query)) == [], name


def other_value(schema):
    """A value that no preset has, or None for a key whose schema suggests none."""
    form = schema.get("anyOf", [schema])[0]
    if form.get("$ref", "").endswith("Color"):
        return "#c0208a"
    if "maximum" in form:
        low, high = schema.get("x-usual", [form["minimum"], form["maximum"]])
        return high if form["type"] == "integer" else round(low + 0.77 * (high - low), 3)
    if form.get("type") == "boolean":
        return "false"
    return [name for name in form["enum"] if name != "auto"][-1] if "enum" in form else None


@pytest.mark.slow
@pytest.mark.parametrize("context", [
    "style=toon", "style=cartoon", "style=technical", "style=hatch", "style=painting",
    "style=lineart", "style=phong", "style.lines=hull", "style.lines=normal", "output.pass=edges",
    "output.pass=normals", "style=cartoon&format=svg", "format=dxf"])
def test_no_key_that_is_warned_of_changes_the_picture(daemon, context):
    plain, warned = draw(daemon, context), 0
    assert idle_keys(plain) == []
    for key in daemon.get("/openapi.json").json()["paths"]["/v1/render"]["parameters"]:
        name, value = key["name"].replace("lights.", "lights.0."), other_value(key["schema"])
        if value is None or not name.startswith("style."):
            continue
        if "format" in context and name.startswith(("style.lines.section.", "style.lines.hidden_")):
            continue  # a vector file declares the pen of a layer even where that is empty
        reply = draw(daemon, f"{context}&{name}={value}")
        # Any key of the lines also switches them on.
        if reply.status == 200 and name in idle_keys(reply):
            before = draw(daemon, context + "&style.lines.method=auto") if (
                context == "style=phong" and ".lines." in name) else plain
            assert reply.body == before.body, name
            warned += 1
    assert warned > 10


def everything_obj():
    """Two parts that cut into each other, of two materials: a filleted cube with a marked line,
    and a ribbed open sheet."""
    u, v = np.meshgrid(*[np.linspace(-2, 2, 25)] * 2)
    grid = np.stack([u, 0.3 * np.sin(4 * u) * np.cos(2 * v) + 0.2 * u, v], axis=-1)
    sheet = [(grid[i, j], grid[i + 1, j + k], grid[i + 1 - k, j + 1])
             for i in range(24) for j in range(24) for k in (0, 1)]
    text = "v 0 2 0\nv 1 2.5 0\n"
    for name, faces in ("cube", rounded_cube(0.2, 3)), ("sheet", sheet):
        text += f"o {name}\n"
        for i, face in enumerate(faces):
            text += f"usemtl {name}{2 * i // len(faces)}\n" + "".join(
                f"v {x:.5f} {y:.5f} {z:.5f}\n" for x, y, z in face) + "f -3 -2 -1\n"
    return text + "l 1 2\n"


def values_in(schema):
    """Those that the schema itself allows."""
    for form in schema.get("anyOf", [schema]):
        if "maximum" in form:
            low, high = schema.get("x-usual", [form["minimum"], form["maximum"]])
            high = min(high, 300)
            yield from [high, low] + [low + 0.37 * (high - low)] * (form["type"] != "integer")
        yield from form.get("enum", ["false", "true"] if form.get("type") == "boolean" else [])


OTHER_VALUES = ["#c0208a", "cube", "3,4,5", "0.2,0.1", "red,blue", "front,top", "2", "*"]

# What these keys act on is not in every model or job, so it is supplied.
SUBJECTS = {
    "model.name": {"model": "torus", "output.format": "json"},
    "model.transform.translate": {"camera.target": "0,0,0"},
    "model.tessellation": {"model": "torus"},
    "model.normals": {"style.shading": "phong", "output.format": "png"},
    "style.seed": {"style.lines.wobble": 2, "style.lines.method": "geometry"},
    "style.lines.tangent": {"model": "dome", "style.lines.tangent.enabled": "true"},
    "style.lines.form": {"model": "teapot", "model.surface": "organic", "output.width": 400,
                         "style.lines.form.enabled": "true", "style.lines.form.detail": 1},
    "style.lines.intersection": {"figure.steps": None},
    "figure.explode": {"figure.steps": None},
    "figure.items": {"figure.parts_list": "true", "output.width": 400},
    "style.lines": {"style.lines.crowded": "keep"},
}


@pytest.mark.slow
@pytest.mark.parametrize("context", [
    "style.preset=toon", "style.preset=technical&output.format=svg",
    "style.preset=lineart&output.format=dxf", "style.preset=cartoon&output.format=gif",
    "style.preset=technical&figure.steps=auto&output.format=pdf"])
def test_every_key_changes_the_result_or_warns(daemon, context):
    step = Step()
    step.product("pin", step.cylinder(5, 8, dome=0))
    models = {None: daemon.store(everything_obj())["id"], "dome": daemon.store(step.text())["id"]}

    @functools.cache
    def outcome(**query):
        model = query.get("model")
        query = {key: value for key, value in query.items() if value is not None}
        reply = daemon.get("/v1/render", query | {"model": models.get(model, model)})
        return reply.status, reply.body, reply.warnings

    def is_silent(name, schema):
        query = {"output.width": 96} | dict(pair.split("=") for pair in context.split("&"))
        query |= next((more for start, more in SUBJECTS.items()
                       if name.startswith(start) and name != "style.lines.crowded"), {})
        query.pop(name, None)
        plain, is_taken = outcome(**query), False
        for value in [*values_in(schema), *OTHER_VALUES]:
            found = outcome(**query | {name: value})
            if found != plain and (found[0] == 200 or value not in OTHER_VALUES):
                return False
            is_taken |= found == plain
        return is_taken

    keys = daemon.get("/openapi.json").json()["paths"]["/v1/render"]["parameters"]
    assert len(keys) > 200
    silent = [key["name"] for key in keys if "." in key["name"]
              and is_silent(key["name"], key["schema"])]
    assert not silent, " ".join(silent)
