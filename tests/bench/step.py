"""How fast STEP is read, and how that grows."""
import json
import os
import re
import statistics
import subprocess
import sys
import zipfile
from pathlib import Path

from daemon import BUILD, Daemon
from timing import first_picture_ms

sys.path.append(str(Path(__file__).resolve().parents[1] / "service"))
from step_files import Step  # noqa: E402

DISPLAY = "assemblies/display-14MB.zip"


def display_text(bench):
    with zipfile.ZipFile(bench.samples / DISPLAY) as archive:
        return archive.read(archive.namelist()[0])


def real_files(bench):
    """Those of 0.5 MB or more, but for tessellated ones, which OpenCASCADE 7.6 cannot read."""
    files = {path.stem: path.read_bytes() for path in sorted(bench.samples.glob("*/*"))
             if path.suffix.lower() in (".step", ".stp") and path.stat().st_size >= 500_000}
    files["display"] = display_text(bench)
    return {name: file for name, file in files.items() if b"TESSELLATED_SOLID" not in file}


def import_ms(client, file, runs=3):
    """The daemon's import stage: a new child, the file sent to it, and its reply checked.

    Spaces at the end make each run's file new to the cache.
    """
    times = []
    for run in range(runs):
        client.request("POST", "/v1/render?output.format=csv", file + b" " * (1 + run))
        times.append(client.stages["import"])
    return statistics.median(times)


def opencascade_ms(bench, file):
    path = bench.folder / "model.step"
    path.write_bytes(file)
    return float(subprocess.check_output([BUILD / "tests/bench/occt_import", path]))


def step_import(bench):
    """the import of real STEP files beside OpenCASCADE's, and the largest one's first picture"""
    if not bench.samples:
        print("step_import: not measured; it needs INKPOT_TEST_MODELS")
        return
    gains, bodies, fallen = {}, 0, 0
    for name, file in real_files(bench).items():
        with Daemon(bench.folder) as daemon:
            ours = import_ms(daemon.client, file)
            facts = json.loads(daemon.client.request("POST", "/v1/models", file))
        bodies, fallen = bodies + facts["bodies"], fallen + facts["fallback_bodies"]
        if bench.peers and bench.has_opencascade:
            theirs = opencascade_ms(bench, file)
            gains[name] = theirs / ours
            bench.ratio(f"{name}: OpenCASCADE / Inkpot", theirs, ours, "ms")
        else:
            bench.value(f"{name}: import", ours, "ms")
    if gains:
        bench.value("STEP import: geometric mean", statistics.geometric_mean(gains.values()), "x",
                    at_least=8, source=f"{len(gains)} files")
        bench.value("STEP import: worst", min(gains.values()), "x",
                    source=min(gains, key=gains.get))
    bench.value("STEP bodies that need no fallback", 100 * (1 - fallen / bodies), "%", at_least=98,
                source=f"{bodies - fallen} / {bodies}")
    first_picture(bench)


def first_picture(bench):
    """INKPOT_BASELINE may name the program of a release that read STEP through OpenCASCADE."""
    file, baseline = (bench.samples / DISPLAY).read_bytes(), os.environ.get("INKPOT_BASELINE")
    ours = first_picture_ms(bench.folder, file, 800, runs=3)
    if baseline:
        bench.ratio("display: first picture, baseline / now",
                    first_picture_ms(bench.folder, file, 800, runs=1, binary=baseline), ours, "ms",
                    at_least=10)
    else:
        bench.value("display: first picture", ours, "ms")


def instances(count):
    step = Step()
    pin = step.product("pin", step.cylinder(1, 5))
    step.assembly("board", *[(pin, (3 * (i % 100), 3 * (i // 100), 0)) for i in range(count)])
    return step.text().encode()


def repeated(file, times):
    """Every entity so many times, under new ids."""
    start, end = file.index(b"DATA;") + len(b"DATA;"), file.rindex(b"ENDSEC")
    copies = [re.sub(rb"#(?=\d)", b"#%d" % (10 + i), file[start:end]) for i in range(times)]
    return file[:start] + b"".join(copies) + file[end:]


def cost(bench, file):
    """Milliseconds to import it, and the peak megabytes of all processes while it is stored."""
    with Daemon(bench.folder) as daemon:
        milliseconds = import_ms(daemon.client, file)
    with Daemon(bench.folder) as daemon:
        return milliseconds, daemon.peak_megabytes(lambda: daemon.client.store(file))


def step_growth(bench):
    """STEP files of 1,000 and 10,000 instances, and of 14 and 140 MB"""
    pairs = {"10,000 instances": (instances(1_000), instances(10_000))}
    if bench.samples:
        pairs["140 MB"] = [repeated(display_text(bench), times) for times in (1, 10)]
    for name, files in pairs.items():
        small, large = (cost(bench, file) for file in files)
        bench.ratio(f"{name} / a tenth: import", large[0], small[0], "ms", at_most=12)
        bench.ratio(f"{name} / a tenth: memory", large[1], small[1], "MB", at_most=12)
        bench.value(f"{name}: peak memory", large[1] * 1e6 / 2 ** 20, "MiB", at_most=1536)
