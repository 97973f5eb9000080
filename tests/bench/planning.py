"""Measures of the planner, through `inkpot plan`, which draws nothing."""
import statistics
import subprocess

import numpy as np

import meshes
from daemon import BINARY
from timing import elapsed_ms

RUNS = 3


def command_ms(*arguments):
    """With no cache on disk."""
    def run():
        subprocess.run([BINARY, *arguments], check=True, capture_output=True, env={})
    return statistics.median(elapsed_ms(run) for _ in range(RUNS))


def ring_stacks(count):
    """Layers of rings that lean on each other, so that contacts grow as the parts do."""
    angle = np.arange(48) * np.pi / 24
    points = np.array([[(radius * np.cos(a), height, radius * np.sin(a)) for a in angle]
                       for radius, height in [(0.4, 0), (1, 0), (1, 0.6), (0.4, 0.6)]])
    grid = np.pad(np.arange(4 * 48).reshape(4, 48), ((0, 1), (0, 1)), mode="wrap")
    side = round((count / 5) ** 0.5)
    cells = np.stack(np.unravel_index(range(count), (5, side, side)), axis=1)
    return meshes.as_glb(meshes.Mesh(points.reshape(-1, 3), meshes.triangulate(grid)),
                         cells[:, [1, 0, 2]] * (2, 0.6, 2))


def planning(bench):
    """planning the robot arm, and 2,000 parts beside 500"""
    if bench.samples:
        arm = bench.samples / "cad/fusion-robot-arm.step"
        bench.value("robot arm: read and planned", command_ms("plan", arm), "ms", at_most=1000)
    times = {}
    for count in (500, 2000):
        file = bench.folder / f"stacks-{count}.glb"
        file.write_bytes(ring_stacks(count))
        times[count] = command_ms("plan", file)
    bench.value("2,000 rings: planned", times[2000], "ms", at_most=10_000)
    bench.ratio("2,000 rings / 500", times[2000], times[500], "ms", at_most=6)
