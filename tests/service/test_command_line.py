"""Flags and variables, the commands, and the files that are installed beside the program."""

import gzip
import json
import os
import pty
import re
import shlex
import socket
import subprocess
import zipfile

import pytest

from harness import BINARY, ROOT, as_bytes, decode_png, environment, run
from traffic import CUBE, FLAT, SMALL, SQUARE_OBJ, centre, paint, tetrahedron

FLAT_KEYS = [f"{key}={value}" for key, value in FLAT.items()]
SHARE = ROOT / "server/commands/share"


def render(*arguments, **options):
    done = run("render", *arguments, **options)
    assert done.returncode == 0, done.stderr
    return done


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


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
    (["rendr", "a.stl"], {}, "did you mean render?"),
    (["--port", "8080"], {}, "inkpot serve --port"),
    (["cube", "--stlye", "hatch"], {}, "did you mean --style?"),
    (["cube", "--update=no"], {}, "takes no value"),
    (["serve", "--style", "hatch"], {}, "--style"),
    (["info", "cube", "-o", "a.txt"], {}, "-o"),
])
def test_a_wrong_command_line_is_explained(arguments, env, named):
    done = run(*arguments, env=env)
    assert done.returncode == 2 and named in done.stderr


def test_every_flag_is_documented():
    flags = set(re.findall(r"(?m)^  (--\S+)", run("--help").stdout.decode()))
    page = (ROOT / "docs/command-line.md").read_text()
    assert len(flags) > 20 and all(flag in page for flag in flags)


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
    inputs = {"bad.stl": tetrahedron()[:150], "a.stl": tetrahedron(), "other/a.stl": tetrahedron(2)}
    write_files(tmp_path, inputs)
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


@pytest.mark.parametrize("command, written", [
    ("a.stl style=hatch width=40 camera.azimuth=-30 output.trim=true", "a.png"),
    ("--style hatch --output.trim a.stl b.png --width=40 --camera.azimuth -30", "b.png"),
    ("render --model a.stl b.png --style=hatch --size 40 camera.azimuth=-30 --output.trim",
     "b.png"),
])
def test_first_guesses_are_the_same_job(daemon, tmp_path, command, written):
    write_files(tmp_path, {"a.stl": tetrahedron()})
    assert run(*command.split(), cwd=tmp_path).returncode == 0
    keys = {"style": "hatch", "output.width": 40, "camera.azimuth": -30, "output.trim": "true"}
    assert files_in(tmp_path) == {"a.stl", written}
    assert (tmp_path / written).read_bytes() == daemon.render(tetrahedron(), keys).expect(200).body


@pytest.mark.parametrize("arguments, start", [
    (["-o", "a.pdf"], b"%PDF"), (["a.jpeg"], b"\xff\xd8"), (["a.webp"], b"RIFF"),
    (["-o", "a.json"], b"{"), (["-o", "a.png", "--format", "gif"], b"GIF8"),
])
def test_an_extension_picks_any_format_unless_a_key_does(tmp_path, arguments, start):
    render("cube", "size=32", *arguments, cwd=tmp_path)
    [picture] = tmp_path.iterdir()
    assert picture.name in arguments and picture.read_bytes().startswith(start)


def test_no_file_that_is_read_is_replaced(tmp_path):
    files = {"a.obj": SQUARE_OBJ.format("a.mtl"), "a.mtl": paint(1, 1, 1) + "\nmap_Kd a.png\n",
             "a.png": b"a texture", "job.json": CUBE}
    write_files(tmp_path, files)
    for arguments in ["a.obj", "a.png"], ["cube", "torus", "a.png", "size=8"]:
        assert run("render", *arguments, cwd=tmp_path).returncode == 1
    render("a.obj", "job.json", "size=32", cwd=tmp_path)
    render("job.json", "format=json", cwd=tmp_path)
    assert all((tmp_path / name).read_bytes() == as_bytes(files[name]) for name in files)
    assert {"a.obj.png", "job.png", "job.json.json"} <= files_in(tmp_path)


def test_a_url_is_not_taken_for_a_missing_file():
    assert "never fetched" in run("render", "http://127.0.0.1/a.stl").stderr


def test_a_folder_keeps_its_shape(tmp_path):
    write_files(tmp_path / "in", {
        "a.stl": tetrahedron(), "bad.stl": tetrahedron()[:150], ".git/a.stl": tetrahedron(),
        "x/y/b.obj": SQUARE_OBJ.format("b.mtl"), "x/y/b.mtl": paint(0, 1, 0), "x/y/t.png": b"",
        "x/y/b.STL.gz": gzip.compress(tetrahedron()), "x/job.json": {"model": "y/b.obj"},
        "x/package.json": {"name": "model"}, "README": "", "x/notes.txt": ""})
    with zipfile.ZipFile(tmp_path / "in/notes.zip", "w") as archive:
        archive.writestr("notes.txt", "No model is here.")
    (tmp_path / "in/x/loop").symlink_to("..")
    done = run("in", *FLAT_KEYS, "-o", "out", cwd=tmp_path)
    assert done.returncode == 1 and "in/bad.stl: " in done.stderr
    assert "4 drawn, 1 failed" in done.stderr
    assert files_in(tmp_path / "out") == {"a.png", "x/job.png", "x/y/b.obj.png",
                                          "x/y/b.STL.gz.png"}
    assert centre(decode_png((tmp_path / "out/x/y/b.obj.png").read_bytes())) == (0, 255, 0)

    render("in/a.stl", "in/x/y/", "size=32", "-o", "some", cwd=tmp_path)
    assert files_in(tmp_path / "some") == {"a.png", "y/b.obj.png", "y/b.STL.gz.png"}
    assert "no model or job file in out" in run("render", "out", cwd=tmp_path).stderr


def test_update_draws_just_what_has_changed(tmp_path):
    def redrawn(*keys):
        pictures = [tmp_path / "out/a.png", tmp_path / "out/x/b.png"]
        for path in filter(os.path.exists, pictures):
            os.utime(path, (0, 0))
        render("in", "-o", "out", "--update", *FLAT_KEYS, *keys, cwd=tmp_path)
        return [path.stem for path in pictures if path.stat().st_mtime]

    write_files(tmp_path / "in", {"a.stl": tetrahedron(), "x/b.obj": SQUARE_OBJ.format("b.mtl"),
                                  "x/b.mtl": paint(0, 1, 0)})
    assert redrawn() == ["a", "b"]
    write_files(tmp_path / "in", {"a.stl": tetrahedron()})
    assert redrawn() == []
    write_files(tmp_path / "in", {"x/b.mtl": paint(1, 0, 0)})
    assert redrawn() == ["b"]
    write_files(tmp_path / "out", {"a.png": b"cut short"})
    assert redrawn() == ["a"]
    assert redrawn("background=blue") == ["a", "b"]


def test_info_gives_the_daemons_facts_and_a_tree(daemon, tmp_path):
    write_files(tmp_path, {"a.stl": tetrahedron()})
    done = run("info", "absent.stl", "a.stl", "--json", cwd=tmp_path)
    assert done.returncode == 1 and json.loads(done.stdout) == daemon.store(tetrahedron())

    rows = run("info", "gearbox").stdout.decode().partition(" Part\n")[2].splitlines()
    trail, paths = [], []
    for item, name in ((row[:6].strip(), row[38:]) for row in rows):
        trail[(len(name) - len(name.lstrip())) // 2:] = [name.lstrip()]
        paths.append(("".join(trail), item))
    parts = json.loads(run("info", "gearbox", "--json").stdout)["part_list"]
    assert len(set(paths)) == len(paths)
    assert {row for row in paths if row[1]} == {(p["path"], str(p["item"])) for p in parts}


def test_info_keeps_a_files_control_characters_from_the_terminal():
    model = b"o a\x1b[2Jb\nv 0 0 0\nv 3 0 0\nv 0 2 0\nf 1 2 3\n"
    printed = run("info", "-", input=model).stdout
    assert b"3 x 2 x 0 mm" in printed and b"[2Jb" in printed and b"\x1b" not in printed


def test_styles_and_help_describe_what_a_job_takes():
    styles = json.loads(run("styles", "--json").stdout)
    lines = run("styles").stdout.decode().splitlines()
    assert [line.split()[0] for line in lines] == list(styles) and "hatch" in styles
    assert b"8192" in run("help", "--width").stdout
    assert b"except" in run("help", "figure.section").stdout
    assert b"300x200" in run("help", "keys").stdout
    assert "style.hatch" in run("help", "hatch").stderr
    page = run("render", "--help").stdout
    assert page == run("help", "render").stdout
    assert page.index(b"inkpot part.stl") < page.index(b"--max-body")


@pytest.mark.parametrize("line, expected", [
    ("inkpot ren", ["render"]),
    ("inkpot s", ["styles", "serve", "sign", "spoon.stl"]),
    ("inkpot serve --max-b", ["--max-body", "--max-buffered"]),
    ("inkpot a.stl --sty", ["--style", "--style."]),
    ("inkpot render a.stl --style ha", ["hatch"]),
    ("inkpot render a.stl format=p", ["png", "pdf"]),
    ("inkpot render a.stl style.lines.crease.roun", ["style.lines.crease.rounded="]),
    ("inkpot help figure.bal", ["figure.balloons"]),
    ("inkpot render sp", []),
    ("inkpot render a.stl -o ", []),
])
def test_bash_completes_from_the_program(tmp_path, line, expected):
    (tmp_path / "spoon.stl").touch()
    script = 'source "$1"; COMP_LINE=$2 COMP_POINT=${#2} _inkpot "$0"; echo "${COMPREPLY[@]}"'
    done = subprocess.run(["bash", "-c", script, BINARY, SHARE / "inkpot.bash", line], cwd=tmp_path,
                          env=environment(), capture_output=True, text=True, check=True)
    assert done.stdout.split() == expected


def test_the_man_page_names_only_what_exists():
    page = (SHARE / "inkpot.1").read_text().replace("\\-", "-")
    commands = run("complete", "").stdout.decode().split()
    known = b"".join(run("complete", command, "--").stdout for command in commands).decode().split()
    assert all(f"\n.B {command}\n" in page for command in commands)
    assert set(re.findall(r"--\w[\w-]*", page)) <= set(known)


def test_the_thumbnailer_needs_no_home_and_no_extension(tmp_path):
    write_files(tmp_path, {"a=b": tetrahedron()})
    line = re.search(r"(?m)^Exec=@PROGRAM@ (.*)", (SHARE / "inkpot.thumbnailer.in").read_text())[1]
    fields = {"%s": 64, "%i": tmp_path / "a=b", "%o": tmp_path / "out"}
    run(*(fields.get(word, word) for word in shlex.split(line)), env={"HOME": "/dev/null"})
    picture = decode_png((tmp_path / "out").read_bytes())
    assert picture.shape == (64, 64, 4) and (picture[0, 0, 3], picture[32, 32, 3]) == (0, 255)
