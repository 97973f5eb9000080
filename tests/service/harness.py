"""Starts the real daemon and talks to it over HTTP. The fixtures are in conftest.py."""

import glob
import http.client
import io
import json
import os
import re
import signal
import socket
import struct
import subprocess
import time
import urllib.parse
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("INKPOT_BINARY", ROOT / "build" / "inkpot")).resolve()
SANITIZED = os.environ.get("INKPOT_SANITIZED") == "1"
PATIENCE = 120  # seconds; only a hang should reach it, however loaded the machine is
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING|SUMMARY): \w+Sanitizer|: runtime error: ")


def environment(extra=None):
    """This process's variables without any that would configure Inkpot, plus `extra`."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("INKPOT_")}
    variables = inherited | {k: str(v) for k, v in (extra or {}).items()}
    if SANITIZED:
        # eglTerminate unloads Mesa's driver, and what its globals held would then count as leaked.
        drivers = glob.glob("/usr/lib/*/dri/swrast_dri.so")[:1]
        variables["LD_PRELOAD"] = " ".join([variables.get("LD_PRELOAD", ""), *drivers])
    return variables


def run(*arguments, env=None, **options):
    """Runs `inkpot ARGUMENTS` to its end. stdout is bytes and stderr is text."""
    done = subprocess.run([BINARY, *map(str, arguments)], env=environment(env),
                          capture_output=True, timeout=PATIENCE, check=False, **options)
    done.stderr = done.stderr.decode(errors="replace")
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    return done


def wait_until(condition, what):
    """Polls until `condition()` is true, and returns its value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return value


def decode_png(data):
    """A PNG as an array [row, column, RGBA] of ints; [row, column] if it is 16-bit grey."""
    image = Image.open(io.BytesIO(data))
    return np.asarray(image if image.mode.startswith("I") else image.convert("RGBA")).astype(int)


def as_bytes(content):
    """The bytes of a Path's file, of text, or of a dict or list as JSON."""
    if isinstance(content, Path):
        return content.read_bytes()
    if isinstance(content, (dict, list)):
        content = json.dumps(content)
    return content.encode() if isinstance(content, str) else content


@dataclass
class Multipart:
    body: bytes
    content_type: str


def multipart(*parts):
    """A form to send as a body. Each part is (field, Path), (field, content) or
    (field, file name, content)."""
    boundary = "inkpot-test-7f3a9c1e5b"
    body = b""
    for field, *name, content in parts:
        if not name and isinstance(content, Path):
            name = [content.name]
        disposition = f'form-data; name="{field}"' + (f'; filename="{name[0]}"' if name else "")
        body += f"--{boundary}\r\nContent-Disposition: {disposition}\r\n\r\n".encode()
        body += as_bytes(content) + b"\r\n"
    return Multipart(body + f"--{boundary}--\r\n".encode(),
                     f"multipart/form-data; boundary={boundary}")


def binary_stl(triangles):
    """A binary STL of an array [triangle, corner, xyz]."""
    triangles = np.asarray(triangles, dtype="<f4")
    records = np.zeros(len(triangles), [("normal", "<f4", 3), ("xyz", "<f4", (3, 3)), ("_", "<u2")])
    records["xyz"] = triangles
    return bytes(80) + struct.pack("<I", len(triangles)) + records.tobytes()


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @classmethod
    def read(cls, response):
        return cls(response.status, response.headers, response.read())

    @property
    def warnings(self):
        return self.headers.get_all("Inkpot-Warning", [])

    def json(self):
        return json.loads(self.body)

    def expect(self, status):
        assert self.status == status, f"{self.status}: {self.body[:800]!r}"
        return self

    def pixels(self):
        """The picture of a 200, as decode_png gives it."""
        return decode_png(self.expect(200).body)

    def problem(self, status):
        """The problem+json document of a reply that must have this status."""
        self.expect(status)
        assert self.headers["Content-Type"] == "application/problem+json"
        document = self.json()
        assert document["status"] == status
        return document


class Daemon:
    """`inkpot serve` on a free loopback port, with its log and data under `folder`."""

    def __init__(self, folder, *flags, env=None, wrapper=(), **popen_options):
        self.log_path = Path(folder) / "log"
        self.data_dir = Path(folder) / "data"
        self.killed = False
        defaults = {"INKPOT_PORT": 0, "INKPOT_WORKERS": 1, "INKPOT_DATA_DIR": self.data_dir}
        with self.log_path.open("wb") as log:
            self.process = subprocess.Popen(
                [*wrapper, BINARY, "serve", *map(str, flags)], stdin=subprocess.DEVNULL,
                stderr=log, env=environment(defaults | (env or {})), **popen_options)
        try:
            self.port = int(wait_until(self._announcement, "the daemon to listen")[1])
        except BaseException:
            self.kill()
            raise
        self.url = f"http://127.0.0.1:{self.port}"

    def _announcement(self):
        assert self.process.poll() is None, f"the daemon exited:\n{self.log()}"
        return re.search(r"^listening on http://\S+:(\d+)\n", self.log(), re.MULTILINE)

    def log(self):
        return self.log_path.read_text(errors="replace")

    def connect(self):
        """A bare socket, for tests that write HTTP by hand."""
        return socket.create_connection(("127.0.0.1", self.port), timeout=PATIENCE)

    def request(self, method, path, body=None, query=None, headers=None):
        """`body` is bytes, text, a Path, a dict (sent as JSON) or a multipart()."""
        headers = dict(headers or {})
        if isinstance(body, Multipart):
            headers.setdefault("Content-Type", body.content_type)
            body = body.body
        if query:
            path += "?" + (query if isinstance(query, str) else urllib.parse.urlencode(query))
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            try:
                connection.request(method, path, as_bytes(body), headers)
            except (BrokenPipeError, ConnectionResetError):
                pass  # refused before the whole body was sent; the reply says why
            return Reply.read(connection.getresponse())
        finally:
            connection.close()

    def get(self, path, query=None, headers=None):
        return self.request("GET", path, None, query, headers)

    def post(self, path, body, query=None, headers=None):
        return self.request("POST", path, body, query, headers)

    def render(self, body, query=None, headers=None):
        """POSTs a job, a model or a multipart() to /v1/render, and returns the Reply."""
        return self.post("/v1/render", body, query, headers)

    def pixels(self, body, query=None):
        """Renders, insists on a 200, and returns the picture as decode_png gives it."""
        return self.render(body, query).pixels()

    def store(self, body):
        """Stores a model, insists on a 201, and returns its facts."""
        return self.post("/v1/models", body).expect(201).json()

    def metric(self, name):
        """The value of one series of /metrics, named with its labels; 0 if it is absent."""
        text = self.get("/metrics").expect(200).body.decode()
        found = re.search(rf"^{re.escape(name)} (\S+)$", text, re.MULTILINE)
        return float(found[1]) if found else 0

    def memory(self, field="VmRSS"):
        """Bytes resident now, or at the peak with field="VmHWM"."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"^{field}:\s+(\d+) kB", status, re.MULTILINE)[1]) * 1024

    def descriptors(self):
        return len(os.listdir(f"/proc/{self.process.pid}/fd"))

    def kill(self):
        self.killed = True
        self.process.kill()
        self.process.wait()

    def stop(self):
        """Sends SIGTERM, and insists on a clean exit with no sanitizer report."""
        self.process.send_signal(signal.SIGTERM)
        self.wait()

    def wait(self):
        """Insists that the daemon is on its way to a clean exit with no sanitizer report."""
        try:
            self.process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self.kill()
            raise
        log = re.sub(r'(?m)^\{.*"level":"info".*\n', "", self.log())
        clean = not SANITIZER_REPORT.search(log) and (self.killed or self.process.returncode == 0)
        assert clean, f"exit status {self.process.returncode}:\n{log[-8000:]}"
