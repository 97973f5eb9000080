"""Shadows against rays that are traced through boxes."""

import numpy as np
import pytest

from pictures import (FINE_SPHERE, NO_LINES, View, along, assert_colors, box, extent, ink, mesh,
                      quad, steady, svg_paths, unit)

SUN = unit((-0.6, 1, 0.35))
BLOCK, LAWN = ((-0.3, 0, -0.3), (0.3, 0.7, 0.3)), ((-1.4, -0.1, -1.4), (1.4, 0, 1.4))
HOUSE = [mesh(box(*BLOCK)) | {"name": "block"}, mesh(box(*LAWN)) | {"name": "lawn"}]
ABOVE = View((2, 5, 4), (0.2, 0, 0), height=2)
CLOSE = View((1, 2.5, 2), (0.2, 0, 0), fov=38)
AMBIENT, DIFFUSE = 0.3, 0.6
LIGHTS = {"sun": {"direction": SUN.tolist()}, "lamp": {"position": [-2, 3.5, 1]},
          "lamp among the parts": {"position": [-0.7, 1.3, 0.3]}}


def style(shading="phong", light="sun", **shadows):
    return {"preset": "phong", "shading": shading, "color": "white", "lines": NO_LINES,
            "ambient": AMBIENT, "diffuse": DIFFUSE, "specular": 0,
            "lights": [LIGHTS[light] | {"space": "world"}], "shadows": {"softness": 0} | shadows}


def hits(origin, direction, bounds=BLOCK):
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = np.array([(np.array(corner) - origin) / direction for corner in bounds])
    return np.maximum(ends.min(axis=0).max(axis=-1), 0) < ends.max(axis=0).min(axis=-1)


def on_floor(view, light="sun"):
    """Where each pixel meets y = 0, whether the block shades it there, and whether it hides it."""
    origin, direction = view.rays()
    points = origin - direction * origin[..., 1:2] / direction[..., 1:2]
    to_light = SUN if light == "sun" else LIGHTS[light]["position"] - points
    return points, hits(points, to_light), hits(origin, direction)


def lawn_masks(view, light="sun", reach=2):
    """The pixels of the lawn that are clearly in the shadow, and clearly out of it."""
    points, shaded, hidden = on_floor(view, light)
    clear = steady(shaded, reach) & steady(hidden, reach) & ~hidden
    clear &= np.abs(points).max(axis=-1) < 1.35
    assert np.count_nonzero(clear & shaded) > 300
    return clear & shaded, clear & ~shaded


@pytest.mark.parametrize("view", [ABOVE, CLOSE])
@pytest.mark.parametrize("light", LIGHTS)
def test_a_cast_shadow_lies_where_the_light_is_blocked(daemon, view, light):
    shaded, lit = lawn_masks(view, light)
    pixels = view.draw(daemon, HOUSE, style(light=light, cast=True))
    assert_colors(pixels, AMBIENT, shaded)
    plain = view.draw(daemon, HOUSE, style(light=light, enabled=False))
    assert_colors(pixels, plain[..., :3] / 255, lit)


@pytest.mark.parametrize("shading", ["toon", "gouraud", "flat"])
def test_a_cast_shadow_has_the_darkest_tone(daemon, shading):
    pixels = ABOVE.draw(daemon, HOUSE, style(shading, cast=True))
    assert_colors(pixels, AMBIENT, lawn_masks(ABOVE)[0])


@pytest.mark.parametrize("shading", ["gooch", "hatch", "paint", "unlit"])
def test_a_cast_shadow_is_darker(daemon, shading):
    shaded, lit = lawn_masks(ABOVE, reach=4)
    darkness = ink(ABOVE.draw(daemon, HOUSE, style(shading, cast=True)))
    assert darkness[shaded].mean() > darkness[lit].mean() + 0.1


def test_strength_is_the_share_of_the_light_that_is_lost(daemon):
    pixels = ABOVE.draw(daemon, HOUSE, style(cast=True, strength=0.25))
    assert_colors(pixels, AMBIENT + 0.75 * DIFFUSE * SUN[1], lawn_masks(ABOVE)[0])


@pytest.mark.parametrize("softness", [0, 1])
def test_a_convex_surface_does_not_shade_itself(daemon, softness):
    view = View()
    plain = view.draw(daemon, FINE_SPHERE, style(enabled=False))
    pixels = view.draw(daemon, FINE_SPHERE, style(cast=True, occlusion=True, softness=softness))
    assert_colors(pixels, plain[..., :3] / 255, within=4)


def test_a_close_up_has_a_sharp_edge_and_no_gap_at_the_foot(daemon):
    view = View((2.3, 5, 4.3), (0.3, 0, 0.25), height=0.1)
    shaded, lit = lawn_masks(view, reach=3)
    pixels = view.draw(daemon, HOUSE, style(cast=True))
    assert_colors(pixels, AMBIENT, shaded)
    assert_colors(pixels, AMBIENT + DIFFUSE * SUN[1], lit)


def test_a_face_that_is_culled_still_casts(daemon):
    roof = mesh(quad((-0.3, 0.7, -0.3), (0.6, 0, 0), (0, 0, 0.6))) | {"sides": "front"}
    x, y = ABOVE.project(np.array([0, 0.7, 0]) - SUN * 0.7 / SUN[1]).astype(int)
    assert_colors(ABOVE.draw(daemon, [roof, HOUSE[1]], style(cast=True))[y, x], AMBIENT)


@pytest.mark.parametrize("figure", [
    {"ghost": "block"}, {"hide": "block"}, {"section": {"axis": "y", "at": 0.1}}])
def test_what_a_figure_takes_away_casts_nothing(daemon, figure):
    pixels = daemon.pixels(ABOVE.job(HOUSE, style(cast=True)) | {"figure": figure})
    assert np.median(pixels[lawn_masks(ABOVE)[0]][:, 0]) > 255 * (AMBIENT + DIFFUSE * SUN[1]) - 3


def test_occlusion_darkens_a_joint_and_leaves_no_halo(daemon):
    points, _, hidden = on_floor(ABOVE)
    distance = np.abs(points).max(axis=-1) - 0.3
    lawn = ~hidden & steady(hidden) & (distance < 1)
    darkening = (ink(ABOVE.draw(daemon, HOUSE, style(occlusion=True))) -
                 ink(ABOVE.draw(daemon, HOUSE, style(enabled=False))))
    in_front = (points[..., 2] > 0.3) & (np.abs(points[..., 0]) < 0.2)
    assert darkening[lawn & in_front & (distance < 0.06)].min() > 0.08
    assert np.abs(darkening[lawn & (distance > 0.35)]).max() < 0.01


@pytest.mark.parametrize("view", [ABOVE, CLOSE])
@pytest.mark.parametrize("light", ["sun", "lamp"])
def test_a_ground_shadow_is_alpha_where_the_light_is_blocked(daemon, view, light):
    shaded, lit = lawn_masks(view, light)
    pixels = view.draw(daemon, HOUSE[0], style(light=light, ground=True), background="transparent")
    assert np.all(pixels[lit][:, 3] == 0) and np.all(np.abs(pixels[shaded][:, 3] - 0.3 * 255) < 2)
    alpha = pixels[..., 3:] / 255
    assert_colors(view.draw(daemon, HOUSE[0], style(light=light, ground=True)),
                  pixels[..., :3] / 255 * alpha + 1 - alpha)


def test_there_is_no_ground_shadow_from_below(daemon):
    view = View((2, -3, 4))
    assert_colors(view.draw(daemon, HOUSE[0], style(ground=True)),
                  view.draw(daemon, HOUSE[0], style(enabled=False))[..., :3] / 255)


def test_trim_keeps_the_ground_shadow(daemon):
    _, shaded, hidden = on_floor(ABOVE)
    left, top, right, bottom = extent(shaded | hidden)
    job = ABOVE.job(HOUSE[0], style(ground=True), trim=True)
    job["camera"]["margin"] = 0
    assert daemon.pixels(job).shape[:2] == pytest.approx((bottom - top, right - left), abs=4)


@pytest.mark.parametrize("frames", [{}, {"count": 6}, {"count": 6, "orbit": "light"}])
def test_framing_holds_the_ground_shadow(daemon, frames):
    pixels = daemon.pixels({"model": HOUSE[0], "style": style(ground=True),
                            "frames": frames | {"columns": 1},
                            "output": {"width": 100, "height": 100, "background": "transparent"}})
    drawn = (pixels[..., 3] > 0).reshape(-1, 100, 100).any(axis=0)
    left, top, right, bottom = extent(drawn)
    assert min(left, top) >= 2 and max(right, bottom) <= 98 and max(right - left, bottom - top) > 80


def vector_paths(daemon, model, style):
    return svg_paths(daemon.render(ABOVE.job(model, style, format="svg", vector=True))
                     .expect(200).body)


def test_a_vector_ground_shadow_is_a_path_round_what_shows_of_it(daemon):
    _, shaded, hidden = on_floor(ABOVE)
    ring, = vector_paths(daemon, HOUSE[0], style("toon", ground=True))["ground-shadow"]
    area = abs(np.sum(np.cross(ring[:-1], ring[1:]))) / 2
    assert area == pytest.approx(np.count_nonzero(shaded & ~hidden), rel=0.04)
    assert [*ring.min(axis=0), *ring.max(axis=0)] == pytest.approx(extent(shaded & ~hidden), abs=2)


@pytest.mark.parametrize("shading", ["hatch", "none"])
def test_a_plotter_hatches_the_ground_shadow(daemon, shading):
    _, shaded, hidden = on_floor(ABOVE)
    x, y = along(vector_paths(daemon, HOUSE[0], style(shading, ground=True))["ground-shadow"]).T
    shown = shaded & ~hidden
    assert np.all((shown | ~steady(shaded) | ~steady(hidden))[y.astype(int), x.astype(int)])
    assert len(x) > np.count_nonzero(shown) / 5


def test_vector_hatching_is_denser_in_a_cast_shadow(daemon):
    shaded, lit = lawn_masks(ABOVE)
    x, y = along(vector_paths(daemon, HOUSE, style("hatch", cast=True))["hatch"]).T.astype(int)
    inked = np.histogram2d(y, x, np.arange(ABOVE.size + 1))[0]
    assert inked[shaded].mean() > 2 * inked[lit].mean()


def test_a_turntable_does_not_flicker(daemon):
    """The ball on its lawn is the same from every side, so only sampling can vary."""
    ball = FINE_SPHERE | {"transform": {"scale": 0.5, "translate": [0, 0.55, 0]}}
    turns = np.linspace(0, 2 * np.pi, 129)
    rim = np.stack([np.sin(turns), 0 * turns, np.cos(turns)], -1)
    lawn = mesh(np.stack([0 * rim[1:], rim[:-1], rim[1:]], 1))
    frames = daemon.pixels({
        "model": [ball, lawn], "style": {"preset": "studio", "lines": NO_LINES},
        "frames": {"count": 7, "columns": 1}, "output": {"width": 160, "height": 160}})
    change = np.ptp(frames.reshape(7, 160, 160, 4), axis=0).max(axis=-1)
    assert np.percentile(change, 99.5) <= 6


@pytest.mark.parametrize("given, kinds", [
    (True, "cast ground occlusion"), ({"strength": 1}, "cast ground occlusion"),
    ({"ground": False}, "cast occlusion"), ({"ground": True}, "ground"), (False, "")])
def test_which_kinds_are_on(daemon, given, kinds):
    spelt = {kind: kind in kinds for kind in ("cast", "ground", "occlusion")}
    short, full = (daemon.pixels({"model": HOUSE, "style": {"shadows": shadows},
                                  "output": {"width": 64}}) for shadows in (given, spelt))
    assert np.array_equal(short, full)


@pytest.mark.parametrize("query, key", [
    ({"style": "lineart", "style.shadows.cast": "true"}, "style.shadows.cast"),
    ({"output.pass": "depth", "style.shadows": "true"}, "style.shadows"),
    ({"style.shadows.occlusion": "true", "style.shadows.softness": 1}, "style.shadows.softness")])
def test_a_shadow_that_cannot_show_is_warned_of(daemon, query, key):
    reply = daemon.render({"model": "cube", "output": {"width": 32}}, query).expect(200)
    assert [warning.startswith(key) for warning in reply.warnings] == [True]
