"""Runs the commands in the pages on HTTP and the command line."""

import re
import subprocess

import pytest

from harness import BINARY, ROOT, decode_png, environment
from traffic import SQUARE_OBJ, paint, tetrahedron


@pytest.mark.slow
@pytest.mark.parametrize("page, pictures", [
    ("http.md", {f"{letter}.png" for letter in "abcdefg"}),
    ("command-line.md", {"teapot.png", "part.png", "thumbnails/part.png", "thumbnails/cow.png"}),
])
def test_the_commands_give_their_pictures(daemon, start_daemon, tmp_path, page, pictures):
    (tmp_path / "part.stl").write_bytes(tetrahedron(7))
    (tmp_path / "cow.obj").write_text(SQUARE_OBJ.format("cow.mtl"))
    (tmp_path / "cow.mtl").write_text(paint(1, 0, 0))
    (tmp_path / "job.json").write_text('{"style": "toon"}')
    for script in re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL):
        target = start_daemon("--signing-key", "secret") if "signature=" in script else daemon
        script = f'inkpot() {{ "$0" "$@"; }}\n{script}'.replace("localhost:8080", target.url)
        subprocess.run(["bash", "-ec", script, BINARY], cwd=tmp_path, env=environment(), check=True)
    assert {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*.png")} == pictures
    assert all(decode_png((tmp_path / name).read_bytes()).std() > 0 for name in pictures)
