"""The cameras that every renderer is given, so that all draw the same picture."""
import numpy as np

from meshes import unit

SIZE = 1024
FOV = 30
ELEVATION = 20
MARGIN = 0.05


def azimuth(frame):
    """Steps by the golden angle: any run of frames circles the model, and none repeats."""
    return (30 + 137.508 * frame) % 360


def inkpot_camera(frame):
    """Inkpot fits the model to the picture itself, within the time that is measured."""
    return {"azimuth": azimuth(frame), "elevation": ELEVATION, "fov": FOV, "margin": MARGIN}


def fitted_camera(mesh, frame):
    """The same camera by position, for renderers that have no tight fit."""
    around, above = np.radians([azimuth(frame), ELEVATION])
    back = np.array([np.sin(around) * np.cos(above), np.sin(above), np.cos(around) * np.cos(above)])
    right = unit(np.cross([0, 1, 0], back))
    axes = np.array([right, np.cross(back, right), back])
    local = mesh.positions @ axes.T
    focal = 1 / np.tan(np.radians(FOV) / 2)
    slope = (1 - 2 * MARGIN) / focal
    high = (slope * local[:, 2:] + local[:, :2]).max(axis=0)
    low = (slope * local[:, 2:] - local[:, :2]).max(axis=0)
    eye = np.append((high - low) / 2, (high + low).max() / (2 * slope))
    near, far = 0.9 * (eye[2] - local[:, 2].max()), 1.1 * (eye[2] - local[:, 2].min())

    view = np.identity(4)
    view[:3] = np.column_stack([axes, -eye])
    projection = np.diag([focal, focal, (far + near) / (near - far), 0])
    projection[2, 3], projection[3, 2] = 2 * far * near / (near - far), -1
    return {
        "eye": (eye @ axes).tolist(),
        "target": (eye @ axes - back * (near + far) / 2).tolist(),
        "near": near,
        "far": far,
        "matrix": (projection @ view).ravel().tolist(),
    }
