"""Cheap jobs pass costly ones, and equal work is done once."""

import json

import pytest

from harness import wait_until
from traffic import (CUBE, FLAT, SQUARE_OBJ, busy_worker, centre, in_parallel, paint, receive,
                     send, terrain, wait_for_metric)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return tmp_path_factory.mktemp("library")


@pytest.fixture(scope="module")
def single(start_module_daemon, library):
    return start_module_daemon("--queue", 30, "--library", library)


def get(daemon, query, name="-"):
    """Sends a GET without waiting."""
    connection = daemon.connect()
    connection.sendall(f"GET /v1/render?{query} HTTP/1.1\r\nHost: inkpot\r\n"
                       f"X-Request-Id: {name}\r\n\r\n".encode())
    return connection


def order_of_answers(daemon, queries):
    """Queues each named query in turn behind a busy worker."""
    with busy_worker(daemon) as upload:
        connections = []
        for name, query in queries.items():
            connections.append(get(daemon, query, name))
            wait_for_metric(daemon, "inkpot_queue_depth", len(connections))
    assert {receive(each).status for each in [upload, *connections]} == {200, 201}

    def logged():
        lines = [json.loads(line) for line in daemon.log().split("\n")[:-1] if line[0] == "{"]
        names = [line["id"] for line in lines if line.get("id") in queries]
        return len(names) == len(queries) and names
    return wait_until(logged, "the log")


def test_a_thumbnail_passes_every_costly_job(single):
    order = order_of_answers(single, {
        "painting": "model=cube&style=painting&size=500",
        "frames": "model=cube&size=32&frames.count=20",
        "triangles": "model=teapot&size=32&model.tessellation.segments=30",
        "thumbnail": "model=cube&size=64"})
    assert order[0] == "thumbnail"


def test_a_costly_job_is_passed_only_so_often(single):
    cheap = {f"cheap-{i}": f"model=cube&size=32&camera.azimuth={i}" for i in range(20)}
    order = order_of_answers(single, {"costly": "model=cube&size=32&frames.count=12"} | cheap)
    assert 0 < order.index("costly") < 10


def test_equal_requests_are_drawn_once_whoever_hangs_up(single):
    query = "model=torus&size=64"
    drawn, shared, gone = [single.metric(f"inkpot_{name}_total")
                           for name in ["renders", "requests_shared", "jobs_abandoned"]]
    with busy_worker(single) as upload:
        first = get(single, query)
        wait_for_metric(single, "inkpot_queue_depth", 1)
        others = [get(single, query, f"twin-{i}") for i in range(49)]  # more than --queue
        posts = [send(single, CUBE) for _ in range(2)]
        wait_for_metric(single, "inkpot_requests_shared_total", shared + 50)
        first.close()
        others.pop().close()
        wait_for_metric(single, "inkpot_jobs_abandoned_total", gone + 2)
        assert single.metric("inkpot_queue_depth") == 2
    receive(upload).expect(201)
    replies = [receive(each).expect(200) for each in others]
    assert len({receive(each).expect(200).body for each in posts}) == 1
    assert single.metric("inkpot_renders_total") == drawn + 2
    alone = single.get("/v1/render", query)
    assert {(each.body, each.headers["ETag"]) for each in replies} == {
        (alone.body, alone.headers["ETag"])}
    assert [each.headers["X-Request-Id"] for each in replies] == [f"twin-{i}" for i in range(48)]


def test_equal_requests_share_an_error(single):
    with busy_worker(single) as upload:
        wrong = [get(single, "model=cube&stile=1") for _ in range(3)]
        wait_for_metric(single, "inkpot_connections", 5)
    receive(upload)
    assert {receive(each).problem(422)["code"] for each in wrong} == {"unknown_key"}


def test_one_who_joins_late_sees_the_library_as_it_is_then(single, library):
    (library / "a.obj").write_text(SQUARE_OBJ.format("a.mtl"))
    (library / "a.mtl").write_text(paint(1, 0, 0))
    job = {"model": "a.obj", "frames": {"count": 600, "orbit": "light"}}
    path = "/v1/render?format=apng&" + "&".join(f"{key}={value}" for key, value in FLAT.items())
    misses = single.metric("inkpot_cache_misses_total")
    early = send(single, job, path)
    wait_until(lambda: single.metric("inkpot_cache_misses_total") > misses, "the files to be read")
    (library / "a.mtl").write_text(paint(0, 0, 1))
    late = send(single, job, path)
    assert [centre(receive(each).pixels()) for each in [early, late]] == [(255, 0, 0), (0, 0, 255)]


def test_simultaneous_first_requests_import_and_prepare_once(start_daemon):
    daemon = start_daemon("--workers", 4)

    def misses_for(model, clients):
        before = daemon.metric("inkpot_cache_misses_total")
        in_parallel(lambda seed: daemon.pixels(model, {"size": 32, "style.seed": seed}),
                    range(clients), clients)
        return daemon.metric("inkpot_cache_misses_total") - before
    assert misses_for(terrain(150, 1), 4) == misses_for(terrain(150, 2), 1) > 0
