"""The measures. Each takes a Bench, and records its figures and how they meet their targets."""
import io
import json
import os
import shutil
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image

import meshes
import others
import views
from daemon import BINARY, BUILD, Client, Daemon, environment

SPEED_UP_TARGETS = {"VTK": 6, "three.js": 4, "Freestyle": 100}
SLOW_PRESET_TARGETS = {"cartoon": 4, "painting": 4}
HIDDEN_LINE_PEERS = {"poly": "HLRBRep_PolyAlgo", "exact": "HLRBRep_Algo"}
ASSEMBLIES = {"sonicator": ("solidworks-sonicator.step", {"poly": 10, "exact": 100}),
              "robot arm": ("fusion-robot-arm.step", {}), "as1": ("occt-as1.stp", {})}
WARM_UP = 5


def job(model, frame, size=views.SIZE, style="toon"):
    return {"model": model, "camera": views.inkpot_camera(frame), "style": style,
            "output": {"width": size}}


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


def covered_share(picture):
    pixels = np.asarray(Image.open(picture).convert("RGB"), dtype=int)
    return float((np.abs(pixels - pixels[0, 0]).max(axis=2) > 12).mean())


def require_same_framing(picture, reference):
    theirs, ours = covered_share(picture), covered_share(reference)
    if abs(theirs - ours) > 0.1 * ours:
        raise RuntimeError(f"The comparison is unfair: the model covers {theirs:.0%} of {picture} "
                           f"and {ours:.0%} of {reference}")


def latency(bench):
    """a stored model in toon at 1024 px, beside the floor and the peers"""
    for name, mesh in (bench.scan, bench.part):
        reference = bench.output / f"{name}-Inkpot.png"
        with Daemon(bench.folder) as daemon:
            model = daemon.client.store(meshes.as_obj(mesh))
            ours = median_latency(daemon.client, model, count=120)
            reference.write_bytes(daemon.client.render(job(model, 0)))
            bench.figures[f"{name} stages of one job, ms"] = daemon.client.stages
        times = bench.latency_ms[name] = {"Inkpot": ours}
        for other in ["floor", *(SPEED_UP_TARGETS if bench.peers else [])]:
            picture = bench.output / f"{name}-{other}.png"
            theirs = times[other] = others.frame_ms(other, mesh, picture)
            require_same_framing(picture, reference)
            if other == "floor":
                bench.ratio(f"{name}: Inkpot / floor", ours, theirs, "ms", at_most=1.7)
            else:
                bench.ratio(f"{name}: {other} / Inkpot", theirs, ours, "ms",
                            at_least=SPEED_UP_TARGETS[other])


def unseen(bench):
    """a new OBJ file to a PNG at 1024 px, beside F3D"""
    name, mesh = bench.scan
    files = [meshes.as_obj(meshes.unseen(mesh, number)) for number in range(10)]
    with Daemon(bench.folder) as daemon:
        times = [upload_ms(daemon.client, file, views.SIZE) for file in files]
    ours = statistics.median(times[1:])
    file, speck = bench.folder / "unseen.obj", bench.folder / "speck.obj"
    file.write_bytes(meshes.as_obj(mesh))
    command = others.process_ms(
        [BINARY, "render", file, "-o", bench.folder / "unseen.png", f"output.width={views.SIZE}"],
        env=environment(bench.folder))
    if not bench.peers:
        bench.value(f"unseen {name}: upload to PNG", ours, "ms")
        bench.value(f"unseen {name}: inkpot render", command, "ms")
        return
    whole = others.f3d_ms(mesh, file, views.SIZE, bench.output / f"{name}-F3D.png")
    # F3D 1.3 cannot stay running, so its start-up is taken as a run with next to nothing to do.
    cube = meshes.cube_sphere(1)
    speck.write_bytes(meshes.as_obj(cube))
    start_up = others.f3d_ms(cube, speck, 16, bench.folder / "speck.png")
    bench.ratio(f"unseen {name}: F3D less start-up / daemon", whole - start_up, ours, "ms",
                at_least=5)
    bench.ratio(f"unseen {name}: whole F3D run / daemon", whole, ours, "ms")
    bench.ratio(f"unseen {name}: whole F3D run / inkpot render", whole, command, "ms")


def presets(bench):
    """every other preset beside toon"""
    name, mesh = bench.scan
    with Daemon(bench.folder) as daemon:
        model = daemon.client.store(meshes.as_obj(mesh))
        toon = median_latency(daemon.client, model)
        for preset in sorted(path.stem for path in bench.root.glob("api/presets/*.json")):
            if preset != "toon":
                bench.ratio(f"{name}: {preset} / toon",
                            median_latency(daemon.client, model, 20, style=preset), toon, "ms",
                            at_most=SLOW_PRESET_TARGETS.get(preset, 2))


def throughput(bench):
    """pictures a second on two cores and on one"""
    if len(os.sched_getaffinity(0)) < 2:
        print("throughput: skipped, as it needs two cores")
        return
    name, mesh = bench.scan
    rates = []
    for cpus in (2, 1):
        with Daemon(bench.folder, cpus=cpus) as daemon:
            model = daemon.client.store(meshes.as_obj(mesh))
            concurrent_latencies(daemon, model, 2 * cpus, 4 * WARM_UP)
            count = 100 * cpus
            rates.append(1000 * count
                         / elapsed_ms(concurrent_latencies, daemon, model, 2 * cpus, count))
    bench.ratio(f"{name}: throughput on 2 cores / on 1", *rates, "a second", at_least=1.6)


def tail(bench):
    """the 99th percentile with as many clients as workers"""
    name, mesh = bench.scan
    with Daemon(bench.folder, "--workers", "2", cpus=2) as daemon:
        model = daemon.client.store(meshes.as_obj(mesh))
        concurrent_latencies(daemon, model, 2, 4 * WARM_UP)
        times = concurrent_latencies(daemon, model, 2, 400)
    bench.ratio(f"{name}: p99 / median, 2 clients", *np.percentile(times, [99, 50]), "ms",
                at_most=2)


def difference_from_full_detail(client, model, stem):
    """Between a thumbnail and the same picture drawn 8 times as large and reduced, of 255."""
    pictures = []
    for scale in (1, 8):
        style = {"preset": "toon", "lines": {"width": 1.5 * scale}}
        png = client.render(job(model, 0, 256 * scale, style))
        pictures.append(Image.open(io.BytesIO(png)).convert("RGB").reduce(scale))
        pictures[-1].save(f"{stem}-from-{256 * scale}.png")
    return float(np.abs(np.subtract(*pictures, dtype=int)).mean())


def thumbnail(bench):
    """256 px of a stored million-triangle model"""
    name, mesh = bench.scan
    with Daemon(bench.folder) as daemon:
        small = daemon.client.store(meshes.as_obj(mesh))
        large = daemon.client.store(meshes.as_stl(bench.million))
        times = [median_latency(daemon.client, model, size=256) for model in (large, small)]
        difference = difference_from_full_detail(daemon.client, large, bench.output / "thumbnail")
    bench.ratio(f"thumbnail: 1M triangles / {name}", *times, "ms", at_most=3)
    bench.value("thumbnail: mean difference from full detail", difference, "of 255", at_most=2)


def start(bench):
    """from exec to ready"""
    shutil.rmtree(bench.folder / "cache", ignore_errors=True)
    times = []
    for _ in range(6):
        with Daemon(bench.folder) as daemon:
            times.append(daemon.ready_ms)
    bench.value("start to ready, warm shader cache", statistics.median(times[1:]), "ms",
                at_most=1000)
    bench.value("start to ready, empty shader cache", times[0], "ms")


def memory(bench):
    """two workers drawing at 1024 px"""
    name, mesh = bench.scan
    file = meshes.as_obj(mesh)
    with Daemon(bench.folder, "--workers", "2") as daemon:
        peak = daemon.peak_megabytes(
            lambda: concurrent_latencies(daemon, daemon.client.store(file), 4, 60))
    bench.value(f"{name}: peak memory, 2 workers", peak, "MB", at_most=300)


def stl_cost(bench, mesh):
    """Milliseconds and peak megabytes. Watching memory takes time, so it has a run of its own."""
    file = meshes.as_stl(mesh)
    times = []
    for _ in range(3):
        with Daemon(bench.folder, "--workers", "2") as daemon:
            times.append(upload_ms(daemon.client, file, 800))
    with Daemon(bench.folder, "--workers", "2") as daemon:
        peak = daemon.peak_megabytes(lambda: upload_ms(daemon.client, file, 800))
    return statistics.median(times), peak


def large(bench):
    """a million-triangle STL from upload to an 800 px PNG, beside assimp and a tenth of it"""
    file = bench.folder / "million.stl"
    file.write_bytes(meshes.as_stl(bench.million))
    ours, peak = stl_cost(bench, bench.million)
    tenth, tenth_peak = stl_cost(bench, meshes.scan(92))
    bench.ratio("1M STL: upload to PNG / assimp's read and weld", ours, others.assimp_ms(file),
                "ms", at_most=1)
    bench.value("1M STL: peak memory", peak, "MB", at_most=400)
    bench.ratio("STL time: 1M triangles / 100k", ours, tenth, "ms", at_most=12)
    bench.ratio("STL memory: 1M triangles / 100k", peak, tenth_peak, "MB", at_most=12)


def hidden_line_ms(client, model):
    """Views near the isometric one, all different, so that none can be answered from a cache."""
    times = [elapsed_ms(client.render, {
        "model": model, "style": "lineart", "output": {"format": "svg", "width": views.SIZE},
        "camera": {"up": "z", "azimuth": 135 + frame / 10, "elevation": 35.264,
                   "projection": "orthographic"}}) for frame in range(WARM_UP + 20)]
    return statistics.median(times[WARM_UP:])


def cad(bench):
    """a hidden-line SVG of stored STEP assemblies, beside OpenCASCADE's two algorithms"""
    folder = os.environ.get("INKPOT_TEST_MODELS")
    if not folder or not (BUILD / "inkpot-cad.so").exists():
        print("cad: not measured; it needs INKPOT_TEST_MODELS and the CAD module")
        return
    for name, (file, targets) in ASSEMBLIES.items():
        path = Path(folder) / "cad" / file
        with Daemon(bench.folder) as daemon:
            ours = hidden_line_ms(daemon.client, daemon.client.store(path.read_bytes()))
        bench.value(f"{name}: hidden-line SVG", ours, "ms")
        for algorithm, title in HIDDEN_LINE_PEERS.items() if bench.peers else ():
            bench.ratio(f"{name}: {title} / Inkpot", others.opencascade_ms(path, algorithm), ours,
                        "ms", at_least=targets.get(algorithm))


def describe_daemon(bench):
    """Its /health. This first start also fills the shader cache."""
    with Daemon(bench.folder) as daemon:
        return json.loads(daemon.client.request("GET", "/health"))


ALL = {measure.__name__: measure for measure in (
    latency, unseen, presets, throughput, tail, thumbnail, start, memory, large, cad)}
