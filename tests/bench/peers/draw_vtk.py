"""VTK: toon bands in its fragment shader, and vtkPolyDataSilhouette. See ../others.py."""
import json
import sys
import time
from pathlib import Path

import numpy as np
import vtk
from vtk.util import numpy_support

TOON = """
  float light = dot(normalVCVSOutput, normalize(vec3(-0.4, 0.6, 0.7)));
  float tone = 0.5 + 0.25 * step(0.15, light) + 0.25 * step(0.65, light);
  gl_FragData[0] = vec4(diffuseColor * tone, 1.0);
"""


def polydata(positions, faces):
    points, cells, data = vtk.vtkPoints(), vtk.vtkCellArray(), vtk.vtkPolyData()
    points.SetData(numpy_support.numpy_to_vtk(positions, deep=True))
    cells.SetData(3, numpy_support.numpy_to_vtkIdTypeArray(faces.astype(np.int64), deep=True))
    data.SetPoints(points)
    data.SetPolys(cells)
    return data


def surface_actor(folder):
    vertices = np.fromfile(folder / "vertices", "f4").reshape(-1, 6)
    data = polydata(vertices[:, :3], np.fromfile(folder / "triangles", "u4"))
    data.GetPointData().SetNormals(numpy_support.numpy_to_vtk(vertices[:, 3:], deep=True))
    actor = vtk.vtkActor()
    actor.SetMapper(vtk.vtkPolyDataMapper())
    actor.GetMapper().SetInputData(data)
    actor.GetMapper().StaticOn()
    actor.GetProperty().SetColor(0.9, 0.5, 0.25)
    actor.GetProperty().BackfaceCullingOn()
    actor.GetShaderProperty().AddFragmentShaderReplacement("//VTK::Light::Impl", True, TOON, False)
    return actor


def outline_actor(folder, camera):
    silhouette = vtk.vtkPolyDataSilhouette()
    silhouette.SetInputData(polydata(np.fromfile(folder / "positions", "f4").reshape(-1, 3),
                                     np.fromfile(folder / "faces", "u4")))
    silhouette.SetCamera(camera)
    silhouette.SetFeatureAngle(40)
    actor = vtk.vtkActor()
    actor.SetMapper(vtk.vtkPolyDataMapper())
    actor.GetMapper().SetInputConnection(silhouette.GetOutputPort())
    actor.GetProperty().SetColor(0, 0, 0)
    actor.GetProperty().SetLineWidth(4)
    actor.GetProperty().LightingOff()
    return actor


def encode(window):
    grab = vtk.vtkWindowToImageFilter()
    grab.SetInput(window)
    grab.ShouldRerenderOff()
    grab.ReadFrontBufferOff()
    writer = vtk.vtkPNGWriter()
    writer.SetInputConnection(grab.GetOutputPort())
    writer.SetCompressionLevel(1)
    writer.WriteToMemoryOn()
    writer.Write()
    return bytes(memoryview(writer.GetResult()))


def main(folder):
    scene = json.loads((folder / "scene.json").read_text())
    renderer = vtk.vtkRenderer()
    renderer.SetBackground(1, 1, 1)
    camera = renderer.GetActiveCamera()
    camera.SetViewAngle(scene["fov"])
    renderer.AddActor(surface_actor(folder))
    renderer.AddActor(outline_actor(folder, camera))
    window = vtk.vtkRenderWindow()
    window.OffScreenRenderingOn()
    window.SetSize(scene["size"], scene["size"])
    window.SetMultiSamples(0)
    window.AddRenderer(renderer)

    times = []
    for view in scene["cameras"]:
        start = time.perf_counter()
        camera.SetPosition(view["eye"])
        camera.SetFocalPoint(view["target"])
        camera.SetClippingRange(view["near"], view["far"])
        window.Render()
        png = encode(window)
        times.append(1000 * (time.perf_counter() - start))
    (folder / "picture.png").write_bytes(png)
    (folder / "times.json").write_text(json.dumps(times))


main(Path(sys.argv[1]))
