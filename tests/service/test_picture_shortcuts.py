"""The renderer's guesses and shortcuts (scans, culling, tiles, simplifying) must not show."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

from harness import binary_stl
from pictures import (SHADOW, SQUARE_WITH_UVS, View, assert_alike, box, globe, ink, length, mesh,
                      neighbours, pen, svg_paths, unit, visible)


def scan(divisions, roughness):
    """A unit ball of 768 × 4^divisions triangles, its points moved by noise."""
    triangles = globe()
    for _ in range(divisions):
        a, b, c = triangles.transpose(1, 0, 2)
        ab, bc, ca = unit(a + b), unit(b + c), unit(c + a)
        triangles = np.concatenate([np.stack(t, 1) for t in
                                    ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))])
    noise = np.modf(np.abs(np.sin(triangles.round(6) @ (127.1, 311.7, 74.7))) * 43758.5)[0] - 0.5
    return triangles * (1 + roughness * noise[..., None])


def as_data(triangles):
    return {"data": base64.b64encode(binary_stl(triangles)).decode()}


def test_a_noisy_scan_has_an_outline_and_no_specks(daemon):
    view = View(eye=(3, 2, 4), size=800)
    job = {"model": as_data(scan(3, 0.006)), "camera": view.camera, "style": "lineart",
           "output": {"format": "svg", "width": view.size}}
    paths = visible(svg_paths(daemon.render(job).expect(200).body))
    radii = np.linalg.norm(np.concatenate(paths) - view.size / 2, axis=1)
    assert np.abs(radii - view.scale).max() < 3
    assert length(paths) == pytest.approx(2 * np.pi * view.scale, rel=0.08)
    assert len(paths) <= 8


def test_a_noisy_scans_tones_have_short_borders(daemon):
    view = View(size=400)
    style = {"color": "white", "ambient": 0, "diffuse": 1, "specular": 0, "lines": "none",
             "background": "black", "toon": {"steps": [[0.7, 1]]},
             "lights": [{"direction": [0, 0, 1]}]}
    lit = ink(daemon.pixels({"model": as_data(scan(3, 0.006)), "camera": view.camera,
                             "style": style, "output": {"width": view.size}})) < 0.5
    # A disc's border crosses as many rows and columns as its bounding square's does.
    crossings = np.sum(lit[1:] != lit[:-1]) + np.sum(lit[:, 1:] != lit[:, :-1])
    assert crossings == pytest.approx(8 * view.scale * np.sqrt(1 - 0.7 ** 2), rel=0.1)


@pytest.mark.parametrize("eye", [(0, 1, 5), (3, 1, 3), (-2, -1, 3)])
def test_the_inside_shows_through_a_hole(daemon, eye):
    ball = scan(1, 0)
    view = View(eye=eye)
    job = {"camera": view.camera, "style": SHADOW, "output": {"width": view.size}}
    pierced = daemon.pixels(job | {"model": mesh(ball[ball[..., 2].min(axis=1) < 0.8])})
    assert ink(pierced)[view.on_sphere()[2]].min() == 1


def test_tiles_leave_no_seam(daemon):
    view = View(size=2300, height=2.1)
    job = {"model": "sphere", "camera": view.camera, "style": "cartoon",
           "output": {"width": view.size}}
    inside = view.on_sphere()[0][..., 2] > 0.7
    tone = ink(daemon.pixels(job, {"style.shading": "unlit"}))
    assert np.ptp(neighbours(tone), axis=(0, 1))[inside].max() < 8 / 255


def test_lines_show_through_a_textures_holes(daemon):
    half_clear = Image.new("RGBA", (2, 1))
    half_clear.putpixel((1, 0), (255, 0, 0, 255))
    file = io.BytesIO()
    half_clear.resize((64, 64), Image.NEAREST).save(file, "PNG")
    card = SQUARE_WITH_UVS | {"texture": {"image": base64.b64encode(file.getvalue()).decode()}}
    wire = mesh([[(-0.9, 0, -1), (0.9, 0, -1), (0, -0.5, -1)]], edges=[0, 1])
    view = View()
    job = {"model": [card, wire], "camera": view.camera, "style": pen(boundary=False),
           "output": {"format": "svg", "width": view.size}}
    marked = svg_paths(daemon.render(job).expect(200).body)["marked"]
    assert length(marked) == pytest.approx(0.9 * view.scale, abs=2.5)


@pytest.mark.parametrize("side, azimuth", [(1, 148), (-1, 32)])
def test_by_default_a_bare_wall_faces_away(daemon, side, azimuth):
    a, b, c, d, tip = (-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (0.3, 0, -side)
    pyramid = [(a, b, c), (a, c, d), (b, a, tip), (c, b, tip), (d, c, tip), (a, d, tip)]
    job = {"model": mesh(pyramid), "output": {"width": 200}}
    assert_alike(daemon.pixels(job), daemon.pixels(job, {"camera.azimuth": azimuth}), share=0)


@pytest.mark.slow
def test_a_stored_models_thumbnail_looks_like_the_full_model(daemon):
    ball = scan(5, 0.0005)
    lumpy = binary_stl(ball * (1 + 0.1 * np.sin(6 * ball[..., :1]) * np.sin(5 * ball[..., 2:])))
    query = {"output.width": 256}
    stored = daemon.pixels({"model": daemon.store(lumpy)["id"]}, query)
    assert_alike(stored, daemon.pixels(lumpy, query))


@pytest.mark.parametrize("elevation", [8, -8])
def test_a_sheet_with_a_hill_and_a_valley_shows_its_nearest_side(daemon, elevation):
    x, z = np.meshgrid(*[np.linspace(-2.5, 2.5, 61)] * 2)
    grid = np.stack([x, 3 * x * np.exp(-x * x - z * z), z], -1)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    sheet = mesh([np.stack([a, b, c], 2), np.stack([a, c, d], 2)])
    job = {"model": sheet, "camera": {"azimuth": 0, "elevation": elevation},
           "output": {"pass": "depth", "width": 300}}
    depth = daemon.pixels(job)
    # Hill and valley are alike, so each one's nearest wall is as near as the other's.
    for half in (depth[:110], depth[-110:]):
        assert np.median(half[half < 65535]) < 32768


def test_a_long_face_with_no_area_changes_nothing(daemon):
    tidy = [[(0, 0, 0), (1, 0, 0), (0, 1, 0)]]
    untidy = tidy + [[(-30, -10, 0), (0, 0, 0), (3, 1, 0)]]
    pair = [daemon.pixels({"model": mesh(faces), "camera": "front"}) for faces in (tidy, untidy)]
    assert np.array_equal(*pair)


def test_blocks_that_share_an_edge_stay_solid(daemon):
    blocks = [box((0, 0, 0), (1, 1, 1)), box((1, 0, 1), (2, 1, 2))]
    job = {"camera": {"azimuth": 100}, "output": {"pass": "depth", "width": 200}}
    joined = daemon.pixels(job | {"model": mesh(blocks)})
    apart = daemon.pixels(job | {"model": [mesh(block) for block in blocks]})
    assert np.mean(np.abs(joined - apart) > 100) < 0.002


def test_a_lobe_that_is_inside_out_shows_its_nearest_side(daemon):
    u, v = np.meshgrid(np.arange(48) * np.pi / 24, np.arange(32) * np.pi / 16 + 0.1)
    radius = 2 + np.sin(v)
    a = np.stack([radius * np.cos(u), radius * np.sin(u), 0.6 * np.sin(2 * v)], -1)
    b, d = np.roll(a, 1, 0), np.roll(a, 1, 1)
    c = np.roll(b, 1, 1)
    eight = mesh([np.stack([a, b, c], 2), np.stack([a, c, d], 2)])
    depth = daemon.pixels({"model": eight, "camera": "front"}, {"output.pass": "depth"})
    # It is the same on both sides of z = 0, so what is nearest is never behind that.
    assert depth[depth < 65535].max() < 33500
