"""No job changes another's picture, and a long run leaks nothing."""

import os
import random

import pytest

from harness import BINARY, SANITIZED, as_bytes, multipart, run
from step_files import pin_board
from traffic import (SQUARE_OBJ, head, in_parallel, paint, send, terrain, tetrahedron,
                     wait_for_metric)

REQUESTS = int(os.environ.get("INKPOT_SOAK_REQUESTS", 2000))
MIB = 1 << 20
VARIATIONS = [
    {}, {"output.background": "transparent"}, {"camera": "iso"}, {"output.antialias": "off"},
    {"output.pass": "normals"}, {"output.format": "svg"}, {"frames.count": 2},
    {"style.lines.hidden": "dashed"}, {"output.antialias": "best"}, {"style.lines.method": "hull"},
    {"camera.azimuth": 200, "output.height": 31},
]
STEP = pin_board(3)
FIGURES = [{"section": "x"}, {"explode": True, "balloons": True}, {"section": "z"}]
BAD = [(b'{"model":', 400), ({"model": "cube", "stile": 1}, 422), (bytes(range(256)), 415),
       ({"model": "0" * 64}, 404), (tetrahedron()[:150], 422),
       ({"model": "cube", "frames": {"count": 99}, "output": {"width": 4000}}, 413)]


def mixed_jobs(daemon, count):
    """(body, query) pairs that go through every preset, and several models and outputs."""
    presets = ["toon", "cartoon", "technical", "hatch", "etching", "sketch", "painting", "lineart",
               "blueprint", "phong", "gouraud", "flat", "studio"]
    bodies = [{"model": "teapot"}, terrain(8), {"model": daemon.store(terrain(12))["id"]},
              {"model": {"builtin": "torus", "texture": {"pattern": "marble"}}},
              {"model": ["cube", "sphere"]}, tetrahedron(),
              multipart(("model", "a.obj", SQUARE_OBJ.format("a.mtl")),
                        ("file", "a.mtl", paint(1, 0, 0)))]
    bodies += [{"model": "gearbox", "figure": figure} for figure in FIGURES[:2]]
    if BINARY.with_name("inkpot-cad.so").exists():
        bodies += [STEP, {"model": daemon.store(STEP)["id"], "figure": FIGURES[2]}]
    bodies += [{"model": daemon.store(terrain(101))["id"]}, {"model": "cube"}]
    return [(bodies[i % len(bodies)], VARIATIONS[i % len(VARIATIONS)]
             | {"style": presets[i % len(presets)], "output.width": 32 + i % 5 * 8})
            for i in range(count)]


@pytest.mark.slow
def test_200_mixed_jobs_from_8_clients_give_the_bytes_of_each_alone(daemon, start_daemon):
    jobs = mixed_jobs(daemon, 200)
    alone = start_daemon("--data-dir", daemon.data_dir, "--cache-size", 0)
    expected = [alone.render(*job).expect(200).body for job in jobs]
    order = random.Random(1).sample(range(len(jobs)), len(jobs))
    replies = in_parallel(lambda i: daemon.render(*jobs[i]), order, 8)
    assert [jobs[i][1] for i, reply in zip(order, replies) if reply.body != expected[i]] == []
    for i in [0, 3, 4, 7, 8]:  # and of a process that has drawn nothing else
        keys = [f"{key}={value}" for key, value in jobs[i][1].items()]
        assert run("render", "-", *keys, input=as_bytes(jobs[i][0])).stdout == expected[i]


def act(daemon, jobs, expected, number):
    """One client's turn, mostly well behaved."""
    choice = random.Random(number)
    kind, i = choice.random(), choice.randrange(len(jobs))
    if kind < 0.6:
        assert daemon.render(*jobs[i]).expect(200).body == expected[i], jobs[i][1]
    elif kind < 0.8:
        body, status = choice.choice(BAD)
        daemon.render(body).problem(status)
    elif kind < 0.85:
        stored = daemon.store(terrain(6, number))["id"]
        daemon.request("DELETE", f"/v1/models/{stored}").expect(204)
    elif kind < 0.9:
        daemon.get("/v1/render?model=cube", None, {"If-None-Match": "*"}).expect(304)
    elif kind < 0.95:
        send(daemon, jobs[0][0], "/v1/render?output.width=64").close()
    else:
        with daemon.connect() as connection:
            connection.sendall(choice.choice([head("/v1/render", 9999) + b"{", b"\0 nonsense\n\n",
                                              head("/v1/render") + b"zz\r\n", b"GET / HT"]))


@pytest.mark.slow
def test_a_soak_leaves_memory_and_descriptors_flat(start_daemon):
    daemon = start_daemon("--workers", 2, "--cache-size", "8MiB", "--timeout", 100)
    jobs = mixed_jobs(daemon, 36)
    expected = [daemon.render(*job).expect(200).body for job in jobs]
    samples = []
    for fifth in range(5):
        turns = range(fifth * REQUESTS // 5, (fifth + 1) * REQUESTS // 5)
        in_parallel(lambda number: act(daemon, jobs, expected, number), turns, 8)
        wait_for_metric(daemon, "inkpot_connections", 1)
        wait_for_metric(daemon, "inkpot_workers_busy", 0)
        samples.append((daemon.memory(), daemon.descriptors()))
        print(f"{turns.stop} requests: {samples[-1][0] / MIB:.1f} MiB, {samples[-1][1]} open files")
    # By the second sample each worker has compiled its shaders. The last scrape may still be open.
    memory, descriptors = zip(*samples)
    assert descriptors[-1] <= descriptors[1] + 1
    # What the workers keep from their last jobs comes and goes, by tens of MiB.
    assert SANITIZED or min(memory[-2:]) < max(memory[:2]) + 24 * MIB
    assert daemon.metric("inkpot_buffered_bytes") == 0
