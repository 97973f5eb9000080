"""How time and memory grow with the input."""
import statistics

import meshes
import others
from daemon import Daemon, resident_bytes
from timing import elapsed_ms, first_picture_ms, job, upload_ms

# Files of a size, and of ten times that.
FAMILIES = {
    "scan, 100k triangles": lambda times: meshes.as_stl(meshes.scan(round(92 * times ** 0.5))),
    "fan cylinder, 10k sides": lambda times: meshes.as_stl(meshes.fan_cylinder(10_000 * times)),
    "polygon, 10k corners": lambda times: meshes.as_obj(meshes.concave_polygon(10_000 * times)),
    "5k separate cubes": lambda times: meshes.as_stl(meshes.cubes(5_000 * times)),
}


def cost(bench, file):
    """Milliseconds, and peak megabytes above those of the idle daemon.

    Watching memory takes time, so it has a run of its own.
    """
    with Daemon(bench.folder) as daemon:
        idle = resident_bytes(daemon.process.pid) / 1e6
        peak = daemon.peak_megabytes(lambda: upload_ms(daemon.client, file, 800))
    return first_picture_ms(bench.folder, file, 800, runs=3), peak - idle


def growth(bench):
    """first pictures of four kinds of file, and of ten times as much"""
    for name, make in FAMILIES.items():
        small, large = cost(bench, make(1)), cost(bench, make(10))
        bench.ratio(f"{name}: time of 10x", large[0], small[0], "ms", at_most=12)
        bench.ratio(f"{name}: memory of 10x", large[1], small[1], "MB", at_most=12)


def large(bench):
    """a million-triangle STL from upload to an 800 px PNG, beside assimp"""
    file = bench.folder / "million.stl"
    file.write_bytes(meshes.as_stl(bench.million))
    ours, peak = cost(bench, file.read_bytes())
    bench.ratio("1M STL: upload to PNG / assimp's read and weld", ours, others.assimp_ms(file),
                "ms", at_most=1)
    bench.value("1M STL: peak memory above idle", peak, "MB", at_most=300)


def huge(bench):
    """256 px of a stored scan of five million triangles, again and after a restart"""
    with Daemon(bench.folder) as daemon:
        model = daemon.client.store(meshes.as_ply(meshes.scan(645)))
        times = [elapsed_ms(daemon.client.render, job(model, 0, 256 - i)) for i in range(6)]
    with Daemon(bench.folder) as daemon:
        restarted = elapsed_ms(daemon.client.render, job(model, 0, 256))
    bench.value("5M scan: first thumbnail", times[0], "ms")
    bench.value("5M scan: later thumbnails", statistics.median(times[1:]), "ms", at_most=200)
    bench.value("5M scan: thumbnail after a restart", restarted, "ms", at_most=500)
