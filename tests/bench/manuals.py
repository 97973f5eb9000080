"""How long a manual takes, and how its memory grows with its steps."""
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from daemon import BINARY, Daemon, environment
from timing import elapsed_ms

sys.path.append(str(Path(__file__).resolve().parents[1] / "service"))
from hardware import block, cap_screw, gltf  # noqa: E402

ARM = "cad/fusion-robot-arm.step"
RUNS = 3


def with_note(plan, note):
    return plan | {"steps": [plan["steps"][0] | {"note": note}, *plan["steps"][1:]]}


def by_command(bench, plan):
    """Seconds with nothing on disk but compiled shaders, and again after an edit."""
    cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:2]))
    with tempfile.TemporaryDirectory(dir=bench.folder) as folder:
        def seconds(*job):
            return elapsed_ms(lambda: subprocess.run(
                ["taskset", "-c", cores, BINARY, "manual", bench.samples / ARM, *job],
                env=environment(bench.folder) | {"INKPOT_DATA_DIR": f"{folder}/data"}, cwd=folder,
                check=True, capture_output=True)) / 1000

        def edited(note):
            Path(folder, "plan.json").write_text(json.dumps({"manual": with_note(plan, note)}))
            return seconds("plan.json")

        first = seconds()
        edited("Clean the parts.")
        return first, edited("Clean the parts first.")


def by_http(bench, plan):
    """Seconds from the upload, in a new daemon, and again after an edit."""
    with tempfile.TemporaryDirectory(dir=bench.folder) as folder, \
            Daemon(bench.folder, "--data-dir", folder, cpus=2) as daemon:
        client, model = daemon.client, {}

        def upload():
            model["id"] = client.store((bench.samples / ARM).read_bytes())
            client.render({"model": model, "manual": True})

        first = elapsed_ms(upload)
        times = [elapsed_ms(client.render, {"model": model, "manual": with_note(plan, note)})
                 for note in ("Clean the parts.", "Clean the parts first.")]
        return first / 1000, times[-1] / 1000


def robot_arm(bench):
    with Daemon(bench.folder) as daemon:
        job = {"model": {"id": daemon.client.store((bench.samples / ARM).read_bytes())},
               "manual": True}
        plan = json.loads(daemon.client.render(job | {"output": "json"}))["manual"]
        daemon.client.render(job)  # compiles the shaders
    for name, measure in ("command", by_command), ("HTTP", by_http):
        first, again = map(statistics.median, zip(*(measure(bench, plan) for _ in range(RUNS))))
        bench.value(f"robot arm, {name}: STEP to PDF", first, "s", at_most=5,
                    source=f"{len(plan['steps'])} steps")
        bench.value(f"robot arm, {name}: after editing a note", again, "s", at_most=2)


def board(count):
    """A plate and `count` - 1 screws of ten lengths."""
    return gltf(("plate", block((-10, -10, -20), (200, 100, 0))),
                *[(f"screw{i:03}", cap_screw(4, 8 + i % 10) + (10 * (i % 20), 10 * (i // 20), 0))
                  for i in range(1, count)]).encode()


def board_cost(bench, parts, steps, format):
    """Seconds and peak megabytes for one product in so many steps."""
    names = ["plate", *(f"screw{i:03}" for i in range(1, parts))]
    each = parts // steps
    with Daemon(bench.folder, cpus=2) as daemon:
        job = {"model": {"id": daemon.client.store(board(parts))}, "camera": {"up": "z"},
               "manual": {"steps": [{"add": names[i:i + each]} for i in range(0, parts, each)]},
               "output": format}
        times = []
        peak = daemon.peak_megabytes(lambda: times.append(elapsed_ms(daemon.client.render, job)))
    return times[0] / 1000, peak


def manual(bench):
    """a robot arm's manual, new and after an edit; and manuals of 10, 100 and 200 steps"""
    if bench.samples:
        robot_arm(bench)
    else:
        print("manual: the robot arm is not measured; it needs INKPOT_TEST_MODELS")
    bench.value("manual of 100 parts in 100 steps", board_cost(bench, 100, 100, "pdf")[0], "s",
                at_most=30)
    for format in "pdf", "html":
        few, many = (board_cost(bench, 200, steps, format)[1] for steps in (10, 200))
        bench.ratio(f"{format} manual, 200 steps / 10: memory", many, few, "MB", at_most=1.25)
