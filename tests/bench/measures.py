"""The measures. Each takes a Bench, and records its figures and how they meet their targets."""
import io
import json
import os
import shutil
import statistics

import numpy as np
from PIL import Image

import growth
import manuals
import meshes
import others
import planning
import reuse
import step
import views
from daemon import BINARY, Daemon, environment
from timing import (WARM_UP, concurrent_latencies, elapsed_ms, first_picture_ms, job,
                    median_latency)

DEFAULT_SIZE = 800
SLOW_PRESET_TARGETS = {"cartoon": 4, "painting": 4}
FIGURES = {"section": {"section": "x"}, "exploded": {"explode": True}}
HIDDEN_LINE_PEERS = {"poly": "HLRBRep_PolyAlgo", "exact": "HLRBRep_Algo"}
STEP_FILES = {"sonicator": ("solidworks-sonicator.step", {"poly": 10, "exact": 100}),
              "robot arm": ("fusion-robot-arm.step", {}), "as1": ("occt-as1.stp", {})}


def covered_share(picture):
    pixels = np.asarray(Image.open(picture).convert("RGB"), dtype=int)
    return float((np.abs(pixels - pixels[0, 0]).max(axis=2) > 12).mean())


def share_of_model(client, model):
    """From a picture with no background, as a white model would not stand out from white."""
    png = client.render(job(model, 0, style={"background": "transparent"}))
    return float((np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))[..., 3] > 127).mean())


def require_same_framing(picture, ours):
    theirs = covered_share(picture)
    if abs(theirs - ours) > 0.1 * ours:
        raise RuntimeError(f"The comparison is unfair: the model covers {theirs:.0%} of {picture} "
                           f"and {ours:.0%} of Inkpot's")


def time_peers(bench, model, names, share):
    times = {}
    for name in names:
        picture = bench.output / f"{model.name}-{name}.png"
        times[name] = others.frame_ms(name, model.mesh, picture)
        require_same_framing(picture, share)
        bench.value(f"{model.name}: {name}", times[name], "ms", source=size_of(picture))
    return times


def size_of(file):
    return f"{file.stat().st_size / 1000:.0f} kB"


def latency(bench):
    """stored models in toon at 1024 and 256 px, beside the floor and the fastest peer"""
    for model in (bench.scan, bench.part, *bench.assemblies):
        reference = bench.output / f"{model.name}-Inkpot.png"
        with Daemon(bench.folder) as daemon:
            stored = daemon.client.store(model.file)
            small = median_latency(daemon.client, stored, count=120, size=256)
            ours = median_latency(daemon.client, stored, count=120)
            reference.write_bytes(daemon.client.render(job(stored, 0)))
            bench.figures[f"{model.name} stages of one job, ms"] = daemon.client.stages
            share = share_of_model(daemon.client, stored)
        bench.value(f"{model.name}: Inkpot", ours, "ms", source=size_of(reference))
        bench.ratio(f"{model.name}: 256 px / 1024 px", small, ours, "ms",
                    at_most=0.5 if model in bench.assemblies else None)
        floor = time_peers(bench, model, ["floor"], share)
        peers = time_peers(bench, model, ["VTK", "three.js"] if bench.peers else [], share)
        if bench.peers and model not in bench.assemblies:
            peers |= time_peers(bench, model, ["Freestyle"], share)
        bench.latency_ms[model.name] = {"Inkpot": ours} | floor | peers
        if peers:
            bench.ratio(f"{model.name}: fastest peer / Inkpot", min(peers.values()), ours, "ms",
                        at_least=8 if model is bench.scan else 6)


def first(bench):
    """a file that the daemon has not seen, to a PNG at 1024 px, beside a whole run of F3D"""
    for model in (bench.scan, *bench.assemblies):
        name, file = model.name, bench.folder / f"first{model.suffix}"
        file.write_bytes(model.file)
        ours = first_picture_ms(bench.folder, model.file, views.SIZE, runs=5)
        bench.value(f"first {name}: {model.suffix} by the daemon", ours, "ms")
        if model is bench.scan:
            bench.value(f"first {name}: by inkpot render", others.process_ms(
                [BINARY, "render", file, "-o", bench.folder / "first.png", f"size={views.SIZE}"],
                env=environment(bench.folder)), "ms")
        if not bench.peers:
            continue
        if model.suffix not in others.F3D_SUFFIXES:
            file = bench.folder / "first.ply"
            file.write_bytes(meshes.as_ply(model.mesh))
            ours = first_picture_ms(bench.folder, file.read_bytes(), views.SIZE, runs=5)
        theirs = others.f3d_ms(model.mesh, file, views.SIZE, bench.output / f"{name}-F3D.png")
        bench.ratio(f"first {name}: {file.suffix} by F3D / the daemon", theirs, ours, "ms",
                    at_least=4)


def presets(bench):
    """every preset at the default size, beside toon"""
    names = sorted(path.stem for path in bench.root.glob("api/presets/*.json"))
    engine = [(model, ["studio"]) for model in bench.assemblies if model.name == "engine"]
    for model, chosen in ((bench.scan, names), (bench.part, ["cartoon"]), *engine):
        with Daemon(bench.folder) as daemon:
            stored = daemon.client.store(model.file)
            toon = median_latency(daemon.client, stored, size=DEFAULT_SIZE)
            for preset in chosen:
                ours = median_latency(daemon.client, stored, size=DEFAULT_SIZE, style=preset)
                png = daemon.client.render(job(stored, 0, DEFAULT_SIZE, preset))
                bench.ratio(f"{model.name}: {preset} ({len(png) / 1000:.0f} kB) / toon", ours, toon,
                            "ms", at_most=SLOW_PRESET_TARGETS.get(preset, 2))


def figures(bench):
    """a section and an exploded view at the default size, beside the plain picture"""
    with Daemon(bench.folder) as daemon:
        stored = {model.name: daemon.client.store(model.file) for model in bench.assemblies}
        for name, model in ({"gearbox": "gearbox"} | stored).items():
            settings = {"count": 20, "size": DEFAULT_SIZE, "style": "technical"}
            plain = median_latency(daemon.client, model, **settings)
            for title, figure in FIGURES.items():
                ours = median_latency(daemon.client, model, **settings, figure=figure)
                bench.ratio(f"{name}: {title} / plain", ours, plain, "ms", at_most=2)


def throughput(bench):
    """pictures a second on two cores and on one"""
    if len(os.sched_getaffinity(0)) < 2:
        print("throughput: skipped, as it needs two cores")
        return
    name, file = bench.scan.name, bench.scan.file
    rates = []
    for cpus in (2, 1):
        with Daemon(bench.folder, cpus=cpus) as daemon:
            model = daemon.client.store(file)
            concurrent_latencies(daemon, model, 2 * cpus, 4 * WARM_UP)
            count = 100 * cpus
            rates.append(1000 * count
                         / elapsed_ms(concurrent_latencies, daemon, model, 2 * cpus, count))
    bench.ratio(f"{name}: throughput on 2 cores / on 1", *rates, "a second", at_least=1.6)


def tail(bench):
    """the 99th percentile with as many clients as workers"""
    name, file = bench.scan.name, bench.scan.file
    with Daemon(bench.folder, "--workers", "2", cpus=2) as daemon:
        model = daemon.client.store(file)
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
    name, file = bench.scan.name, bench.scan.file
    with Daemon(bench.folder) as daemon:
        small = daemon.client.store(file)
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
    name, file = bench.scan.name, bench.scan.file
    with Daemon(bench.folder, "--workers", "2") as daemon:
        peak = daemon.peak_megabytes(
            lambda: concurrent_latencies(daemon, daemon.client.store(file), 4, 60))
    bench.value(f"{name}: peak memory, 2 workers", peak, "MB", at_most=300)


def hidden_line_ms(client, model):
    """Views near the isometric one, all different, so that none can be answered from a cache."""
    times = [elapsed_ms(client.render, {
        "model": model, "style": "lineart", "output": {"format": "svg", "width": views.SIZE},
        "camera": {"up": "z", "azimuth": 135 + frame / 10, "elevation": 35.264,
                   "projection": "orthographic"}}) for frame in range(WARM_UP + 20)]
    return statistics.median(times[WARM_UP:])


def cad(bench):
    """a hidden-line SVG of stored STEP assemblies, beside OpenCASCADE's two algorithms"""
    if not (bench.samples and bench.has_opencascade):
        print("cad: not measured; it needs INKPOT_TEST_MODELS and the CAD module")
        return
    for name, (file, targets) in STEP_FILES.items():
        path = bench.samples / "cad" / file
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
    latency, first, presets, figures, reuse.steps, reuse.instances, throughput, tail, thumbnail,
    start, memory, growth.growth, growth.large, growth.huge, cad, step.step_import,
    step.step_growth, manuals.manual,
    planning.planning)}
