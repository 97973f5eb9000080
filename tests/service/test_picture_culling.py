"""What others hide is culled from a model of many pieces, and nothing else is."""

import numpy as np
import pytest

from pictures import UNLIT, View, at, box, globe, ink, mesh, pen, visible

VIEW = View(height=2.5, size=250)
# Enough pieces and faces to be culled, within the unit cube.
BALLS = np.concatenate([0.2 * globe() + np.multiply(place, 0.5) - 0.5
                        for place in np.ndindex(3, 3, 3)])
RED = (255, 0, 0)


@pytest.mark.parametrize("style", ["toon", "cartoon", "lineart", "phong"])
def test_pieces_in_a_box_change_nothing(daemon, style):
    view = View((3, 2, 5), fov=35)
    full, empty = (view.draw(daemon, mesh(faces), style)
                   for faces in (np.concatenate([box(), BALLS]), box()))
    assert np.abs(full - empty).max() <= 2


@pytest.mark.parametrize("antialias", ["off", "auto", "best"])
def test_no_pixel_of_a_near_piece_is_lost(daemon, antialias):
    scene = [mesh(BALLS) | {"color": "red"}, mesh(box((-1, -1, -1), (1, 1, -0.9)))]
    pixels = VIEW.draw(daemon, scene, UNLIT, antialias=antialias)
    places = VIEW.on_wall()[0][..., :2]
    from_centre = np.linalg.norm(places - np.clip(np.round(places * 2) / 2, -0.5, 0.5), axis=-1)
    assert np.all(pixels[from_centre < 0.18][:, :3] == RED)
    assert not np.any(np.all(pixels[from_centre > 0.215][:, :3] == RED, axis=-1))


def test_pieces_show_through_a_slit_of_two_pixels(daemon):
    walls = np.concatenate([box((-1, -1, 0.9), (0.1, 1, 1)), box((0.12, -1, 0.9), (1, 1, 1))])
    scene = [mesh(BALLS) | {"color": "red"}, mesh(walls) | {"color": "blue"}]
    pixels = VIEW.draw(daemon, scene, UNLIT, antialias="off")
    assert np.all(pixels[112:138, 135:137, :3] == RED)
    assert not np.any(pixels[112:138, (134, 137), 0])


def test_glass_hides_no_piece(daemon):
    scene = [mesh(BALLS) | {"color": "red"}, mesh(box()) | {"color": "#0000ff40"}]
    assert at(VIEW.draw(daemon, scene, UNLIT), (125, 125))[0] > 100
    assert at(ink(VIEW.draw(daemon, scene, pen())), (125 + 19.5, 125)) > 0.5


def test_culled_pieces_keep_their_hidden_lines(daemon):
    scene = mesh(np.concatenate([box(), BALLS]))
    paths = VIEW.trace(daemon, scene, pen(hidden="dashed"))
    assert np.abs(np.concatenate(visible(paths)) - 125).max(axis=1).min() > 99
    radii = np.linalg.norm(np.concatenate(paths["hidden"]) - 125, axis=1)
    assert np.count_nonzero(np.abs(radii - 20) < 0.5) >= 12
