"""Every preset looks like itself, and no option is accepted and then ignored."""

import base64
import copy
import itertools

import numpy as np
import pytest

from pictures import PRESETS, SQUARE, extent, mesh, placed

TWO_MATERIALS = ("v 2 -1 0\nv 3 -1 0\nv 3 1 0\nv 2 1 0\n"
                 "usemtl oak\nf 1 2 3\nusemtl ash\nf 1 3 4\nl 2 4\n")
# Has every kind of line, hidden ones too.
SCENE = [{"builtin": "torus", "name": "ring"}, placed("cube", (0.8, 0, 0), 0.5),
         placed(mesh(SQUARE), (-1, 0, -1), 0.6),
         {"data": base64.b64encode(TWO_MATERIALS.encode()).decode()}]

# For each starting point, settings that must each give another picture.
CHANGES = {
    "style=toon": """
        model.0.color=red model.0.normals=flat model.0.tessellation.segments=2
        model.0.tessellation.tolerance=9 model.0.transform.translate=0,1,0
        model.0.transform.rotate=40,0,0 model.0.transform.scale=0.5 model.0.texture=wood
        model.0.bump=noise camera.view=top camera.azimuth=-50 camera.elevation=60 camera.up=z
        camera.eye=4,4,9 camera.target=0,1,0 camera.projection=orthographic camera.fov=70
        camera.height=9 camera.margin=0.2 camera.zoom=1.5 style.shading=gooch style.color=red
        style.base_color=red style.background=red style.toon.bands=6 style.toon.softness=0.5
        style.toon.ramp=red,blue style.toon.specular_ramp=black,red
        style.materials.ring.color=red style.materials.ring.visible=false
        style.materials.ring.shading=hatch style.materials.oak.color=red
        output.background=red output.antialias=off output.antialias=best output.pass=shading
        output.pass=edges output.pass=normals output.pass=parts""",
    "style=phong style.lights.0.direction=0,1,1": """
        style.ambient=0.6 style.diffuse=0.2 style.specular=0 style.shininess=3
        style.materials.ring.specular=0 style.materials.ring.shininess=3
        style.lights.0.direction=1,0,0 style.lights.0.color=red style.lights.0.intensity=0.4
        style.lights.0.space=world style.lines.width=3""",
    "style=phong style.highlight=phong": "style.highlight=blinn",
    "style=toon style.toon.bands=3": "style.ambient=0.1 style.diffuse=0.1",
    "style=technical": """style.gooch.cool=red style.gooch.warm=lime style.gooch.alpha=0.9
        style.gooch.beta=0.05 style.specular=0 style.lights.0.direction=1,-1,0""",
    "style=hatch": """style.hatch.spacing=12 style.hatch.weight=3 style.hatch.direction=x
        style.hatch.angle=17 style.hatch.layers=1 style.hatch.noise=3 style.hatch.ink=red
        style.hatch.paper=yellow style.seed=5 style.lights.0.direction=1,-1,0""",
    "style=painting": """style.paint.brush=30 style.paint.grain=0 style.seed=5 style.color=lime
        style.lights.0.direction=1,-1,0 output.background=black""",
    "style=lineart style.lines.material=true style.lines.intersection=true": """
        style.lines.method=image style.lines.method=hull style.lines.method=normal
        style.lines.width=4 style.lines.color=red style.lines.crease_angle=120
        style.lines.hidden=dashed style.lines.hidden=faint style.lines.taper=1
        style.lines.wobble=9 """ + " ".join(
            f"style.lines.{kind}{change}" for change in ("=false", ".width=5", ".color=red",
                                                         ".weight=4")
            for kind in ("silhouette", "crease", "boundary", "material", "marked", "intersection")),
    "style=studio": """style.shadows=false style.shadows.cast=false style.shadows.ground=false
        style.shadows.occlusion=false style.shadows.strength=0.4 style.shadows.softness=0""",
    "style=sketch": "style.seed=5",
    "style=cartoon": """style.lines.image.depth_gain=0 style.lines.image.normal_gain=0
        style.lines.color=red style.lines.width=6""",
    "style.lines.method=hull": "style.lines.width=6 style.lines.color=red",
    "style.lines.method=normal": """style.lines.normal.cutoff=0.7 style.lines.color=red
        style.lines.normal.ramp=red,white""",
    "model.0.texture.pattern=checker": """model.0.texture.pattern=marble model.0.texture.scale=2
        model.0.texture.mapping=sphere model.0.texture.mapping=triplanar
        model.0.texture.mapping=solid model.0.texture.colors=red,blue
        model.0.texture.strength=0.4""",
    "style=phong model.0.bump.pattern=stripes": """model.0.bump.pattern=noise model.0.bump.scale=2
        model.0.bump.mapping=triplanar model.0.bump.strength=3 model.0.bump.colors=white,black""",
    "frames.count=4": "frames.count=3 frames.orbit=light frames.columns=4",
    "frames.views=top,left": "frames.views=top,right",
}


def draw(daemon, settings):
    job = {"model": copy.deepcopy(SCENE), "output": {"width": 200}}
    return daemon.pixels(job, dict(setting.split("=") for setting in settings))


def differs(a, b):
    return a.shape != b.shape or np.count_nonzero(np.abs(a - b).max(axis=-1) > 4) >= 8


@pytest.mark.slow
@pytest.mark.parametrize("start", CHANGES)
def test_every_option_changes_the_picture(daemon, start):
    before = draw(daemon, start.split())
    assert [change for change in CHANGES[start].split()
            if not differs(draw(daemon, start.split() + [change]), before)] == []


def test_compression_changes_the_size_alone(daemon):
    fast, small = (daemon.render({"model": "teapot", "output": {"width": 400, "compression": name}})
                   for name in ("fast", "small"))
    assert np.array_equal(fast.pixels(), small.pixels()) and len(small.body) < 0.9 * len(fast.body)


def test_no_two_presets_look_the_same(daemon):
    pictures = {preset: draw(daemon, [f"style={preset}"]) for preset in PRESETS}
    assert [(a, b) for a, b in itertools.combinations(PRESETS, 2)
            if not differs(pictures[a], pictures[b])] == []


@pytest.mark.parametrize("size", [128, pytest.param(1500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("preset", PRESETS)
def test_with_no_settings_a_model_is_centred_and_fills_the_frame(daemon, preset, size):
    style = {"preset": preset, "shadows": False}
    pixels = daemon.pixels({"model": "gearbox", "style": style, "output": {"width": size}})
    left, top, right, bottom = extent(np.abs(pixels - pixels[0, 0]).max(axis=-1) > 40) / size
    assert (left + right, top + bottom) == pytest.approx((1, 1), abs=0.04)
    assert 0.84 < max(right - left, bottom - top) < 0.97
