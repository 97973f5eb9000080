"""Hatching and painting, which have properties to meet rather than one formula."""

import numpy as np
import pytest

from pictures import NO_LINES, SQUARE, SQUARE_WITH_UVS, View, ink, mesh, neighbours, steady

SHEET = {"patches": [[[-1, -1, 0], [1, -1, 0], [-1, 1, 0], [1, 1, 0]]]}


def hatch(diffuse_light=0.4, **options):
    """A style whose one light gives that n·l on a surface that faces the camera."""
    light = [float(np.sqrt(1 - diffuse_light ** 2)), 0, diffuse_light]
    plain = {"spacing": 10, "layers": 1, "noise": 0, "ink": "black", "paper": "white"}
    return {"preset": "hatch", "lines": NO_LINES, "color": "white", "specular": 0,
            "lights": [{"direction": light}], "hatch": plain | options}


def waves(dark):
    """The strongest stripes' period in pixels, and their normal's angle in 0..180."""
    window = np.outer(np.hanning(dark.shape[0]), np.hanning(dark.shape[1]))
    power = np.abs(np.fft.fft2((dark - dark.mean()) * window, (512, 512)))
    frequencies = np.fft.fftfreq(512)
    power[np.hypot(*np.meshgrid(frequencies, frequencies)) < 1 / min(dark.shape) * 1.5] = 0
    fy, fx = frequencies[list(np.unravel_index(power.argmax(), power.shape))]
    return 1 / np.hypot(fx, fy), np.degrees(np.arctan2(fy, fx)) % 180


def turn_between(a, b):
    return abs((a - b + 90) % 180 - 90)


@pytest.mark.parametrize("model", [SHEET, mesh(SQUARE)], ids=["patch", "mesh"])
@pytest.mark.parametrize("spacing", [6, 14])
def test_spacing_holds_at_any_zoom(daemon, model, spacing):
    for height in (1.9, 1.4, 1, 0.3, 0.02):
        period, _ = waves(ink(View(height=height).draw(daemon, model, hatch(spacing=spacing))))
        assert spacing / 2 < period < spacing * 2


def test_spacing_holds_on_a_slant(daemon):
    view = View((0, -1.6, 0.45), (0, -0.3, 0), (0, 0, 1), fov=40, size=400)
    dark = ink(view.draw(daemon, SHEET, hatch(0.1, direction="v")))
    far, near = view.project([(0, 1, 0), (0, -0.8, 0)])[:, 1].astype(int)
    starts = np.flatnonzero(np.diff(1 * (dark[far + 3:near, 200] > 0.5)) > 0)
    # Single gaps may be small where a stroke tapers in, so judge each third of the way.
    counts, _ = np.histogram(starts, 3, (0, near - far))
    spacings = (near - far) / 3 / counts
    assert np.all((spacings > 5) & (spacings < 20)) and np.diff(starts).max() <= 21


def test_strokes_widen_as_the_light_fails(daemon):
    tones = [ink(View(height=1.9).draw(daemon, SHEET, hatch(light))).mean()
             for light in (1, 0.6, 0.4, 0.2, 0)]
    assert tones[0] < 0.1 and tones[-1] > 0.3 and np.all(np.diff(tones) > 0)


def test_tone_does_not_jump_where_the_stroke_count_changes(daemon):
    tones = [ink(View(height=height, size=300).draw(daemon, SHEET, hatch(spacing=6))).mean()
             for height in 1.9 * 0.5 ** np.linspace(0, 1, 9)]
    assert np.abs(np.diff(tones)).max() < 0.06


@pytest.mark.parametrize("model, direction, normal", [
    (SHEET, "u", 0), (SHEET, "v", 90), (SQUARE_WITH_UVS, "v", 90), (mesh(SQUARE), "x", 0),
    (mesh(SQUARE), "y", 90),
])
def test_direction_names_the_striped_coordinate(daemon, model, direction, normal):
    _, angle = waves(ink(View(height=1.9).draw(daemon, model, hatch(direction=direction))))
    assert turn_between(angle, normal) < 3


def test_a_second_layer_crosses_the_first_in_the_dark(daemon):
    def crossing(light, layers):
        dark = ink(View(height=1.9).draw(daemon, SHEET, hatch(light, direction="u", layers=layers)))
        return dark.std(axis=0).mean()

    assert crossing(0, 1) < 0.02 and crossing(0.95, 2) < 0.02 and crossing(0, 2) > 0.1


def test_strokes_follow_a_shape_that_has_no_uvs(daemon):
    """On a tube they run round it or along it, however it lies."""
    turn = np.linspace(0, 2 * np.pi, 65)
    ring = np.stack([0 * turn, np.cos(turn), np.sin(turn)], -1)
    a, b, reach = ring[:-1], ring[1:], np.array([4, 0, 0])
    tube = np.concatenate([np.stack([a - reach, b - reach, b + reach], 1),
                           np.stack([a - reach, b + reach, a + reach], 1)])
    c, s = np.cos(np.radians(25)), np.sin(np.radians(25))
    dark = ink(View(height=1, size=160).draw(
        daemon, mesh(tube @ [[c, s, 0], [-s, c, 0], [0, 0, 1]]), hatch(0.3, spacing=8)))
    angle = waves(dark)[1]
    assert min(turn_between(angle, -25), turn_between(angle, 65)) < 8


def test_hatching_is_ink_on_paper_with_smooth_edges(daemon):
    style = hatch(ink="#0000ff", paper="#ff0000", direction="u", angle=20, spacing=14)
    pixels = View(height=1.9).draw(daemon, SHEET, style)
    assert pixels[..., 1].max() <= 2 and np.abs(pixels[..., 0] + pixels[..., 2] - 255).max() <= 2
    between = np.mean((pixels[..., 0] > 10) & (pixels[..., 0] < 245))
    assert pixels[..., 0].min() < 10 and pixels[..., 0].max() > 245 and 0.05 < between < 0.4


def test_noise_bends_strokes_and_follows_the_seed(daemon):
    def draw(noise, seed):
        style = hatch(direction="u", noise=noise) | {"seed": seed}
        return ink(View(height=1.9).draw(daemon, SHEET, style))

    assert draw(0, 1).std(axis=0).mean() < 0.02 < draw(1, 1).std(axis=0).mean()
    assert np.array_equal(draw(1, 1), draw(1, 1)) and not np.array_equal(draw(1, 1), draw(1, 2))


def test_paint_keeps_the_colour_and_shows_paper_and_a_crisp_edge(daemon):
    view = View(size=400)
    style = {"preset": "painting", "color": "#c03020", "lines": NO_LINES}
    pixels = view.draw(daemon, "sphere", style)[..., :3]
    inside = steady(view.on_sphere()[2], 8) & view.on_sphere()[2]
    red, green, blue = np.median(pixels[inside], axis=0)
    assert red > 1.4 * green and red > 1.4 * blue
    assert pixels[:30, :30].std(axis=(0, 1)).max() > 0.5
    steps = np.abs(neighbours(pixels[..., 1]) - pixels[..., 1]).max(axis=(0, 1))
    assert np.median(steps[120:280, 320:390].max(axis=1)) > 30, "the edge is a blur"
