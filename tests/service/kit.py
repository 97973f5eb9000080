"""A small product with its steps spelt out, for the tests of a manual's formats."""

import numpy as np

from hardware import block, cap_screw, gltf, ring

ACCENT = (255, 201, 77)
HOSTILE = ('<script>alert(1)</script> </title><img src=x onerror=alert(2)> &amp; "q" | *a* _b_ `c` '
           "[d](e) ![f](g) ~~h~~ $i$ {#j} www.example.com http://example.com :smile: \\ #")


def kit():
    """With z up, in mm: two feet that each hold a pad, under a base, a lid and two screws."""
    feet = [(f"{name} ({i})", solid + (x, 0, 0)) for i, x in enumerate((-20, 20))
            for name, solid in (("sole", ring(8, 14, -8, 0)), ("pad", ring(2, 8, -8, -2)))]
    screws = [(f"M3x8 ({i})", cap_screw(3, 8) + (x, 0, 14)) for i, x in enumerate((-10, 10))]
    return gltf(("Kit", [("base", block((-30, -20, 0), (30, 20, 10))),
                         ("lid", block((-18, -12, 10), (18, 12, 14))), *screws, *feet]))


def kit_job(daemon, note="Not too tight.", title="Kit", name="lid", **output):
    steps = [{"add": "base"}, {"add": "lid", "from": "+z"},
             {"add": "M3x8*", "from": "+z", "note": note, "inset": "M3x8*"},
             {"add": "sole*", "from": "-z", "camera": {"elevation": -30}},
             {"add": "pad*", "from": "-z"}]
    return {"model": {"id": daemon.store(kit())["id"]}, "camera": {"up": "z"},
            "figure": {"items": [{"parts": "lid", "name": name}, {"name": "glue"}]},
            "manual": {"title": title, "steps": steps}, "output": output}


def accented(picture):
    """Where an RGB picture has the colour of new pieces."""
    return np.abs(np.asarray(picture.convert("RGB"), int) - ACCENT).max(axis=2) < 12
