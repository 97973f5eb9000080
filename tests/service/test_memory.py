"""--max-memory holds for the daemon and its import processes together."""

import contextlib
import threading
from pathlib import Path

import pytest

from harness import SANITIZED, run
from traffic import CUBE, head, in_parallel, receive, terrain

MIB = 1 << 20
BUDGET = 420 * MIB

pytestmark = [pytest.mark.measures_memory,
              pytest.mark.skipif(SANITIZED, reason="a sanitizer's own memory fills the budget")]


def resident_bytes(process):
    """Of a process and all of its descendants."""
    with contextlib.suppress(OSError):
        own = int(Path(f"/proc/{process}/statm").read_text().split()[1]) * 4096
        children = [int(child) for task in Path(f"/proc/{process}/task").iterdir()
                    for child in (task / "children").read_text().split()]
        return own + sum(map(resident_bytes, children))
    return 0


@contextlib.contextmanager
def watching(daemon):
    """Gives a list that is filled with samples of resident memory."""
    samples, done = [], threading.Event()

    def watch():
        while not done.wait(0.003):
            samples.append(resident_bytes(daemon.process.pid))
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield samples
    finally:
        done.set()
        watcher.join()


def teapot(segments):
    """64 × segments² triangles."""
    return {"model": {"builtin": "teapot", "tessellation": {"segments": segments}},
            "output": {"width": 200}}


@pytest.fixture(scope="module")
def small(start_module_daemon):
    return start_module_daemon("--max-memory", BUDGET, "--workers", 4, "--timeout", 110)


def test_a_job_that_could_never_fit_is_refused_before_it_is_prepared(small):
    with watching(small) as samples:
        assert "--max-memory" in small.render(teapot(260)).problem(413)["detail"]
    assert max(samples) < BUDGET
    assert small.metric("inkpot_memory_limit_bytes") == BUDGET
    small.pixels(CUBE)


def test_a_body_that_could_never_fit_is_refused_before_it_is_sent(start_daemon):
    daemon = start_daemon("--max-memory", BUDGET, "--max-body", "1GiB")
    connection = daemon.connect()
    connection.sendall(head("/v1/render", BUDGET, "Expect: 100-continue\r\n"))
    assert "--max-memory" in receive(connection).problem(413)["detail"]


def test_the_command_line_obeys_the_flag():
    job = ["teapot", "model.tessellation.segments=260", "-o", "-"]
    refused = run("render", *job, "--max-memory", BUDGET)
    assert refused.returncode == 1 and "--max-memory" in refused.stderr


@pytest.mark.slow
def test_mixed_heavy_jobs_take_turns_within_the_budget(small, daemon):
    large = {"model": "teapot", "style": "phong", "output": {"width": 4600}}
    fitting = [(teapot(112), None), (teapot(113), None), (large, None), (teapot(114), None),
               (terrain(480), {"size": 200}), (CUBE, None), (terrain(481), {"size": 200}),
               ({"model": "gearbox", "figure": {"section": "x", "explode": True}}, None)]
    hopeless = [(teapot(180), None), (large | {"style": "painting"}, {"size": 8000})]
    with watching(small) as samples:
        replies = in_parallel(lambda job: small.render(*job), fitting + hopeless, 10)
    print(f"peak {max(samples) / MIB:.0f} MiB")
    assert BUDGET / 2 < max(samples) < BUDGET
    assert small.memory("VmHWM") < BUDGET
    assert small.metric("inkpot_jobs_restarted_total") > 0
    for reply in replies[len(fitting):]:
        assert "--max-memory" in reply.problem(413)["detail"]
    assert [reply.status for reply in replies[:len(fitting)]] == [200] * len(fitting)
    for i in [1, 4, 7]:
        assert replies[i].body == daemon.render(*fitting[i]).body
