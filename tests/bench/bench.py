"""Measures Inkpot beside its peers, and prints each figure against its target.

The models are generated. If INKPOT_TEST_MODELS names a folder with obj/stanford-bunny.obj and
obj/fandisk.obj, those are used instead. A missed target does not change the exit status.
"""
import argparse
import functools
import json
import os
import platform
import re
import tempfile
from pathlib import Path

import chart
import measures
import meshes
from daemon import BUILD


def choose_model(shared_name, shared_file, own_name, generate):
    """Gives a name and a mesh."""
    if folder := os.environ.get("INKPOT_TEST_MODELS"):
        return shared_name, meshes.read_obj(Path(folder) / shared_file)
    return own_name, generate()


def rounded(number):
    return f"{number:,.0f}" if number >= 100 else f"{number:#.3g}"


class Bench:
    """The models and folders of one run, and its results."""

    root = BUILD.parent

    def __init__(self, folder, output, peers):
        self.folder, self.output, self.peers = folder, output, peers
        self.scan = choose_model("bunny", "obj/stanford-bunny.obj", "scan", meshes.scan)
        self.part = choose_model("fandisk", "obj/fandisk.obj", "part", meshes.part)
        self.rows, self.figures, self.latency_ms = [], {}, {}

    @functools.cached_property
    def million(self):
        return meshes.scan(291)

    def value(self, measure, value, unit, at_least=None, at_most=None, source=""):
        target, met = "", None
        if at_least is not None:
            target, met = f">= {at_least}", bool(value >= at_least)
        elif at_most is not None:
            target, met = f"<= {at_most}", bool(value <= at_most)
        self.rows.append({"measure": measure, "value": value, "unit": unit, "from": source,
                          "target": target, "met": met})
        verdict = {True: "met", False: "MISSED", None: ""}[met]
        print_row(measure, source, f"{rounded(value)} {unit}", target, verdict)

    def ratio(self, measure, above, below, unit, **target):
        source = f"{rounded(above)} / {rounded(below)} {unit}"
        self.value(measure, above / below, "x", source=source, **target)


def print_row(measure, source, figure, target, verdict=""):
    print(f"{measure:<47} {source:>21} {figure:>12}  {target:<8}{verdict}".rstrip(), flush=True)


def describe_machine():
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {"cpu": cpu[1] if cpu else platform.machine(), "cores": len(os.sched_getaffinity(0)),
            "load at start": round(os.getloadavg()[0], 2)}


def parse_arguments():
    listing = "\n".join(f"  {name:<11} {each.__doc__}" for name, each in measures.ALL.items())
    parser = argparse.ArgumentParser(
        prog="./dev bench", description=__doc__, epilog=f"measures:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help="default: all of them")
    parser.add_argument("--no-peers", action="store_true",
                        help="leave out VTK, three.js, Blender, F3D and OpenCASCADE")
    parser.add_argument("--output", type=Path, default=BUILD / "bench", metavar="FOLDER",
                        help="for results.json, latency.svg and the pictures (build/bench)")
    arguments = parser.parse_intermixed_args()
    for name in arguments.measures:
        if name not in measures.ALL:
            parser.error(f"there is no measure {name!r}; choose from {', '.join(measures.ALL)}")
    return arguments


def main():
    arguments = parse_arguments()
    arguments.output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.output.resolve(), not arguments.no_peers)
        setting = describe_machine() | measures.describe_daemon(bench)
        setting |= {f"{name} triangles": len(mesh.faces) for name, mesh in (bench.scan, bench.part)}
        print("".join(f"{key}: {value}\n" for key, value in setting.items()))
        print_row("Measure", "From", "Figure", "Target")
        for name in arguments.measures or measures.ALL:
            measures.ALL[name](bench)

    results = {"setting": setting, "rows": bench.rows, "latency, ms": bench.latency_ms}
    (bench.output / "results.json").write_text(json.dumps(results | bench.figures, indent=2) + "\n")
    if bench.latency_ms:
        (bench.output / "latency.svg").write_text(chart.latency_chart(bench.latency_ms))
    verdicts = [row["met"] for row in bench.rows]
    print(f"\n{verdicts.count(True)} targets met, {verdicts.count(False)} missed. "
          f"Results and pictures are in {arguments.output}")


if __name__ == "__main__":
    main()
