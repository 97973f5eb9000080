"""Times the programs that Inkpot is compared with.

A renderer is a program that takes a folder holding
  scene.json            `size`, `fov`, `cpus` and the `cameras`
  positions, faces      the welded mesh, as float32 and uint32 triples
  vertices, triangles   the mesh split at creases, with a normal after each position
and leaves there picture.png, from the last camera, and times.json, the milliseconds that each
camera took from being set to a PNG. Loading the model and starting up are never counted.
"""
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import meshes
import views
from daemon import BUILD

PEERS = Path(__file__).resolve().parent / "peers"
WITH_DISPLAY = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x1280x24"]
F3D_SUFFIXES = {".glb", ".obj", ".ply", ".stl"}
BLENDER = ["blender", "--background", "--factory-startup", "--python-exit-code", "1"]


@dataclass
class Renderer:
    command: list
    warm_up: int
    frames: int


RENDERERS = {
    "floor": Renderer([BUILD / "tests/bench/bare_draw"], 5, 40),
    "VTK": Renderer([*WITH_DISPLAY, sys.executable, PEERS / "draw_vtk.py"], 3, 20),
    "three.js": Renderer([*WITH_DISPLAY, sys.executable, PEERS / "draw_three.py"], 3, 20),
    "Freestyle": Renderer([*BLENDER, "--python", PEERS / "draw_freestyle.py", "--"], 1, 3),
}


def run(command, **options):
    """Gives a command's output, and shows it if the command fails."""
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                            timeout=600, **options)
    if result.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{result.stdout}")
    return result.stdout


def write_scene(folder, mesh, frames):
    vertices, triangles = meshes.creased(mesh)
    mesh.positions.astype("f4").tofile(folder / "positions")
    mesh.faces.astype("u4").tofile(folder / "faces")
    vertices.astype("f4").tofile(folder / "vertices")
    triangles.astype("u4").tofile(folder / "triangles")
    cameras = [views.fitted_camera(mesh, frame) for frame in frames]
    scene = {"size": views.SIZE, "fov": views.FOV, "cpus": len(os.sched_getaffinity(0)),
             "cameras": cameras}
    (folder / "scene.json").write_text(json.dumps(scene))


def frame_ms(name, mesh, picture):
    """The median time of a frame. Saves frame 0 as `picture`."""
    renderer = RENDERERS[name]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        write_scene(folder, mesh, reversed(range(renderer.warm_up + renderer.frames)))
        run([*renderer.command, folder])
        shutil.copyfile(folder / "picture.png", picture)
        return statistics.median(json.loads((folder / "times.json").read_text())[renderer.warm_up:])


def process_ms(command, runs=5, **options):
    """The median time of a whole process, after one run that fills the system's caches."""
    times = []
    for _ in range(runs + 1):
        start = time.perf_counter()
        run(command, **options)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times[1:])


def f3d_ms(mesh, file, size, picture):
    """A whole run of F3D, which has neither toon shading nor outlines; the X server is running."""
    camera = views.fitted_camera(mesh, 0)
    command = [
        "f3d", file, "--dry-run", "--bg-color=1,1,1",
        f"--resolution={size},{size}", f"--output={picture}", f"--camera-view-angle={views.FOV}",
        "--camera-position=" + ",".join(map(str, camera["eye"])),
        "--camera-focal-point=" + ",".join(map(str, camera["target"])), "--camera-view-up=0,1,0"]
    return float(run([*WITH_DISPLAY, sys.executable, __file__, *command]).split()[-1])


def mesh_of_file(path):
    """The triangles that Inkpot reads from a model file."""
    with open(path, "rb") as file:
        floats = subprocess.run([BUILD / "tests/bench/write_triangles"], stdin=file,
                                stdout=subprocess.PIPE, check=True).stdout
    return meshes.from_corners(floats)


def assimp_ms(file):
    command = [BUILD / "tests/bench/assimp_read", file]
    return statistics.median(float(run(command)) for _ in range(3))


def opencascade_ms(file, algorithm):
    """HLRBRep_PolyAlgo (`poly`), or one run of the far slower HLRBRep_Algo (`exact`)."""
    command = [BUILD / "tests/bench/occt_hlr", file, algorithm]
    runs = 3 if algorithm == "poly" else 1
    return statistics.median(float(run(command).split()[-1]) for _ in range(runs))


# f3d_ms runs this file inside the X server's lifetime.
if __name__ == "__main__":
    print(process_ms(sys.argv[1:]))
