"""The shipped HAProxy configuration, finding two real daemons by DNS as it does under Compose."""

import contextlib
import http.client
import json
import shutil
import socket
import socketserver
import struct
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from harness import PATIENCE, ROOT, binary_stl, wait_until
from traffic import head, receive, terrain

pytestmark = pytest.mark.slow

HOSTS = ["127.0.0.2", "127.0.0.3"]
CLIENTS = 4
RECORD_A = 1


class Nameserver(socketserver.BaseRequestHandler):
    """Answers every question for IPv4 addresses with HOSTS (RFC 1035, section 4.1)."""

    def handle(self):
        query, connection = self.request
        question = query[12:query.index(0, 12) + 5]
        hosts = HOSTS if struct.unpack(">H", question[-4:-2])[0] == RECORD_A else []
        reply = query[:2] + struct.pack(">5H", 0x8180, 1, len(hosts), 0, 0) + question
        for host in hosts:
            reply += struct.pack(">3HIH", 0xC00C, RECORD_A, 1, 60, 4) + socket.inet_aton(host)
        connection.sendto(reply, self.client_address)


@pytest.fixture
def nameserver():
    with socketserver.UDPServer(("127.0.0.1", 0), Nameserver) as server:
        threading.Thread(target=server.serve_forever).start()
        yield "{}:{}".format(*server.server_address)
        server.shutdown()


@pytest.fixture
def replicas(start_daemon):
    first = start_daemon("--host", HOSTS[0], "--queue", 2 * CLIENTS)
    return first, start_daemon("--host", HOSTS[1], "--queue", 2 * CLIENTS, "--port", first.port)


@pytest.fixture
def proxy_port(replicas, nameserver, tmp_path):
    shipped, timeout = (ROOT / "deploy/haproxy.cfg").read_text(), "timeout http-request "
    assert timeout + "30s" in shipped
    (tmp_path / "haproxy.cfg").write_text(shipped.replace(timeout + "30s", timeout + "2s"))
    haproxy = shutil.which("haproxy") or "/usr/sbin/haproxy"
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        process = subprocess.Popen(
            [haproxy, "-db", "-f", tmp_path / "haproxy.cfg"], pass_fds=[listener.fileno()],
            env={"INKPOT_BIND": f"fd@{listener.fileno()}", "INKPOT_NAMESERVER": nameserver,
                 "INKPOT_REPLICAS": f"inkpot:{replicas[0].port}"})
    try:
        with connect(port) as connection:
            wait_until(lambda: send(connection, "GET", "/ready")[0] == 200, "a replica to be found")
        yield port
    finally:
        process.terminate()
        process.wait()


def connect(port):
    return contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE))


def send(connection, method, path, body=None):
    connection.request(method, path, body)
    reply = connection.getresponse()
    return reply.status, reply.read()


def requests():
    """A GET, a small POST, and an upload many times the size of HAProxy's usual buffer."""
    angles = np.linspace(0, 2 * np.pi, 4001)
    rim = np.column_stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)])
    cone = np.stack([rim[:-1], rim[1:], np.broadcast_to([0, 0, 1], rim[1:].shape)], axis=1)
    return [("GET", "/v1/render?model=teapot&output.width=200"),
            ("POST", "/v1/render", json.dumps({"model": "torus", "output": {"width": 400}})),
            ("POST", "/v1/render?output.width=200", binary_stl(cone))]


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_no_request_fails_when_a_replica_ends(replicas, proxy_port, ending):
    jobs = requests()
    with connect(proxy_port) as connection:
        expected = [send(connection, *job) for job in jobs]
    assert [status for status, _ in expected] == [200] * len(jobs)
    done = threading.Event()
    outcomes = []

    def client():
        with connect(proxy_port) as connection:
            while not done.is_set():
                for job, reply in zip(jobs, expected):
                    status, body = send(connection, *job)
                    outcomes.append("right" if (status, body) == reply else (status, body[:200]))

    def wait_for(condition, what):
        wait_until(lambda: condition() or any(each.done() for each in clients), what)

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(client) for _ in range(CLIENTS)]
        try:
            wait_for(lambda: all(each.log().count("/v1/render") >= 12 for each in replicas),
                     "both replicas to be busy")
            getattr(replicas[0], ending)()
            before = len(outcomes)
            wait_for(lambda: len(outcomes) >= before + 60, "the other replica to carry on")
        finally:
            done.set()
        for each in clients:
            each.result()
    assert set(outcomes) == {"right"}


def test_a_slow_upload_outlasts_the_time_for_headers(proxy_port):
    model = terrain(170)  # 2.9 MB
    connection = socket.create_connection(("127.0.0.1", proxy_port), timeout=PATIENCE)
    connection.sendall(head("/v1/render?size=32", len(model)))
    for start in range(0, len(model), 300_000):
        time.sleep(0.3)
        connection.sendall(model[start:start + 300_000])
    receive(connection).expect(200)


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_client_that_hangs_up_takes_its_job_with_it(replicas, proxy_port, method):
    def total(name):
        values = []
        for host, replica in zip(HOSTS, replicas):
            with contextlib.closing(http.client.HTTPConnection(host, replica.port)) as direct:
                text = send(direct, "GET", "/metrics")[1].decode()
            values += [line.split()[1] for line in text.split("\n") if line.startswith(name + " ")]
        return sum(map(float, values))

    with connect(proxy_port) as connection:
        connection.request(method, "/v1/render?model=teapot&style=painting&size=5000",
                           "{}" if method == "POST" else None)
        wait_until(lambda: total("inkpot_workers_busy"), "the job to start")
    wait_until(lambda: not total("inkpot_workers_busy"), "the job to end")
    assert (total("inkpot_jobs_abandoned_total"), total("inkpot_renders_total")) == (1, 0)
