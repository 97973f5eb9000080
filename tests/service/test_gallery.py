"""The docs show the example jobs as they are, and the gallery draws every one of them."""

import json
import re
import subprocess

import pytest

from harness import BINARY, PATIENCE, ROOT, environment
from pictures import PRESETS

EXAMPLES = {path.stem: json.loads(path.read_text()) for path in ROOT.glob("api/examples/*.json")}
PAGES = "".join((ROOT / "docs" / f"{name}.md").read_text()
                for name in ("styles", "models", "figures"))
# A picture, then its job: inline in a table's row, or fenced below it.
SHOWN = re.findall(r"\(images/((\w+)\.\w+)\).*?(?:`|```json\n)(\{.*?\})\n?`", PAGES, re.DOTALL)


def test_each_picture_stands_beside_its_example():
    assert {name: json.loads(job) for _, name, job in SHOWN} == EXAMPLES
    assert [EXAMPLES[preset]["style"] for preset in PRESETS] == PRESETS


@pytest.mark.slow
def test_the_gallery_draws_what_the_docs_show(tmp_path):
    done = subprocess.run([ROOT / "tools" / "gallery.sh"], capture_output=True, timeout=PATIENCE,
                          env=environment({"INKPOT_BINARY": BINARY, "INKPOT_GALLERY": tmp_path}))
    assert done.returncode == 0 and b"warning" not in done.stderr, done.stderr
    assert {path.name for path in tmp_path.iterdir()} == {
        "manual-page.png", *(file for file, _, _ in SHOWN)}
