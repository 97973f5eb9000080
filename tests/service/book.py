"""Measures a manual's pages, from its `json` and from the text of its PDF."""

import itertools
import subprocess
from xml.etree import ElementTree

import numpy as np

MM_PER_POINT = 25.4 / 72


def views(book, *roles, step=None):
    return [view for page in book["pages"] for view in page["views"]
            if view["role"] in roles and step in (None, view["step"])]


def union(boxes):
    boxes = np.array(boxes)
    return [*boxes[:, :2].min(0), *boxes[:, 2:].max(0)]


def across(box):
    return max(box[2] - box[0], box[3] - box[1])


def overlap(a, b, slack=0.05):
    return min(a[2], b[2]) - max(a[0], b[0]) > slack and min(a[3], b[3]) - max(a[1], b[1]) > slack


def holds(piece, path):
    return path == piece or path.startswith(piece + "/")


def sightings(book, step, piece):
    """(share that shows, mm across) in each of the step's views. Its largest part stands for it,
    since the insides of a bought thing never show."""
    for view in views(book, "step", "inset", step=step["number"]):
        shown = [part for part in view["parts"] if holds(piece, part["path"]) and part["box"]]
        if shown:
            yield (max(part["visible"] for part in shown),
                   across(union([part["box"] for part in shown])))


def items_added(book):
    """For each item of each step, the sightings of its pieces. A sub-assembly's are not new."""
    added = set()
    for step in book["steps"]:
        new = [path for path in step["moved"] if path not in added]
        added.update(new)
        for item in book["items"]:
            pieces = [piece for piece in item["pieces"] if any(holds(piece, path) for path in new)]
            if pieces:
                yield (step["number"], item["name"],
                       [seen for piece in pieces for seen in sightings(book, step, piece)])


def is_clear(seen):
    return any(share >= 0.5 and size >= 8 for share, size in seen)


def direction(camera):
    back = np.subtract(camera["eye"], camera["target"])
    return back / np.linalg.norm(back)


def turns(book):
    """The numbers of the steps that are seen from elsewhere than the one before."""
    return [now["step"] for before, now in itertools.pairwise(views(book, "step"))
            if direction(before["camera"]) @ direction(now["camera"]) < 0.999]


def texts(pdf, folder):
    """For each page, its words as (string, size in points, box in mm)."""
    path = folder / "book.pdf"
    path.write_bytes(pdf)
    sizes = subprocess.check_output(["pdftotext", "-bbox", path, "-"], text=True)
    pages = []
    for page in ElementTree.fromstring(sizes).iter("{http://www.w3.org/1999/xhtml}page"):
        words = [(word.text, [float(word.get(key)) for key in ("xMin", "yMin", "xMax", "yMax")])
                 for word in page]
        # DejaVu Sans is 1.164 ems from its ascent to its descent.
        pages.append([(text, (box[3] - box[1]) / 1.164, [at * MM_PER_POINT for at in box])
                      for text, box in words])
    return pages


def page_text(words):
    return " ".join(text for text, _, _ in words)


def layout_faults(book, pages):
    """All that overlaps, leaves its page or is too small to read."""
    for number, (page, words) in enumerate(zip(book["pages"], pages, strict=True), 1):
        boxes = [(view["role"], view["box"]) for view in page["views"]]
        lines = [(text, box) for text, _, box in words]
        pictures = [entry for entry in boxes if entry[0] == "item"]
        pairs = [*itertools.combinations(boxes, 2), *itertools.combinations(lines, 2),
                 *itertools.product(lines, pictures)]
        yield from (f"page {number}: {a} is on {b}"
                    for (a, first), (b, second) in pairs if overlap(first, second, 0.2))
        yield from (f"page {number}: {name} is off the page" for name, box in boxes + lines
                    if min(box) < 5 or box[2] > page["width"] - 5 or box[3] > page["height"] - 5)
        yield from (f"page {number}: {text} is {size:.1f} pt"
                    for text, size, _ in words if size < 9)
