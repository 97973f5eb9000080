"""Runs draw_three.js in Chromium. See ../others.py."""
import base64
import json
import os
import shutil
import sys
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

PAGE = Path(__file__).resolve().with_suffix(".html")
# The system's OpenGL, as the other renderers get: llvmpipe is faster than Chromium's SwiftShader.
FLAGS = ["--headless", "--use-angle=gl-egl", "--ignore-gpu-blocklist", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--disable-quic", "--allow-file-access-from-files"]


def main(folder):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    scene = json.loads((folder / "scene.json").read_text())
    for name in ("vertices", "triangles"):
        scene[name] = base64.b64encode((folder / name).read_bytes()).decode()

    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as page:
        page.set_script_timeout(300)
        page.get(PAGE.as_uri())
        result = page.execute_script("return drawFrames(arguments[0])", scene)
    (folder / "picture.png").write_bytes(base64.b64decode(result["picture"].split(",")[1]))
    (folder / "times.json").write_text(json.dumps(result["times"]))


main(Path(sys.argv[1]))
