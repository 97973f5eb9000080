"""Slicer projects: plates, mixed filaments and sliced files."""

import json

import numpy as np
import pytest

from model_files import assert_shows, look, mesh_3mf, obj, threemf

SMALL = {"output.width": 48}


def project(*plates):
    """Four copies of one square, 10 apart. Each plate lists the copies that are on it."""
    settings = "".join("<plate>" + "".join(
        f'<model_instance><metadata key="object_id" value="1"/><metadata key="instance_id" '
        f'value="{copy}"/></model_instance>' for copy in plate) + "</plate>" for plate in plates)
    items = "".join(f'<item objectid="1" transform="1 0 0 0 1 0 0 0 1 {10 * i} 0 0"/>'
                    for i in range(4))
    return threemf(f'<object id="1">{mesh_3mf()}</object>', items,
                   files={"Metadata/model_settings.config": f"<config>{settings}</config>"})


def drawn(reply):
    """The number of parts, and the x of their middle."""
    [frame] = reply.expect(200).json()["frames"]
    return len(frame["parts"]), round(frame["camera"]["target"][0])


@pytest.mark.parametrize("stored", [False, True])
def test_one_plate_is_drawn(daemon, stored):
    file = project([], [1], [0, 2], [3])
    body = {"model": {"id": daemon.store(file)["id"]}} if stored else file
    query = SMALL | {"format": "json", "view": "top"}
    first = daemon.render(body, query)
    assert drawn(first) == (1, 10) and "model.plate" in first.warnings[0]
    for plate, expected in [(3, (2, 10)), (4, (1, 30)), (2, (1, 10)), ("all", (4, 15))]:
        reply = daemon.render(body, query | {"model.plate": plate})
        assert drawn(reply) == expected and not reply.warnings
    assert "empty" in daemon.render(body, {"model.plate": 1}).problem(422)["detail"]
    assert "4 plates" in daemon.render(body, {"model.plate": 5}).problem(422)["detail"]


def test_a_project_of_one_plate_is_drawn_whole(daemon):
    facts = daemon.store(project([0]))
    assert (facts["parts"], facts["warnings"]) == (4, [])


@pytest.mark.parametrize("body", [obj(), {"model": "cube"}], ids=["file", "built-in"])
def test_a_model_with_no_plates_warns_of_the_key(daemon, body):
    assert "model.plate" in daemon.render(body, SMALL | {"model.plate": 2}).warnings[0]


def rows(*definitions):
    return {"mixed_filament_definitions": ";".join(definitions)}


def slot(color):
    return {"filament_colour": ["#FF0000", "#FFFFFF", "#0000FF", "#FFFF00", color],
            "filament_is_mixed": list("00001"), "filament_mixed_components": [""] * 4 + ["1,2"],
            "filament_mixed_sublayer_ratios": [""] * 4 + ["0.75,0.25"]}


@pytest.mark.parametrize("settings, paint, color", [
    (rows("1,2,1,1,25,0,g,w,m2,d0,o0,u1"), "2C", (255, 64, 64)),
    (rows("1,3,0,0,50,0,g,w,m2,d0", "1,4,1,0,50,0,g,w,m2,d1", "1,2,1,75"), "2C", (255, 191, 191)),
    (rows("3,4,1,1,50,0"), "2C", (0, 128, 0)),
    (rows("1,2,1,1,50,0,g123,w50/25/25,m0,d0"), "2C", (191, 64, 128)),
    (rows(*["1,3,1,50"] * 14, "1,2,1,50"), "1FC", (255, 128, 128)),
    (slot("#000000"), "2C", (255, 64, 64)), (slot("#FF8000"), "2C", (255, 128, 0))])
def test_mixed_filaments(daemon, settings, paint, color):
    """2C paints a triangle with filament 5, and 1FC with filament 19."""
    settings = {"filament_colour": ["#FF0000", "#FFFFFF", "#0000FF", "#FFFF00"]} | settings
    square = mesh_3mf(extras=[f'paint_color="{paint}"'] * 2)
    file = threemf(f'<object id="1">{square}</object>',
                   files={"Metadata/project_settings.config": json.dumps(settings)})
    assert_shows(look(daemon, file), np.tile(color, (4, 1)))


def test_a_sliced_file_is_named(daemon):
    files = {"Metadata/plate_1.gcode": "G28\n"}
    assert "sliced" in daemon.render(threemf("", "", files=files)).problem(422)["detail"]
    daemon.pixels(threemf(f'<object id="1">{mesh_3mf()}</object>', files=files), SMALL)
