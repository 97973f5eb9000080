"""STEP's product tree: placements, names, colours, what is hidden, and faults."""

import json
import os
import re

import numpy as np
import pytest

from harness import multipart
from model_files import zipped
from step_files import Step, assembly_of_files, pin, pin_board
from test_cad import UNLIT, assert_bounds, paths

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


def row(step, part, count=3, name="row", along=(10, 0, 0)):
    return step.assembly(name, *[(part, np.multiply(along, i)) for i in range(count)])


def selected(daemon, facts, selector):
    """The paths of the parts that `figure.only` leaves."""
    job = {"model": facts["id"], "figure": {"only": selector}, "output": {"format": "json"}}
    return [part["path"] for part in daemon.render(job).expect(200).json()["frames"][0]["parts"]]


def colors_from(daemon, step, view, columns):
    pixels = daemon.pixels(step.text(), UNLIT | {"camera.view": view})
    return [tuple(pixel) for pixel in pixels[32, columns, :3].tolist()]


class TestPlacements:
    @pytest.mark.parametrize("swapped", [False, True])
    def test_a_relationship_may_name_either_shape_first(self, daemon, swapped):
        step = Step()
        step.assembly("top", (step.product("pin", step.cylinder(1, 2)), (10, 20, 30)),
                      swapped=swapped)
        assert_bounds(daemon.store(step.text())["bounds"], (9, 19, 30), (11, 21, 32))

    def test_a_frame_turns_its_part(self, daemon):
        step = Step()
        frame = step.frame((10, 0, 0), axis=(0, 1, 0))
        step.place(step.product("top", frame), step.product("pin", step.cylinder(1, 5)), frame)
        assert_bounds(daemon.store(step.text())["bounds"], (9, 0, -1), (11, 5, 1))

    def test_each_representation_has_its_own_unit(self, daemon):
        step = Step(inches=True)
        metres = step.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.))")
        space = step.add(f"(GLOBAL_UNIT_ASSIGNED_CONTEXT(({metres})) "
                         "REPRESENTATION_CONTEXT('',''))")
        step.assembly("top", (step.product("pin", step.cylinder(0.001, 0.002), space=space),
                              (1, 0, 0)))
        assert_bounds(daemon.store(step.text())["bounds"], (24.4, -1, 0), (26.4, 1, 2))

    def test_mapped_items_place_a_product_once_each(self, daemon):
        step = Step()
        part = step.product("pin", step.cylinder(1, 2))
        top = step.product("top", *[step.mapped(step.shapes[part], (0, 0, z)) for z in (5, 10)])
        for _ in range(2):
            step.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{top},{part},$)")
        facts = daemon.store(step.text())
        assert paths(facts) == ["top/pin", "top/pin#2"] and facts["bodies"] == 1
        assert_bounds(facts["bounds"], (-1, -1, 5), (1, 1, 12))
        assert selected(daemon, facts, "top/top#2") == ["top/pin#2"]

    def test_an_operator_scales_and_mirrors(self, daemon):
        step = Step()
        axes = [step.triple("DIRECTION", axis) for axis in ((1, 0, 0), (0, 1, 0), (0, 0, -1))]
        operator = step.add(f"CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{axes[0]},{axes[1]},"
                            f"{step.triple('CARTESIAN_POINT', (10, 0, 0))},2.,{axes[2]})")
        source = step.add(f"REPRESENTATION_MAP({step.origin},{step.shape(step.cylinder(1, 2))})")
        step.product("top", step.add(f"MAPPED_ITEM('',{source},{operator})"))
        assert_bounds(daemon.store(step.text())["bounds"], (8, -2, -4), (12, 2, 0))

    def test_a_shape_needs_no_product(self, daemon):
        step = Step()
        step.shape(step.cylinder(1, 2))
        assert_bounds(daemon.store(step.text())["bounds"], (-1, -1, 0), (1, 1, 2))


def test_the_model_is_the_same_on_any_number_of_cores(start_daemon):
    alone = start_daemon(wrapper=("taskset", "-c", str(min(os.sched_getaffinity(0)))))
    assert alone.store(pin_board(40)) == start_daemon().store(pin_board(40))


class TestSolids:
    def test_several_solids_are_a_sub_assembly_under_the_products_path(self, daemon):
        step = Step()
        single = step.product("case", step.cylinder(1, 1))
        several = step.product("case", step.cylinder(2, 1, name="tray"),
                               step.cylinder(3, 1, name="lid"), step.cylinder(4, 1))
        step.assembly("top", (single, (0, 0, 0)), (several, (0, 0, 5)), (single, (0, 0, 9)))
        facts = daemon.store(step.text())
        inner = ["top/case#2/tray", "top/case#2/lid", "top/case#2/case"]
        assert paths(facts) == ["top/case", *inner, "top/case#3"]
        assert selected(daemon, facts, "top/case#2") == inner

    def test_a_products_shapes_are_also_known_by_its_name(self, daemon):
        step = Step()
        case = step.product("case", step.cylinder(2, 1, name="tray"))
        step.relate(case, step.shape(step.cylinder(1, 2, name="lid"),
                                     step.cylinder(3, 3, name="pin")))
        facts = daemon.store(step.text())
        assert paths(facts) == ["case/tray", "case/lid", "case/pin"]
        assert selected(daemon, facts, "case/case") == ["case/tray"]
        assert selected(daemon, facts, "case/case#2") == ["case/lid", "case/pin"]

    def test_an_assemblys_own_solid_has_its_name(self, daemon):
        step = Step()
        step.assembly("top", (step.product("pin", step.cylinder(1, 2)), (5, 0, 0)),
                      items=[step.cylinder(2, 1, name="Body1")])
        assert paths(daemon.store(step.text())) == ["top/pin", "top/top"]

    def test_facts_that_a_release_stored_are_found_afresh(self, start_daemon, tmp_path):
        step = Step()
        step.product("case", step.cylinder(2, 1, name="tray"), step.cylinder(1, 2, name="lid"))
        daemon = start_daemon("--data-dir", tmp_path / "data")
        facts = daemon.store(step.text())
        old = {key: facts[key] for key in facts if key != "lines" and "bodies" not in key}
        [kept] = tmp_path.glob("data/models-v1/*/facts.json")
        kept.write_text(json.dumps(old | {"parts": 1}, indent=2))
        assert daemon.get(f"/v1/models/{facts['id']}").json() == facts and facts["parts"] == 2

    def test_a_part_number_is_kept_unless_it_repeats_the_name(self, daemon):
        step = Step()
        step.assembly("top", (step.product("axle", step.cylinder(1, 2), number="A-17"), (0, 0, 0)),
                      (step.product("wheel", step.cylinder(5, 1)), (0, 0, 5)))
        rows = daemon.render(step.text(), {"output.format": "csv"}).expect(200).body.decode()
        assert {line.split(",")[1]: line.split(",")[-1] for line in rows.splitlines()[1:]} == {
            "axle": "A-17", "wheel": ""}


class TestColours:
    COLUMNS = [8, 32, 56]

    @pytest.mark.parametrize("writer", [Step.paint_use, Step.paint_chain])
    def test_an_instance_overrules_its_solid_but_not_a_face(self, daemon, writer):
        step = Step()
        solid = step.cylinder(3, 6)
        step.paint(solid, RED)
        step.paint(step.top, BLUE)
        row(step, step.product("pin", solid))
        writer(step, solid, GREEN, 1)
        assert colors_from(daemon, step, "front", self.COLUMNS) == [RED, GREEN, RED]
        assert colors_from(daemon, step, "top", self.COLUMNS) == [BLUE] * 3

    def test_a_chain_of_uses_picks_one_instance(self, daemon):
        step = Step()
        solid = step.cylinder(3, 6)
        step.paint(solid, RED)
        part = step.product("pin", solid)
        row(step, step.assembly("unit", (part, (0, 0, 0))))
        step.paint_chain(step.shapes[part], GREEN, 3, 0)
        assert colors_from(daemon, step, "front", self.COLUMNS) == [RED, RED, GREEN]

    def test_transparency(self, daemon):
        step = Step()
        solid = step.cylinder(3, 6)
        step.paint(solid, RED, transparency=0.75)
        step.product("pin", solid)
        query = UNLIT | {"camera.view": "top", "output.background": "transparent"}
        alpha = daemon.pixels(step.text(), query)[32, 32, 3] / 255
        assert 0.24 < alpha < 1 - 0.75 ** 2 + 0.01  # through one face or both


class TestHidden:
    @pytest.mark.parametrize("hide", [
        lambda step, solid, part: step.hide(step.paint(solid, RED)),
        lambda step, solid, part: step.hide(step.layer(solid)),
        lambda step, solid, part: step.hide(step.layer(step.paint(solid, RED))),
        lambda step, solid, part: step.hide(step.shapes[part]),
        lambda step, solid, part: step.hide(step.layer(step.shapes[part])),
        lambda step, solid, part: step.hide(step.paint_use(solid, RED, 0)),
        lambda step, solid, part: step.hide(step.paint_chain(step.shapes[part], RED, 0))],
        ids=["body", "layer", "layer of styles", "product", "layer of shapes", "use", "chain"])
    def test_it_is_left_out(self, daemon, hide):
        step = Step()
        solid = step.cylinder(50, 50)
        stock, block = step.product("stock", solid), step.product("block", step.cylinder(1, 2))
        step.assembly("top", (stock, (0, 0, 0)), (block, (0, 0, 0)))
        hide(step, solid, stock)
        facts = daemon.store(step.text())
        assert paths(facts) == ["top/block"] and not facts["warnings"] and facts["bodies"] == 1
        assert_bounds(facts["bounds"], (-1, -1, 0), (1, 1, 2))

    def test_the_other_instances_keep_their_paths(self, daemon):
        step = Step()
        part = step.product("pin", step.cylinder(1, 2))
        row(step, row(step, part, 2), 2, "top", (0, 10, 0))
        step.hide(step.paint_chain(step.shapes[part], RED, 3, 0))
        assert paths(daemon.store(step.text())) == ["top/row/pin", "top/row/pin#2",
                                                    "top/row#2/pin#2"]

    def test_a_solid_keeps_a_face_that_is_on_a_hidden_layer(self, daemon):
        step = Step()
        step.product("pin", step.cylinder(1, 2))
        step.hide(step.layer(step.top))
        assert daemon.store(step.text())["boundary_edges"] == 0

    def test_if_all_is_hidden_all_is_drawn(self, daemon):
        step = Step()
        step.hide(step.shapes[step.product("pin", step.cylinder(1, 2))])
        facts = daemon.store(step.text())
        assert paths(facts) == ["pin"] and "hidden" in facts["warnings"][0]


class TestNames:
    @pytest.mark.parametrize("written, name", [
        (r"\X2\30CD30B8\X0\ M3", "ネジ M3"), (r"Geh\X\E4use", "Gehäuse"), (r"Geh\S\duse", "Gehäuse"),
        (r"\PE\\S\1\S\^\S\[\S\b", "Болт"), (r"\X4\0001F529\X0\\X2\D83DDD29\X0\ ", "🔩🔩"),
        ("Gehäuse 底板", "Gehäuse 底板"), ("it''s <b>", "it's <b>"), ("long\r\nname", "longname"),
        (r"a\\b\c", r"a\b\c")])
    def test_escapes_and_utf8_are_no_guess(self, daemon, written, name):
        facts = daemon.store(pin(written).encode())
        assert facts["part_list"][0]["name"] == name and not facts["warnings"]

    @pytest.mark.parametrize("encoding, title, names", [
        ("cp1252", "Windows-1252", ["Gehäuse", "Größe", "Écrou à créneaux", "Ø5 45°"]),
        ("cp1251", "Windows-1251", ["Болт М6", "КОРПУС", "гайка", "Шайба", "Вал"]),
        ("gbk", "GBK", ["底板", "销钉", "垫块", "螺母M3", "外壳", "轴"]),
        ("shift_jis", "Shift-JIS", ["ネジ", "底板", "ソケット", "表示板", "ﾎﾞﾙﾄ"])])
    def test_a_legacy_encoding_is_guessed_even_from_one_name(self, daemon, encoding, title, names):
        for name in names:
            facts = daemon.store(pin(name).encode(encoding))
            assert paths(facts) == [name] and title in facts["warnings"][0]

    @pytest.mark.parametrize("written, encoding, file", [
        (r"Geh\X2\00E4\X0\use.step", "ascii", "Gehäuse.step"), ("it''s.stp", "ascii", "it's.stp"),
        (r"Geh\X\E4use.step", "ascii", "Gehäuse.step"), ("底板.stp", "gbk", "底板.stp")])
    def test_the_names_of_other_files_are_decoded(self, start_daemon, tmp_path, written,
                                                  encoding, file):
        files = {"top.stp": assembly_of_files("top", written).encode(encoding),
                 file: (pin() + " " * 9999).encode()}
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        daemon = start_daemon("--library", tmp_path)
        form = multipart(("model", "top.stp", files["top.stp"]), ("file", file, files[file]))
        assert paths(daemon.store(zipped(files))) == paths(daemon.store(form)) == ["top/pin"]
        daemon.render({"model": "top.stp"}, UNLIT).expect(200)


class TestFaults:
    @staticmethod
    def pair():
        step = Step()
        step.assembly("top", (step.product("sound", step.cylinder(1, 2)), (0, 0, 0)),
                      (step.product("faulty", step.cylinder(2, 2)), (9, 0, 0)))
        return step

    @pytest.mark.parametrize("kind, spoilt, left", [
        ("PLANE(", "", 2), ("PLANE(", "PLANE('',#999999)", 2), ("MANIFOLD", "", 1),
        ("EDGE_LOOP", "EDGE_LOOP('unclosed", 2), ("CLOSED_SHELL", "CLOSED_SHELL(((", 1),
        ("PRODUCT('faulty", "", 2),
        ("ITEM_DEFINED", "ITEM_DEFINED_TRANSFORMATION('','',$,1.)", 2)])
    def test_an_entity_costs_only_what_needs_it(self, daemon, kind, spoilt, left):
        step = self.pair()
        last = max(i for i, entity in enumerate(step.entities) if entity.startswith(kind))
        step.entities[last] = spoilt
        facts = daemon.store(re.sub(r"#\d+=;\n", "", step.text()))
        assert facts["parts"] == left and facts["warnings"]
        assert_bounds(facts["part_list"][0]["bounds"], (-1, -1, 0), (1, 1, 2))

    def test_a_product_with_no_geometry_is_named(self, daemon):
        step = Step()
        step.assembly("top", (step.product("pin", step.cylinder(1, 2)), (0, 0, 0)),
                      (step.product("glue"), (0, 0, 0)))
        assert daemon.store(step.text())["warnings"] == ["1 product has no geometry: glue"]

    def test_a_loop_is_refused(self, daemon):
        step = Step()
        inner = step.product("inner", step.cylinder(1, 2))
        step.place(inner, step.assembly("outer", (inner, (0, 0, 0))), step.origin)
        assert "loop" in daemon.render(step.text()).problem(422)["detail"]

    @pytest.mark.parametrize("levels, each, wire, status, cause", [
        (300, 1, False, 422, "too deep"), (100, 2, False, 413, "--max-triangles"),
        (100, 2, True, 413, "parts")])
    def test_absurd_trees_are_refused(self, daemon, levels, each, wire, status, cause):
        step = Step()
        body = step.wire((0, 0, 0), (1, 1, 1)) if wire else step.cylinder(1, 1)
        level = step.product("pin", body)
        for _ in range(levels):
            level = row(step, level, each)
        assert cause in daemon.render(step.text()).problem(status)["detail"]
