"""Blender: Freestyle lines over toon bands. See ../others.py.

The bands are an emission shader under Cycles, which without a GPU is faster than Eevee.
"""
import array
import json
import math
import sys
import time
from pathlib import Path

import bpy
from mathutils import Matrix, Vector

CREASE_ANGLE = math.radians(40)


def triples(path, code):
    numbers = array.array(code, path.read_bytes())
    return list(zip(numbers[0::3], numbers[1::3], numbers[2::3]))


def toon_material():
    """Gives the material, and its input for the direction of the light."""
    material = bpy.data.materials.new("toon")
    material.use_nodes = True
    nodes, link = material.node_tree.nodes, material.node_tree.links.new
    dot = nodes.new("ShaderNodeVectorMath")
    dot.operation = "DOT_PRODUCT"
    bands = nodes.new("ShaderNodeValToRGB")
    bands.color_ramp.interpolation = "CONSTANT"
    bands.color_ramp.elements.new(0.5)
    for band, start, tone in zip(bands.color_ramp.elements, (0, 0.15, 0.65), (0.22, 0.53, 1)):
        band.position, band.color = start, (0.79 * tone, 0.21 * tone, 0.05 * tone, 1)
    link(nodes.new("ShaderNodeNewGeometry").outputs["Normal"], dot.inputs[0])
    link(dot.outputs["Value"], bands.inputs["Fac"])
    link(bands.outputs["Color"], nodes["Material Output"].inputs["Surface"])
    material.cycles.sample_as_light = False
    return material, dot.inputs[1]


def add_model(folder, material):
    mesh = bpy.data.meshes.new("model")
    mesh.from_pydata(triples(folder / "positions", "f"), [], triples(folder / "faces", "I"))
    mesh.polygons.foreach_set("use_smooth", [True] * len(mesh.polygons))
    mesh.use_auto_smooth, mesh.auto_smooth_angle = True, CREASE_ANGLE
    mesh.materials.append(material)
    bpy.context.collection.objects.link(bpy.data.objects.new("model", mesh))


def set_up(scene, size):
    for name in ("Cube", "Light"):
        bpy.data.objects.remove(bpy.data.objects[name])
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (1, 1, 1, 1)
    scene.world.cycles.sampling_method = "NONE"
    scene.view_settings.view_transform = "Standard"
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.use_denoising = 4, 0, False
    scene.render.use_persistent_data = True
    scene.render.resolution_x = scene.render.resolution_y = size
    scene.render.dither_intensity = 0
    scene.render.use_freestyle = True
    freestyle = bpy.context.view_layer.freestyle_settings
    freestyle.crease_angle = math.pi - CREASE_ANGLE
    freestyle.linesets[0].linestyle.thickness = 2.5


def aim(camera, view):
    back = (Vector(view["eye"]) - Vector(view["target"])).normalized()
    right = Vector((0, 1, 0)).cross(back).normalized()
    rotation = Matrix((right, back.cross(right), back)).transposed()
    camera.matrix_world = Matrix.Translation(view["eye"]) @ rotation.to_4x4()
    camera.data.clip_start, camera.data.clip_end = view["near"], view["far"]
    return rotation


def main(folder):
    settings = json.loads((folder / "scene.json").read_text())
    scene = bpy.context.scene
    material, light = toon_material()
    add_model(folder, material)
    set_up(scene, settings["size"])
    scene.camera.data.angle = math.radians(settings["fov"])
    scene.render.filepath = str(folder / "picture.png")

    times = []
    for view in settings["cameras"]:
        start = time.perf_counter()
        light.default_value = aim(scene.camera, view) @ Vector((-0.4, 0.6, 0.7))
        bpy.ops.render.render(write_still=True)
        times.append(1000 * (time.perf_counter() - start))
    (folder / "times.json").write_text(json.dumps(times))


if __name__ == "__main__":
    main(Path(sys.argv[-1]))
