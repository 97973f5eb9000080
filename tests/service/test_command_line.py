"""Flags and variables, `inkpot render` and `inkpot health`."""

import json
import os
import pty
import socket
import subprocess

import pytest

from harness import BINARY, ROOT, decode_png, environment, run
from traffic import CUBE, FLAT, SMALL, SQUARE_OBJ, centre, paint, tetrahedron

FLAT_KEYS = [f"{key}={value}" for key, value in FLAT.items()]


def render(*arguments, **options):
    done = run("render", *arguments, **options)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("arguments, env, named", [
    ([], {}, "usage"),
    (["paint"], {}, '"paint"'),
    (["serve", "--prot=1"], {}, "--prot"),
    (["serve", "--port", "70000"], {}, "65535"),
    (["serve", "--workers", "1.5"], {}, "whole number"),
    (["serve", "--token", ""], {}, "--token"),
    (["serve", "--max-buffered", "1MiB"], {}, "--max-body"),
    (["serve"], {"INKPOT_MAX_BODY": "lots"}, "INKPOT_MAX_BODY"),
    (["serve", "8080"], {}, '"8080"'),
    (["render"], {}, "JOB_OR_MODEL"),
])
def test_a_wrong_command_line_is_explained(arguments, env, named):
    done = run(*arguments, env=env)
    assert done.returncode == 2 and named in done.stderr


def test_every_flag_is_documented():
    flags = {word for word in run("--help").stdout.decode().split() if word.startswith("--")}
    page = (ROOT / "docs/command-line.md").read_text()
    assert len(flags) > 20 and all(flag.rstrip(",") in page for flag in flags)


def test_a_daemon_that_cannot_start_says_why(daemon, tmp_path):
    for flags, named in [(["--port", daemon.port], "already in use"),
                         (["--port", 0, "--library", tmp_path / "absent"], "--library"),
                         (["--port", 0, "--device", 999], "999")]:
        done = run("serve", *flags)
        assert done.returncode == 1 and named in done.stderr


def test_an_unguarded_public_address_is_warned_of(daemon, start_daemon):
    private_network = ["unshare", "--map-root-user", "--net"]
    if subprocess.run([*private_network, "true"], check=False).returncode:
        pytest.skip("this user cannot make a network namespace")
    assert "no --token" in start_daemon("--host", "0.0.0.0", wrapper=private_network).log()
    assert "no --token" not in daemon.log()


def test_health_follows_the_variables_and_the_flag_wins(daemon):
    assert run("health", env={"INKPOT_PORT": daemon.port}).returncode == 0
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = run("health", "--port", closed.getsockname()[1], env={"INKPOT_PORT": daemon.port})
    assert done.returncode == 1 and "refused" in done.stderr


def test_render_gives_the_daemons_bytes(daemon, tmp_path):
    expected = daemon.render(tetrahedron(), SMALL).expect(200).body
    assert render("-", "output.width=48", input=tetrahedron()).stdout == expected
    stored = daemon.store(tetrahedron())["id"]
    render(stored, "output.width=48", "--data-dir", daemon.data_dir, "-o", tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes() == expected


def test_companions_and_a_jobs_files_are_found_beside_them(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.obj").write_text(SQUARE_OBJ.format("../a.mtl"))
    (tmp_path / "a.mtl").write_text(paint(0, 1, 0))
    (tmp_path / "in/job.json").write_text('{"model": "a.obj"}')
    render("in/a.obj", "in/job.json", *FLAT_KEYS, cwd=tmp_path)
    for name in ["a.png", "job.png"]:
        assert centre(decode_png((tmp_path / name).read_bytes())) == (0, 255, 0)


def test_the_format_follows_the_extension(tmp_path):
    render(json.dumps(CUBE), "-o", tmp_path / "a.SVG")
    assert b"<svg" in (tmp_path / "a.SVG").read_bytes()
    render('{"model": "cube", "output": {"format": "svg", "width": 48}}', "-o", tmp_path / "a.png")
    assert decode_png((tmp_path / "a.png").read_bytes()).shape == (48, 48, 4)
    assert ".svg" in run("render", "cube", "-o", tmp_path / "a.tif").stderr
    assert not (tmp_path / "a.tif").exists()


def test_one_bad_file_does_not_stop_a_batch(tmp_path):
    (tmp_path / "other").mkdir()
    inputs = {"bad.stl": tetrahedron()[:150], "a.stl": tetrahedron(), "other/a.stl": tetrahedron(2)}
    for name, content in inputs.items():
        (tmp_path / name).write_bytes(content)
    done = run("render", *inputs, "absent.obj", "cube", "output.width=48", "-o", "out/new",
               cwd=tmp_path)
    assert done.returncode == 1
    assert all(text in done.stderr for text in ["bad.stl: ", "absent.obj: ", "3 drawn, 2 failed"])
    pictures = {path.name: path.read_bytes() for path in (tmp_path / "out/new").iterdir()}
    assert set(pictures) == {"a.png", "a-2.png", "cube.png"} and len(set(pictures.values())) == 3


def test_progress_shows_on_a_terminal(tmp_path):
    screen, terminal = pty.openpty()
    subprocess.run([BINARY, "render", "cube", "torus", "output.width=48"], cwd=tmp_path,
                   stderr=terminal, env=environment(), check=True)
    assert b"1/2" in os.read(screen, 4096)
    os.close(screen), os.close(terminal)
