"""Stored models, and what becomes of them when disks and daemons fail."""

import hashlib
import http.client
import itertools
import subprocess
import threading
import time
from pathlib import Path

import pytest

from harness import multipart, wait_until
from traffic import (CUBE, FLAT, SMALL, SQUARE_OBJ, centre, in_parallel, paint, terrain,
                     tetrahedron)


def test_a_model_is_kept_as_uploaded_under_its_hash(daemon):
    model = tetrahedron(3)
    reply = daemon.post("/v1/models", model).expect(201)
    facts = reply.json()
    assert facts["id"] == hashlib.sha256(model).hexdigest()
    assert (facts["format"], facts["triangles"], facts["boundary_edges"]) == ("stl", 4, 0)
    assert facts["bounds"] == {"min": [0, 0, 0], "max": [1, 1, 3]}
    assert (daemon.data_dir / "models-v1" / facts["id"] / "0").read_bytes() == model
    assert daemon.get(reply.headers["Location"]).expect(200).json() == facts
    assert daemon.store(multipart(("model", "other name.stl", model))) == facts


def test_an_unreadable_model_is_not_kept(daemon):
    junk = bytes(range(256))
    daemon.post("/v1/models", junk).problem(415)
    daemon.get("/v1/models/" + hashlib.sha256(junk).hexdigest()).problem(404)


def test_replicas_share_models_companions_and_deletions(daemon, start_daemon):
    replica = start_daemon("--data-dir", daemon.data_dir)
    red, blue = [daemon.store(multipart(("model", "a.obj", SQUARE_OBJ.format("a.mtl")),
                                        ("file", "a.mtl", paint(*colour))))["id"]
                 for colour in [(1, 0, 0), (0, 0, 1)]]
    assert centre(replica.pixels({"model": red}, FLAT)) == (255, 0, 0)
    assert centre(replica.pixels({"model": blue}, FLAT)) == (0, 0, 255)

    daemon.request("DELETE", f"/v1/models/{red}").expect(204)
    replica.render({"model": red}).problem(404)
    replica.request("DELETE", f"/v1/models/{red}").problem(404)

    uploads = itertools.product([tetrahedron(10 + i) for i in range(6)], [daemon, replica])
    ids = in_parallel(lambda upload: upload[1].store(upload[0])["id"], uploads, 6)
    assert ids[::2] == ids[1::2] and len(set(ids)) == 6

    damaged = daemon.store(tetrahedron(99))["id"]
    (daemon.data_dir / "models-v1" / damaged / "0").write_bytes(tetrahedron(98))
    assert "damaged" in replica.render({"model": damaged}).problem(500)["detail"]


@pytest.mark.parametrize("entry, content", [("0", b"damaged"), ("1", None), ("names", b""),
                                            ("facts.json", b""), ("facts.json", None)])
def test_storing_again_mends_a_damaged_copy(daemon, entry, content):
    form = multipart(("model", "a.obj", SQUARE_OBJ.format("a.mtl")),
                     ("file", "a.mtl", paint(0, 1, 0)))
    facts = daemon.store(form)
    folder = daemon.data_dir / "models-v1" / facts["id"]
    whole = {path.name: path.read_bytes() for path in folder.iterdir()}
    (folder / entry).unlink()
    if content is not None:
        (folder / entry).write_bytes(content)
    assert daemon.store(form) == facts
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == whole


@pytest.mark.parametrize("kept", [0, 40, -9])
def test_damaged_facts_are_worked_out_again(daemon, kept):
    facts = daemon.store(tetrahedron(4))
    path = daemon.data_dir / "models-v1" / facts["id"] / "facts.json"
    whole = path.read_bytes()
    path.write_bytes(whole[:kept])
    assert daemon.get(f"/v1/models/{facts['id']}").expect(200).json() == facts
    assert path.read_bytes() == whole


def test_two_models_in_a_form_are_one_scene_to_draw_and_a_warning_to_store(daemon):
    form = multipart(("model", "low.stl", tetrahedron(1)), ("model", "tall.stl", tetrahedron(5)))
    described = daemon.render(form, SMALL | {"format": "json"}).expect(200).json()
    assert [part["path"] for part in described["frames"][0]["parts"]] == ["low", "tall"]
    [warning] = daemon.post("/v1/models", form).expect(201).warnings
    assert '"tall.stl" is not drawn' in warning


def test_the_cap_refuses_and_evicts_nothing(start_daemon, tmp_path):
    daemon = start_daemon("--max-store", "50kB",
                          env={"INKPOT_DATA_DIR": "", "XDG_STATE_HOME": tmp_path})
    models = [terrain(14, seed) for seed in range(3)]  # 20 kB each
    first, second = [daemon.store(model)["id"] for model in models[:2]]
    assert (tmp_path / "inkpot/models-v1" / first).is_dir()
    assert "--max-store" in daemon.post("/v1/models", models[2]).problem(507)["detail"]
    assert daemon.store(models[0])["id"] == first
    daemon.request("DELETE", f"/v1/models/{second}").expect(204)
    daemon.store(models[2])


def start_on_tmpfs(start_daemon, folder, options):
    """A daemon whose data folder is a file system of its own, in a private mount namespace."""
    script = f'mount -t tmpfs -o {options} none "$0" && exec "$@"'
    wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, folder]
    if subprocess.run([*wrapper, "true"], check=False).returncode:
        pytest.skip("this user cannot make a mount namespace")
    return start_daemon("--data-dir", folder, wrapper=wrapper)


def test_a_full_disk_refuses_and_recovers(start_daemon, tmp_path):
    daemon = start_on_tmpfs(start_daemon, tmp_path, "size=256k")
    kept = daemon.store(terrain(40))["id"]  # 160 kB
    assert "disk is full" in daemon.post("/v1/models", terrain(41)).problem(507)["detail"]
    daemon.pixels({"model": kept}, SMALL)
    daemon.request("DELETE", f"/v1/models/{kept}").expect(204)
    daemon.store(terrain(41))


def test_on_a_full_disk_the_cache_gives_way(start_daemon, tmp_path):
    """Each model is 3 MB, and what is kept of the first would leave no room for the rest."""
    daemon = start_on_tmpfs(start_daemon, tmp_path, "size=13m")
    cache = Path(f"/proc/{daemon.process.pid}/root{tmp_path}/cache")
    first = daemon.store(terrain(175))["id"]
    daemon.pixels({"model": first}, SMALL)
    assert sum(entry.stat().st_size for entry in cache.iterdir()) > 2e6
    for seed in (1, 2, 3):
        daemon.store(terrain(175, seed))
    daemon.pixels({"model": first}, SMALL)


def test_a_read_only_disk_refuses_and_rendering_goes_on(start_daemon, tmp_path):
    daemon = start_on_tmpfs(start_daemon, tmp_path, "ro")
    detail = daemon.post("/v1/models", tetrahedron()).problem(507)["detail"]
    assert "Read-only" in detail and "--data-dir" in detail
    daemon.pixels(CUBE)


def upload_until_killed(daemon, seeds, acknowledged):
    try:
        for seed in seeds:
            acknowledged.append(daemon.store(terrain(60, seed))["id"])
    except (OSError, http.client.HTTPException):
        pass


@pytest.mark.slow
def test_after_kill_9_every_acknowledged_model_opens_and_no_partial_one(start_daemon, tmp_path):
    acknowledged, seeds, models = [], itertools.count(), tmp_path / "models-v1"
    for _ in range(4):
        daemon = start_daemon("--data-dir", tmp_path, "--workers", 2)
        target = len(acknowledged) + 3
        clients = [threading.Thread(target=upload_until_killed, args=(daemon, seeds, acknowledged))
                   for _ in range(3)]
        for client in clients:
            client.start()
        wait_until(lambda: len(acknowledged) >= target, "some uploads")
        patience = time.monotonic() + 2
        while not (models / "scratch").exists() and time.monotonic() < patience:
            pass  # aims for the middle of a write
        daemon.kill()
        for client in clients:
            client.join()

    daemon = start_daemon("--data-dir", tmp_path)
    present = {entry.name for entry in models.iterdir()} - {"lock"}
    assert present >= set(acknowledged)
    for name in present:
        assert hashlib.sha256((models / name / "0").read_bytes()).hexdigest() == name
        assert daemon.get(f"/v1/models/{name}").json()["triangles"] == 2 * 60 * 60
        daemon.pixels({"model": name}, SMALL)
