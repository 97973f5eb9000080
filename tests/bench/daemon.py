"""A daemon of the benchmark's own on loopback, and what it costs in time and memory."""
import http.client
import json
import os
import re
import subprocess
import tempfile
import threading
import time
from pathlib import Path

BUILD = Path(__file__).resolve().parents[2] / "build"
BINARY = os.environ.get("INKPOT_BINARY", BUILD / "inkpot")
PATIENCE = 300  # seconds; a slow machine should give a poor figure rather than an error


def environment(folder):
    """Default settings, with the stored models and the shader cache under `folder`."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("INKPOT_")}
    return kept | {"INKPOT_DATA_DIR": f"{folder}/data", "MESA_SHADER_CACHE_DIR": f"{folder}/cache",
                   "INKPOT_TIMEOUT": str(PATIENCE)}


class Client:
    """One connection, kept alive."""

    def __init__(self, port):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        self.stages = {}

    def request(self, method, path, body=None):
        self.connection.request(method, path, body)
        reply = self.connection.getresponse()
        content = reply.read()
        if reply.status >= 300:
            raise RuntimeError(f"{method} {path} gave {reply.status}: {content.decode()}")
        timing = re.findall(r"(\w+);dur=([\d.]+)", reply.getheader("Server-Timing", ""))
        self.stages = {name: float(milliseconds) for name, milliseconds in timing}
        return content

    def store(self, file):
        return json.loads(self.request("POST", "/v1/models", file))["id"]

    def render(self, job):
        return self.request("POST", "/v1/render", json.dumps(job).encode())


class Daemon:
    """A context manager. With `cpus`, the daemon may use only that many."""

    def __init__(self, folder, *flags, cpus=None, binary=BINARY):
        allowed = sorted(os.sched_getaffinity(0))[:cpus]
        self.log = tempfile.NamedTemporaryFile("w", dir=folder)
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            ["taskset", "-c", ",".join(map(str, allowed)), binary, "serve", "--port", "0", *flags],
            env=environment(folder), stdout=self.log, stderr=self.log)

    def __enter__(self):
        try:
            self.port = self.wait_for_port()
            self.client = Client(self.port)
            self.client.request("GET", "/ready")
        except BaseException:
            self.__exit__()
            raise
        self.ready_ms = 1000 * (time.perf_counter() - self.started)
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()
        self.log.close()

    def wait_for_port(self):
        while True:
            log = Path(self.log.name).read_text()
            if found := re.search(r"listening on http://\S+:(\d+)\n", log):
                return int(found[1])
            if self.process.poll() is not None or time.perf_counter() > self.started + PATIENCE:
                raise RuntimeError(f"The daemon did not start:\n{log}")
            time.sleep(0.005)

    def peak_megabytes(self, work):
        """The most that the daemon and its children hold together while `work()` runs.

        Resident sizes are summed, so a page that they share counts once for each.
        """
        done = threading.Event()
        samples = []

        def sample():
            while not done.wait(0.002):
                samples.append(resident_bytes(self.process.pid))

        sampler = threading.Thread(target=sample)
        sampler.start()
        try:
            work()
        finally:
            done.set()
            sampler.join()
        return max(samples + [resident_bytes(self.process.pid)]) / 1e6


def resident_bytes(pid):
    """Of a process and all its descendants."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        threads = Path(f"/proc/{pid}/task").iterdir()
        children = " ".join((thread / "children").read_text() for thread in threads)
    except (FileNotFoundError, ProcessLookupError):
        return 0  # it has just ended
    return pages * os.sysconf("SC_PAGE_SIZE") + sum(map(resident_bytes, children.split()))
