"""camera.view=best, and leaders that keep off other parts."""

import numpy as np
import pytest

from hardware import block, gltf, rod

UPRIGHT = {"up": "z"}


def figure(daemon, model, camera, format="png", size=(300, 300), **keys):
    return daemon.render({"model": {"id": daemon.store(model)["id"]}, "camera": UPRIGHT | camera,
                          "style": "flat", "figure": keys,
                          "output": {"format": format, "width": size[0], "height": size[1]}
                          | ({"background": "transparent"} if format == "png" else {})})


def to_viewer(camera):
    way = np.subtract(camera["eye"], camera["target"])
    return way / np.linalg.norm(way)


def open_box():
    """Its one open side is the back, +y, and it holds three pins."""
    walls = [block((-20, -20, 0), (20, -18, 30)), block((-20, -18, 0), (-18, 0, 30)),
             block((18, -18, 0), (20, 0, 30)), block((-18, -18, 28), (18, 0, 30)),
             block((-18, -18, 0), (18, 0, 2))]
    return gltf(("box", np.concatenate(walls)),
                *[(f"pin{i}", rod(6, 2, 14) + (10 * i - 10, -5, 0)) for i in range(3)])


def test_the_best_view_is_oblique_upright_and_sees_into_the_open_side(daemon):
    frame, = figure(daemon, open_box(), {"view": "best"}, "json").expect(200).json()["frames"]
    x, y, z = to_viewer(frame["camera"])
    assert y > 0.3 and abs(x) > 0.2 and 0.2 < z < 0.9 and frame["camera"]["up"][2] > 0.4
    assert all(part["box"] for part in frame["parts"]) and len(frame["parts"]) == 4


def test_an_angle_overrules_the_best_view_s(daemon):
    camera = {"view": "best", "elevation": 10}
    frame, = figure(daemon, open_box(), camera, "json").expect(200).json()["frames"]
    _, y, z = to_viewer(frame["camera"])
    assert z == pytest.approx(np.sin(np.radians(10)), abs=1e-3) and y > 0.3


def test_the_exploded_view_of_a_long_product_fills_the_picture(daemon):
    model = gltf(*[(f"block{i}", block((30 * i, 0, 0), (30 * i + 30, 12, 12))) for i in range(5)])
    moves = {f"block{i}": [0.015 * i, 0, 0] for i in range(5)}

    def share(view):
        picture = figure(daemon, model, {"view": view}, explode={"move": moves}).pixels()
        return np.ptp(np.argwhere(picture[..., 3]), axis=0).prod() / 300 ** 2

    assert share("best") > max(0.55, 1.5 * share("auto"))


def test_frames_take_no_best_view(daemon):
    assert daemon.get("/v1/render", "model=cube&frames.views=top,best").problem(422)


def test_a_step_s_best_view_shows_a_piece_that_goes_underneath(daemon):
    model = gltf(("plate", block((-40, -40, 0), (40, 40, 4))), ("foot", rod(8, -3, 0)))
    steps = [{"add": "plate"}, {"add": "foot", "from": "-z", "camera": "best", "inset": False}]
    reply = daemon.render({"model": {"id": daemon.store(model)["id"]}, "camera": UPRIGHT,
                           "manual": {"steps": steps}, "output": "json"}).expect(200)
    view, = [view for page in reply.json()["pages"] for view in page["views"]
             if (view["role"], view["step"]) == ("step", 2)]
    assert to_viewer(view["camera"])[2] < -0.2 and view["camera"]["up"][2] > 0.4
    assert [part["visible"] for part in view["parts"] if part["path"] == "foot"] == [1]


def test_a_leader_takes_a_longer_way_that_crosses_no_other_part(daemon):
    """The pin is in a pocket that opens to the right, and is nearest to the left."""
    pocket = [block((0, 0, 0), (14, 4, 60)), block((14, 0, 0), (60, 4, 16)),
              block((14, 0, 44), (60, 4, 60))]
    model = gltf(("pocket", np.concatenate(pocket)), ("pin", block((17, 0, 27), (23, 4, 33))))
    reply = figure(daemon, model, {"view": "front"}, "json", (600, 600), balloons="pin")
    frame, = reply.expect(200).json()["frames"]
    balloon, = frame["balloons"]
    (_, top, right, bottom), = [part["box"] for part in frame["parts"] if part["path"] == "pocket"]
    assert balloon["centre"][0] > right
    assert abs(balloon["centre"][1] - (top + bottom) / 2) < (bottom - top) * 14 / 60
