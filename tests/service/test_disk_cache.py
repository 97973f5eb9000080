"""Stored and library models are prepared once, for every start and replica of one build."""

import hashlib
import shutil

import numpy as np
import pytest

import harness
from harness import BINARY
from traffic import FLAT, SQUARE_OBJ, centre, paint, terrain

SMALL = {"output.width": 32, "style.lines.method": "none"}


def slab(seed):
    """A mesh that is just large enough to be kept."""
    return terrain(175, seed)


def entries(data_dir):
    return sorted((data_dir / "cache").iterdir())


def owners(data_dir):
    return {entry.name[:64] for entry in entries(data_dir)}


def without_the_file(data_dir, name):
    """From here on, only what was kept can give a picture."""
    (data_dir / "models-v1" / name / "0").write_bytes(b"gone")


@pytest.fixture(scope="module")
def original(start_module_daemon):
    daemon = start_module_daemon()
    daemon.render(slab(1), SMALL).expect(200)  # so it is in memory before it is stored
    name = daemon.store(slab(1))["id"]
    return daemon.data_dir, name, daemon.render({"model": name}, SMALL).expect(200).body


@pytest.fixture
def stored(original, tmp_path):
    """A data folder with one model, its id and its picture."""
    return shutil.copytree(original[0], tmp_path / "data"), *original[1:]


def test_a_replica_draws_from_what_was_kept_and_deletes_it(start_daemon, stored):
    data_dir, name, picture = stored
    without_the_file(data_dir, name)
    replica = start_daemon("--data-dir", data_dir)
    assert replica.render({"model": name}, SMALL).expect(200).body == picture
    replica.request("DELETE", f"/v1/models/{name}").expect(204)
    assert not entries(data_dir)


def flip_a_bit(kept):
    middle = len(kept) // 2
    return kept[:middle] + bytes([kept[middle] ^ 1]) + kept[middle + 1:]


@pytest.mark.parametrize("damage", [lambda kept: kept[:len(kept) // 2], flip_a_bit],
                         ids=["cut short", "one bit"])
def test_a_damaged_entry_is_made_again(start_daemon, stored, damage):
    data_dir, name, picture = stored
    damaged = {entry: damage(entry.read_bytes()) for entry in entries(data_dir)}
    for entry, content in damaged.items():
        entry.write_bytes(content)
    assert start_daemon("--data-dir", data_dir).render({"model": name}, SMALL).body == picture
    assert all(entry.read_bytes() != content for entry, content in damaged.items())


@pytest.mark.slow
def test_a_thumbnail_needs_neither_the_whole_model_nor_the_whole_mesh(start_daemon):
    first = start_daemon("--cache-size", 0)
    job = {"model": first.store(terrain(380))["id"], "output": {"width": 96}}
    others = [{"format": "svg"}, {"figure.section": "x"}, {"model.normals": "flat"},
              {"figure.dimensions": "true"}]
    expected = [first.render(job, query).expect(200).body for query in others]
    picture = first.render(job).expect(200).body
    assert [first.render(job, query).body for query in others] == expected

    large = [entry for entry in entries(first.data_dir) if entry.stat().st_size > 4 << 20]
    assert len(large) >= 2
    for entry in large:
        entry.unlink()
    without_the_file(first.data_dir, job["model"])
    replica = start_daemon("--data-dir", first.data_dir)
    assert replica.render(job).expect(200).body == picture
    replica.render(job, {"style": "hatch", "camera.azimuth": 35}).expect(200)
    assert "damaged" in replica.render(job, others[1]).problem(500)["detail"]


@pytest.mark.slow
def test_a_scan_in_scattered_order_has_a_coarse_level_too(start_daemon):
    daemon, file = start_daemon(), terrain(600)
    patches = np.frombuffer(file[84:], "V500")  # of ten facets each
    model = daemon.store(file[:84] + np.random.default_rng(1).permutation(patches).tobytes())["id"]
    daemon.render({"model": model}, SMALL).expect(200)
    sizes = [entry.stat().st_size for entry in entries(daemon.data_dir)]
    # Apart from the imported model and the whole mesh.
    assert sum(sorted(sizes)[:-2]) < max(sizes) / 8


def test_another_build_does_not_trust_it(start_daemon, stored, tmp_path, monkeypatch):
    data_dir, name, _ = stored
    without_the_file(data_dir, name)
    for module in BINARY.parent.glob("inkpot-cad.so"):
        shutil.copy(module, tmp_path)
    monkeypatch.setattr(harness, "BINARY", shutil.copy(BINARY, tmp_path))
    with open(harness.BINARY, "ab") as other:
        other.write(b"\0")
    reply = start_daemon("--data-dir", data_dir).render({"model": name}, SMALL)
    assert "damaged" in reply.problem(500)["detail"]


def test_only_the_same_build_gives_the_same_etag(daemon, start_daemon, tmp_path, monkeypatch):
    def tag(server):
        return server.get("/v1/render", SMALL | {"model": "cube"}).expect(200).headers["ETag"]

    for module in BINARY.parent.glob("inkpot-*.so"):
        shutil.copy(module, tmp_path)
    monkeypatch.setattr(harness, "BINARY", shutil.copy(BINARY, tmp_path))
    copy = start_daemon()
    assert tag(copy) == tag(daemon)
    copy.stop()
    with open(harness.BINARY, "ab") as other:
        other.write(b"\0")
    assert tag(start_daemon()) != tag(daemon)


def test_the_least_recently_used_go_first(start_daemon, stored):
    data_dir, first, _ = stored
    size = sum(entry.stat().st_size for entry in entries(data_dir))
    daemon = start_daemon("--data-dir", data_dir, "--disk-cache-size", size * 2 + 10_000)
    second = daemon.store(slab(2))["id"]
    kept_of_first = {entry for entry in entries(data_dir) if entry.name.startswith(first)}
    daemon.render({"model": first}, SMALL).expect(200)
    third = daemon.store(slab(3))["id"]
    assert kept_of_first < set(entries(data_dir))
    assert third in owners(data_dir) and second not in owners(data_dir)


def test_library_models_are_kept_and_uploads_are_not(start_daemon, tmp_path):
    (tmp_path / "slab.stl").write_bytes(slab(1))
    daemon = start_daemon("--library", tmp_path)
    daemon.render(slab(2), SMALL).expect(200)
    daemon.render({"model": "slab.stl"}, SMALL).expect(200)
    assert owners(daemon.data_dir) == {hashlib.sha256(slab(1)).hexdigest()}


@pytest.mark.slow
def test_a_restart_knows_a_large_library_model_until_it_changes(start_daemon, tmp_path):
    (tmp_path / "a.obj").write_text(SQUARE_OBJ.format("a.mtl") + "# padding\n" * 900_000)
    (tmp_path / "a.mtl").write_text(paint(1, 0, 0))
    first = start_daemon("--library", tmp_path)
    job, query = {"model": "a.obj"}, FLAT | {"model": "a.obj"}
    harness.wait_until(lambda: first.render(job, FLAT) and (first.data_dir / "cache").exists(),
                       "the files' times to settle")
    known = {"If-None-Match": first.get("/v1/render", query).headers["ETag"]}

    flags = ["--library", tmp_path, "--data-dir", first.data_dir]
    too_small_to_read_it = start_daemon(*flags, "--max-body", 1000)
    too_small_to_read_it.get("/v1/render", query, known).expect(304)
    (tmp_path / "a.mtl").write_text(paint(0, 0, 1))
    assert centre(start_daemon(*flags).pixels(job, FLAT)) == (0, 0, 255)


def test_a_folder_that_cannot_be_written_costs_only_time(start_daemon, tmp_path):
    (tmp_path / "cache").write_text("not a folder")
    daemon = start_daemon("--data-dir", tmp_path)
    assert daemon.store(slab(1))["triangles"] == 2 * 175**2
