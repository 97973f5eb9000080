"""Plans of assembly: puzzles whose order is known, a person's own steps, and real products."""

import json
import os
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hardware import TILT, block, cap_screw, gltf, ring, rod
from harness import multipart, run
from replay import Replay, tool

INSIDE_OUT = np.s_[:, ::-1]


def moved(triangles, x=0, y=0, z=0):
    return triangles + (x, y, z)


def blocks(*boxes):
    return np.concatenate([block(low, high) for low, high in boxes])


def plan(daemon, model, steps="auto", **job):
    """The reply to a manual of a glTF text, with z up, and its warnings."""
    job = {"manual": {"steps": steps, "cover": False, "inventory": False}, "camera": {"up": "z"},
           "output": "json"} | job
    reply = daemon.render(multipart(("job", job), ("model", "a.gltf", model))).expect(200)
    return reply.json(), reply.warnings


def order(reply):
    """By path, the number of the step that first adds it."""
    return {path: step["number"] for step in reversed(reply["steps"]) for path in step["moved"]}


def moves(reply):
    return [move for step in reply["steps"] for move in step["moves"]]


def legs(reply, path):
    move = next(move for move in moves(reply) if move["parts"] == [path])
    return np.round([leg["from"] for leg in move["legs"]], 3).tolist()


def outline(reply):
    return [(step["assembly"], step["count"], sorted(step["moved"])) for step in reply["steps"]]


# ---- puzzles ----

def joint():
    """Two discs and a washer under a screw, whose thread overlaps its nut."""
    return [("screw", moved(cap_screw(5, 16), z=9)), ("nut", ring(4.2, 8, -4, 0, 6)),
            ("washer", ring(5.3, 10, 8, 9)), ("upper", ring(5.4, 30, 4, 8)),
            ("lower", ring(5.4, 60, 0, 4))]


def can():
    """A cup with a core in it, and a lid with two inserts. The screws come from below."""
    cup = blocks(((-30, -10, 0), (30, 10, 2)), ((-30, -10, 2), (-8, 10, 8)),
                 ((8, -10, 2), (30, 10, 8)), ((-8, -10, 2), (8, -8, 8)), ((-8, 8, 2), (8, 10, 8)))
    screw = cap_screw(3, 12) * (1, -1, -1)
    return [("hardware", [(name, moved(shape, x)) for x in (-20, 20) for name, shape in
                          (("M3x12 screw", screw), ("M3 insert", ring(2.6, 4.6, 8, 12)))]),
            ("lid", block((-30, -10, 8), (30, 10, 14))), ("cup", cup),
            ("core", block((-5, -5, 2), (5, 5, 7)))]


@pytest.mark.parametrize("turn", [np.eye(3), TILT])
def test_a_joint_is_parts_then_washer_then_screw_then_nut(daemon, turn):
    reply, warnings = plan(daemon, gltf(*joint(), turn=turn))
    assert [move["parts"] for move in moves(reply)] == [
        ["lower"], ["upper"], ["washer"], ["screw"], ["nut"]]
    assert np.allclose(legs(reply, "screw"), [turn[2]], atol=2e-3)
    assert np.allclose(legs(reply, "nut"), [-turn[2]], atol=2e-3)
    assert not warnings


def test_inserts_go_into_the_lid_before_it_closes_the_cup(daemon):
    reply, _ = plan(daemon, gltf(*can()))
    steps = order(reply)
    lid = reply["steps"][steps["hardware/M3 insert"] - 1]
    assert set(lid["moved"]) | set(lid["onto"]) == {
        "lid", "hardware/M3 insert", "hardware/M3 insert#2"}
    assert reply["steps"][-1]["moved"] == ["hardware/M3x12 screw", "hardware/M3x12 screw#2"]
    assert not any(step["forced"] for step in reply["steps"])


def test_latches_that_lock_each_other_have_one_order(daemon):
    """The bar slides into a tunnel, a peg drops in behind it, and a cap covers that."""
    tunnel = blocks(((0, 0, 0), (60, 20, 4)), ((0, 0, 4), (60, 5, 14)), ((0, 15, 4), (60, 20, 14)),
                    ((0, 5, 4), (4, 15, 14)), ((4, 5, 10), (40, 15, 14)),
                    ((46, 5, 10), (60, 15, 14)))
    reply, warnings = plan(daemon, gltf(
        ("cap", block((36, 0, 14), (50, 20, 17))), ("peg", block((40, 5, 4), (46, 15, 14))),
        ("bar", block((4, 5, 4), (40, 15, 10))), ("tunnel", tunnel)))
    assert [move["parts"][0] for move in moves(reply)] == ["tunnel", "bar", "peg", "cap"]
    assert (legs(reply, "bar"), legs(reply, "peg")) == ([[1, 0, 0]], [[0, 0, 1]])
    assert not warnings


def bayonet():
    """A pocket that is closed at both ends, and open above only at the far one."""
    return [("track", blocks(((0, 0, 0), (44, 20, 4)), ((0, 0, 4), (44, 5, 14)),
                             ((0, 15, 4), (44, 20, 14)), ((0, 5, 4), (4, 15, 14)),
                             ((40, 5, 4), (44, 15, 14)), ((4, 5, 10), (29, 15, 14)))),
            ("slider", block((4, 5, 4), (14, 15, 10)))]


def test_a_way_in_may_have_two_legs(daemon):
    reply, warnings = plan(daemon, gltf(*bayonet()))
    assert legs(reply, "slider") == [[0, 0, 1], [1, 0, 0]] and not warnings
    assert 25 <= moves(reply)[1]["legs"][1]["distance"] * 1000 <= 26.01


def test_a_sealed_in_part_is_forced_and_named(daemon):
    case = np.concatenate([block((0, 0, 0), (20, 20, 20)), block((5,) * 3, (15,) * 3)[INSIDE_OUT]])
    reply, warnings = plan(daemon, gltf(("case", case), ("core", block((5, 5, 5), (12, 12, 12)))))
    assert reply["steps"][0]["forced"] and moves(reply)[1]["blocker"] == "case"
    assert warnings == ['In step 1, "core" has no free way in: "case" is in its way.']


def table():
    leg = [("post", rod(8, 4, 30)), ("foot", rod(14, 30, 33))]
    return [("top", block((-50, -30, 0), (50, 30, 4))),
            *[("leg", [(name, moved(shape, x, y)) for name, shape in leg])
              for x in (-40, 40) for y in (-20, 20)]]


def test_a_repeated_sub_assembly_is_built_once(daemon):
    reply, _ = plan(daemon, gltf(*table()), figure={"items": [{"parts": "leg", "whole": False}]})
    built, fitted = reply["steps"]
    assert (built["assembly"], built["count"], len(built["moved"])) == ("leg", 4, 8)
    assert fitted["assembly"] is None and set(fitted["moved"]) == {"top", *built["moved"]}


def test_spares_and_alternatives_are_set_apart_unless_a_step_adds_them(daemon):
    model = gltf(*can(), ("jig", block((60, 0, 0), (80, 9, 9))),
                 ("tall core", block((-5, -5, 2), (5, 5, 8))))
    reply, warnings = plan(daemon, model)
    assert {each["piece"]: (each["reason"], each["rival"]) for each in reply["apart"]} == {
        "jig": ("loose", None), "tall core": ("alternative", "core")}
    assert '"jig"' in warnings[0] and '"tall core"' in warnings[1]
    reply, _ = plan(daemon, model, ["cup", "tall core"])
    assert {each["piece"] for each in reply["apart"]} == {"jig", "core"}


def test_a_tower_has_as_many_steps_as_it_needs(daemon):
    tiers = [(f"tier {i}", block((i - 40, i - 40, i), (40 - i, 40 - i, i + 1))) for i in range(30)]
    steps = daemon.render(multipart(
        ("job", {"figure": {"steps": "auto"}, "output": {"format": "json", "width": 32}}),
        ("model", "a.gltf", gltf(*tiers)))).expect(200).json()["frames"]
    assert [len(frame["parts"]) for frame in steps] == list(range(1, 31))


def test_the_order_of_the_file_does_not_matter(daemon):
    parts = [*joint(), *[(f"{name} {i}", moved(shape, 20 * sign, 0, 4)) for i, sign in
                         enumerate((-1, 1)) for name, shape in [("stud", rod(4, 0, 9))]]]
    first = outline(plan(daemon, gltf(*parts))[0])
    for seed in range(3):
        assert outline(plan(daemon, gltf(*random.Random(seed).sample(parts, 7)))[0]) == first


@pytest.mark.slow
def test_too_many_pieces_are_refused(daemon):
    job = {"manual": True}
    chips = gltf(*[("chip", block((2 * i, 0, 0), (2 * i + 1, 1, 1))) for i in range(5001)])
    reply = daemon.render(multipart(("job", job), ("model", "a.gltf", chips)))
    assert "5000" in reply.problem(413)["detail"]


# ---- a person's own steps ----

@pytest.mark.parametrize("parts", [can(), table(), bayonet()])
def test_the_spelt_out_steps_give_the_same_plan(daemon, parts):
    reply, _ = plan(daemon, gltf(*parts))
    assert plan(daemon, gltf(*parts), reply["manual"]["steps"]) == (reply, [])


def test_an_order_that_cannot_be_built_names_the_step_and_the_part_in_the_way(daemon):
    reply, warnings = plan(daemon, gltf(*can()), ["cup", "lid", "core", "*"])
    assert [step["forced"] for step in reply["steps"]][:3] == [False, False, True]
    assert 'In step 3, "core" has no free way in: "lid" is in its way.' in warnings


def test_a_screw_before_what_it_fastens_is_warned_of(daemon):
    _, warnings = plan(daemon, gltf(*joint()), ["upper", "washer", "screw", "lower", "nut"])
    assert warnings == ['In step 3, "screw" comes before "lower", which it seems to fasten.']


def test_what_is_left_out_is_planned_in_where_it_can_go(daemon):
    given = ["cup", {"add": "lid", "note": "Close it."}, "knob"]
    reply, warnings = plan(daemon, gltf(*can()), given)
    steps = order(reply)
    assert steps["core"] < steps["lid"] < steps["hardware/M3x12 screw"]
    assert reply["manual"]["steps"][steps["lid"] - 1]["note"] == "Close it."
    assert any("Gone" in text and '"knob"' in text for text in warnings)
    assert any("planned in" in text and '"core"' in text for text in warnings)


def test_a_given_direction_is_kept_and_checked(daemon):
    def slide(way):
        reply, _ = plan(daemon, gltf(*bayonet()), ["track", {"add": "slider", "from": way}])
        return legs(reply, "slider"), reply["steps"][1]["forced"]
    assert slide(["+z", [2, 0, 0]]) == ([[0, 0, 1], [1, 0, 0]], False)
    assert slide("-y") == ([[0, -1, 0]], True)
    assert slide(["+x", "-z"]) == ([[1, 0, 0], [0, 0, -1]], True)


@pytest.mark.parametrize("steps, pointer", [
    (["cuppa"], "/manual/steps/0/add"),
    ([{"add": "cup", "from": "up"}], "/manual/steps/0/from"),
    ([{"assembly": "a", "add": "lid"}, "a", {"assembly": "a", "add": "core"}],
     "/manual/steps/2/assembly")])
def test_faulty_steps_are_refused(daemon, steps, pointer):
    job = {"manual": {"steps": steps}, "output": "json"}
    problem = daemon.render(multipart(("job", job), ("model", "a.gltf", gltf(*can())))).problem(422)
    assert problem["pointer"] == pointer


def test_a_plan_file_keeps_its_numbers_and_notes_through_a_revision(tmp_path):
    (tmp_path / "old.gltf").write_text(gltf(*can(), ("badge", block((0, 0, 14), (5, 5, 15)))))
    (tmp_path / "new.gltf").write_text(gltf(*can(), ("arm", block((0, 0, 14), (25, 4, 18)))))
    file = tmp_path / "plan.json"
    assert run("plan", tmp_path / "old.gltf", "camera.up=z", "-o", file).returncode == 0
    job = json.loads(file.read_text())
    assert file.read_text().count("\n") < len(job["manual"]["steps"] + job["figure"]["items"]) + 14
    job["manual"]["steps"][0]["note"] = "Start here."
    file.write_text(json.dumps(job))
    done = run("plan", tmp_path / "new.gltf", file, "-o", file)
    assert done.returncode == 0 and '"badge"' in done.stderr and '"arm"' in done.stderr
    revised = json.loads(file.read_text())
    old, new = ({rule["parts"]: rule["number"] for rule in each["figure"]["items"]}
                for each in (job, revised))
    assert new.pop("arm") == len(old) + 1 and old.pop("badge") and new == old
    assert revised["manual"]["steps"][0]["note"] == "Start here." and revised["camera"]


# ---- figures ----

def frames(daemon, figure, **job):
    job |= {"figure": figure, "output": {"format": "json", "width": 64}}
    model = gltf(*can(), scale=1)
    reply = daemon.render(multipart(("job", job), ("model", "a.gltf", model))).expect(200)
    return [{part["path"]: part["offset"] for part in frame["parts"]}
            for frame in reply.json()["frames"]]


def test_explode_overrules_the_ways_of_steps(daemon):
    steps = ["cup", ["core", "lid"], "*"]
    second = frames(daemon, {"steps": steps, "explode": {"move": {"lid": [0, 9, 0]}}})[1]
    assert second["lid"] == [0, 9, 0] and second["core"][2] > 6
    second = frames(daemon, {"steps": ["cup", "*"], "explode": {"rigid": "hardware"}})[1]
    assert second["hardware/M3 insert"] == second["hardware/M3x12 screw#2"]


def test_a_first_step_that_is_hidden_is_no_error(daemon):
    assert len(frames(daemon, {"steps": ["core", "cup", "*"], "hide": "core"})) == 2


def test_an_explosion_is_spread_for_the_camera(daemon):
    steep, level = (frames(daemon, {"explode": True}, camera={"up": "z", "elevation": angle})[0]
                    for angle in (60, 0))
    assert steep["lid"][2] - steep["cup"][2] > level["lid"][2] - level["cup"][2] > 0


# ---- real products, replayed with FCL ----

PRODUCTS = ["gearbox", "gltf/2CylinderEngine.glb", "assemblies/turtleneck.step",
            "assemblies/turtleneck-older.step", "assemblies/klicky-ng.step",
            "assemblies/live-idlers.step", "assemblies/planetary.step", "assemblies/z-endstop.step",
            "assemblies/display-14MB.zip", "cad/fusion-klickswipe.step",
            "cad/fusion-robot-arm.step", "cad/fusion-superfly-extruder.step", "cad/occt-as1.stp",
            "cad/solidworks-sonicator.step", "cad/solidworks-box-inch.step"]


def replay(model, folder, *keys):
    done = run("manual", model, "manual.cover=false", "manual.inventory=false", *keys, "-o",
               folder / "manual.json")
    assert done.returncode == 0, done.stderr
    return Replay(model, json.loads((folder / "manual.json").read_text()), folder), done.stderr


@pytest.mark.slow
def test_the_checker_sees_a_part_pass_through_a_lid_and_a_screw_come_early(tmp_path):
    (tmp_path / "can.gltf").write_text(gltf(*can()))
    checked, _ = replay(tmp_path / "can.gltf", tmp_path, 'manual.steps=["cup", "lid", "core", "*"]')
    assert [move["parts"] for _, move, _ in checked.collisions()] == [["core"]]
    (tmp_path / "joint.gltf").write_text(gltf(*joint()))
    checked, _ = replay(tmp_path / "joint.gltf", tmp_path, 'manual.steps=["upper", "screw", "*"]')
    assert checked.early_screws() == [("screw", "lower")]


@pytest.mark.slow
def test_real_products_can_be_built(shared_models, tmp_path):
    def check(name):
        folder = tmp_path / name.replace("/", "-")
        folder.mkdir()
        checked, warnings = replay(name if name == "gearbox" else shared_models / name, folder)
        return name, checked, warnings, checked.collisions()

    for name in "write_parts", "overlap":
        tool(name)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(check, PRODUCTS))
    count = blocked = 0
    for name, checked, warnings, collisions in results:
        assert not checked.miscounted() and not checked.early_screws(), name
        for step, _, what in collisions:
            # These pins lie deep in rockers that have no holes, and go deeper on the way.
            if "Engine" in name and "body_14" in what.split()[0]:
                continue
            assert step["forced"] and f"In step {step['number']}," in warnings, (name, what)
        # The engine's crankcase is one closed part, and its rods are closed round the crank.
        if "Engine" not in name:
            count += len(moves(checked.reply))
            blocked += len(collisions)
    assert blocked <= 0.02 * count
