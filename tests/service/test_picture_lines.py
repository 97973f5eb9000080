"""The geometry line method: which lines there are, where they hide, and how they are inked."""

import base64
import itertools

import numpy as np
import pytest

from pictures import (KINDS, SQUARE, View, along, assert_traces, at, box, gap, globe, ink, length,
                      mesh, pen, placed, quad, segments, visible)

FRONT, ISO = View(), View((5, 5, 5), height=4, size=400)
CORNERS = np.array(list(itertools.product((-1, 1), repeat=3)))
CUBE_EDGES = [np.array(pair) for pair in itertools.combinations(CORNERS, 2)
              if np.abs(pair[0] - pair[1]).sum() == 2]
OUTLINE = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (-1, -1, 0)]


def obj(text):
    return {"data": base64.b64encode(text.encode()).decode()}


def marked(*points):
    """A polyline of marked edges just in front of a wall, whose own border is out of sight."""
    wall = (SQUARE * 9 - (0, 0, 0.1)).reshape(-1, 3).tolist()
    return {"mesh": {"positions": wall + np.array(points, float).tolist(),
                     "indices": list(range(6)),
                     "edges": [[6 + i, 7 + i] for i in range(len(points) - 1)]}}


# ---- which lines ----

@pytest.mark.parametrize("model", ["cube", mesh(box())], ids=["built-in", "mesh"])
def test_an_isometric_cube_has_nine_visible_and_three_hidden_edges(daemon, model):
    paths = ISO.trace(daemon, model, pen(hidden="faint"))
    behind = [(-1, -1, -1) in map(tuple, edge) for edge in CUBE_EDGES]
    assert_traces(visible(paths), [ISO.project(e) for e, b in zip(CUBE_EDGES, behind) if not b])
    assert_traces(paths["hidden"], [ISO.project(e) for e, b in zip(CUBE_EDGES, behind) if b])
    edge = 2 * np.sqrt(2 / 3) * ISO.scale
    assert [length(paths[kind]) / edge for kind in ("silhouette", "crease", "hidden")] == \
        pytest.approx([6, 3, 3], abs=0.03)


@pytest.mark.parametrize("view", [FRONT, View((2, 3, 1), size=600), View((1, 2, 3), fov=40),
                                  View((0, 5, 0), up=(0, 0, 1))])
def test_a_spheres_outline_is_one_closed_path(daemon, view):
    paths = view.trace(daemon, "sphere", pen(hidden="faint"))
    assert [len(paths[kind]) for kind in KINDS + ["hidden"]] == [1, 0, 0, 0, 0, 0, 0]
    path = paths["silhouette"][0]
    assert np.array_equal(path[0], path[-1])
    radius = view.scale * (np.tan(np.arcsin(1 / np.linalg.norm(view.eye))) if view.fov else 1)
    assert np.abs(np.linalg.norm(along([path]) - view.size / 2, axis=1) - radius).max() < 0.5
    assert length([path]) == pytest.approx(2 * np.pi * radius, rel=0.005)


def test_a_smooth_meshs_outline_does_not_zigzag(daemon):
    around, down = np.meshgrid(np.arange(49) % 48 * np.pi / 24, np.arange(25) * np.pi / 24)
    grid = np.stack([np.sin(down) * np.sin(around), np.cos(down),
                     np.sin(down) * np.cos(around)], -1)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    ball = np.round([np.stack(t, 2) for t in ((a, b, c), (a, c, d))], 9)
    paths = visible(View((2, 3, 1), size=800).trace(daemon, mesh(ball), pen()))
    assert len(paths) == 1
    headings = np.arctan2(*np.diff(paths[0], axis=0).T)
    turns = (np.diff(headings) + np.pi) % (2 * np.pi) - np.pi
    assert np.abs(turns).max() < np.radians(20) and np.abs(turns).sum() < 2.3 * np.pi


def test_a_coarse_balls_outline_is_unbroken_from_any_side(daemon):
    for number, eye in enumerate(np.random.default_rng(1).normal(size=(8, 3))):
        view = View(4 * eye / np.linalg.norm(eye), fov=number % 2 * 40, size=600)
        paths = visible(view.trace(daemon, mesh(globe()), pen()))
        assert [np.array_equal(path[0], path[-1]) for path in paths] == [True], view


def test_a_boundary_and_nothing_on_a_flat_area_or_uv_seam(daemon):
    model = mesh(SQUARE, uvs=np.random.default_rng(1).random((6, 2)).tolist())
    paths = FRONT.trace(daemon, model, pen())
    assert_traces(paths["boundary"], [FRONT.project(OUTLINE)])
    assert len(visible(paths)) == 1


@pytest.mark.parametrize("fold, crease_angle", [(40, 35), (40, 45), (-40, 35), (10, 5), (100, 110)])
def test_a_crease_is_a_fold_past_the_angle(daemon, fold, crease_angle):
    x, z = np.cos(np.radians(fold / 2)), -np.sin(np.radians(fold / 2))
    roof = [quad((0, -1, 0), (x, 0, z), (0, 2, 0)), quad((0, -1, 0), (0, 2, 0), (-x, 0, z))]
    creases = FRONT.trace(daemon, mesh(roof), pen(crease_angle=crease_angle))["crease"]
    assert length(creases) == pytest.approx(160 * (abs(fold) > crease_angle), abs=0.5)


def test_a_material_line(daemon):
    model = obj("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
                "usemtl oak\nf 1 2 3\nusemtl ash\nf 1 3 4\n")
    assert_traces(FRONT.trace(daemon, model, pen())["material"],
                  [FRONT.project([(-1, -1, 0), (1, 1, 0)])])


@pytest.mark.parametrize("model", [
    {"mesh": {"positions": OUTLINE[:4], "indices": [0, 1, 2, 0, 2, 3], "edges": [[1, 3]]}},
    obj("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\nl 2 4\n"),
], ids=["edges", "obj"])
def test_a_marked_line(daemon, model):
    view = View((2, 1, 4), fov=40)
    assert_traces(view.trace(daemon, model, pen())["marked"],
                  [view.project([(1, -1, 0), (-1, 1, 0)])])


def test_an_intersection_line_between_models(daemon):
    scene = [mesh(SQUARE), placed("sphere", (0, 0, -0.6))]
    turn = np.linspace(0, 2 * np.pi, 200)
    circle = 0.8 * np.stack([np.cos(turn), np.sin(turn), 0 * turn], -1)
    assert_traces(FRONT.trace(daemon, scene, pen())["intersection"], [FRONT.project(circle)], 0.6)


def test_an_intersection_line_within_a_mesh(daemon):
    blade = quad((0.2, -0.5, -0.5), (0.5, 0, 1), (0, 1, 0))
    assert_traces(FRONT.trace(daemon, mesh([SQUARE, blade]), pen())["intersection"],
                  [FRONT.project([(0.45, -0.5, 0), (0.45, 0.5, 0)])])


def test_each_kind_has_its_own_switch_width_and_colour(daemon):
    style = pen(silhouette={"width": 6, "color": "red"}, crease={"width": 3, "color": "blue"})
    row = ISO.draw(daemon, "cube", style)[230, :, :3] / 255
    assert (row[:, 0] - row[:, 1]).sum() == pytest.approx(2 * 6, abs=0.4)
    assert (row[:, 2] - row[:, 1]).sum() == pytest.approx(3, abs=0.2)
    assert ink(ISO.draw(daemon, "cube", pen(crease=False)))[230, 190:210].max() == 0


# ---- visibility ----

@pytest.mark.parametrize("scale", [1, 1e-6, 1e6])
@pytest.mark.parametrize("fov", [None, 40])
@pytest.mark.parametrize("eye", [(0, 0, 5), (3, 2, 4), (5, 0.5, 1)])
def test_a_thin_wall_hides_what_touches_its_back(daemon, eye, fov, scale):
    wall = box((-1, -1, -0.002), (1, 1, 0))
    badge = box((-0.5, -0.5, -0.004), (0.5, 0.5, -0.002))
    view = View(np.multiply(eye, scale), height=3 * scale, fov=fov, size=400)
    drawn = visible(view.trace(daemon, mesh(np.concatenate([wall, badge]) * scale), pen()))
    border = [view.project(np.multiply(OUTLINE, scale))]
    assert gap(along(drawn), border).max() < 1 and gap(along(border), drawn).max() < 1


def test_a_line_ends_where_it_goes_behind(daemon):
    model = marked((-1, 0.1, 0), (1, 0.1, 0))
    paths = FRONT.trace(daemon, [model, placed("cube", (0, 0, 1), 0.4)], pen(hidden="faint"))
    xs = [(-1, -0.4), (0.4, 1), (-0.4, 0.4)]
    left, right, middle = (FRONT.project([(a, 0.1, 0), (b, 0.1, 0)]) for a, b in xs)
    assert_traces(paths["marked"], [left, right], 0.5)
    assert_traces(paths["hidden"], [middle], 0.5)


@pytest.mark.parametrize("eye, up", [((0, 0, 5), (0, 1, 0)), ((-5, 0, 0), (0, 1, 0)),
                                     ((0, 5, 0), (0, 0, -1))])
def test_edges_that_coincide_are_drawn_once(daemon, eye, up):
    view = View(eye, up=up)
    paths = view.trace(daemon, "cube", pen(hidden="dashed"))
    assert_traces(visible(paths), [FRONT.project(OUTLINE)])
    assert not paths["hidden"]
    dark = ink(view.draw(daemon, "cube", pen(hidden="dashed", color="#00000080", width=4)))
    assert dark[30:170, 19:21] == pytest.approx(0.5, abs=0.01)


def test_the_camera_may_be_inside(daemon):
    view = View((0.2, 0.1, 0.8), (0.2, 0.1, -1), fov=100, size=400)
    far = view.project(np.subtract(OUTLINE, (0, 0, 1)))
    expected = [far]
    for corner in far[:4]:
        out = corner - 200
        expected.append(np.array([corner, 200 + out * 200 / np.abs(out).max()]))
    drawn = visible(view.trace(daemon, "cube", pen()))
    assert gap(along(drawn), expected).max() < 8 and gap(along(expected), drawn).max() < 1
    inside = [p for p in along(drawn) if 0 <= p.min() and p.max() <= 400]
    assert gap(np.array(inside), expected).max() < 0.3
    assert ink(view.draw(daemon, "cube", pen())).sum() == pytest.approx(2 * length(expected),
                                                                        rel=0.03)


# ---- ink ----

@pytest.mark.parametrize("width", [0.5, 1, 2.5, 7])
def test_width_is_true_in_every_direction(daemon, width):
    rows, columns = np.indices((200, 200)) + 0.5 - 100
    for angle in np.radians([0, 7, 22.5, 45, 63, 90, 135, 171]):
        way = np.array([np.cos(angle), np.sin(angle), 0])
        dark = ink(FRONT.draw(daemon, marked(0.003 - 1.1 * way, 0.003 + 1.1 * way),
                              pen(width=width)))
        run = columns * way[0] - rows * way[1]
        assert (dark * np.clip(60.5 - np.abs(run), 0, 1)).sum() / 120 == \
            pytest.approx(width, abs=0.2)


@pytest.mark.parametrize("shading", ["none", "unlit"])
def test_the_model_does_not_eat_its_outline(daemon, shading):
    dark = ink(FRONT.draw(daemon, "sphere", pen(width=6) | {"shading": shading, "color": "white"}))
    rows, columns = np.indices(dark.shape) + 0.5 - 100
    sectors = (np.degrees(np.arctan2(rows, columns)) // 30).astype(int) % 12
    widths = np.bincount(sectors.ravel(), dark.ravel()) / (2 * np.pi * 80 / 12)
    assert widths == pytest.approx(6, abs=0.2)
    assert dark[np.abs(np.hypot(rows, columns) - 80) < 2].min() > 0.99


def test_joins_are_round_and_inked_once(daemon):
    points = [(-0.8, -0.8, 0), (0, 0.8, 0), (0.3, -0.8, 0), (0.9, -0.5, 0)]
    dark = ink(FRONT.draw(daemon, marked(*points), pen(width=12, color="#00000080")))
    centres = np.indices((200, 200))[::-1].reshape(2, -1).T + 0.5
    expected = np.clip(6.5 - gap(centres, [FRONT.project(points)]), 0, 1).reshape(200, 200) / 2
    assert np.abs(dark - expected).max() < 0.08


def test_taper_thins_the_ends_and_wobble_bends_the_stroke(daemon):
    view, line = View(size=800), marked((-1, 0, 0), (1, 0, 0))
    widths = ink(view.draw(daemon, line, pen(width=6, taper=1))).sum(axis=0)
    assert widths[400] == pytest.approx(6, abs=1) and max(widths[83], widths[716]) < 3
    dark = ink(view.draw(daemon, line, pen(wobble=3)))[:, 90:710]
    offsets = (dark * (np.arange(800)[:, None] + 0.5)).sum(axis=0) / dark.sum(axis=0) - 400
    assert 0.5 < np.abs(offsets).max() <= 6 and np.abs(np.diff(offsets)).max() < 0.7


def test_hidden_lines_are_faint_or_evenly_dashed(daemon):
    view = View(size=400)
    uneven = [(x, 0, 0) for x in (-1, -0.97, -0.6, -0.58, -0.55, 0.1, 0.13, 0.7, 1)]
    scene = [marked(*uneven), mesh(SQUARE * 9 + (0, 0, 1))]
    assert ink(view.draw(daemon, scene + [placed("sphere", (0, 1, 2), 0.1)], pen()))[200].max() == 0
    faint = ink(view.draw(daemon, scene, pen(hidden="faint")))[190:210, 50:350].sum(axis=0)
    assert 0.1 < faint.min() and faint.max() < 1.3 and np.ptp(faint) < 0.05
    dashed = ink(view.draw(daemon, scene, pen(hidden="dashed")))[190:210, 45:355].sum(axis=0)
    changes = np.flatnonzero(np.diff(dashed > dashed.max() / 2))
    assert len(changes) > 10 and np.ptp(changes[2:] - changes[:-2]) <= 1


def test_lines_lie_over_the_shading(daemon):
    pixels = ISO.draw(daemon, "cube", pen(width=4) | {"shading": "unlit", "color": "red"})
    for middle in segments([ISO.project([(1, 1, 1), end]) for end in 1 - 2 * np.eye(3)]).mean(1):
        assert list(at(pixels, middle)[:3]) == [0, 0, 0]


def test_a_t_junction_in_a_flat_sheet_is_no_boundary(daemon):
    right = [quad((0, y, 0), (1, 0, 0), (0, 0.5, 0)) for y in (-1, -0.5, 0, 0.5)]
    sheet = np.concatenate([quad((-1, -1, 0), (1, 0, 0), (0, 2, 0)), *right])
    assert_traces(visible(FRONT.trace(daemon, mesh(sheet), pen())), [FRONT.project(OUTLINE)])


def test_hidden_opacity(daemon):
    job = {"model": "cube", "camera": ISO.camera, "output": {"width": ISO.size},
           "style": pen(width=6, hidden="faint", hidden_opacity=0.6)}
    assert at(ink(daemon.pixels(job)), ISO.project((-1, 0, -1))) == pytest.approx(0.6, abs=0.01)


def test_blocks_stacked_in_one_mesh_are_drawn_as_one_solid(daemon):
    blocks = [box((0, 0, 0), (1, 1, 1)), box((-1, 0, 0), (0, 1, 1)), box((-1, 1, 0), (0, 2, 1))]
    view = View((5, 5, 5), (0, 1, 0.5), height=4, size=400)
    paths = visible(view.trace(daemon, mesh(blocks), pen()))
    inside_corner, flat_join = view.project([(0, 1, 0.5), (0, 0.5, 1)])
    assert gap(inside_corner[None], paths)[0] < 0.3
    assert gap(flat_join[None], paths)[0] > 5
