"""Small models, hand-written requests and a way to keep a worker busy, for the server's tests."""

import contextlib
import fcntl
import http.client
import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from harness import Reply, as_bytes, binary_stl, wait_until

SMALL = {"output.width": 48}
CUBE = {"model": "cube", "output": {"width": 48}}
FLAT = SMALL | {"style.shading": "unlit", "style.lines.method": "none", "camera.view": "front"}
SQUARE_OBJ = "mtllib {}\nusemtl paint\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n"


def paint(red, green, blue):
    """The materials of SQUARE_OBJ."""
    return f"newmtl paint\nKd {red} {green} {blue}\n"


def centre(pixels):
    return tuple(pixels[len(pixels) // 2, len(pixels) // 2, :3])


def tetrahedron(height=1):
    corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, height)]
    return binary_stl(list(itertools.combinations(corners, 3)))


def terrain(cells, seed=0):
    """An STL of 2 * cells**2 triangles, 50 bytes each."""
    x, y = np.meshgrid(*[np.linspace(0, 1, cells + 1)] * 2)
    grid = np.stack([x, y, 0.1 * np.sin(9 * x + seed) * np.cos(7 * y)], axis=-1)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return binary_stl(np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3))


def head(path, length=None, extra=""):
    """The start of a POST; chunked if it has no length."""
    framing = "Transfer-Encoding: chunked" if length is None else f"Content-Length: {length}"
    return f"POST {path} HTTP/1.1\r\nHost: inkpot\r\n{framing}\r\n{extra}\r\n".encode()


def send(daemon, body, path="/v1/render"):
    """POSTs without waiting, and returns the socket."""
    connection = daemon.connect()
    connection.sendall(head(path, len(as_bytes(body))) + as_bytes(body))
    return connection


def receive(connection):
    """Reads a reply, and closes the socket."""
    with connection:
        response = http.client.HTTPResponse(connection)
        response.begin()
        return Reply.read(response)


def wait_for_metric(daemon, name, value):
    wait_until(lambda: daemon.metric(name) == value, f"{name} to be {value}")


def in_parallel(function, items, clients):
    with ThreadPoolExecutor(clients) as threads:
        return list(threads.map(function, items))


@contextlib.contextmanager
def busy_worker(daemon):
    """Occupies one worker, at no cost in CPU, with an upload that waits for the store's lock.
    Gives the upload's socket."""
    folder = daemon.data_dir / "models-v1"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("ab") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        upload = send(daemon, tetrahedron(), "/v1/models")
        wait_for_metric(daemon, "inkpot_workers_busy", 1)
        yield upload
