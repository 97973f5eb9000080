"""Measures of work that should be done once: for all of a job's steps, or a shape's instances."""
import json
import statistics
from urllib.parse import urlencode

import numpy as np

import meshes
from daemon import Daemon
from timing import elapsed_ms, latencies

RUNS = 5
INSTANCES = 500


def first_job(bench, file, query):
    """The median time and stage `prepare`, each run in a daemon that has drawn only the gearbox."""
    totals, stages = [], []
    for _ in range(RUNS):
        with Daemon(bench.folder) as daemon:
            client = daemon.client
            latencies(client, "gearbox", range(2), style="manual", figure={"steps": ["base", "*"]})
            path = f"/v1/render?{urlencode(query)}"
            totals.append(elapsed_ms(client.request, "POST", path, file))
            stages.append(client.stages["prepare"])
    return statistics.median(totals), statistics.median(stages)


def steps_ms(bench, file, steps):
    query = {"style": "manual", "output.format": "pdf", "output.page": "A4"}
    return first_job(bench, file, query | {"figure.steps": json.dumps(steps)})[0]


def steps(bench):
    """ten steps as PDF from a file that the daemon has not seen, beside one step of all parts"""
    for model in bench.assemblies:
        with Daemon(bench.folder) as daemon:
            parts = json.loads(daemon.client.request("POST", "/v1/models", model.file))["part_list"]
        paths = [part["path"] for part in parts]
        if len(paths) >= 10 and model.suffix != ".3mf":
            tenths = [share.tolist() for share in np.array_split(paths, 10)]
            bench.ratio(f"{model.name}: ten steps / one", steps_ms(bench, model.file, tenths),
                        steps_ms(bench, model.file, ["*"]), "ms", at_most=4)


def instances(bench):
    """preparing 500 instances of a pulley of a glTF file, beside one"""
    shape = meshes.part()
    pitch = 1.2 * np.ptp(shape.positions, axis=0)
    places = np.stack(np.unravel_index(range(INSTANCES), (10, 5, 10)), axis=1) * pitch
    many, one = (first_job(bench, meshes.as_glb(shape, places[:count]), {"style": "technical"})[1]
                 for count in (INSTANCES, 1))
    bench.ratio(f"prepare: {INSTANCES} instances / one", many, one, "ms", at_most=2)
