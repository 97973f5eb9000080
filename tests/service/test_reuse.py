"""A job computes only what it draws, and gives the same bytes whatever it finds computed."""

import numpy as np
import pytest

from harness import SANITIZED
from model_files import Gltf
from shapes import rounded_cube

SMALL = {"style": "technical", "style.lines.intersection": "true", "output.width": 96}
FIGURES = [{}, {"figure.explode": "true"}, {"figure.steps": "auto"}, {"figure.section": "x"},
           {"figure.hide": "block 2"}, {"figure.section": "z", "figure.explode": "true"}]


def blocks(count, facets):
    """Instances of one filleted cube, each of which cuts into its neighbours."""
    points, faces = np.unique(rounded_cube(0.2, facets).reshape(-1, 3), axis=0, return_inverse=True)
    file = Gltf(points, faces)
    places = np.stack(np.unravel_index(range(count), (4, 5, 5)), axis=1) @ (1.7 * np.eye(3) + 0.1)
    file.root["nodes"] = [{"mesh": 0, "name": f"block {i}", "translation": place.tolist()}
                          for i, place in enumerate(places)]
    file.root["scenes"] = [{"nodes": list(range(count))}]
    return file.binary()


def test_figures_are_the_same_whatever_is_cached(start_daemon):
    file, uncached, cached = blocks(4, 3), start_daemon("--cache-size", 0), start_daemon()
    expected = [uncached.render(file, SMALL | figure).expect(200).body for figure in FIGURES]
    assert len(set(expected)) == len(FIGURES)
    for figure, picture in 2 * list(zip(FIGURES, expected))[::-1]:
        assert cached.render(file, SMALL | figure).body == picture, figure


def test_lines_are_sought_only_by_a_job_that_draws_them(start_daemon):
    daemon, file = start_daemon(), blocks(3, 3)

    def values_made(query):
        before = daemon.metric("inkpot_cache_entries")
        daemon.render(file, {"style": "technical", "output.width": 96} | query).expect(200)
        return daemon.metric("inkpot_cache_entries") - before

    assert values_made({"output.format": "json"}) > 0
    plain = {"output.antialias": "off", "style.lines.intersection": "false",
             "style.lines.crease.rounded": "false"}
    assert values_made(plain) == 1  # the shells that cross themselves, which cannot be culled
    assert values_made(plain | {"style.lines.intersection": "true"}) == 1
    assert values_made(plain | {"style.lines.crease.rounded": "true"}) == 1
    assert values_made({"camera.azimuth": 31}) == 0


@pytest.mark.slow
@pytest.mark.measures_memory
@pytest.mark.skipif(SANITIZED, reason="a sanitizer holds on to freed memory")
def test_a_hundred_steps_take_the_memory_of_a_few(start_daemon):
    """Their meshes together are 50 times the whole one, and 17 times those of five steps."""
    file, growth = blocks(100, 8), {}
    for count in (5, 100):
        daemon = start_daemon()
        before = daemon.memory("VmHWM")
        steps = [[f"block {i}" for i in share] for share in np.array_split(range(100), count)]
        daemon.render({"model": daemon.store(file)["id"], "style": "manual",
                       "figure": {"steps": steps},
                       "output": {"format": "pdf", "width": 200}}).expect(200)
        growth[count] = daemon.memory("VmHWM") - before
    assert growth[100] < 2 * growth[5]
