"""STEP and IGES: geometry, assemblies, refusals, and the time that converting takes."""

import base64
import csv
import gzip
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import harness
from harness import BINARY, PATIENCE, environment, multipart, run, wait_until
from model_files import text_stl, zipped
from pictures import View, path_points
from step_files import Step, assembly_of_files, hard_pin, iges_cubes, pin, pin_board

needs_module = pytest.mark.skipif(not (BINARY.parent / "inkpot-cad.so").exists(),
                                  reason="this build has no CAD module")
UNLIT = {"style.shading": "unlit", "style.lines.method": "none", "output.width": 64,
         "camera.projection": "orthographic"}


def paths(facts):
    return [part["path"] for part in facts["part_list"]]


def assert_bounds(bounds, low, high):
    np.testing.assert_allclose([bounds["min"], bounds["max"]], [low, high], atol=0.01)


def top_outline(daemon, query):
    """The corners of a pin's rim in a picture of 2048 px, from its centre."""
    query = {"style": "lineart", "camera.view": "top", "camera.projection": "orthographic",
             "output.format": "svg", "output.width": 2048} | query
    svg = daemon.render(pin(), query).expect(200).body.decode()
    longest = max(re.findall(r' d="([^"]+)"', svg), key=len)
    return path_points(longest) - 1024


def test_without_the_module_step_opens_and_iges_does_not(start_daemon, tmp_path, monkeypatch):
    if list(Path("/usr/local/lib").glob("**/inkpot/inkpot-cad.so")):
        pytest.skip("the module is installed on this machine")
    monkeypatch.setattr(harness, "BINARY", shutil.copy(BINARY, tmp_path))
    daemon = start_daemon()
    assert "Install the inkpot-cad" in daemon.render(iges_cubes()).problem(415)["detail"]
    assert not daemon.store(pin())["warnings"]
    [warning] = daemon.store(hard_pin())["warnings"]
    assert warning.startswith("1 face") and "inkpot-cad" in warning


@needs_module
def test_opencascade_meshes_a_body_that_fails_the_check(daemon):
    facts = daemon.store(hard_pin())
    assert (facts["bodies"], facts["fallback_bodies"], facts["boundary_edges"]) == (1, 1, 0)
    assert not facts["warnings"] and daemon.store(pin())["fallback_bodies"] == 0
    assert_bounds(facts["bounds"], (-25.4, -25.4, 0), (25.4, 25.4, 50.8))
    for view, color in [("top", (10, 20, 230)), ("front", (200, 100, 50))]:
        pixels = daemon.pixels(hard_pin(), UNLIT | {"camera.view": view})
        np.testing.assert_allclose(pixels[32, 32, :3], color, atol=1)


class TestGeometry:
    def test_a_solid_is_closed_and_in_millimetres(self, daemon):
        facts = daemon.store(pin(radius=0.5, height=2, inches=True))
        assert (facts["format"], facts["unit"], facts["boundary_edges"]) == ("step", "mm", 0)
        assert paths(facts) == ["pin"] and not facts["warnings"]
        assert_bounds(facts["bounds"], (-12.7, -12.7, 0), (12.7, 12.7, 50.8))

    def test_a_circle_shows_no_facets(self, daemon):
        corners = top_outline(daemon, {})
        radius = np.linalg.norm(corners, axis=1).mean()
        middles = np.linalg.norm(corners[1:] + corners[:-1], axis=1) / 2
        assert radius > 800 and radius - middles.min() < 0.4

    @pytest.mark.parametrize("segments", [3, 8])
    def test_segments_divide_a_quarter_circle(self, daemon, segments):
        corners = top_outline(daemon, {"model.tessellation.segments": segments})
        assert len(np.unique(corners, axis=0)) == 4 * segments

    def test_a_lower_tolerance_gives_more_triangles(self, start_daemon):
        usual = start_daemon().store(pin())["triangles"]
        daemon = start_daemon("--max-triangles", 2 * usual)
        daemon.render(pin(), UNLIT).expect(200)
        daemon.render(pin(), UNLIT | {"model.tessellation.tolerance": 0.25 / 16}).problem(413)

    @pytest.mark.parametrize("degrees, tangent, kinds", [
        (0, False, []), (0, True, ["tangent"]), (4, False, ["crease"]), (4, True, ["crease"])])
    def test_lines_follow_the_faces(self, daemon, degrees, tangent, kinds):
        step = Step()
        step.product("pin", step.cylinder(5, 20, dome=degrees))
        view = View((40, 7, 12), (0, 0, 12), (0, 0, 1), height=40, size=400)
        model = {"data": base64.b64encode(step.text().encode()).decode()}
        lines = view.trace(daemon, model, {"preset": "lineart", "lines": {"tangent": tangent}})
        assert [kind for kind in lines if lines[kind] and kind != "silhouette"] == kinds
        for kind in kinds:
            points = np.concatenate(lines[kind])
            assert points[:, 1] == pytest.approx(200 - 80, abs=0.1) and np.ptp(points[:, 0]) > 95
        assert np.all(np.abs(np.concatenate(lines["silhouette"]) - 200).max(axis=1) > 49)

    def test_normals_are_the_surfaces_own(self, daemon):
        """However coarse the mesh, a cylinder's normal turns evenly from side to side."""
        row = daemon.pixels(pin(), UNLIT | {"camera.view": "front", "output.pass": "normals",
                                            "output.width": 400, "output.background": "transparent",
                                            "model.tessellation.segments": 4})[200]
        across = row[row[:, 3] == 255, 0] / 127.5 - 1
        np.testing.assert_allclose(across, np.linspace(-1, 1, len(across)), atol=0.04)

    def test_a_face_keeps_its_colour_over_its_solids(self, daemon):
        step = Step()
        solid = step.cylinder(5, 20)
        step.paint(solid, (200, 100, 50))
        step.paint(step.top, (10, 20, 230))
        step.product("pin", solid)
        for view, color in [("top", (10, 20, 230)), ("front", (200, 100, 50))]:
            pixels = daemon.pixels(step.text(), UNLIT | {"camera.view": view})
            np.testing.assert_allclose(pixels[32, 32, :3], color, atol=1)

    @pytest.mark.parametrize("header, is_end_on", [
        ({"exporter": "FreeCAD"}, False), ({"exporter": "SolidWorks 2023"}, True),
        ({"exporter": "Autodesk Inv\nentor 2024"}, True), ({"exporter": "Inventory tools"}, False),
        ({"file": "C:/SolidWorks/Inventor/pin.step"}, False)])
    def test_up_is_the_exporters(self, daemon, header, is_end_on):
        query = UNLIT | {"camera.view": "front", "output.background": "transparent"}
        alpha = daemon.pixels(pin(**header), query)[..., 3] > 127
        assert alpha.any(0).sum() / alpha.any(1).sum() == pytest.approx(
            1 if is_end_on else 0.5, abs=0.05)


class TestAssemblies:
    def test_the_tree_and_identical_parts(self, daemon):
        step = Step()
        bolt = step.product("M3x8", step.cylinder(1.5, 8))
        wrist = step.assembly("wrist", (bolt, (0, 0, 0)), (bolt, (10, 0, 0)))
        shaft = step.product("shaft", step.cylinder(2, 30))
        step.assembly("arm", (wrist, (0, 0, 0)), (wrist, (0, 20, 0)), (shaft, (0, 0, 10)))
        facts = daemon.store(step.text())
        assert paths(facts) == ["arm/wrist/M3x8", "arm/wrist/M3x8#2", "arm/wrist#2/M3x8",
                                "arm/wrist#2/M3x8#2", "arm/shaft"]
        assert [part["item"] for part in facts["part_list"]] == [2, 2, 2, 2, 1]
        assert_bounds(facts["part_list"][3]["bounds"], (8.5, 18.5, 0), (11.5, 21.5, 8))

    def test_a_leaf_called_solid_takes_its_products_name(self, daemon):
        step = Step()
        step.assembly("R1", (step.product("SOLID", step.cylinder(1, 2)), (0, 0, 0)))
        assert paths(daemon.store(step.text())) == ["R1"]

    def test_instances_count_towards_the_triangle_limit(self, daemon):
        step = Step()
        level = step.product("pin", step.cylinder(1, 1))
        for _ in range(6):
            level = step.assembly("level", *[(level, (3 * i, 0, 0)) for i in range(7)])
        assert "--max-triangles" in daemon.render(step.text()).problem(413)["detail"]

    FILES = {"top.stp": assembly_of_files("top", "sub.stp", "b.stp"),
             "sub.stp": assembly_of_files("sub", "a.stp", "a.stp"),
             "a.stp": pin("a", 1, 5), "b.stp": pin("b", 1, 1, inches=True)}

    def test_parts_in_other_files_are_read_from_a_form_a_zip_or_the_library(self, start_daemon,
                                                                            tmp_path):
        for name, text in self.FILES.items():
            (tmp_path / name).write_text(text)
        daemon = start_daemon("--library", tmp_path)
        form = multipart(*[("model" if name == "top.stp" else "file", name, text)
                           for name, text in self.FILES.items()])
        for body in form, zipped({f"parts/{name}": text for name, text in self.FILES.items()}):
            facts = daemon.store(body)
            assert paths(facts) == ["top/sub/a", "top/sub/a#2", "top/b"] and not facts["warnings"]
            assert_bounds(facts["bounds"], (-1, -25.4, 0), (125.4, 25.4, 25.4))
        assert (daemon.render({"model": "top.stp"}, UNLIT).expect(200).body
                == daemon.render({"model": facts["id"]}, UNLIT).body)

    def test_missing_files_are_named(self, daemon):
        assert "sub.stp, b.stp" in daemon.render(self.FILES["top.stp"]).problem(422)["detail"]
        facts = daemon.store(multipart(("model", "top.stp", self.FILES["top.stp"]),
                                       ("file", "b.stp", self.FILES["b.stp"])))
        assert paths(facts) == ["top/b"] and "sub.stp" in facts["warnings"][0]

    def test_a_file_on_the_servers_disk_is_not_read(self, daemon, tmp_path):
        (tmp_path / "a.stp").write_text(pin())
        problem = daemon.render(assembly_of_files("top", str(tmp_path / "a.stp"))).problem(422)
        assert "a.stp" in problem["detail"]

    def test_files_that_name_each_other_end(self, daemon):
        facts = daemon.store(zipped({"x.stp": assembly_of_files("x", "y.stp", "a.stp"),
                                     "y.stp": assembly_of_files("y", "x.stp"), "a.stp": pin()}))
        assert facts["parts"] == 1


@needs_module
class TestIges:
    def test_loose_faces_are_one_closed_part(self, daemon):
        facts = daemon.store(iges_cubes())
        assert (facts["format"], facts["parts"], facts["boundary_edges"]) == ("iges", 1, 0)
        assert facts["materials"] == ["#ff0000"] and not facts["warnings"]
        assert_bounds(facts["bounds"], (0, 0, 0), (25.4, 25.4, 25.4))

    def test_subfigures_are_identical_parts(self, daemon):
        facts = daemon.store(iges_cubes((0, 0, 0), (2, 0, 0)))
        assert paths(facts) == ["cube", "cube#2"] and facts["materials"] == ["#ff0000"]
        assert [part["item"] for part in facts["part_list"]] == [1, 1]
        assert_bounds(facts["part_list"][1]["bounds"], (50.8, 0, 0), (76.2, 25.4, 25.4))

    def test_each_instance_has_its_own_colour(self, daemon):
        file = iges_cubes((0, 0, 0), (2, 0, 0), (4, 0, 0), face_color=0, colors=(4, 3))
        row = daemon.pixels(file, UNLIT | {"camera.view": "front"})[32]
        plain, *colored = row[[9, 32, 55], :3].tolist()
        assert colored == [[0, 0, 255], [0, 255, 0]] and plain not in colored

    def test_an_instance_may_be_scaled(self, daemon):
        facts = daemon.store(iges_cubes((0, 0, 0), (2, 0, 0), scale=3.))
        assert_bounds(facts["part_list"][1]["bounds"], (50.8, 0, 0), (127, 76.2, 76.2))

    @pytest.mark.parametrize("name, encoding", [("Würfel 立方", "utf-8"), ("Кубик", "cp1251")])
    def test_names_are_decoded(self, daemon, name, encoding):
        file = iges_cubes((0, 0, 0), (2, 0, 0), name=name.encode(encoding).decode("latin-1"))
        facts = daemon.store(file.encode("latin-1"))
        assert paths(facts)[0] == name and bool(facts["warnings"]) == (encoding != "utf-8")

    def test_a_bad_face_costs_only_itself(self, daemon):
        facts = daemon.store(iges_cubes(broken=True))
        assert facts["triangles"] >= 12 and "missing" in facts["warnings"][0]

    @pytest.mark.parametrize("header, is_y_up", [(",10HSolidWorks,,", False),
                                                 (",,10HSolidWorks,", True)])
    def test_up_is_the_exporters(self, daemon, header, is_y_up):
        query = UNLIT | {"camera.view": "front", "output.background": "transparent"}
        alpha = daemon.pixels(iges_cubes((0, 0, 0), (0, 2, 0), header=header), query)[..., 3] > 127
        assert (alpha.any(1).sum() > 1.5 * alpha.any(0).sum()) == is_y_up


class TestUntidyFiles:
    def test_gzip_zip_and_lost_line_breaks(self, daemon):
        expected = daemon.render(pin(), UNLIT).expect(200).body
        for file in (gzip.compress(pin().encode()), pin().replace("\n", ""),
                     zipped({"README.txt": "A pin.", "pin.STEP": pin()})):
            assert daemon.render(file, UNLIT).body == expected

    def test_a_zip_with_a_mesh_as_well_gives_the_mesh(self, daemon):
        facts = daemon.store(zipped({"pin.step": pin(), "pin.stl": text_stl()}))
        assert facts["format"] == "stl" and not facts["warnings"]

    def test_a_face_that_cannot_be_built_is_counted(self, daemon):
        facts = daemon.store(re.sub(r"=PLANE\('',#\d+\)", "=PLANE('',$)", pin(), count=1))
        assert any(warning.startswith("1 face") for warning in facts["warnings"])

    @pytest.mark.parametrize("file, status, cause", [
        (pin()[:2000], 422, "truncated"),
        (Step().text(), 422, "no faces"),
        (pin().replace("CLOSED_SHELL(", "CLOSED_SHELL((( "), 422, "damaged"),
        (" " * 72 + "S      1\n", 422, "IGES.*truncated")],
        ids=["cut short", "empty", "garbled", "IGES cut short"])
    def test_a_refusal_names_its_cause(self, daemon, file, status, cause):
        assert re.search(cause, daemon.render(file).problem(status)["detail"])


def descendants(pid):
    children = [int(child) for task in Path(f"/proc/{pid}/task").iterdir()
                for child in (task / "children").read_text().split()]
    return children + [each for child in children for each in descendants(child)]


def has_opencascade(pid):
    return "libTKernel" in Path(f"/proc/{pid}/maps").read_text()


def converting_child(pid):
    """The spawner's child, once it has had a few ticks of work."""
    try:
        return next((child for child in descendants(pid)[1:]
                     if int(Path(f"/proc/{child}/stat").read_text().split()[13]) > 3), None)
    except (FileNotFoundError, ProcessLookupError):
        return None  # one has just ended


class TestTime:
    @needs_module
    def test_only_the_child_loads_opencascade(self, daemon):
        daemon.store(iges_cubes(name="loaded"))
        spawner = descendants(daemon.process.pid)[0]
        assert not has_opencascade(daemon.process.pid) and not has_opencascade(spawner)

    def test_a_render_that_runs_out_of_time_says_to_store_first(self, start_daemon):
        daemon = start_daemon("--timeout", 0.5)
        endless = {"model.tessellation.segments": 4096}
        detail = daemon.render(pin_board(100), endless).problem(504)["detail"]
        assert "Store it first" in detail and "/v1/models" in detail

    def test_storing_has_a_timeout_of_its_own(self, start_daemon):
        assert start_daemon("--timeout", 0.001).store(pin())["parts"] == 1
        reply = start_daemon("--store-timeout", 0.001).post("/v1/models", pin())
        assert "--store-timeout" in reply.problem(504)["detail"]

    @pytest.mark.slow
    def test_the_command_line_reports_progress_from_a_confined_child(self, tmp_path):
        (tmp_path / "board.step").write_text(pin_board(200))
        with subprocess.Popen([BINARY, "render", "board.step", "output.format=csv",
                               "model.tessellation.segments=256"], cwd=tmp_path,
                              env=environment(), stderr=subprocess.PIPE, text=True) as process:
            child = wait_until(lambda: converting_child(process.pid), "the conversion")
            status = Path(f"/proc/{child}/status")
            wait_until(lambda: "Seccomp:\t2" in status.read_text(), "the filter")
            assert not has_opencascade(child)
            assert all("Seccomp:\t2" in (thread / "status").read_text()
                       for thread in Path(f"/proc/{child}/task").iterdir())
            os.kill(child, signal.SIGSTOP)
            line = process.stderr.readline()
            os.kill(child, signal.SIGCONT)
            assert process.wait(PATIENCE) == 0
        assert re.fullmatch(r"inkpot: board.step: converting, \d+%\n", line)
        assert run("render", tmp_path / "board.step", "-o", "-", "--timeout", 0.01).returncode


def expected_rows():
    folder = os.environ.get("INKPOT_TEST_MODELS")
    if not folder:
        return [pytest.param(None, marks=pytest.mark.skip(reason="INKPOT_TEST_MODELS is not set"))]
    with open(Path(folder) / "cad/EXPECTED.tsv") as table:
        return [pytest.param(row, id=Path(row["file"]).name,
                             marks=[pytest.mark.slow] * (int(row["faces"] or 0) not in (0, 160)))
                for row in csv.DictReader(table, delimiter="\t")]


@needs_module
@pytest.mark.parametrize("row", expected_rows())
def test_real_files(daemon, shared_models, row):
    reply = daemon.post("/v1/models", shared_models / "cad" / row["file"])
    if "other files" in row["note"]:
        assert "TAIL.stp" in reply.problem(422)["detail"]
        return
    facts = reply.expect(201).json()
    assert all("no geometry" in warning for warning in facts["warnings"])
    if "tessellated" in row["note"]:
        assert facts["parts"] == 1 and facts["triangles"] > 1000
        return
    assert facts["parts"] >= max(int(row["solids"]), 1) and len(set(paths(facts))) == facts["parts"]
    assert len(facts["materials"]) == int(row["colours"])
    size = np.subtract(facts["bounds"]["max"], facts["bounds"]["min"])
    np.testing.assert_allclose(size, np.array(row["bbox_mm"].split("x"), float), 1e-4, 0.02)
    assert int(row["solids"]) < int(row["parts"]) or facts["boundary_edges"] == 0
    picture = daemon.pixels({"model": facts["id"], "style": "lineart", "output": {"width": 256}})
    assert (picture[..., 0] < 128).sum() > 200
