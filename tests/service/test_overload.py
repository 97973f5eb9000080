"""Full queues, slow and vanished clients, and stopping."""

import contextlib
import http.client
import json
import select
import signal
import socket
import subprocess
import time

import pytest

from harness import BINARY, SANITIZED, environment, wait_until
from step_files import pin_board
from traffic import (CUBE, SMALL, busy_worker, head, in_parallel, receive, send, terrain,
                     wait_for_metric)

MIB = 1 << 20
# Stripes a pixel or two wide, which compress to several megabytes.
BULKY = {"model": {"builtin": "cube", "texture": {"pattern": "noise", "scale": 60}},
         "style": "phong", "camera": {"view": "front", "zoom": 2}, "output": {"width": 2400}}


@pytest.fixture(scope="module")
def narrow(start_module_daemon):
    return start_module_daemon("--queue", 2, "--max-body", "8MiB", "--max-buffered", "8MiB",
                               "--max-connections", 64)


def is_closed(connection):
    try:
        return select.select([connection], [], [], 0)[0] and not connection.recv(1)
    except ConnectionResetError:
        return True


def test_a_full_queue_refuses_at_once_and_health_answers(narrow):
    with busy_worker(narrow) as upload:
        queued = [send(narrow, CUBE, f"/v1/render?v={i}") for i in range(2)]
        wait_for_metric(narrow, "inkpot_queue_depth", 2)
        for body in [CUBE, bytes(7 * MIB)]:
            refusal = narrow.render(body)
            assert "--queue" in refusal.problem(429)["detail"]
            assert int(refusal.headers["Retry-After"]) >= 1
        narrow.get("/health").expect(200)
    assert [receive(each).status for each in [upload, *queued]] == [201, 200, 200]


@pytest.mark.measures_memory
def test_at_ten_times_capacity_each_request_gets_a_picture_or_a_429(narrow):
    model = terrain(140)  # 2 MB
    expected = narrow.render(model, SMALL).expect(200).body
    before = narrow.memory("VmHWM")
    replies = in_parallel(lambda _: narrow.render(model, SMALL), range(150), 30)
    assert {reply.status for reply in replies} == {200, 429}
    assert all(reply.body == expected for reply in replies if reply.status == 200)
    assert SANITIZED or narrow.memory("VmHWM") - before < 40 * MIB
    wait_for_metric(narrow, "inkpot_buffered_bytes", 0)


@pytest.mark.slow
def test_step_files_and_figures_in_an_overload_get_their_picture_or_a_429(narrow):
    models = [{"model": "gearbox"}]
    if BINARY.with_name("inkpot-cad.so").exists():
        models += [pin_board(4), pin_board(9)]
    jobs = [(model, SMALL | figure) for model in models
            for figure in [{}, {"figure.section": "x"}, {"figure.explode": "true"}]]
    replies = in_parallel(lambda i: narrow.render(*jobs[i % len(jobs)]), range(180), 30)
    expected = [narrow.render(*job).expect(200).body for job in jobs]
    assert {reply.status for reply in replies} <= {200, 429}
    drawn = [i for i, reply in enumerate(replies) if reply.status == 200]
    assert drawn and all(replies[i].body == expected[i % len(jobs)] for i in drawn)
    wait_for_metric(narrow, "inkpot_buffered_bytes", 0)


def test_bodies_in_the_queue_count_against_the_memory_allowed(narrow):
    model = terrain(220)  # 4.8 MB
    with busy_worker(narrow) as upload:
        queued = send(narrow, model, "/v1/render?output.width=48")
        wait_for_metric(narrow, "inkpot_queue_depth", 1)
        assert "--max-buffered" in narrow.render(model).problem(429)["detail"]
    assert [receive(each).status for each in [upload, queued]] == [201, 200]


def test_a_stalled_upload_gives_up_its_memory(narrow):
    stalled = narrow.connect()
    stalled.sendall(head("/v1/render", 8 * MIB) + bytes(8 * MIB - 1))
    wait_for_metric(narrow, "inkpot_buffered_bytes", 8 * MIB - 1)
    wait_until(lambda: narrow.render(CUBE).status == 200, "the memory to be freed")
    receive(stalled).problem(429)


@pytest.mark.slow
def test_a_client_that_reads_nothing_gives_up_its_memory(start_daemon):
    daemon = start_daemon("--max-body", 1000, "--max-buffered", 1000, "--idle-timeout", 999)
    with socket.socket() as deaf:
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        deaf.connect(("127.0.0.1", daemon.port))
        deaf.sendall((head("/v1/render", len(json.dumps(BULKY))) + json.dumps(BULKY).encode()) * 9)
        wait_until(lambda: daemon.metric("inkpot_buffered_bytes") > 1000, "the reply to stall")
        wait_until(lambda: daemon.render(CUBE).status == 200, "the memory to be freed")
        wait_for_metric(daemon, "inkpot_connections", 1)


def test_idle_and_slow_clients_give_up_their_connections(narrow):
    with contextlib.ExitStack() as crowd:
        oldest = narrow.connect()
        oldest.sendall(head("/v1/render", MIB) + b"{")
        wait_for_metric(narrow, "inkpot_buffered_bytes", 1)
        for start in [b"", b"GET /v1/render HTTP/1.1\r\nHo", head("/v1/render", MIB) + b"{"] * 25:
            crowd.enter_context(narrow.connect()).sendall(start)
        began = time.monotonic()
        narrow.render(CUBE).expect(200)
        assert time.monotonic() - began < 20  # well before --idle-timeout would have freed one
        assert "--max-connections" in receive(oldest).problem(429)["detail"]


@pytest.mark.slow
def test_trickling_does_not_keep_a_connection(start_daemon):
    daemon = start_daemon("--idle-timeout", 1)
    for start in [b"GET /health HTTP/1.1\r\nX-Slow: ", head("/v1/render", MIB)]:
        with daemon.connect() as connection, contextlib.suppress(ConnectionError):
            connection.sendall(start)
            wait_until(lambda: connection.send(b"x") and is_closed(connection), "the cut")
    assert daemon.metric('inkpot_requests_total{status="499"}') == 2


def test_the_jobs_of_clients_that_have_gone_are_dropped(narrow):
    drawn = narrow.metric("inkpot_renders_total")
    with busy_worker(narrow) as running:
        with send(narrow, CUBE):
            wait_for_metric(narrow, "inkpot_queue_depth", 1)
        wait_for_metric(narrow, "inkpot_queue_depth", 0)
        began = time.monotonic()
        running.close()
        wait_for_metric(narrow, "inkpot_workers_busy", 0)
        assert time.monotonic() - began < 20  # well before --timeout
    assert narrow.metric("inkpot_jobs_abandoned_total") == 2
    assert narrow.metric("inkpot_renders_total") == drawn


def test_a_hang_up_that_arrives_with_part_of_a_body_is_noticed(narrow):
    began = time.monotonic()
    narrow.process.send_signal(signal.SIGSTOP)
    with narrow.connect() as connection:
        connection.sendall(head("/v1/render", 99) + b"{")
    narrow.process.send_signal(signal.SIGCONT)
    wait_for_metric(narrow, "inkpot_connections", 1)
    assert time.monotonic() - began < 20  # well before --idle-timeout


def test_a_log_that_nobody_reads_holds_nothing_up():
    with subprocess.Popen([BINARY, "serve", "--port=0", "--workers=1"], stderr=subprocess.PIPE,
                          env=environment()) as process:
        try:
            line = next(line for line in process.stderr if line.startswith(b"listening on"))
            client = http.client.HTTPConnection("127.0.0.1", int(line.split(b":")[-1]), timeout=60)
            for _ in range(700):  # more than the pipe and the log's buffers hold
                client.request("GET", "/" + "x" * 1000)
                assert client.getresponse().read()
            client.close()
            assert any(b"were dropped" in line for line in process.stderr)
        finally:
            process.terminate()
            process.stderr.read()
    assert process.returncode == 0


def test_sigterm_delivers_every_accepted_job(start_daemon):
    daemon = start_daemon()
    expected, job = daemon.render(CUBE).body, json.dumps(CUBE).encode()
    with daemon.connect(), busy_worker(daemon) as upload:
        uploading = daemon.connect()
        uploading.sendall(head("/v1/render", len(job)) + job[:5])
        queued = [send(daemon, CUBE, f"/v1/render?v={i}") for i in range(5)]
        wait_for_metric(daemon, "inkpot_queue_depth", 5)
        daemon.process.send_signal(signal.SIGTERM)
        wait_until(lambda: daemon.get("/ready").status == 503, "/ready to fail")
        daemon.process.send_signal(signal.SIGTERM)
        daemon.render(CUBE).problem(503)
        daemon.get("/health").expect(200)
        uploading.sendall(job[5:])
    receive(upload).expect(201)
    assert all(receive(each).body == expected for each in [*queued, uploading])
    daemon.wait()


def test_jobs_are_taken_during_the_drain_delay_and_ctrl_c_cuts_it_short(start_daemon):
    daemon = start_daemon("--drain-delay", 999)
    daemon.process.send_signal(signal.SIGTERM)
    wait_until(lambda: daemon.get("/ready").status == 503, "/ready to fail")
    assert daemon.render(CUBE).expect(200).headers["Connection"] == "close"
    with busy_worker(daemon) as upload:
        daemon.process.send_signal(signal.SIGINT)
        receive(upload).problem(503)
        daemon.wait()
