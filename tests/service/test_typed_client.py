"""/openapi.json passes a linter, and the TypeScript generated from it takes just the right jobs."""

import json
import os
import re
import subprocess

import pytest
from harness import PATIENCE, ROOT

TOOLS = ROOT / "tests" / "service" / "typed_client"
MODULES = TOOLS / "node_modules"
OFFLINE = {"REDOCLY_TELEMETRY": "off", "REDOCLY_SUPPRESS_UPDATE_NOTICE": "true"}
pytestmark = [pytest.mark.slow, pytest.mark.skipif(
    not MODULES.is_dir(), reason=f"run `npm ci` in {TOOLS.relative_to(ROOT)}")]

CLIENT = """
import createClient from "openapi-fetch";
import type { components, paths } from "./inkpot";
type Job = components["schemas"]["Job"];
type Bodies = NonNullable<paths["/v1/render"]["post"]["requestBody"]>["content"];
const client = createClient<paths>();
const take = (job: Job) => job, send = (body: Bodies[keyof Bodies]) => body;
// @ts-expect-error
client.POST("/v1/render", { body: 42 });
client.GET("/v1/render", { params: { query: { model: "cube", size: "300x200", v: "2" } } });
client.GET("/v1/models/{id}", { params: { path: { id: "cube" } } })
    .then(({ data, error }) => data?.triangles.toFixed() ?? error?.detail.trim());
"""
FIGURES = [
    {"figure": {"explode": True, "balloons": True, "parts_list": True, "section": ["x", "y"]}},
    {"figure": {"steps": ["base", ["bolt*", "nut*"]], "section": False, "hide": "lid"}},
    {"figure": {"explode": {"move": {"lid": [0, 0, 5]}}, "section": {"axis": "x", "at": 0.3},
                "labels": [{"text": "Lid", "part": "lid"}]}, "camera": {"focus": ["lid"]}}]
CUBE = {"model": "cube"}
WRONG = [42, True, {"modle": "cube"}, CUBE | {"style": "nope"}, CUBE | {"camera": {"zom": 2}},
         CUBE | {"output": {"width": "wide"}}, CUBE | {"figure": {"hide": 1}}]


def run_tool(folder, name, *arguments):
    done = subprocess.run([MODULES / ".bin" / name, *arguments], cwd=folder, text=True, check=False,
                          env=os.environ | OFFLINE, capture_output=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]


@pytest.fixture
def project(daemon, tmp_path):
    (tmp_path / "openapi.json").write_bytes(daemon.get("/openapi.json").expect(200).body)
    (tmp_path / "node_modules").symlink_to(MODULES)
    return tmp_path


def test_redocly_finds_no_error(project):
    run_tool(project, "redocly", "lint", "openapi.json")


def test_jobs_compile_and_mistakes_do_not(project):
    first = re.search(r"```json\n(.*?)```", (ROOT / "docs/job.md").read_text(), re.S)[1]
    examples = [path.read_text() for path in (ROOT / "api" / "examples").glob("*.json")]
    source = CLIENT
    right = [json.loads(text) for text in [first, *examples]] + [CUBE | job for job in FIGURES]
    for job in map(json.dumps, right):
        source += f'take({job});\nclient.POST("/v1/render", {{ body: {job} }});\n'
    for job in map(json.dumps, WRONG):
        source += f"// @ts-expect-error\ntake({job});\n// @ts-expect-error\nsend({job});\n"
    (project / "client.ts").write_text(source)
    run_tool(project, "openapi-typescript", "openapi.json", "-o", "inkpot.d.ts")
    run_tool(project, "tsc", "--strict", "--noEmit", "--target", "es2022", "--module", "esnext",
             "--moduleResolution", "bundler", "--types", "openapi-fetch", "client.ts")
