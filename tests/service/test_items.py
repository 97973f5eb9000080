"""Items: what comes whole, what is the same, names, hardware, `figure.items`, CSV, and the list."""

import csv
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from hardware import TILT, ball, block, cap_screw, gltf, ring, rod, turned
from harness import run

PLATE = ("plate", block((-60, -40, -30), (60, 40, -26)))
CUBE = block((0, 0, 0), (10, 10, 10))
RED, BLUE = (1, 0, 0), (0, 0, 1)
LISTS = json.loads((Path(__file__).parent / "product_items.json").read_text())["products"]


def job(daemon, model, rules=None, output="json", **figure):
    figure = {"parts_list": True} | figure | ({"items": rules} if rules else {})
    return {"model": {"id": daemon.store(model)["id"]}, "figure": figure, "output": output}


def items(daemon, model, rules=None, **figure):
    return daemon.render(job(daemon, model, rules, **figure)).expect(200).json()["items"]


def counts(daemon, model, rules=None, **figure):
    return {item["name"]: item["quantity"] for item in items(daemon, model, rules, **figure)}


def in_a_row(*named):
    return [(name, solid + (20 * i, 0, 0), *rest) for i, (name, solid, *rest) in enumerate(named)]


def servo(name, x):
    parts = [("SV2_CASE_A", block((0, 0, 0), (30, 20, 12))),
             ("SV2_CASE_B", block((0, 0, 12), (30, 20, 20))),
             ("SV2_HORN", rod(14, 20, 23) + (10, 10, 0))]
    return (name, [(part, solid + (x, 0, 0)) for part, solid in parts])


def robot():
    screws = [(f"M3x8 ({i})", cap_screw(3, 8) + (15 * i, -20, 0)) for i in range(3)]
    arm = [("upper arm", block((0, 25, 0), (50, 30, 5))), ("hand", block((50, 25, 0), (60, 35, 9)))]
    return gltf(("Robot v7", [PLATE, servo("SV-200 v3", 0), servo("SV-200 v3 (1)", -40),
                              ("Hardware", screws), ("arm", arm)]))


HARDWARE = [
    (cap_screw(3, 8), "screw", "M3x8 socket head screw"),
    (cap_screw(5, 40), "screw", "M5x40 socket head screw"),
    (cap_screw(6.35, 19.05), "screw", "1/4 x 0.75 in socket head screw"),
    (turned((0, -10), (2, -10), (2, -2.2), (4, 0), (0, 0)), "screw", "M4x10 countersunk screw"),
    (turned((0, -25), (4, -25), (4, 0), (6.5, 0, 6), (6.5, 5.3, 6), (0, 5.3)), "screw",
     "M8x25 hex head screw"),
    (turned((0, 0), (2, 0), (2, 6), (1, 6, 6), (1, 4, 6), (0, 4)), "screw", "M4x6 set screw"),
    (ring(2.5, 5.5, 0, 2.4, 6), "nut", "M3 nut"),
    (ring(5, 8, 0, 4, 6), "nut", "M5 nut"),
    (ring(3, 5.5, 0, 1.8, 4), "nut", "M3 square nut"),
    (ring(3.2, 7, 0, 0.5), "washer", "3.2 x 7 x 0.5 mm washer"),
    (turned((1.5, 0), (2.5, 0), (2.5, 1.5), (2, 1.5), (2, 2.5), (2.5, 2.5), (2.5, 4), (1.5, 4)),
     "insert", "M3 x 5 x 4 mm insert"),
    (ring(8, 22, 0, 7), "bearing", "608 bearing"),
    (rod(6, 0, 3), "magnet", "6 x 3 mm magnet"),
    (rod(3, 0, 16), "pin", "3 x 16 mm pin"),
    (ring(10, 14, 0, 40), "part", "part"),
    (turned((0, 0), (15, 0), (15, 8), (2, 8), (2, 20), (0, 20)), "part", "part")]


@pytest.mark.parametrize("solid, kind, name", HARDWARE, ids=[row[2] for row in HARDWARE])
def test_nameless_hardware_is_known_by_its_shape(daemon, solid, kind, name):
    model = gltf(PLATE, ("", solid), ("", solid[::-1, ::-1] + (40, 0, 0)), turn=TILT)
    found, = (item for item in daemon.store(model)["items"] if item["name"] != "plate")
    assert (found["name"], found["kind"], found["quantity"]) == (name, kind, 2)


def test_a_name_is_a_hint_that_the_shape_must_bear_out(daemon):
    named = {"screen insert": (block((0, 0, 0), (18, 9, 2)), "part"),
             "screw cover": (block((0, 0, 0), (18, 9, 3)), "part"),
             "magnet holder": (ring(6, 9, 0, 4), "part"), "plunger": (rod(3, 0, 16), "part"),
             "bar magnet": (block((0, 0, 0), (10, 5, 2)), "magnet"),
             "dowel": (rod(4, 0, 16), "pin"), "heat-set insert": (ring(3, 5, 0, 4), "insert"),
             "91290A113": (cap_screw(3, 8), "screw")}
    model = gltf(*in_a_row(*[(name, solid) for name, (solid, _) in named.items()]))
    assert ({item["name"]: item["kind"] for item in items(daemon, model)}
            == {name: kind for name, (_, kind) in named.items()})


def test_screws_show_that_a_files_metres_are_millimetres(daemon):
    model = gltf(PLATE, *in_a_row(("", cap_screw(4, 12)), ("", cap_screw(4, 12))), scale=1)
    assert [item["size"] for item in items(daemon, model)] == ["120 x 80 x 4 mm", "M4x12"]


def test_a_screw_in_two_solids_is_one_but_its_nut_and_sleeve_are_not_in_it(daemon):
    solids = [rod(5.5, 0, 3), rod(3, -20, 0), ring(3, 5.5, -18, -15.6, 6), ring(3, 4.4, -14, 0)]
    bodies = [(f"Body{4 * i + k}", solid + (20 * i, 0, 0))
              for i in range(2) for k, solid in enumerate(solids)]
    assert sorted((item["kind"], item["size"], item["quantity"])
                  for item in items(daemon, gltf(*bodies))) == [
        ("nut", "M3", 2), ("part", "14 x 4.4 x 4.4 mm", 2), ("screw", "M3x20", 2)]


def test_bought_things_come_whole_and_folders_and_sub_assemblies_do_not(daemon):
    rows = items(daemon, robot())
    assert [(row["item"], row["name"], row["quantity"]) for row in rows] == [
        (1, "hand", 1), (2, "plate", 1), (3, "SV-200", 2), (4, "upper arm", 1), (5, "M3x8", 3)]
    assert rows[2]["pieces"] == ["Robot v7/SV-200 v3", "Robot v7/SV-200 v3 (1)"]


@pytest.mark.parametrize("base, unit, first, second", [
    ("plate", "Z motor", "stepper", "motor mount"), ("plate", "X carriage", "left", "right"),
    ("PRT-1001", "ASM-2001", "PRT-1002", "PRT-1003")])
def test_a_designers_sub_assembly_stays_open_whatever_it_is_called(daemon, base, unit, first,
                                                                   second):
    units = [(unit, [(first, CUBE + (x, 0, 0)), (second, block((x, 0, 10), (x + 10, 10, 13)))])
             for x in ((0, 30) if unit != "X carriage" else (0,))]
    assert set(counts(daemon, gltf((base, PLATE[1]), *units))) == {base, first, second}


def test_a_ball_bearing_and_a_board_need_no_names(daemon):
    balls = [("", ball(4) + (7.5 * np.cos(angle), 7.5 * np.sin(angle), 3.5))
             for angle in np.linspace(0, 2 * np.pi, 7, endpoint=False)]
    bearing = [("", ring(8, 11, 0, 7)), ("", ring(19, 22, 0, 7)), *balls]
    board = [("", block((20, 0, 0), (60, 30, 1.6)))] + [
        ("", block((22 + 6 * i, 5, 1.6), (25 + 6 * i, 7 + i / 2, 2.6))) for i in range(6)]
    joint = [("", cap_screw(3, 8) - (30, 0, 0)), ("", ring(3, 5.5, -7, -4.6, 6) - (30, 0, 0))]
    model = gltf(PLATE, ("Group1", bearing), ("Group2", board), ("Group3", joint), turn=TILT)
    assert counts(daemon, model) == {"plate": 1, "608 bearing": 1, "Group2": 1, "M3 nut": 1,
                                     "M3x8 socket head screw": 1}


def test_nameless_solids_of_a_product_are_one_unless_they_are_alternatives(daemon):
    knob = [("Body1", rod(20, 0, 8)), ("Body2", block((-9, -2, 8), (9, 2, 14)))]
    wheels = [(f"Body{i}", ring(5, 23 + i, 0, 7) + (40, 0, 0)) for i in range(2)]
    assert list(counts(daemon, gltf(PLATE, ("knob", knob), ("wheels", wheels)))) == [
        "knob", "plate", "wheels part (23 x 23 x 7 mm)", "wheels part (24 x 24 x 7 mm)"]


def test_a_whole_piece_moves_as_one_and_has_one_balloon(daemon):
    def servo_offsets(**explode):
        frame, = daemon.render(job(daemon, robot(), explode={"amount": 1} | explode,
                                   balloons="SV-200 v3*")).expect(200).json()["frames"]
        assert [balloon["item"] for balloon in frame["balloons"]] == [3]
        return {tuple(part["offset"]) for part in frame["parts"] if "v3/" in part["path"]}
    assert len(servo_offsets()) == 1
    assert len(servo_offsets(parts="*")) > 1


@pytest.mark.parametrize("names, expected", [
    (["foot", "foot (1)", "foot v3", "foot:2", "foot.001", "foot^Desk", "Foot 2"], {"foot": 7}),
    (["R 10k", "C 100n", "R 470", "R 220"], {"R 10k": 1, "C 100n": 1, "R 470": 1, "R 220": 1}),
    (["front foot", "rear foot"], {"foot": 2}),
    (["foot", "SOLID", "Body1"], {"foot": 3}),
    (["E3D V6", "SOT-23-5", "shim 0.025"], {"E3D V6": 1, "SOT-23-5": 1, "shim 0.025": 1})])
def test_copies_are_one_item_and_real_names_part_them(daemon, names, expected):
    assert counts(daemon, gltf(*in_a_row(*[(name, CUBE) for name in names]))) == expected


def test_items_of_one_name_are_told_apart(daemon):
    corner = np.array([(0, 0, 0), (9, 0, 0), (0, 6, 0), (0, 0, 3)])[
        np.array([(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)])]
    cover = [("cover", block((0, 20, 0), (30, 30, 1))), ("cover", block((0, 40, 0), (20, 50, 1)))]
    model = gltf(*in_a_row(("cap", CUBE, RED), ("cap", CUBE, BLUE), ("jaw", corner),
                           ("jaw(Mirror)", corner[:, ::-1] * (1, -1, 1)),
                           ("bolt", cap_screw(3, 8)), ("bolt", cap_screw(3, 12))), *cover)
    assert list(counts(daemon, model)) == [
        "cap (blue)", "cap (red)", "cover (20 x 10 x 1 mm)", "cover (30 x 10 x 1 mm)", "jaw",
        "jaw (mirrored)", "bolt (M3x8)", "bolt (M3x12)"]


def test_a_jobs_own_colours_part_its_models(daemon):
    model = [{"builtin": "cube", "name": "cap", "color": color,
              "transform": {"translate": [x, 0, 0]}}
             for x, color in [(0, "red"), (3, "blue"), (6, "red")]]
    assert [(item["name"], item["quantity"])
            for item in daemon.render({"model": model, "output": "json"}).json()["items"]] == [
        ("cap (red)", 2), ("cap (blue)", 1)]


def test_a_parents_name_stands_in_for_an_empty_or_a_stale_one(daemon):
    solids = [block((30 * i, 0, 0), (30 * i + 9, 9, 3 + i)) for i in range(3)]
    model = gltf(("Fuse holder", [("SOLID (3)", solids[0])]),
                 ("Elbow v4", [("shoulder", solids[1])]), ("Electronics", [("buzzer", solids[2])]))
    assert list(counts(daemon, model)) == ["buzzer", "Elbow", "Fuse holder"]


def test_numbers_do_not_follow_the_files_order_or_what_is_hidden(daemon):
    parts = in_a_row(("lid", CUBE), ("M3x8", cap_screw(3, 8)), ("base", CUBE * 1.5))

    def numbers(parts, **figure):
        return {item["name"]: item["item"] for item in items(daemon, gltf(*parts), **figure)}
    assert numbers(parts) == numbers(parts[::-1]) == {"base": 1, "lid": 2, "M3x8": 3}
    assert numbers(parts, hide="base") == {"lid": 2, "M3x8": 3}


def test_rules_overrule_every_guess(daemon):
    rules = [{"parts": "M3x8", "number": 1, "kind": "pin", "name": "Pivot"},
             {"parts": "arm", "whole": True, "number": 40},
             {"parts": "SV-200", "whole": False},
             {"parts": "SV2_CASE_*", "name": "Case half", "number": 3},
             {"name": "Glue", "quantity": 2}]
    assert [(item["item"], item["name"], item["quantity"], item["kind"], len(item["pieces"]))
            for item in items(daemon, robot(), rules)] == [
        (1, "Pivot", 3, "pin", 3), (2, "plate", 1, "part", 1), (3, "Case half", 4, "part", 4),
        (4, "SV2_HORN", 2, "part", 2), (5, "Glue", 2, "part", 0), (40, "arm", 1, "part", 1)]


def test_a_rule_that_does_not_say_so_makes_or_opens_a_piece_as_it_must(daemon):
    assert counts(daemon, robot(), [{"parts": "arm", "name": "Arm kit"}])["Arm kit"] == 1
    assert counts(daemon, robot(), [{"parts": "Hardware", "name": "Screw"}])["Screw"] == 3
    assert counts(daemon, robot(), [{"parts": "*HORN", "name": "Horn"}])["Horn"] == 2
    one_copy = counts(daemon, robot(), [{"parts": "M3x8 (1)", "name": "Thumb screw"}])
    assert (one_copy["Thumb screw"], one_copy["M3x8"]) == (1, 2)


@pytest.mark.parametrize("rules, pointer, words", [
    ([{"parts": "plate"}, {"parts": "hnad", "name": "x"}], "1/parts", '"hand"'),
    ([{"parts": "plate", "number": 2}, {"name": "Glue", "number": 2}], "1/number", "rule 0"),
    ([{"parts": ["plate", "hand"], "number": 2}], "0/number", "different items"),
    ([{"parts": "M3x8 (0)", "number": 1}, {"parts": "M3x8 (1)", "number": 2}], "1/number", "both"),
    ([{"parts": "arm", "whole": True}, {"parts": "hand", "name": "x"}], "1/parts", "whole"),
    ([{"parts": "plate", "quantity": 2}], "0", "quantity"),
    ([{"number": 2}], "0", "neither"),
    ([{"name": "Glue"}, {"name": "glue"}], "1/name", "of its own")])
def test_a_rule_that_cannot_hold_is_refused(daemon, rules, pointer, words):
    problem = daemon.render(job(daemon, robot(), rules)).problem(422)
    assert problem["pointer"].startswith("/figure/items/" + pointer)
    assert words in problem["detail"]


def test_a_backslash_makes_the_next_character_literal(daemon):
    names = ["M3*8", "M3x8", 'Washer 1/4"', "C:\\part"]
    model = gltf(*in_a_row(*[(name, CUBE) for name in names]))
    for selector, expected in [("M3*8", names[:2]), (r"M3\*8", names[:1]),
                               (r'Washer 1\/4"', names[2:3]), (r"C:\\part", names[3:]),
                               (r"C:\part", names[3:])]:
        assert sorted(counts(daemon, model, only=selector)) == expected
    request = job(daemon, gltf(PLATE, ("a,b", CUBE)), output="csv")
    assert b"plate" not in daemon.render(request, {"figure.only": r"a\,b"}).expect(200).body


def test_csv_keeps_names_as_text(daemon):
    names = {'=HYPERLINK("x")': "'=HYPERLINK(\"x\")", "@SUM(A1)": "'@SUM(A1)", "-2+3": "'-2+3",
             "007": "'007", "3-4": "'3-4", "608": "608", 'a, "b"\nc': 'a, "b"\nc', "Ось": "Ось"}
    rules = [{"name": name, "number": 10 + i} for i, name in enumerate(names)]
    reply = daemon.render(job(daemon, robot(), rules, "csv", only="Hardware")).expect(200)
    assert reply.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert reply.body.startswith("\ufeffitem,name,quantity,kind,size,part_number\r\n".encode())
    rows = list(csv.reader(io.StringIO(reply.body.decode("utf-8-sig"), newline="")))
    assert rows[1] == ["5", "M3x8", "3", "screw", "M3x8", ""]
    assert [row[1] for row in rows[2:]] == list(names.values())


def test_the_command_line_writes_csv_and_shows_the_items(tmp_path):
    model = tmp_path / "robot.gltf"
    model.write_text(robot())
    run("render", model, "-o", tmp_path / "parts.csv")
    assert (tmp_path / "parts.csv").read_text().splitlines()[::3] == [
        "item,name,quantity,kind,size,part_number", "3,SV-200,2,part,30 x 23 x 20 mm,"]
    assert ["5", "3", "screw", "M3x8", "M3x8"] in [
        line.split() for line in run("info", model).stdout.decode().splitlines()]


def list_texts(daemon, rules, **output):
    request = job(daemon, gltf(PLATE), rules, {"format": "svg"} | output)
    reply = daemon.render(request).expect(200)
    layer, = (group for group in ElementTree.fromstring(reply.body).iter()
              if group.get("class") == "parts-list")
    return reply, [text for text in layer.iter() if text.tag.endswith("}text")]


def test_a_long_list_wraps_and_takes_columns_at_one_text_size(daemon):
    def size(texts):
        only, = {text.get("font-size") for text in texts}
        return float(only)
    long_name = "a_very_long_name_that_has_no_spaces_" * 4 + "W" * 40
    reply, texts = list_texts(daemon, [{"name": long_name}] + [{"name": f"Spare {i}"}
                                                               for i in range(50)])
    assert not reply.warnings and size(texts) == size(list_texts(daemon, None)[1])
    assert [text.text for text in texts].count("Item") > 1
    assert long_name in "".join(text.text for text in texts)


def test_a_list_with_no_room_stays_legible_and_warns(daemon):
    reply, texts = list_texts(daemon, [{"name": f"Spare {i}"} for i in range(300)], width=400)
    assert min(float(text.get("font-size")) for text in texts) >= 9
    assert "of its 301 items" in reply.warnings[0]


@pytest.mark.parametrize("camera", [{"zoom": 6}, {"focus": "cube"}, {"pan": [0.4, -0.4]}])
def test_the_list_is_never_over_the_model(daemon, camera):
    model = gltf((*PLATE, RED), ("cube", CUBE - (5, 5, 26), RED))
    request = job(daemon, model, output={"width": 400, "background": "white"})
    style = {"preset": "flat", "lines": {"method": "none"}}
    pixels = daemon.pixels(request | {"camera": camera, "style": style})[..., :3].astype(int)
    is_model = pixels[..., 0] > pixels[..., 1] + 40
    ys, xs = np.nonzero((pixels.max(axis=-1) < 150) & (np.ptp(pixels, axis=-1) < 30))
    assert is_model.any() and len(xs) > 50
    assert not is_model[ys.min():ys.max(), xs.min():xs.max()].any()


@pytest.mark.slow
@pytest.mark.parametrize("path", LISTS)
def test_real_products_have_their_model_labelled_lists(daemon, shared_models, path):
    facts = daemon.store((shared_models / path).read_bytes())
    assert sorted(f'{item["quantity"]} {item["kind"]} {item["name"]}'
                  for item in facts["items"]) == sorted(LISTS[path])
