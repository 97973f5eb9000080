"""Sends jobs to a daemon, and times them."""
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import views
from daemon import Client, Daemon

WARM_UP = 5


def job(model, frame, size=views.SIZE, style="toon", **sections):
    return {"model": model, "camera": views.inkpot_camera(frame), "style": style,
            "output": {"width": size}} | sections


def elapsed_ms(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return 1000 * (time.perf_counter() - start)


def latencies(client, model, frames, **settings):
    return [elapsed_ms(client.render, job(model, frame, **settings)) for frame in frames]


def median_latency(client, model, count=40, **settings):
    times = latencies(client, model, range(1, 1 + WARM_UP + count), **settings)
    return statistics.median(times[WARM_UP:])


def concurrent_latencies(daemon, model, clients, count):
    """Each client sends its next job as soon as it has its last picture."""
    def send(first):
        return latencies(Client(daemon.port), model, range(first, count, clients))

    with ThreadPoolExecutor(clients) as pool:
        return sum(pool.map(send, range(clients)), [])


def upload_ms(client, file, size):
    return elapsed_ms(client.request, "POST", f"/v1/render?output.width={size}", file)


def first_picture_ms(folder, file, size, runs, **options):
    """Each run has a new daemon, which has drawn only the teapot."""
    times = []
    for _ in range(runs):
        with Daemon(folder, **options) as daemon:
            latencies(daemon.client, "teapot", range(4), size=size)
            times.append(upload_ms(daemon.client, file, size))
    return statistics.median(times)
