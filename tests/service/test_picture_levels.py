"""A stored machined model is drawn with fewer faces, which must not show."""

import os

import numpy as np
import pytest

from pictures import UNLIT, View, along, assert_alike, at, gap, ink
from shapes import arc, ring, rounded_cube, stl, turned

RADIUS = 0.06


def cylinder(radius, half_height, sides):
    wall = [(radius, z) for z in np.linspace(-half_height, half_height, 60)]
    return turned([(0, -half_height), *wall, (0, half_height)], sides)


def stored(daemon, triangles):
    return daemon.store(stl(triangles))["id"]


@pytest.mark.parametrize("facets", [50, pytest.param(130, marks=pytest.mark.slow)])
@pytest.mark.parametrize("size", [200, 600])
def test_a_rounded_cube_keeps_its_lines_and_gains_none(daemon, facets, size):
    """130 facets make over 250,000 faces, from which a scan would be simplified."""
    view = View((5, 5, 5), up=(0, 0, 1), height=3.6, size=size)
    drawn = ink(view.draw(daemon, stored(daemon, rounded_cube(RADIUS, facets)), "lineart"))
    middle = 1 - RADIUS + RADIUS / np.sqrt(2)
    near, far = ([view.project([np.roll((t, a, b), i) for t in (-middle, middle)])
                  for i in range(3) for a, b in corners]
                 for corners in ([(middle, middle)], [(middle, -middle), (-middle, middle)]))
    inked = np.argwhere(drawn > 0.3)[:, ::-1] + 0.5
    assert gap(inked, near + far).max() < 1.5 + size / 100
    lines = [view.project([np.roll((t, middle, middle), i) for t in (-0.9, 0.9)]) for i in range(3)]
    assert min(at(drawn, point) for point in along(lines)) > 0.15


@pytest.mark.parametrize("style", ["toon", "technical", "phong", "cartoon"])
def test_it_is_shaded_like_the_upload(daemon, style):
    file = stl(rounded_cube(0.4, 50))
    query = {"style": style, "output.width": 300}
    assert_alike(daemon.pixels({"model": daemon.store(file)["id"]}, query),
                 daemon.pixels(file, query), share=0.001)


def test_a_thin_sleeve_is_not_pierced_by_what_it_covers(daemon):
    """The gap is a twentieth of a pixel, and wider than either one's facets stray."""
    scene = [{"id": stored(daemon, cylinder(1, 1, 250)), "color": "red"},
             {"id": stored(daemon, cylinder(1.0006, 0.8, 310)), "color": "blue"}]
    pixels = View((0, -5, 0), up=(0, 0, 1)).draw(daemon, scene, UNLIT, antialias="off")
    assert np.all(pixels[40:160, 22:178, :3] == (0, 0, 255))
    assert np.all(pixels[22:34, 22:178, :3] == (255, 0, 0))


def ribbed_cup(wall):
    """Of radius 1 outside. The grooves between its ribs come within `wall` of that."""
    heights = np.linspace(1, -0.9, 41)
    inside = [(1 - wall - 0.02 * (i % 2), z) for i, z in enumerate(heights)]
    return turned([(0, -1), *[(1, z) for z in np.linspace(-1, 1, 20)], *inside, (0, -0.9)], 400)


@pytest.mark.parametrize("size", [128, 300])
def test_the_ribs_within_a_thin_wall_do_not_show_through_it(daemon, size):
    view = View((0, -5, 0), up=(0, 0, 1), size=size)
    drawn = ink(view.draw(daemon, stored(daemon, ribbed_cup(0.0005)), "lineart"))
    within = slice(int(0.14 * size), int(0.86 * size))
    assert drawn[within, within].max() == 0


def test_a_marked_line_in_a_bore_stays_whole(daemon):
    sides, rows = 400, 50
    profile = [(1, z) for z in np.linspace(1, -1, rows)] + [(1.2, -1), (1.2, 1), (1, 1)]
    points = np.concatenate([turned(profile, sides).reshape(-1, 3),
                             ring(1, profile[10][1], sides)])
    corners = len(points) - sides - 1
    obj = "".join(["v %.7f %.7f %.7f\n" % tuple(point) for point in points]
                  + [f"f {i + 1} {i + 2} {i + 3}\n" for i in range(0, corners, 3)]
                  + [f"l {i + 1} {i + 2}\n" for i in range(corners, corners + sides)])
    view = View((0, -5, 4), up=(0, 0, 1), height=3.6, size=400)
    drawn = ink(view.draw(daemon, daemon.store(obj.encode())["id"], "lineart"))
    far_side = view.project([(*point, profile[10][1]) for point in arc((0, 0), 1, 50, 130, 80)])
    assert min(at(drawn, point) for point in far_side) > 0.15


@pytest.mark.parametrize("query", [{"output.format": "svg", "style": "lineart"},
                                   {"output.pass": "depth"}, {"style": "gouraud"},
                                   {"output.antialias": "best"}])
def test_some_outputs_get_every_face(daemon, query):
    file = stl(rounded_cube(0.4, 50))
    query = query | {"output.width": 200}
    assert (daemon.render({"model": daemon.store(file)["id"]}, query).expect(200).body
            == daemon.render(file, query).expect(200).body)


def test_bytes_depend_on_neither_the_caches_nor_the_cores(start_daemon, tmp_path):
    file, replies = stl(rounded_cube(RADIUS, 50)), []
    one_core = ("taskset", "-c", str(min(os.sched_getaffinity(0))))
    for folder, wrapper in (("a", ()), ("a", ()), ("b", one_core)):
        daemon = start_daemon("--data-dir", str(tmp_path / folder), wrapper=wrapper)
        job = {"model": daemon.store(file)["id"], "style": "sketch", "output": {"width": 700}}
        replies += [daemon.render(job).expect(200).body for _ in range(2)]
        daemon.stop()
    assert len(set(replies)) == 1
