"""Jobs large enough to start threads in every stage. `./dev check tsan` looks for races in them."""

import os

import numpy as np
import pytest

from harness import binary_stl, run
from model_files import words
from shapes import rounded_cube
from traffic import in_parallel

pytestmark = [pytest.mark.threads, pytest.mark.slow, pytest.mark.skipif(
    len(os.sched_getaffinity(0)) < 2, reason="a job starts threads only for spare cores")]

LINES = {"style": "technical", "style.lines.intersection": "true", "output.width": 640}
JOBS = {
    "lines": LINES,
    "hidden lines": LINES | {"style.lines.hidden": "dashed", "output.format": "svg"},
    "section": LINES | {"figure.section": "x"},
    "exploded": LINES | {"figure.explode": "true", "figure.balloons": "true"},
    "exploded section": LINES | {"figure.section": "x", "figure.explode": "true"},
    "steps": {"style": "manual", "figure.steps": "auto", "output.width": 200},
}


@pytest.fixture(scope="module")
def blocks(tmp_path_factory):
    """Twelve filleted parts of three shapes and about 40,000 faces, which cut into each other."""
    lines, count = [], 0
    for part in range(12):
        cube = rounded_cube(0.2 + 0.1 * (part % 3), 13)
        points, faces = np.unique(cube.reshape(-1, 3), axis=0, return_inverse=True)
        points += np.multiply(np.unravel_index(part, (3, 2, 2)), 1.8) + 0.03 * part
        lines += [f"o block {part}", *(f"v {words(point)}" for point in points),
                  *(f"f {words(face)}" for face in faces.reshape(-1, 3) + count + 1)]
        count += len(points)
    path = tmp_path_factory.mktemp("threads") / "blocks.obj"
    path.write_text("\n".join(lines) + "\n")
    return path


def draw(model, job, **options):
    done = run("render", model, "-o", "-", "--timeout", 100,
               *(f"{key}={value}" for key, value in job.items()), **options)
    assert done.returncode == 0 and done.stdout, done.stderr
    return done.stdout


def use_one_core():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


@pytest.mark.parametrize("job", JOBS)
def test_threads_do_not_change_the_picture(blocks, job):
    assert draw(blocks, JOBS[job]) == draw(blocks, JOBS[job], preexec_fn=use_one_core)


def test_nor_that_of_one_large_shape(tmp_path):
    """The searches for its fillets and its intersections are each shared among threads."""
    cube = rounded_cube(0.2, 40)
    model = tmp_path / "crossed.stl"
    model.write_bytes(binary_stl(np.concatenate([cube, cube * (0.5, 0.5, 1.5)])))
    assert draw(model, LINES) == draw(model, LINES, preexec_fn=use_one_core)


def test_nor_that_of_a_real_assembly(shared_models):
    engine = shared_models / "gltf" / "2CylinderEngine.glb"
    assert draw(engine, LINES) == draw(engine, LINES, preexec_fn=use_one_core)


def test_workers_share_a_stored_model(start_daemon, blocks):
    """Equal requests would wait for one job, so these differ in a key that only spells it anew."""
    daemon = start_daemon("--workers", 2, "--timeout", 100)
    model = daemon.store(blocks)["id"]
    colors = ["white", "#fff", "#ffffff", "#ffffffff"]
    replies = in_parallel(
        lambda color: daemon.render({"model": model}, LINES | {"output.background": color}),
        colors, len(colors))
    assert len({reply.expect(200).body for reply in replies}) == 1
