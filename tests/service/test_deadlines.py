"""A job past --timeout gets its 504 on time and frees its worker, whatever it was doing."""

import time

import numpy as np
import pytest

from harness import SANITIZED, binary_stl, multipart
from traffic import CUBE, busy_worker, receive, send, wait_for_metric

TIMEOUT = 1


@pytest.fixture(scope="module")
def hasty(start_module_daemon):
    return start_module_daemon("--timeout", TIMEOUT, "--store-timeout", TIMEOUT)


def layers():
    """100,000 triangles that each cover the picture, from back to front."""
    triangles = np.tile([[-9.0, 0, -9], [9, 0, -9], [0, 0, 9]], (100_000, 1, 1))
    triangles[:, :, 1] = np.linspace(1, 0, len(triangles))[:, None]
    return binary_stl(triangles), {"camera.view": "front", "camera.zoom": 5, "output.width": 2048}


def intersections():
    """Two heaps of triangles, many of which cut others."""
    random = np.random.default_rng(1)
    centres = random.uniform(-1, 1, (2, 300_000, 1, 3))
    heaps = centres + random.uniform(-0.03, 0.03, (2, 300_000, 3, 3))
    job = {"model": [{"file": "a.stl"}, {"file": "b.stl"}],
           "style": {"lines": {"intersection": True}}}
    return multipart(("job", job), ("file", "a.stl", binary_stl(heaps[0])),
                     ("file", "b.stl", binary_stl(heaps[1]))), None


def tessellation():
    """Just under ten million triangles."""
    patches = np.random.default_rng(2).uniform(-1, 1, (300, 16, 3))
    return {"model": {"patches": patches.tolist(), "tessellation": {"segments": 128}}}, None


def frames():
    return {"model": "gearbox", "style": "painting", "frames": {"count": 7},
            "output": {"width": 3000, "format": "apng", "compression": "small"}}, None


def large_picture():
    return {"model": "teapot", "style": "cartoon",
            "output": {"width": 8000, "antialias": "best", "compression": "small"}}, None


def test_time_in_the_queue_counts(hasty):
    with busy_worker(hasty) as upload:
        began = time.monotonic()
        queued = [send(hasty, large_picture()[0], f"/v1/render?v={i // 2}") for i in range(40)]
        assert "--store-timeout" in receive(upload).problem(504)["detail"]
    assert all(receive(each).status == 504 for each in queued)
    assert TIMEOUT <= time.monotonic() - began < 20 * TIMEOUT  # not one timeout after another
    wait_for_metric(hasty, "inkpot_workers_busy", 0)


def test_frames_that_cannot_all_be_drawn_in_time_are_stopped_early(start_daemon):
    daemon = start_daemon("--timeout", 25, "--max-pixels", "5G")
    problem = daemon.render({"model": "teapot", "style": "painting", "frames": {"count": 4096},
                             "output": {"width": 1000, "format": "apng"}}).problem(504)
    assert "stopped early" in problem["detail"] and "--timeout" in problem["detail"]
    assert problem["pointer"] == "/frames"


def test_a_soup_of_large_triangles_is_refused_before_it_is_drawn(daemon):
    reply = daemon.render(binary_stl(np.random.default_rng(1).uniform(-1, 1, (100_000, 3, 3))))
    assert "pieces of line" in reply.problem(413)["detail"]
    assert "lines;dur=0.00," in reply.headers["Server-Timing"]


@pytest.mark.slow
@pytest.mark.parametrize("endless", [layers, intersections, tessellation, frames, large_picture])
def test_the_worker_is_freed(hasty, endless):
    body, query = endless()
    wait_for_metric(hasty, "inkpot_workers_busy", 0)
    expected = hasty.render(CUBE).expect(200).body
    began = time.monotonic()
    hasty.render(body, query).problem(504)
    assert TIMEOUT <= time.monotonic() - began < TIMEOUT + 3
    # In CPU time, which other work on the machine does not stretch.
    spent = hasty.metric("process_cpu_seconds_total")
    wait_for_metric(hasty, "inkpot_workers_busy", 0)
    assert SANITIZED or hasty.metric("process_cpu_seconds_total") - spent < 1
    assert hasty.render(CUBE).body == expected
