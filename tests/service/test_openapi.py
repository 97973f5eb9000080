"""/openapi.json is valid, and true of the examples and of real replies."""

import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml
from harness import ROOT, binary_stl, multipart
from kit import kit

# Debian has the official schema of 3.0 only. Outside Schema Objects, 3.1 only adds to it.
OFFICIAL_SCHEMA = Path("/usr/share/openapi-specification/schemas/v3.0/schema.yaml")
TRIANGLE = binary_stl([[[0, 0, 0], [1, 0, 0], [0, 0, 1]]])
SMALL = {"output.width": 16}


@pytest.fixture(scope="module")
def api(daemon):
    return daemon.get("/openapi.json").expect(200).json()


def follow(api, node):
    while "$ref" in node:
        path, node = node["$ref"].split("/")[1:], api
        for key in path:
            node = node[key]
    return node


def faults(api, schema, value):
    validator = jsonschema.Draft202012Validator(schema | {"components": api["components"]})
    return [error.message for error in validator.iter_errors(value)]


def job_faults(api, job):
    return faults(api, {"$ref": "#/components/schemas/Job"}, job)


def objects_in(node):
    if isinstance(node, dict):
        yield node
    if isinstance(node, (dict, list)):
        for child in node.values() if isinstance(node, dict) else node:
            yield from objects_in(child)


def test_the_document_is_valid(api):
    assert api["openapi"] == "3.1.0"
    outline = json.loads(json.dumps(api))
    schemas = list(outline["components"].pop("schemas").values())
    for node in objects_in(outline):
        if "schema" in node:
            schemas.append(node["schema"])
            node["schema"] = {}
    jsonschema.Draft202012Validator.check_schema({"allOf": schemas})
    outline["openapi"] = "3.0.3"
    del outline["info"]["summary"], outline["info"]["license"]["identifier"]
    jsonschema.validate(outline, yaml.safe_load(OFFICIAL_SCHEMA.read_text()))


def test_references_resolve_and_defaults_fit_their_schemas(api):
    defaults = 0
    for node in objects_in(api):
        assert follow(api, node) is not None
        if "default" in node and "description" in node:
            assert faults(api, node, node["default"]) == []
            defaults += 1
    assert defaults > 30


def test_examples_are_valid_jobs(api):
    files = sorted((ROOT / "api" / "examples").glob("*.json"))
    assert files
    for file in files:
        assert job_faults(api, json.loads(file.read_text())) == [], file.name
    body = api["paths"]["/v1/render"]["post"]["requestBody"]
    assert job_faults(api, body["content"]["application/json"]["example"]) == []


def test_the_reference_opens_with_a_job_that_renders(api, daemon):
    job = json.loads(re.search(r"```json\n(.*?)```", (ROOT / "docs/job.md").read_text(), re.S)[1])
    assert job_faults(api, job) == []
    assert daemon.pixels(job).shape == (512, 512, 4)


@pytest.mark.parametrize("job", [
    {"modle": "cube"}, {"model": []}, {"style": "nope"}, {"style": {"lines": {"width": -1}}},
    {"camera": {"eye": [1, 2]}}, {"output": {"width": 1.5}}, {"style": {"color": [2, 0, 0]}}])
def test_the_schema_refuses_what_the_service_does(api, daemon, job):
    job = {"model": "cube"} | job
    assert job_faults(api, job)
    daemon.render(job).problem(422)


def test_replies_are_as_documented(api, start_daemon):
    daemon = start_daemon("--token", "t", "--signing-key", "k" * 32)
    token = {"Authorization": "Bearer t"}
    seen = set()

    def check(method, route, status, body=None, query=None, headers=token, model=""):
        reply = daemon.request(method, route.format(id=model), body, query, headers).expect(status)
        response = follow(api, api["paths"][route][method.lower()]["responses"][str(status)])
        for name, header in response.get("headers", {}).items():
            assert name in reply.headers or not header.get("required"), (route, name)
        if reply.body:
            content = response["content"][reply.headers.get_content_type()]
            assert "schema" not in content or faults(api, content["schema"], reply.json()) == []
        else:
            assert "content" not in response
        seen.add((route, method.lower()))
        return reply

    for route in "/", "/health", "/ready", "/metrics", "/openapi.json", "/v1/styles":
        check("GET", route, 200)
        is_open = api["paths"][route]["get"].get("security") == []
        check("GET", route, 200 if is_open else 401, headers={})
    model = check("POST", "/v1/models", 201, multipart(("model", "a.stl", TRIANGLE))).json()["id"]
    check("POST", "/v1/models", 415, b"\x01\x02 no model")
    check("GET", "/v1/models/{id}", 200, model=model)
    etag = check("GET", "/v1/render", 200, query=SMALL | {"model": model}).headers["ETag"]
    check("GET", "/v1/render", 304, query=SMALL | {"model": model},
          headers=token | {"If-None-Match": etag})
    check("GET", "/v1/render", 403, query={"model": "cube", "expires": 1, "signature": "0" * 64},
          headers={})
    check("DELETE", "/v1/models/{id}", 204, model=model)
    check("GET", "/v1/models/{id}", 404, model=model)
    for output in "png", "svg", "apng":
        check("POST", "/v1/render", 200, {"model": "cube", "output": output, "frames": 2}, SMALL)
    manual = {"manual": True, "output": {"format": "json", "dpi": 60}}
    check("POST", "/v1/render", 200, multipart(("job", manual), ("model", "kit.gltf", kit())))
    check("POST", "/v1/render", 400, "{,")
    check("POST", "/v1/render", 404, {"model": model})
    check("POST", "/v1/render", 413, {"model": "cube", "output": {"width": 9000}})
    check("POST", "/v1/render", 422, {"model": "cube", "stile": 1})
    assert seen == {(route, method) for route, item in api["paths"].items() for method in item
                    if method not in ("parameters", "description")}
