"""Programs written against a release keep working, and what it stored still opens.

Each folder of releases/ was recorded from that release's binary. A later build may add to what is
there and may draw a better picture, so no test here compares pixels with the release's.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import release_probes as probes
from harness import multipart, run
from release_probes import AUTHORIZED, PLAIN, THUMBNAIL, with_key

RELEASES = sorted(data.parent for data in Path(__file__).parent.glob("releases/*/data"))
QUADRANT_TOLERANCE = 12  # in 255ths: room for other edge smoothing, not for another view or colour


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def pins(release):
    return {path.stem: json.loads(path.read_text()) for path in release.glob("*.json")}


@pytest.fixture(scope="module")
def upgraded(release, start_module_daemon, tmp_path_factory):
    """This build, on a copy of the release's data folder."""
    data = shutil.copytree(release / "data", tmp_path_factory.mktemp("release") / "data")
    return start_module_daemon("--data-dir", data, "--library", release / "library")


def assert_keeps(now, pinned, where):
    """Everything pinned is still there, though objects may have gained fields."""
    if not isinstance(pinned, dict):
        assert now == pinned, where
        return
    for name, value in pinned.items():
        assert name in now, f"{where} has lost {name}"
        assert_keeps(now[name], value, f"{where}.{name}")


def assert_shows(reply, quadrants, where):
    np.testing.assert_allclose(probes.quadrants(reply), quadrants, atol=QUADRANT_TOLERANCE,
                               err_msg=where)


def test_stored_models_open_whole(upgraded, pins):
    for name, model in pins["models"].items():
        assert_keeps(upgraded.get(f"/v1/models/{name}").expect(200).json(), model["facts"], name)
        reply = upgraded.render(PLAIN | {"model": name})
        assert_shows(reply, model["quadrants"], name)
        assert not reply.warnings


def test_the_same_files_get_the_same_id_and_facts(start_daemon, release, pins):
    daemon = start_daemon()
    for name, model in pins["models"].items():
        [folder] = (release / "data").glob(f"*/{name}")
        names = (folder / "names").read_text().split("\0")[:-1]
        form = multipart(*[("file" if i else "model", file or "model", folder / str(i))
                           for i, file in enumerate(names)])
        assert_keeps(daemon.store(form), model["facts"], name)


def test_an_old_data_folder_takes_uploads_and_deletions(start_daemon, release, pins, tmp_path):
    daemon = start_daemon("--data-dir", shutil.copytree(release / "data", tmp_path / "data"))
    gone, *kept = pins["models"]
    kept.append(daemon.store("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")["id"])
    daemon.request("DELETE", f"/v1/models/{gone}").expect(204)
    daemon.get(f"/v1/models/{gone}").problem(404)
    for name in kept:
        daemon.get(f"/v1/models/{name}").expect(200)


def test_example_jobs_give_the_same_kind_of_file(upgraded, pins):
    for name, example in pins["examples"].items():
        assert probes.file_kind(upgraded.render(example["job"], THUMBNAIL)) == example["file"], name


def test_full_styles_are_still_listed_and_accepted(upgraded, pins):
    styles = upgraded.get("/v1/styles").json()
    for name, style in pins["styles"].items():
        assert styles[name].keys() >= style.keys(), name
        reply = upgraded.render({"model": "torus", "style": style}, THUMBNAIL)
        assert np.ptp(reply.pixels(), axis=(0, 1)).any() and not reply.warnings, name


def test_keys_keep_their_defaults_and_ranges(upgraded, pins):
    api = upgraded.get("/openapi.json").json()
    keys = probes.job_keys(api)
    for key, pinned in pins["keys"].items():
        now = probes.key_limits(api, keys[key])
        for limit, value in pinned.items():
            if limit == "default":
                assert now[limit] == value, key
            else:
                widest = min if limit.startswith("min") else max
                assert limit not in now or widest(now[limit], value) == now[limit], (key, limit)


def test_every_value_of_every_key_means_the_same(upgraded, pins):
    for case in pins["values"]:
        base, where = pins["bases"][case["base"]], f"{case['key']} = {case['value']}"
        reply = upgraded.render(with_key(base, case["key"], case["value"]))
        assert reply.status == 200, f"{where}: {reply.body}"
        kind = probes.file_kind(reply)
        # A key that the release ignored in silence may now be warned of, if it still does nothing.
        if not case["file"]["warnings"] and any(case["key"] in text for text in reply.warnings):
            assert "changes" not in case and reply.body == upgraded.render(base).body, where
            kind["warnings"] -= 1
        assert kind == case["file"], where
        if "quadrants" in case:
            assert_shows(reply, case["quadrants"], where)
        if "changes" in case:
            assert reply.body != upgraded.render(base).body, f"{where} has no effect"


def test_every_key_means_the_same_in_a_query(upgraded, pins):
    for key, case in {case["key"]: case for case in reversed(pins["values"])}.items():
        if any(other.startswith(key + ".") for other in pins["keys"]):
            continue  # in a query a shorthand keeps the object's other keys, which a body cannot
        base, value = pins["bases"][case["base"]], case["value"]
        reply = upgraded.render(base, {key: value if isinstance(value, str) else json.dumps(value)})
        assert reply.expect(200).body == upgraded.render(with_key(base, key, value)).body, key


def test_routes_errors_and_monitoring_keep_their_shape(start_daemon, pins):
    daemon = start_daemon(*probes.GUARDED)
    for route in pins["routes"]:
        pinned, where = dict(route["reply"]), " ".join(route["request"][:2])
        now = probes.reply_shape(probes.send(daemon, route["request"]), "fields" in pinned)
        assert set(now["headers"]) >= set(pinned.pop("headers")), where
        assert_keeps(now, pinned, where)
    for kind, names in probes.monitoring(daemon).items():
        assert set(names) >= set(pins["monitoring"][kind]), kind


def variable(flag):
    return "INKPOT_" + flag.upper().replace("-", "_")


def test_flags_keep_their_defaults(pins):
    for command, flags in pins["flags"].items():
        now = probes.flags(command)
        # A time limit that is lifted fails nothing that used to succeed.
        if command == "render" and not now["timeout"]["default"]:
            now["timeout"]["default"] = flags["timeout"]["default"]
        assert_keeps(now, flags, command)


def test_numbers_are_still_read_from_variables(pins):
    for command, flags in pins["flags"].items():
        for flag in (flag for flag in flags if flags[flag]["takes"] in ("N", "BYTES", "SECONDS")):
            done = run(command, env={variable(flag): "many"})
            assert done.returncode == 2 and variable(flag) in done.stderr, (command, flag)


@pytest.mark.parametrize("as_variables", [False, True])
def test_settings_have_the_same_effect(start_daemon, release, pins, tmp_path, as_variables):
    settings = {flag: pinned["default"] for flag, pinned in pins["flags"]["serve"].items()
                if pinned["default"]}
    settings |= {"port": 0, "workers": 2, "queue": 5, "max-age": 77, "max-body": "4KiB",
                 "max-buffered": "1MB", "max-pixels": "1k", "max-triangles": 999, "max-store": 1,
                 "library": release / "library", "data-dir": tmp_path, "token": probes.TOKEN,
                 "signing-key": probes.SIGNING_KEY, "cors": probes.ORIGIN}
    daemon = (start_daemon(env={variable(flag): settings[flag] for flag in settings})
              if as_variables else start_daemon(*[f"--{k}={v}" for k, v in settings.items()]))

    def draw(query):
        return daemon.get("/v1/render", query, AUTHORIZED)

    headers = draw("model=cube&output.width=31").expect(200).headers
    assert headers["Cache-Control"] == "private, max-age=77"
    assert headers["Access-Control-Allow-Origin"] == probes.ORIGIN
    draw("model=prism.obj&output.width=8").expect(200)
    draw("model=cube&output.width=32").problem(413)
    draw("model=sphere&model.tessellation.segments=32&output.width=8").problem(413)
    daemon.post("/v1/models", bytes(4097), headers=AUTHORIZED).problem(413)
    daemon.post("/v1/models", release / "library" / "prism.obj", headers=AUTHORIZED).problem(507)
    daemon.get("/v1/render", "model=cube").problem(401)
    metrics = daemon.get("/metrics", headers=AUTHORIZED).body.decode().splitlines()
    assert {"inkpot_workers 2", "inkpot_queue_capacity 5"} <= set(metrics)
    signed = run("sign", "model=cube&output.width=8", "--signing-key", probes.SIGNING_KEY)
    daemon.get(signed.stdout.decode().strip()).expect(200)
    assert run("health", "--host", "127.0.0.1", "--port", daemon.port).returncode == 0


def test_the_command_line_draws_stored_models(release, pins, upgraded, tmp_path):
    name = next(iter(pins["models"]))
    data = shutil.copytree(release / "data", tmp_path / "data")
    done = run("render", name, "output.width=16", "--data-dir", data, "-o", "-")
    assert done.stdout == upgraded.render({"model": name}, {"output.width": 16}).expect(200).body
