"""Routes, headers, caching, metrics and the log."""

import http.client
import json
import re
import socket
import subprocess

import pytest

from harness import multipart, run, wait_until
from traffic import (CUBE, FLAT, SMALL, SQUARE_OBJ, busy_worker, centre, head, paint, receive,
                     send, tetrahedron)

STAGES = ["queue", "import", "prepare", "draw", "lines", "encode"]
ADDRESS = "/v1/render?model=cube&output.width=48"


def test_health_names_the_version_and_renderer(daemon):
    health = daemon.get("/health").expect(200).json()
    assert run("--version").stdout.decode() == f"inkpot {health['version']}\n"
    assert health["renderer"] in daemon.log()
    daemon.get("/ready").expect(200)


def test_every_way_to_send_a_job_gives_the_same_picture(daemon):
    model = tetrahedron()
    expected = daemon.render(model, SMALL).expect(200).body
    for reply in [
        daemon.render(model, SMALL, {"Content-Type": "application/json"}),
        daemon.render(iter([model[:100], model[100:]]), SMALL),  # chunked
        daemon.render(multipart(("model", "a.stl", model)), SMALL),
        daemon.render(multipart(("file", "a.stl", model), ("output.width", "48"))),
        daemon.render(multipart(("job", {"output": {"width": 9}}), ("model", model)), SMALL),
        daemon.render(multipart(("model", model)), SMALL, {"Content-Type": "text/plain"}),
        daemon.get("/v1/render", SMALL | {"model": daemon.store(model)["id"]}),
    ]:
        assert reply.expect(200).body == expected


def test_companions_may_come_in_any_order(daemon):
    form = multipart(("file", "a.mtl", paint(1, 0, 0)),
                     ("file", "a.obj", SQUARE_OBJ.format("a.mtl")))
    assert centre(daemon.pixels(form, FLAT)) == (255, 0, 0)


def test_a_render_reports_its_stages_and_id(daemon):
    reply = daemon.render(CUBE).expect(200)
    assert reply.headers["Content-Type"] == "image/png"
    timings = dict(re.findall(r"(\w+);dur=([\d.]+)", reply.headers["Server-Timing"]))
    assert list(timings) == STAGES and float(timings["draw"]) > 0
    assert reply.headers["X-Request-Id"] != daemon.render(CUBE).headers["X-Request-Id"]
    assert "ETag" not in reply.headers


def test_a_plain_request_id_is_kept(daemon):
    assert daemon.get("/ready", None, {"X-Request-Id": "a-1"}).headers["X-Request-Id"] == "a-1"
    assert "<" not in daemon.get("/ready", None, {"X-Request-Id": "<a>"}).headers["X-Request-Id"]


def test_a_warning_is_printable_ascii(daemon):
    reply = daemon.render(SQUARE_OBJ.format("wü\x1bste.mtl"), SMALL).expect(200)
    assert any("w%C3%BC" in warning for warning in reply.warnings)
    assert all(warning.isascii() and warning.isprintable() for warning in reply.warnings)


@pytest.mark.parametrize("method, path, status, allow", [
    ("GET", "/v2/render", 404, None),
    ("GET", "/playground/absent.js", 404, None),
    ("GET", "/v1/models/abc", 404, None),
    ("DELETE", "/v1/models/" + "0" * 64, 404, None),
    ("PUT", "/v1/render", 405, "GET, HEAD, POST, OPTIONS"),
    ("GET", "/v1/models", 405, "POST, OPTIONS"),
    ("POST", "/health", 405, "GET, HEAD, OPTIONS"),
    ("POST", "/v1/models", 400, None),
    ("GET", "/v1/render?model=cube%00", 400, None),
])
def test_wrong_requests_get_a_problem(daemon, method, path, status, allow):
    reply = daemon.request(method, path)
    assert reply.problem(status)["detail"]
    assert reply.headers["Allow"] == allow and reply.headers["Cache-Control"] == "no-store"


def test_a_form_that_is_cut_short_names_its_part(daemon):
    form = multipart(("model", "a.stl", tetrahedron()))
    form.body = form.body[:-60]
    assert '"model"' in daemon.render(form).problem(400)["detail"]


def test_an_unknown_transfer_coding_is_refused(daemon):
    connection = daemon.connect()
    connection.sendall(head("/v1/render").replace(b"chunked", b"gzip"))
    reply = receive(connection).expect(400)
    # libmicrohttpd 1.0 refuses it before the daemon sees it, with a page of its own.
    assert b"Unsupported Transfer-Encoding" in reply.body or "gzip" in reply.problem(400)["detail"]


def test_one_connection_outlives_errors(daemon):
    connection = http.client.HTTPConnection("127.0.0.1", daemon.port)
    for path, body, status in [("/v1/render", "{", 400), ("/absent", "x" * 9999, 404),
                               ("/v1/render", json.dumps(CUBE), 200)]:
        connection.request("POST", path, body)
        response = connection.getresponse()
        assert response.read() and response.status == status and not response.will_close
    connection.close()


def test_pipelined_requests_are_answered_in_order(daemon):
    with daemon.connect() as connection:
        connection.sendall(f"HEAD {ADDRESS} HTTP/1.1\r\nHost: x\r\n\r\n".encode()
                           + b"GET /absent HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n")
        replies = connection.makefile("rb").read()
    assert re.findall(rb"HTTP/1.1 (\d+)", replies) == [b"200", b"404"]


def test_expect_is_answered_before_the_body(daemon):
    body, expect = json.dumps(CUBE).encode(), "Expect: 100-continue\r\n"
    connection = daemon.connect()
    connection.sendall(head("/v1/render", len(body), expect))
    assert connection.recv(99) == b"HTTP/1.1 100 Continue\r\n\r\n"
    connection.sendall(body)
    receive(connection).expect(200)
    with daemon.connect() as connection:
        connection.sendall(head("/v1/render", 1 << 40, expect))
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_a_client_that_has_only_stopped_sending_is_answered(daemon):
    connection = send(daemon, CUBE)
    connection.shutdown(socket.SHUT_WR)
    receive(connection).expect(200)


def test_head_has_the_headers_of_get(daemon):
    whole, bare = daemon.get(ADDRESS).expect(200), daemon.request("HEAD", ADDRESS).expect(200)
    assert int(bare.headers["Content-Length"]) == len(whole.body)
    assert bare.headers["ETag"] == whole.headers["ETag"]
    assert bare.headers["Cache-Control"] == "public, max-age=86400"


def test_the_etag_follows_the_meaning_of_a_job(daemon):
    def etag(query):
        return daemon.get("/v1/render", query).expect(200).headers["ETag"]
    plain = etag("model=cube&output.width=48")
    assert etag("Output.Width=48.0&style=toon&model.builtin=cube") == plain
    assert etag("model=cube&output.width=49") != plain
    assert etag("model=torus&output.width=48") != plain


def test_a_304_draws_nothing_and_does_not_wait_for_a_worker(start_daemon):
    daemon = start_daemon("--queue", 0, "--max-age", 60)
    first = daemon.get(ADDRESS).expect(200)
    etag = first.headers["ETag"]
    with busy_worker(daemon) as upload:
        for known in [etag, f'"other", W/{etag}', "*"]:
            reply = daemon.get(ADDRESS, None, {"If-None-Match": known}).expect(304)
            assert reply.headers["ETag"] == etag
            assert reply.headers["Cache-Control"] == "public, max-age=60"
        daemon.get(ADDRESS, None, {"If-None-Match": '"other"'}).problem(429)
    receive(upload).expect(201)
    assert daemon.metric("inkpot_renders_total") == 1
    assert daemon.get(ADDRESS, None, {"If-None-Match": '"other"'}).body == first.body


def test_metrics_count_requests_stages_and_cache_hits(daemon):
    names = ['inkpot_requests_total{status="404"}', 'inkpot_stage_seconds_count{stage="draw"}',
             'inkpot_stage_seconds_bucket{stage="queue",le="+Inf"}', "inkpot_cache_hits_total"]
    before = [daemon.metric(name) for name in names]
    daemon.get("/absent")
    daemon.render(tetrahedron(), SMALL), daemon.render(tetrahedron(), SMALL)
    *counts, hits = [daemon.metric(name) - old for name, old in zip(names, before)]
    assert counts == [1, 2, 2] and hits > 0


@pytest.mark.slow
def test_metrics_pass_promtool(daemon):
    daemon.render(CUBE).expect(200)
    subprocess.run(["promtool", "check", "metrics"], input=daemon.get("/metrics").body, check=True)


def test_each_request_logs_one_line_of_json(daemon):
    with daemon.connect() as connection:
        connection.sendall(b'GET /"\xff\x1b HTTP/1.0\r\nX-Request-Id: odd-path\r\n\r\n')
        receive(connection).problem(404)
    daemon.render(CUBE, None, {"X-Request-Id": "logged-render"})
    wait_until(lambda: "logged-render" in daemon.log(), "the log")
    odd, render = [json.loads(line) for line in daemon.log().splitlines()
                   if "odd-path" in line or "logged-render" in line]
    assert (odd["path"], odd["status"], odd["code"]) == ('/"ÿ\x1b', 404, "unknown_route")
    assert (render["method"], render["status"], render["client"]) == ("POST", 200, "127.0.0.1")
    assert render["ms"] >= render["draw_ms"] > 0
