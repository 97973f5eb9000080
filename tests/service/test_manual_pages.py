"""A manual's pages: the book, each step's picture and box, and what a step's own keys change."""

import functools
import json
import subprocess

import numpy as np
import pytest

from book import (across, direction, is_clear, items_added, layout_faults, page_text, texts, turns,
                  union, views)
from hardware import block, cap_screw, gltf, ring

PRODUCTS = ["assemblies/display-14MB.zip", "assemblies/klicky-ng.step",
            "assemblies/live-idlers.step", "assemblies/planetary.step",
            "assemblies/turtleneck.step", "assemblies/z-endstop.step",
            "cad/fusion-klickswipe.step", "cad/fusion-robot-arm.step",
            "cad/fusion-superfly-extruder.step", "cad/solidworks-sonicator.step",
            "gltf/2CylinderEngine.glb"]
CORNERS = [(x, y, 0) for x in (-130, 130) for y in (-80, 80)]


def table():
    """A large plate, with a small screw in a boss at each corner and a foot underneath."""
    return gltf(("Table", [
        ("plate", block((-150, -100, -22), (150, 100, -12))),
        *[("boss", ring(3, 24, -12, 0) + at) for at in CORNERS],
        *[("M3x8", cap_screw(3, 8) + at) for at in CORNERS],
        ("foot", block((-20, -20, -42), (20, 20, -22)))]))


STEPS = [{"add": "plate"}, {"add": "boss*"}, {"add": "M3x8*"}, {"add": "foot"}]


@pytest.fixture(scope="module")
def manual(daemon):
    """manual(format, changes={step's index: keys}, ...) is the reply for the table."""
    model = {"id": daemon.store(table())["id"]}

    @functools.cache
    def send(job):
        return daemon.render(json.loads(job)).expect(200)

    def reply(kind="json", changes=None, output=None, **keys):
        steps = [step | (changes or {}).get(i, {}) for i, step in enumerate(STEPS)]
        return send(json.dumps({"model": model, "camera": {"up": [0, 0, 1]},
                                "manual": {"steps": steps} | keys,
                                "output": {"format": kind} | (output or {})}))
    return reply


def part(view, name):
    return next(part for part in view["parts"] if part["path"].endswith("/" + name))


def test_the_book_has_a_cover_an_inventory_steps_and_a_result(manual, tmp_path):
    book, pages = manual().json(), texts(manual("pdf").body, tmp_path)
    assert [[view["role"] for view in page["views"] if view["role"] not in ("item", "inset")]
            for page in book["pages"]] == [["cover"], [], ["step"] * 2, ["step"] * 2, ["result"]]
    assert page_text(pages[0]).startswith("Table")
    assert all(name in page_text(pages[1]) for name in ("plate", "boss", "M3x8", "foot", "4×"))
    assert all(f"{i + 1} / 5" in page_text(pages[i]) for i in range(1, 5))
    assert not list(layout_faults(book, pages))


def test_the_cover_and_the_inventory_can_be_left_out(manual):
    book = manual(cover=False, inventory=False).json()
    assert not views(book, "cover") and book["pages"][0]["views"][0]["step"] == 1


def test_bookmarks_lead_to_each_step(manual, tmp_path):
    (tmp_path / "book.pdf").write_bytes(manual("pdf").body)
    marks = json.loads(subprocess.check_output(
        ["qpdf", "--json", "--json-key=outlines", tmp_path / "book.pdf"]))["outlines"]
    assert [(mark["title"], mark["destpageposfrom1"]) for mark in marks] == [
        ("Table", 1), ("Parts", 2), ("Actual size", 2), ("Assembly", 3), ("Finished", 5)]
    assert [(mark["title"], mark["destpageposfrom1"]) for mark in marks[3]["kids"]] == [
        ("Step 1: plate", 3), ("Step 2: boss", 3), ("Step 3: M3x8", 4), ("Step 4: foot", 4)]


def test_a_screw_is_also_drawn_at_its_true_size(manual):
    """An M3x8 cap screw is 11 mm long, with a head 5.5 mm across."""
    box = manual().json()["pages"][1]["views"][-1]["parts"][0]["box"]
    assert [box[2] - box[0], box[3] - box[1]] == pytest.approx([11, 5.5], abs=0.3)


@pytest.mark.parametrize("page, size, count", [("letter", (215.9, 279.4), 4),
                                               ("A4-landscape", (297, 210), 1)])
def test_steps_share_a_page_of_any_shape(manual, tmp_path, page, size, count):
    book = manual(output={"page": page}, per_page=count).json()
    pages = texts(manual("pdf", output={"page": page}, per_page=count).body, tmp_path)
    assert {(page["width"], page["height"]) for page in book["pages"]} == {size}
    assert max(sum(view["role"] == "step" for view in page["views"])
               for page in book["pages"]) == count
    assert not list(layout_faults(book, pages))
    assert all(is_clear(seen) for _, _, seen in items_added(book))


def test_new_pieces_are_backed_off_along_their_way_in(manual):
    view = views(manual().json(), "step", step=3)[0]
    offset = part(view, "M3x8")["offset"]
    assert offset[:2] == pytest.approx([0, 0], abs=1e-6) and offset[2] > 0.008
    assert part(view, "boss")["offset"] == [0, 0, 0]


def test_small_screws_get_an_inset_unless_the_step_says_no(manual):
    book = manual().json()
    main, inset = views(book, "step", step=3)[0], views(book, "inset", step=3)[0]
    sizes = [max(across(part["box"]) for part in view["parts"]
                 if "M3x8" in part["path"] and part["box"]) for view in (main, inset)]
    assert sizes[0] < 9 <= sizes[1] and len(views(book, "inset")) == 1
    assert not views(manual(changes={2: {"inset": False}}).json(), "inset")


def test_a_step_chooses_what_to_enlarge(manual):
    inset, = views(manual(changes={1: {"inset": "boss"}}).json(), "inset", step=2)
    assert sum("boss" in part["path"] and part["visible"] == 1 for part in inset["parts"]) == 1


def test_work_underneath_is_seen_from_below_with_a_mark(manual, tmp_path):
    book = manual().json()
    heights = [direction(view["camera"])[2] for view in views(book, "step")]
    assert min(heights[:3]) > 0.3 and heights[3] < -0.3 and turns(book) == [4]
    assert [page_text(page).count("Turn") for page in texts(manual("pdf").body, tmp_path)] == [
        0, 0, 0, 1, 0]


def test_a_seat_that_faces_away_is_shown_from_a_second_side(manual):
    """No one view shows both a boss's seat on top of the plate and the foot's underneath."""
    steps = [{"add": "plate"}, {"add": ["boss*", "foot"]}, {"add": "M3x8*"}]
    book = manual(steps=steps).json()
    main, inset = views(book, "step", "inset", step=2)[:2]
    assert direction(main["camera"])[2] * direction(inset["camera"])[2] < 0


def test_a_steps_camera_is_its_own(manual):
    plain, own = (views(manual(changes=changes).json(), "step")
                  for changes in ({}, {1: {"camera": {"view": "top"}}}))
    assert direction(own[1]["camera"]) == pytest.approx([0, 0, 1], abs=1e-5)
    assert [own[i]["camera"] for i in (0, 2, 3)] == [plain[i]["camera"] for i in (0, 2, 3)]


def test_a_camera_from_the_json_gives_the_same_view(manual):
    plain = views(manual().json(), "step")[1]
    again = views(manual(changes={1: {"camera": plain["camera"]}}).json(), "step")[1]
    sizes = [np.diff(np.reshape(part(view, "plate")["box"], (2, 2)), axis=0)
             / (view["box"][3] - view["box"][1]) for view in (plain, again)]
    assert sizes[1] == pytest.approx(sizes[0], abs=0.01)


def test_what_hides_a_new_piece_becomes_a_ghost(manual):
    """Seen from straight above, the foot waits behind the plate."""
    view = views(manual(changes={3: {"camera": {"view": "top"}}}).json(), "step")[3]
    assert part(view, "foot")["visible"] == 1


def test_a_steps_own_ghosts_and_section_overrule_that(manual):
    above = {"camera": {"view": "top"}}
    cut = {"section": {"normal": [1, 0, 0], "point": [0, 0, 0]}}
    ghosted, opened = (views(manual(changes={3: above | keys}).json(), "step")
                       for keys in ({"ghost": "boss*"}, cut))
    assert part(ghosted[3], "foot")["visible"] == 0
    assert part(opened[3], "foot")["visible"] == pytest.approx(0.5, abs=0.03)


def test_titles_notes_and_labels_stay_text(manual, tmp_path):
    note = "Don't <b>overtighten</b> (2 N·m) \\ %s " + "and then wait " * 30
    changes = {2: {"note": note, "labels": [{"part": "boss", "text": "Drill first"}]}}
    book = manual(changes=changes, title="A & B (draft)").json()
    pages = texts(manual("pdf", changes=changes, title="A & B (draft)").body, tmp_path)
    assert page_text(pages[0]).startswith("A & B (draft)")
    assert note.strip() in page_text(pages[3]) and "Drill first" in page_text(pages[3])
    assert not list(layout_faults(book, pages))


def test_a_note_that_a_page_cannot_hold_is_warned_of(manual):
    changes = {1: {"note": "wait\n" * 40}}
    assert ["note is cut short" in warning
            for warning in manual("pdf", changes=changes).warnings] == [True]
    assert not manual("html", changes=changes).warnings


def test_a_repeated_assembly_is_built_once_under_its_name(manual, tmp_path):
    steps = [{"assembly": "post", "add": "boss*"}, {"assembly": "post", "add": "M3x8*"},
             {"add": "plate"}, {"add": "post"}, {"add": "foot"}]
    book, pages = manual(steps=steps).json(), texts(manual("pdf", steps=steps).body, tmp_path)
    assert [len(view["parts"]) for view in views(book, "step")] == [1, 2, 1, 9, 10]
    assert "post × 4" in page_text(pages[2]) and "from step 2" in page_text(pages[3])


def assert_publishable(daemon, model, folder):
    book = daemon.render({"model": model, "manual": True, "output": "json"}).expect(200).json()
    pdf = daemon.render({"model": model, "manual": True}).expect(200).body
    added = list(items_added(book))
    assert [(step, name) for step, name, seen in added if not seen] == []
    assert np.mean([is_clear(seen) for _, _, seen in added]) >= 0.95
    assert len(turns(book)) <= max(len(book["steps"]) / 3, 1)
    assert not list(layout_faults(book, texts(pdf, folder)))
    assert len(pdf) / len(book["pages"]) < 150_000
    for view in views(book, "step"):
        drawn, box = union([part["box"] for part in view["parts"] if part["box"]]), view["box"]
        assert max((drawn[2 + i] - drawn[i]) / (box[2 + i] - box[i]) for i in (0, 1)) > 0.7


@pytest.mark.slow
def test_the_gearbox_meets_every_measure(daemon, tmp_path):
    assert_publishable(daemon, "gearbox", tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("path", PRODUCTS)
def test_real_products_meet_every_measure(daemon, shared_models, tmp_path, path):
    assert_publishable(daemon, {"id": daemon.store(shared_models / path)["id"]}, tmp_path)
