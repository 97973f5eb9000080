"""Measures Inkpot beside its peers, and prints each figure against its target.

If INKPOT_TEST_MODELS names the folder of sample models, those are used. Without it a scan and a
part are generated, and there are no assemblies. A missed target does not change the exit status.
"""
import argparse
import functools
import json
import os
import platform
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import chart
import measures
import meshes
import others
from daemon import BUILD

ASSEMBLIES = {"engine": "gltf/2CylinderEngine.glb", "Benchy": "3mf/Benchy.3mf",
              "sonicator": "cad/solidworks-sonicator.step"}


@dataclass(eq=False)
class Model:
    name: str
    file: bytes  # for Inkpot
    suffix: str
    mesh: meshes.Mesh  # the same triangles, for the peers


def sample_model(name, path):
    return Model(name, path.read_bytes(), path.suffix, others.mesh_of_file(path))


def generated_model(name, mesh):
    return Model(name, meshes.as_obj(mesh), ".obj", mesh)


def rounded(number):
    return f"{number:,.0f}" if number >= 100 else f"{number:#.3g}"


class Bench:
    """The models and folders of one run, and its results."""

    root = BUILD.parent

    def __init__(self, folder, output, peers):
        self.folder, self.output, self.peers = folder, output, peers
        samples = os.environ.get("INKPOT_TEST_MODELS")
        self.samples = Path(samples) if samples else None
        self.has_opencascade = (BUILD / "inkpot-cad.so").exists()
        if samples:
            self.scan = sample_model("bunny", self.samples / "obj/stanford-bunny.obj")
            self.part = sample_model("fandisk", self.samples / "obj/fandisk.obj")
        else:
            self.scan = generated_model("scan", meshes.scan())
            self.part = generated_model("part", meshes.part())
        self.assemblies = [sample_model(name, self.samples / file)
                           for name, file in ASSEMBLIES.items() if samples]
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
        setting |= {f"{model.name} triangles": len(model.mesh.faces)
                    for model in (bench.scan, bench.part, *bench.assemblies)}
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
